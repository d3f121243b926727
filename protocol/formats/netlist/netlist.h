/* What every netlist becomes in a base, whatever its format. A wire is a symbol, and a gate the
 * formula "ok(n)" -> (n <-> ...). */
#ifndef PROTOCOL_FORMATS_NETLIST_NETLIST_H
#define PROTOCOL_FORMATS_NETLIST_NETLIST_H

#include "protocol/formats/terms.h"

struct wire_use {
    uint32_t wire;
    const char *place;
};

struct netlist {
    struct loader *loader;
    struct terms terms;
    numbers inputs, outputs;
    numbers states, next_states; /* the flip-flops' outputs and inputs */
    ARRAY(struct wire_use) early_uses;
};

/* A gate that takes any number of inputs, or with TERM_NOT as its `joint` just one. */
struct primitive {
    const char *name;
    enum term_kind joint;
    bool inverts;
};

/* The one with this name, in any case, or NULL. */
const struct primitive *primitive_find(struct word name);

/* What it gives on `count` inputs, of which there is at least one. */
term primitive_apply(const struct primitive *primitive, struct terms *terms, const term *inputs,
                     size_t count);

struct netlist netlist_make(struct loader *loader);

/* Notes that `wire` is read at `place`, for a warning if nothing ever drives it. */
void netlist_use(struct netlist *netlist, const char *place, uint32_t wire);

/* Each of these gives `wire` its one driver, or fails at `place`. A gate whose `function` is a
 * constant cannot fail. */
void netlist_add_input(struct netlist *netlist, const char *place, uint32_t wire);
void netlist_add_state(struct netlist *netlist, const char *place, uint32_t wire);
void netlist_add_gate(struct netlist *netlist, const char *place, uint32_t wire, term function,
                      const uint32_t *wire_of_net);

void netlist_add_output(struct netlist *netlist, const char *place, uint32_t wire);
void netlist_add_next_state(struct netlist *netlist, const char *place, uint32_t wire);

/* The symbol `ok(wire)`. */
uint32_t netlist_health(struct netlist *netlist, const char *place, uint32_t wire);

/* Warns of the wires that nothing drives, and gives the base its inputs and outputs. */
void netlist_finish(struct netlist *netlist);

#endif
