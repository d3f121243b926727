#include "core/mpl/best.h"

#include "core/mpl/bounding.h"

#include <math.h>

static const amount ROUNDING = 1e-12, FIRST_REACH = 1.0 / 64;

enum {
    LEAST_TURN = 100000,   /* ticks */
    TURN_FOR_A_WORD = 4,   /* of the solver */
    TURNS_ALONE = 8,       /* the solver's, before any set is asked for */
    TICKS_FOR_A_WORD = 50, /* before the bounding is worth setting up */
};

/* The bounding's ticks for each of the solver's. */
static const double SHARE_IF_PROMISING = 6, SHARE_IF_HIGHER = 2, SHARE_IF_SLOW = 0.4,
                    LEAST_SHARE = 0.1;

static struct budget *budget_of(const struct best *best)
{
    return pool_budget(best->filter->pool);
}

static uint64_t turn_length(const struct best *best)
{
    return budget_patience(budget_of(best), LEAST_TURN + TURN_FOR_A_WORD * best->size);
}

static bool is_exact(const struct best *best)
{
    return best->found.weights->ties == TIES_EXACT;
}

/* `set` may be NULL, and is passed on only if it is the best yet. */
static void tell_listener(struct best *best, const struct set *set)
{
    amount score = set ? ranking_score(&best->found, *set) : INFINITY;
    bool is_news = score < best->told;
    best->told = amount_min(best->told, score);
    amount bound = amount_min(is_exact(best) ? ceill(best->proven) : best->proven,
                              amount_min(best->told, ranking_best(&best->found)));
    if (!isinf(bound))
        best->listener->improve(best->listener, amount_max(bound, 0), is_news ? set : NULL);
}

static void look_on(struct sink *sink, struct set set)
{
    tell_listener((struct best *)sink, &set);
}

/* Whether each qualifying set holds a minimal one that passes the filters and scores no more. */
static bool may_look_on(const struct best *best)
{
    const struct filter *filter = best->filter;
    return best->listener && !filter->guard && !family_size(&filter->selection->where) &&
           !filter->selection->has_max_size &&
           filter->selection->preference <= PREFERENCE_WEIGHTS &&
           !optimum_may_overshoot(best->optimum);
}

void best_start(struct best *best, struct filter *filter, const struct weights *weights,
                struct sink *cores)
{
    *best = (struct best){.onlooker = {.take = look_on},
                          .filter = filter,
                          .told = INFINITY,
                          .optimum = optimum_new(&filter->mpl, weights),
                          .found = ranking_make(filter->pool, weights, filter->mpl.space->members),
                          .proven = -1};
    optimum_report_cores(best->optimum, cores);
    best->vars = sat_vars(filter->mpl.space->sat);
    best->size = sat_size(filter->mpl.space->sat);
    best->turn_ends_at = budget_own_ticks(budget_of(best)) + turn_length(best);
    family_give(&filter->held, &best->found.sink);
    family_truncate(&filter->held, 0);
}

static amount rounding_of(const struct best *best, amount score)
{
    return isinf(score) ? 0 : ROUNDING * (score + best->found.finite_outs) + DBL_MIN;
}

amount best_rounded_up(const struct best *best, amount score)
{
    return score + (is_exact(best) ? 0 : rounding_of(best, score));
}

/* Looking only for sets that are strictly better keeps a great many ties from being listed. */
static amount just_below(const struct best *best, amount score)
{
    return score - (is_exact(best) ? 1 : rounding_of(best, score));
}

/* The score that a set must beat to be of use. Ranking is dear, so it may lag a little. */
static amount cut_of(struct best *best)
{
    size_t found = family_size(&best->found.sets);
    if (best->wanted && (best->ranked == SIZE_MAX || found - best->ranked > best->wanted / 8)) {
        best->cut = ranking_at(&best->found, best->wanted);
        best->ranked = found;
    }
    return best->cut;
}

static void prove(struct best *best, amount score)
{
    best->proven = amount_max(best->proven, score);
}

static void keep_last_set(struct best *best)
{
    best->found.sink.take(&best->found.sink, set_of(&best->filter->mpl.set));
}

static void follow_cores(struct best *best)
{
    amount goal = best->wanted ? ranking_best(&best->found) : best->cut;
    if (optimum_next(best->optimum, goal - is_exact(best)) &&
        filter_settle(best->filter, optimum_may_overshoot(best->optimum)))
        keep_last_set(best);
    prove(best, best_rounded_up(best, optimum_bound(best->optimum)));
}

/* Finds one more set up to a ceiling, which reaches twice as far as the last one, and comes down as
 * soon as the sets that are wanted lie below it. */
static void search_under_a_limit(struct best *best)
{
    amount bound = optimum_bound(best->optimum), cut = cut_of(best);
    amount highest = best_rounded_up(best, optimum_highest(best->optimum));
    if (!best->is_reaching)
        best->reach =
            best->reach > 0 ? 2 * best->reach : FIRST_REACH * optimum_typical(best->optimum);
    best->is_reaching = true;
    best->filter->must_shrink |= optimum_may_overshoot(best->optimum);
    amount reached = amount_min(bound + best->reach, highest);
    amount ceiling = amount_min(reached, just_below(best, cut));
    if (ceiling >= bound && filter_next(best->filter, optimum_limit(best->optimum, ceiling))) {
        keep_last_set(best);
        return;
    }
    if (ceiling >= bound && best->filter->mpl.has_paused)
        return;
    best->is_reaching = false;
    if (just_below(best, cut) < reached) {
        prove(best, cut);
        best->reach = amount_max(cut - bound, best->reach / 4) / 2;
    } else {
        prove(best, reached < highest ? reached : INFINITY);
    }
}

