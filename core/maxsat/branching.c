#include "core/maxsat/branching.h"

#include "core/maxsat/lagrangian.h"

#include <math.h>

enum { MOST_STEPS = 1000, DEEPEST_SAVED = 48, MOST_CUT_ROUNDS = 12 };

/* The pace of a bound is taken over a window of steps, and must close the gap in so many more. */
static const struct effort {
    unsigned window, windows;
} AT_THE_ROOT = {20, 50}, BELOW_THE_ROOT = {3, 3};

static const double GAP_WORTH_A_NEW_START = 0.6, PROGRESS_WORTH_KEEPING = 0.25;

struct branch {
    size_t place; /* of its literal on the path */
    bool is_second;
};

struct branching {
    struct pool *pool;
    const struct objective *objective;
    struct sat *sat; /* it only propagates */
    struct lagrangian relaxation;
    numbers path; /* the branches' literals, each followed by those that reduced costs fixed */
    ARRAY(struct branch) branches;
    ARRAY(double) saved[DEEPEST_SAVED]; /* the prices and shares at each branch */
    bool is_exhausted;
    uint64_t cut_rounds;
    amount ceiling, first_ceiling, root_bound, granule;
    double *pressures; /* by literal */
    bool *model;
};

/* The whole number that divides every cost, or 0 if they are not whole. */
static amount find_granule(const struct objective *objective)
{
    uint64_t divisor = 0;
    for (lit literal = 0; objective->is_whole && literal < 2 * objective->vars; literal++)
        for (uint64_t other = (uint64_t)objective->costs[literal]; other;) {
            uint64_t rest = divisor % other;
            divisor = other;
            other = rest;
        }
    return divisor;
}

static void start_anew(struct branching *search)
{
    search->path.size = search->branches.size = 0;
    search->is_exhausted = false;
    search->first_ceiling = search->ceiling;
    lagrangian_widen(&search->relaxation);
}

struct branching *branching_new(struct pool *pool, const struct objective *objective,
                                struct sat_statistics *statistics)
{
    struct branching *search = pool_make(pool, struct branching, 1);
    *search = (struct branching){.pool = pool,
                                 .objective = objective,
                                 .sat = sat_new(pool, objective->vars),
                                 .relaxation = lagrangian_make(pool, objective),
                                 .ceiling = -INFINITY,
                                 .granule = find_granule(objective),
                                 .pressures = pool_make(pool, double, 2 * (size_t)objective->vars),
                                 .model = pool_make(pool, bool, objective->vars)};
    sat_report_to(search->sat, statistics);
    sat_add_all(search->sat, &objective->clauses);
    return search;
}

void branching_add(struct branching *search, struct set clause)
{
    sat_add(search->sat, clause);
    lagrangian_add(&search->relaxation, clause);
}

/* The mean cost of the literals that the fractional solution pays for. */
static void choose_scale(struct branching *search)
{
    struct lagrangian *relaxation = &search->relaxation;
    double cost = 0, count = 0;
    array_each (var, &relaxation->free)
        for (lit literal = lit_make(*var, false); lit_var(literal) == *var; literal++) {
            double share = 1e-6 + fabs(lit_is_negated(literal) - relaxation->shares[*var]);
            cost += share * (double)search->objective->costs[literal];
            count += share * (search->objective->costs[literal] > 0);
        }
    if (cost > 0)
        lagrangian_rescale(relaxation, cost / count / 2);
}

/* Steps until the node is beaten, or at the present pace would not be for long. Returns how far the
 * bound is below the ceiling. */
static double find_room(struct branching *search)
{
    struct lagrangian *relaxation = &search->relaxation;
    bool is_root = !search->branches.size;
    struct effort effort = is_root ? AT_THE_ROOT : BELOW_THE_ROOT;
    double ceiling = (double)(search->ceiling - relaxation->paid);
    double bound = 0, best = -INFINITY, earlier = -INFINITY;
    for (unsigned step = 1; step <= MOST_STEPS && bound <= ceiling && relaxation->free.size;
         step++) {
        bound = lagrangian_step(relaxation);
        best = fmax(best, bound);
        if (step == 1 && !is_root)
            earlier = bound;
        if (step % effort.window)
            continue;
        if ((best - earlier) * effort.windows < ceiling - best)
            break;
        earlier = best;
        if (is_root)
            choose_scale(search);
    }
    if (is_root)
        search->root_bound = amount_max(search->root_bound, relaxation->paid + best);
    return ceiling - bound;
}

/* Returns how many variables could not take their dearer value. */
static size_t fix_by_reduced_costs(struct branching *search, double room)
{
    const struct lagrangian *relaxation = &search->relaxation;
    size_t before = search->path.size;
    array_each (var, &relaxation->free)
        if (fabs(relaxation->reduced[*var]) > room)
            array_push(search->pool, &search->path, lit_make(*var, relaxation->reduced[*var] > 0));
    return search->path.size - before;
}

/* How much denying each literal would hurt: its rows count by their prices, and by how short they
 * are, since a row that is not yet tight has no price. */
