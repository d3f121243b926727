#include "core/base/formula.h"
#include "core/base/hash.h"
#include "tests/unit/writes.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>

enum { MOST_SYMBOLS = 64 };

static bool has_role(const struct statement *statement, uint32_t symbol, enum role role)
{
    bool is_head = statement->head != NO_LIT && lit_var(statement->head) == symbol;
    if (is_head && (role == ROLE_HEAD || statement->form == STATEMENT_FORMULA))
        return role == ROLE_HEAD;
    for (size_t i = 0; i < statement->body.size; i++) {
        lit literal = statement->body.at[i];
        if (!formula_is_literal(literal) || lit_var(literal) != symbol)
            continue;
        if (statement->form == STATEMENT_CLAUSE
                ? lit_is_negated(literal) == (role == ROLE_ANTECEDENT)
                : role == ROLE_ANTECEDENT || (statement->text && statement->head == NO_LIT))
            return true;
    }
    return false;
}

/* Compares one chain with a scan, and says whether it has anything. */
static bool check_mentions(const struct snapshot *snapshot, uint32_t symbol, enum role role)
{
    struct mentions walk = snapshot_mentions(snapshot, symbol, role);
    struct statement statement;
    size_t found = SIZE_MAX;
    for (size_t slot = snapshot_statement_slots(snapshot); slot--;)
        if (snapshot_statement(snapshot, slot, &statement) && has_role(&statement, symbol, role)) {
            assert_true(mentions_next(&walk, &found));
            assert_int_equal(found, slot);
        }
    assert_false(mentions_next(&walk, &found));
    return found != SIZE_MAX;
}

static bool is_horn_clause(const struct statement *statement)
{
    uint64_t positive = 0;
    for (size_t i = 0; i < statement->body.size && !statement->text; i++)
        if (lit_is_negated(statement->body.at[i]) == (statement->form == STATEMENT_JUSTIFICATION))
            positive |= UINT64_C(1) << lit_var(statement->body.at[i]);
    if (statement->head != NO_LIT && !lit_is_negated(statement->head))
        positive |= UINT64_C(1) << lit_var(statement->head);
    return !statement->text && __builtin_popcountll(positive) <= 1;
}

/* Holds every count and index against a plain scan of the slots. */
static void check_indexes(const struct snapshot *snapshot)
{
    size_t statements = 0, assumptions = 0, symbols = 0;
    bool horn = true, assumed[2 * MOST_SYMBOLS] = {0};
    struct statement statement, by_id;
    for (size_t slot = 0; slot < snapshot_statement_slots(snapshot); slot++) {
        bool lives = snapshot_statement(snapshot, slot, &statement);
        assert_int_equal(
            snapshot_find_statement(snapshot, snapshot_slot(snapshot, slot).id, &by_id), lives);
        assert_true(!lives || by_id.id == statement.id);
        statements += lives;
        horn &= !lives || is_horn_clause(&statement);
    }
    struct assumption assumption;
    for (size_t slot = 0; slot < snapshot_assumption_slots(snapshot); slot++)
        if (snapshot_assumption(snapshot, slot, &assumption)) {
            assert_false(assumed[assumption.literal]);
            assumed[assumption.literal] = true;
            assumptions++;
            horn &= !lit_is_negated(assumption.literal);
        }
    for (uint32_t symbol = 0; symbol < snapshot_symbol_slots(snapshot); symbol++) {
        const char *name = snapshot_name(snapshot, symbol);
        assert_int_equal(snapshot_find_symbol(snapshot, name, strlen(name)), symbol);
        bool known = check_mentions(snapshot, symbol, ROLE_HEAD);
        known |= check_mentions(snapshot, symbol, ROLE_ANTECEDENT);
        for (lit literal = 2 * symbol; lit_var(literal) == symbol; literal++) {
            assert_int_equal(snapshot_find_assumption(snapshot, literal, NULL), assumed[literal]);
            known |= assumed[literal];
        }
        assert_int_equal(snapshot_knows(snapshot, symbol), known);
        symbols += known;
    }
    assert_int_equal(snapshot_statement_count(snapshot), statements);
    assert_int_equal(snapshot_assumption_count(snapshot), assumptions);
    assert_int_equal(snapshot_symbol_count(snapshot), symbols);
    assert_int_equal(snapshot_is_horn(snapshot), horn);
}

static void writes_and_fail(struct change *change, void *writes)
{
    writes_at_random(change, writes);
    change_symbol(change, "-bad", 4);
}

