/* There are two routes. *Backwards* is the reach of the goal, and then a spread in MODEL from the
 * members that it met. *Forwards* is a spread in LEAST from all that the query may adopt, which on
 * a Horn base is forward chaining. Where both serve, they take turns at growing limits. */
#include "core/local/slice.h"

#include "core/local/memo/network.h"

#include <math.h>

enum { FIRST_STEPS = 1024, GROWTH = 8 };
enum { POSITIVE = 1, NEGATIVE = 2 };

static uint32_t reversed(uint32_t signs)
{
    return signs >> 1 | (signs & POSITIVE) << 1;
}

/* The code is read from its end, with the signs of the operands that are yet to come. */
struct set slice_goal_literals(struct pool *pool, struct set code)
{
    if (code.size <= 1)
        return (struct set){code.at, code.size && formula_is_literal(code.at[0])};
    numbers literals = {0}, pending = {0};
    array_push(pool, &pending, POSITIVE);
    budget_spend(pool_budget(pool), code.size);
    for (size_t i = code.size; i--;) {
        uint32_t word = code.at[i];
        if (formula_is_number(word))
            continue;
        uint32_t signs = array_pop(&pending);
        if (formula_is_literal(word)) {
            if (signs & POSITIVE)
                array_push(pool, &literals, word);
            if (signs & NEGATIVE)
                array_push(pool, &literals, lit_not(word));
            continue;
        }
        if (word == FORMULA_XOR || word == FORMULA_EQUIVALENT || word == FORMULA_EXACTLY)
            signs = POSITIVE | NEGATIVE;
        for (size_t operand = 0; operand < formula_operands(code, i); operand++) {
            bool turns = word == FORMULA_NOT || word == FORMULA_AT_MOST ||
                         (word == FORMULA_IMPLIES && !operand);
            array_push(pool, &pending, turns ? reversed(signs) : signs);
        }
    }
    return set_of(&literals);
}

lit slice_literal(struct slice *slice, lit literal)
{
    struct index *index = slice->walk.index;
    uint32_t symbol = lit_var(literal);
    uint32_t var = symbol < index->var_of.size ? index->var_of.at[symbol] : NO_VAR;
    index_poll(index);
    if (var == NO_VAR && (var = map_find(&index->extra_vars, symbol)) == NOT_MAPPED)
        map_put(index->pool, &index->extra_vars, symbol, var = index_add_var(index, symbol));
    return lit_make(var, lit_is_negated(literal));
}

/* `mark` is for the literal's sign, and `also` for its variable. */
static void mark_all(struct slice *slice, struct set literals, unsigned mark, unsigned also)
{
    struct index *index = slice->walk.index;
    for (size_t i = 0; i < literals.size; i++) {
        lit literal = slice_literal(slice, literals.at[i]);
        bool is_new = index_mark(index, lit_var(literal), mark << lit_is_negated(literal));
        index_mark(index, lit_var(literal), also);
        if (is_new && mark == SEEDED)
            array_push(index->pool, &index->seeds, literal);
    }
}

static struct set listed(const struct query *query)
{
    return query->over.present ? query->over.set : query->focus.assumptions.set;
}

static bool is_in_h(const struct slice *slice, lit literal)
{
    const struct index *index = slice->walk.index;
    if (!slice_lists_h(slice->query))
        return index_is_assumed(index, literal);
    return index_marks(index, lit_var(literal)) & LISTED << lit_is_negated(literal);
}

static bool is_trusted(const struct slice *slice, lit literal)
{
    return slice_trusts(slice->query) && index_is_assumed(slice->walk.index, literal) &&
           !is_in_h(slice, literal);
}

static bool has_members(const struct slice *slice)
{
    return slice->locality >= LOCAL_LABEL;
}

static void add_seed(struct index *index, lit literal)
{
    if (index_mark(index, lit_var(literal), SEEDED << lit_is_negated(literal)))
        array_push(index->pool, &index->seeds, literal);
}

static bool has_probability(const struct snapshot *snapshot, lit literal, bool otherwise)
{
    struct assumption assumption;
    return snapshot_find_assumption(snapshot, literal, &assumption) ? !isnan(assumption.probability)
                                                                    : otherwise;
}

