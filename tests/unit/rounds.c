#include "tests/unit/rounds.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CHECKS_PER_BASE = 8 };

static uint64_t present_seed;

static uint64_t setting(const char *name)
{
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : 1;
}

void rounds_play(struct pool *pool, uint32_t bases, void (*check)(struct generator *random))
{
    uint64_t first = setting("ATMS_SEED"), end = first + bases * setting("ATMS_ROUNDS");
    for (present_seed = first; present_seed < end; present_seed++) {
        struct generator random =
            generator_make(pool_child(pool), present_seed * 0x9E3779B97F4A7C15);
        for (int i = 0; i < CHECKS_PER_BASE; i++) {
            check(&random);
            generator_move_on(&random);
        }
        generator_free(&random);
        pool_delete(random.pool);
    }
}

void rounds_expect(bool holds, const char *condition, const char *file, int line)
{
    if (!holds)
        fail_msg("%s:%d: with ATMS_SEED=%" PRIu64 ", not %s", file, line, present_seed, condition);
}

struct answer rounds_ask(query_function *function, const struct query *query)
{
    struct answer answer = {0};
    expect(query_run(function, query, &answer) == STOP_NONE);
    return answer;
}

bool rounds_are_sorted(const struct query *query, struct set literals)
{
    char names[2][64];
    for (size_t i = 0; i < literals.size; i++) {
        snprintf(names[i % 2], sizeof *names, "%s%s", lit_is_negated(literals.at[i]) ? "-" : "",
                 query_name(query, lit_var(literals.at[i])));
        if (i && strcmp(names[(i - 1) % 2], names[i % 2]) >= 0)
            return false;
    }
    return true;
}

bool rounds_comes_before(const struct query *query, struct set a, struct set b)
{
    for (size_t i = 0; a.size == b.size && i < a.size; i++)
        if (a.at[i] != b.at[i])
            return rounds_are_sorted(query, SET(a.at[i], b.at[i]));
    return a.size < b.size;
}

bool rounds_lack_probability(const struct truth *truth)
{
    for (cube rest = truth->h; rest; rest &= rest - 1)
        if (isnan(truth_attributes(truth, (lit)__builtin_ctz(rest)).probability))
            return true;
    return false;
}

bool rounds_are_near(double a, double b)
{
    return fabs(a - b) <= 1e-12 + 1e-8 * fabs(b);
}
