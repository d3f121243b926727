/* What a query minimises, what it keeps fixed, and what it lets vary. */
#ifndef CORE_REASONING_POLICY_H
#define CORE_REASONING_POLICY_H

#include "core/theory/theory.h"

enum treatment { VARIED, MINIMIZED, FIXED };

struct circumscribed {
    uint8_t *treatments; /* for each variable; one both minimised and fixed is fixed */
    numbers minimized;   /* the positive literals of `minimize` */
    numbers traced;      /* those that are not fixed, and both literals of the fixed symbols */
};

/* Over the theory's variables so far. Without `minimize`, that is S less `fixed`. */
struct circumscribed policy_circumscribe(const struct theory *theory);

/* Fails with ERROR_PARAMS if the query has `minimize` or `fixed`, and its policy reads neither. */
void policy_check(const struct query *query);

#endif
