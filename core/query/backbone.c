#include "core/query/backbone.h"

struct backbone backbone_make(struct prover *prover, uint32_t vars)
{
    return (struct backbone){
        .prover = prover, .vars = vars, .wanted = pool_make(prover->pool, bool, 2 * (size_t)vars)};
}

/* The open literals are kept last to first. So the model's first decision is tried first, and if it
 * was forced after all, propagation settles what followed from it. */
static void list_open(struct backbone *backbone)
{
    struct set trail = sat_trail(backbone->prover->sat);
    backbone->open.size = 0;
    for (size_t i = trail.size; i--;)
        if (lit_var(trail.at[i]) < backbone->vars && backbone->wanted[trail.at[i]])
            array_push(backbone->prover->pool, &backbone->open, trail.at[i]);
}

static void keep_open_if_true(struct backbone *backbone)
{
    size_t kept = 0;
    array_each (literal, &backbone->open)
        if (sat_holds(backbone->prover->sat, *literal))
            backbone->open.at[kept++] = *literal;
    budget_spend(pool_budget(backbone->prover->pool), backbone->open.size / 4);
    backbone->open.size = kept;
}

static void propagate(struct prover *prover)
{
    sat_propagate(prover->sat, set_of(&prover->assumed));
}

/* A model that goes against all open literals that it can rules out many at once. */
static void hint_against_open(struct backbone *backbone)
{
    array_each (literal, &backbone->open)
        sat_hint(backbone->prover->sat, lit_not(*literal));
}

/* Searches for a model without `literal`. If there is none, it is assumed from then on. */
static bool is_forced(struct backbone *backbone, lit literal)
{
    struct prover *prover = backbone->prover;
    array_push(prover->pool, &prover->assumed, lit_not(literal));
    bool has_model = prover_solve(prover);
    prover->assumed.size--;
    if (has_model)
        keep_open_if_true(backbone);
    else
        array_push(prover->pool, &prover->assumed, literal);
    propagate(prover);
    if (has_model)
        hint_against_open(backbone);
    return !has_model;
}

bool backbone_find(struct backbone *backbone)
{
    struct prover *prover = backbone->prover;
    size_t depth = prover->assumed.size;
    backbone->literals.size = 0;
    if (!prover_solve(prover))
        return false;
    list_open(backbone);
    propagate(prover);
    hint_against_open(backbone);
    array_reserve(prover->pool, &backbone->literals, backbone->open.size);
    budget_spend(pool_budget(prover->pool), backbone->vars / 2);
    while (backbone->open.size) {
        lit literal = array_pop(&backbone->open);
        if (sat_holds(prover->sat, literal) || is_forced(backbone, literal))
            backbone->literals.at[backbone->literals.size++] = literal;
    }
    prover->assumed.size = depth;
    return true;
}
