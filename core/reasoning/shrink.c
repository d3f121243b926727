/* Statements are left out one by one. A model that breaks only one statement shows that it is
 * needed, and flipping one variable of that model often shows the same of a neighbour. */
#include "core/reasoning/shrink.h"

/* A model that breaks only `broken` clauses of one group, `clause` among them. */
struct turn {
    uint32_t clause, broken;
    uint32_t tried; /* literals of that clause */
    lit flipped;    /* to get here */
};

struct shrinker {
    const struct excerpt *excerpt;
    struct sat *sat;
    numbers selectors; /* of the groups still in doubt */
    bool *needed, *dropped;
    uint32_t *true_literals; /* for each clause */
    ARRAY(struct turn) turns;
};

static lit selector_of(const struct excerpt *excerpt, uint32_t group)
{
    return lit_make((uint32_t)excerpt->vars.size + group, false);
}

static uint32_t group_of(const struct excerpt *excerpt, lit selector)
{
    return lit_var(selector) - (uint32_t)excerpt->vars.size;
}

static struct shrinker shrinker_make(const struct excerpt *excerpt, struct engine_report *report)
{
    struct pool *pool = excerpt->pool;
    size_t groups = excerpt->slots.size;
    struct shrinker s = {.excerpt = excerpt,
                         .sat = sat_new(pool, (uint32_t)(excerpt->vars.size + groups)),
                         .needed = pool_make(pool, bool, groups),
                         .dropped = pool_make(pool, bool, groups)};
    sat_report_to(s.sat, &report->statistics);
    if (excerpt->goal != NO_LIT)
        sat_add_lits(s.sat, lit_not(excerpt->goal));
    numbers guarded = {0};
    for (size_t i = 0; i < family_size(&excerpt->clauses); i++) {
        struct set clause = family_at(&excerpt->clauses, i);
        guarded.size = 0;
        array_append(pool, &guarded, clause.at, clause.size);
        if (excerpt->groups.at[i] != NO_GROUP)
            array_push(pool, &guarded, lit_not(selector_of(excerpt, excerpt->groups.at[i])));
        sat_add(s.sat, set_of(&guarded));
        budget_spend(pool_budget(pool), 4 + clause.size);
    }
    for (uint32_t group = 0; group < groups; group++)
        array_push(pool, &s.selectors, selector_of(excerpt, group));
    return s;
}

static bool *flag_core(const struct shrinker *s)
{
    bool *flags = pool_make(s->excerpt->pool, bool, s->excerpt->slots.size);
    struct set core = sat_core(s->sat);
    for (size_t i = 0; i < core.size; i++)
        flags[group_of(s->excerpt, core.at[i])] = true;
    return flags;
}

bool *shrink_to_core(const struct excerpt *excerpt, struct engine_report *report)
{
    struct shrinker s = shrinker_make(excerpt, report);
    return sat_solve(s.sat, set_of(&s.selectors)) ? NULL : flag_core(&s);
}

static bool is_live(const struct shrinker *s, uint32_t clause)
{
    uint32_t group = s->excerpt->groups.at[clause];
    return group == NO_GROUP || !s->dropped[group];
}

/* Makes `literal` true, which was false. */
static void flip(struct shrinker *s, lit literal)
{
    struct set gaining = family_at(&s->excerpt->occurrences, literal);
    struct set losing = family_at(&s->excerpt->occurrences, lit_not(literal));
    for (size_t i = 0; i < gaining.size; i++)
        s->true_literals[gaining.at[i]]++;
    for (size_t i = 0; i < losing.size; i++)
        s->true_literals[losing.at[i]]--;
}

/* The turn that flipping `literal` leads to. It has nothing broken unless the flip mends the
 * `broken` clauses and breaks just one group, which is still in doubt. */
