/* Which statements a formula of the `rules` format is stored as. */
#ifndef PROTOCOL_FORMATS_RULES_FORMS_H
#define PROTOCOL_FORMATS_RULES_FORMS_H

#include "core/theory/clausify.h"

/* Room to work in. Set `pool`, and zero the rest. */
struct recaster {
    struct pool *pool;
    ARRAY(struct statement) statements; /* the result, with forms, bodies, heads and `at_least` */
    struct clausifier *clausifier;
    struct family clauses, bodies;
    numbers literals, symbols, kept;
};

/* Reads the code as one statement of this form, if it is written as one: `a & b -> c` for a
 * justification, `a & b -> c | d` for a clause, and `atleast(k, a, b) -> c` or `atmost(k, a, b)`
 * for a threshold. The result lasts until the next call. */
bool recast_as(struct recaster *recaster, struct set code, enum statement_form form);

/* Finds Horn justifications, or one Horn threshold, that say the same of the same symbols. It gives
 * up on those that would be far longer than the code. */
bool recast_as_horn(struct recaster *recaster, struct set code);

#endif
