/* First the preference narrows the space, then what is left is listed, in order if one is asked. */
#include "core/mpl/optimum.h"
#include "core/mpl/ranking.h"
#include "core/mpl/sieve.h"

#include <math.h>

const struct selection select_everything = {.preference = PREFERENCE_NONE};

struct selector {
    struct sink tie_keeper; /* passes on to `sink` the sets that score `ceiling` or less */
    struct sieve sieve;
    struct sink *sink;
    struct sink *cores; /* NULL once clauses are in that not every minimal set satisfies */
    struct ranking preferred;
    double ceiling;
};

static void keep_if_tied(struct sink *sink, struct set set)
{
    struct selector *selector = (struct selector *)sink;
    if (isinf(selector->ceiling) || ranking_score(&selector->preferred, set) <= selector->ceiling)
        selector->sink->take(selector->sink, set);
}

/* A bound and a score are sums of the same weights in two orders, so may differ by rounding. */
static double with_rounding(const struct weights *weights, double score)
{
    return weights->ties == TIES_EXACT ? score : score + 1e-12 * fabs(score);
}

static void give_all(const struct family *sets, struct sink *sink)
{
    for (size_t i = 0; i < family_size(sets); i++)
        sink->take(sink, family_at(sets, i));
}

static struct optimum *start_optimum(struct selector *selector, const struct weights *weights)
{
    struct optimum *optimum = optimum_new(&selector->sieve.mpl, weights);
    optimum_report_cores(optimum, selector->cores);
    return optimum;
}

static void keep_lowest_score(struct selector *selector)
{
    struct sieve *sieve = &selector->sieve;
    const struct weights *weights = &sieve->selection->preferred;
    struct optimum *optimum = start_optimum(selector, weights);
    selector->preferred = ranking_make(sieve->pool, weights, sieve->mpl.space->members);
    double best = INFINITY;
    while (with_rounding(weights, optimum_bound(optimum)) < best && optimum_next(optimum, best))
        if (sieve_settle(sieve, optimum_may_overshoot(optimum))) {
            family_add(sieve->pool, &sieve->held, set_of(&sieve->mpl.set));
            best = fmin(best, ranking_score(&selector->preferred, set_of(&sieve->mpl.set)));
        }
    selector->ceiling = weights_tie_bound(weights, best);
    optimum_harden(optimum, with_rounding(weights, selector->ceiling));
    sieve->must_shrink |= optimum_may_overshoot(optimum);
}

static void list_in_any_order(struct sieve *sieve, struct sink *sink)
{
    while (sieve_next(sieve, (struct set){0}))
        sink->take(sink, set_of(&sieve->mpl.set));
}

/* A set is due once the bound has reached its score. Sets of infinite score come last. */
static void list_best_first(struct selector *selector, struct ranking *due)
{
    struct sieve *sieve = &selector->sieve;
    struct optimum *optimum = start_optimum(selector, due->weights);
    give_all(&sieve->held, &due->sink);
    while (!isinf(optimum_bound(optimum))) {
        if (optimum_next(optimum, ranking_best(due)) &&
            sieve_settle(sieve, optimum_may_overshoot(optimum)))
            due->sink.take(&due->sink, set_of(&sieve->mpl.set));
        ranking_release(due, with_rounding(due->weights, optimum_bound(optimum)),
                        &selector->tie_keeper);
    }
    ranking_release(due, INFINITY, &selector->tie_keeper);
    list_in_any_order(sieve, &selector->tie_keeper);
}

static void narrow_to_preferred(struct selector *selector)
{
    enum preference preference = selector->sieve.selection->preference;
    if (preference == PREFERENCE_WEIGHTS)
        keep_lowest_score(selector);
    else if (preference == PREFERENCE_WORST_IN)
        sieve_keep_lowest_level(&selector->sieve);
    else if (preference == PREFERENCE_WEAK_WORST_IN)
        sieve_keep_fewest_levels(&selector->sieve);
    if (preference != PREFERENCE_NONE)
        selector->cores = NULL;
}

void select_sets(struct space *space, const struct select_options *options, struct sink *sink)
{
    const struct selection *selection = options->selection;
    bool is_filtered = family_size(&selection->where) || selection->has_max_size;
    struct selector selector = {.tie_keeper = {.take = keep_if_tied},
                                .sink = sink,
                                .cores = is_filtered ? NULL : options->cores,
                                .ceiling = INFINITY};
    struct sieve *sieve = &selector.sieve;
    struct ranking due = ranking_make(space->pool, &selection->order, space->members);
    sieve_start(sieve, space, options);
    narrow_to_preferred(&selector);
    if (selection->preference == PREFERENCE_ELITIST) {
        sieve_list_elite(sieve, selection->order.in ? &due.sink : sink);
        ranking_release(&due, INFINITY, sink);
    } else if (selection->order.in) {
        list_best_first(&selector, &due);
    } else {
        give_all(&sieve->held, &selector.tie_keeper);
        list_in_any_order(sieve, &selector.tie_keeper);
    }
}
