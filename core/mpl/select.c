/* First the preference narrows the space, then what is left is listed, in order if one is asked. */
#include "core/mpl/best.h"
#include "core/mpl/elitist.h"

#include <math.h>

enum { FIRST_BATCH = 128 };

const struct selection select_everything = {.preference = PREFERENCE_NONE};

struct selector {
    struct sink tie_keeper; /* passes on to `sink` the sets that score `ceiling` or less */
    struct sieve sieve;
    struct sink *sink;
    struct sink *cores; /* NULL once clauses are in that not every minimal set satisfies */
    struct best preferred;
    double ceiling;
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

static void keep_lowest_score(struct selector *selector)
{
    struct sieve *sieve = &selector->sieve;
    struct best *best = &selector->preferred;
    best_start(best, sieve, &sieve->selection->preferred, selector->cores);
    best_advance(best, 1);
    sieve->held = best->found.sets;
    selector->ceiling = weights_tie_bound(best->found.weights, ranking_best(&best->found));
    if (optimum_harden(best->optimum, best_rounded_up(best, selector->ceiling)))
        mpl_trust_every_model(&sieve->mpl);
    sieve->must_shrink |= optimum_may_overshoot(best->optimum);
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

/* How many sets to look for at once: more as more have gone out, but none that will not be taken.
 */
static size_t next_batch(const struct selector *selector)
{
    uint64_t most = selector->sink->most, batch = FIRST_BATCH + selector->given;
    return most > selector->given && most - selector->given < batch ? most - selector->given
                                                                    : batch;
}

/* Leaves in the sieve only sets of infinite score, which tie. */
static void list_best_first(struct selector *selector)
{
    struct best best;
    best_start(&best, &selector->sieve, &selector->sieve.selection->order, selector->cores);
    while (!isinf(best.proven)) {
        best_advance(&best, next_batch(selector));
        ranking_release(&best.found, best.proven, &selector->tie_keeper);
    }
}

static void list_what_is_left(struct selector *selector)
{
    struct sieve *sieve = &selector->sieve;
    if (sieve->selection->order.in)
        list_best_first(selector);
    family_give(&sieve->held, &selector->tie_keeper);
    while (sieve_next(sieve, (struct set){0}))
        keep_if_tied(&selector->tie_keeper, set_of(&sieve->mpl.set));
}

static void list_elite_in_order(struct selector *selector, const struct select_options *options)
{
    struct sieve *sieve = &selector->sieve;
    struct elitist_judge *judge = pool_make(sieve->pool, struct elitist_judge, 1);
    if (elitist_judge_start(judge, sieve, options, selector->sink)) {
        struct ranking all =
            ranking_make(sieve->pool, &sieve->selection->order, sieve->mpl.space->members);
        family_give(&judge->champions, &all.sink);
        ranking_release(&all, INFINITY, selector->sink);
    } else {
        selector->sink = &judge->sink;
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
                                .ceiling = INFINITY};
    sieve_start(&selector.sieve, space, options);
    narrow_to_preferred(&selector);
    if (selection->preference != PREFERENCE_ELITIST)
        list_what_is_left(&selector);
    else if (selection->order.in)
        list_elite_in_order(&selector, options);
    else
        elitist_list(&selector.sieve, sink);
}
