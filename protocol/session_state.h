/* What a session holds: a focus and a stack of steps, all by name. A state never changes. Each
 * request makes a new one, which shares the rest with the old, so a step costs the same however
 * long the session is. Any thread may hold a state. It is stored as JSON, whole or as an edit of
 * another:
 *
 *     {"revision": 3, "focus": null, "steps": [["a", "-b"], null, ["c"]]}
 *     {"revision": 5, "keep": 2, "steps": [["d"]]}
 *
 * where a list is an observation, and null starts a new test vector. */
#ifndef PROTOCOL_SESSION_STATE_H
#define PROTOCOL_SESSION_STATE_H

#include "protocol/json/writer.h"
#include "protocol/naming.h"
#include "protocol/request.h"

/* A step, or a focus. */
struct session_part {
    struct document document; /* its root is the value, and its pool holds the part */
    atomic_size_t references;
    struct session_part *below; /* the step before, or NULL */
    size_t depth, size;         /* the steps up to here, and the bytes of their text */
};

struct session_state {
    struct pool *pool;
    atomic_size_t references;
    uint64_t revision;
    struct session_part *focus, *last_step; /* the second may be NULL */
    size_t size;                            /* of its text, roughly */
};

/* NULL is allowed. */
struct session_state *session_state_retain(struct session_state *state);
void session_state_release(struct session_state *state);

/* The next state, while a method's `edit` works on it. */
struct session_draft {
    const struct request *request;
    struct naming *naming;    /* to check the request's names with */
    const struct json *focus; /* NULL to keep the old one */
    size_t kept_steps;
    const struct json *new_steps, *new_steps_end;
};

void session_edit_focus(struct session_draft *draft);
void session_edit_observe(struct session_draft *draft);
void session_edit_next(struct session_draft *draft);
void session_edit_undo(struct session_draft *draft);

/* Each returns a state with one reference, made from `before`, which is NULL for a new session.
 * They work in `scratch`. Reading fails with ERROR_STORAGE or ERROR_PARAMS on a damaged text. */
struct session_state *session_state_next(struct pool *scratch, struct meter *meter,
                                         const struct session_state *before,
                                         const struct request *request, struct naming *naming);
struct session_state *session_state_read(struct pool *scratch, struct meter *meter,
                                         const struct session_state *before, const char *text,
                                         size_t size);

/* Writes the text that leads from `before`, or with NULL from nothing, to `state`. */
void session_state_write(struct writer *writer, const struct session_state *before,
                         const struct session_state *state);

/* The state's steps in order, in `pool`; or only those since it last started a test vector. */
typedef ARRAY(const struct session_part *) session_steps;
session_steps session_state_steps(struct pool *pool, const struct session_state *state,
                                  bool present_only);

static inline bool session_step_starts_vector(const struct session_part *step)
{
    return step->document.root->kind == JSON_KIND_NULL;
}

/* Writes the fields focus, observations and scenarios. */
void session_state_describe(struct writer *writer, const struct session_state *state);

#endif
