#include "core/memo/memo.h"
#include "tests/unit/writes.h"

#include <stdio.h>

enum { SYMBOLS = 9, ENVIRONMENTS = 1 << SYMBOLS, CLASH = 1 << SYMBOLS };

/* The symbols s0, s1... are the bits of a mask. */
static uint32_t bit_of(const struct snapshot *snapshot, lit literal)
{
    return 1U << (snapshot_name(snapshot, lit_var(literal))[1] - '0');
}

struct truth {
    uint32_t assumed;
    uint32_t closure[ENVIRONMENTS]; /* of each subset of `assumed` */
};

static void work_out_truth(const struct snapshot *snapshot, struct truth *truth)
{
    uint32_t needs[100], gives[100], count = 0;
    struct statement statement;
    for (size_t slot = 0; slot < snapshot_statement_slots(snapshot); slot++) {
        if (!snapshot_statement(snapshot, slot, &statement))
            continue;
        needs[count] = 0;
        gives[count] = CLASH;
        for (size_t i = 0; i < statement.body.size + (statement.head != NO_LIT); i++) {
            lit literal = i == statement.body.size
                              ? statement.head
                              : statement.body.at[i] ^ (statement.form == STATEMENT_JUSTIFICATION);
            if (lit_is_negated(literal))
                needs[count] |= bit_of(snapshot, literal);
            else
                gives[count] = bit_of(snapshot, literal);
        }
        count++;
    }
    truth->assumed = 0;
    struct assumption assumption;
    for (size_t slot = 0; slot < snapshot_assumption_slots(snapshot); slot++)
        if (snapshot_assumption(snapshot, slot, &assumption))
            truth->assumed |= bit_of(snapshot, assumption.literal);
    for (uint32_t environment = 0; environment < ENVIRONMENTS; environment++) {
        uint32_t known = environment, before = ~0U;
        while (!(environment & ~truth->assumed) && known != before) {
            before = known;
            for (uint32_t i = 0; i < count; i++)
                known |= needs[i] & ~known ? 0 : gives[i];
        }
        truth->closure[environment] = known;
    }
}

static bool belongs(const struct truth *truth, uint32_t environment, uint32_t goal)
{
    uint32_t closure = truth->closure[environment];
    if (environment & ~truth->assumed || !(closure & goal) || (goal != CLASH && closure & CLASH))
        return false;
    for (uint32_t bit = 1; bit < ENVIRONMENTS; bit *= 2)
        if (environment & bit && truth->closure[environment ^ bit] & goal)
            return false;
    return true;
}

static void check_answer(const struct snapshot *snapshot, const struct truth *truth, uint32_t goal,
                         uint32_t within, const struct family *sets)
{
    uint8_t times[ENVIRONMENTS] = {0};
    for (size_t i = 0; i < family_size(sets); i++) {
        uint32_t environment = 0;
        for (size_t j = 0; j < family_at(sets, i).size; j++)
            environment += bit_of(snapshot, family_at(sets, i).at[j]);
        times[environment]++;
    }
    for (uint32_t environment = 0; environment < ENVIRONMENTS; environment++)
        assert_int_equal(times[environment],
                         !(environment & ~within) && belongs(truth, environment, goal));
}

/* Returns how many questions the memo declined. */
static size_t follow_random_writes(struct pool *pool, uint64_t seed, struct meter *meter)
{
    struct base *base = base_new(NULL);
    struct memo *memo = memo_new(meter);
    struct random_writes writes = {seed, SYMBOLS, 4 + seed % 12, .horn = true};
    const struct snapshot *kept = snapshot_retain(base_view(base));
    struct family sets = {0};
    struct truth truth;
    size_t declined = 0;
    for (int step = 0; step < 150; step++) {
        base_write(base, pool, writes_at_random, &writes);
        if (!random_below(&seed, 10)) {
            if (!random_below(&seed, 5)) {
                base_rollback(base, kept);
                base_write(base, pool, writes_at_random, &writes);
            }
            snapshot_release(kept);
            kept = snapshot_retain(base_view(base));
        }
        const struct snapshot *snapshot = base_view(base);
        assert_true(snapshot_is_horn(snapshot));
        work_out_truth(snapshot, &truth);
        for (uint32_t questions = random_below(&seed, 4); questions--;) {
            uint32_t symbol = random_below(&seed, snapshot_symbol_slots(snapshot) + 1);
            bool is_label = symbol < snapshot_symbol_slots(snapshot);
            struct memo_query question = {is_label ? symbol : NO_VAR, !is_label,
                                          .is_confined = random_below(&seed, 2)};
            lit environment[SYMBOLS];
            uint32_t within = question.is_confined ? 0 : ~0U;
            for (lit literal = 0; literal < 2 * snapshot_symbol_slots(snapshot); literal += 2)
                if (snapshot_find_assumption(snapshot, literal, NULL) && random_below(&seed, 3)) {
                    environment[question.environment.size++] = literal;
                    within |= bit_of(snapshot, literal);
                }
            question.environment.at = environment;
            family_truncate(&sets, 0);
            if (memo_ask(memo, snapshot, question, pool, &sets))
                check_answer(snapshot, &truth, is_label ? bit_of(snapshot, 2 * symbol) : CLASH,
                             within, &sets);
            else
                declined++;
        }
    }
    snapshot_release(kept);
    memo_delete(memo);
    base_delete(base);
    return declined;
}

static void agrees_with_brute_force_through_any_writes(struct pool *pool)
{
    for (uint64_t seed = 1; seed <= 120; seed++)
        assert_int_equal(follow_random_writes(pool, seed, NULL), 0);
}

