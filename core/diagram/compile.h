/* From a module to its BDD, by a race among variable orders. */
#ifndef CORE_DIAGRAM_COMPILE_H
#define CORE_DIAGRAM_COMPILE_H

#include "core/diagram/nodes.h"
#include "core/diagram/truncation.h"

/* All of it lives in the store's pool, so nodes_delete frees it. */
struct compiled {
    struct nodes *nodes; /* holds nothing but the roots' BDDs */
    numbers roots;
    numbers variables; /* for each level, the module that it stands for */
    bool is_truncated; /* the roots are not BDDs, but the ZDDs of their small minimal solutions */
};

/* The BDD of the module `gate`; with NO_GATE, one for each of the circuit's roots. The bits of one
 * variable get adjacent levels. With a `truncation`, it gives whichever kind of root it has first,
 * and a BDD may be wrong beyond the limit.
 */
struct compiled compile_module(struct pool *pool, const struct modules *modules, uint32_t gate,
                               const struct truncation *truncation);

#endif
