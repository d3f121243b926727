/* The best measurement next: how the most probable diagnoses split over each symbol. */
#include "core/answer/gather.h"
#include "core/reasoning/predictions.h"
#include "core/reasoning/search.h"
#include "core/theory/choice.h"
#include "core/util/radix_sort.h"

#include <math.h>

enum { DEFAULT_LEADING = 100 };

struct probing {
    struct collector leading; /* the diagnoses, as sets of members */
    const struct query *query;
    struct theory *theory;
    struct answer *answer;
    struct selection selection;
    double *weights; /* of each diagnosis */
    struct predictions predictions;
    numbers candidates; /* positive literals over symbols */
};

static void take_diagnosis(struct sink *sink, struct set members)
{
    struct collector *leading = (struct collector *)sink;
    family_add(leading->pool, &leading->sets, members);
    if (family_size(&leading->sets) == sink->most)
        budget_stop(pool_budget(leading->pool), STOP_LIMIT);
}

static void search_diagnoses(void *argument)
{
    struct probing *probing = argument;
    struct problem problem = theory_problem(probing->theory, PROBLEM_DIAGNOSES);
    search_theory(probing->theory, &problem, &probing->selection, &probing->leading.sink,
                  probing->answer);
}

static void find_leading(struct probing *probing)
{
    const struct query *query = probing->query;
    struct budget *budget = pool_budget(query->pool);
    probing->selection = choice_select(
        probing->theory, &(struct choice){.order = MEASURE_PROBABILITY}, SETS_OF_DIAGNOSES);
    probing->leading = (struct collector){
        .sink = {.take = take_diagnosis, .most = query->leading ? query->leading : DEFAULT_LEADING},
        .pool = query->pool};
    enum stop stop = budget_try(budget, search_diagnoses, probing);
    if (stop != STOP_NONE && stop != STOP_LIMIT)
        budget_stop(budget, stop);
}

/* False when no diagnosis has any probability. */
static bool weigh_leading(struct probing *probing)
{
    const struct family *leading = &probing->leading.sets;
    struct scorer scorer =
        scorer_make(probing->theory, &probing->selection.order, MEASURE_PROBABILITY);
    double *weights = probing->weights = pool_make(scorer.pool, double, family_size(leading));
    double best = -INFINITY, total = 0;
    for (size_t i = 0; i < family_size(leading); i++) {
        weights[i] = scorer_score(&scorer, family_at(leading, i));
        best = fmax(best, weights[i]);
    }
    if (isinf(best))
        return false;
    for (size_t i = 0; i < family_size(leading); i++)
        total += weights[i] = exp(weights[i] - best);
    for (size_t i = 0; i < family_size(leading); i++)
        weights[i] /= total;
    return true;
}

static void report_leading(struct probing *probing)
{
    const struct family *leading = &probing->leading.sets;
    struct answer *answer = probing->answer;
    struct relay relay =
        relay_make(answer, search_names(probing->theory, set_of(&probing->theory->assumed), false));
    answer->gathering->arrangement = ARRANGE_HIGHEST_SCORE_FIRST;
    for (size_t i = 0; i < family_size(leading); i++) {
        array_push(answer->pool, &answer->scores, probing->weights[i]);
        family_add(answer->pool, &answer->sets, relay_name(&relay, family_at(leading, i)));
        answer->gathering->taken++;
    }
}

/* Symbols with no variable all have a gain of 0, so a limit needs no more of them than itself. */
static void list_default_candidates(struct probing *probing)
{
    const struct theory *theory = probing->theory;
    struct encoding *encoding = theory->encoding;
    struct pool *pool = probing->query->pool;
    numbers *candidates = &probing->candidates;
    uint32_t *members = theory_index_members(theory);
    for (lit literal = 0; literal < 2 * theory_vars(theory); literal += 2)
        if (theory_in_s(theory, lit_var(literal)) && members[literal] == NO_VAR &&
            members[lit_not(literal)] == NO_VAR)
            array_push(pool, candidates, theory_symbolic(theory, literal));
    uint64_t room = probing->answer->has_limit ? probing->answer->limit : UINT64_MAX;
    size_t idle = probing->query->focus.assumptions.present ? encoding->idle.size : 0;
    for (size_t i = 0, outside = encoding->outside.size; room && i < outside + idle; i++) {
        uint32_t symbol =
            i < outside ? encoding->outside.at[i] : lit_var(encoding->idle.at[i - outside]);
        if (encoding_find(encoding, symbol) == NO_VAR) {
            array_push(pool, candidates, lit_make(symbol, false));
            room--;
        }
    }
}

static void list_candidates(struct probing *probing)
{
    const struct query *query = probing->query;
    for (size_t i = 0; i < query->symbols.set.size; i++)
        array_push(query->pool, &probing->candidates, lit_make(query->symbols.set.at[i], false));
    numbers_make_set(&probing->candidates);
    if (!query->symbols.present)
        list_default_candidates(probing);
}

static double entropy_term(double p)
{
    return p > 0 ? -p * log2(p) : 0;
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

static struct probe assess(const struct probing *probing, lit candidate)
{
    uint32_t symbol = lit_var(candidate);
    if (encoding_find(probing->theory->encoding, symbol) == NO_VAR)
        return (struct probe){symbol, idle_p_true(probing->theory, candidate), 0};
    lit literal = theory_literal(probing->theory, candidate);
    size_t ayes = probing->predictions.votes[literal],
           noes = probing->predictions.votes[lit_not(literal)];
    /* Counts tell what rounded sums cannot: that all diagnoses agree, or that none is open. */
    if (ayes == probing->predictions.voters || noes == probing->predictions.voters)
        return (struct probe){symbol, ayes ? 1 : 0, 0};
    double is_true = probing->predictions.support[literal],
           is_false = probing->predictions.support[lit_not(literal)];
    double open = ayes + noes == probing->predictions.voters ? 0 : fmax(0, 1 - is_true - is_false);
    double p_true = fmin(1, is_true + open / 2), p_false = fmin(1, is_false + open / 2);
    return (struct probe){symbol, p_true,
                          fmax(0, entropy_term(p_true) + entropy_term(p_false) - open)};
}

static struct radix_word gain_key(const void *probes, uint32_t index, size_t depth)
{
    (void)depth;
    return (struct radix_word){~radix_of_double(((const struct probe *)probes)[index].gain), true};
}

static void report_probes(struct probing *probing)
{
    struct pool *pool = probing->query->pool;
    struct answer *answer = probing->answer;
    size_t count = probing->candidates.size;
    arrange_literals(probing->query, probing->candidates.at, count);
    struct probe *probes = pool_make(pool, struct probe, count);
    uint32_t *order = pool_make(pool, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        probes[i] = assess(probing, probing->candidates.at[i]);
        order[i] = i;
    }
    radix_sort(pool, order, count, gain_key, probes);
    for (size_t i = 0; i < count && (!answer->has_limit || i < answer->limit); i++)
        array_push(answer->pool, &answer->probes, probes[order[i]]);
}

void query_probe(const struct query *query, struct answer *answer)
{
    struct probing probing = {.query = query, .theory = theory_new(query), .answer = answer};
    find_leading(&probing);
    if (!weigh_leading(&probing))
        return;
    list_candidates(&probing);
    probing.predictions = predictions_tally(probing.theory, &probing.leading.sets, probing.weights,
                                            set_of(&probing.candidates), answer);
    report_probes(&probing);
    report_leading(&probing);
}
