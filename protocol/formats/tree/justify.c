/* The gates of a coherent tree as Horn rules. An OR gives a rule for each input, and an AND or a
 * vote is one rule. What is nested deeper in the gate G gets a symbol G/1, G/2 and so on. */
#include "protocol/formats/tree/tree.h"

struct definition {
    uint32_t event;
    term formula;
};

struct justifier {
    struct tree *tree;
    struct loader *loader;
    const struct tree_gate *gate;
    ARRAY(struct definition) definitions; /* of its parts */
    numbers stack, alternatives, antecedents;
    struct writer name;
    uint64_t last_part;
};

/* Lists, from the left, the terms that a chain of `kind` joins. */
static void list_operands(struct justifier *justifier, term chain, enum term_kind kind,
                          numbers *list)
{
    struct pool *pool = justifier->loader->pool;
    list->size = 0;
    array_push(pool, &justifier->stack, chain);
    while (justifier->stack.size) {
        term next = array_pop(&justifier->stack);
        struct term_node node = justifier->tree->terms.nodes.at[next];
        loader_expand(justifier->loader, justifier->gate->place, 1);
        if (node.kind == kind)
            array_append(pool, &justifier->stack, ((term[]){node.right, node.left}), 2);
        else
            array_push(pool, list, next);
    }
}

static uint32_t new_part(struct justifier *justifier, term formula)
{
    struct loader *loader = justifier->loader;
    struct writer *name = &justifier->name;
    do {
        name->bytes.size = 0;
        write_raw(name, change_name(loader->change, justifier->gate->event));
        write_raw(name, "/");
        write_digits(name, ++justifier->last_part);
        loader_expand(loader, justifier->gate->place, 1 + name->bytes.size / BYTES_PER_STEP);
    } while (loader_is_marked(loader,
                              change_find_symbol(loader->change, name->bytes.at, name->bytes.size),
                              MARK_DEFINED));
    uint32_t event = loader_symbol(loader, justifier->gate->place,
                                   (struct word){name->bytes.at, name->bytes.size});
    array_push(loader->pool, &justifier->definitions, (struct definition){event, formula});
    return event;
}

static void add_rule(struct justifier *justifier, uint32_t event, term formula)
{
    struct loader *loader = justifier->loader;
    const struct term_node *nodes = justifier->tree->terms.nodes.at;
    bool is_vote = nodes[formula].kind == TERM_AT_LEAST;
    list_operands(justifier, is_vote ? nodes[formula].left : formula,
                  is_vote ? TERM_COMMA : TERM_AND, &justifier->antecedents);
    array_each (operand, &justifier->antecedents)
        if (is_vote || *operand != TERM_TRUE) {
            uint32_t symbol = nodes[*operand].kind == TERM_SYMBOL ? nodes[*operand].left
                                                                  : new_part(justifier, *operand);
            array_push(loader->pool, &loader->body, lit_make(symbol, false));
        }
    loader_add_statement(
        loader, (struct statement){.form = is_vote ? STATEMENT_THRESHOLD : STATEMENT_JUSTIFICATION,
                                   .head = lit_make(event, false),
                                   .at_least = is_vote ? nodes[formula].right : 0});
}

static void add_rules(struct justifier *justifier, struct definition definition)
{
    size_t earlier = justifier->loader->load->statements;
    list_operands(justifier, definition.formula, TERM_OR, &justifier->alternatives);
    array_each (alternative, &justifier->alternatives)
        if (*alternative != TERM_FALSE)
            add_rule(justifier, definition.event, *alternative);
    if (justifier->loader->load->statements == earlier)
        loader_add(justifier->loader, STATEMENT_JUSTIFICATION, lit_make(definition.event, true),
                   NULL);
}

void tree_justify(struct tree *tree)
{
    struct justifier justifier = {tree, tree->loader, .name.pool = tree->loader->pool};
    array_each (gate, &tree->gates) {
        justifier.gate = gate;
        justifier.definitions.size = justifier.last_part = 0;
        add_rules(&justifier, (struct definition){gate->event, gate->formula});
        for (size_t i = 0; i < justifier.definitions.size; i++)
            add_rules(&justifier, justifier.definitions.at[i]);
    }
}
