/* Implicants of K: restricted to H, prime, or as a cover. */
#include "core/answer/gather.h"
#include "core/query/cover.h"
#include "core/reasoning/conflicts.h"
#include "core/reasoning/cubes.h"
#include "core/reasoning/search.h"

static void list_restricted(const struct theory *theory, struct answer *answer)
{
    const struct query *query = theory->query;
    struct problem problem = theory_problem(theory, PROBLEM_DIAGNOSES);
    struct relay relay = relay_make(answer, search_names(theory, problem.assumed, false));
    struct family pairs = cubes_opposites(query->pool, &problem);
    if (family_size(&pairs) && (query->over.present || query->over_all))
        budget_fail(pool_budget(query->pool), ERROR_PARAMS,
                    "\"over\" has both literals of \"%s\"; restricted implicants allow only one "
                    "(the kinds \"prime\" and \"cover\" allow both)",
                    query_name(query, lit_var(relay.names[pairs.items.at[0]])));
    problem.assumed = search_negations(query->pool, problem.assumed);
    search_problem(query, &problem, &relay.sink, answer);
}

static void append_statement(struct pool *pool, numbers *code, const struct statement *statement)
{
    if (statement->form == STATEMENT_FORMULA) {
        array_append(pool, code, statement->body.at, statement->body.size);
        return;
    }
    bool is_justification = statement->form == STATEMENT_JUSTIFICATION;
    array_push(pool, code,
               is_justification && statement->head != NO_LIT ? statement->head : FORMULA_FALSE);
    for (size_t i = 0; i < statement->body.size; i++) {
        array_push(pool, code, statement->body.at[i] ^ is_justification);
        array_push(pool, code, FORMULA_OR);
    }
}

static struct set k_as_formula(struct theory *theory)
{
    struct pool *pool = theory->query->pool;
    numbers code = {0};
    array_push(pool, &code, FORMULA_TRUE);
    array_each (slot, &theory->encoding->statements) {
        struct statement statement = snapshot_slot(theory->query->snapshot, *slot);
        append_statement(pool, &code, &statement);
        array_push(pool, &code, FORMULA_AND);
    }
    array_each (fact, &theory->facts) {
        array_push(pool, &code, theory_symbolic(theory, *fact));
        array_push(pool, &code, FORMULA_AND);
    }
    return set_of(&code);
}

/* Clauses with helpers say less than K does to a cube, so K's negation is encoded and refuted. */
static void refute_negation(struct theory *theory, struct sink *sink, struct answer *answer)
{
    lit denied = lit_not(theory_goal(theory, k_as_formula(theory), false));
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    struct family negation = {0};
    for (size_t i = theory->encoding->origins.size; i < family_size(&problem.clauses); i++)
        family_add(theory->query->pool, &negation, family_at(&problem.clauses, i));
    problem.clauses = negation;
    problem.facts = (struct set){&denied, 1};
    conflicts_list(theory->query, &problem, sink, answer);
}

static void list_prime(struct theory *theory, struct answer *answer)
{
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    struct relay relay = relay_make(answer, search_names(theory, problem.assumed, false));
    if (theory->encoding->has_helpers)
        refute_negation(theory, &relay.sink, answer);
    else
        cubes_list_entailing(theory->query, &problem, &relay.sink, answer);
}

void query_implicants(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    if (query->kind == IMPLICANTS_RESTRICTED) {
        list_restricted(theory, answer);
        return;
    }
    theory_wake_trusted(theory);
    if (query->kind == IMPLICANTS_PRIME)
        list_prime(theory, answer);
    else
        cover_list(theory, answer);
}
