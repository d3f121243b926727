/* Factoring. A gate's inputs are read as terms, each a list of factors with the commonest first,
 * and the terms are put in a trie. Since equal gates are shared, this also turns the list of all
 * ways to pick k of n into a circuit of polynomial size. */
#include "core/diagram/rewrite.h"

#include <stdlib.h>

/* A factor that all terms on the present branch of the trie have. */
struct branch {
    uint32_t factor;
    size_t start; /* of its alternatives, among the rewrite's inputs */
};

struct factoring {
    struct rewrite *rewrite;
    enum gate_kind kind; /* of the gate at hand */
    uint32_t *counts;    /* for each gate: terms that have it */
    keys sorted;
    struct family terms;
    ARRAY(struct set) views;
    ARRAY(struct branch) branches;
};

/* An input of the opposite kind that nothing else uses is a term of many factors. */
static struct set term_of(const struct factoring *factoring, const uint32_t *input)
{
    const struct rewrite *rewrite = factoring->rewrite;
    if (rewrite->uses[*input] == 1 &&
        circuit_kind(rewrite->from, *input) == gate_opposite(factoring->kind))
        return circuit_inputs(rewrite->from, *input);
    return (struct set){input, 1};
}

static void count_factors(struct factoring *factoring, struct set inputs, uint32_t change)
{
    for (size_t i = 0; i < inputs.size; i++) {
        struct set term = term_of(factoring, &inputs.at[i]);
        for (size_t j = 0; j < term.size; j++)
            factoring->counts[term.at[j]] += change;
    }
}

/* Adds the term if it shares a factor, and says whether it does. */
static bool add_term(struct factoring *factoring, struct set term)
{
    struct rewrite *rewrite = factoring->rewrite;
    bool shares = false;
    for (size_t i = 0; i < term.size; i++)
        shares |= factoring->counts[term.at[i]] > 1;
    if (!shares)
        return false;
    factoring->sorted.size = 0;
    for (size_t i = 0; i < term.size; i++)
        array_push(rewrite->pool, &factoring->sorted,
                   key_make(~factoring->counts[term.at[i]], term.at[i]));
    keys_sort(rewrite->budget, &factoring->sorted);
    array_each (key, &factoring->sorted)
        array_push(rewrite->pool, &factoring->terms.items, key_number(*key));
    array_push(rewrite->pool, &factoring->terms.ends, factoring->terms.items.size);
    return true;
}

static int compare_terms(const void *left, const void *right)
{
    const struct set *a = left, *b = right;
    for (size_t i = 0; i < a->size && i < b->size; i++)
        if (a->at[i] != b->at[i])
            return a->at[i] < b->at[i] ? -1 : 1;
    return (a->size > b->size) - (a->size < b->size);
}

static void close_branches(struct factoring *factoring, size_t depth)
{
    struct rewrite *rewrite = factoring->rewrite;
    while (factoring->branches.size > depth) {
        struct branch branch = array_pop(&factoring->branches);
        rewrite_push(rewrite, rewrite_gate(rewrite, factoring->kind, branch.start));
        rewrite_push(rewrite, rewrite_image(rewrite, branch.factor));
        rewrite_push(rewrite, rewrite_gate(rewrite, gate_opposite(factoring->kind), branch.start));
    }
}

static size_t shared_length(struct set a, struct set b)
{
    size_t length = 0;
    while (length < a.size && length < b.size && a.at[length] == b.at[length])
        length++;
    return length;
}

static void push_trie(struct factoring *factoring)
{
    struct rewrite *rewrite = factoring->rewrite;
    size_t count = family_size(&factoring->terms);
    array_reserve(rewrite->pool, &factoring->views, count + 1);
    struct set *terms = factoring->views.at;
    for (size_t t = 0; t < count; t++)
        terms[t] = family_at(&factoring->terms, t);
    terms[count] = (struct set){0};
    budget_spend(rewrite->budget, 10 * count);
    qsort(terms, count, sizeof *terms, compare_terms);
    for (size_t t = 0; t < count; t++) {
        size_t shared = shared_length(terms[t], terms[t + 1]);
        while (factoring->branches.size < shared)
            array_push(
                rewrite->pool, &factoring->branches,
                (struct branch){terms[t].at[factoring->branches.size], rewrite->inputs.size});
        size_t start = rewrite->inputs.size;
        for (size_t i = factoring->branches.size; i < terms[t].size; i++)
            rewrite_push(rewrite, rewrite_image(rewrite, terms[t].at[i]));
        rewrite_push(rewrite, rewrite_gate(rewrite, gate_opposite(factoring->kind), start));
        close_branches(factoring, shared);
    }
    family_truncate(&factoring->terms, 0);
}

/* A gate that has just been factored is not taken apart again by its user. */
static void factor_gate(struct factoring *factoring, uint32_t gate)
{
    struct rewrite *rewrite = factoring->rewrite;
    struct set inputs = circuit_inputs(rewrite->from, gate);
    factoring->kind = circuit_kind(rewrite->from, gate);
    count_factors(factoring, inputs, 1);
    for (size_t i = 0; i < inputs.size; i++)
        if (!add_term(factoring, term_of(factoring, &inputs.at[i])))
            rewrite_push(rewrite, rewrite_image(rewrite, inputs.at[i]));
    count_factors(factoring, inputs, -1);
    if (family_size(&factoring->terms)) {
        push_trie(factoring);
        rewrite->uses[gate]++;
    }
    rewrite->images[gate] = rewrite_gate(rewrite, factoring->kind, 0);
}

void rewrite_by_factoring(struct rewrite *rewrite)
{
    struct factoring factoring = {
        .rewrite = rewrite,
        .counts = pool_make(rewrite->pool, uint32_t, rewrite->from->gates.size),
    };
    array_each (gate, &rewrite->order)
        if (!rewrite_negation(rewrite, *gate))
            factor_gate(&factoring, *gate);
}