static struct turn foresee(const struct shrinker *s, lit literal, uint32_t broken)
{
    const struct excerpt *excerpt = s->excerpt;
    struct turn turn = {.flipped = literal}, none = {0};
    struct set losing = family_at(&excerpt->occurrences, lit_not(literal));
    for (size_t i = 0; i < losing.size; i++) {
        uint32_t clause = losing.at[i], group = excerpt->groups.at[clause];
        budget_spend(pool_budget(excerpt->pool), 1);
        if (s->true_literals[clause] > 1 || !is_live(s, clause))
            continue;
        if (group == NO_GROUP || s->needed[group] ||
            (turn.broken && group != excerpt->groups.at[turn.clause]))
            return none;
        turn.clause = clause;
        turn.broken++;
    }
    struct set gaining = family_at(&excerpt->occurrences, literal);
    budget_spend(pool_budget(excerpt->pool), gaining.size);
    for (size_t i = 0; i < gaining.size; i++)
        broken -= !s->true_literals[gaining.at[i]] && is_live(s, gaining.at[i]);
    return broken ? none : turn;
}

static struct turn read_model(struct shrinker *s)
{
    const struct family *clauses = &s->excerpt->clauses;
    struct turn turn = {.flipped = NO_LIT};
    for (uint32_t index = 0; index < family_size(clauses); index++) {
        struct set clause = family_at(clauses, index);
        s->true_literals[index] = 0;
        for (size_t i = 0; i < clause.size; i++)
            s->true_literals[index] += sat_holds(s->sat, clause.at[i]);
        if (!s->true_literals[index] && is_live(s, index)) {
            turn.clause = index;
            turn.broken++;
        }
    }
    budget_spend(pool_budget(s->excerpt->pool), clauses->items.size / 2);
    return turn;
}

static void take_turn(struct shrinker *s, struct turn turn)
{
    s->needed[s->excerpt->groups.at[turn.clause]] = true;
    array_push(s->excerpt->pool, &s->turns, turn);
    if (turn.flipped != NO_LIT)
        flip(s, turn.flipped);
}

static void rotate_model(struct shrinker *s)
{
    for (take_turn(s, read_model(s)); s->turns.size;) {
        struct turn *turn = &array_last(&s->turns);
        struct set clause = family_at(&s->excerpt->clauses, turn->clause);
        if (turn->tried == clause.size) {
            if (turn->flipped != NO_LIT)
                flip(s, lit_not(turn->flipped));
            s->turns.size--;
            continue;
        }
        lit literal = clause.at[turn->tried++];
        if (literal == s->excerpt->goal)
            continue;
        struct turn next = foresee(s, literal, turn->broken);
        if (next.broken)
            take_turn(s, next);
    }
}

static void drop_all_outside_core(struct shrinker *s)
{
    bool *in_core = flag_core(s);
    array_each (selector, &s->selectors)
        s->dropped[group_of(s->excerpt, *selector)] = !in_core[group_of(s->excerpt, *selector)];
    pool_free(s->excerpt->pool, in_core);
}

static void fix_settled_selectors(struct shrinker *s)
{
    size_t kept = 0;
    array_each (selector, &s->selectors) {
        uint32_t group = group_of(s->excerpt, *selector);
        if (s->needed[group] || s->dropped[group])
            sat_add_lits(s->sat, *selector ^ s->dropped[group]);
        else
            s->selectors.at[kept++] = *selector;
    }
    s->selectors.size = kept;
}

bool *shrink_to_minimal(const struct excerpt *excerpt, struct engine_report *report)
{
    struct shrinker s = shrinker_make(excerpt, report);
    s.true_literals = pool_make(excerpt->pool, uint32_t, family_size(&excerpt->clauses));
    for (; s.selectors.size; fix_settled_selectors(&s)) {
        if (sat_solve(s.sat, (struct set){s.selectors.at, s.selectors.size - 1}))
            rotate_model(&s);
        else
            drop_all_outside_core(&s);
    }
    return s.needed;
}
