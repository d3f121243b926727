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
    char data[1536]; /* the server's, as JSON; or empty */
};

struct request {
    atms_handler *handler;
    void *context;
    bool unanswered;
    bool cancelled;
    bool repeatable, keyed;
    bool waits_for_store; /* ATMS_STORAGE is an outage, and not its answer */
    struct text line;     /* kept only by a client that reconnects */
};

enum link_state {
    LINK_UP,
    LINK_DOWN,    /* waiting for `timer` */
    LINK_GREETING /* connected again, but requests wait until the server has answered one */
};

/* It lasts until all that was sent again has been answered, so a request that brings the server
 * down each time does not go round for ever. */
struct outage {
    int left_ms, pause_ms;
    int64_t greeting;     /* the request */
    int64_t first_new_id; /* the requests before it were there at the latest loss or greeting */
    bool has_cancelled;
};

/* The parts of a text that `load` has sent with "more". */
enum parts { PARTS_NONE, PARTS_HELD, PARTS_LOST };

struct watches {
    void *by_id, *by_server_id; /* trees of tsearch */
    int64_t last_id;
    struct text closed; /* a queue of the ids of those to open again */
    size_t taken;       /* bytes of it */
    int opening;
};

enum { KEY_SIZE = 129 };

struct atms {
    int fd;
    int wake; /* an eventfd that atms_interrupt writes to */
    atomic_bool interrupted;
    int timer; /* a timerfd, for HTTP and for reconnecting; or -1 */
    char *address, *token, *kb;
    bool can_dial;     /* the address and the token are of a form that could work */
    struct http *http; /* NULL on a plain socket */

    struct text in, out;
    size_t searched; /* bytes of `in` known to hold no line end */
    size_t sent;     /* bytes of `out` already written */

    /* The request being written at the end of `out`. */
    size_t draft_start, draft_params;
    const char *draft_method;
    const char *draft_fault;
    bool draft_has_kb;

    /* A ring of the requests from `oldest` up to `next_id`, each at its id modulo the size. */
    struct request *requests;
    size_t ring_size;
    int64_t oldest, next_id, unanswered;

    int patience_ms;
    enum link_state state;
    struct outage outage;
    uint64_t losses, cancels; /* so far */
    enum parts parts;
    char key[KEY_SIZE];  /* of the next write, or empty */
    char key_prefix[33]; /* random */
    bool repeated;

