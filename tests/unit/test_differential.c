/* Bases too large for truth tables, where the engines race: whatever wins, and however often the
 * lead changes, each query gives what MPL gives alone. */
#include "tests/unit/harness.h"
#include "tests/unit/spare_thread.h"
#include "tests/unit/text_base.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_SETS = 1500, MOST_TICKS = 1500000 };

struct trial {
    uint64_t seed;
    struct text_base kb;
    struct spare_thread thread;
    size_t compared;
};

static void print_rule(struct pool *pool, script *text, uint64_t *seed, uint32_t assumptions,
                       uint32_t nodes, bool is_horn)
{
    for (int i = 0; i < 2; i++)
        if (random_below(seed, 10) < 6)
            text_base_print(pool, text, "A%u ", random_below(seed, assumptions));
        else
            text_base_print(pool, text, "n%u ", random_below(seed, nodes));
    text_base_print(pool, text, "-> n%u", random_below(seed, nodes));
    if (!is_horn && !random_below(seed, 6))
        text_base_print(pool, text, " n%u", random_below(seed, nodes));
    text_base_print(pool, text, ";\n");
}

/* The chain makes each context slow to find, so that pulses beat while sets are delivered. */
static struct text_base make_base(struct pool *pool, uint64_t seed)
{
    uint32_t assumptions = 15 + random_below(&seed, 46), nodes = 10 + random_below(&seed, 50);
    bool is_horn = random_below(&seed, 3);
    script text = {0};
    for (uint32_t left = nodes * (2 + random_below(&seed, 3)); left--;)
        print_rule(pool, &text, &seed, assumptions, nodes, is_horn);
    for (uint32_t i = 0; i < 4; i++)
        text_base_print(pool, &text, "n%u n%u ->;\n", i, 4 + random_below(&seed, nodes - 4));
    text_base_print(pool, &text, "n0 n1 -> goal; n2 -> goal;\n%s_EXTRA\n",
                    text_base_repeat(pool, "z@ -> z+;\n", 1000));
    for (uint32_t i = 0; i < assumptions; i++)
        text_base_print(pool, &text, "_MASS .%u A%u\n", 1 + random_below(&seed, 9), i);
    text_base_print(pool, &text, "_EXTRA\n");
    return text_base_load(pool, "base", text.at);
}

/* Only the reference is given up when it takes long. False if it was. */
static bool ask(query_function *function, struct query query, struct answer *answer,
                bool is_reference)
{
    struct budget *budget = pool_budget(query.pool);
    *answer = (struct answer){.has_limit = true, .limit = MOST_SETS};
    uint64_t ticks = function == query_extensions ? 10 * MOST_TICKS : MOST_TICKS;
    budget->stall_at = is_reference ? budget->ticks + ticks : 0;
    enum stop stop = query_run(function, &query, answer);
    budget->stall_at = 0;
    return !stop;
}

static bool are_equal(const struct family *a, const struct family *b)
{
    return a->items.size == b->items.size && a->ends.size == b->ends.size &&
           (!a->items.size || !memcmp(a->items.at, b->items.at, a->items.size * sizeof(lit))) &&
           (!a->ends.size || !memcmp(a->ends.at, b->ends.at, a->ends.size * sizeof(size_t)));
}

static void compare(struct trial *trial, const char *name, query_function *function,
                    struct query query)
{
    struct budget *budget = pool_budget(query.pool);
    struct query alone = query;
    struct answer wanted, got;
    query.pool = alone.pool = pool_child(query.pool);
    alone.engine = ENGINE_MPL;
    bool is_known = ask(function, alone, &wanted, true);
    for (unsigned variant = 0; is_known && variant < 4; variant++) {
        budget->haste = variant & 1 ? 3 + trial->seed % 6 : 0;
        query.spare = variant & 2 ? &trial->thread.spare : NULL;
        if (!ask(function, query, &got, false) || !are_equal(&wanted.sets, &got.sets) ||
            !are_equal(&wanted.contexts, &got.contexts) || fabs(wanted.belief - got.belief) > 1e-9)
            fail_msg("%s differs with seed %" PRIu64 ", variant %u", name, trial->seed, variant);
        trial->compared++;
    }
    budget->haste = 0;
    pool_delete(query.pool);
}

#define COMPARE(name) compare(trial, #name, query_##name, query)

static void compare_all(struct trial *trial)
{
    struct query query = text_base_query(&trial->kb);
    COMPARE(nogoods);
    COMPARE(diagnoses);
    COMPARE(interpretations);
    COMPARE(extensions);
    COMPARE(kernel_diagnoses);
    COMPARE(implicants);
    COMPARE(implicates);
    query.goal = text_base_literals(&trial->kb, "goal");
    COMPARE(label);
    COMPARE(belief);
    query.choice = (struct choice){.preference = PREFERENCE_WEIGHTS, .preferred = MEASURE_SIZE};
    COMPARE(label);
    query.goal.size = 0;
    COMPARE(diagnoses);
    query.choice = (struct choice){0};
    query.given = text_base_literals(&trial->kb, "-goal");
    COMPARE(minimal_models);
    query.policy = POLICY_GCWA;
    COMPARE(closed_world);
    query.policy = POLICY_NONE;
    query.levels = 2;
    family_add(query.pool, &query.preferences, text_base_literals(&trial->kb, "n3"));
    query.preference_levels = SET(1);
    query.pessimistic = true;
    COMPARE(decide);
}

static void every_engine_agrees_with_mpl_alone(struct pool *pool)
{
    struct trial trial = {.thread = spare_thread_make()};
    uint64_t rounds = (uint64_t)harness_rounds(10);
    for (trial.seed = 1; trial.seed <= rounds; trial.seed++) {
        trial.kb = make_base(pool_child(pool), trial.seed * 0x9E3779B97F4A7C15);
        compare_all(&trial);
        base_delete(trial.kb.base);
        pool_delete(trial.kb.pool);
    }
    assert_true(trial.compared > 20 * rounds);
    assert_true(trial.thread.starts > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {pool_unit_test(every_engine_agrees_with_mpl_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
