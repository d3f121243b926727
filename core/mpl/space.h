/* A space of candidate sets: the one form in which every search for minimal sets is put.
 *
 * The sets sought are the minimal ones that qualify, where a superset of a qualifying set also
 * qualifies: for diagnoses, "the rest is consistent"; for nogoods, "it is inconsistent". A solver's
 * models stand for candidates. They include every qualifying set and may include others, which are
 * ruled out as they come up. So a minimal candidate that is confirmed is a minimal qualifying set.
 */
#ifndef CORE_MPL_SPACE_H
#define CORE_MPL_SPACE_H

#include "core/sat/problem.h"
#include "core/sat/sat.h"

struct space;

enum leap { LEAP_LANDED, LEAP_MISSED, LEAP_NONE_LEFT };

struct space_methods {
    /* A new space of the same sets, as this one was when it was made. */
    struct space *(*again)(const struct space *space);
    /* Whether any set qualifies. */
    bool (*qualifies)(struct space *space, struct set set);
    /* Whether the trace of a model qualifies. If not, clauses have been added that rule it out.
     * NULL when every model qualifies. */
    bool (*confirm)(struct space *space, struct set set);
    /* Optional. Adds clauses that keep every minimal set with `member`, and rule out others. */
    void (*demand_need_for)(struct space *space, uint32_t member);
    /* Optional. Finds a minimal set, none forbidden so far, by another road if it can. It changes
     * what the solver prefers. */
    enum leap (*leap)(struct space *space, numbers *set);
    /* With `leap`: a new space, in a child of the pool, whose member i is members.at[i]. */
    struct space *(*within)(const struct space *space, struct set members);
    /* Makes a qualifying set minimal. NULL to test it without each member in turn. */
    void (*shrink)(struct space *space, numbers *set);
};

struct space {
    const struct space_methods *methods;
    struct pool *pool;
    struct sat *sat;
    struct sat_statistics *statistics;
    uint32_t members; /* variable m of the solver is true when member m is in the set */
    numbers clause;   /* scratch */
};

/* The problems are normal (simplify.h), and are borrowed, as are the other arguments. */

/* Diagnoses, as models of K itself. Scenarios are brought in as they refute candidates. */
struct space *space_of_models(struct pool *pool, const struct problem *problem,
                              struct sat_statistics *statistics);

/* Diagnoses, as hitting sets of the nogoods that refuted earlier candidates. */
struct space *space_of_dual_diagnoses(struct pool *pool, const struct problem *problem,
                                      struct sat_statistics *statistics);

/* Nogoods, as sets that break each model that an earlier candidate had. */
struct space *space_of_dual_nogoods(struct pool *pool, const struct problem *problem,
                                    struct sat_statistics *statistics);

/* The hitting sets of `family`. */
struct space *space_of_hitting_sets(struct pool *pool, const struct family *family,
                                    uint32_t members, struct sat_statistics *statistics);

/* For those four: starts a space whose solver has no clauses yet. */
void space_start(struct space *space, const struct space_methods *methods, struct pool *pool,
                 uint32_t members, struct sat_statistics *statistics);

static inline lit space_present(uint32_t member)
{
    return lit_make(member, false);
}

static inline lit space_absent(uint32_t member)
{
    return lit_make(member, true);
}

/* Adds the clause that candidates meet `members`, or that they do not hold all of them. */
void space_demand_one_of(struct space *space, struct set members);
void space_forbid(struct space *space, struct set members);

/* Drops members of a qualifying set until it is minimal. */
void space_shrink(struct space *space, numbers *set);

#endif
