/* What a session holds: a focus and a stack of steps, all by name. A state never changes; each
 * request makes a new one. It is kept, and stored, as a JSON text:
 *
 *     {"revision": 3, "focus": null, "steps": [["a", "-b"], null, ["c"]]}
 *
 * where a list is an observation, and null starts a new test vector. */
#ifndef PROTOCOL_SESSION_STATE_H
#define PROTOCOL_SESSION_STATE_H

#include "protocol/naming.h"
#include "protocol/request.h"
#include "protocol/writer.h"

struct session_state {
    struct pool *pool; /* holds it all */
    size_t references; /* for its holders to count; it starts at 1 */
    const char *text;
    size_t size;
    struct document document;
    uint64_t revision;
    const struct json *focus, *steps;
};

/* Reads a state's text into `pool`. Fails with ERROR_STORAGE or ERROR_PARAMS if it is damaged. */
struct session_state *session_state_read(struct pool *pool, const char *text, size_t size);

/* The next state, while a method's `edit` works on it. */
struct session_draft {
    const struct request *request;
    struct naming *naming; /* to check the request's names with */
    const struct json *focus;
    size_t kept_steps;
    const struct json *new_step;
};

void session_edit_focus(struct session_draft *draft);
void session_edit_observe(struct session_draft *draft);
void session_edit_next(struct session_draft *draft);
void session_edit_undo(struct session_draft *draft);

/* Writes the text of the state that `request` makes of `before`, which is NULL for a new session.
 */
void session_state_write_next(struct writer *writer, const struct session_state *before,
                              const struct request *request, struct naming *naming);

/* Writes the fields focus, observations and scenarios. */
void session_state_describe(struct writer *writer, const struct session_state *state);

#endif
