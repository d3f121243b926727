/* What the index's memo spares a label, counted in ticks; and what it leaves to the engines. */
#include "core/answer/answer.h"
#include "core/local/local.h"
#include "tests/unit/writes.h"

#include <stdio.h>

enum { A_MOMENT = 5000, STALLED = -1 };

struct rig {
    struct pool *pool;
    struct base *base;
    struct shared_index *index;
};

static struct rig make_chain(struct pool *pool, int length, const char *more)
{
    size_t room = 32 * (size_t)length + strlen(more) + 32, used = 0;
    char *text = pool_make(pool, char, room);
    for (int i = 0; i < length; i++)
        used += snprintf(text + used, room - used, "n%d B -> n%d;", i, i + 1);
    snprintf(text + used, room - used, "A -> n0; %s", more);
    struct rig rig = {pool, base_new(NULL), shared_index_new(NULL)};
    writes_load(rig.base, pool, "base", text);
    return rig;
}

static void end_rig(struct rig *rig)
{
    shared_index_release(rig->index);
    base_delete(rig->base);
}

/* How many sets the label has, or STALLED if that takes more than `ticks`; 0 is no limit. */
static int count_on(struct rig *rig, const struct snapshot *snapshot, const char *name,
                    uint64_t ticks)
{
    struct pool *pool = pool_child(rig->pool);
    struct budget *budget = pool_budget(pool);
    lit goal = lit_make(writes_symbol(rig->base, name), false);
    struct local local = {rig->index, shared_index_hold(rig->index, 0), pool,
                          .watcher = NO_WATCHER};
    struct answer answer = {0};
    budget->stall_at = ticks ? budget->ticks + ticks : 0;
    enum stop stop = query_run(
        query_label, &(struct query){pool, snapshot, .local = &local, .goal = {&goal, 1}}, &answer);
    budget->stall_at = 0;
    local_let_go(&local);
    assert_true(!stop || stop == STOP_STALLED);
    int count = stop ? STALLED : (int)family_size(&answer.sets);
    pool_delete(pool);
    return count;
}

static int count_label(struct rig *rig, const char *name, uint64_t ticks)
{
    return count_on(rig, base_view(rig->base), name, ticks);
}

static void a_long_chain_takes_time_once_and_is_then_extended(struct pool *pool)
{
    enum { LENGTH = 100000 };
    struct rig rig = make_chain(pool, LENGTH, "");
    assert_int_equal(count_label(&rig, "n100000", A_MOMENT), STALLED);
    assert_int_equal(count_label(&rig, "n100000", 0), 1);
    writes_load(rig.base, pool, "base", "n100000 C -> top; n50000 D -> top;");
    assert_int_equal(count_label(&rig, "top", A_MOMENT), 2);
    writes_load(rig.base, pool, "base", "A C -> n0;"); /* adds nothing, so nothing is redone */
    assert_int_equal(count_label(&rig, "top", A_MOMENT), 2);
    writes_load(rig.base, pool, "base", "C D ->; -> p q;");
    assert_int_equal(count_label(&rig, "top", A_MOMENT), 2);
    assert_in_range(shared_index_bytes(rig.index), LENGTH, 250 * LENGTH);
    end_rig(&rig);
}

/* Each short call stops somewhere in the marking or the search, and writes come in between. */
static void work_that_was_cut_short_leaves_nothing_wrong(struct pool *pool)
{
    enum { LENGTH = 10000, ROOT = LENGTH + 1 };
    for (int calls = 1; calls < 6; calls++) {
        struct rig rig = make_chain(pool, LENGTH, "n10000 -> n0;");
        assert_int_equal(count_label(&rig, "n10000", 0), 1);
        writes_load(rig.base, pool, "base", "C -> n0; D -> n7000;");
        for (int i = 0; i < calls; i++)
            assert_int_equal(count_label(&rig, "n3000", A_MOMENT), STALLED);
        writes_retract(rig.base, pool, ROOT);
        for (int i = 0; i < calls; i++)
            assert_int_equal(count_label(&rig, "n5", A_MOMENT), STALLED);
        writes_load(rig.base, pool, "base", "E -> n7;");
        assert_int_equal(count_label(&rig, "n5", 0), 3); /* C, D and E, each with B */
        end_rig(&rig);
    }
}

static void a_label_too_large_to_keep_is_still_found(struct pool *pool)
{
    struct rig rig = make_chain(pool, 0, "a b c d e f g h i j -> goal; Z -> goal;");
    for (int name = 'a'; name <= 'j'; name++) {
        char text[32];
        snprintf(text, sizeof text, "X%c -> %c; Y%c -> %c;", name, name, name, name);
        writes_load(rig.base, pool, "base", text);
    }
    assert_int_equal(count_label(&rig, "goal", 0), 1025);
    for (uint64_t id = 4; id < 14; id += 2)
        writes_retract(rig.base, pool, id);
    assert_int_equal(count_label(&rig, "goal", 0), 33);
    end_rig(&rig);
}

static void an_older_snapshot_gets_its_own_answer(struct pool *pool)
{
    struct rig rig = make_chain(pool, 3, "");
    const struct snapshot *old = snapshot_retain(base_view(rig.base));
    writes_load(rig.base, pool, "base", "C -> n3;");
    assert_int_equal(count_label(&rig, "n3", 0), 2);
    assert_int_equal(count_on(&rig, old, "n3", 0), 1);
    base_rollback(rig.base, old);
    writes_load(rig.base, pool, "base", "A B ->;");
    assert_int_equal(count_label(&rig, "n3", 0), 0);
    snapshot_release(old);
    end_rig(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(a_long_chain_takes_time_once_and_is_then_extended),
        pool_unit_test(work_that_was_cut_short_leaves_nothing_wrong),
        pool_unit_test(a_label_too_large_to_keep_is_still_found),
        pool_unit_test(an_older_snapshot_gets_its_own_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
