#include "core/reasoning/circumscription.h"

#include "core/reasoning/prover.h"

/* Forbidding all that lies above a minimal model takes a clause for each variable. It settles a
 * theory that has only a few minimal models, so it is done for the first few. */
enum { THOROUGH_REFUTATIONS = 16 };

/* A fixed order of decisions is poor on a hard theory, so guessing with one gives up early. */
enum { GUESS_CONFLICTS = 1000 };

struct circumscription circumscription_make(struct pool *pool, const struct problem *problem,
                                            const uint8_t *treatments, struct engine_report *report)
{
    struct circumscription c = {.pool = pool,
                                .vars = problem->vars,
                                .treatments = treatments,
                                .proposer = prover_load(pool, problem, report),
                                .checker = prover_load(pool, problem, report),
                                .is_possible = pool_make(pool, bool, problem->vars)};
    for (uint32_t var = 0; var < c.vars; var++)
        if (treatments[var] == MINIMIZED)
            array_push(pool, &c.falsities, lit_make(var, true));
    c.loops = loop_formulas_new(pool, problem, treatments, c.proposer);
    sat_propagate(c.proposer, (struct set){0});
    loop_formulas_demand_support(c.loops);
    sat_propagate(c.proposer, (struct set){0});
    sat_prefer(c.proposer, set_of(&c.falsities), SAT_BY_ACTIVITY);
    sat_prefer(c.checker, set_of(&c.falsities), SAT_BY_ACTIVITY);
    return c;
}

static lit value_in(const struct sat *sat, uint32_t var)
{
    return lit_make(var, !sat_holds(sat, lit_make(var, false)));
}

static void note_minimal_model(struct circumscription *c)
{
    for (uint32_t var = 0; var < c->vars; var++)
        c->is_possible[var] |= sat_holds(c->checker, lit_make(var, false));
    budget_spend(pool_budget(c->pool), c->vars);
}

/* Finds a minimal model within the proposed one, and as like it as comes easily. */
static void shrink_proposal(struct circumscription *c)
{
    c->literals.size = 0;
    for (uint32_t var = 0; var < c->vars; var++) {
        lit value = value_in(c->proposer, var);
        if (c->treatments[var] == FIXED ||
            (c->treatments[var] == MINIMIZED && lit_is_negated(value)))
            array_push(c->pool, &c->literals, value);
    }
    sat_propagate(c->checker, set_of(&c->literals));
    for (uint32_t var = 0; var < c->vars; var++)
        sat_hint(c->checker, value_in(c->proposer, var));
    sat_solve(c->checker, set_of(&c->literals));
    note_minimal_model(c);
}

/* Says whether a minimised variable is among the changes. */
static bool list_changes(struct circumscription *c)
{
    bool is_smaller = false;
    c->changes.size = 0;
    for (uint32_t var = 0; var < c->vars; var++)
        if (value_in(c->checker, var) != value_in(c->proposer, var)) {
            array_push(c->pool, &c->changes, value_in(c->checker, var));
            is_smaller |= c->treatments[var] == MINIMIZED;
        }
    return is_smaller;
}

/* Whatever has all that is true in the checker's model, and its fixed values, may have no more. */
static void forbid_supersets(struct circumscription *c)
{
    struct set extras =
        c->refutations++ < THOROUGH_REFUTATIONS ? set_of(&c->falsities) : set_of(&c->changes);
    c->literals.size = 0;
    for (size_t i = 0; i < extras.size; i++)
        if (c->treatments[lit_var(extras.at[i])] == MINIMIZED &&
            sat_holds(c->checker, extras.at[i]))
            array_push(c->pool, &c->literals, extras.at[i]);
    lit no_more = loop_formulas_conjoin(c->loops, set_of(&c->literals));
    c->literals.size = 0;
    array_push(c->pool, &c->literals, no_more);
    for (uint32_t var = 0; var < c->vars; var++) {
        lit value = value_in(c->checker, var);
        if (c->treatments[var] == FIXED ||
            (c->treatments[var] == MINIMIZED && !lit_is_negated(value)))
            array_push(c->pool, &c->literals, lit_not(value));
    }
    sat_add(c->proposer, set_of(&c->literals));
}

bool circumscription_find(struct circumscription *c, struct set literals)
{
    while (sat_solve(c->proposer, literals)) {
        shrink_proposal(c);
        if (!list_changes(c))
            return true;
        loop_formulas_forbid(c->loops, c->checker, set_of(&c->changes));
        forbid_supersets(c);
    }
    return false;
}

/* Says whether it dropped any. */
static bool drop_possible(const struct circumscription *c, numbers *literals)
{
    size_t kept = 0, before = literals->size;
    array_each (literal, literals)
        if (!c->is_possible[lit_var(*literal)])
            literals->at[kept++] = *literal;
    literals->size = kept;
    return kept < before;
}

/* Making false first what was true before gives a minimal model that is unlike the others. */
static bool guess_new_model(struct circumscription *c)
{
    c->literals.size = 0;
    for (int was_true = 1; was_true >= 0; was_true--)
        array_each (literal, &c->falsities)
            if (c->is_possible[lit_var(*literal)] == was_true)
                array_push(c->pool, &c->literals, *literal);
    sat_prefer(c->checker, set_of(&c->literals), SAT_AS_LISTED);
    if (sat_solve_within(c->checker, (struct set){0}, GUESS_CONFLICTS) != SAT_SATISFIABLE)
        return false;
    note_minimal_model(c);
    return true;
}

void circumscription_keep_impossible(struct circumscription *c, numbers *literals)
{
    drop_possible(c, literals);
    while (literals->size && guess_new_model(c) && drop_possible(c, literals))
        continue;
    sat_prefer(c->checker, set_of(&c->falsities), SAT_BY_ACTIVITY);
    for (bool is_found = true; is_found && literals->size; drop_possible(c, literals)) {
        lit any = lit_make(sat_add_vars(c->proposer, 1), false);
        array_push(c->pool, literals, lit_not(any));
        sat_add(c->proposer, set_of(literals));
        literals->size--;
        is_found = circumscription_find(c, (struct set){&any, 1});
        sat_add_lits(c->proposer, lit_not(any));
    }
    array_each (literal, literals)
        sat_add_lits(c->proposer, lit_not(*literal));
}
