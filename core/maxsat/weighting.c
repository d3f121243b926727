#include "core/maxsat/weighting.h"

#include "core/sets/transpose.h"
#include "core/util/random.h"

#include <math.h>

enum { HARD, SOFT };
enum { SAMPLES = 64, MOST_WEIGHED = 512, SHORT_TENURE = 2, LONG_TENURE = 12 };

struct clause_state {
    double weight;
    uint32_t count, vars; /* of its true literals, and the exclusive or of their variables */
    uint32_t place;       /* among the broken ones */
    lit excuse;           /* a soft clause's literal that is paid when it is false, or NO_LIT */
};

struct variable {
    double gains[2]; /* the hard and the soft weight that a flip would mend, less what it breaks */
    uint64_t free_at;
};

/* A literal with a cost that is in one clause only makes that clause soft, and leaves the search.
 * The cost of any other is a soft unit clause. */
struct weighting {
    struct pool *pool;
    const struct objective *objective;
    struct family clauses, occurrences;
    ARRAY(struct clause_state) states;
    struct variable *variables;
    numbers broken[2];
    bool *present, *best;
    double cost, best_cost, least_cost /* of a literal */;
    uint64_t seed, flips, ticks;
};

static int kind_of(const struct clause_state *state)
{
    return state->excuse != NO_LIT;
}

static void add_gains(struct weighting *search, uint32_t index, int kind, double gain)
{
    struct set clause = family_at(&search->clauses, index);
    for (size_t i = 0; i < clause.size; i++)
        search->variables[lit_var(clause.at[i])].gains[kind] += gain;
    search->ticks += 1 + clause.size / 8;
}

static void note_broken(struct weighting *search, uint32_t index)
{
    struct clause_state *state = &search->states.at[index];
    numbers *broken = &search->broken[kind_of(state)];
    state->place = (uint32_t)broken->size;
    broken->at[broken->size++] = index;
    search->cost += kind_of(state) * state->weight;
    add_gains(search, index, kind_of(state), state->weight);
}

static void note_mended(struct weighting *search, uint32_t index)
{
    struct clause_state *state = &search->states.at[index];
    numbers *broken = &search->broken[kind_of(state)];
    uint32_t last = broken->at[state->place] = broken->at[broken->size - 1];
    search->states.at[last].place = state->place;
    broken->size--;
    search->cost -= kind_of(state) * state->weight;
    add_gains(search, index, kind_of(state), -state->weight);
}

static void add_clause(struct weighting *search, struct set clause, lit excuse)
{
    struct clause_state state = {.excuse = excuse, .weight = 1};
    if (excuse != NO_LIT)
        state.weight = (double)search->objective->costs[excuse];
    for (size_t i = 0; i < clause.size; i++) {
        if (clause.at[i] == excuse)
            continue;
        array_push(search->pool, &search->clauses.items, clause.at[i]);
        if (search->present[lit_var(clause.at[i])] == lit_is_negated(clause.at[i])) {
            state.count++;
            state.vars ^= lit_var(clause.at[i]);
        }
    }
    array_push(search->pool, &search->clauses.ends, search->clauses.items.size);
    array_push(search->pool, &search->states, state);
    if (!state.count)
        note_broken(search, (uint32_t)search->states.size - 1);
    else if (state.count == 1)
        search->variables[state.vars].gains[kind_of(&state)] -= state.weight;
    budget_spend(pool_budget(search->pool), 2 + clause.size);
}

static lit cheapest_excuse(const amount *costs, const uint32_t *counts, struct set clause)
{
    lit best = NO_LIT;
    for (size_t i = 0; clause.size > 1 && i < clause.size; i++)
        if (counts[lit_var(clause.at[i])] == 1 && costs[clause.at[i]] > 0 &&
            (best == NO_LIT || costs[clause.at[i]] < costs[best]))
            best = clause.at[i];
    return best;
}

static void add_clauses(struct weighting *search)
{
    const struct objective *objective = search->objective;
    uint32_t *counts = pool_make(search->pool, uint32_t, objective->vars);
    array_each (literal, &objective->clauses.items)
        counts[lit_var(*literal)]++;
    for (size_t i = 0; i < family_size(&objective->clauses); i++) {
        struct set clause = family_at(&objective->clauses, i);
        lit excuse = cheapest_excuse(objective->costs, counts, clause);
        add_clause(search, clause, excuse);
        if (excuse != NO_LIT)
            counts[lit_var(excuse)] = 0;
    }
    for (lit literal = 0; literal < 2 * objective->vars; literal++)
        if (objective->costs[literal] > 0) {
            search->least_cost = fmin(search->least_cost, (double)objective->costs[literal]);
            if (counts[lit_var(literal)])
                add_clause(search, (struct set){&(lit){lit_not(literal)}, 1}, literal);
        }
    pool_free(search->pool, counts);
}

struct weighting *weighting_new(struct pool *pool, const struct objective *objective)
{
    struct weighting *search = pool_make(pool, struct weighting, 1);
    *search = (struct weighting){.pool = pool,
                                 .objective = objective,
                                 .variables = pool_make(pool, struct variable, objective->vars),
                                 .present = pool_make(pool, bool, objective->vars),
                                 .best = pool_make(pool, bool, objective->vars),
                                 .best_cost = INFINITY,
                                 .least_cost = DBL_MAX};
    for (uint32_t var = 0; var < objective->vars; var++)
        search->present[var] = objective->costs[lit_make(var, true)] == 0;
    for (int kind = HARD; kind <= SOFT; kind++)
        array_reserve(pool, &search->broken[kind],
                      family_size(&objective->clauses) + objective->vars);
    add_clauses(search);
    search->occurrences = family_transpose(pool, &search->clauses, 2 * (size_t)objective->vars);
    return search;
}

