/* The parts of a base that share no variable but facts, each with its chance of being consistent.
 * A write dissolves the parts that it touches, and the next query weighs their variables again. */
#include "core/local/slice.h"

#include <math.h>

/* In place of a part: the variable is to be weighed; or it goes with the present query. */
#define LOOSE NONE
#define RESERVED (NONE - 1)

struct components {
    numbers part_of, next; /* for each variable; the second chains those of a part */
    numbers first, unused; /* for each part, a variable; and the parts that have none */
    numbers loose;         /* has every variable that is in no part */
    /* A tree of sums, so that taking a part out leaves no rounding behind. Its second half holds
     * the logarithm of each part's chance. */
    ARRAY(double) sums;
};

struct weighing {
    struct slice slice;
    size_t reserved; /* the first loose variables */
    bool has_part;   /* the last walk was of a part that has to be weighed */
    double conflict;
};

static void set_sum(struct components *all, uint32_t part, double value)
{
    size_t node = all->sums.size / 2 + part;
    for (all->sums.at[node] = value; (node /= 2);)
        all->sums.at[node] = all->sums.at[2 * node] + all->sums.at[2 * node + 1];
}

static uint32_t new_part(struct index *index)
{
    struct components *all = index->components;
    if (all->unused.size)
        return array_pop(&all->unused);
    size_t leaves = all->sums.size / 2;
    if (all->first.size == leaves) {
        double *old = all->sums.at;
        all->sums.size = all->sums.capacity = leaves ? 4 * leaves : 2;
        all->sums.at = pool_make(index->pool, double, all->sums.size);
        for (uint32_t part = 0; part < leaves; part++)
            set_sum(all, part, old[leaves + part]);
        pool_free(index->pool, old);
    }
    array_push(index->pool, &all->first, NONE);
    return (uint32_t)all->first.size - 1;
}

static void dissolve(struct index *index, uint32_t var)
{
    struct components *all = index->components;
    uint32_t part = all->part_of.at[var];
    if (part >= RESERVED)
        return;
    for (var = all->first.at[part]; var != NONE; var = all->next.at[var], index->work++) {
        all->part_of.at[var] = LOOSE;
        array_push(index->pool, &all->loose, var);
    }
    set_sum(all, part, 0);
    array_push(index->pool, &all->unused, part);
}

static void catch_up(struct index *index)
{
    if (!index->components)
        index->components = pool_make(index->pool, struct components, 1);
    struct components *all = index->components;
    while (all->part_of.size < index->own_vars) {
        index_poll(index);
        array_push(index->pool, &all->loose, (uint32_t)all->part_of.size);
        array_push(index->pool, &all->part_of, LOOSE);
        array_push(index->pool, &all->next, NONE);
    }
    for (numbers *changed = &index->changed[OF_COMPONENTS]; changed->size; changed->size--) {
        index_poll(index);
        index->vars.at[array_last(changed)].pending &= ~(1U << OF_COMPONENTS);
        dissolve(index, array_last(changed));
    }
}

static void join(struct index *index, uint32_t var)
{
    if (index_mark(index, var, THREATENED << LEAST))
        array_push(index->pool, &index->ahead, var);
}

/* Takes the clauses and the assumptions of the parts of the variables in `ahead`. */
static void walk_parts(struct walk *walk)
{
    struct index *index = walk->index;
    for (size_t next = 0; next < index->ahead.size; next++) {
        uint32_t var = index->ahead.at[next];
        if (var >= index->own_vars)
            continue;
        dissolve(index, var);
        for (lit literal = 2 * var; lit_var(literal) == var; literal++) {
            if (index_is_assumed(index, literal))
                array_push(index->pool, &index->members, literal);
            if (var_is_fact(&index->vars.at[var]))
                continue;
            index_each_occurrence (use, index, literal) {
                index_poll(index);
                if (index->clauses.at[use->clause].stamp == index->stamp ||
                    !walk_heeds(walk, use->clause))
                    continue;
                walk_take(walk, use->clause);
                index_each_literal (item, index, use->clause)
                    if (!var_is_fact(index_var(index, item->literal)))
                        join(index, lit_var(item->literal));
            }
        }
    }
}

