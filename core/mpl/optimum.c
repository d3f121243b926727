#include "core/mpl/optimum.h"

#include "core/mpl/totalizer.h"

#include <math.h>

static const amount ROUNDING = 1e-13, NEGLIGIBLE = 1e-9, STRATUM_RATIO = 2, POOR_GAIN = 1.0 / 8;

enum { POOR_CORES_ALLOWED = 2, CONFLICTS_TO_SEE_THE_END = 200 };

/* A literal that costs `weight` when it is false. */
struct soft {
    lit literal;
    amount weight;
    struct totalizer *tree; /* if it says that fewer than `count` inputs of this tree hold */
    uint32_t count, next;   /* `next` is the soft for count + 1, or 0 while there is none */
    amount tree_weight;
    bool is_in_a_core;
};

/* A core whose tree waits until no more disjoint cores can be found. */
struct waiting {
    numbers inputs;
    amount weight;
};

struct optimum {
    struct mpl *mpl;
    struct pool *pool;
    struct sat *sat;
    ARRAY(struct soft) softs;
    ARRAY(struct waiting) waiting;
    numbers soft_of; /* by variable */
    numbers assumptions, core;
    bool has_assumptions, is_exact, has_candidate, has_new_guess;
    amount bound, stratum;
    size_t good_cores, poor_cores; /* a poor one gains little for the weight that it leaves */

    ARRAY(struct sat_term) terms; /* the score as it was first stated, less `lowest` */
    amount lowest, highest, lightest, heaviest;
    struct sat_limit *limits[2];
    lit guards[2];
    struct sink *conflicts;

    numbers guess;
    amount guess_score;
};

static uint32_t add_soft(struct optimum *optimum, struct soft soft)
{
    while (optimum->soft_of.size <= lit_var(soft.literal))
        array_push(optimum->pool, &optimum->soft_of, 0);
    array_push(optimum->pool, &optimum->softs, soft);
    return optimum->soft_of.at[lit_var(soft.literal)] = (uint32_t)optimum->softs.size - 1;
}

static struct soft *soft_of(struct optimum *optimum, lit literal)
{
    return &optimum->softs.at[optimum->soft_of.at[lit_var(literal)]];
}

/* Heavy softs are assumed first, so that early cores raise the bound by much. False at the end. */
static bool lower_stratum(struct optimum *optimum)
{
    amount next = 0;
    array_each (soft, &optimum->softs)
        if (soft->weight < optimum->stratum && soft->weight > next)
            next = soft->weight;
    if (next == 0)
        return false;
    optimum->stratum = next / STRATUM_RATIO;
    return true;
}

static void add_member(struct optimum *optimum, uint32_t member, amount in, amount out)
{
    struct space *space = optimum->mpl->space;
    struct soft soft = {.literal = lit_make(member, in >= out), .weight = fabsl(in - out)};
    add_soft(optimum, soft);
    optimum->lowest += amount_min(in, out);
    optimum->highest += isinf(soft.weight) ? amount_min(in, out) : amount_max(in, out);
    optimum->lightest = amount_min(optimum->lightest, in - out);
    if (!isinf(soft.weight))
        optimum->heaviest = amount_max(optimum->heaviest, soft.weight);
    if (soft.weight > 0)
        array_push(optimum->pool, &optimum->terms,
                   (struct sat_term){lit_not(soft.literal), soft.weight});
    if (in < out && space->methods->demand_need_for)
        space->methods->demand_need_for(space, member);
}

struct optimum *optimum_new(struct mpl *mpl, const struct weights *weights)
{
    struct space *space = mpl->space;
    struct optimum *optimum = pool_make(space->pool, struct optimum, 1);
    *optimum = (struct optimum){.mpl = mpl,
                                .pool = space->pool,
                                .sat = space->sat,
                                .is_exact = !weights || weights->ties == TIES_EXACT,
                                .stratum = INFINITY,
                                .guess_score = INFINITY,
                                .lightest = INFINITY};
    for (uint32_t member = 0; member < space->members; member++)
        add_member(optimum, member, weights ? weights->in[member] : 1,
                   weights && weights->out ? weights->out[member] : 0);
    optimum->bound = optimum->lowest;
    lower_stratum(optimum);
    mpl_loosen(mpl);
    return optimum;
}

void optimum_report_cores(struct optimum *optimum, struct sink *conflicts)
{
    optimum->conflicts = conflicts;
}

