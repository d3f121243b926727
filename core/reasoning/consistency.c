#include "core/reasoning/consistency.h"

#include "core/mpl/totalizer.h"
#include "core/reasoning/prover.h"
#include "core/reasoning/trimmer.h"

enum { LARGEST_EARLY_CAP = 64 }; /* a cap takes this many clauses for each member */

struct consistency {
    struct judge judge;
    struct pool *pool;
    struct set members;
    struct sat *sat;
    struct trimmer *trimmer;
    bool *is_free; /* for each literal: no cube that is still wanted holds its negation */
};

/* A cube that contradicts no literal that the model needs is consistent too. */
static bool is_consistent(struct judge *judge, struct set literals, numbers *escapes)
{
    struct consistency *self = (struct consistency *)judge;
    if (!sat_solve(self->sat, literals))
        return false;
    trimmer_start(self->trimmer, self->sat);
    for (uint32_t member = 0; member < self->members.size; member++) {
        lit opposite = lit_not(self->members.at[member]);
        if (!self->is_free[opposite] && sat_holds(self->sat, opposite) &&
            !trimmer_drop(self->trimmer, opposite))
            array_push(self->pool, escapes, member);
    }
    return true;
}

static struct consistency consistency_make(struct pool *pool, const struct problem *problem,
                                           struct engine_report *report)
{
    return (struct consistency){{is_consistent},
                                pool,
                                problem->assumed,
                                prover_load(pool, problem, report),
                                trimmer_new(pool, problem),
                                pool_make(pool, bool, 2 * (size_t)problem->vars)};
}

struct judge *consistency_judge(struct pool *pool, const struct problem *problem,
                                struct engine_report *report)
{
    struct consistency consistency = consistency_make(pool, problem, report);
    return pool_copy(pool, &consistency, sizeof consistency);
}

struct cube_space {
    struct space space;
    struct consistency consistency;
    const struct problem *problem;
    struct engine_report *report;
    size_t max_size;
    uint64_t noise;
    numbers literals, escapes;
};

/* Only a member that the candidates can still hold needs to be an escape. */
static void note_free_literals(struct cube_space *self)
{
    bool *is_free = memset(self->consistency.is_free, true, 2 * (size_t)self->problem->vars);
    for (uint32_t member = 0; member < self->space.members; member++)
        is_free[lit_not(self->problem->assumed.at[member])] =
            sat_is_fixed(self->space.sat, space_absent(member));
}

/* A model is best made of free literals. For the rest, models that are alike clear the same few
 * small cubes, and unlike ones a share of all of them. */
static void scatter_phases(struct cube_space *self)
{
    const bool *is_free = self->consistency.is_free;
    budget_spend(pool_budget(self->space.pool), 2 * (size_t)self->problem->vars);
    for (uint32_t var = 0; var < self->problem->vars; var++) {
        self->noise = self->noise * UINT64_C(6364136223846793005) + 1;
        lit drawn = lit_make(var, self->noise >> 63);
        sat_hint(self->consistency.sat, drawn ^ (is_free[lit_not(drawn)] && !is_free[drawn]));
    }
}

static bool qualifies(struct space *space, struct set set)
{
    struct cube_space *self = (struct cube_space *)space;
    self->literals.size = self->escapes.size = 0;
    array_reserve(space->pool, &self->escapes, 1);
    for (size_t i = 0; i < set.size; i++)
        array_push(space->pool, &self->literals, self->problem->assumed.at[set.at[i]]);
    if (!sat_propagate(self->consistency.sat, set_of(&self->literals)))
        return true;
    note_free_literals(self);
    scatter_phases(self);
    if (!is_consistent(&self->consistency.judge, set_of(&self->literals), &self->escapes))
        return true;
    space_demand_one_of(space, set_of(&self->escapes));
    return false;
}

/* The search would cap the size only after a nogood too large. It might never get to one, among so
 * many large cubes that are consistent. */
static void cap_size(struct cube_space *self)
{
    struct space *space = &self->space;
    if (self->max_size >= space->members || self->max_size > LARGEST_EARLY_CAP)
        return;
    for (uint32_t member = 0; member < space->members; member++)
        array_push(space->pool, &self->literals, space_present(member));
    struct totalizer *sizes = totalizer_new(space->pool, set_of(&self->literals));
    lit too_large = totalizer_at_least(space->pool, space->sat, sizes, self->max_size + 1);
    sat_add_lits(space->sat, lit_not(too_large));
}

static struct space *again(const struct space *space)
{
    const struct cube_space *self = (const struct cube_space *)space;
    return space_of_inconsistent_cubes(space->pool, self->problem, self->max_size, self->report);
}

struct space *space_of_inconsistent_cubes(struct pool *pool, const struct problem *problem,
                                          size_t max_size, struct engine_report *report)
{
    static const struct space_methods methods = {
        .again = again, .qualifies = qualifies, .confirm = qualifies};
    struct cube_space *self = pool_make(pool, struct cube_space, 1);
    space_start(&self->space, &methods, pool, (uint32_t)problem->assumed.size, &report->statistics);
    self->consistency = consistency_make(pool, problem, report);
    self->problem = problem;
    self->report = report;
    self->max_size = max_size;
    cap_size(self);
    return &self->space;
}
