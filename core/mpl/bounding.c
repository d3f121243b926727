#include "core/mpl/bounding.h"

#include "core/maxsat/branching.h"
#include "core/maxsat/weighting.h"

#include <math.h>

enum { WALK_SHARE = 8, WALK_PATIENCE = 3 };

static const double PROMISING_PROGRESS = 1.0 / 512;

static bool is_within(struct set clause, uint32_t vars)
{
    for (size_t i = 0; i < clause.size; i++)
        if (lit_var(clause.at[i]) >= vars)
            return false;
    return true;
}

static void add_unit(struct pool *pool, struct objective *objective, lit literal)
{
    family_add(pool, &objective->clauses, (struct set){&literal, 1});
}

static void copy_clauses(struct space *space, struct objective *objective)
{
    if (!sat_propagate(space->sat, (struct set){0}))
        return;
    struct family open = sat_open_clauses(space->sat, space->pool);
    for (size_t i = 0; i < family_size(&open); i++)
        if (is_within(family_at(&open, i), objective->vars))
            family_add(space->pool, &objective->clauses, family_at(&open, i));
    budget_spend(pool_budget(space->pool), open.items.size / 4);
    family_free(space->pool, &open);
    struct set facts = sat_trail(space->sat);
    for (size_t i = 0; i < facts.size; i++)
        if (lit_var(facts.at[i]) < objective->vars)
            add_unit(space->pool, objective, facts.at[i]);
}

/* Only sets of finite score are sought, so an infinite weight is a clause. */
static void copy_weights(struct space *space, const struct weights *weights,
                         struct objective *objective)
{
    amount *costs = pool_make(space->pool, amount, 2 * (size_t)objective->vars);
    for (uint32_t member = 0; member < space->members; member++) {
        amount in = weights->in[member], out = weights->out ? weights->out[member] : 0;
        lit dearer = lit_make(member, in < out);
        objective->base += amount_min(in, out);
        if (isinf(in - out))
            add_unit(space->pool, objective, lit_not(dearer));
        else
            costs[dearer] = fabsl(in - out);
    }
    objective->costs = costs;
    objective->is_whole = weights->ties == TIES_EXACT;
}

struct bounding *bounding_new(struct filter *filter, struct ranking *found, uint32_t vars)
{
    struct space *space = filter->mpl.space;
    struct bounding *self = pool_make(space->pool, struct bounding, 1);
    *self = (struct bounding){filter, found, .objective.vars = vars};
    copy_clauses(space, &self->objective);
    copy_weights(space, found->weights, &self->objective);
    self->weighting = weighting_new(space->pool, &self->objective);
    self->branching = branching_new(space->pool, &self->objective, space->statistics);
    return self;
}

static void show_to_onlooker(struct bounding *self, const bool *model)
{
    struct mpl *mpl = &self->filter->mpl;
    self->clause.size = 0;
    for (uint32_t member = 0; member < mpl->space->members; member++)
        if (!model[member])
            array_push(self->filter->pool, &self->clause, member);
    mpl->onlooker->take(mpl->onlooker, set_of(&self->clause));
}

/* Finds a set within the model's members. If there is none, later ones must have another member. */
static void propose(struct bounding *self, const bool *model)
{
    struct filter *filter = self->filter;
    numbers *clause = &self->clause;
    /* A refuted solver left no clauses to copy. */
    if (filter->mpl.onlooker && sat_propagate(filter->mpl.space->sat, (struct set){0}))
        show_to_onlooker(self, model);
    clause->size = 0;
    for (uint32_t member = 0; member < filter->mpl.space->members; member++)
        if (model[member])
            array_push(filter->pool, clause, space_absent(member));
    if (filter_next(filter, set_of(clause))) {
        self->found->sink.take(&self->found->sink, set_of(&filter->mpl.set));
        clause->size = 0;
        array_each (member, &filter->mpl.set)
            array_push(filter->pool, clause, space_present(*member));
    }
    array_each (literal, clause)
        *literal = lit_not(*literal);
    branching_add(self->branching, set_of(clause));
}

/* It has half the time while it gains or the branching gets nowhere, and else a small share. */
void bounding_walk(struct bounding *self, uint64_t ticks)
{
    bool has_stalled =
        self->walked > self->branched / WALK_SHARE + WALK_PATIENCE * self->walked_at_gain;
    if (self->walked > self->branched + ticks || (has_stalled && bounding_is_promising(self)))
        return;
    const bool *model = weighting_run(self->weighting, ranking_best(self->found), ticks);
    self->walked += ticks;
    if (model) {
        self->walked_at_gain = self->walked;
        propose(self, model);
    }
}

bool bounding_branch(struct bounding *self, amount ceiling, uint64_t ticks)
{
    const struct budget *budget = pool_budget(self->filter->pool);
    uint64_t start = budget_own_ticks(budget);
    enum branching_result result = branching_run(self->branching, ceiling, ticks);
    if (result == BRANCHING_FOUND)
        propose(self, branching_model(self->branching));
    self->branched += budget_own_ticks(budget) - start;
    return result == BRANCHING_EXHAUSTED;
}

amount bounding_bound(const struct bounding *self)
{
    return branching_bound(self->branching);
}

bool bounding_is_promising(const struct bounding *self)
{
    return branching_progress(self->branching) >= PROMISING_PROGRESS;
}