amount optimum_bound(const struct optimum *optimum)
{
    return optimum->bound;
}

bool optimum_may_overshoot(const struct optimum *optimum)
{
    return optimum->lightest <= NEGLIGIBLE * optimum->heaviest;
}

bool optimum_is_tired(const struct optimum *optimum)
{
    return optimum->poor_cores > POOR_CORES_ALLOWED + optimum->good_cores / 2;
}

amount optimum_typical(const struct optimum *optimum)
{
    return (optimum->highest - optimum->lowest) / (amount)optimum->terms.size;
}

amount optimum_highest(const struct optimum *optimum)
{
    return optimum->highest;
}

/* Charges `weight` for a tree's reaching `count`. Returns that soft, or 0 if it cannot be reached.
 */
static uint32_t charge_count(struct optimum *optimum, struct totalizer *tree, uint32_t count,
                             amount weight)
{
    lit output = totalizer_at_least(optimum->pool, optimum->sat, tree, count);
    if (output == NO_LIT)
        return 0;
    return add_soft(optimum, (struct soft){lit_not(output), weight, tree, count, 0, weight, false});
}

static void pay(struct optimum *optimum, lit literal, amount weight)
{
    struct soft *soft = soft_of(optimum, literal);
    bool is_spent = !optimum->is_exact && soft->weight - weight < ROUNDING * weight;
    soft->weight = is_spent ? 0 : soft->weight - weight;
    soft->is_in_a_core = true;
    if (soft->tree && !soft->next) {
        uint32_t next = charge_count(optimum, soft->tree, soft->count + 1, soft->tree_weight);
        soft_of(optimum, literal)->next = next;
    }
}

static void report_core(struct optimum *optimum)
{
    numbers *members = &optimum->assumptions;
    members->size = 0;
    array_each (literal, &optimum->core) {
        if (lit_var(*literal) >= optimum->mpl->space->members || !lit_is_negated(*literal))
            return;
        array_push(optimum->pool, members, lit_var(*literal));
    }
    optimum->conflicts->take(optimum->conflicts, set_of(members));
}

static void relax_core(struct optimum *optimum)
{
    struct set found = sat_core(optimum->sat);
    optimum->core.size = 0;
    array_append(optimum->pool, &optimum->core, found.at, found.size);
    if (optimum->conflicts && !optimum->has_candidate)
        report_core(optimum);
    struct waiting core = {.weight = INFINITY};
    array_each (literal, &optimum->core) {
        core.weight = amount_min(core.weight, soft_of(optimum, *literal)->weight);
        array_push(optimum->pool, &core.inputs, lit_not(*literal));
    }
    optimum->bound += core.weight;
    if (isinf(core.weight))
        return;
    sat_add(optimum->sat, set_of(&core.inputs));
    bool is_repeated = false;
    amount heaviest = 0;
    array_each (literal, &optimum->core) {
        struct soft *soft = soft_of(optimum, *literal);
        is_repeated |= soft->is_in_a_core;
        heaviest = isinf(soft->weight) ? heaviest : amount_max(heaviest, soft->weight);
        pay(optimum, *literal, core.weight);
    }
    if (is_repeated && core.weight < POOR_GAIN * heaviest)
        optimum->poor_cores++;
    else
        optimum->good_cores++;
    array_push(optimum->pool, &optimum->waiting, core);
}

static void count_waiting_cores(struct optimum *optimum)
{
    array_each (core, &optimum->waiting) {
        charge_count(optimum, totalizer_new(optimum->pool, set_of(&core->inputs)), 2, core->weight);
        array_free(optimum->pool, &core->inputs);
    }
    optimum->waiting.size = 0;
}

static struct set assumptions_of_stratum(struct optimum *optimum)
{
    if (!optimum->has_assumptions) {
        optimum->assumptions.size = 0;
        array_each (soft, &optimum->softs)
            if (soft->weight >= optimum->stratum && !sat_is_fixed(optimum->sat, soft->literal))
                array_push(optimum->pool, &optimum->assumptions, soft->literal);
        budget_spend(pool_budget(optimum->pool), optimum->softs.size / 4);
    }
    optimum->has_assumptions = true;
    return set_of(&optimum->assumptions);
}

/* Once all sets are out, cores could go on for long before one came up empty. */
static bool has_run_dry(struct optimum *optimum)
{
    return optimum->has_candidate &&
           sat_solve_within(optimum->sat, (struct set){0}, CONFLICTS_TO_SEE_THE_END) ==
               SAT_UNSATISFIABLE;
}

