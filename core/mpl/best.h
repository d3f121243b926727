/* The sets of a filter, best first: by cores while those pay, and then by branch and bound. */
#ifndef CORE_MPL_BEST_H
#define CORE_MPL_BEST_H

#include "core/mpl/filter.h"
#include "core/mpl/optimum.h"
#include "core/mpl/ranking.h"

struct best {
    struct filter *filter;
    struct optimum *optimum;
    struct ranking found; /* and not yet handed on */
    amount proven;        /* no set that is still to be found scores less */
    amount reach;         /* how far above the cores' bound the last search went */
};

/* Takes over the sets that the filter holds. `cores` is as for optimum_report_cores, or NULL. */
void best_start(struct best *best, struct filter *filter, const struct weights *weights,
                struct sink *cores);

/* Searches until the first in `found` is the best of all that are left, with an eye to the next
 * `wanted`. When none of finite score is left, `proven` is infinite. */
void best_advance(struct best *best, size_t wanted);

/* The most that `score` could be if its weights were summed in another order. */
amount best_rounded_up(const struct best *best, amount score);

#endif
