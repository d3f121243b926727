/* Minimal sets that pass the filters: what the preferences and orders of select.c choose among.
 *
 * A filter that only keeps members out is just a clause. One that demands a member can make a
 * candidate that is not minimal, so candidates are then shrunk before they are judged. A set is
 * forbidden once it is found, so one that passes but is not yet due is held. */
#ifndef CORE_MPL_FILTER_H
#define CORE_MPL_FILTER_H

#include "core/mpl/mpl.h"
#include "core/mpl/select.h"

struct filter {
    struct pool *pool;
    struct mpl mpl; /* its `set` is the last one found */
    const struct selection *selection;
    struct checker *guard;
    bool must_shrink;
    bool is_capped; /* the solver knows max_size */
    bool *marks;    /* by member, and all false between uses */
    struct family held;
};

void filter_start(struct filter *filter, struct space *space, const struct select_options *options);

/* Sets or clears the marks of these members. */
static inline void filter_mark(struct filter *filter, struct set set, bool is_marked)
{
    for (size_t i = 0; i < set.size; i++)
        filter->marks[set.at[i]] = is_marked;
}

/* Finds and forbids the next set that passes, among those with none of the members that
 * `assumptions` keep out. False when there is none. */
bool filter_next(struct filter *filter, struct set assumptions);

/* For a confirmed candidate found by other means: shrinks it if it `may_be_large` or the filters
 * call for that, forbids the result, and says whether it passes. */
bool filter_settle(struct filter *filter, bool may_be_large);

/* For the level preferences (levels.c). These two add units that leave just the preferred sets, and
 * drop the held sets that are beaten. */
void filter_keep_lowest_level(struct filter *filter);
void filter_keep_fewest_levels(struct filter *filter);

/* The members of each level that has any, from the highest level down. */
struct family filter_strata(struct filter *filter);

#endif
