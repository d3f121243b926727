/* The extension stack: what simplifying took away, from which a model of the clauses that are left
 * is made into one of those that there were. */
#ifndef CORE_SIMPLIFY_EXTENSION_H
#define CORE_SIMPLIFY_EXTENSION_H

#include "core/sets/family.h"
#include "core/util/lit.h"

/* Zeroed but for the pool, it is empty. */
struct extension {
    struct pool *pool;
    struct family clauses; /* the first literal of each is made true if the clause needs it */
};

/* `witness` is in `clause`. */
void extension_push(struct extension *extension, struct set clause, lit witness);

/* Mends `model`, which says by variable whether it is false. */
void extension_apply(const struct extension *extension, bool *model);

#endif
