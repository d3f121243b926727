#include "core/reasoning/policy.h"

struct circumscribed policy_circumscribe(const struct theory *theory)
{
    const struct query *query = theory->query;
    struct pool *pool = query->pool;
    const uint32_t *vars = theory->encoding->vars.at;
    struct circumscribed c = {.treatments = pool_make(pool, uint8_t, theory_vars(theory))};
    for (size_t i = 0; i < query->fixed.size; i++)
        c.treatments[vars[query->fixed.at[i]]] = FIXED;
    for (size_t i = 0; i < query->minimize.set.size; i++)
        array_push(pool, &c.minimized, lit_make(vars[query->minimize.set.at[i]], false));
    numbers_make_set(&c.minimized);
    for (uint32_t var = 0; !query->minimize.present && var < theory_vars(theory); var++)
        if (theory_in_s(theory, var) && c.treatments[var] != FIXED)
            array_push(pool, &c.minimized, lit_make(var, false));
    array_each (literal, &c.minimized)
        if (c.treatments[lit_var(*literal)] != FIXED)
            c.treatments[lit_var(*literal)] = MINIMIZED;
    for (lit literal = 0; literal < 2 * theory_vars(theory); literal++) {
        uint8_t treatment = c.treatments[lit_var(literal)];
        if (treatment == FIXED || (treatment == MINIMIZED && !lit_is_negated(literal)))
            array_push(pool, &c.traced, literal);
    }
    return c;
}

void policy_check(const struct query *query)
{
    if (query->policy == POLICY_CCWA || query->policy == POLICY_ECWA)
        return;
    if (query->minimize.present || query->fixed.size)
        budget_fail(pool_budget(query->pool), ERROR_PARAMS,
                    "\"%s\" goes only with the policies \"ccwa\" and \"ecwa\"",
                    query->minimize.present ? "minimize" : "fixed");
}
