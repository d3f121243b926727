#include "clients/cli/commands/script/random_base.h"

#include <stdio.h>

enum { LONGEST_LINE = 72 };

/* Steele, Lea and Flood's SplitMix64. */
static uint64_t next_random(uint64_t *state)
{
    uint64_t bits = *state += 0x9e3779b97f4a7c15u;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9u;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebu;
    return bits ^ bits >> 31;
}

static size_t write_clause(char *line, uint64_t *state, size_t variables)
{
    size_t chosen[3] = {0}, length = 0;
    for (size_t i = 0; i < 3; i++) {
        size_t variable;
        do
            variable = 1 + next_random(state) % variables;
        while (variable == chosen[0] || variable == chosen[1]);
        chosen[i] = variable;
        length +=
            (size_t)sprintf(line + length, "%s%zu ", next_random(state) & 1 ? "-" : "", variable);
    }
    return length + (size_t)sprintf(line + length, "0\n");
}

char *random_base(struct pool *pool, uint64_t seed, size_t variables, size_t clauses, size_t index)
{
    uint64_t state = seed;
    state = next_random(&state) ^ variables;
    state = next_random(&state) ^ clauses;
    state = next_random(&state) ^ index;
    char *text = pool_alloc(pool, clauses + 1, LONGEST_LINE);
    size_t length = (size_t)sprintf(text, "p cnf %zu %zu\n", variables, clauses);
    for (size_t i = 0; i < clauses; i++)
        length += write_clause(text + length, &state, variables);
    return text;
}
