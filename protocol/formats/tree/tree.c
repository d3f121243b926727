#include "protocol/formats/tree/tree.h"

#include <math.h>

struct tree tree_make(struct loader *loader)
{
    return (struct tree){.loader = loader, .terms = terms_make(loader)};
}

term tree_input(struct tree *tree, const char *place, uint32_t event)
{
    loader_mark(tree->loader, event, MARK_USED);
    array_push(tree->loader->pool, &tree->inputs, (struct tree_input){event, place});
    return term_make(&tree->terms, TERM_SYMBOL, event, 0);
}

static const char *name_of(const struct tree *tree, uint32_t event)
{
    return change_name(tree->loader->change, event);
}

static void define(struct tree *tree, const char *place, uint32_t event)
{
    if (!loader_mark(tree->loader, event, MARK_DEFINED))
        loader_fail(tree->loader, place, "%s is defined twice", name_of(tree, event));
}

void tree_add_gate(struct tree *tree, const char *place, uint32_t event, term formula,
                   bool may_be_top)
{
    define(tree, place, event);
    array_push(tree->loader->pool, &tree->gates,
               (struct tree_gate){event, formula, place, tree->inputs.size, may_be_top});
}

void tree_add_basic_event(struct tree *tree, const char *place, uint32_t event, double probability)
{
    define(tree, place, event);
    if (probability < 0 || probability > 1)
        loader_fail(tree->loader, place, "the probability of %s is %g, but must be from 0 to 1",
                    name_of(tree, event), probability);
    if (isnan(probability) && !tree->without_chance++)
        tree->first_without_chance = place;
    loader_assume(tree->loader, (struct assumption){.literal = lit_make(event, false),
                                                    .probability = fabs(probability)});
}

void tree_add_house_event(struct tree *tree, const char *place, uint32_t event, bool holds)
{
    define(tree, place, event);
    loader_add(tree->loader, STATEMENT_JUSTIFICATION, lit_make(event, !holds), NULL);
}

/* A walk down from each gate in turn, which has met a cycle if it comes to a gate on its path. */
struct walk {
    struct tree *tree;
    uint32_t *gate_of;  /* by event: 1 more than its gate's index, or 0 once that is done with */
    size_t *next_input; /* by gate */
    bool *is_on_path;
    numbers path;
};

static void step_into(struct walk *walk, uint32_t event, const char *place)
{
    struct tree *tree = walk->tree;
    budget_spend(pool_budget(tree->loader->pool), 3);
    if (!loader_is_marked(tree->loader, event, MARK_DEFINED))
        loader_fail(tree->loader, place, "%s is not defined", name_of(tree, event));
    if (!walk->gate_of[event])
        return;
    uint32_t gate = walk->gate_of[event] - 1;
    if (walk->is_on_path[gate])
        loader_fail(tree->loader, place, "the gate %s depends on itself", name_of(tree, event));
    walk->is_on_path[gate] = true;
    walk->next_input[gate] = gate ? tree->gates.at[gate - 1].inputs_end : 0;
    array_push(tree->loader->pool, &walk->path, gate);
}

static void check_inputs(struct tree *tree)
{
    struct pool *pool = pool_child(tree->loader->pool);
    struct walk walk = {tree, pool_make(pool, uint32_t, change_symbol_slots(tree->loader->change)),
                        pool_make(pool, size_t, tree->gates.size),
                        .is_on_path = pool_make(pool, bool, tree->gates.size)};
    for (size_t i = 0; i < tree->gates.size; i++)
        walk.gate_of[tree->gates.at[i].event] = i + 1;
    array_each (start, &tree->gates)
        for (step_into(&walk, start->event, start->place); walk.path.size;) {
            const struct tree_gate *gate = &tree->gates.at[array_last(&walk.path)];
            size_t next = walk.next_input[array_last(&walk.path)]++;
            if (next < gate->inputs_end) {
                step_into(&walk, tree->inputs.at[next].event, tree->inputs.at[next].place);
                continue;
            }
            walk.gate_of[gate->event] = 0;
            walk.path.size--;
        }
    pool_delete(pool);
}

static bool is_coherent(const struct tree *tree)
{
    array_each (node, &tree->terms.nodes)
        if (node->kind == TERM_NOT || node->kind == TERM_XOR || node->kind == TERM_IMPLIES ||
            node->kind == TERM_EQUIVALENT)
            return false;
    return true;
}

static void state_equivalences(struct tree *tree)
{
    struct terms *terms = &tree->terms;
    array_each (gate, &tree->gates) {
        term event = term_make(terms, TERM_SYMBOL, gate->event, 0);
        term_state(terms, gate->place, term_make(terms, TERM_EQUIVALENT, event, gate->formula),
                   gate->event, NULL);
    }
}

static void list_tops(struct tree *tree)
{
    struct loader *loader = tree->loader;
    array_each (gate, &tree->gates)
        if (gate->may_be_top && !loader_is_marked(loader, gate->event, MARK_USED))
            loader_list_name(loader, &loader->load->tops, gate->event);
}

void tree_finish(struct tree *tree)
{
    struct loader *loader = tree->loader;
    check_inputs(tree);
    if (tree->without_chance)
        loader_warn(loader, tree->first_without_chance,
                    "this basic event has no probability; there are %zu such in all",
                    tree->without_chance);
    if (!loader->load->tops.size)
        list_tops(tree);
    (is_coherent(tree) ? tree_justify : state_equivalences)(tree);
}