static void snapshots_stand_through_writes_failures_rollbacks_and_compaction(struct pool *pool)
{
    struct base *base = base_new(NULL);
    struct random_writes writes = {1, 30, 6, false, false};
    const struct snapshot *kept = snapshot_retain(base_view(base));
    const char *description = writes_describe(pool, kept);
    size_t compactions = 0;
    for (uint64_t step = 0, seed = 2; step < 12000; step++) {
        size_t slots = snapshot_statement_slots(base_view(base));
        base_write(base, pool, writes_at_random, &writes);
        bool has_compacted = snapshot_statement_slots(base_view(base)) < slots;
        compactions += has_compacted;
        if (!has_compacted && random_below(&seed, 60))
            continue;
        const char *before = writes_describe(pool, base_view(base));
        assert_int_equal(writes_try(base, pool, writes_and_fail, &writes), STOP_ERROR);
        assert_string_equal(writes_describe(pool, base_view(base)), before);
        check_indexes(base_view(base));
        check_indexes(kept);
        assert_string_equal(writes_describe(pool, kept), description);
        if (!random_below(&seed, 3)) {
            base_rollback(base, kept);
            assert_string_equal(writes_describe(pool, base_view(base)), description);
            base_write(base, pool, writes_at_random, &writes);
            assert_int_not_equal(snapshot_lineage(base_view(base)), snapshot_lineage(kept));
            assert_int_equal(snapshot_revision(base_view(base)), snapshot_revision(kept) + 1);
        }
        snapshot_release(kept);
        kept = snapshot_retain(base_view(base));
        description = writes_describe(pool, kept);
    }
    assert_true(compactions >= 5);
    base_delete(base);
    assert_string_equal(writes_describe(pool, kept), description);
    snapshot_release(kept);
}

static void a_write_that_runs_out_of_memory_has_not_happened(struct pool *pool)
{
    char text[4000];
    size_t used = 0;
    for (int i = 0; i < 150; i++)
        used += snprintf(text + used, sizeof text - used, "A%d x -> y%d;", i, i);
    for (int replace = 0; replace < 2; replace++) {
        struct meter meter = {0};
        struct base *base = base_new(&meter);
        writes_load(base, pool, "base", "A1 -> x;");
        const struct snapshot *held = snapshot_retain(base_view(base));
        const char *before = writes_describe(pool, held);
        size_t failures = 0;
        for (size_t used_before = meter.used;; failures++) {
            meter.limit = used_before + 64 * failures;
            struct load load = {"base", text, .replace = replace, .informant = "file"};
            if (!writes_try_load(base, pool, &load))
                break;
            assert_int_equal(pool_budget(pool)->error.kind, ERROR_EXHAUSTED);
            assert_string_equal(writes_describe(pool, base_view(base)), before);
            assert_int_equal(snapshot_find_symbol(base_view(base), "y0", 2), NO_VAR);
        }
        assert_true(failures > 100);
        assert_int_equal(snapshot_statement_count(base_view(base)), replace ? 150 : 151);
        assert_int_equal(snapshot_next_id(base_view(base)), 152);
        snapshot_release(held);
        base_delete(base);
        assert_int_equal(meter.used, 0);
    }
}

static void a_copy_is_equal_and_apart_or_else_nothing(struct pool *pool)
{
    struct base *base = base_new(NULL), *copy = NULL;
    struct random_writes writes = {3, 20, 30, false, false};
    for (int i = 0; i < 100; i++)
        base_write(base, pool, writes_at_random, &writes);
    const char *description = writes_describe(pool, base_view(base));
    struct meter meter = {0};
    while (!copy) {
        assert_int_equal(meter.used, 0);
        meter.limit += 50;
        copy = base_copy(base_view(base), &meter);
    }
    base_write(base, pool, writes_at_random, &writes);
    base_delete(base);
    assert_string_equal(writes_describe(pool, base_view(copy)), description);
    check_indexes(base_view(copy));
    base_delete(copy);
}

static void assume_twice(struct change *change, void *argument)
{
    (void)argument;
    lit literal = change_literal(change, "-A", 2);
    change_assume(change, (struct assumption){literal, 0, 0.25, 0});
    change_assume(change, (struct assumption){literal, 3, NAN, 0});
}

static void assuming_again_changes_only_the_fields_given(struct pool *pool)
{
    struct base *base = base_new(NULL);
    writes_load(base, pool, "base", "_EXTRA _COST 4 -A _MASS .5 -A _EXTRA");
    base_write(base, pool, assume_twice, NULL);
    struct assumption found;
    assert_true(snapshot_find_assumption(base_view(base), lit_make(0, true), &found));
    assert_true(found.probability == 0.25 && found.cost == 4 && found.level == 3);
    assert_false(snapshot_find_assumption(base_view(base), lit_make(0, false), &found));
    size_t slots = snapshot_assumption_slots(base_view(base));
    base_write(base, pool, assume_twice, NULL);
    assert_int_equal(snapshot_assumption_slots(base_view(base)), slots);
    base_delete(base);
}

static void retract_first_and_informant(struct change *change, void *count)
{
    assert_true(change_retract(change, 1));
    assert_false(change_retract(change, 1));
    assert_int_equal(change_retract_informant(change, "nobody"), 0);
    *(size_t *)count = change_retract_informant(change, "file");
}