static void walk_own_parts(struct index *index, void *argument)
{
    struct slice *slice = &((struct weighing *)argument)->slice;
    catch_up(index);
    slice_start(slice, index);
    index->ahead.size = 0;
    for (size_t named = index->marked.size, i = 0; i < named; i++)
        join(index, index->marked.at[i]);
    walk_parts(&slice->walk);
}

static void reserve_own_parts(struct index *index, void *argument)
{
    struct weighing *weighing = argument;
    walk_own_parts(index, weighing);
    struct components *all = index->components;
    size_t kept = 0;
    array_each (var, &all->loose)
        if (all->part_of.at[*var] >= RESERVED) {
            all->part_of.at[*var] = LOOSE;
            all->loose.at[kept++] = *var;
        }
    all->loose.size = kept;
    numbers_make_set(&all->loose);
    index->work += 4 * kept;
    array_each (var, &index->ahead)
        if (*var < index->own_vars)
            all->part_of.at[*var] = RESERVED;
}

static void keep_part(struct index *index, double conflict)
{
    struct components *all = index->components;
    uint32_t part = new_part(index);
    all->first.at[part] = NONE;
    array_each (var, &index->ahead) {
        all->part_of.at[*var] = part;
        all->next.at[*var] = all->first.at[part];
        all->first.at[part] = *var;
    }
    set_sum(all, part, log1p(-conflict));
}

static bool adopts_members(struct index *index)
{
    for (size_t i = 0; i < index->members.size; i++) {
        lit member = index->members.at[i];
        if (!index_holds(index, MODEL, member) &&
            (lit_is_negated(member) || !witness_adopt(index, lit_var(member))))
            return false;
    }
    return true;
}

/* Keeps the part that was weighed, and goes on to the next in which a conflict is possible. */
static void walk_next_part(struct index *index, void *argument)
{
    struct weighing *weighing = argument;
    struct components *all = index->components;
    if (weighing->has_part)
        keep_part(index, weighing->conflict);
    for (weighing->has_part = false; weighing->reserved < all->loose.size;) {
        index_poll(index);
        uint32_t var = array_last(&all->loose);
        if (all->part_of.at[var] == RESERVED) {
            array_last(&all->loose) = all->loose.at[weighing->reserved];
            all->loose.at[weighing->reserved++] = var;
            continue;
        }
        if (all->part_of.at[var] != LOOSE) {
            all->loose.size--;
            continue;
        }
        index_start_walk(index);
        index->ahead.size = 0;
        join(index, var);
        walk_parts(&(struct walk){index, .uses_facts = true});
        if ((weighing->has_part = !adopts_members(index)))
            return;
        keep_part(index, 0);
    }
}

static bool weigh_other_parts(struct weighing *weighing, part_weigher *weigh, void *argument)
{
    const struct query *query = weighing->slice.query;
    while (local_work(query, walk_next_part, weighing)) {
        if (!weighing->has_part)
            return true;
        struct query part = {
            .pool = pool_child(query->pool), query->snapshot, .spare = query->spare};
        weighing->conflict = weigh(
            theory_of(&part, walk_encode(weighing->slice.walk.index, part.pool, true)), argument);
        pool_delete(part.pool);
    }
    return false;
}

struct theory *local_theory_for_belief(const struct query *query, part_weigher *weigh,
                                       void *argument, double *rest)
{
    struct weighing weighing = {.slice = {query, .locality = LOCAL_BELIEF}};
    struct slice *slice = &weighing.slice;
    struct index *index;
    *rest = query->local ? query->local->rest : 0;
    if (local_has_slice(query))
        return local_theory_again(query);
    if (query->focus.symbols.present || query->focus.assumptions.present ||
        !local_prepare(query, &index) || (index->witnesses[MODEL].open.size && !index->is_refuted))
        return local_decline(query);
    slice->goal = slice_goal_literals(query->pool, query->goal);
    if (!local_work(query, reserve_own_parts, &weighing))
        return local_decline(query);
    if (slice->is_refuted || slice->unweighed != NO_LIT)
        return local_theory_of(slice);
    if (!weigh_other_parts(&weighing, weigh, argument) ||
        !local_work(query, walk_own_parts, &weighing))
        return local_decline(query);
    *rest = index->components->sums.size ? index->components->sums.at[1] : 0;
    struct theory *theory = local_theory_of(slice);
    query->local->rest = *rest;
    return theory;
}
