#include "core/reasoning/backbone.h"

/* With this many literals open after this many models, they are no longer tried one by one. */
enum { MANY_OPEN = 24, FEW_MODELS = 2 };

struct backbone backbone_make(struct prover *prover, uint32_t vars)
{
    return (struct backbone){
        .prover = prover, .vars = vars, .wanted = pool_make(prover->pool, bool, 2 * (size_t)vars)};
}

/* The open literals are kept last to first. So the model's first decision is tried first, and if it
 * was forced after all, propagation settles what followed from it. */
static void list_open(struct backbone *backbone)
{
    struct pool *pool = backbone->prover->pool;
    struct set trail = sat_trail(backbone->prover->sat);
    array_reserve(pool, &backbone->open, trail.size);
    array_reserve(pool, &backbone->literals, trail.size);
    backbone->open.size = 0;
    for (size_t i = trail.size; i--;)
        if (lit_var(trail.at[i]) < backbone->vars && backbone->wanted[trail.at[i]])
            backbone->open.at[backbone->open.size++] = trail.at[i];
    budget_spend(pool_budget(pool), trail.size / 2);
}

/* Says whether the solver's model ruled any out. */
static bool keep_open_if_true(struct backbone *backbone)
{
    size_t kept = 0, before = backbone->open.size;
    array_each (literal, &backbone->open)
        if (sat_holds(backbone->prover->sat, *literal))
            backbone->open.at[kept++] = *literal;
    budget_spend(pool_budget(backbone->prover->pool), before / 4);
    backbone->open.size = kept;
    return kept < before;
}

/* Accepts what propagation gives. The next model is to go against the rest where it can. */
static void accept_propagated(struct backbone *backbone)
{
    struct prover *prover = backbone->prover;
    size_t kept = 0;
    sat_propagate(prover->sat, set_of(&prover->assumed));
    array_each (literal, &backbone->open) {
        if (sat_holds(prover->sat, *literal)) {
            backbone->literals.at[backbone->literals.size++] = *literal;
        } else {
            backbone->open.at[kept++] = *literal;
            sat_hint(prover->sat, lit_not(*literal));
        }
    }
    backbone->open.size = kept;
}

/* Searches for a model without `literal`. If there is none, it is assumed from then on. */
static bool is_forced(struct prover *prover, lit literal)
{
    array_push(prover->pool, &prover->assumed, lit_not(literal));
    bool has_model = prover_solve(prover);
    prover->assumed.size--;
    if (has_model)
        return false;
    array_push(prover->pool, &prover->assumed, literal);
    sat_propagate(prover->sat, set_of(&prover->assumed));
    return true;
}

static void try_one_by_one(struct backbone *backbone)
{
    struct prover *prover = backbone->prover;
    numbers *open = &backbone->open;
    for (size_t models = 0; open->size && (models < FEW_MODELS || open->size < MANY_OPEN);) {
        lit literal = array_pop(open);
        if (sat_holds(prover->sat, literal) || is_forced(prover, literal)) {
            backbone->literals.at[backbone->literals.size++] = literal;
        } else {
            models++;
            keep_open_if_true(backbone);
            accept_propagated(backbone);
        }
    }
}

static void negate_open(struct backbone *backbone)
{
    array_each (literal, &backbone->open)
        *literal = lit_not(*literal);
}

/* By MPL's rule each model goes against as many open literals as it can. When that is none, they
 * are all entailed. */
static void try_all_at_once(struct backbone *backbone)
{
    struct prover *prover = backbone->prover;
    do {
        negate_open(backbone);
        sat_prefer(prover->sat, set_of(&backbone->open), SAT_BY_ACTIVITY);
        negate_open(backbone);
        prover_solve(prover);
    } while (keep_open_if_true(backbone) && backbone->open.size);
    sat_prefer(prover->sat, (struct set){0}, SAT_BY_ACTIVITY);
    array_append(prover->pool, &backbone->literals, backbone->open.at, backbone->open.size);
}

bool backbone_find(struct backbone *backbone)
{
    struct prover *prover = backbone->prover;
    size_t depth = prover->assumed.size;
    backbone->literals.size = 0;
    if (!prover_solve(prover))
        return false;
    list_open(backbone);
    accept_propagated(backbone);
    try_one_by_one(backbone);
    if (backbone->open.size)
        try_all_at_once(backbone);
    prover->assumed.size = depth;
    return true;
}