static void declines_or_is_right_when_memory_is_short(struct pool *pool)
{
    size_t declined = 0;
    for (uint64_t seed = 1; seed <= 30; seed++) {
        struct meter meter = {.limit = 500 * seed};
        declined += follow_random_writes(pool, seed, &meter);
        assert_int_equal(meter.used, 0);
    }
    assert_true(declined > 0);
}

static struct base *make_chain(struct pool *pool, int length, const char *more)
{
    size_t room = 32 * (size_t)length + strlen(more) + 32, used = 0;
    char *text = pool_make(pool, char, room);
    for (int i = 0; i < length; i++)
        used += snprintf(text + used, room - used, "n%d B -> n%d;", i, i + 1);
    snprintf(text + used, room - used, "A -> n0; %s", more);
    struct base *base = base_new(NULL);
    writes_load(base, pool, "base", text);
    return base;
}

/* How many sets the label has, or -1 if the memo declines. */
static int count_label(struct pool *pool, struct memo *memo, const struct base *base,
                       const char *name, bool persists)
{
    struct family sets = {0};
    struct memo_query question = {.symbol = writes_symbol(base, name)};
    bool answered =
        (persists ? memo_persist : memo_ask)(memo, base_view(base), question, pool, &sets);
    assert_true(answered || !family_size(&sets));
    int count = answered ? (int)family_size(&sets) : -1;
    family_free(pool, &sets);
    return count;
}

static void a_long_chain_takes_time_once_and_is_then_extended(struct pool *pool)
{
    struct base *base = make_chain(pool, 100000, "");
    struct memo *memo = memo_new(NULL);
    assert_int_equal(count_label(pool, memo, base, "n100000", false), -1);
    assert_true(memo_wants_time(memo));
    assert_int_equal(count_label(pool, memo, base, "n100000", true), 1);

    writes_load(base, pool, "base", "n100000 C -> top; n50000 D -> top;");
    assert_int_equal(count_label(pool, memo, base, "top", false), 2);
    writes_load(base, pool, "base",
                "A C -> n0;"); /* adds nothing, so nothing downstream is redone */
    assert_int_equal(count_label(pool, memo, base, "top", false), 2);
    writes_load(base, pool, "base", "A D ->;");
    assert_int_equal(count_label(pool, memo, base, "top", false), 1);

    assert_true(memo_bytes(memo) < 130 * 100000);
    memo_evict(memo);
    assert_int_equal(memo_bytes(memo), 0);
    memo_delete(memo);
    base_delete(base);
}

/* Each quick call stops somewhere in the marking or the search, and writes come in between. */
static void work_that_was_cut_short_leaves_nothing_wrong(struct pool *pool)
{
    enum { LENGTH = 30000, ROOT = LENGTH + 1 };
    for (int calls = 1; calls < 8; calls++) {
        struct base *base = make_chain(pool, LENGTH, "n30000 -> n0;");
        struct memo *memo = memo_new(NULL);
        assert_int_equal(count_label(pool, memo, base, "n30000", true), 1);
        writes_load(base, pool, "base", "C -> n0; D -> n20000;");
        for (int i = 0; i < calls; i++)
            assert_int_equal(count_label(pool, memo, base, "n10000", false), -1);
        writes_retract(base, pool, ROOT);
        for (int i = 0; i < calls; i++)
            assert_int_equal(count_label(pool, memo, base, "n5", false), -1);
        writes_load(base, pool, "base", "E -> n7;");
        assert_int_equal(count_label(pool, memo, base, "n5", true),
                         3); /* C, D and E, each with B */
        memo_delete(memo);
        base_delete(base);
    }
}

static void declines_a_large_label_until_it_shrinks(struct pool *pool)
{
    struct base *base = base_new(NULL);
    struct memo *memo = memo_new(NULL);
    writes_load(base, pool, "base", "a b c d e f g h i j -> goal; Z -> goal;");
    for (int name = 'a'; name <= 'j'; name++) {
        char text[32];
        snprintf(text, sizeof text, "X%c -> %c; Y%c -> %c;", name, name, name, name);
        writes_load(base, pool, "base", text);
    }
    assert_int_equal(count_label(pool, memo, base, "goal", true), -1);
    assert_false(memo_wants_time(memo));
    assert_int_equal(count_label(pool, memo, base, "a", false), 2);
    for (uint64_t id = 3; id < 13; id += 2)
        writes_retract(base, pool, id);
    assert_int_equal(count_label(pool, memo, base, "goal", false), 33);
    memo_delete(memo);
    base_delete(base);
}

static void declines_an_older_snapshot_and_a_base_that_is_not_horn(struct pool *pool)
{
    struct base *base = make_chain(pool, 3, "");
    struct memo *memo = memo_new(NULL);
    const struct snapshot *old = snapshot_retain(base_view(base));
    writes_load(base, pool, "base", "C -> n3;");
    assert_int_equal(count_label(pool, memo, base, "n3", false), 2);
    struct family sets = {0};
    assert_false(
        memo_ask(memo, old, (struct memo_query){NO_VAR, .has_nogoods = true}, pool, &sets));
    writes_load(base, pool, "base", "-> n3 n2;");
    assert_int_equal(count_label(pool, memo, base, "n3", false), -1);
    writes_retract(base, pool, 6);
    assert_int_equal(count_label(pool, memo, base, "n3", false), 2);
    snapshot_release(old);
    memo_delete(memo);
    base_delete(base);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(agrees_with_brute_force_through_any_writes),
        pool_unit_test(declines_or_is_right_when_memory_is_short),
        pool_unit_test(a_long_chain_takes_time_once_and_is_then_extended),
        pool_unit_test(work_that_was_cut_short_leaves_nothing_wrong),
        pool_unit_test(declines_a_large_label_until_it_shrinks),
        pool_unit_test(declines_an_older_snapshot_and_a_base_that_is_not_horn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
