/* The conjunctions that each closed-world policy takes to be false. */
#include "core/query/closed_world.h"

#include "core/answer/gather.h"
#include "core/reasoning/backbone.h"
#include "core/reasoning/circumscription.h"
#include "core/reasoning/cubes.h"
#include "core/reasoning/parts.h"
#include "core/reasoning/search.h"

numbers closed_world_unproved(const struct theory *theory, struct prover *prover)
{
    struct backbone backbone = backbone_make(prover, theory_vars(theory));
    for (uint32_t var = 0; var < backbone.vars; var++)
        backbone.wanted[lit_make(var, false)] = theory_in_s(theory, var);
    numbers unproved = {0};
    if (!backbone_find(&backbone))
        return unproved;
    array_each (literal, &backbone.literals)
        backbone.wanted[*literal] = false;
    for (lit literal = 0; literal < 2 * backbone.vars; literal += 2)
        if (backbone.wanted[literal])
            array_push(prover->pool, &unproved, literal);
    return unproved;
}

static void gather_singly(const struct theory *theory, struct set literals, struct answer *answer)
{
    for (size_t i = 0; i < literals.size; i++) {
        lit literal = theory_symbolic(theory, literals.at[i]);
        gather_set(answer, (struct set){&literal, 1});
    }
}

struct minimality {
    struct judge judge;
    struct circumscription circumscription;
    struct set members;
};

static bool has_minimal_model(struct judge *judge, struct set literals, numbers *escapes)
{
    struct minimality *self = (struct minimality *)judge;
    if (!circumscription_find(&self->circumscription, literals))
        return false;
    for (uint32_t member = 0; member < self->members.size; member++)
        if (!sat_holds(self->circumscription.proposer, self->members.at[member]))
            array_push(self->circumscription.pool, escapes, member);
    return true;
}

struct closure {
    struct relay relay;
    const uint8_t *treatments;
};

/* Gathers the symbols that are impossible alone, which are found far faster together than one by
 * one. Returns the whole's numbers of the other members, and leaves only those in `problem`. */
static const uint32_t *take_out_singles(const struct part *part, struct problem *problem,
                                        struct circumscription *circumscription, struct sink *sink)
{
    numbers singles = {0}, assumed = {0}, members = {0};
    for (size_t i = 0; i < problem->assumed.size; i++)
        if (!lit_is_negated(problem->assumed.at[i]))
            array_push(part->pool, &singles, problem->assumed.at[i]);
    circumscription_keep_impossible(circumscription, &singles);
    for (size_t i = 0; i < problem->assumed.size; i++) {
        lit literal = problem->assumed.at[i];
        if (!lit_is_negated(literal) && !circumscription->is_possible[lit_var(literal)]) {
            sink->take(sink, (struct set){&part->members[i], 1});
        } else {
            array_push(part->pool, &assumed, literal);
            array_push(part->pool, &members, part->members[i]);
        }
    }
    problem->assumed = set_of(&assumed);
    return members.at;
}

/* The minimal models of the whole are all the ways to pick one from each part. */
static void close_part(const struct part *part, void *argument)
{
    struct closure *closure = argument;
    struct engine_report *report = &closure->relay.answer->report;
    uint8_t *treatments = pool_make(part->pool, uint8_t, part->problem.vars);
    for (uint32_t var = 0; var < part->problem.vars; var++)
        treatments[var] = closure->treatments[part->vars[var]];
    struct problem problem = part->problem;
    struct minimality minimality = {
        {has_minimal_model}, circumscription_make(part->pool, &problem, treatments, report), {0}};
    const uint32_t *members =
        take_out_singles(part, &problem, &minimality.circumscription, &closure->relay.sink);
    minimality.members = problem.assumed;
    struct renamer sink = renamer_make(part->pool, members, &closure->relay.sink);
    cubes_list_impossible(part->pool, &problem, &minimality.judge, &sink.sink, report);
}

static void close_conjunctions(const struct theory *theory, struct answer *answer)
{
    struct circumscribed circumscribed = policy_circumscribe(theory);
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    problem.assumed = set_of(&circumscribed.traced);
    struct closure closure = {relay_make(answer, search_names(theory, problem.assumed, false)),
                              circumscribed.treatments};
    if (!parts_visit(theory->query->pool, &problem, &answer->report, close_part, &closure))
        gather_set(answer, (struct set){0});
}

static void close_symbols(const struct theory *theory, struct answer *answer)
{
    struct circumscribed circumscribed = policy_circumscribe(theory);
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    struct circumscription circumscription = circumscription_make(
        theory->query->pool, &problem, circumscribed.treatments, &answer->report);
    /* What needs no search comes first, for the sake of a limit, a stream or a time-out. */
    numbers plain = {0}, doubtful = {0};
    array_each (literal, &circumscribed.minimized) {
        numbers *list =
            sat_is_fixed(circumscription.proposer, lit_not(*literal)) ? &plain : &doubtful;
        array_push(circumscription.pool, list, *literal);
    }
    gather_singly(theory, set_of(&plain), answer);
    circumscription_keep_impossible(&circumscription, &doubtful);
    gather_singly(theory, set_of(&doubtful), answer);
}

void query_closed_world(const struct query *query, struct answer *answer)
{
    policy_check(query);
    struct theory *theory = theory_new(query);
    if (!query->minimize.present)
        theory_widen(theory);
    if (query->policy == POLICY_GCWA || query->policy == POLICY_CCWA) {
        close_symbols(theory, answer);
    } else if (query->policy == POLICY_EGCWA || query->policy == POLICY_ECWA) {
        close_conjunctions(theory, answer);
    } else {
        struct prover prover = prover_make(theory, answer);
        numbers unproved = closed_world_unproved(theory, &prover);
        gather_singly(theory, set_of(&unproved), answer);
    }
}