static void find_pressures(struct branching *search)
{
    const struct lagrangian *relaxation = &search->relaxation;
    const amount *costs = search->objective->costs;
    array_each (var, &relaxation->free)
        for (lit literal = lit_make(*var, false); lit_var(literal) == *var; literal++)
            search->pressures[literal] = 1e-3 * relaxation->scale + (double)costs[lit_not(literal)];
    array_each (row, &relaxation->open.list) {
        struct set lits = row_lits(&relaxation->open, row);
        double spare = row->size - row->need, toll = 8 * relaxation->scale;
        for (size_t i = 0; i < lits.size; i++)
            if (costs[lits.at[i]] > 0 && costs[lits.at[i]] < toll)
                toll = (double)costs[lits.at[i]];
        double pressure = relaxation->prices.at[row->number] + toll / (spare * spare);
        for (size_t i = 0; i < lits.size; i++)
            search->pressures[lits.at[i]] += pressure;
    }
    budget_spend(pool_budget(search->pool), relaxation->open.lits.size / 4);
}

static lit choose_branch(struct branching *search)
{
    const struct lagrangian *relaxation = &search->relaxation;
    find_pressures(search);
    lit best = NO_LIT;
    double highest = -1;
    array_each (var, &relaxation->free) {
        double share = relaxation->shares[*var], *pressures = search->pressures + 2 * (size_t)*var;
        double merit = (share * (1 - share) + 1e-3) * pressures[0] * pressures[1];
        if (best == NO_LIT || merit > highest) {
            highest = merit;
            best = lit_make(*var, share * pressures[0] < (1 - share) * pressures[1]);
        }
    }
    return best;
}

static void descend(struct branching *search, lit literal)
{
    const struct lagrangian *relaxation = &search->relaxation;
    size_t depth = search->branches.size;
    if (depth < DEEPEST_SAVED) {
        search->saved[depth].size = 0;
        array_append(search->pool, &search->saved[depth], relaxation->shares,
                     search->objective->vars);
        array_append(search->pool, &search->saved[depth], relaxation->prices.at,
                     relaxation->prices.size);
    }
    array_push(search->pool, &search->branches, (struct branch){search->path.size, false});
    array_push(search->pool, &search->path, literal);
}

static void backtrack(struct branching *search)
{
    while (search->branches.size && array_last(&search->branches).is_second)
        search->branches.size--;
    search->is_exhausted = !search->branches.size;
    if (search->is_exhausted)
        return;
    size_t depth = search->branches.size - 1, vars = search->objective->vars;
    search->branches.at[depth].is_second = true;
    search->path.size = search->branches.at[depth].place + 1;
    array_last(&search->path) = lit_not(array_last(&search->path));
    if (depth < DEEPEST_SAVED) {
        const double *saved = search->saved[depth].at;
        array_copy_bytes(search->relaxation.shares, saved, vars * sizeof *saved);
        array_copy_bytes(search->relaxation.prices.at, saved + vars,
                         (search->saved[depth].size - vars) * sizeof *saved);
    }
}

/* Returns whether the node has a model for the caller, and else moves on. */
static bool visit(struct branching *search)
{
    struct lagrangian *relaxation = &search->relaxation;
    if (!sat_propagate(search->sat, set_of(&search->path))) {
        backtrack(search);
        return false;
    }
    lagrangian_assume(relaxation, sat_trail(search->sat));
    bool is_root = !search->branches.size;
    if (is_root) {
        lagrangian_narrow(relaxation);
        choose_scale(search);
    }
    double room = find_room(search);
    if (room >= 0 && lagrangian_round(relaxation, search->model) &&
        objective_cost(search->objective, search->model) <= search->ceiling)
        return true;
    if (room < 0 || !relaxation->free.size) {
        backtrack(search);
        return false;
    }
    if (is_root && search->cut_rounds++ < MOST_CUT_ROUNDS && lagrangian_cut(relaxation))
        return false;
    lit literal = choose_branch(search);
    size_t fixed = fix_by_reduced_costs(search, room);
    if (fabs(relaxation->reduced[lit_var(literal)]) <= room &&
        fixed <= relaxation->free.size / (is_root ? 16 : 2))
        descend(search, literal);
    return false;
}

double branching_progress(const struct branching *search)
{
    double done = search->is_exhausted;
    for (size_t depth = 0; depth < search->branches.size && depth < DBL_MANT_DIG; depth++)
        done += ldexp(search->branches.at[depth].is_second, -1 - (int)depth);
    return done;
}

/* A much lower ceiling fixes more at the root, which is worth a little lost work. */
static void set_ceiling(struct branching *search, amount ceiling)
{
    amount base = search->objective->base;
    if (search->granule > 1 && ceiling >= base && !isinf(ceiling))
        ceiling -= fmodl(ceiling - base, search->granule);
    bool has_risen = ceiling > search->ceiling;
    search->ceiling = ceiling;
    if (has_risen)
        search->root_bound = base;
    if (has_risen ||
        (ceiling - search->root_bound <
             GAP_WORTH_A_NEW_START * (search->first_ceiling - search->root_bound) &&
         ceiling < search->first_ceiling && branching_progress(search) < PROGRESS_WORTH_KEEPING))
        start_anew(search);
}

enum branching_result branching_run(struct branching *search, amount ceiling, uint64_t ticks)
{
    const struct budget *budget = pool_budget(search->pool);
    set_ceiling(search, ceiling);
    for (uint64_t start = budget_own_ticks(budget); !search->is_exhausted;) {
        if (visit(search))
            return BRANCHING_FOUND;
        if (!search->is_exhausted && budget_own_ticks(budget) - start >= ticks)
            return BRANCHING_PAUSED;
    }
    return BRANCHING_EXHAUSTED;
}

const bool *branching_model(const struct branching *search)
{
    return search->model;
}

amount branching_bound(const struct branching *search)
{
    return search->objective->is_whole ? ceill(search->root_bound) : search->root_bound;
}
