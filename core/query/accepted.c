/* Whether a goal holds in all, and in some, of the preferred interpretations. Each verdict is a
 * hunt for one interpretation: one with a model against the goal, or one that entails it. A model
 * is proposed. If it can be repaired to adopt more, or in the second hunt to deny the goal, the
 * repair is a lesson for the next proposal. */
#include "core/answer/answer.h"
#include "core/reasoning/prover.h"
#include "core/reasoning/repairs.h"
#include "core/theory/choice.h"
#include "core/util/radix_sort.h"

/* What both hunts share. */
struct acceptance {
    const struct query *query;
    struct engine_report *report;
    struct problem problem;
    struct selection selection;
    lit goal;
    amount worst_preferred; /* score, when weights are preferred */
    uint32_t *ranking;      /* the members, from those that are worst to give up */
    struct repairs *repairs;
};

struct first_diagnosis {
    struct sink sink;
    struct search search;
    bool *given_up; /* for each member */
};

static void take_first(struct sink *sink, struct set members)
{
    struct first_diagnosis *first = (struct first_diagnosis *)sink;
    for (size_t i = 0; i < members.size; i++)
        first->given_up[members.at[i]] = true;
    budget_stop(pool_budget(first->search.pool), STOP_LIMIT);
}

static void run_search(void *search)
{
    engine_run(search);
}

/* Flags the members of one preferred diagnosis of `problem`. False if it has none. */
static bool find_preferred(const struct acceptance *a, const struct problem *problem,
                           bool *given_up)
{
    struct pool *pool = pool_child(a->query->pool);
    struct first_diagnosis first = {.sink = {.take = take_first, .most = 1}, .given_up = given_up};
    first.search = (struct search){pool, problem, &first.sink, a->report, .spare = a->query->spare};
    if (a->selection.preference == PREFERENCE_WEIGHTS)
        first.search.selection.order = a->selection.preferred;
    else
        first.search.selection = a->selection;
    memset(given_up, 0, problem->assumed.size * sizeof *given_up);
    enum stop stop = budget_try(pool_budget(pool), run_search, &first.search);
    if (stop != STOP_NONE && stop != STOP_LIMIT)
        budget_stop(pool_budget(pool), stop);
    pool_delete(pool);
    return stop == STOP_LIMIT;
}

static amount score_of(const struct acceptance *a, const bool *given_up)
{
    const struct weights *weights = &a->selection.preferred;
    amount score = 0;
    for (size_t member = 0; member < a->problem.assumed.size; member++)
        score += given_up[member] ? weights->in[member] : weights->out ? weights->out[member] : 0;
    return score;
}

/* Under the two worst_in preferences the preferred diagnoses are those that keep out of some
 * levels. The members of those levels become facts. */
static void trust_levels(struct acceptance *a, const bool *given_up)
{
    struct pool *pool = a->query->pool;
    const uint32_t *levels = a->selection.levels;
    size_t members = a->problem.assumed.size;
    numbers facts = {0};
    array_append(pool, &facts, a->problem.facts.at, a->problem.facts.size);
    for (size_t start = 0, end = 0; start < members; start = end) {
        bool is_touched = false;
        for (; end < members && levels[a->ranking[end]] == levels[a->ranking[start]]; end++)
            is_touched |= given_up[a->ranking[end]];
        if (is_touched && a->selection.preference == PREFERENCE_WORST_IN)
            break;
        for (size_t i = start; !is_touched && i < end; i++)
            array_push(pool, &facts, a->problem.assumed.at[a->ranking[i]]);
    }
    a->problem.facts = set_of(&facts);
}

static struct radix_word highest_level_first(const void *levels, uint32_t member, size_t depth)
{
    (void)depth;
    return (struct radix_word){~(uint64_t)((const uint32_t *)levels)[member], true};
}

/* Works out what the preference asks of a diagnosis. There is one. */
static void settle_preference(struct acceptance *a)
{
    struct pool *pool = a->query->pool;
    uint32_t members = (uint32_t)a->problem.assumed.size;
    a->ranking = pool_make(pool, uint32_t, members);
    for (uint32_t member = 0; member < members; member++)
        a->ranking[member] = member;
    if (a->selection.levels)
        radix_sort(pool, a->ranking, members, highest_level_first, a->selection.levels);
    enum preference preference = a->selection.preference;
    if (preference == PREFERENCE_NONE || preference == PREFERENCE_ELITIST)
        return;
    bool *given_up = pool_make(pool, bool, members);
    find_preferred(a, &a->problem, given_up);
    if (preference == PREFERENCE_WEIGHTS)
        a->worst_preferred = weights_tie_bound(&a->selection.preferred, score_of(a, given_up));
    else
        trust_levels(a, given_up);
}

struct hunt {
    struct acceptance *acceptance;
    struct problem proposals; /* K, the goal or its denial, and the lessons */
    struct sat *proposer;
    size_t clauses_loaded;
    bool *given_up;
    numbers literals;
};