static void retraction_counts_each_statement_once(struct pool *pool)
{
    struct base *base = base_new(NULL);
    struct load load = {"base", "-> a; -> b; -> c; -> d;", .informant = "file"};
    assert_int_equal(writes_try_load(base, pool, &load), STOP_NONE);
    writes_load(base, pool, "base", "-> e;");
    writes_retract(base, pool, 3);
    size_t count;
    base_write(base, pool, retract_first_and_informant, &count);
    assert_int_equal(count, 2);
    assert_int_equal(snapshot_statement_count(base_view(base)), 1);
    assert_int_equal(writes_try(base, pool, retract_first_and_informant, &count), STOP_ERROR);
    assert_int_equal(pool_budget(pool)->error.kind, ERROR_NOT_FOUND);
    base_delete(base);
}

/* Justifies a new symbol, and retracts the statement that came `*lag` before, if `*lag` is set. */
static void justify_new_symbol(struct change *change, void *lag)
{
    char name[32];
    uint64_t id = change_next_id(change);
    lit body[2] = {change_literal(change, "A", 1),
                   change_literal(change, name, snprintf(name, sizeof name, "n%d", (int)id - 1))};
    lit head = change_literal(change, name, snprintf(name, sizeof name, "n%d", (int)id));
    change_add(change, &(struct statement){.body = {body, 2}, .head = head});
    if (lag && id > *(uint64_t *)lag)
        change_retract(change, id - *(uint64_t *)lag);
}

static void memory_stays_flat_and_small(struct pool *pool)
{
    struct meter meter = {0};
    struct base *base = base_new(&meter);
    for (int i = 0; i < 100000; i++) {
        base_write(base, pool, justify_new_symbol, &(uint64_t){10});
        assert_true(meter.used < 300000);
    }
    base_delete(base);
    /* Just past a doubling of the columns, where the most room lies unused. */
    base = base_new(&meter);
    for (int i = 0; i < 66000; i++)
        base_write(base, pool, justify_new_symbol, NULL);
    assert_int_equal(base_bytes(base), meter.used);
    assert_true(meter.used < 300 * 66000);
    base_delete(base);
}

static void a_large_base_announces_its_compaction(struct pool *pool)
{
    struct base *base = base_new(NULL);
    for (int i = 0; i < 20000; i++)
        base_write(base, pool, justify_new_symbol, NULL);
    uint64_t lineage = snapshot_lineage(base_view(base));
    while (!base_compaction_due(base))
        base_write(base, pool, justify_new_symbol, &(uint64_t){20000});
    assert_int_equal(snapshot_lineage(base_view(base)), lineage);
    assert_true(base_compact(base));
    assert_false(base_compaction_due(base));
    assert_int_equal(snapshot_statement_slots(base_view(base)), 20000);
    base_delete(base);
}

static void *read_and_release(void *snapshot)
{
    for (int i = 0; i < 3; i++)
        check_indexes(snapshot);
    snapshot_release(snapshot);
    return NULL;
}

static void readers_need_no_lock_while_the_base_is_written(struct pool *pool)
{
    struct base *base = base_new(NULL);
    struct random_writes writes = {4, 60, 20, false, false};
    for (int round = 0; round < 30; round++) {
        pthread_t reader;
        const struct snapshot *kept = snapshot_retain(base_view(base));
        assert_int_equal(
            pthread_create(&reader, NULL, read_and_release, (void *)snapshot_retain(kept)), 0);
        for (int i = 0; i < 200; i++) {
            writes_try(base, pool, i % 10 ? writes_at_random : writes_and_fail, &writes);
            if (i == 50)
                base_rollback(base, kept);
        }
        snapshot_release(kept);
        pthread_join(reader, NULL);
    }
    base_delete(base);
}

/* CPython's hash of the same bytes, which is SipHash-1-3, with PYTHONHASHSEED=0. */
static void the_hash_is_siphash(struct pool *pool)
{
    (void)pool;
    const uint64_t key[2] = {0, 0};
    assert_int_equal(keyed_hash(key, "abc", 3), 0xC03BC3A0042630F2U);
    assert_int_equal(keyed_hash(key, "truth maintenance", 17), 0xD2431ECB0D317E78U);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(snapshots_stand_through_writes_failures_rollbacks_and_compaction),
        pool_unit_test(a_write_that_runs_out_of_memory_has_not_happened),
        pool_unit_test(a_copy_is_equal_and_apart_or_else_nothing),
        pool_unit_test(assuming_again_changes_only_the_fields_given),
        pool_unit_test(retraction_counts_each_statement_once),
        pool_unit_test(memory_stays_flat_and_small),
        pool_unit_test(a_large_base_announces_its_compaction),
        pool_unit_test(readers_need_no_lock_while_the_base_is_written),
        pool_unit_test(the_hash_is_siphash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
