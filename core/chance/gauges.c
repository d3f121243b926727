#include "core/chance/gauges.h"

#include <math.h>
#include <stdlib.h>

static int compare_names(const void *left, const void *right)
{
    return strcmp(((const struct one_of *)left)->name, ((const struct one_of *)right)->name);
}

static int compare_names_and_slots(const void *left, const void *right)
{
    const struct one_of *a = left, *b = right;
    int order = compare_names(a, b);
    return order ? order : (a->slot > b->slot) - (a->slot < b->slot);
}

choices choices_by_name(const struct leading *leading)
{
    struct pool *pool = leading->theory->query->pool;
    choices named = {0};
    array_reserve(pool, &named, 1);
    array_each (choice, &leading->choices)
        if (choice->name)
            array_push(pool, &named, *choice);
    budget_spend(pool_budget(pool), 20 * named.size);
    qsort(named.at, named.size, sizeof *named.at, compare_names_and_slots);
    size_t kept = 0;
    for (size_t i = 0; i < named.size; i++)
        if (i + 1 == named.size || compare_names(&named.at[i], &named.at[i + 1]))
            named.at[kept++] = named.at[i];
    named.size = kept;
    return named;
}

const struct one_of *choices_find(const choices *named, const char *name)
{
    return bsearch(&(struct one_of){.name = name}, named->at, named->size, sizeof *named->at,
                   compare_names);
}

/* One block holds a gauge's shares, its values and its flags. */
static struct gauge gauge_make(struct pool *pool, uint32_t symbol, const char *choice,
                               struct set values)
{
    double *shares = pool_alloc(pool, values.size, sizeof(double) + sizeof(lit) + sizeof(bool));
    lit *own = (lit *)(shares + values.size);
    array_copy_bytes(own, values.at, values.size * sizeof *own);
    budget_spend(pool_budget(pool), 4 + values.size / 8);
    return (struct gauge){
        symbol, choice, {own, values.size}, shares, .was_left = (bool *)(own + values.size)};
}

struct gauge gauge_of_choice(struct pool *pool, const struct one_of *choice)
{
    return gauge_make(pool, NO_VAR, choice->name, choice->values);
}

struct gauge gauge_of_name(const struct theory *theory, const choices *named, uint32_t symbol,
                           struct answer *answer)
{
    struct pool *pool = theory->query->pool;
    const struct one_of *choice = choices_find(named, query_name(theory->query, symbol));
    if (choice) {
        array_push(answer->pool, &answer->named_choices, symbol);
        return gauge_make(pool, symbol, choice->name, choice->values);
    }
    lit literal = theory_literal(theory, lit_make(symbol, false));
    return gauge_make(pool, symbol, NULL, (struct set){(lit[]){literal, lit_not(literal)}, 2});
}

void gauge_vote(struct gauge *gauge, const bool *holds, double weight)
{
    size_t left = 0;
    for (size_t i = 0; i < gauge->values.size; i++) {
        bool is_left = !holds[lit_not(gauge->values.at[i])];
        left += is_left;
        if (!gauge->has_votes) {
            gauge->was_left[i] = is_left;
            gauge->shares[i] = 0;
        }
        gauge->is_split |= is_left != gauge->was_left[i];
    }
    assert(left);
    double share = left == 1 ? weight : weight / (double)left;
    for (size_t i = 0; i < gauge->values.size; i++)
        gauge->shares[i] += holds[lit_not(gauge->values.at[i])] ? 0 : share;
    gauge->doubt += left == 1 ? 0 : left == 2 ? weight : weight * log2((double)left);
    gauge->total += weight;
    gauge->has_votes = true;
}

/* The flags tell what rounded sums cannot: that all the candidates agree. */
double gauge_conclude(struct gauge *gauge)
{
    double entropy = 0, gain = 0, left = 0;
    for (size_t i = 0; i < gauge->values.size; i++)
        left += gauge->was_left[i];
    for (size_t i = 0; i < gauge->values.size && gauge->has_votes; i++) {
        double share = gauge->shares[i] =
            gauge->is_split ? fmin(1, gauge->shares[i] / gauge->total) : gauge->was_left[i] / left;
        entropy -= gauge->is_split && share > 0 ? share * log2(share) : 0;
    }
    if (gauge->is_split)
        gain = fmax(0, entropy - gauge->doubt / gauge->total);
    gauge->total = gauge->doubt = 0;
    gauge->has_votes = gauge->is_split = false;
    return gain;
}

struct predictor *predictor_new(const struct leading *leading, struct prover prover, gauges *wanted)
{
    struct predictor *predictor = pool_make(prover.pool, struct predictor, 1);
    uint32_t vars = theory_vars(leading->theory);
    predictor->adopter = adopter_make(leading, prover);
    predictor->backbone = backbone_make(&predictor->adopter.prover, vars);
    predictor->gauges = wanted;
    predictor->holds = pool_make(prover.pool, bool, 2 * (size_t)vars);
    array_each (gauge, wanted)
        for (size_t i = 0; i < gauge->values.size; i++)
            predictor->backbone.wanted[lit_not(gauge->values.at[i])] = true;
    return predictor;
}

void predictor_skip_always_open(struct predictor *predictor)
{
    struct backbone *backbone = &predictor->backbone;
    adopter_take(&predictor->adopter, (struct set){0});
    if (!backbone_find(backbone))
        return;
    memset(backbone->wanted, 0, 2 * (size_t)backbone->vars * sizeof(bool));
    array_each (literal, &backbone->literals)
        backbone->wanted[*literal] = true;
}

double predictor_tally(struct predictor *predictor)
{
    const struct leading *leading = predictor->adopter.leading;
    const numbers *entailed = &predictor->backbone.literals;
    double refuted = 0;
    for (size_t i = 0; i < leading->count; i++) {
        if (leading->weights[i] == 0)
            continue;
        adopter_take(&predictor->adopter, family_at(&leading->sets, i));
        if (!backbone_find(&predictor->backbone)) {
            refuted += leading->weights[i];
            continue;
        }
        array_each (literal, entailed)
            predictor->holds[*literal] = true;
        array_each (gauge, predictor->gauges) {
            budget_spend(pool_budget(predictor->adopter.prover.pool), gauge->values.size / 2);
            gauge_vote(gauge, predictor->holds, leading->weights[i]);
        }
        array_each (literal, entailed)
            predictor->holds[*literal] = false;
    }
    return refuted;
}
