/* Belief, plausibility and conflict. There are several exact strategies for the three conflicts
 * that they come from (weigh.h). Each is hopeless on some bases, so they have a contest. */
#include "core/answer/answer.h"
#include "core/diagram/cases.h"
#include "core/diagram/listed.h"
#include "core/diagram/weigh.h"
#include "core/local/local.h"
#include "core/util/contest.h"

#include <math.h>

/* The leader is the cases if they are few, as on every Horn base, and else the gates. */
enum strategy {
    BY_LEADER,
    BY_CASES,
    BY_SWEEP,
    BY_MIN_DEGREE,
    BY_NOGOODS,
    BY_DIAGNOSES,
    STRATEGIES
};

enum {
    FEW_CASES = 8,
    MOST_CASES = 1 << 12,
    FIRST_ALLOWANCE = 1 << 17, /* ticks */
    ALLOWANCE_PER_LITERAL = 256,
    FAVOURED_START = 1 << 20,
    LEADERS_SHARE = 8,
};

struct weighing {
    const struct query *query;
    struct answer *answer;
    double *probabilities;
    struct problem problems[CONFLICTS];
    struct cases cases[CONFLICTS];
    double most_cases;
    struct belief result;
};

static uint32_t listed_conflict(const struct weighing *weighing, struct problem problem,
                                enum strategy strategy, struct circuit *circuit)
{
    problem.kind = strategy == BY_NOGOODS ? PROBLEM_NOGOODS : PROBLEM_DIAGNOSES;
    struct listed listed = listed_make(circuit, problem.kind);
    struct pool *scratch = pool_child(circuit->pool);
    engine_run(&(struct search){scratch, &problem, &listed.sink, &weighing->answer->report,
                                .spare = weighing->query->spare});
    pool_delete(scratch);
    return listed_conflict_gate(&listed);
}

static struct belief weigh_as_circuit(const struct weighing *weighing, enum strategy strategy,
                                      struct pool *pool)
{
    struct circuit *circuit = circuit_new(pool);
    for (enum conflict c = 0; c < CONFLICTS; c++) {
        const struct cases *cases = &weighing->cases[c];
        /* A strategy that lists sets spares the easy conflicts, unless all seemed easy and were
         * not. */
        bool is_spared = cases->count <= FEW_CASES && weighing->most_cases > FEW_CASES;
        uint32_t root = strategy < BY_NOGOODS || is_spared
                            ? cases_conflict(pool, cases, circuit)
                            : listed_conflict(weighing, weighing->problems[c], strategy, circuit);
        array_push(circuit->pool, &circuit->roots, root);
    }
    return weigh_circuit(pool, circuit, weighing->probabilities);
}

static struct belief weigh_by_elimination(const struct weighing *weighing, elimination_plan *plan,
                                          struct pool *pool)
{
    struct problem settled[CONFLICTS];
    for (enum conflict c = 0; c < CONFLICTS; c++)
        settled[c] = weighing->cases[c].problem;
    return weigh_clauses(pool, settled, plan, weighing->probabilities);
}

static bool try_strategy(void *argument, unsigned strategy, struct pool *pool)
{
    struct weighing *weighing = argument;
    bool has_few_cases = weighing->most_cases <= FEW_CASES;
    if (strategy == BY_LEADER && !has_few_cases)
        return weigh_gates(pool, weighing->problems, weighing->probabilities, &weighing->result);
    if (strategy == BY_CASES && (has_few_cases || weighing->most_cases > MOST_CASES))
        return false;
    weighing->result =
        strategy == BY_SWEEP || strategy == BY_MIN_DEGREE
            ? weigh_by_elimination(weighing,
                                   strategy == BY_SWEEP ? plan_by_sweep : plan_by_min_degree, pool)
            : weigh_as_circuit(weighing, strategy, pool);
    return true;
}

/* `k` with `goal` false, and with the clauses of `all` from `first` to `end` that define it. */
static struct problem denying(struct pool *pool, struct problem k, lit goal,
                              const struct family *all, size_t first, size_t end)
{
    numbers facts = {0};
    array_append(pool, &facts, k.facts.at, k.facts.size);
    array_push(pool, &facts, lit_not(goal));
    k.facts = set_of(&facts);
    if (first == end)
        return k;
    struct family clauses = {0};
    for (size_t c = 0; c < end; c++)
        if (c < family_size(&k.clauses) || c >= first)
            family_add(pool, &clauses, family_at(all, c));
    k.clauses = clauses;
    return k;
}

static void pose_problems(struct weighing *weighing, struct theory *theory, struct set code)
{
    const struct query *query = weighing->query;
    const struct family *clauses = &theory->encoding->clauses;
    size_t stated = family_size(clauses);
    lit goal = theory_goal(theory, code, false);
    size_t with_goal = family_size(clauses);
    lit negation = theory_goal(theory, code, true);

    struct problem k = theory_problem(theory, PROBLEM_NOGOODS);
    family_truncate(&k.clauses, stated);
    weighing->problems[CONFLICT_WITH_K] = k;
    weighing->problems[CONFLICT_WITHOUT_GOAL] =
        denying(query->pool, k, goal, clauses, stated, with_goal);
    weighing->problems[CONFLICT_WITH_GOAL] =
        denying(query->pool, k, negation, clauses, with_goal, family_size(clauses));
    weighing->probabilities = pool_make(query->pool, double, k.assumed.size);
    for (uint32_t m = 0; m < k.assumed.size; m++)
        weighing->probabilities[m] = theory_probability(theory, m);
}

static void hold_contest(struct weighing *weighing)
{
    const struct problem *k = &weighing->problems[CONFLICT_WITH_K];
    struct pool *pool = pool_child(weighing->query->pool);
    uint64_t allowance = (weighing->most_cases <= FEW_CASES ? FAVOURED_START : FIRST_ALLOWANCE) +
                         ALLOWANCE_PER_LITERAL * (k->clauses.items.size + k->assumed.size);
    contest_run(pool,
                (struct contest){try_strategy, weighing, STRATEGIES, STRATEGIES,
                                 budget_patience(pool_budget(pool), allowance), LEADERS_SHARE});
    pool_delete(pool);
}

static struct belief weigh_theory(struct theory *theory, struct set goal, struct answer *answer)
{
    const struct query *query = theory->query;
    struct weighing weighing = {.query = query, .answer = answer};
    pose_problems(&weighing, theory, goal);
    for (enum conflict c = 0; c < CONFLICTS; c++) {
        weighing.cases[c] = cases_find(query->pool, &weighing.problems[c]);
        weighing.most_cases = fmax(weighing.most_cases, weighing.cases[c].count);
    }
    hold_contest(&weighing);
    return weighing.result;
}

static double weigh_part(struct theory *theory, void *answer)
{
    static const uint32_t truth = FORMULA_TRUE;
    struct belief part = weigh_theory(theory, (struct set){&truth, 1}, answer);
    return isnan(part.belief) ? NAN : part.conflict;
}

/* The parts that the goal is not in are independent of it, and so only add to the conflict. */
void query_belief(const struct query *query, struct answer *answer)
{
    double rest;
    struct theory *theory = local_theory_for_belief(query, weigh_part, answer, &rest);
    struct belief own =
        isnan(rest) ? (struct belief){NAN, NAN, 1} : weigh_theory(theory, query->goal, answer);
    answer->belief = own.belief;
    answer->plausibility = own.plausibility;
    answer->conflict = own.conflict - (isnan(rest) ? 0 : (1 - own.conflict) * expm1(rest));
}
