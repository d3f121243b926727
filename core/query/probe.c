/* The best measurement next: how the leading candidates split over each symbol or choice. */
#include "core/answer/gather.h"
#include "core/chance/gauges.h"
#include "core/util/radix_sort.h"

#include <stdlib.h>

struct probing {
    const struct query *query;
    struct theory *theory;
    struct answer *answer;
    struct leading leading;
    choices named;
    gauges gauges;
    ARRAY(struct probe) probes;
    double *worths; /* beside the probes: gain over cost */
};

static void report_leading(struct probing *probing)
{
    const struct leading *leading = &probing->leading;
    struct answer *answer = probing->answer;
    struct relay relay = relay_make(answer, leading->names);
    answer->gathering->arrangement = ARRANGE_HIGHEST_SCORE_FIRST;
    for (size_t i = 0; i < family_size(&leading->sets); i++) {
        array_push(answer->pool, &answer->scores, leading->weights[i]);
        family_add(answer->pool, &answer->sets, relay_name(&relay, family_at(&leading->sets, i)));
        answer->gathering->taken++;
    }
}

/* A symbol with no variable is open, unless it is a trusted assumption. */
static double idle_p_true(const struct theory *theory, lit candidate)
{
    const struct query *query = theory->query;
    if (!theory_trusts_idle(theory))
        return 0.5;
    if (snapshot_find_assumption(query->snapshot, candidate, NULL))
        return 1;
    return snapshot_find_assumption(query->snapshot, lit_not(candidate), NULL) ? 0 : 0.5;
}

static bool names_choice(const struct probing *probing, uint32_t symbol)
{
    return probing->named.size && choices_find(&probing->named, query_name(probing->query, symbol));
}

/* Symbols with no variable all have a gain of 0, so a limit needs no more of them than itself. */
static void add_idle_probes(struct probing *probing)
{
    const struct encoding *encoding = probing->theory->encoding;
    uint64_t room = probing->answer->has_limit ? probing->answer->limit : UINT64_MAX;
    size_t idle = probing->query->focus.assumptions.present ? encoding->idle.size : 0;
    for (size_t i = 0, outside = encoding->outside.size; room && i < outside + idle; i++) {
        uint32_t symbol =
            i < outside ? encoding->outside.at[i] : lit_var(encoding->idle.at[i - outside]);
        budget_spend(pool_budget(probing->query->pool), 2);
        if (encoding_find(encoding, symbol) != NO_VAR || names_choice(probing, symbol))
            continue;
        array_push(probing->query->pool, &probing->probes,
                   (struct probe){.symbol = symbol,
                                  .p_true = idle_p_true(probing->theory, lit_make(symbol, false))});
        room--;
    }
}

static void list_default_gauges(struct probing *probing)
{
    const struct theory *theory = probing->theory;
    struct pool *pool = probing->query->pool;
    bool *is_hidden = pool_make(pool, bool, theory_vars(theory));
    array_each (literal, &theory->assumed)
        is_hidden[lit_var(*literal)] = true;
    array_each (choice, &probing->leading.choices)
        for (size_t i = 0; (choice->name || choice->priors) && i < choice->values.size; i++)
            is_hidden[lit_var(choice->values.at[i])] = true;
    size_t kept = 0;
    array_each (choice, &probing->named)
        if (!choice->priors) {
            probing->named.at[kept++] = *choice;
            array_push(pool, &probing->gauges, gauge_of_choice(pool, choice));
        }
    probing->named.size = kept;
    for (uint32_t var = 0; var < theory_vars(theory); var++) {
        uint32_t symbol = theory->encoding->symbols.at[var];
        if (theory_in_s(theory, var) && !is_hidden[var] && !names_choice(probing, symbol))
            array_push(pool, &probing->gauges,
                       gauge_of_name(theory, &probing->named, symbol, probing->answer));
    }
    add_idle_probes(probing);
}

static void list_gauges(struct probing *probing)
{
    const struct query *query = probing->query;
    numbers symbols = {0};
    array_append(query->pool, &symbols, query->symbols.set.at, query->symbols.set.size);
    numbers_make_set(&symbols);
    array_each (symbol, &symbols)
        array_push(query->pool, &probing->gauges,
                   gauge_of_name(probing->theory, &probing->named, *symbol, probing->answer));
    if (!query->symbols.present)
        list_default_gauges(probing);
}