/* Cores show no set until they show the best, so one is asked for, however poor. */
static void find_any_set(struct best *best, uint64_t ticks)
{
    best->filter->mpl.pause_at = budget_own_ticks(budget_of(best)) + ticks;
    if (filter_next(best->filter, optimum_best_guess(best->optimum)))
        keep_last_set(best);
    best->filter->mpl.pause_at = 0;
}

static bool is_settled(const struct best *best)
{
    return best->proven >= (best->wanted ? ranking_best(&best->found) : best->cut);
}

static void bound_for(struct best *best, uint64_t ticks)
{
    uint64_t end = budget_own_ticks(budget_of(best)) + ticks;
    if (best->wanted)
        bounding_walk(best->bounding, ticks);
    while (!is_settled(best)) {
        amount cut = cut_of(best);
        if (bounding_branch(best->bounding, just_below(best, cut), ticks))
            prove(best, cut);
        prove(best, amount_min(bounding_bound(best->bounding), cut));
        if (budget_own_ticks(budget_of(best)) >= end)
            break;
    }
}

static bool is_worth_bounding(const struct best *best)
{
    return optimum_is_tired(best->optimum) ||
           best->solving_ticks >= budget_patience(budget_of(best), TICKS_FOR_A_WORD * best->size);
}

static void take_pace(struct best *best)
{
    if (best->solving_ticks < 2 * best->pace_taken_at)
        return;
    best->pace_taken_at = best->solving_ticks;
    best->pace = optimum_bound(best->optimum) - best->paced_bound;
    best->paced_bound = optimum_bound(best->optimum);
}

/* Cores are slow if two more doublings of their time would not close the gap. */
static double share_of_bounding(const struct best *best)
{
    amount bound = optimum_bound(best->optimum);
    if (!best->bounding)
        return is_worth_bounding(best) || best->solving_ticks >= TURNS_ALONE * turn_length(best)
                   ? LEAST_SHARE
                   : 0;
    if (bounding_is_promising(best->bounding))
        return SHARE_IF_PROMISING;
    if (bounding_bound(best->bounding) > bound)
        return optimum_is_tired(best->optimum) ? SHARE_IF_PROMISING : SHARE_IF_HIGHER;
    return bound + 2 * best->pace < ranking_best(&best->found) ? SHARE_IF_SLOW : LEAST_SHARE;
}

/* A space that confirms its candidates has too few clauses for bounds from them to be of use. */
static void take_boundings_turn(struct best *best)
{
    struct filter *filter = best->filter;
    uint64_t start = budget_own_ticks(budget_of(best)), ticks = turn_length(best);
    optimum_report_cores(best->optimum, NULL); /* once a set is forbidden, they are no conflicts */
    if (best->wanted && (optimum_has_new_guess(best->optimum) || isinf(ranking_best(&best->found))))
        find_any_set(best, ticks);
    if (!best->bounding && !filter->mpl.space->methods->confirm && is_worth_bounding(best))
        best->bounding = bounding_new(filter, &best->found, best->vars);
    if (best->bounding)
        bound_for(best, ticks);
    else
        best->bounding_ticks += ticks;
    if (filter->mpl.has_order && !optimum_is_tired(best->optimum))
        mpl_loosen(&filter->mpl);
    best->bounding_ticks += 1 + budget_own_ticks(budget_of(best)) - start;
}

static void take_a_step(struct best *best)
{
    struct mpl *mpl = &best->filter->mpl;
    uint64_t start = budget_own_ticks(budget_of(best));
    mpl->onlooker = may_look_on(best) ? &best->onlooker : NULL;
    if (start < best->turn_ends_at) {
        mpl->pause_at = best->turn_ends_at;
        if (optimum_is_tired(best->optimum))
            search_under_a_limit(best);
        else
            follow_cores(best);
        mpl->pause_at = 0;
        best->solving_ticks += budget_own_ticks(budget_of(best)) - start;
        take_pace(best);
    } else if ((double)best->bounding_ticks <
               share_of_bounding(best) * (double)best->solving_ticks) {
        take_boundings_turn(best);
    } else {
        best->turn_ends_at = budget_own_ticks(budget_of(best)) + turn_length(best);
    }
    mpl->onlooker = NULL;
    if (best->listener && ranking_best(&best->found) < best->told)
        look_on(&best->onlooker, ranking_first(&best->found));
    else if (best->listener)
        tell_listener(best, NULL);
}

void best_advance(struct best *best, size_t wanted)
{
    assert(wanted);
    best->wanted = wanted;
    best->ranked = SIZE_MAX;
    while (!is_settled(best))
        take_a_step(best);
}

bool best_find_more(struct best *best, amount ceiling)
{
    size_t before = family_size(&best->found.sets);
    best->wanted = 0;
    best->cut = is_exact(best) ? ceiling + 1 : ceiling + 3 * rounding_of(best, ceiling);
    while (!is_settled(best) && family_size(&best->found.sets) == before)
        take_a_step(best);
    return family_size(&best->found.sets) > before;
}
