/* The dual space of diagnoses: a candidate hits the nogoods known so far, and either it is a
 * diagnosis or what it leaves holds a new nogood. */
#include "core/mpl/checker.h"
#include "core/mpl/space.h"

struct dual {
    struct space space;
    struct checker *checker;
    numbers nogood;
};

static bool qualifies(struct space *space, struct set set)
{
    struct dual *dual = (struct dual *)space;
    checker_adopt_all_but(dual->checker, set);
    if (checker_find_refuting(dual->checker, NULL) == NO_VAR)
        return true;
    checker_core(dual->checker, &dual->nogood);
    checker_shrink(dual->checker, &dual->nogood, NULL);
    space_demand_one_of(space, set_of(&dual->nogood));
    return false;
}

static struct space *again(const struct space *space)
{
    const struct dual *dual = (const struct dual *)space;
    return space_of_dual_diagnoses(space->pool, dual->checker->problem, space->statistics);
}

static void shrink(struct space *space, numbers *set)
{
    checker_shrink_diagnosis(((struct dual *)space)->checker, set);
}

static const struct space_methods methods = {
    .again = again, .qualifies = qualifies, .confirm = qualifies, .shrink = shrink};

struct space *space_of_dual_diagnoses(struct pool *pool, const struct problem *problem,
                                      struct sat_statistics *statistics)
{
    struct dual *dual = pool_make(pool, struct dual, 1);
    space_start(&dual->space, &methods, pool, (uint32_t)problem->assumed.size, statistics);
    dual->checker = checker_new(pool, problem, statistics);
    return &dual->space;
}
