/* Belief, plausibility and conflict. There are several exact strategies for the three conflicts
 * that they come from (weigh.h). Each is hopeless on some bases, so they take turns on growing
 * budgets. */
#include "core/answer/answer.h"
#include "core/diagram/cases.h"
#include "core/diagram/weigh.h"
#include "core/local/local.h"

#include <math.h>

enum strategy { BY_CASES, BY_SWEEP, BY_MIN_DEGREE, BY_NOGOODS, BY_DIAGNOSES, STRATEGIES };

enum {
    FEW_CASES = 8,
    MOST_CASES = 1 << 12,
    FIRST_ALLOWANCE = 1 << 17, /* ticks */
    ALLOWANCE_PER_LITERAL = 256,
    GROWTH = 4,
    /* When the cases are few, as on every Horn base, they nearly always win. */
    FAVOURED_START = 1 << 20,
    FAVOURED_SHARE = 8,
};

struct weighing {
    const struct query *query;
    struct answer *answer;
    double *probabilities;
    struct problem problems[CONFLICTS];
    struct cases cases[CONFLICTS];
    double most_cases;
    enum strategy strategy;
    struct pool *pool; /* of one attempt */
    struct belief result;
};

/* Makes a gate of each set that it is given. */
struct gate_maker {
    struct sink sink;
    struct circuit *circuit;
    enum gate_kind kind;
    numbers leaves, gates;
};

static void make_gate(struct sink *sink, struct set set)
{
    struct gate_maker *maker = (struct gate_maker *)sink;
    struct circuit *circuit = maker->circuit;
    maker->leaves.size = 0;
    for (size_t i = 0; i < set.size; i++)
        array_push(circuit->pool, &maker->leaves, circuit_leaf(circuit, set.at[i]));
    array_push(circuit->pool, &maker->gates,
               circuit_add_gate(circuit, maker->kind, set_of(&maker->leaves)));
}

/* Members conflict when they hold all of some nogood; or, the same, some of every diagnosis. */
static uint32_t listed_conflict(struct weighing *weighing, struct problem problem,
                                struct circuit *circuit)
{
    bool by_nogoods = weighing->strategy == BY_NOGOODS;
    struct gate_maker maker = {
        {.take = make_gate}, circuit, .kind = by_nogoods ? GATE_AND : GATE_OR};
    problem.kind = by_nogoods ? PROBLEM_NOGOODS : PROBLEM_DIAGNOSES;
    struct pool *scratch = pool_child(weighing->pool);
    engine_run(&(struct search){scratch, &problem, &maker.sink, &weighing->answer->report,
                                .spare = weighing->query->spare});
    pool_delete(scratch);
    return circuit_add_gate(circuit, gate_opposite(maker.kind), set_of(&maker.gates));
}

static struct belief weigh_as_circuit(struct weighing *weighing)
{
    struct circuit *circuit = circuit_new(weighing->pool);
    for (enum conflict c = 0; c < CONFLICTS; c++) {
        const struct cases *cases = &weighing->cases[c];
        /* A strategy that lists sets spares the easy conflicts, unless all seemed easy and were
         * not. */
        bool is_spared = cases->count <= FEW_CASES && weighing->most_cases > FEW_CASES;
        uint32_t root = weighing->strategy == BY_CASES || is_spared
                            ? cases_conflict(weighing->pool, cases, circuit)
                            : listed_conflict(weighing, weighing->problems[c], circuit);
        array_push(circuit->pool, &circuit->roots, root);
    }
    return weigh_circuit(weighing->pool, circuit, weighing->probabilities);
}

static struct belief weigh_by_elimination(struct weighing *weighing)
{
    struct problem settled[CONFLICTS];
    for (enum conflict c = 0; c < CONFLICTS; c++)
        settled[c] = weighing->cases[c].problem;
    return weigh_clauses(weighing->pool, settled,
                         weighing->strategy == BY_SWEEP ? plan_by_sweep : plan_by_min_degree,
                         weighing->probabilities);
}

static void weigh(void *argument)
{
    struct weighing *weighing = argument;
    bool eliminates = weighing->strategy == BY_SWEEP || weighing->strategy == BY_MIN_DEGREE;
    weighing->result = eliminates ? weigh_by_elimination(weighing) : weigh_as_circuit(weighing);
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

static enum stop attempt(struct weighing *weighing, enum strategy strategy, uint64_t ticks)
{
    weighing->strategy = strategy;
    weighing->pool = pool_child(weighing->query->pool);
    enum stop stop = budget_attempt(pool_budget(weighing->pool), ticks, weigh, weighing);
    pool_delete(weighing->pool);
    return stop;
}

/* A strategy that runs out of memory is out for good. */
static void take_turns(struct weighing *weighing)
{
    const struct problem *k = &weighing->problems[CONFLICT_WITH_K];
    bool favours_cases = weighing->most_cases <= FEW_CASES;
    uint64_t allowance = (favours_cases ? FAVOURED_START : FIRST_ALLOWANCE) +
                         ALLOWANCE_PER_LITERAL * (k->clauses.items.size + k->assumed.size);
    allowance = budget_patience(pool_budget(weighing->query->pool), allowance);
    unsigned open_strategies = (1U << STRATEGIES) - 1;
    if (weighing->most_cases > MOST_CASES)
        open_strategies ^= 1U << BY_CASES;
    for (; open_strategies; allowance *= GROWTH)
        for (enum strategy strategy = 0; strategy < STRATEGIES; strategy++) {
            if (!(open_strategies >> strategy & 1))
                continue;
            uint64_t share = strategy == BY_CASES && favours_cases ? FAVOURED_SHARE : 1;
            enum stop stop = attempt(weighing, strategy, share * allowance);
            if (stop == STOP_NONE)
                return;
            if (stop == STOP_MEMORY)
                open_strategies ^= 1U << strategy;
        }
    budget_stop(pool_budget(weighing->query->pool), STOP_MEMORY);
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
    take_turns(&weighing);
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
