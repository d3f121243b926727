#include "core/query/context.h"

#include "core/local/local.h"

static bool has_prefix(const struct query *query, uint32_t symbol)
{
    return !query->prefix ||
           !strncmp(query_name(query, symbol), query->prefix, strlen(query->prefix));
}

struct contexts *contexts_new(const struct theory *theory, bool adopts_idle, struct answer *answer)
{
    const struct query *query = theory->query;
    struct contexts *contexts = pool_make(query->pool, struct contexts, 1);
    contexts->theory = theory;
    contexts->prover = prover_make(theory, answer);
    contexts->backbone = backbone_make(&contexts->prover, theory_vars(theory));
    for (lit literal = 0; literal < 2 * theory_vars(theory); literal++)
        contexts->backbone.wanted[literal] =
            (query->negative || !lit_is_negated(literal)) &&
            theory_in_s(theory, lit_var(literal)) &&
            has_prefix(query, lit_var(theory_symbolic(theory, literal)));
    theory_list_trusted(theory, &contexts->literals);
    if (adopts_idle)
        theory_list_idle(theory, &contexts->literals);
    array_each (literal, &contexts->literals)
        if ((query->negative || !lit_is_negated(*literal)) && has_prefix(query, lit_var(*literal)))
            contexts->literals.at[contexts->constant++] = *literal;
    return contexts;
}

bool contexts_find(struct contexts *contexts, struct set environment)
{
    struct prover *prover = &contexts->prover;
    prover_assume(prover, environment);
    bool consistent = backbone_find(&contexts->backbone);
    prover->assumed.size -= environment.size;
    contexts->literals.size = contexts->constant;
    array_each (literal, &contexts->backbone.literals)
        array_push(prover->pool, &contexts->literals, theory_symbolic(contexts->theory, *literal));
    return consistent;
}

void query_context(const struct query *query, struct answer *answer)
{
    struct set standing;
    struct theory *theory = local_theory_for_context(query, &standing);
    struct contexts *contexts = contexts_new(theory, false, answer);
    numbers environment = {0};
    theory_translate(theory, query->environment, &environment);
    answer->holds = contexts_find(contexts, set_of(&environment));
    if (!answer->holds)
        return;
    array_append(answer->pool, &answer->literals, contexts->literals.at, contexts->literals.size);
    for (size_t i = 0; i < standing.size; i++)
        if (has_prefix(query, lit_var(standing.at[i])))
            array_push(answer->pool, &answer->literals, standing.at[i]);
    if (standing.size)
        numbers_make_set(&answer->literals);
}
