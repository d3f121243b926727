/* The techniques for hard questions of satisfiability. Haste brings them in on small problems. */
#include "core/engine/satisfy.h"
#include "core/sat/probsat.h"
#include "core/sat/queue.h"
#include "core/sets/transpose.h"
#include "core/simplify/gates.h"
#include "core/simplify/preprocess.h"
#include "tests/unit/harness.h"

static bool holds(struct set clause, const bool *model)
{
    for (size_t i = 0; i < clause.size; i++)
        if (model[lit_var(clause.at[i])] == lit_is_negated(clause.at[i]))
            return true;
    return false;
}

static size_t count_false(const struct family *clauses, const bool *model)
{
    size_t count = 0;
    for (size_t i = 0; i < family_size(clauses); i++)
        count += !holds(family_at(clauses, i), model);
    return count;
}

/* Three literals of different variables below `vars`. */
static void pick_three(uint64_t *seed, uint32_t vars, lit *lits)
{
    do {
        for (int i = 0; i < 3; i++)
            lits[i] = random_below(seed, 2 * vars);
    } while (lits[0] / 2 == lits[1] / 2 || lits[0] / 2 == lits[2] / 2 ||
             lits[1] / 2 == lits[2] / 2);
}

/* Defines `var` by three earlier ones, as an AND, a copy, an XOR or an if-then-else. */
static void add_gate(struct pool *pool, uint64_t *seed, struct family *clauses, uint32_t var)
{
    lit in[3], out = 2 * var + random_below(seed, 2);
    pick_three(seed, var, in);
    uint32_t kind = random_below(seed, 8);
    if (kind < 4) {
        family_add(pool, clauses, SET(out ^ 1, in[0]));
        family_add(pool, clauses, SET(out ^ 1, in[kind > 0]));
        family_add(pool, clauses, SET(out, in[0] ^ 1, in[kind > 0] ^ 1));
        return;
    }
    in[2] = kind < 6 ? in[1] ^ 1 : in[2];
    for (lit sign = 0; sign < 4; sign++)
        family_add(pool, clauses,
                   SET(in[0] ^ sign / 2, in[1 + sign / 2] ^ (sign & 1), out ^ !(sign & 1)));
}

static struct family constrained_circuit(struct pool *pool, uint64_t *seed, uint32_t inputs,
                                         uint32_t vars, uint32_t constraints)
{
    struct family clauses = {0};
    for (uint32_t var = inputs; var < vars; var++)
        add_gate(pool, seed, &clauses, var);
    for (lit lits[3]; constraints--; family_add(pool, &clauses, (struct set){lits, 3}))
        pick_three(seed, random_below(seed, 4) ? inputs : vars, lits);
    return clauses;
}

/* Returns whether there is a model. The judge is a solver that never leaves the plain search. */
static bool check_question(struct pool *pool, struct sat *sat, const struct family *clauses,
                           struct set assumptions, uint64_t round)
{
    bool found =
        round % 3 ? satisfy(pool, sat, assumptions, round % 5 == 0) : sat_solve(sat, assumptions);
    if (found) {
        bool *model = pool_make(pool, bool, sat_vars(sat));
        for (uint32_t var = 0; var < sat_vars(sat); var++)
            model[var] = !sat_holds(sat, 2 * var);
        assert_int_equal(count_false(clauses, model), 0);
        for (size_t i = 0; i < assumptions.size; i++)
            assert_true(sat_holds(sat, assumptions.at[i]));
        return true;
    }
    unsigned haste = pool_budget(pool)->haste;
    pool_budget(pool)->haste = 0;
    struct sat *judge = sat_new(pool, sat_vars(sat));
    sat_add_all(judge, clauses);
    assert_int_equal(sat_solve_within(judge, sat_core(sat), 999), SAT_UNSATISFIABLE);
    assert_false(sat_solve(judge, assumptions));
    pool_budget(pool)->haste = haste;
    return false;
}

static void modes_vivifying_and_inprocessing_change_no_answer(struct pool *pool)
{
    long rounds = harness_rounds(120), models = 0;
    for (uint64_t round = 0, seed = 1; round < (uint64_t)rounds; round++) {
        struct pool *own = pool_child(pool);
        pool_budget(pool)->haste = 8 + round % 11;
        uint32_t inputs = 40 + random_below(&seed, 40), vars = inputs + random_below(&seed, 80);
        struct family clauses = constrained_circuit(own, &seed, inputs, vars, 4 * inputs);
        struct sat *sat = sat_new(own, vars);
        sat_add_all(sat, &clauses);
        for (size_t size = 3; size--;) {
            lit lits[3];
            pick_three(&seed, vars, lits);
            models += check_question(own, sat, &clauses, (struct set){lits, size}, round);
        }
        pool_delete(own);
    }
    assert_in_range(models, rounds / 2, 5 * rounds / 2);
}

struct interrupted {
    struct sat *sat;
    bool found;
};

static void solve(void *argument)
{
    struct interrupted *self = argument;
    self->found = sat_solve(self->sat, SET(0, 3));
}

