#include "core/sat/probsat.h"

#include "core/sets/transpose.h"
#include "core/util/random.h"

#include <math.h>

enum { MOST_BREAKS = 32 };

/* While one literal is true, the exclusive or of the true ones' variables names it. */
struct support {
    uint32_t count, vars;
};

struct walker {
    struct probsat task;
    struct family occurrences;
    struct support *supports; /* by clause, as are the places */
    uint32_t *breaks;         /* by variable: the clauses that only it satisfies */
    uint32_t *broken, *places, broken_count;
    uint32_t *flips; /* since the best assignment, as long as they are fewer than the variables */
    size_t flip_count;
    float chances[MOST_BREAKS + 1];
};

/* The authors' functions: a polynomial for clauses of three, and else a power. */
static void tabulate_chances(struct walker *walker)
{
    static const double bases[] = {2, 2, 2, 2.5, 2.85, 3.7, 5.1, 5.4};
    const struct family *clauses = walker->task.clauses;
    size_t length = (clauses->items.size + family_size(clauses) / 2) / family_size(clauses);
    for (int breaks = 0; breaks <= MOST_BREAKS; breaks++)
        walker->chances[breaks] =
            (float)(length == 3 ? pow(0.9 + breaks, -2.06)
                                : pow(bases[length < 7 ? length : 7], -breaks));
}

static inline void add_broken(struct walker *walker, uint32_t clause)
{
    walker->places[clause] = walker->broken_count;
    walker->broken[walker->broken_count++] = clause;
}

static inline void remove_broken(struct walker *walker, uint32_t clause)
{
    uint32_t last = walker->broken[--walker->broken_count];
    walker->broken[walker->places[last] = walker->places[clause]] = last;
}

static void find_supports(struct walker *walker, struct budget *budget)
{
    for (uint32_t index = 0; index < family_size(walker->task.clauses); index++) {
        struct set clause = family_at(walker->task.clauses, index);
        struct support *support = &walker->supports[index];
        for (size_t i = 0; i < clause.size; i++)
            if (walker->task.present[lit_var(clause.at[i])] == lit_is_negated(clause.at[i])) {
                support->count++;
                support->vars ^= lit_var(clause.at[i]);
            }
        if (!support->count)
            add_broken(walker, index);
        else if (support->count == 1)
            walker->breaks[support->vars]++;
        budget_spend(budget, 1 + clause.size / 4);
    }
}

static inline float chance_of(const struct walker *walker, lit literal)
{
    uint32_t breaks = walker->breaks[lit_var(literal)];
    return walker->chances[breaks < MOST_BREAKS ? breaks : MOST_BREAKS];
}

static inline lit pick_literal(struct walker *walker, struct set clause)
{
    float total = 0, sum = 0;
    for (size_t i = 0; i < clause.size; i++)
        total += chance_of(walker, clause.at[i]);
    float mark = total * 0x1p-32F * (float)random_next(&walker->task.seed);
    size_t passed = 0;
    for (size_t i = 0; i + 1 < clause.size; i++) {
        sum += chance_of(walker, clause.at[i]);
        passed += sum < mark;
    }
    return clause.at[passed];
}

/* Nothing predicts a clause's count, so a change that is not due goes to a spare place at the end
 * of `breaks` and needs no branch. Returns the clauses visited. */
static inline size_t make_true(struct walker *walker, lit literal)
{
    uint32_t var = lit_var(literal), *breaks = walker->breaks, spare = walker->task.vars;
    struct set helped = family_at(&walker->occurrences, literal);
    struct set hurt = family_at(&walker->occurrences, lit_not(literal));
    uint32_t broken_before = walker->broken_count;
    for (size_t i = 0; i < helped.size; i++) {
        struct support *support = &walker->supports[helped.at[i]], old = *support;
        *support = (struct support){old.count + 1, old.vars ^ var};
        breaks[spare ^ ((spare ^ old.vars) & -(uint32_t)(old.count == 1))]--;
        if (!old.count)
            remove_broken(walker, helped.at[i]);
    }
    breaks[var] = broken_before - walker->broken_count;
    for (size_t i = 0; i < hurt.size; i++) {
        struct support *support = &walker->supports[hurt.at[i]];
        struct support now = *support = (struct support){support->count - 1, support->vars ^ var};
        breaks[spare ^ ((spare ^ now.vars) & -(uint32_t)(now.count == 1))]++;
        walker->places[hurt.at[i]] = walker->broken_count;
        walker->broken[walker->broken_count] = hurt.at[i];
        walker->broken_count += !now.count;
    }
    walker->task.present[var] = lit_is_negated(literal);
    if (walker->flip_count < walker->task.vars)
        walker->flips[walker->flip_count++] = var;
    return helped.size + hurt.size;
}

static void keep_as_best(struct walker *walker)
{
    const struct probsat *task = &walker->task;
    if (walker->flip_count == task->vars)
        memcpy(task->best, task->present, task->vars);
    else
        for (size_t i = 0; i < walker->flip_count; i++)
            task->best[walker->flips[i]] = task->present[walker->flips[i]];
    walker->flip_count = 0;
}

bool probsat_run(struct pool *pool, const struct probsat *task, uint64_t ticks)
{
    size_t count = family_size(task->clauses);
    array_copy_bytes(task->best, task->present, task->vars);
    if (!count)
        return true;
    pool = pool_child(pool);
    struct budget *budget = pool_budget(pool);
    struct walker walker = {.task = *task,
                            .occurrences =
                                family_transpose(pool, task->clauses, 2 * (size_t)task->vars),
                            .supports = pool_make(pool, struct support, count),
                            .breaks = pool_make(pool, uint32_t, task->vars + 1),
                            .broken = pool_make(pool, uint32_t, count + 1),
                            .places = pool_make(pool, uint32_t, count),
                            .flips = pool_make(pool, uint32_t, task->vars)};
    tabulate_chances(&walker);
    find_supports(&walker, budget);
    uint32_t fewest = walker.broken_count;
    for (uint64_t spent = 0; fewest && spent < ticks;) {
        uint32_t index = walker.broken[random_pick(&walker.task.seed, walker.broken_count)];
        struct set clause = family_at(task->clauses, index);
        uint64_t cost = 2 + (clause.size + make_true(&walker, pick_literal(&walker, clause))) / 4;
        if (walker.broken_count < fewest) {
            fewest = walker.broken_count;
            keep_as_best(&walker);
        }
        spent += cost;
        budget_spend(budget, cost);
    }
    pool_delete(pool);
    return !fewest;
}
