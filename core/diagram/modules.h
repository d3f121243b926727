/* Modules: gates whose leaves matter to the roots only through them. A module is solved by itself,
 * and is a single variable to the rest of the circuit. */
#ifndef CORE_DIAGRAM_MODULES_H
#define CORE_DIAGRAM_MODULES_H

#include "core/diagram/circuit.h"
#include "core/diagram/domains.h"

struct modules {
    const struct circuit *circuit;
    const struct domains *domains; /* or NULL */
    numbers order;   /* the leaves and the other modules, each after those within it */
    bool *is_module; /* for each gate */
    uint32_t *local; /* scratch, for each gate */
};

/* With `domains`, the leaves' items are their bits. Without, each leaf stands alone. */
struct modules modules_find(struct pool *pool, const struct circuit *circuit,
                            const struct domains *domains);

/* If `gate` is one bit of a variable that has several, that variable; else NO_VAR. Such a leaf is
 * no module, but is a leaf of the one that holds all those bits. */
uint32_t modules_wide_variable(const struct modules *modules, uint32_t gate);

/* Whether the module is just one gate over other modules, and so needs no diagram. */
bool modules_is_plain(const struct modules *modules, uint32_t gate);

/* The circuit of one module, in a new child of `pool`; with NO_GATE, of what lies above them all.
 * Its leaves are the modules directly within it. Each gate's item is its original. They are
 * numbered in depth-first order, so only an input that closes a cycle is not below its user. */
struct circuit *modules_extract(struct pool *pool, const struct modules *modules, uint32_t gate);

#endif
