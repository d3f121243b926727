/* The space of diagnoses as models of K. Each scenario that is brought in gets its own copy of K.
 * The copies share only the members' selectors, since a scenario may itself set a member's symbol.
 */
#include "core/mpl/checker.h"
#include "core/mpl/support.h"
#include "core/simplify/simplify.h"

struct models {
    struct space space;
    const struct problem *problem;
    struct checker *checker; /* made when first needed */
    struct support support;  /* the latest copy */
    uint32_t *selectors;
    bool *is_brought_in; /* by scenario */
};

static bool has_several_scenarios(const struct problem *problem)
{
    return family_size(&problem->scenarios) > 1;
}

/* Sends each variable of K to a literal of the solver: a member's own, or a new one. */
static lit *map_new_copy(struct models *models)
{
    const struct problem *problem = models->problem;
    struct space *space = &models->space;
    lit *map = pool_make(space->pool, lit, problem->vars);
    memset(map, 0xFF, problem->vars * sizeof *map);
    uint32_t shared = 0;
    for (uint32_t member = 0; member < space->members; member++) {
        lit assumed = problem->assumed.at[member];
        if (!has_several_scenarios(problem) || models->selectors[lit_var(assumed)] != NO_VAR) {
            map[lit_var(assumed)] = space_absent(member);
            shared++;
        }
    }
    uint32_t next = sat_add_vars(space->sat, problem->vars - shared);
    for (uint32_t var = 0; var < problem->vars; var++)
        if (map[var] == NO_LIT)
            map[var] = lit_make(next++, false);
    return map;
}

static void bring_in(struct models *models, uint32_t scenario)
{
    const struct problem *problem = models->problem;
    struct space *space = &models->space;
    lit *map = map_new_copy(models);
    if (family_size(&problem->scenarios)) {
        struct set lits = family_at(&problem->scenarios, scenario);
        for (size_t i = 0; i < lits.size; i++)
            sat_add_lits(space->sat, lit_image(map, lits.at[i]));
    }
    for (uint32_t member = 0; member < space->members; member++)
        sat_add_lits(space->sat, space_present(member),
                     lit_image(map, problem->assumed.at[member]));
    struct family *copy = &models->support.clauses;
    for (size_t i = 0; i < problem->clauses.items.size; i++)
        copy->items.at[i] = lit_image(map, problem->clauses.items.at[i]);
    sat_add_all(space->sat, copy);
    models->is_brought_in[scenario] = true;
    pool_free(space->pool, map);
}

static struct checker *checker_of(struct models *models)
{
    if (!models->checker)
        models->checker =
            checker_new(models->space.pool, models->problem, models->space.statistics);
    return models->checker;
}

static uint32_t find_refuting(struct models *models, struct set set, const bool *skipped)
{
    checker_adopt_all_but(checker_of(models), set);
    return checker_find_refuting(models->checker, skipped);
}

static void shrink(struct space *space, numbers *set)
{
    checker_shrink_diagnosis(checker_of((struct models *)space), set);
}

static bool qualifies(struct space *space, struct set set)
{
    return find_refuting((struct models *)space, set, NULL) == NO_VAR;
}

static bool confirm(struct space *space, struct set set)
{
    struct models *models = (struct models *)space;
    uint32_t scenario = find_refuting(models, set, models->is_brought_in);
    if (scenario != NO_VAR)
        bring_in(models, scenario);
    return scenario == NO_VAR;
}

static void demand_need_for(struct space *space, uint32_t member)
{
    support_demand(&((struct models *)space)->support, space, member);
}

static struct space *again(const struct space *space)
{
    return space_of_models(space->pool, ((const struct models *)space)->problem, space->statistics);
}

static const struct space_methods plain = {
    .again = again, .qualifies = qualifies, .demand_need_for = demand_need_for, .shrink = shrink};
static const struct space_methods lazy = {
    .again = again, .qualifies = qualifies, .confirm = confirm, .shrink = shrink};

struct space *space_of_models(struct pool *pool, const struct problem *problem,
                              struct sat_statistics *statistics)
{
    struct models *models = pool_make(pool, struct models, 1);
    space_start(&models->space, family_size(&problem->scenarios) ? &lazy : &plain, pool,
                (uint32_t)problem->assumed.size, statistics);
    models->problem = problem;
    models->selectors = simplify_selectors(pool, problem);
    models->is_brought_in = pool_make(pool, bool, family_size(&problem->scenarios) + 1);
    struct family *copy = &models->support.clauses;
    copy->ends = problem->clauses.ends;
    array_append(pool, &copy->items, problem->clauses.items.at, problem->clauses.items.size);
    bring_in(models, 0);
    return &models->space;
}
