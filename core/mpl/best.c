#include "core/mpl/best.h"

#include <float.h>
#include <math.h>

static const amount ROUNDING = 1e-12, FIRST_REACH = 1.0 / 64;

void best_start(struct best *best, struct filter *filter, const struct weights *weights,
                struct sink *cores)
{
    *best = (struct best){.filter = filter,
                          .optimum = optimum_new(&filter->mpl, weights),
                          .found = ranking_make(filter->pool, weights, filter->mpl.space->members)};
    optimum_report_cores(best->optimum, cores);
    best->proven = -1;
    family_give(&filter->held, &best->found.sink);
    family_truncate(&filter->held, 0);
}

static amount rounding_of(const struct best *best, amount score)
{
    return isinf(score) ? 0 : ROUNDING * (score + best->found.finite_outs) + DBL_MIN;
}

amount best_rounded_up(const struct best *best, amount score)
{
    return score + (best->found.weights->ties == TIES_EXACT ? 0 : rounding_of(best, score));
}

static void keep_last_set(struct best *best)
{
    best->found.sink.take(&best->found.sink, set_of(&best->filter->mpl.set));
}

static void follow_cores(struct best *best)
{
    if (optimum_next(best->optimum, ranking_best(&best->found)) &&
        filter_settle(best->filter, optimum_may_overshoot(best->optimum)))
        keep_last_set(best);
    best->proven = best_rounded_up(best, optimum_bound(best->optimum));
}

/* Looking only for sets that are strictly better keeps a great many ties from being listed. */
static amount just_below(const struct best *best, amount score)
{
    return score - (best->found.weights->ties == TIES_EXACT ? 1 : rounding_of(best, score));
}

/* Finds every set up to a ceiling, which reaches twice as far as the last one, and comes down as
 * soon as `wanted` sets lie below it. */
static void branch_and_bound(struct best *best, size_t wanted)
{
    amount bound = optimum_bound(best->optimum);
    amount highest = best_rounded_up(best, optimum_highest(best->optimum));
    best->reach = best->reach > 0 ? 2 * best->reach : FIRST_REACH * optimum_typical(best->optimum);
    amount reached = amount_min(bound + best->reach, highest),
           cut = ranking_at(&best->found, wanted);
    best->filter->must_shrink |= optimum_may_overshoot(best->optimum);
    for (size_t fresh = 1;; fresh++) {
        amount ceiling = amount_min(reached, just_below(best, cut));
        if (ceiling < bound || !filter_next(best->filter, optimum_limit(best->optimum, ceiling)))
            break;
        keep_last_set(best);
        if (fresh % (1 + wanted / 8) == 0)
            cut = ranking_at(&best->found, wanted);
    }
    if (just_below(best, cut) < reached) {
        best->proven = cut;
        best->reach = amount_max(cut - bound, best->reach / 4) / 2;
    } else {
        best->proven = reached < highest ? reached : INFINITY;
    }
}

void best_advance(struct best *best, size_t wanted)
{
    while (best->proven < ranking_best(&best->found))
        if (optimum_is_tired(best->optimum))
            branch_and_bound(best, wanted);
        else
            follow_cores(best);
}