static void guess_from_model(struct optimum *optimum)
{
    amount score = 0;
    array_each (term, &optimum->terms)
        if (sat_holds(optimum->sat, term->literal))
            score += term->weight;
    budget_spend(pool_budget(optimum->pool), optimum->terms.size / 4);
    if (score >= optimum->guess_score)
        return;
    optimum->guess_score = score;
    optimum->has_new_guess = true;
    optimum->guess.size = 0;
    for (uint32_t member = 0; member < optimum->mpl->space->members; member++)
        if (sat_holds(optimum->sat, space_absent(member)))
            array_push(optimum->pool, &optimum->guess, space_absent(member));
}

bool optimum_has_new_guess(const struct optimum *optimum)
{
    return optimum->has_new_guess;
}

struct set optimum_best_guess(struct optimum *optimum)
{
    struct set guess = optimum->has_new_guess ? set_of(&optimum->guess) : (struct set){0};
    optimum->has_new_guess = false;
    return guess;
}

/* Says whether the solver's model pays for nothing beyond the bound. */
static bool follow_model(struct optimum *optimum)
{
    if (!optimum->waiting.size && !lower_stratum(optimum))
        return true;
    guess_from_model(optimum);
    count_waiting_cores(optimum);
    return false;
}

bool optimum_reach(struct optimum *optimum, amount ceiling)
{
    while (optimum->bound <= ceiling && !isinf(optimum->bound) && !optimum_is_tired(optimum)) {
        enum sat_result result =
            mpl_solve(optimum->mpl, assumptions_of_stratum(optimum), UINT64_MAX);
        if (result == SAT_UNKNOWN)
            return false;
        if (result == SAT_UNSATISFIABLE) {
            relax_core(optimum);
            if (has_run_dry(optimum))
                optimum->bound = INFINITY;
        } else if (follow_model(optimum)) {
            return true;
        }
        optimum->has_assumptions = false;
        if (mpl_pause_if_due(optimum->mpl))
            return false;
    }
    return false;
}

bool optimum_next(struct optimum *optimum, amount ceiling)
{
    while (optimum_reach(optimum, ceiling))
        if (mpl_confirm_model(optimum->mpl))
            return optimum->has_candidate = true;
    return false;
}

/* The softs know what the cores have shown, but their trees do not count all the way up. The first
 * terms are exact. So there is a limit on each. */
struct set optimum_limit(struct optimum *optimum, amount ceiling)
{
    if (!optimum->limits[0]) {
        count_waiting_cores(optimum);
        ARRAY(struct sat_term) terms = {0};
        array_each (soft, &optimum->softs)
            if (soft->weight > 0)
                array_push(optimum->pool, &terms,
                           (struct sat_term){lit_not(soft->literal), soft->weight});
        optimum->limits[0] = sat_limit_new(optimum->sat, terms.at, terms.size);
        optimum->limits[1] = sat_limit_new(optimum->sat, optimum->terms.at, optimum->terms.size);
        array_free(optimum->pool, &terms);
    }
    optimum->guards[0] = sat_limit_set(optimum->sat, optimum->limits[0], ceiling - optimum->bound);
    optimum->guards[1] = sat_limit_set(optimum->sat, optimum->limits[1], ceiling - optimum->lowest);
    return (struct set){optimum->guards, 2};
}

/* When no soft can be paid for, units say it all. */
static bool fix_unaffordable_softs(struct optimum *optimum, amount slack)
{
    bool has_fixed_all = true;
    count_waiting_cores(optimum);
    array_each (soft, &optimum->softs)
        if (soft->weight > slack)
            sat_add_lits(optimum->sat, soft->literal);
        else
            has_fixed_all &= soft->weight == 0;
    return has_fixed_all;
}

bool optimum_harden(struct optimum *optimum, amount ceiling)
{
    if (isinf(ceiling))
        return false;
    if (optimum->bound > ceiling) {
        sat_add(optimum->sat, (struct set){0});
    } else if (!fix_unaffordable_softs(optimum, ceiling - optimum->bound)) {
        struct set guards = optimum_limit(optimum, ceiling);
        for (size_t i = 0; i < guards.size; i++)
            sat_add_lits(optimum->sat, guards.at[i]);
    }
    return !optimum_may_overshoot(optimum) && optimum->lightest > ceiling - optimum->bound;
}
