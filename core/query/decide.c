/* The best decisions on a scale of certainty and of preference, and their utility. */
#include "core/answer/gather.h"
#include "core/reasoning/search.h"

struct decision {
    struct relay relay;
    struct sink plain; /* the relay's own functions */
    struct theory *theory;
    uint32_t utility; /* the one being tried */
    uint32_t *levels; /* for each clause of a statement */
    lit *goals;       /* for each preference; for an optimist, of its negation */
};

static void take(struct sink *sink, struct set members)
{
    struct decision *decision = (struct decision *)sink;
    decision->relay.answer->utility = decision->utility;
    decision->plain.take(sink, members);
}

static void take_count(struct sink *sink, const struct count *count)
{
    struct decision *decision = (struct decision *)sink;
    if (count_clamped(count))
        decision->relay.answer->utility = decision->utility;
    decision->plain.take_count(sink, count);
}

static void try_utility(struct decision *decision)
{
    const struct theory *theory = decision->theory;
    const struct query *query = theory->query;
    struct pool *pool = pool_child(query->pool);
    uint32_t wanted = query->levels - decision->utility;
    uint32_t known = query->pessimistic ? decision->utility : wanted;
    struct problem whole = theory_problem(theory, PROBLEM_LABEL), problem = whole;
    problem.clauses = (struct family){0};
    for (size_t i = 0; i < family_size(&whole.clauses); i++)
        if (i >= theory->encoding->origins.size || decision->levels[i] <= known)
            family_add(pool, &problem.clauses, family_at(&whole.clauses, i));
    budget_spend(pool_budget(pool), whole.clauses.items.size);
    numbers denied = {0};
    for (size_t i = 0; i < query->preference_levels.size; i++)
        if (query->preference_levels.at[i] <= wanted)
            array_push(pool, &denied, lit_not(decision->goals[i]));
    if (query->pessimistic) {
        problem.goal = lit_make(problem.vars++, false);
        array_push(pool, &denied, problem.goal);
        family_add(pool, &problem.clauses, set_of(&denied));
    } else {
        array_append(pool, &denied, whole.facts.at, whole.facts.size);
        problem.kind = PROBLEM_DIAGNOSES;
        problem.facts = set_of(&denied);
        problem.assumed = search_negations(pool, whole.assumed);
    }
    search_problem(query, &problem, &decision->relay.sink, decision->relay.answer);
    pool_delete(pool);
}

/* Only the steps at which a statement or a preference comes or goes can change the answer. */
static numbers list_utilities(const struct decision *decision)
{
    const struct query *query = decision->theory->query;
    size_t clauses = decision->theory->encoding->origins.size;
    numbers utilities = {0};
    array_push(query->pool, &utilities, 1);
    for (size_t i = 0; i < clauses + query->preference_levels.size; i++) {
        uint32_t level =
            i < clauses ? decision->levels[i] : query->preference_levels.at[i - clauses];
        uint32_t utility = i < clauses && query->pessimistic ? level : query->levels - level + 1;
        if (level < query->levels && utility != array_last(&utilities))
            array_push(query->pool, &utilities, utility);
    }
    numbers_make_set(&utilities);
    return utilities;
}

void query_decide(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    const numbers *origins = &theory->encoding->origins;
    struct decision decision = {
        .relay = relay_make(answer, search_names(theory, set_of(&theory->assumed), false)),
        .theory = theory,
        .levels = pool_make(query->pool, uint32_t, origins->size),
        .goals = pool_make(query->pool, lit, family_size(&query->preferences))};
    decision.plain = decision.relay.sink;
    decision.relay.sink.take = take;
    decision.relay.sink.take_count = decision.plain.take_count ? take_count : NULL;
    for (size_t i = 0; i < origins->size; i++)
        decision.levels[i] = snapshot_slot(query->snapshot, origins->at[i]).level;
    for (size_t i = 0; i < family_size(&query->preferences); i++)
        decision.goals[i] =
            theory_goal(theory, family_at(&query->preferences, i), !query->pessimistic);
    numbers utilities = list_utilities(&decision);
    for (size_t i = 0; !answer->utility && i < utilities.size; i++) {
        decision.utility = utilities.at[i];
        if (decision.utility < query->levels)
            try_utility(&decision);
    }
    if (!answer->utility)
        answer->utility = query->levels;
}
