/* Variables with any number of values, and the bits that spell those values in a circuit or a BDD.
 *
 * Values and bits are numbered across all variables. A variable's first bit says whether its value
 * is in the first half of them, the next whether it is in the first half of that half, and so on.
 * So every setting of the bits spells a value, and a variable of two is one bit, set for its first.
 */
#ifndef CORE_DIAGRAM_DOMAINS_H
#define CORE_DIAGRAM_DOMAINS_H

#include "core/diagram/circuit.h"
#include "core/util/lit.h"

/* Zeroed, it has no variables. */
struct domains {
    numbers value_ends, bit_ends;     /* for each variable */
    numbers value_owners, bit_owners; /* the variable of each value, and of each bit */
};

/* Adds a variable with `size` values, which is at least 1, and returns it. */
uint32_t domains_add(struct pool *pool, struct domains *domains, uint32_t size);

static inline uint32_t domains_count(const struct domains *domains)
{
    return (uint32_t)domains->value_ends.size;
}

static inline uint32_t domains_first(const struct domains *domains, uint32_t variable)
{
    return variable ? domains->value_ends.at[variable - 1] : 0;
}

static inline uint32_t domains_size(const struct domains *domains, uint32_t variable)
{
    return domains->value_ends.at[variable] - domains_first(domains, variable);
}

static inline uint32_t domains_first_bit(const struct domains *domains, uint32_t variable)
{
    return variable ? domains->bit_ends.at[variable - 1] : 0;
}

/* A value holds when the first `length` bits of its variable are as in `bits`, from the lowest. */
struct codeword {
    uint32_t bits, length;
};

struct codeword domains_codeword(const struct domains *domains, uint32_t value);

/* Adds a gate for `value`, over leaves whose items are bits. */
uint32_t domains_gate(const struct domains *domains, struct circuit *circuit, uint32_t value);

#endif