/* Lists the members' literals that the proposal keeps, or else those that it gives up. */
static struct set list_members(struct hunt *hunt, bool given_up)
{
    struct set members = hunt->proposals.assumed;
    hunt->literals.size = 0;
    for (size_t member = 0; member < members.size; member++)
        if (hunt->given_up[member] == given_up)
            array_push(hunt->acceptance->query->pool, &hunt->literals, members.at[member]);
    return set_of(&hunt->literals);
}

/* No lesson rules out a model of what is hunted. So if that exists, it is a diagnosis of the
 * proposals too, and their best one is no worse. */
static bool propose(struct hunt *hunt)
{
    const struct acceptance *a = hunt->acceptance;
    struct problem *proposals = &hunt->proposals;
    sat_add_vars(hunt->proposer, proposals->vars - sat_vars(hunt->proposer));
    while (hunt->clauses_loaded < family_size(&proposals->clauses))
        sat_add(hunt->proposer, family_at(&proposals->clauses, hunt->clauses_loaded++));
    if (a->selection.preference == PREFERENCE_WEIGHTS)
        return find_preferred(a, proposals, hunt->given_up) &&
               score_of(a, hunt->given_up) <= a->worst_preferred &&
               sat_solve(hunt->proposer, list_members(hunt, false));
    if (!sat_solve(hunt->proposer, (struct set){0}))
        return false;
    for (size_t member = 0; member < proposals->assumed.size; member++)
        hunt->given_up[member] = !sat_holds(hunt->proposer, proposals->assumed.at[member]);
    return true;
}

static bool learn_if_repairable(struct hunt *hunt, lit wanted)
{
    struct repairs *repairs = hunt->acceptance->repairs;
    return !repairs_holds(repairs, wanted) &&
           repairs_find(repairs, wanted, &hunt->proposals.clauses, &hunt->proposals.vars);
}

/* Whether a member can be gained at no loss, or for an elitist at the loss of only lower levels. */
static bool learn_if_beaten(struct hunt *hunt)
{
    const struct acceptance *a = hunt->acceptance;
    const uint32_t *levels = a->selection.levels;
    bool is_elitist = a->selection.preference == PREFERENCE_ELITIST;
    struct set members = a->problem.assumed;
    for (size_t next = 0, end = 0; next < members.size; next++) {
        for (; end < members.size &&
               (!is_elitist || levels[a->ranking[end]] == levels[a->ranking[next]]);
             end++)
            repairs_protect(a->repairs, members.at[a->ranking[end]]);
        if (learn_if_repairable(hunt, members.at[a->ranking[next]]))
            return true;
    }
    return false;
}

/* Has the proposer adopt all that it can. Of two opposite members, either will do. */
static void prefer_members(struct hunt *hunt)
{
    const struct acceptance *a = hunt->acceptance;
    bool *is_listed = pool_make(a->query->pool, bool, a->problem.vars);
    for (size_t i = 0; i < a->problem.assumed.size; i++) {
        lit member = a->problem.assumed.at[a->ranking[i]];
        if (!is_listed[lit_var(member)])
            array_push(a->query->pool, &hunt->literals, member);
        is_listed[lit_var(member)] = true;
    }
    bool is_elitist = a->selection.preference == PREFERENCE_ELITIST;
    sat_prefer(hunt->proposer, set_of(&hunt->literals),
               is_elitist ? SAT_AS_LISTED : SAT_BY_ACTIVITY);
}

/* Whether a preferred interpretation entails the goal, or else has a model against it. */
static bool hunt_for(struct acceptance *a, bool entailing)
{
    struct pool *pool = a->query->pool;
    struct hunt hunt = {a, a->problem, .given_up = pool_make(pool, bool, a->problem.assumed.size)};
    struct family *clauses = &hunt.proposals.clauses;
    *clauses = (struct family){0};
    hunt.proposer = prover_load(pool, &hunt.proposals, a->report);
    for (size_t i = 0; i < family_size(&a->problem.clauses); i++)
        family_add(pool, clauses, family_at(&a->problem.clauses, i));
    family_add(pool, clauses, (struct set){(lit[]){a->goal ^ !entailing}, 1});
    if (a->selection.preference != PREFERENCE_WEIGHTS)
        prefer_members(&hunt);
    while (propose(&hunt)) {
        repairs_start(a->repairs, hunt.proposer);
        if (!learn_if_beaten(&hunt) && !(entailing && learn_if_repairable(&hunt, lit_not(a->goal))))
            return true;
        family_add(pool, clauses, list_members(&hunt, true));
    }
    sat_delete(hunt.proposer);
    return false;
}

void query_accepted(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    struct acceptance a = {query, &answer->report, .goal = theory_goal(theory, query->goal, false)};
    a.problem = theory_problem(theory, PROBLEM_DIAGNOSES);
    a.selection = choice_select(theory, &query->choice, SETS_OF_DIAGNOSES);
    struct prover prover = prover_make(theory, answer);
    answer->holds = true;
    if (!prover_solve(&prover))
        return;
    settle_preference(&a);
    a.repairs = repairs_new(query->pool, &a.problem, a.report);
    answer->holds = !hunt_for(&a, false);
    answer->holds_in_some = answer->holds || hunt_for(&a, true);
}
