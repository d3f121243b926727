/* The elitist preference. E beats F when, at the highest level where they differ, E's members are a
 * proper subset of F's. That compares sets in pairs, which takes one flat ZDD, a level at a time.
 */
#include "core/diagram/factored.h"

/* The sets of `own` that no set of `rivals` beats. `is_behind` says that, among the members passed
 * so far, the former have one of this level that the latter lack. */
struct duel {
    uint32_t own, rivals;
    bool is_behind;
};

struct open_duel {
    struct duel duel;
    uint32_t stage, low;
};

struct elite {
    struct nodes *nodes;
    uint32_t *levels; /* the preference's level for each of the ZDD's variables */
    uint32_t level;   /* the one at hand */
    ARRAY(struct open_duel) open;
};

static uint32_t flatten(struct factored *family, struct nodes *nodes)
{
    uint32_t *variable = pool_make(nodes->pool, uint32_t, family->members);
    for (uint32_t i = 0; i < family->order.size; i++)
        variable[family->order.at[i]] = i;
    uint32_t *flat = pool_make(nodes->pool, uint32_t, family->terms.size);
    flat[TERM_EMPTY_SET] = NODE_TRUE;
    for (size_t t = TERM_EMPTY_SET + 1; t < family->terms.size; t++) {
        struct term term = family->terms.at[t];
        if (term.kind == TERM_MEMBER)
            flat[t] = zdd_node(nodes, variable[term.a], NODE_FALSE, NODE_TRUE);
        else
            flat[t] = nodes_apply(nodes, term.kind == TERM_UNION ? ZDD_UNION : ZDD_APPEND,
                                  flat[term.a], flat[term.b]);
    }
    return flat[family->root];
}

/* The sets of `root`, which is all that the store holds, less their members of lower levels. */
static uint32_t drop_lower_members(struct elite *elite, uint32_t root)
{
    struct nodes *nodes = elite->nodes;
    uint32_t count = nodes->size, *cut = pool_make(nodes->pool, uint32_t, count);
    budget_spend(nodes->budget, count);
    cut[NODE_TRUE] = NODE_TRUE;
    for (uint32_t n = NODE_TRUE + 1; n < count; n++) {
        struct node node = nodes->at[n];
        cut[n] = elite->levels[node.level] < elite->level
                     ? nodes_apply(nodes, ZDD_UNION, cut[node.low], cut[node.high])
                     : zdd_node(nodes, node.level, cut[node.low], cut[node.high]);
    }
    root = cut[root];
    pool_free(nodes->pool, cut);
    return root;
}

static uint32_t known_result(const struct nodes *nodes, struct duel duel)
{
    if (duel.own == NODE_FALSE || duel.rivals == NODE_FALSE)
        return duel.own;
    if (duel.own == NODE_TRUE && duel.rivals == NODE_TRUE)
        return duel.is_behind ? NODE_FALSE : NODE_TRUE;
    return nodes_recall(nodes, FIRST_OWN_OPERATION + duel.is_behind, duel.own, duel.rivals);
}

static uint32_t half(const struct nodes *nodes, uint32_t node, uint32_t variable, bool with)
{
    if (nodes->at[node].level != variable)
        return with ? NODE_FALSE : node;
    return with ? nodes->at[node].high : nodes->at[node].low;
}

/* Hands the innermost duel the result that it waited for. True if it needs `next` played; false if
 * it is over, and `result` is its own. Sets without the top member face the rivals without it. Sets
 * with it face the rivals with it, and on the level at hand then the others too. */
static bool resume(struct elite *elite, uint32_t *result, struct duel *next)
{
    struct nodes *nodes = elite->nodes;
    struct open_duel *open = &array_last(&elite->open);
    struct duel duel = open->duel;
    uint32_t own_top = nodes->at[duel.own].level, rival_top = nodes->at[duel.rivals].level;
    uint32_t variable = own_top < rival_top ? own_top : rival_top, level = elite->levels[variable];
    uint32_t stage = open->stage++;
    if (stage == 1)
        open->low = *result;
    if (stage < 2) {
        uint32_t rivals =
            level < elite->level ? duel.rivals : half(nodes, duel.rivals, variable, stage);
        *next = (struct duel){half(nodes, duel.own, variable, stage), rivals, duel.is_behind};
        return true;
    }
    if (stage == 2 && level == elite->level) {
        *next = (struct duel){*result, half(nodes, duel.rivals, variable, false), true};
        return true;
    }
    *result = zdd_node(nodes, variable, open->low, *result);
    nodes_remember(nodes, FIRST_OWN_OPERATION + duel.is_behind, duel.own, duel.rivals, *result);
    elite->open.size--;
    return false;
}

static uint32_t unbeaten(struct elite *elite, struct duel duel)
{
    for (uint64_t steps = 0;;) {
        uint32_t result = known_result(elite->nodes, duel);
        if (result == NO_NODE) {
            nodes_count_steps(elite->nodes, 1, &steps);
            array_push(elite->nodes->pool, &elite->open, (struct open_duel){.duel = duel});
        }
        do {
            if (!elite->open.size)
                return result;
        } while (!resume(elite, &result, &duel));
    }
}

void factored_keep_elite(struct factored *family, const uint32_t *levels)
{
    struct nodes *nodes = nodes_new(family->pool);
    numbers present = {0};
    array_each (term, &family->terms)
        if (term->kind == TERM_MEMBER)
            array_push(nodes->pool, &present, levels[term->a]);
    numbers_make_set(&present);
    /* The lowest level decides nothing, since no set holds another. */
    if (present.size > 1) {
        size_t count = family->order.size;
        struct elite elite = {.nodes = nodes, .levels = pool_make(nodes->pool, uint32_t, count)};
        uint32_t root = flatten(family, nodes);
        uint32_t *variables = pool_make(nodes->pool, uint32_t, count);
        for (size_t i = 0; i < count; i++) {
            elite.levels[i] = levels[family->order.at[i]];
            variables[i] = factored_member(family, family->order.at[i]);
        }
        while (present.size > 1) {
            elite.level = array_pop(&present);
            nodes_collect(nodes, &root, 1);
            root = unbeaten(&elite, (struct duel){root, drop_lower_members(&elite, root), false});
        }
        factored_keep(family, factored_from_zdd(family, nodes, root, variables));
    }
    nodes_delete(nodes);
}
