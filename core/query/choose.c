/* The ATMS's interpretation construction: the label of "one literal of every list holds", each set
 * grown by as many defaults as it can bear. */
#include "core/answer/gather.h"
#include "core/engine/seen_sets.h"
#include "core/local/local.h"
#include "core/reasoning/search.h"

/* One search cannot run inside another's sink, and a limit must not wait for a whole label. So sets
 * are listed in rounds, each from the start: at first this many, and then more if need be. */
enum { FIRST_SETS = 64, GROWTH = 16 };

struct choosing {
    struct relay relay;
    struct theory *theory;
    struct problem label;
    struct selection selection;
    numbers defaults;
    struct set members; /* the set of the label that is being grown */
    numbers facts, grown;
    bool *is_given_up;
    struct seen_sets seen;
};

struct round {
    struct sink sink;
    struct choosing *choosing;
    const struct problem *problem;
    struct pool *pool;
    struct family sets;
    size_t offered;
};

static struct set goal_of_choices(const struct query *query)
{
    numbers code = {0};
    size_t count = family_size(&query->choices);
    if (!count)
        array_push(query->pool, &code, FORMULA_TRUE);
    for (size_t i = 0; i < count; i++) {
        struct set choice = family_at(&query->choices, i);
        array_push(query->pool, &code, choice.size ? choice.at[0] : FORMULA_FALSE);
        for (size_t j = 1; j < choice.size; j++) {
            array_push(query->pool, &code, choice.at[j]);
            array_push(query->pool, &code, FORMULA_OR);
        }
        if (i)
            array_push(query->pool, &code, FORMULA_AND);
    }
    return set_of(&code);
}

static void collect(struct sink *sink, struct set members)
{
    struct round *round = (struct round *)sink;
    round->offered++;
    family_add(round->pool, &round->sets, members);
    if (round->offered == sink->most)
        budget_stop(pool_budget(round->pool), STOP_LIMIT);
}

static void search_round(void *argument)
{
    struct round *round = argument;
    struct choosing *choosing = round->choosing;
    struct answer *answer = choosing->relay.answer;
    struct query query = *choosing->theory->query;
    query.pool = round->pool;
    if (round->problem == &choosing->label)
        search_theory(choosing->theory, round->problem, &choosing->selection, &round->sink, answer);
    else
        search_problem(&query, round->problem, &round->sink, answer);
}

/* A set may be visited more than once. */
static void visit_sets(struct choosing *choosing, const struct problem *problem,
                       void (*visit)(struct choosing *choosing, struct set members))
{
    struct pool *pool = choosing->theory->query->pool;
    for (size_t most = FIRST_SETS; most;) {
        struct round round = {{collect, .most = most}, choosing, problem, .pool = pool_child(pool)};
        enum stop stop = budget_try(pool_budget(pool), search_round, &round);
        if (stop && !(stop == STOP_LIMIT && round.offered == most))
            budget_stop(pool_budget(pool), stop);
        if (round.offered != family_size(&round.sets))
            run_out_of_memory(pool_budget(pool));
        for (size_t i = 0; i < round.offered; i++)
            visit(choosing, family_at(&round.sets, i));
        pool_delete(round.pool);
        most = stop ? most * GROWTH : 0;
    }
}

static void keep_grown(struct choosing *choosing, struct set given_up)
{
    struct pool *pool = choosing->theory->query->pool;
    struct relay *relay = &choosing->relay;
    struct set named = relay_name(relay, choosing->members);
    numbers *grown = &choosing->grown;
    grown->size = 0;
    array_append(pool, grown, named.at, named.size);
    for (size_t i = 0; i < given_up.size; i++)
        choosing->is_given_up[given_up.at[i]] = true;
    for (size_t i = 0; i < choosing->defaults.size; choosing->is_given_up[i++] = false)
        if (!choosing->is_given_up[i])
            array_push(pool, grown, theory_symbolic(choosing->theory, choosing->defaults.at[i]));
    budget_spend(pool_budget(pool), choosing->defaults.size);
    numbers_make_set(grown);
    if (seen_sets_has(pool, &choosing->seen, set_of(grown)))
        return;
    seen_sets_add(pool, &choosing->seen, set_of(grown));
    if (!gather_admit(relay->answer))
        return;
    if (relay->order) {
        amount score = scorer_score(relay->order, choosing->members);
        array_push(relay->answer->pool, &relay->answer->scores, score);
    }
    gather_keep(relay->answer, (struct finding){.set = set_of(grown)});
}

/* The maximal sets of defaults are what their diagnoses leave. */
static void grow(struct choosing *choosing, struct set members)
{
    const struct theory *theory = choosing->theory;
    struct pool *pool = theory->query->pool;
    choosing->members = members;
    choosing->facts.size = 0;
    array_append(pool, &choosing->facts, theory->facts.at, theory->facts.size);
    for (size_t i = 0; i < members.size; i++)
        array_push(pool, &choosing->facts, theory->assumed.at[members.at[i]]);
    struct problem problem = theory_problem(theory, PROBLEM_DIAGNOSES);
    problem.facts = set_of(&choosing->facts);
    problem.assumed = set_of(&choosing->defaults);
    visit_sets(choosing, &problem, keep_grown);
}

static numbers list_defaults(struct theory *theory)
{
    const struct query *query = theory->query;
    numbers defaults = {0};
    if (query->defaults_all) {
        theory_widen(theory);
        for (lit literal = 0; literal < 2 * theory_vars(theory); literal++)
            if (theory_in_s(theory, lit_var(literal)))
                array_push(query->pool, &defaults, literal);
        return defaults;
    }
    theory_introduce(theory, query->defaults);
    theory_translate(theory, query->defaults, &defaults);
    numbers_make_set(&defaults);
    return defaults;
}

void query_choose(const struct query *asked, struct answer *answer)
{
    struct query query = *asked;
    query.goal = goal_of_choices(asked);
    if (!query.defaults.size && !query.defaults_all) {
        query_label(&query, answer);
        return;
    }
    struct theory *theory = local_theory(&query, LOCAL_LABEL);
    struct choosing choosing = {.theory = theory, .defaults = list_defaults(theory)};
    lit goal = theory_goal(theory, query.goal, false);
    choosing.label = theory_problem(theory, PROBLEM_LABEL);
    choosing.label.goal = goal;
    choosing.is_given_up = pool_make(query.pool, bool, choosing.defaults.size);
    choosing.selection = choice_select(theory, &query.choice, SETS_OF_ENVIRONMENTS);
    choosing.relay = relay_make(answer, search_names(theory, choosing.label.assumed, false));
    relay_follow(&choosing.relay, theory, &choosing.selection, SETS_OF_ENVIRONMENTS);
    visit_sets(&choosing, &choosing.label, grow);
}
