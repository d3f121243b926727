/* The sets of a filter, best first. The solver follows cores while those pay, and then searches
 * under a limit. Once that proves hard, it takes turns with the bounding (bounding.h). */
#ifndef CORE_MPL_BEST_H
#define CORE_MPL_BEST_H

#include "core/mpl/filter.h"
#include "core/mpl/optimum.h"
#include "core/mpl/ranking.h"

struct best {
    /* For the listener: that a set is minimal can be as hard to show as that it is best. */
    struct sink onlooker;
    struct filter *filter;
    struct optimum *optimum;
    struct ranking found;  /* and not yet handed on */
    struct sink *listener; /* hears of the best of those and of `proven`, if it is set */
    amount proven;         /* no set that is still to be found scores less */
    amount told;           /* the lowest score that the listener has heard of */

    size_t wanted; /* sets must beat the one of this rank, or if it is 0 score less than `cut` */
    size_t ranked; /* how many sets had been found when `cut` was set; SIZE_MAX if it is stale */
    amount cut;

    amount reach;     /* how far above the cores' bound the search under a limit goes */
    bool is_reaching; /* it is not yet through */

    uint32_t vars;             /* the solver's, before any counting */
    size_t size;               /* and its sat_size */
    struct bounding *bounding; /* made when first needed */
    uint64_t turn_ends_at, solving_ticks, bounding_ticks;
    uint64_t pace_taken_at;   /* in solving ticks, twice as late each time */
    amount paced_bound, pace; /* the cores' bound then, and its gain since the time before */
};

/* Takes over the sets that the filter holds. `cores` is as for optimum_report_cores, or NULL. */
void best_start(struct best *best, struct filter *filter, const struct weights *weights,
                struct sink *cores);

/* Searches until the first in `found` is the best of all that are left, with an eye to the next
 * `wanted`. When none of finite score is left, `proven` is infinite. */
void best_advance(struct best *best, size_t wanted);

/* Searches until `found` has more sets, or none is left that scores `ceiling` or less, which is
 * finite. False in that case. */
bool best_find_more(struct best *best, amount ceiling);

/* The most that `score` could be if its weights were summed in another order. */
amount best_rounded_up(const struct best *best, amount score);

#endif
