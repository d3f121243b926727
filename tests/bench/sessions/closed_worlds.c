/* Minimal models beside diagnoses, and closed worlds with too many minimal models to list. */
#include "tests/bench/sessions/timing.h"

#include <stdio.h>

enum { VARIABLES = 100, CLAUSES = 320, MINIMIZED = 40, RUNS = 5 };

static void print_row(const char *name, query_function *function, struct query query)
{
    printf("%-52s %9.2f\n", name, 1e3 * time_typically(function, query, (struct answer){0}, RUNS));
}

static void compare_with_diagnoses(struct pool *pool)
{
    script text = {0};
    uint64_t seed = 20261221;
    for (int literal = 0; literal < 3 * CLAUSES; literal++) {
        const char *sign = draw(&seed, 2) ? "-" : "";
        text_base_print(pool, &text, "%s%u %s", sign, 1 + draw(&seed, VARIABLES),
                        literal % 3 == 2 ? "0\n" : "");
    }
    struct text_base kb = text_base_load(pool, "dimacs", text.at);
    struct query models = text_base_query(&kb), diagnoses = models;
    models.minimize = (struct optional_set){
        true, text_base_symbols(&kb, text_base_repeat(pool, "@ ", MINIMIZED))};
    diagnoses.over = (struct optional_set){
        true, text_base_literals(&kb, text_base_repeat(pool, "-@ ", MINIMIZED))};
    print_row("random 3-SAT: minimal_models", query_minimal_models, models);
    print_row("random 3-SAT: the same sets as diagnoses", query_diagnoses, diagnoses);
    base_delete(kb.base);
}

void bench_closed_worlds(struct pool *pool)
{
    printf("\n%-52s %9s\n", "closed worlds", "ms");
    compare_with_diagnoses(pool);
    struct text_base kb = text_base_load(pool, "base", text_base_repeat(pool, "-> a@ b@;", 60));
    struct query query = text_base_query(&kb);
    query.policy = POLICY_GCWA;
    print_row("2^60 minimal models: closed_world under gcwa", query_closed_world, query);
    query.policy = POLICY_EGCWA;
    print_row("2^60 minimal models: closed_world under egcwa", query_closed_world, query);
    script goal = {0};
    text_base_print(pool, &goal, "%s true", text_base_repeat(pool, "(a@ ^ b@) & ", 60));
    query.goal = text_base_formula(&kb, goal.at);
    print_row("2^60 minimal models: entails under egcwa", query_entails, query);
    base_delete(kb.base);
}
