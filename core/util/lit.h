/* Literals: twice a variable, plus one if negated. In a base the variable is a symbol's number; in
 * a theory or a solver it is a number of their own. */
#ifndef CORE_UTIL_LIT_H
#define CORE_UTIL_LIT_H

#include <stdbool.h>
#include <stdint.h>

typedef uint32_t lit;

#define NO_LIT UINT32_MAX
#define NO_VAR UINT32_MAX

static inline lit lit_make(uint32_t var, bool negated)
{
    return 2 * var + negated;
}

static inline uint32_t lit_var(lit literal)
{
    return literal >> 1;
}

static inline bool lit_is_negated(lit literal)
{
    return literal & 1;
}

static inline lit lit_not(lit literal)
{
    return literal ^ 1;
}

/* What `literal` becomes under a map that sends each variable to a literal. */
static inline lit lit_image(const lit *map, lit literal)
{
    return map[lit_var(literal)] ^ lit_is_negated(literal);
}

#endif