static lit find_unweighed(const struct slice *slice)
{
    struct index *index = slice->walk.index;
    struct set h = listed(slice->query);
    for (size_t i = 0; i < h.size; i++)
        if (index_poll(index), !has_probability(index->snapshot, h.at[i], false))
            return h.at[i];
    for (; !slice_lists_h(slice->query) && index->unweighed.size; index->unweighed.size--)
        if (index_poll(index),
            !has_probability(index->snapshot, array_last(&index->unweighed), true))
            return array_last(&index->unweighed);
    return NO_LIT;
}

void slice_start(struct slice *slice, struct index *index)
{
    const struct query *query = slice->query;
    index_start_walk(index);
    slice->walk = (struct walk){index, slice->focus, .uses_facts = !slice->focus};
    slice->is_recalled = false;
    slice->is_refuted = index->is_refuted && !slice->focus && slice->locality != LOCAL_EXPLANATION;
    slice->unweighed = slice_needs_probabilities(slice) ? find_unweighed(slice) : NO_LIT;
    mark_all(slice, query->given, SEEDED, GIVEN);
    mark_all(slice, query->environment, SEEDED, GIVEN);
    mark_all(slice, set_of(&query->scenarios.items), SEEDED, 0);
    mark_all(slice, query->defaults, SEEDED, 0);
    mark_all(slice, listed(query), LISTED, 0);
    /* From here on no variable is added, so pointers to them last. */
    mark_all(slice, slice->goal, 0, 0);
    if (slice->locality == LOCAL_NOGOODS)
        mark_all(slice, query->choice.containing, 0, 0);
}

static void disturb_seeds(struct slice *slice)
{
    array_each (seed, &slice->walk.index->seeds) {
        index_poll(slice->walk.index);
        walk_disturb(&slice->walk, slice->side, *seed);
    }
}

/* Lists the literals of H on the variables that have any of these marks, and the trusted ones. */
static void list_members(struct slice *slice, unsigned for_literal, unsigned for_var)
{
    struct index *index = slice->walk.index;
    index->members.size = index->trusted.size = 0;
    if (!has_members(slice) && !slice_trusts(slice->query))
        return;
    array_each (var, &index->marked)
        for (lit literal = 2 * *var; lit_var(literal) == *var; literal++) {
            unsigned marks = index_marks(index, *var);
            index->work++;
            if (is_trusted(slice, literal))
                array_push(index->pool, &index->trusted, literal);
            else if (marks & (for_literal << lit_is_negated(literal) | for_var) &&
                     has_members(slice) && is_in_h(slice, literal))
                array_push(index->pool, &index->members, literal);
        }
}

static void take_open_in_focus(struct walk *walk)
{
    struct index *index = walk->index;
    witness_prune(index, LEAST);
    array_each (clause, &index->witnesses[LEAST].open)
        if (index_poll(index), walk_heeds(walk, *clause))
            walk_take(walk, *clause);
}

static bool walk_forwards(struct slice *slice, size_t most_steps)
{
    struct walk *walk = &slice->walk;
    struct index *index = walk->index;
    index->has_least = true;
    witness_catch_up(index, LEAST);
    slice->side = LEAST;
    walk->only_open = true;
    walk->most_steps = most_steps;
    if (has_members(slice))
        mark_all(slice, listed(slice->query), SEEDED, 0);
    for (size_t i = 0; i < slice->goal.size; i++)
        add_seed(index, lit_not(slice_literal(slice, slice->goal.at[i])));
    if (slice->locality == LOCAL_CONTEXT && slice->focus)
        take_open_in_focus(walk);
    else
        walk_disturb_open(walk);
    disturb_seeds(slice);
    if (!walk_finish(walk))
        return false;
    list_members(slice, LISTED, 0);
    return true;
}

/* To deny a negative goal is to posit its symbol. */
static void allow_recall(struct slice *slice)
{
    for (size_t i = 0; i < slice->goal.size; i++)
        if (lit_is_negated(slice->goal.at[i]))
            return;
    if (!slice->focus && slice->locality != LOCAL_EXPLANATION)
        walk_allow_recall(&slice->walk);
}

static void reach_goal(struct slice *slice)
{
    for (size_t i = 0; i < slice->goal.size; i++) {
        lit literal = slice_literal(slice, slice->goal.at[i]);
        if (walk_recall(&slice->walk, lit_var(literal), SIZE_MAX))
            index_mark(slice->walk.index, lit_var(literal), REACHED);
        else
            walk_reach(&slice->walk, literal);
    }
}