    struct watches watches;
    struct request notifications;
    atms_progress_handler *progress;
    void *progress_context;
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
/* `error` is that of a struct failure, as every error in a message is. */
void atms__failure_copy(struct failure *failure, const struct atms_error *error);

/* Fills it from the "error" member of a reply. */
void atms__failure_read(struct failure *failure, struct span error);

/* Sets the latest error, and returns -1. */
int atms__fail(atms *client, int code, const char *message);
int atms__fail_for_memory(atms *client);

/* Starts a call: clears the latest error, or sets it and returns false if the call cannot go on.
 * A call that `waits` is refused inside a handler. */
bool atms__enter(atms *client, bool waits);
/* The outcome of a call that ran handlers, whose own calls may have set the latest error. */
bool atms__still_connected(atms *client);

/* ---- connect.c ---- */

enum { CONNECT_SECONDS = 10 };

/* A socket that does not block, connected to a path or to HOST:PORT; or -1 and `failure`. */
int atms__dial(const char *address, struct failure *failure);
/* Sets `failure` and returns -1. */
int atms__unreachable(struct failure *failure, const char *address, const char *why);

/* ---- reconnect.c ---- */

/* Makes `timer` unless it is there. False, with errno, if that fails. */
bool atms__timer_open(atms *client);
/* It becomes readable after so long, or with -1 never. */
void atms__timer_set(atms *client, long milliseconds);
/* Whether an error means only that the server is going away. `request` may be NULL. */
bool atms__is_outage(const atms *client, const struct request *request,
                     const struct failure *failure);
/* Sets the timer for the next attempt, or returns false since patience has run out. */
bool atms__pause(atms *client);
/* The socket has ended. Starts to reconnect, or else calls atms__lose. */
void atms__drop(atms *client, const char *why);
/* Lets a client that had given up try again. */
void atms__revive(atms *client);
/* For when the timer is readable in LINK_DOWN. */
void atms__redial(atms *client);
/* Fails the requests that were cancelled while there was no connection. */
void atms__fail_cancelled(atms *client);

/* ---- repeat.c: what may be sent twice ---- */

/* Makes up the key of the next write, unless it has one. */
void atms__make_key(atms *client);
/* Adds the draft's key, and says in `request` how to treat it. False if it must not be sent, since
 * it goes on with a text whose first parts were lost. */
bool atms__judge_draft(atms *client, struct request *request);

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

void atms__draft_flag(atms *client, const char *key, bool value);
void atms__draft_list(atms *client, const char *key, const char *const *names);
/* The list alone, as a value. */
void atms__draft_names(atms *client, const char *const *names);
/* The parameters written so far, without their braces; absent after a fault. */
struct span atms__draft_so_far(const atms *client);

/* Queues the draft and returns its id, or drops it and returns -1. */
int64_t atms__submit(atms *client, atms_handler *handler, void *context);

/* ---- requests.c ---- */

/* Notes that request `next_id` is on its way, and owns its line. False if memory ran out. */
bool atms__request_add(atms *client, const struct request *request);

/* The request with this id if it is unanswered, else NULL. Valid until the next is added. */
struct request *atms__request_find(atms *client, int64_t id);

/* Ends an unanswered request with an error. */
void atms__request_fail(atms *client, int64_t id, const struct failure *failure);

/* Hands one JSON text from the server to its handler. The byte after it may be overwritten.
 * An error with no id goes to request `sole`, if that is not 0. False if it makes no sense. */
bool atms__deliver(atms *client, char *text, size_t size, int64_t sole);

/* Gives a message to the handler of atms_on_notification. */
void atms__notify(atms *client, const struct atms_message *message);
/* Closes the socket, fails every request and ends every watch. */
void atms__lose(atms *client, int code, const char *why);

/* ---- pump.c ---- */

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
/* The result's list `key` as one set, or as none if the result is not `consistent`. */
struct atms_sets *atms__finish_for_list(atms *client, const char *key);

/* ---- sets.c ---- */

/* One block that holds the sets of the array `sets`, and the other fields from `result`. A string
 * in the array is a set of one. */
struct atms_sets *atms__sets_read(struct span sets, struct span result);

/* ---- progress.c ---- */

/* Asks for progress, if there is a handler for it. */
void atms__draft_progress(atms *client);
/* Takes a "query.progress" notification, or a result that may have a `best`. */
void atms__progress_deliver(atms *client, const struct atms_message *message);

/* ---- watch.c ---- */

/* Returns false if the notification is not about a watch of atms_watch. */
bool atms__watch_deliver(atms *client, struct span params);

/* Ends every watch, and tells the handlers why. */
void atms__watch_end_all(atms *client, const char *why);
/* The server has forgotten every watch. They wait for atms__watch_open_again. */
void atms__watch_close_all(atms *client, const char *why);
void atms__watch_open_again(atms *client);

/* ---- mirror.c: a watch's answer, as a tree of its members' JSON texts ---- */

/* Each takes arrays of sets or of literals, and returns false if memory ran out. */
bool atms__mirror_apply(void **mirror, struct span added, struct span removed);
/* Makes it `members`, and writes the difference as the fields "added" and "removed". */
bool atms__mirror_replace(void **mirror, struct span members, struct text *difference);
void atms__mirror_free(void *mirror);

/* ---- http.c: the same requests, posted one at a time ---- */

/* Sets `http` and connects, or sets `lost`. */
void atms__http_open(atms *client, const char *ca_file);
void atms__http_free(struct http *http);
/* Readable whenever atms__http_receive or atms__http_send has work. */
int atms__http_fd(const struct http *http);
/* Says that a request was queued or cancelled. */
void atms__http_wake(atms *client);
/* Posts the next request if none is under way. */
void atms__http_send(atms *client);
void atms__http_receive(atms *client);

#endif
