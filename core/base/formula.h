/* Formulas as postfix code, so that no reader of one needs to recurse. */
#ifndef CORE_BASE_FORMULA_H
#define CORE_BASE_FORMULA_H

#include "core/sets/family.h"
#include "core/util/lit.h"

/* A formula is a `struct set` of words. A word below FORMULA_FALSE pushes that literal.
 * The operators are listed from the tightest to the loosest. */
enum formula_word {
    FORMULA_FALSE = 0x7FFFFFF0,
    FORMULA_TRUE,
    FORMULA_NOT, /* takes one operand; the rest take two */
    FORMULA_AND,
    FORMULA_XOR,
    FORMULA_OR,
    FORMULA_IMPLIES,
    FORMULA_EQUIVALENT,
};

static inline bool formula_is_literal(uint32_t word)
{
    return word < FORMULA_FALSE;
}

/* Gives the number of the symbol with this name, which has no NUL and is not terminated. */
struct namer {
    uint32_t (*symbol)(struct namer *namer, const char *name, size_t length);
};

/* Appends the code of the UTF-8 `text` to `code`. Fails with ERROR_SYNTAX and a place, or with
 * ERROR_TOO_LARGE when it nests deeper than `max_nesting`. Each parenthesis and each negation is a
 * level. */
void formula_parse(struct pool *pool, const char *text, size_t length, size_t max_nesting,
                   struct namer *namer, numbers *code);

/* How many bytes at the start of `text` make a name that needs no quotes, or `true` or `false`. */
size_t formula_name_length(const char *text, size_t length);

#endif
