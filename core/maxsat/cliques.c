#include "core/maxsat/cliques.h"

#include "core/sets/transpose.h"
#include "core/util/lit.h"

#include <math.h>

/* The most that a call may take. Past it, the pairs that are left stay pairs. */
enum { TICKS_FOR_A_PAIR = 40 };

static const double LEAST_WEIGHT = 1e-3, LEAST_VIOLATION = 0.03;

struct cliques {
    struct pool *pool;
    struct family neighbours; /* by literal */
    double *weights;          /* by literal: how false it is */
    double *merits;           /* by literal: the weight of a candidate and its neighbours there */
    bool *marks;              /* by literal, and all false between uses */
    bool *is_done;            /* beside the neighbours' items */
    numbers clique, candidates;
    struct family found;
};

struct cliques *cliques_new(struct pool *pool, const struct family *clauses, uint32_t vars)
{
    struct family pairs = {0};
    for (size_t i = 0; i < family_size(clauses); i++)
        if (family_at(clauses, i).size == 2)
            family_add(pool, &pairs, family_at(clauses, i));
    size_t literals = 2 * (size_t)vars;
    struct cliques *graph = pool_make(pool, struct cliques, 1);
    *graph = (struct cliques){.pool = pool,
                              .neighbours = family_transpose(pool, &pairs, literals),
                              .weights = pool_make(pool, double, literals),
                              .merits = pool_make(pool, double, literals),
                              .marks = pool_make(pool, bool, literals),
                              .is_done = pool_make(pool, bool, pairs.items.size + literals)};
    for (size_t literal = 0, place = 0; literal < literals; literal++)
        for (; place < graph->neighbours.ends.at[literal]; place++) {
            struct set pair = family_at(&pairs, graph->neighbours.items.at[place]);
            graph->neighbours.items.at[place] = pair.at[pair.at[0] == literal];
        }
    budget_spend(pool_budget(pool), family_size(clauses) + vars);
    family_free(pool, &pairs);
    return graph;
}

static struct set neighbours_of(const struct cliques *graph, lit literal)
{
    struct set neighbours = family_at(&graph->neighbours, literal);
    budget_spend(pool_budget(graph->pool), 1 + neighbours.size / 16);
    return neighbours;
}

static void mark_all(struct cliques *graph, struct set literals, bool mark)
{
    bool *marks = graph->marks;
    for (size_t i = 0; i < literals.size; i++)
        marks[literals.at[i]] = mark;
}

/* Adds `literal` to the clique, and keeps the candidates that are its neighbours, once each. */
static void join(struct cliques *graph, lit literal)
{
    struct set neighbours = neighbours_of(graph, literal);
    if (!graph->clique.size) {
        graph->candidates.size = 0;
        array_append(graph->pool, &graph->candidates, neighbours.at, neighbours.size);
    }
    array_push(graph->pool, &graph->clique, literal);
    mark_all(graph, neighbours, true);
    size_t kept = 0;
    array_each (candidate, &graph->candidates)
        if (graph->marks[*candidate]) {
            graph->marks[*candidate] = false;
            graph->candidates.at[kept++] = *candidate;
        }
    graph->candidates.size = kept;
    mark_all(graph, neighbours, false);
}

static void find_merits(struct cliques *graph)
{
    mark_all(graph, set_of(&graph->candidates), true);
    array_each (candidate, &graph->candidates) {
        double merit = graph->weights[*candidate];
        struct set others = merit > 0 ? neighbours_of(graph, *candidate) : (struct set){0};
        for (size_t i = 0; i < others.size; i++)
            merit += graph->marks[others.at[i]] * graph->weights[others.at[i]];
        graph->merits[*candidate] = merit;
    }
    mark_all(graph, set_of(&graph->candidates), false);
}

/* Greedily, until no candidate is left. They are judged anew for the first `careful` steps. */
static void grow(struct cliques *graph, unsigned careful)
{
    for (unsigned step = 0; graph->candidates.size; step++) {
        if (step < careful)
            find_merits(graph);
        lit best = graph->candidates.at[0];
        array_each (candidate, &graph->candidates)
            best = graph->merits[*candidate] > graph->merits[best] ? *candidate : best;
        join(graph, best);
    }
}

static void note_pairs_within(struct cliques *graph)
{
    mark_all(graph, set_of(&graph->clique), true);
    array_each (literal, &graph->clique) {
        struct set others = neighbours_of(graph, *literal);
        bool *is_done = graph->is_done + (others.at - graph->neighbours.items.at);
        for (size_t i = 0; i < others.size; i++)
            is_done[i] |= graph->marks[others.at[i]];
    }
    mark_all(graph, set_of(&graph->clique), false);
}

/* Returns the tick at which to stop growing cliques. */
static uint64_t begin(struct cliques *graph)
{
    size_t ends = graph->neighbours.items.size;
    family_truncate(&graph->found, 0);
    memset(graph->is_done, false, ends + family_size(&graph->neighbours));
    return budget_own_ticks(pool_budget(graph->pool)) + TICKS_FOR_A_PAIR * ends / 2;
}

const struct family *cliques_cover(struct cliques *graph)
{
    struct budget *budget = pool_budget(graph->pool);
    uint64_t end = begin(graph);
    for (lit literal = 0; literal < family_size(&graph->neighbours); literal++)
        graph->weights[literal] = 1;
    for (lit literal = 0, place = 0; literal < family_size(&graph->neighbours); literal++)
        for (; place < graph->neighbours.ends.at[literal]; place++, budget_spend(budget, 1)) {
            lit pair[] = {literal, graph->neighbours.items.at[place]};
            if (graph->is_done[place] || pair[1] < literal)
                continue;
            graph->clique.size = 0;
            if (budget_own_ticks(budget) < end) {
                join(graph, pair[0]);
                join(graph, pair[1]);
                grow(graph, 1);
                note_pairs_within(graph);
            } else {
                array_append(graph->pool, &graph->clique, pair, 2);
            }
            family_add(graph->pool, &graph->found, set_of(&graph->clique));
        }
    return &graph->found;
}

/* A literal of a group that has been found starts no other, which would mostly be the same. */
const struct family *cliques_separate(struct cliques *graph, const double *shares)
{
    uint64_t end = begin(graph);
    size_t literals = family_size(&graph->neighbours);
    for (lit literal = 0; literal < literals; literal++) {
        double weight = fabs(!lit_is_negated(literal) - shares[lit_var(literal)]);
        graph->weights[literal] = weight < LEAST_WEIGHT ? 0 : weight;
    }
    for (lit literal = 0; literal < literals && budget_own_ticks(pool_budget(graph->pool)) < end;
         literal++) {
        if (graph->is_done[literal] || graph->weights[literal] == 0)
            continue;
        graph->clique.size = 0;
        join(graph, literal);
        grow(graph, 3);
        double weight = 0;
        array_each (member, &graph->clique)
            weight += graph->weights[*member];
        if (graph->clique.size < 3 || weight < 1 + LEAST_VIOLATION)
            continue;
        array_each (member, &graph->clique)
            graph->is_done[*member] = true;
        family_add(graph->pool, &graph->found, set_of(&graph->clique));
    }
    return &graph->found;
}
