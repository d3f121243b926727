/* One message to a client: a reply or a notification. It is written up to the members of its result
 * or its parameters, and an outbox adds the closing braces. */
#ifndef SERVER_STATE_REPLY_H
#define SERVER_STATE_REPLY_H

#include "protocol/json/writer.h"
#include "server/util/list.h"

/* The members of a result, which the cache and any number of replies may share. */
struct body {
    struct writer writer;
    size_t references;
};

/* An empty body with one reference. It may unwind. */
struct body *body_new(struct budget *budget, struct meter *meter);

/* NULL is allowed. */
void body_release(struct body *body);

struct reply {
    struct link link;
    struct writer head; /* its pool holds the reply */
    struct body *body;  /* follows the head, or NULL */
    size_t id_end;      /* in the head */

    /* The client's. */
    struct client *client;
    struct batch *batch; /* or NULL */
    bool is_wanted;      /* false for the reply to a notification */
    double started;

    /* The outbox's: what goes before and after. */
    const char *lead, *tail;
    char header[48]; /* room for a lead that is not constant */
};

/* Each gives NULL when there is no memory, and never unwinds. An `id` of NULL is written as null.
 */
struct reply *reply_new(struct budget *budget, const struct json *id);
struct reply *reply_new_notification(struct budget *budget, struct meter *meter,
                                     const char *method);
struct reply *reply_new_buffer(struct budget *budget, struct meter *meter, size_t capacity);

/* NULL is allowed. */
void reply_delete(struct reply *reply);

/* Puts an error in the place of all that was written. It cannot fail. */
void reply_set_error(struct reply *reply, const struct error *error);

/* The id, as JSON. */
const char *reply_id(const struct reply *reply, size_t *size);

/* The members of the result that its head holds. */
const char *reply_result(const struct reply *reply, size_t *size);

#endif