static struct probe probe_of(const struct probing *probing, struct gauge *gauge)
{
    struct probe probe = {.symbol = gauge->symbol, .gain = gauge_conclude(gauge)};
    if (!gauge->choice) {
        probe.p_true = gauge->shares[0];
        return probe;
    }
    struct pool *pool = probing->answer->pool;
    lit *values = pool_make(pool, lit, gauge->values.size);
    for (size_t i = 0; i < gauge->values.size; i++)
        values[i] = theory_symbolic(probing->theory, gauge->values.at[i]);
    probe.choice = gauge->choice;
    probe.values = (struct set){values, gauge->values.size};
    probe.shares = pool_copy(pool, gauge->shares, gauge->values.size * sizeof *gauge->shares);
    return probe;
}

static void measure(struct probing *probing)
{
    const struct theory *theory = probing->theory;
    size_t scenarios = family_size(&theory->scenarios);
    struct prover prover = prover_make(theory, probing->answer);
    if (scenarios)
        prover_assume(&prover, family_at(&theory->scenarios, scenarios - 1));
    struct predictor *predictor = predictor_new(&probing->leading, prover, &probing->gauges);
    /* A new test vector may show no fault yet. */
    if (scenarios > 1 && !probing->query->among_states)
        predictor_skip_always_open(predictor);
    predictor_tally(predictor);
    array_each (gauge, &probing->gauges)
        array_push(probing->query->pool, &probing->probes, probe_of(probing, gauge));
}

static const char *name_of(const struct probing *probing, uint32_t index)
{
    const struct probe *probe = &probing->probes.at[index];
    return probe->choice ? probe->choice : query_name(probing->query, probe->symbol);
}

struct price {
    const char *name;
    double cost;
};

static int compare_prices(const void *left, const void *right)
{
    return strcmp(((const struct price *)left)->name, ((const struct price *)right)->name);
}

static void find_worths(struct probing *probing)
{
    const struct query *query = probing->query;
    size_t count = query->costs.size;
    struct price *prices = pool_make(query->pool, struct price, count);
    for (size_t i = 0; i < count; i++)
        prices[i] =
            (struct price){query_name(query, query->costs.at[i].symbol), query->costs.at[i].cost};
    budget_spend(pool_budget(query->pool), 20 * count);
    qsort(prices, count, sizeof *prices, compare_prices);
    probing->worths = pool_make(query->pool, double, probing->probes.size);
    for (uint32_t i = 0; i < probing->probes.size; i++) {
        const struct price *price = bsearch(&(struct price){.name = name_of(probing, i)}, prices,
                                            count, sizeof *prices, compare_prices);
        budget_spend(pool_budget(query->pool), 4);
        probing->worths[i] = probing->probes.at[i].gain / (price ? price->cost : 1);
    }
}

/* The worth, from the highest, and then the name. */
static struct radix_word rank_key(const void *context, uint32_t index, size_t depth)
{
    const struct probing *probing = context;
    if (!depth)
        return (struct radix_word){~radix_of_double(probing->worths[index]), false};
    const char *rest = name_of(probing, index) + 8 * (depth - 1);
    uint64_t bits = 0;
    for (int i = 0; i < 8; i++)
        bits = bits << 8 | (*rest ? (uint8_t)*rest++ : 0);
    return (struct radix_word){bits, !(bits & 0xFF)};
}

static void report_probes(struct probing *probing)
{
    struct pool *pool = probing->query->pool;
    struct answer *answer = probing->answer;
    size_t count = probing->probes.size;
    uint32_t *order = pool_make(pool, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = i;
    find_worths(probing);
    radix_sort(pool, order, count, rank_key, probing);
    for (size_t i = 0; i < count && (!answer->has_limit || i < answer->limit); i++)
        array_push(answer->pool, &answer->probes, probing->probes.at[order[i]]);
}

void query_probe(const struct query *query, struct answer *answer)
{
    struct probing probing = {
        .query = query, .theory = chance_theory(query, query->among_states), .answer = answer};
    probing.leading = leading_find(probing.theory, answer);
    probing.named = choices_by_name(&probing.leading);
    list_gauges(&probing);
    if (!probing.leading.count)
        return;
    measure(&probing);
    report_probes(&probing);
    report_leading(&probing);
}
