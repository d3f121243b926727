/* The method table. Dispatch, the checks of parameters and rpc.discover all read it. */
#ifndef PROTOCOL_METHODS_H
#define PROTOCOL_METHODS_H

#include "core/base/change.h"
#include "core/theory/query.h"
#include "protocol/parameters.h"

/* What the host must do to carry a method out. */
enum action {
    ACTION_READ,  /* read a snapshot: rpc_query.h */
    ACTION_WRITE, /* change a base: writes.h */
    ACTION_LOAD,  /* the same, but it may come in parts */
    ACTION_SESSION_OPEN,
    ACTION_SESSION_CHANGE, /* session_state.h */
    ACTION_SESSION_INFO,
    ACTION_SESSION_CLOSE,
    ACTION_KB_CREATE,
    ACTION_KB_DROP,
    ACTION_KB_LIST,
    ACTION_KB_INFO,
    ACTION_WATCH,    /* open one */
    ACTION_ON_WATCH, /* do something to an open one */
    ACTION_PING,
    ACTION_AUTH,
    ACTION_CANCEL,
    ACTION_SERVER_INFO,
    ACTION_DISCOVER,
    ACTION_BACKUP,
    ACTION_COUNT,
};

struct rpc_query;
struct session_draft;
struct write;
struct writer;

struct method {
    const char *name;
    const char *tag; /* its group: query, write, read, kb, session, watch or server */
    const char *summary;
    enum action action;
    bool needs_write_access;
    bool frees_memory;
    /* Lists of parameter ids that end with P_END. Every method also accepts `kb`. */
    const uint8_t *required, *optional;
    /* The fields that its result always has, and those that it may have besides the ones that its
     * parameters bring. Each is NULL, or a list of ids that ends with F_END. */
    const uint8_t *gives, *may_give;
    const char *example, *example_result; /* as JSON; discover.c says on which base */

    /* For ACTION_READ: the search, if it needs one, and what writes its result's fields. */
    query_function *query;
    enum measure order; /* that its sets come in, unless the request names one */
    void (*result)(struct rpc_query *rpc, struct writer *writer);
    void (*change)(struct change *change, struct write *write); /* ACTION_WRITE and ACTION_LOAD */
    void (*edit)(struct session_draft *draft);                  /* to open or change a session */
};

enum { MOST_METHODS = 80 };

/* The rows after the last method have no name, and there is at least one of them. */
extern const struct method methods[MOST_METHODS];

/* What the server sends unasked, likewise. They have only a name, a summary and fields. */
extern const struct method notifications[];

// NOLINTNEXTLINE(bugprone-macro-parentheses): a new name cannot be in parentheses
#define methods_each(row) for (const struct method *row = methods; row->name; row++)

/* The method of this name, or NULL. */
const struct method *method_find(const char *name, size_t length);

bool method_takes(const struct method *method, enum parameter_id parameter);

/* Writes the members of the OpenRPC document. */
void methods_describe(struct writer *writer);

#endif