static void make_true(struct weighting *search, lit literal, uint32_t tenure)
{
    uint32_t var = lit_var(literal);
    struct set helped = family_at(&search->occurrences, literal);
    struct set hurt = family_at(&search->occurrences, lit_not(literal));
    struct variable *variables = search->variables, old = variables[var];
    for (size_t i = 0; i < helped.size; i++) {
        struct clause_state *state = &search->states.at[helped.at[i]];
        if (!state->count)
            note_mended(search, helped.at[i]);
        else if (state->count == 1)
            variables[state->vars].gains[kind_of(state)] += state->weight;
        state->count++;
        state->vars ^= var;
    }
    for (size_t i = 0; i < hurt.size; i++) {
        struct clause_state *state = &search->states.at[hurt.at[i]];
        state->vars ^= var;
        if (!--state->count)
            note_broken(search, hurt.at[i]);
        else if (state->count == 1)
            variables[state->vars].gains[kind_of(state)] -= state->weight;
    }
    search->flips++;
    variables[var] = (struct variable){{-old.gains[HARD], -old.gains[SOFT]},
                                       search->flips + 1 + random_pick(&search->seed, tenure)};
    search->present[var] = lit_is_negated(literal);
    search->ticks += 2 + (helped.size + hurt.size) / 3;
}

struct move {
    lit literal;
    double merit;
    uint64_t free_at;
};

/* The hard weight mended for each unit of cost, or the least broken for each unit saved. */
static double merit_of(const struct weighting *search, const struct variable *variable, int kind)
{
    double hard = variable->gains[HARD], soft = variable->gains[SOFT], least = search->least_cost;
    if (kind == HARD)
        return hard > 0 ? hard * least / (soft < 0 ? least / 8 - soft : least / 8) : hard;
    return soft > least / 2 ? (hard - 0.1) * least / soft : hard + soft / least - 1e9;
}

static inline void consider(struct weighting *search, uint32_t index, int kind, struct move *best)
{
    struct set clause = family_at(&search->clauses, index);
    for (size_t i = 0; i < clause.size; i++) {
        const struct variable *variable = &search->variables[lit_var(clause.at[i])];
        double merit =
            variable->free_at > search->flips ? -INFINITY : merit_of(search, variable, kind);
        if (merit > best->merit || (merit == best->merit && variable->free_at < best->free_at))
            *best = (struct move){clause.at[i], merit, variable->free_at};
    }
    search->ticks += 1 + clause.size / 3;
}

static void save_cost(struct weighting *search)
{
    const numbers *broken = &search->broken[SOFT];
    struct move best = {NO_LIT, -INFINITY, UINT64_MAX};
    bool is_sample = broken->size > MOST_WEIGHED;
    for (size_t i = 0; i < (is_sample ? SAMPLES : broken->size); i++)
        consider(search, broken->at[is_sample ? random_pick(&search->seed, broken->size) : i], SOFT,
                 &best);
    bool saves = search->variables[lit_var(best.literal)].gains[SOFT] > 0;
    make_true(search, best.literal, saves ? SHORT_TENURE : LONG_TENURE);
}

static void mend_a_clause(struct weighting *search)
{
    const numbers *broken = &search->broken[HARD];
    struct move best = {NO_LIT, -INFINITY, UINT64_MAX};
    for (size_t i = 0; i < broken->size && i < SAMPLES; i++) {
        search->states.at[broken->at[i]].weight++;
        add_gains(search, broken->at[i], HARD, 1);
    }
    consider(search, broken->at[random_pick(&search->seed, broken->size)], HARD, &best);
    make_true(search, best.literal, SHORT_TENURE);
}

static void keep_as_best(struct weighting *search)
{
    array_copy_bytes(search->best, search->present, search->objective->vars);
    search->cost = 0;
    array_each (index, &search->broken[SOFT]) {
        const struct clause_state *state = &search->states.at[*index];
        search->best[lit_var(state->excuse)] = lit_is_negated(state->excuse);
        search->cost += state->weight;
    }
    search->best_cost = fmin(search->best_cost, search->cost);
    search->ticks += search->objective->vars / 64 + search->broken[SOFT].size / 4;
}

const bool *weighting_run(struct weighting *search, amount cost, uint64_t ticks)
{
    search->best_cost = fmin(search->best_cost, (double)(cost - search->objective->base));
    bool has_improved = false;
    for (uint64_t spent = 0; spent < ticks && search->best_cost > 0; spent += search->ticks) {
        search->ticks = 1;
        if (search->broken[SOFT].size && search->cost >= search->best_cost * (1 - 1e-9)) {
            save_cost(search);
        } else if (search->broken[HARD].size) {
            mend_a_clause(search);
        } else {
            keep_as_best(search);
            has_improved = true;
        }
        budget_spend(pool_budget(search->pool), search->ticks);
    }
    return has_improved ? search->best : NULL;
}
