/* Belief, plausibility and conflict. There are several exact ways to the three conflicts that they
 * come from (weigh.h). Each is hopeless on some bases, so they take turns on growing budgets. */
#include "core/diagram/cases.h"
#include "core/diagram/weigh.h"
#include "core/query/answer.h"
#include "core/query/theory.h"

#include <math.h>

enum way { BY_CASES, BY_ELIMINATION, BY_NOGOODS, BY_DIAGNOSES, WAYS };

enum {
    FEW_CASES = 8,
    MOST_CASES = 1 << 12,
    FIRST_ALLOWANCE = 1 << 17, /* ticks */
    ALLOWANCE_PER_LITERAL = 256,
    HEAD_START = 1 << 29, /* for the cases when they are few, as on every Horn base */
};

struct weighing {
    const struct query *query;
    struct answer *answer;
    double *probabilities;
    struct problem problems[CONFLICTS];
    struct cases cases[CONFLICTS];
    bool keeps_few; /* a way that lists sets does so only for conflicts with many cases */
    enum way way;
    struct pool *pool; /* of one attempt */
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
    bool by_nogoods = weighing->way == BY_NOGOODS;
    struct gate_maker maker = {
        {.take = make_gate}, circuit, .kind = by_nogoods ? GATE_AND : GATE_OR};
    struct engine_options options = {.spare = weighing->query->spare};
    problem.kind = by_nogoods ? PROBLEM_NOGOODS : PROBLEM_DIAGNOSES;
    struct pool *scratch = pool_child(weighing->pool);
    engine_run(scratch, &problem, &options, &maker.sink, &weighing->answer->report);
    pool_delete(scratch);
    return circuit_add_gate(circuit, gate_opposite(maker.kind), set_of(&maker.gates));
}

static struct belief weigh_as_circuit(struct weighing *weighing)
{
    struct circuit *circuit = circuit_new(weighing->pool);
    for (enum conflict c = 0; c < CONFLICTS; c++) {
        const struct cases *cases = &weighing->cases[c];
        uint32_t root =
            weighing->way == BY_CASES || (weighing->keeps_few && cases->count <= FEW_CASES)
                ? cases_conflict(weighing->pool, cases, circuit)
                : listed_conflict(weighing, weighing->problems[c], circuit);
        array_push(circuit->pool, &circuit->roots, root);
    }
    return weigh_circuit(weighing->pool, circuit, weighing->probabilities);
}

static void weigh(void *argument)
{
    struct weighing *weighing = argument;
    struct belief result =
        weighing->way == BY_ELIMINATION
            ? weigh_clauses(weighing->pool, weighing->problems, weighing->probabilities)
            : weigh_as_circuit(weighing);
    weighing->answer->belief = result.belief;
    weighing->answer->plausibility = result.plausibility;
    weighing->answer->conflict = result.conflict;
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

static void pose_problems(struct weighing *weighing)
{
    const struct query *query = weighing->query;
    struct theory *theory = theory_new(query);
    const struct family *clauses = &theory->encoding->clauses;
    size_t stated = family_size(clauses);
    lit goal = theory_goal(theory, query->goal, false);
    size_t with_goal = family_size(clauses);
    lit negation = theory_goal(theory, query->goal, true);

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

static enum stop attempt(struct weighing *weighing, enum way way, uint64_t ticks)
{
    weighing->way = way;
    weighing->pool = pool_child(weighing->query->pool);
    enum stop stop = budget_attempt(pool_budget(weighing->pool), ticks, weigh, weighing);
    pool_delete(weighing->pool);
    return stop;
}

void query_belief(const struct query *query, struct answer *answer)
{
    struct weighing weighing = {.query = query, .answer = answer};
    pose_problems(&weighing);
    double most_cases = 1;
    for (enum conflict c = 0; c < CONFLICTS; c++) {
        weighing.cases[c] = cases_find(query->pool, &weighing.problems[c]);
        most_cases = fmax(most_cases, weighing.cases[c].count);
    }
    bool cases_are_few = most_cases <= FEW_CASES;
    weighing.keeps_few = !cases_are_few;
    size_t literals = weighing.problems->clauses.items.size + weighing.problems->assumed.size + 1;
    uint64_t allowance = FIRST_ALLOWANCE + ALLOWANCE_PER_LITERAL * literals;
    uint64_t had[WAYS] = {0}; /* ticks; all there are for a way that ran out of memory */
    if (most_cases > MOST_CASES)
        had[BY_CASES] = UINT64_MAX;
    for (int ways_left = WAYS - (most_cases > MOST_CASES); ways_left; allowance *= 4)
        for (enum way way = 0; way < WAYS; way++) {
            uint64_t ticks = allowance;
            if (way == BY_CASES && cases_are_few && !had[way])
                ticks += HEAD_START;
            if (ticks <= had[way])
                continue;
            enum stop stop = attempt(&weighing, way, ticks);
            if (stop == STOP_NONE)
                return;
            had[way] = stop == STOP_MEMORY ? UINT64_MAX : ticks;
            ways_left -= stop == STOP_MEMORY;
        }
    budget_stop(pool_budget(query->pool), STOP_MEMORY);
}
