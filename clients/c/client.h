/* The inside of a connection, shared by the files of libatms. Names that start with atms__ are
 * hidden in the shared library, and keep out of users' way in the static one. */
#ifndef CLIENTS_C_CLIENT_H
#define CLIENTS_C_CLIENT_H

#include "clients/c/atms.h"
#include "clients/c/scan.h"
#include "clients/c/text.h"

#include <stdatomic.h>

struct failure {
    struct atms_error error; /* a code of 0 means none */
    char message[1536];
};

struct request {
    atms_handler *handler;
    void *context;
    bool unanswered;
    bool cancelled; /* over HTTP, before it was posted */
};

struct watch {
    int64_t id;
    atms_change_handler *handler;
    void *context;
    struct watch *next;
};

struct atms {
    int fd;
    int wake; /* an eventfd that atms_interrupt writes to */
    atomic_bool interrupted;
    char *address, *kb;
    struct http *http; /* NULL on a plain socket */

    struct text in, out;
    size_t searched; /* bytes of `in` known to hold no line end */
    size_t sent;     /* bytes of `out` already written */

    /* The request being written at the end of `out`. */
    size_t draft_start;
    const char *draft_fault;
    bool draft_has_kb;

    /* A ring of the requests from `oldest` up to `next_id`, each at its id modulo the size. */
    struct request *requests;
    size_t ring_size;
    int64_t oldest, next_id, unanswered;

    struct watch *watches;
    struct request notifications;
    bool in_handler, in_pipeline;
    size_t part_size; /* of a text to load; 0 until the server has been asked */

    struct failure latest;    /* of the latest call */
    struct failure lost;      /* why the connection is gone */
    struct failure refusal;   /* an error that the server could not tie to a request */
    struct failure pipelined; /* the first of a pipeline */
};

/* ---- failure.c ---- */

__attribute__((format(printf, 3, 4))) void atms__failure_set(struct failure *failure, int code,
                                                             const char *format, ...);
void atms__failure_copy(struct failure *failure, const struct atms_error *error);

/* Fills it from the "error" member of a reply. */
void atms__failure_read(struct failure *failure, struct span error);

/* Sets the latest error, and returns -1. */
int atms__fail(atms *client, int code, const char *message);
int atms__fail_for_memory(atms *client);

/* Starts a call: clears the latest error, or sets it and returns false if the call cannot go on.
 * A call that `waits` is refused inside a handler. */
bool atms__enter(atms *client, bool waits);

/* ---- connect.c ---- */

/* A socket connected to HOST:PORT that does not block, or -1 and `failure`. */
int atms__dial(const char *host_and_port, struct failure *failure);

/* ---- draft.c: writing one request. Faults are held back until atms__submit. ---- */

void atms__draft(atms *client, const char *method);

/* atms__enter for a call that waits, and then atms__draft. */
bool atms__start(atms *client, const char *method);

/* Starts a parameter, whose value the caller writes to `out`. */
void atms__draft_key(atms *client, const char *key);
void atms__draft_quoted(atms *client, const char *bytes, size_t size);

/* These add nothing for NULL, or for 0. */
void atms__draft_string(atms *client, const char *key, const char *value);
void atms__draft_count(atms *client, const char *key, uint64_t value);
void atms__draft_object(atms *client, const char *key, const char *object);
void atms__draft_members(atms *client, const char *object);
void atms__draft_query(atms *client, const struct atms_query *query);

void atms__draft_list(atms *client, const char *key, const char *const *names);

/* Queues the draft and returns its id, or drops it and returns -1. */
int64_t atms__submit(atms *client, atms_handler *handler, void *context);

/* ---- requests.c ---- */

/* Notes that request `next_id` is on its way. False if memory ran out. */
bool atms__request_add(atms *client, atms_handler *handler, void *context);

/* The request with this id if it is unanswered, else NULL. Valid until the next is added. */
struct request *atms__request_find(atms *client, int64_t id);

/* Ends an unanswered request with an error. */
void atms__request_fail(atms *client, int64_t id, const struct failure *failure);

/* Hands one JSON text from the server to its handler. The byte after it may be overwritten.
 * An error with no id goes to request `sole`, if that is not 0. False if it makes no sense. */
bool atms__deliver(atms *client, char *text, size_t size, int64_t sole);

/* Closes the socket and fails every request, now and from now on. */
void atms__lose(atms *client, int code, const char *why);

/* ---- pump.c ---- */

/* Writes what the socket takes of `bytes` past `*sent`. False if it never will take more. */
bool atms__write(int fd, const struct text *bytes, size_t *sent);

/* Reads once into `in`. False, with `*why`, at the end of the stream. */
bool atms__read(atms *client, const char **why);

/* One round of atms_process. */
void atms__pump(atms *client, int timeout_ms);

/* Takes the result of a request that is waited for. Returns false if memory ran out. */
typedef bool result_reader(void *context, struct span result);

struct waiter {
    result_reader *read; /* may be NULL */
    void *context;
    const struct atms_query *query; /* for its stream; may be NULL */
    bool enough;                    /* set when the stream's handler wanted no more */
    size_t streamed;
};

/* Submits the draft and waits for its reply. Returns 0 or -1. */
int atms__finish(atms *client, struct waiter *waiter);

/* ---- queries.c: atms__finish for each kind of answer ---- */

char *atms__finish_for_json(atms *client);
struct atms_sets *atms__finish_for_sets(atms *client, const struct atms_query *query);

/* ---- sets.c ---- */

/* One block that holds the sets of the array `sets`, and the other fields from `result`. */
struct atms_sets *atms__sets_read(struct span sets, struct span result);

/* ---- watch.c ---- */

/* Returns false if the notification is not about a watch of atms_watch. */
bool atms__watch_deliver(atms *client, struct span params);

/* Ends every watch, and tells the handlers why. */
void atms__watch_end_all(atms *client, const char *why);

/* ---- http.c: the same requests, posted one at a time ---- */

/* Sets `http` and connects, or sets `lost`. */
void atms__http_open(atms *client, const char *token);
void atms__http_free(struct http *http);

/* Posts the next request if none is under way, and writes. */
void atms__http_send(atms *client);
void atms__http_receive(atms *client);
bool atms__http_has_output(const atms *client);
void atms__http_cancel(atms *client, int64_t id);

#endif
