#include "core/theory/choice.h"

#include <math.h>
#include <stdlib.h>

struct filters {
    const struct theory *theory;
    uint32_t *members;
    bool complemented;
    struct family where;
    numbers clause;
};

static uint32_t member_of(const struct filters *filters, lit literal)
{
    return filters->members[theory_literal(filters->theory, literal)];
}

/* Some of `in` must be in the set, or some of `out` not. What is not in H is in no set. */
static void require(struct filters *filters, struct set in, struct set out)
{
    struct pool *pool = filters->theory->query->pool;
    filters->clause.size = 0;
    for (size_t i = 0; i < in.size + out.size; i++) {
        bool is_out = i >= in.size;
        uint32_t member = member_of(filters, is_out ? out.at[i - in.size] : in.at[i]);
        if (member != NO_VAR)
            array_push(pool, &filters->clause, lit_make(member, is_out != filters->complemented));
        else if (is_out)
            return;
    }
    numbers_make_set(&filters->clause);
    family_add(pool, &filters->where, set_of(&filters->clause));
}

static struct family filter_clauses(const struct theory *theory, const struct choice *choice,
                                    enum set_kind kind)
{
    struct filters filters = {.theory = theory, .complemented = kind == SETS_OF_INTERPRETATIONS};
    if (choice->containing.size || choice->excluding.size || family_size(&choice->where_in))
        filters.members = theory_index_members(theory);
    for (size_t i = 0; i < choice->containing.size; i++)
        require(&filters, (struct set){choice->containing.at + i, 1}, (struct set){0});
    for (size_t i = 0; i < choice->excluding.size; i++)
        require(&filters, (struct set){0}, (struct set){choice->excluding.at + i, 1});
    for (size_t i = 0; i < family_size(&choice->where_in); i++)
        require(&filters, family_at(&choice->where_in, i), family_at(&choice->where_out, i));
    return filters.where;
}

static struct weights weigh_probabilities(const struct theory *theory, enum set_kind kind)
{
    struct pool *pool = theory->query->pool;
    size_t members = theory->assumed.size;
    amount *holds = pool_make(pool, amount, members), *fails = pool_make(pool, amount, members);
    double last = NAN; /* neighbours mostly have the same probability, and logarithms are slow */
    for (uint32_t member = 0; member < members; member++) {
        double probability = theory_probability(theory, member);
        holds[member] = probability == last ? holds[member - 1] : 0 - log(probability);
        fails[member] = probability == last ? fails[member - 1] : 0 - log1p(-probability);
        last = probability;
    }
    if (kind == SETS_OF_ENVIRONMENTS)
        return (struct weights){holds, NULL, TIES_ABSOLUTE};
    return (struct weights){fails, holds, TIES_ABSOLUTE};
}

static struct weights weigh(const struct theory *theory, enum measure measure, enum set_kind kind)
{
    if (measure == MEASURE_PROBABILITY)
        return weigh_probabilities(theory, kind);
    amount *costs = pool_make(theory->query->pool, amount, theory->assumed.size), sum = 0;
    bool are_whole = true;
    for (uint32_t member = 0; member < theory->assumed.size; member++) {
        costs[member] = measure == MEASURE_COST ? theory_member(theory, member).cost : 1;
        sum += costs[member];
        are_whole = are_whole && sum < AMOUNT_EXACT_BELOW &&
                    (costs[member] == 1 || costs[member] == (amount)(uint64_t)costs[member]);
    }
    return (struct weights){costs, NULL, are_whole ? TIES_EXACT : TIES_RELATIVE};
}

static uint32_t *list_levels(const struct theory *theory, enum set_kind kind)
{
    uint32_t *levels = pool_make(theory->query->pool, uint32_t, theory->assumed.size), top = 0;
    for (uint32_t member = 0; member < theory->assumed.size; member++) {
        levels[member] = theory_member(theory, member).level;
        top = levels[member] > top ? levels[member] : top;
    }
    for (size_t member = 0; kind != SETS_OF_ENVIRONMENTS && member < theory->assumed.size; member++)
        levels[member] = top - levels[member] + 1;
    return levels;
}

struct selection choice_select(const struct theory *theory, const struct choice *choice,
                               enum set_kind kind)
{
    struct selection selection = {.where = filter_clauses(theory, choice, kind),
                                  .has_max_size = choice->has_max_size,
                                  .max_size = choice->max_size,
                                  .preference = choice->preference};
    if (choice->preference == PREFERENCE_WEIGHTS)
        selection.preferred = weigh(theory, choice->preferred, kind);
    else if (choice->preference)
        selection.levels = list_levels(theory, kind);
    if (choice->order)
        selection.order = weigh(theory, choice->order, kind);
    return selection;
}

struct scorer scorer_make(const struct theory *theory, const struct weights *weights,
                          enum measure measure)
{
    struct scorer scorer = {.pool = theory->query->pool,
                            .weights = weights,
                            .is_probability = measure == MEASURE_PROBABILITY};
    if (!weights->out)
        return scorer;
    scorer.all_out = scorer.idle = -theory->idle_log_probability;
    for (size_t member = 0; member < theory->assumed.size; member++)
        if (isinf(weights->out[member]))
            scorer.must_hold++;
        else
            scorer.all_out += weights->out[member];
    return scorer;
}

static int compare_terms(const void *left, const void *right)
{
    amount a = *(const amount *)left, b = *(const amount *)right;
    return (a > b) - (a < b);
}

/* Only whole costs are stated with more digits than a double has. */
static amount state(const struct scorer *scorer, amount score)
{
    if (scorer->weights->ties == TIES_EXACT)
        return score;
    if (!scorer->is_probability)
        return (double)score;
    return score > 0 ? -(double)score : 0;
}

amount scorer_state(const struct scorer *scorer, amount score)
{
    return state(scorer, score + scorer->idle);
}

amount scorer_score(struct scorer *scorer, struct set members)
{
    const struct weights *weights = scorer->weights;
    array_reserve(scorer->pool, &scorer->terms, members.size);
    amount *terms = scorer->terms.at;
    size_t held = 0;
    bool are_sorted = true;
    for (size_t i = 0; i < members.size; i++) {
        amount out = weights->out ? weights->out[members.at[i]] : 0;
        held += out == INFINITY;
        terms[i] = weights->in[members.at[i]] - (out == INFINITY ? 0 : out);
        are_sorted &= !i || terms[i - 1] <= terms[i];
    }
    if (!are_sorted)
        qsort(terms, members.size, sizeof *terms, compare_terms);
    amount score = held < scorer->must_hold ? INFINITY : scorer->all_out;
    for (size_t i = 0; i < members.size; i++)
        score += terms[i];
    return state(scorer, score);
}
