/* From a module to its BDD, by a race among variable orders. */
#ifndef CORE_DIAGRAM_COMPILE_H
#define CORE_DIAGRAM_COMPILE_H

#include "core/diagram/modules.h"
#include "core/diagram/nodes.h"

/* All of it lives in the store's pool, so nodes_delete frees it. */
struct compiled {
    struct nodes *nodes; /* holds nothing but the roots' BDDs */
    numbers roots;
    numbers variables; /* for each level, the module that it stands for */
};

/* The BDD of the module `gate`; with NO_GATE, one for each of the circuit's roots. The bits of one
 * variable get adjacent levels. */
struct compiled compile_module(struct pool *pool, const struct modules *modules, uint32_t gate);

#endif
