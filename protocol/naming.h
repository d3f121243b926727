/* Turns the names in a request into a query's symbols and literals. A name that the snapshot has
 * no number for becomes one of the query's own. All that it returns is in the query's pool. */
#ifndef PROTOCOL_NAMING_H
#define PROTOCOL_NAMING_H

#include "core/base/formula.h"
#include "core/base/names.h"
#include "core/theory/query.h"
#include "protocol/json/json.h"

struct naming {
    struct namer namer;
    struct query *query;
    const struct document *document; /* that the values are in; it may be changed between calls */
    size_t max_nesting;
    struct names own;
    struct heap heap;
    size_t literals_read;
    struct recent *recent;
    bool is_provisional; /* on a later snapshot the same names may mean something else */
    numbers unknown;     /* symbols that the base does not know, in no order and with repeats */
};

/* `query` needs its pool and its snapshot. `secret` keeps clients from choosing names that collide.
 */
void naming_start(struct naming *naming, struct query *query, const uint64_t secret[2]);

uint32_t naming_symbol(struct naming *naming, const struct json *value);

/* Each takes a list, or NULL for an empty one. */
struct set naming_symbols(struct naming *naming, const struct json *list);
struct set naming_literals(struct naming *naming, const struct json *list);
void naming_append_literals(struct naming *naming, const struct json *list, numbers *literals);

/* The same for declared assumptions. Any other literal is left out if `forgiving`, and otherwise
 * fails with ERROR_NOT_FOUND. */
struct set naming_assumptions(struct naming *naming, const struct json *list, bool forgiving);

/* A goal in any of its forms, as formula code. */
struct set naming_goal(struct naming *naming, const struct json *value);

/* A focus; NULL and null stand for none. */
struct focus naming_focus(struct naming *naming, const struct json *value, bool forgiving);

#endif
