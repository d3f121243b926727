/* First the preference narrows the space, then what is left is listed, in order if one is asked. */
#include "core/mpl/best.h"
#include "core/mpl/elitist.h"

#include <math.h>

enum { FIRST_BATCH = 128, MOST_TIES_HELD = 4096 };

struct selector {
    struct sink tie_keeper; /* passes on to `sink` the sets that score `ceiling` or less */
    struct filter filter;
    struct sink *sink;
    struct sink *cores;    /* NULL once clauses are in that not every minimal set satisfies */
    struct sink *listener; /* NULL once it has heard all that it is to */
    struct best preferred;
    amount ceiling;
    uint64_t given;
};

static void keep_if_tied(struct sink *sink, struct set set)
{
    struct selector *selector = (struct selector *)sink;
    if (isinf(selector->ceiling) ||
        ranking_score(&selector->preferred.found, set) <= selector->ceiling) {
        selector->given++;
        selector->sink->take(selector->sink, set);
    }
}

/* What proved the lowest score is the likeliest to find all that tie with it, and says whether it
 * did. Under an order they have to be held, and so must be few. */
static bool find_all_ties(struct selector *selector)
{
    struct best *best = &selector->preferred;
    const struct family *sets = &best->found.sets;
    bool must_hold = selector->filter.selection->order.in;
    size_t given = 0;
    do {
        while (!must_hold && given < family_size(sets))
            keep_if_tied(&selector->tie_keeper, family_at(sets, given++));
        if (must_hold && family_size(sets) > MOST_TIES_HELD)
            return false;
    } while (best_find_more(best, selector->ceiling));
    if (!must_hold)
        family_truncate(&best->found.sets, 0);
    return true;
}

static void keep_lowest_score(struct selector *selector)
{
    struct filter *filter = &selector->filter;
    struct best *best = &selector->preferred;
    best_start(best, filter, &filter->selection->preferred, selector->cores);
    best->listener = selector->listener;
    best_advance(best, 1);
    best->listener = selector->listener = NULL;
    amount lowest = ranking_best(&best->found);
    selector->ceiling = weights_tie_bound(best->found.weights, lowest);
    if (best->bounding && !isinf(lowest) &&
        best_rounded_up(best, optimum_bound(best->optimum)) < lowest && find_all_ties(selector))
        sat_add(filter->mpl.space->sat, (struct set){0});
    filter->held = best->found.sets;
    if (optimum_harden(best->optimum, best_rounded_up(best, selector->ceiling)))
        mpl_trust_every_model(&filter->mpl);
    filter->must_shrink |= optimum_may_overshoot(best->optimum);
}

static void narrow_to_preferred(struct selector *selector)
{
    enum preference preference = selector->filter.selection->preference;
    if (preference == PREFERENCE_WEIGHTS)
        keep_lowest_score(selector);
    else if (preference == PREFERENCE_WORST_IN)
        filter_keep_lowest_level(&selector->filter);
    else if (preference == PREFERENCE_WEAK_WORST_IN)
        filter_keep_fewest_levels(&selector->filter);
    if (preference != PREFERENCE_NONE)
        selector->cores = NULL;
}

/* How many sets to look for at once: more as more have gone out, but none that will not be taken.
 * The last that may be taken comes alone, since it mostly serves only to show that there are more.
 */
static size_t next_batch(const struct selector *selector)
{
    uint64_t most = selector->sink->most, batch = FIRST_BATCH + selector->given;
    uint64_t left = most > selector->given ? most - selector->given : UINT64_MAX;
    return left > batch ? batch : left - (left > 1);
}

/* Leaves in the filter only sets of infinite score, which tie. */
static void list_best_first(struct selector *selector)
{
    struct best best;
    best_start(&best, &selector->filter, &selector->filter.selection->order, selector->cores);
    for (best.listener = selector->listener; !isinf(best.proven); best.listener = NULL) {
        best_advance(&best, next_batch(selector));
        ranking_release(&best.found, best.proven, &selector->tie_keeper);
    }
}

static void list_what_is_left(struct selector *selector)
{
    struct filter *filter = &selector->filter;
    if (filter->selection->order.in)
        list_best_first(selector);
    family_give(&filter->held, &selector->tie_keeper);
    while (filter_next(filter, (struct set){0}))
        keep_if_tied(&selector->tie_keeper, set_of(&filter->mpl.set));
}

static void list_elite_in_order(struct selector *selector, const struct select_options *options)
{
    struct filter *filter = &selector->filter;
    struct elitist_judge *judge = pool_make(filter->pool, struct elitist_judge, 1);
    if (elitist_judge_start(judge, filter, options, selector->sink)) {
        struct ranking all =
            ranking_make(filter->pool, &filter->selection->order, filter->mpl.space->members);
        family_give(&judge->champions, &all.sink);
        ranking_release(&all, INFINITY, selector->sink);
    } else {
        selector->sink = &judge->sink;
        selector->listener = NULL; /* the best so far may yet be beaten */
        list_what_is_left(selector);
    }
}

void select_sets(struct space *space, const struct select_options *options, struct sink *sink)
{
    const struct selection *selection = options->selection;
    bool is_filtered = family_size(&selection->where) || selection->has_max_size;
    struct selector selector = {.tie_keeper = {.take = keep_if_tied},
                                .sink = sink,
                                .cores = is_filtered ? NULL : options->cores,
                                .listener = sink->improve ? sink : NULL,
                                .ceiling = INFINITY};
    filter_start(&selector.filter, space, options);
    narrow_to_preferred(&selector);
    if (selection->preference != PREFERENCE_ELITIST)
        list_what_is_left(&selector);
    else if (selection->order.in)
        list_elite_in_order(&selector, options);
    else
        elitist_list(&selector.filter, sink);
}
