#include "core/diagram/domains.h"

uint32_t domains_add(struct pool *pool, struct domains *domains, uint32_t size)
{
    assert(size);
    uint32_t variable = domains_count(domains);
    budget_spend(pool_budget(pool), 1 + size / 4);
    for (uint32_t i = 0; i < size; i++)
        array_push(pool, &domains->value_owners, variable);
    for (uint64_t spelled = 1; spelled < size; spelled *= 2)
        array_push(pool, &domains->bit_owners, variable);
    array_push(pool, &domains->bit_ends, (uint32_t)domains->bit_owners.size);
    array_push(pool, &domains->value_ends, (uint32_t)domains->value_owners.size);
    return variable;
}

struct codeword domains_codeword(const struct domains *domains, uint32_t value)
{
    uint32_t variable = domains->value_owners.at[value];
    uint32_t place = value - domains_first(domains, variable);
    struct codeword word = {0};
    for (uint32_t size = domains_size(domains, variable); size > 1; word.length++) {
        uint32_t half = size / 2;
        bool is_in_first = place < half;
        word.bits |= (uint32_t)is_in_first << word.length;
        place -= is_in_first ? 0 : half;
        size = is_in_first ? half : size - half;
    }
    return word;
}

uint32_t domains_gate(const struct domains *domains, struct circuit *circuit, uint32_t value)
{
    struct codeword word = domains_codeword(domains, value);
    uint32_t first = domains_first_bit(domains, domains->value_owners.at[value]), inputs[32];
    for (uint32_t i = 0; i < word.length; i++) {
        uint32_t leaf = circuit_leaf(circuit, first + i);
        inputs[i] = word.bits >> i & 1 ? leaf : circuit_negate(circuit, leaf);
    }
    return word.length == 1
               ? inputs[0]
               : circuit_add_gate(circuit, GATE_AND, (struct set){inputs, word.length});
}
