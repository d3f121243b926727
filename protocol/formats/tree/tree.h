/* What every fault tree becomes in a base, whatever its format. A basic event is an assumption, a
 * house event a fact, and a gate a symbol: defined by justifications if the tree is coherent, and
 * else by an equivalence. */
#ifndef PROTOCOL_FORMATS_TREE_TREE_H
#define PROTOCOL_FORMATS_TREE_TREE_H

#include "protocol/formats/terms.h"

struct tree_input {
    uint32_t event;
    const char *place;
};

struct tree_gate {
    uint32_t event;
    term formula;
    const char *place;
    size_t inputs_end; /* its inputs follow those of the gate before it */
    bool may_be_top;
};

struct tree {
    struct loader *loader;
    struct terms terms;
    ARRAY(struct tree_gate) gates;
    ARRAY(struct tree_input) inputs;
    const char *first_without_chance; /* the place of a basic event with no probability */
    size_t without_chance;
};

struct tree tree_make(struct loader *loader);

/* An event as an input of the gate that is added next. */
term tree_input(struct tree *tree, const char *place, uint32_t event);

/* Each of these defines an event, or fails at `place` if it is defined already. The `probability`
 * may be NAN, for none. */
void tree_add_gate(struct tree *tree, const char *place, uint32_t event, term formula,
                   bool may_be_top);
void tree_add_basic_event(struct tree *tree, const char *place, uint32_t event, double probability);
void tree_add_house_event(struct tree *tree, const char *place, uint32_t event, bool holds);

/* Checks that all inputs are defined and that no gate depends on itself, and states the gates.
 * Unless the reader has named the load's tops, they are the gates that no gate uses. */
void tree_finish(struct tree *tree);

/* A step of that: the justifications of every gate of a coherent tree. */
void tree_justify(struct tree *tree);

#endif