/* A nogood that holds them all holds the youngest, which is likely to have the least reach. */
static void reach_against_member(struct slice *slice)
{
    struct set containing = slice->query->choice.containing;
    lit member = 0;
    for (size_t i = 0; i < containing.size; i++) {
        lit literal = slice_literal(slice, containing.at[i]);
        member = literal > member ? literal : member;
    }
    if (!lit_is_negated(member))
        walk_look_ahead(&slice->walk, lit_not(member));
    walk_reach(&slice->walk, lit_not(member));
    index_mark(slice->walk.index, lit_var(member), REACHED << lit_is_negated(member));
}

static void seed_unadopted(struct slice *slice, bool only_trusted)
{
    struct index *index = slice->walk.index;
    size_t kept = 0;
    array_each (literal, &index->unadopted) {
        index->work++;
        if (!index_is_assumed(index, *literal) || index_holds(index, MODEL, *literal)) {
            index_var(index, *literal)->unadopted &= ~(1U << lit_is_negated(*literal));
            continue;
        }
        index->unadopted.at[kept++] = *literal;
        if (!only_trusted || is_trusted(slice, *literal))
            add_seed(index, *literal);
    }
    index->unadopted.size = kept;
}

static bool walk_backwards(struct slice *slice, size_t most_steps)
{
    const struct query *query = slice->query;
    struct walk *walk = &slice->walk;
    struct index *index = walk->index;
    slice->side = MODEL;
    walk->stops_at_given = true;
    walk->most_steps = most_steps;
    allow_recall(slice);
    walk->may_take_long_labels = query->local->is_hurried;
    bool has_all = slice_has_all_nogoods(slice);
    bool has_list = slice->locality >= LOCAL_NOGOODS && slice_lists_h(query);
    if (slice->locality == LOCAL_NOGOODS && !has_all && !has_list)
        reach_against_member(slice);
    reach_goal(slice);
    if (!walk_finish(walk))
        return false;
    array_each (var, &index->marked)
        if (index_marks(index, *var) & FROM_MEMO)
            index_mark(index, *var, REACHED);
    list_members(slice, has_list ? LISTED : REACHED, 0);
    array_each (member, &index->members)
        add_seed(index, *member);
    if (has_all || slice_trusts(query))
        seed_unadopted(slice, !has_all);
    walk_disturb_open(walk);
    disturb_seeds(slice);
    if (!walk_finish(walk))
        return false;
    list_members(slice, has_all ? SEEDED : has_list ? LISTED : REACHED, has_all ? THREATENED : 0);
    return true;
}

/* What a literal newly entails lies in the reach of its negation. */
static void walk_for_both_signs(struct slice *slice)
{
    array_each (seed, &slice->walk.index->seeds)
        walk_reach(&slice->walk, lit_not(*seed));
    walk_finish(&slice->walk);
}

static bool is_answered_by_memo(const struct slice *slice)
{
    const struct index *index = slice->walk.index;
    const struct query *query = slice->query;
    if (query->goal.size != 1 || index->recalled.size != 1 || index->taken.size ||
        query->given.size ||
        lit_make(index->vars.at[index->recalled.at[0]].symbol, false) != query->goal.at[0] ||
        slice_trusts(query))
        return false;
    array_each (member, &index->members)
        if (!index_holds(index, MODEL, *member) || var_is_fact(index_var(index, *member)))
            return false;
    return true;
}

void slice_walk(struct slice *slice, struct index *index)
{
    const struct query *query = slice->query;
    slice_start(slice, index);
    if (slice->is_refuted)
        return;
    bool may_go_forwards = !slice_trusts(query) && (!has_members(slice) || slice_lists_h(query));
    if (slice->locality == LOCAL_CONTEXT && query->negative) {
        walk_for_both_signs(slice);
    } else if (slice->locality == LOCAL_CONTEXT) {
        walk_forwards(slice, 0);
    } else if (!may_go_forwards) {
        walk_backwards(slice, 0);
    } else {
        for (size_t steps = FIRST_STEPS; !walk_forwards(slice, steps); steps *= GROWTH) {
            slice_start(slice, index);
            if (walk_backwards(slice, steps))
                break;
            slice_start(slice, index);
        }
    }
    if (slice->locality == LOCAL_EXPLANATION) {
        walk_take_whole_statements(&slice->walk);
        list_members(slice, 0, 0);
    }
    slice->is_recalled = slice->locality == LOCAL_LABEL && is_answered_by_memo(slice);
}
