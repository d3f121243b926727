/* The elitist preference: E beats F if, at the highest level where they differ, only F has more. */
#ifndef CORE_MPL_ELITIST_H
#define CORE_MPL_ELITIST_H

#include "core/mpl/filter.h"

/* Gives `sink` the sets of `filter` that nothing beats, in no special order. */
void elitist_list(struct filter *filter, struct sink *sink);

/* For sets that come in some other order. It is a sink that passes on those that nothing beats, and
 * keeps whole families of beaten ones out of the search that they come from. */
struct elitist_judge {
    struct sink sink;
    struct sink *next;
    struct filter *source;
    struct filter own; /* over the same sets as `source`, to look for one that beats another */
    struct family strata;
    struct family champions; /* all that `own` has found */
};

/* Starts the judge, before `source` has found any set. Returns true if `champions` then holds every
 * set that nothing beats, as it does when they are few. */
bool elitist_judge_start(struct elitist_judge *judge, struct filter *source,
                         const struct select_options *options, struct sink *next);

#endif
