/* Whether a set of members is consistent, in every scenario, on one solver that holds K once. */
#ifndef CORE_MPL_CHECKER_H
#define CORE_MPL_CHECKER_H

#include "core/sat/problem.h"
#include "core/sat/sat.h"

struct rotation;

struct checker {
    struct pool *pool;
    const struct problem *problem; /* normal (simplify.h), and borrowed */
    struct sat *sat;
    uint32_t *member_of; /* by variable, or NO_VAR */
    numbers scenarios;   /* the order to try them in: the last to refute comes first */
    numbers assumptions;
    size_t adopted; /* how many of `assumptions` are members; a scenario's literals follow */
    struct rotation *rotation; /* made when first needed */
    uint8_t *standings;        /* by member, and all STANDING_OUT between uses */
    bool *marks;               /* by member, and all false between uses */
    bool *in_last_model;       /* by member; for checker_allows_small */
    uint32_t small_sets;       /* that it has been asked about */
};

struct checker *checker_new(struct pool *pool, const struct problem *problem,
                            struct sat_statistics *statistics);

/* Has the solver try members that were not adopted false, which is easiest. It starts that way. */
void checker_favour_giving_up(struct checker *checker);

/* Sets the members to ask about: these, or all but these. */
void checker_adopt(struct checker *checker, struct set members);
void checker_adopt_all_but(struct checker *checker, struct set members);

/* A problem with no scenarios counts as having one, numbered 0. */
static inline size_t checker_scenario_count(const struct checker *checker)
{
    return checker->scenarios.size;
}

/* The solver's assumptions for the adopted members in one scenario, until the next call. */
struct set checker_assumptions(struct checker *checker, uint32_t scenario);

/* The first scenario, outside `skipped` if that is not NULL, in which the adopted members have no
 * model; or NO_VAR. */
uint32_t checker_find_refuting(struct checker *checker, const bool *skipped);

/* Adopts `members`, and says whether they are consistent. */
bool checker_allows(struct checker *checker, struct set members);

/* The same answer, for a caller that asks about many small sets and needs no model or core. Each
 * model is made to adopt all that it easily can, and so answers for many of the sets that follow.
 */
bool checker_allows_small(struct checker *checker, struct set members);

/* After a refutation: replaces `core` by adopted members that are enough for it. */
void checker_core(struct checker *checker, numbers *core);

/* A caller's part in shrinking. Embed it as the first field of the caller's own struct. */
struct shrinker {
    /* Stands in for checker_allows. */
    bool (*allows)(struct shrinker *shrinker, struct set members);
    /* Among the members that stand in, marks those that it knows to be necessary without a search,
     * and adds them to `found`. */
    void (*recall)(struct shrinker *shrinker, uint8_t *standings, numbers *found);
};

/* Makes an inconsistent set a minimal nogood (shrink.c). `shrinker` may be NULL. */
void checker_shrink(struct checker *checker, numbers *set, struct shrinker *shrinker);

/* The same, on a solver of its own that holds only the set's clauses. A `shrinker` is only asked to
 * recall, once. `selectors` are the problem's (simplify.h). */
void checker_shrink_apart(struct checker *checker, numbers *set, struct shrinker *shrinker,
                          const uint32_t *selectors, struct sat_statistics *statistics);

/* Makes the members given up, without which the rest is consistent, a minimal diagnosis. */
void checker_shrink_diagnosis(struct checker *checker, numbers *set);

/* After a model of all that stand in but `member`: marks it necessary, and any others that rotating
 * the model shows to be, and adds them all to `found`. */
void checker_note_necessary(struct checker *checker, uint32_t member, uint8_t *standings,
                            numbers *found);

#endif
