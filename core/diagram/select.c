/* A selection, step by step: filters, then the preference, then the order. */
#include "core/diagram/factored.h"
#include "core/util/lit.h"

#include <math.h>

/* Near ties are told apart to this fraction of the tolerance. */
enum { UNITS_PER_TOLERANCE = 1024 };

struct selector {
    struct factored *family;
    int8_t *costs;   /* for each member; all 0 between steps */
    amount *weights; /* for each member */
};

/* Splits off the sets in which all of `literals` hold, or with `negated` none of them. They are the
 * cheapest, when being in costs 1 for a member that must be out, and -1 for one that must be in. */
static struct halves split_by_cube(struct selector *selector, struct set literals, bool negated)
{
    int64_t least = 0;
    bool is_possible = true;
    for (size_t i = 0; i < literals.size; i++) {
        int8_t *cost = &selector->costs[lit_var(literals.at[i])];
        int8_t wanted = lit_is_negated(literals.at[i]) != negated ? 1 : -1;
        is_possible &= *cost != -wanted;
        least -= !*cost && wanted < 0;
        *cost = wanted;
    }
    struct halves halves = factored_split(selector->family, selector->costs);
    for (size_t i = 0; i < literals.size; i++)
        selector->costs[lit_var(literals.at[i])] = 0;
    if (is_possible && halves.cost == least)
        return halves;
    return (struct halves){TERM_NONE, selector->family->root, 0};
}

static void keep_satisfying(struct selector *selector, const struct family *where)
{
    struct factored *family = selector->family;
    numbers units = {0};
    for (size_t c = 0; c < family_size(where); c++)
        if (family_at(where, c).size == 1)
            array_push(family->pool, &units, family_at(where, c).at[0]);
    if (units.size)
        factored_keep(family, split_by_cube(selector, set_of(&units), false).cheapest);
    for (size_t c = 0; c < family_size(where); c++)
        if (family_at(where, c).size != 1)
            factored_keep(family, split_by_cube(selector, family_at(where, c), true).rest);
}

static void keep_small(struct selector *selector, size_t max_size)
{
    struct factored *family = selector->family;
    if (max_size >= family->members)
        return;
    for (uint32_t m = 0; m < family->members; m++)
        selector->weights[m] = 1;
    amount *least = factored_least_sums(family, selector->weights);
    if (least[family->root] > (amount)max_size)
        factored_keep(family, TERM_NONE);
    else
        factored_keep_within(family, least, 1, (uint32_t)((amount)max_size - least[family->root]));
    pool_free(family->pool, least);
}

/* Splits off the sets of finite score. Such a score is `base` and the selector's weights. */
static struct halves split_finite(struct selector *selector, const struct weights *weights,
                                  amount *base)
{
    struct factored *family = selector->family;
    numbers needed = {0};
    *base = 0;
    budget_spend(family->budget, family->members / 4);
    for (uint32_t m = 0; m < family->members; m++) {
        amount in = weights->in[m], out = weights->out ? weights->out[m] : 0;
        if (isinf(in) || isinf(out)) {
            array_push(family->pool, &needed, lit_make(m, isinf(in)));
            in = out = isinf(in) ? out : in;
        }
        selector->weights[m] = in - out;
        *base += out;
    }
    if (!needed.size)
        return (struct halves){family->root, TERM_NONE, 0};
    return split_by_cube(selector, set_of(&needed), false);
}

static void keep_best_scores(struct selector *selector, const struct weights *weights)
{
    struct factored *family = selector->family;
    amount base;
    uint32_t finite = split_finite(selector, weights, &base).cheapest;
    factored_keep(family, finite == TERM_NONE ? family->root : finite);
    if (finite == TERM_NONE)
        return;
    amount *least = factored_least_sums(family, selector->weights);
    amount best = base + least[family->root];
    if (isfinite(best)) {
        amount tolerance = excess_over(weights_tie_bound(weights, best), best);
        factored_keep_within(family, least, tolerance / UNITS_PER_TOLERANCE,
                             tolerance > 0 ? UNITS_PER_TOLERANCE : 0);
    }
    pool_free(family->pool, least);
}

/* Looking only at levels up to `ceiling`, keeps the sets whose highest is lowest, and returns it.
 */
static uint32_t keep_lowest_worst(struct selector *selector, const uint32_t *levels,
                                  uint32_t ceiling)
{
    struct factored *family = selector->family;
    uint32_t *worst = pool_make(family->pool, uint32_t, family->terms.size);
    for (size_t t = TERM_EMPTY_SET + 1; t < family->terms.size; t++) {
        struct term term = family->terms.at[t];
        if (term.kind == TERM_MEMBER)
            worst[t] = levels[term.a] <= ceiling ? levels[term.a] : 0;
        else if ((worst[term.a] < worst[term.b]) == (term.kind == TERM_UNION))
            worst[t] = worst[term.a];
        else
            worst[t] = worst[term.b];
    }
    uint32_t lowest = worst[family->root];
    pool_free(family->pool, worst);
    numbers barred = {0};
    array_each (term, &family->terms)
        if (term->kind == TERM_MEMBER && levels[term->a] > lowest && levels[term->a] <= ceiling)
            array_push(family->pool, &barred, lit_make(term->a, true));
    factored_keep(family, split_by_cube(selector, set_of(&barred), false).cheapest);
    array_free(family->pool, &barred);
    return lowest;
}

static void keep_preferred(struct selector *selector, const struct selection *selection)
{
    if (selection->preference == PREFERENCE_WEIGHTS) {
        keep_best_scores(selector, &selection->preferred);
        return;
    }
    /* A set that is beaten on its highest level is beaten under the other two preferences too. */
    uint32_t level = keep_lowest_worst(selector, selection->levels, UINT32_MAX);
    if (selection->preference == PREFERENCE_ELITIST)
        factored_keep_elite(selector->family, selection->levels);
    while (selection->preference == PREFERENCE_WEAK_WORST_IN && level > 1)
        level = keep_lowest_worst(selector, selection->levels, level - 1);
}

static void list_in_order(struct selector *selector, const struct weights *order, struct sink *sink)
{
    amount base;
    struct halves halves = split_finite(selector, order, &base);
    factored_list_in_order(selector->family, halves.cheapest, selector->weights, sink);
    factored_keep(selector->family, halves.rest);
    factored_list(selector->family, sink);
}

void factored_select(struct factored *family, const struct selection *selection, struct sink *sink)
{
    struct selector selector = {.family = family};
    if (!selection_is_empty(selection)) {
        selector.costs = pool_make(family->pool, int8_t, family->members);
        selector.weights = pool_make(family->pool, amount, family->members);
        keep_satisfying(&selector, &selection->where);
        if (selection->has_max_size)
            keep_small(&selector, selection->max_size);
        if (selection->preference)
            keep_preferred(&selector, selection);
        if (selection->order.in && !sink->take_count) {
            list_in_order(&selector, &selection->order, sink);
            return;
        }
    }
    factored_list(family, sink);
}
