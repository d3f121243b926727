/* The methods that change a base. */
#ifndef PROTOCOL_WRITES_H
#define PROTOCOL_WRITES_H

#include "protocol/json/writer.h"
#include "protocol/request.h"

struct write {
    const struct request *request;
    struct writer *result; /* gets the result's members */
    size_t max_nesting;
    const char *text; /* for `load`: all its parts */
    size_t length;
};

/* Fails with ERROR_CONFLICT unless the request's if_revision is absent or is `revision`. */
void write_check_revision(const struct request *request, uint64_t revision);

/* Whether it may take far longer than its size suggests, as a netlist of nested instances does. */
bool write_may_expand(const struct write *write);

/* Carries a write out, all or nothing, and writes its result's members. It may unwind the budget of
 * `scratch`, to which the request's and the result's pools must be bound too, but only before the
 * base has changed. */
void write_apply(struct write *write, struct base *base, struct pool *scratch);

/* The same, for a write that only empties the base. */
void write_clear(struct write *write, struct base *base, struct pool *scratch);

typedef void apply_function(struct change *change, struct write *write);

apply_function apply_justify, apply_assume, apply_unassume, apply_add, apply_retract, apply_load;

#endif
