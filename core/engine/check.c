#include "core/engine/check.h"

#include "core/sat/sat.h"

#ifdef ATMS_CHECK
struct check {
    struct sink sink, *next;
    const struct problem *problem;
    struct set set;
    bool is_minimal; /* it is said to be */
    struct pool *pool;
    struct sat *sat;
    bool *is_adopted; /* for each member */
};

/* Whether the adopted members have a model with `extra`, in each scenario. */
static bool has_models(struct check *check, struct set extra)
{
    const struct problem *problem = check->problem;
    numbers literals = {0};
    array_append(check->pool, &literals, problem->facts.at, problem->facts.size);
    array_append(check->pool, &literals, extra.at, extra.size);
    for (size_t member = 0; member < problem->assumed.size; member++)
        if (check->is_adopted[member])
            array_push(check->pool, &literals, problem->assumed.at[member]);
    bool has_all = sat_solve(check->sat, set_of(&literals));
    for (size_t i = 0, shared = literals.size; has_all && i < family_size(&problem->scenarios);
         i++) {
        struct set scenario = family_at(&problem->scenarios, i);
        literals.size = shared;
        array_append(check->pool, &literals, scenario.at, scenario.size);
        has_all = sat_solve(check->sat, set_of(&literals));
    }
    array_free(check->pool, &literals);
    return has_all;
}

/* The property that the set has, and loses with any one member. */
static bool qualifies(struct check *check)
{
    lit denial = lit_not(check->problem->goal);
    struct set extra = {&denial, check->problem->kind == PROBLEM_LABEL};
    return has_models(check, extra) == (check->problem->kind == PROBLEM_DIAGNOSES);
}

static void confirm(void *argument)
{
    struct check *check = argument;
    const struct problem *problem = check->problem;
    check->sat = sat_new(check->pool, problem->vars);
    sat_add_all(check->sat, &problem->clauses);
    bool *is_adopted = check->is_adopted = pool_make(check->pool, bool, problem->assumed.size);
    memset(is_adopted, problem->kind == PROBLEM_DIAGNOSES, problem->assumed.size);
    for (size_t i = 0; i < check->set.size; i++)
        is_adopted[check->set.at[i]] ^= true;
    assert(qualifies(check));
    assert(problem->kind != PROBLEM_LABEL || has_models(check, (struct set){0}));
    for (size_t i = 0; check->is_minimal && i < check->set.size; i++) {
        is_adopted[check->set.at[i]] ^= true;
        assert(!qualifies(check));
        is_adopted[check->set.at[i]] ^= true;
    }
}

static void check_set(struct check *check, struct set set, bool is_minimal)
{
    check->is_minimal = is_minimal;
    struct budget budget = {0};
    check->set = set;
    check->pool = pool_new(&budget, NULL);
    enum stop stop = check->pool ? budget_try(&budget, confirm, check) : STOP_MEMORY;
    assert(!stop);
    pool_delete(check->pool);
}

static void take(struct sink *sink, struct set set)
{
    struct check *check = (struct check *)sink;
    check_set(check, set, true);
    check->next->take(check->next, set);
}

static void take_count(struct sink *sink, const struct count *count)
{
    struct sink *next = ((struct check *)sink)->next;
    next->take_count(next, count);
}

static void improve(struct sink *sink, amount bound, const struct set *best)
{
    struct check *check = (struct check *)sink;
    if (best)
        check_set(check, *best, false);
    check->next->improve(check->next, bound, best);
}

struct sink *checked_sink(struct pool *pool, const struct problem *problem, struct sink *next)
{
    struct check *check = pool_make(pool, struct check, 1);
    *check = (struct check){
        {take, next->take_count ? take_count : NULL, next->most, next->improve ? improve : NULL},
        next,
        .problem = problem};
    return &check->sink;
}
#endif
