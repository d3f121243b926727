#include "core/mpl/optimum.h"

#include "core/mpl/totalizer.h"

#include <math.h>

static const double ROUNDING = 1e-13, NEGLIGIBLE = 1e-9, STRATUM_RATIO = 2;

/* A literal that costs `weight` when it is false. */
struct soft {
    lit literal;
    double weight;
    struct totalizer *tree; /* if it says that fewer than `count` inputs of this tree hold */
    uint32_t count, next;   /* `next` is the soft for count + 1, or 0 while there is none */
    double tree_weight;
};

/* A core whose tree waits until no more disjoint cores can be found. */
struct waiting {
    numbers inputs;
    double weight;
};

struct optimum {
    struct mpl *mpl;
    struct pool *pool;
    struct sat *sat;
    ARRAY(struct soft) softs;
    ARRAY(struct waiting) waiting;
    numbers soft_of; /* by variable */
    numbers assumptions, core;
    bool has_assumptions, may_overshoot, is_exact, has_candidate;
    double bound, stratum;
    struct sink *conflicts;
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
    double next = 0;
    array_each (soft, &optimum->softs)
        if (soft->weight < optimum->stratum && soft->weight > next)
            next = soft->weight;
    if (next == 0)
        return false;
    optimum->stratum = next / STRATUM_RATIO;
    return true;
}

struct optimum *optimum_new(struct mpl *mpl, const struct weights *weights)
{
    struct space *space = mpl->space;
    struct optimum *optimum = pool_make(space->pool, struct optimum, 1);
    *optimum = (struct optimum){.mpl = mpl,
                                .pool = space->pool,
                                .sat = space->sat,
                                .is_exact = !weights || weights->ties == TIES_EXACT,
                                .stratum = INFINITY};
    double lightest = INFINITY, heaviest = 0;
    for (uint32_t member = 0; member < space->members; member++) {
        double in = weights ? weights->in[member] : 1;
        double out = weights && weights->out ? weights->out[member] : 0;
        optimum->bound += fmin(in, out);
        lightest = fmin(lightest, in - out);
        heaviest = isinf(in) ? heaviest : fmax(heaviest, in - out);
        add_soft(optimum,
                 (struct soft){.literal = lit_make(member, in >= out), .weight = fabs(in - out)});
        if (in < out && space->methods->demand_need_for)
            space->methods->demand_need_for(space, member);
    }
    optimum->may_overshoot = lightest <= NEGLIGIBLE * heaviest;
    lower_stratum(optimum);
    mpl_loosen(mpl);
    return optimum;
}

void optimum_report_cores(struct optimum *optimum, struct sink *conflicts)
{
    optimum->conflicts = conflicts;
}

double optimum_bound(const struct optimum *optimum)
{
    return optimum->bound;
}

bool optimum_may_overshoot(const struct optimum *optimum)
{
    return optimum->may_overshoot;
}

/* Charges `weight` for a tree's reaching `count`. Returns that soft, or 0 if it cannot be reached.
 */
static uint32_t charge_count(struct optimum *optimum, struct totalizer *tree, uint32_t count,
                             double weight)
{
    lit output = totalizer_at_least(optimum->pool, optimum->sat, tree, count);
    if (output == NO_LIT)
        return 0;
    return add_soft(optimum, (struct soft){lit_not(output), weight, tree, count, 0, weight});
}

static void pay(struct optimum *optimum, lit literal, double weight)
{
    struct soft *soft = soft_of(optimum, literal);
    bool is_spent = !optimum->is_exact && soft->weight - weight < ROUNDING * weight;
    soft->weight = is_spent ? 0 : soft->weight - weight;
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
        core.weight = fmin(core.weight, soft_of(optimum, *literal)->weight);
        array_push(optimum->pool, &core.inputs, lit_not(*literal));
    }
    optimum->bound += core.weight;
    if (isinf(core.weight))
        return;
    sat_add(optimum->sat, set_of(&core.inputs));
    array_each (literal, &optimum->core)
        pay(optimum, *literal, core.weight);
    array_push(optimum->pool, &optimum->waiting, core);
}

static bool count_waiting_cores(struct optimum *optimum)
{
    bool had_any = optimum->waiting.size;
    array_each (core, &optimum->waiting) {
        charge_count(optimum, totalizer_new(optimum->pool, set_of(&core->inputs)), 2, core->weight);
        array_free(optimum->pool, &core->inputs);
    }
    optimum->waiting.size = 0;
    return had_any;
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

/* Ends with a model that pays for no soft, or with the bound out of reach. */
static bool raise_bound(struct optimum *optimum, double ceiling)
{
    while (optimum->bound <= ceiling && !isinf(optimum->bound)) {
        if (!sat_solve(optimum->sat, assumptions_of_stratum(optimum)))
            relax_core(optimum);
        else if (!count_waiting_cores(optimum) && !lower_stratum(optimum))
            return true;
        optimum->has_assumptions = false;
    }
    return false;
}

bool optimum_next(struct optimum *optimum, double ceiling)
{
    while (raise_bound(optimum, ceiling))
        if (mpl_confirm_model(optimum->mpl))
            return optimum->has_candidate = true;
    return false;
}

void optimum_harden(struct optimum *optimum, double ceiling)
{
    if (isinf(ceiling))
        return;
    if (optimum->bound > ceiling) {
        sat_add(optimum->sat, (struct set){0});
        return;
    }
    count_waiting_cores(optimum);
    array_each (soft, &optimum->softs)
        if (soft->weight > ceiling - optimum->bound)
            sat_add_lits(optimum->sat, soft->literal);
}

/* A size is the bound plus the softs that fail, once every tree counts as high as can matter.
 * Capping that sum, and not the members, spares the solver finding the cores again. */
void optimum_cap(struct optimum *optimum, size_t most)
{
    if (!raise_bound(optimum, (double)most)) {
        sat_add(optimum->sat, (struct set){0});
        return;
    }
    size_t slack = most - (size_t)optimum->bound;
    numbers failures = {0};
    array_each (soft, &optimum->softs) {
        if (soft->weight == 0)
            continue;
        array_push(optimum->pool, &failures, lit_not(soft->literal));
        for (size_t more = 1; soft->tree && more <= slack; more++) {
            lit output =
                totalizer_at_least(optimum->pool, optimum->sat, soft->tree, soft->count + more);
            if (output == NO_LIT)
                break;
            array_push(optimum->pool, &failures, output);
        }
    }
    if (failures.size > slack) {
        struct totalizer *tree = totalizer_new(optimum->pool, set_of(&failures));
        sat_add_lits(optimum->sat,
                     lit_not(totalizer_at_least(optimum->pool, optimum->sat, tree, slack + 1)));
    }
}
