/* The questions whose sets are environments: nogoods, labels, diagnoses, interpretations, and
 * extensions, which are interpretations with their contexts. */
#include "core/answer/gather.h"
#include "core/local/local.h"
#include "core/query/context.h"
#include "core/reasoning/search.h"
#include "core/theory/choice.h"

struct listing {
    struct relay relay;
    const struct theory *theory;
    struct contexts *contexts; /* or NULL */
    numbers idle;              /* the rest is for interpretations */
    bool *given_up;
    numbers kept, environment;
};

static struct set complement(struct relay *relay, struct set diagnosis)
{
    struct listing *listing = (struct listing *)relay;
    struct pool *pool = listing->theory->query->pool;
    size_t members = listing->theory->assumed.size;
    for (size_t i = 0; i < diagnosis.size; i++)
        listing->given_up[diagnosis.at[i]] = true;
    listing->kept.size = 0;
    for (uint32_t member = 0; member < members; listing->given_up[member++] = false)
        if (!listing->given_up[member])
            array_push(pool, &listing->kept, member);
    relay_name(&listing->relay, set_of(&listing->kept));
    array_append(pool, &listing->relay.set, listing->idle.at, listing->idle.size);
    budget_spend(pool_budget(pool), (members + listing->idle.size) / 4);
    return set_of(&listing->relay.set);
}

static struct set context_of_kept(struct listing *listing)
{
    listing->environment.size = 0;
    array_each (member, &listing->kept)
        array_push(listing->theory->query->pool, &listing->environment,
                   listing->theory->assumed.at[*member]);
    contexts_find(listing->contexts, set_of(&listing->environment));
    return set_of(&listing->contexts->literals);
}

static void take_with_context(struct sink *sink, struct set members)
{
    struct listing *listing = (struct listing *)sink;
    if (!gather_admit(listing->relay.answer))
        return;
    complement(&listing->relay, members);
    struct set context = context_of_kept(listing);
    relay_keep(&listing->relay, members, &context);
}

static void list(const struct theory *theory, const struct problem *problem, enum set_kind kind,
                 struct contexts *contexts, struct answer *answer)
{
    const struct query *query = theory->query;
    struct selection selection = choice_select(theory, &query->choice, kind);
    struct listing listing = {.relay =
                                  relay_make(answer, search_names(theory, problem->assumed, false)),
                              .theory = theory,
                              .contexts = contexts};
    if (contexts)
        listing.relay.sink.take = take_with_context;
    if (kind == SETS_OF_INTERPRETATIONS) {
        listing.relay.name = complement;
        theory_list_idle(theory, &listing.idle);
    }
    relay_follow(&listing.relay, theory, &selection, kind);
    listing.given_up = pool_make(query->pool, bool, problem->assumed.size);
    search_theory(theory, problem, &selection, &listing.relay.sink, answer);
}

static void list_without_goal(const struct query *query, enum locality locality, enum set_kind kind,
                              struct answer *answer)
{
    enum problem_kind problem_kind =
        locality == LOCAL_NOGOODS ? PROBLEM_NOGOODS : PROBLEM_DIAGNOSES;
    struct theory *theory = local_theory(query, locality);
    struct problem problem = theory_problem(theory, problem_kind);
    list(theory, &problem, kind, NULL, answer);
}

void query_nogoods(const struct query *query, struct answer *answer)
{
    list_without_goal(query, LOCAL_NOGOODS, SETS_OF_ENVIRONMENTS, answer);
}

void query_diagnoses(const struct query *query, struct answer *answer)
{
    /* The probability of a diagnosis has a factor for every assumption. */
    bool weighs_all = query->choice.order == MEASURE_PROBABILITY ||
                      query->choice.preferred == MEASURE_PROBABILITY;
    list_without_goal(query, weighs_all ? LOCAL_FOOTPRINT : LOCAL_DIAGNOSES, SETS_OF_DIAGNOSES,
                      answer);
}

void query_interpretations(const struct query *query, struct answer *answer)
{
    list_without_goal(query, LOCAL_FOOTPRINT, SETS_OF_INTERPRETATIONS, answer);
}

void query_label(const struct query *query, struct answer *answer)
{
    struct family known = {0};
    struct theory *theory = local_theory_or_label(query, &known);
    if (!theory) {
        answer->report.engine = ENGINE_DIAGRAM;
        for (size_t i = 0; i < family_size(&known); i++)
            gather_set(answer, family_at(&known, i));
        return;
    }
    lit goal = theory_goal(theory, query->goal, false);
    struct problem problem = theory_problem(theory, PROBLEM_LABEL);
    problem.goal = goal;
    list(theory, &problem, SETS_OF_ENVIRONMENTS, NULL, answer);
}

void query_extensions(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    struct problem problem = theory_problem(theory, PROBLEM_DIAGNOSES);
    struct contexts *contexts = answer->count_only ? NULL : contexts_new(theory, true, answer);
    list(theory, &problem, SETS_OF_INTERPRETATIONS, contexts, answer);
}