static void a_long_search_is_whole_wherever_it_stalls(struct pool *pool)
{
    for (uint64_t round = 0, seed = 2; round < (uint64_t)harness_rounds(20); round++) {
        pool_budget(pool)->haste = 7 + round % 4;
        struct family clauses = constrained_circuit(pool, &seed, 80, 100, 330);
        struct interrupted self = {.sat = sat_new(pool, 100)};
        sat_add_all(self.sat, &clauses);
        while (budget_attempt(pool_budget(pool), 1 + random_below(&seed, 3000), solve, &self))
            continue;
        assert_int_equal(self.found, check_question(pool, self.sat, &clauses, SET(0, 3), 0));
    }
}

enum { FEW_VARS = 10 };

static void read_row(uint32_t row, bool *model)
{
    for (uint32_t var = 0; var < FEW_VARS; var++)
        model[var] = row >> var & 1;
}

static void preprocessing_loses_no_model_and_each_extends(struct pool *pool)
{
    for (uint64_t round = 0, seed = 3; round < (uint64_t)harness_rounds(100); round++) {
        struct family clauses = constrained_circuit(pool, &seed, 6, FEW_VARS, 14 + round % 20);
        struct extension extension = {.pool = pool};
        lit images[FEW_VARS];
        struct family left = preprocess(pool, &clauses, FEW_VARS, round % 3, &extension, images);
        for (uint32_t row = 0; row < 1 << FEW_VARS; row++) {
            bool model[FEW_VARS];
            read_row(row, model);
            bool was_model = !count_false(&clauses, model);
            for (uint32_t var = 0; was_model && var < FEW_VARS; var++)
                assert_true(images[var] == NO_LIT || holds(SET(images[var]), model) != model[var]);
            if (count_false(&left, model)) {
                assert_false(was_model);
                continue;
            }
            extension_apply(&extension, model);
            assert_int_equal(count_false(&clauses, model), 0);
        }
    }
}

static void a_gate_is_found_and_fixes_its_output(struct pool *pool)
{
    for (uint64_t round = 0, seed = 4; round < (uint64_t)harness_rounds(60); round++) {
        struct family clauses = constrained_circuit(pool, &seed, 4, FEW_VARS, 3), gate = {0};
        struct draft draft = draft_make(pool, &clauses, FEW_VARS, FEW_VARS);
        draft_rewrite(&draft, draft_identity(&draft));
        struct family occurrences = family_transpose(pool, &draft.clauses, 2 * FEW_VARS);
        bool *is_gate = pool_make(pool, bool, family_size(&clauses)), model[FEW_VARS];
        uint32_t var = 4 + round % 6;
        assert_true(gates_find(&draft, &occurrences, var, is_gate));
        for (size_t i = 0; i < family_size(&draft.clauses); i++)
            if (is_gate[i])
                family_add(pool, &gate, family_at(&draft.clauses, i));
        for (uint32_t row = 0; row < 1 << FEW_VARS; row++) {
            read_row(row, model);
            bool allows_one = !count_false(&gate, model);
            model[var] = !model[var];
            assert_int_not_equal(allows_one, !count_false(&gate, model));
        }
    }
}

static void a_walk_finds_a_model_of_a_loose_random_base(struct pool *pool)
{
    enum { VARS = 400 };
    for (uint64_t round = 0, seed = 5; round < (uint64_t)harness_rounds(4); round++) {
        struct family clauses = constrained_circuit(pool, &seed, VARS, VARS, VARS * 38 / 10);
        bool present[VARS] = {0}, best[VARS];
        struct probsat task = {&clauses, VARS, present, best, round};
        size_t at_first = count_false(&clauses, present);
        assert_false(probsat_run(pool, &task, 2000));
        assert_true(count_false(&clauses, best) <= count_false(&clauses, present));
        assert_in_range(count_false(&clauses, best), 1, at_first - 1);
        assert_true(probsat_run(pool, &task, 100000000));
        assert_int_equal(count_false(&clauses, best), 0);

        struct sat *sat = sat_new(pool, VARS);
        sat_add_all(sat, &clauses);
        assert_true(satisfy(pool, sat, SET(1), true));
        assert_int_equal(sat_conflicts(sat), 0);
    }
}

static void bumped_variables_move_to_the_front_in_their_order(struct pool *pool)
{
    enum { VARS = 200 };
    struct queue queue = {0};
    queue_grow(pool, &queue, VARS);
    queue.stamps = UINT32_MAX - 5000;
    uint32_t order[VARS];
    for (uint32_t var = 0; var < VARS; var++)
        order[var] = var;
    for (uint64_t round = 0, seed = 6; round < 200; round++) {
        uint32_t bumped[VARS], sorted[VARS], count = 0, kept = 0;
        for (uint32_t i = 0; i < VARS; i++)
            if (random_below(&seed, 2 + round % 16))
                order[kept++] = order[i];
            else
                bumped[count++] = order[i];
        memcpy(order + kept, bumped, count * sizeof *bumped);
        memcpy(sorted, bumped, count * sizeof *bumped);
        numbers_sort(sorted, count);
        queue_bump(pool, &queue, sorted, count);
        for (uint32_t i = VARS, var = queue.cursor; i--; var = queue.links.at[var].older)
            assert_int_equal(var, order[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(modes_vivifying_and_inprocessing_change_no_answer),
        pool_unit_test(a_long_search_is_whole_wherever_it_stalls),
        pool_unit_test(preprocessing_loses_no_model_and_each_extends),
        pool_unit_test(a_gate_is_found_and_fixes_its_output),
        pool_unit_test(a_walk_finds_a_model_of_a_loose_random_base),
        pool_unit_test(bumped_variables_move_to_the_front_in_their_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
