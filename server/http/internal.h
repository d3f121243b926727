/* What the files of the HTTP server share.
 *
 * libmicrohttpd parses requests and frames replies. Three things are done beside it: deadlines,
 * since its own timeout says nothing to the client; noticing a hang-up, since it does not watch a
 * suspended connection; and refusals, since it cannot reply in the middle of a body. */
#ifndef SERVER_HTTP_INTERNAL_H
#define SERVER_HTTP_INTERNAL_H

#include "core/util/array.h"
#include "server/http/exchange.h"

#include <microhttpd.h>

struct http {
    struct server *server;
    struct MHD_Daemon *library;
    char address[128];
    int listener;
    int events; /* an epoll set: the listener, the library's own set, and sockets that we watch */
    bool accepting;
    uv_poll_t poll;
    uv_idle_t again; /* active while the library has work that no event will announce */
    uv_timer_t sweep;
    int open_handles;
    struct http_connection *first;
    size_t served, lingering; /* connections that the library has, and those that it let go */
    size_t queued;            /* given to the library, which has not yet said that it has them */
    size_t exchanges;
    uint64_t refusals;
};

enum http_phase {
    HTTP_NEW,       /* no request has come yet */
    HTTP_IDLE,      /* between requests */
    HTTP_RECEIVING, /* a body */
    HTTP_WAITING,   /* for the answer: suspended, and with no deadline */
    HTTP_SENDING,
    HTTP_ABANDONED, /* for the library to close */
    HTTP_REFUSED,   /* the same, but it lingers afterwards */
    HTTP_LINGERING, /* input is dropped, since closing on unread input would lose the refusal */
};

struct http_connection {
    struct http *http;
    struct http_connection *next, **link;
    struct MHD_Connection *library;
    int socket;
    enum http_phase phase;
    uint64_t since; /* the loop's time at its last progress */
    bool has_hung_up;
    bool owes_refusal; /* there was no room for it, and it has not been told yet */

    /* The request in hand. */
    bool is_call; /* to /rpc */
    bool is_head;
    char authority[300]; /* of a target in absolute form, which stands for the Host header */
    char kb[1025];       /* from the path; empty for none */
    struct budget budget;
    struct pool *pool;
    ARRAY(char) body;
    struct exchange *exchange;
};

/* http.c */

/* Has the library run before the loop sleeps again. */
void http_wake(struct http *http);

/* connection.c */

/* Hands a new socket to the library, or refuses it. */
void http_admit(struct http *http, int socket, const struct sockaddr *peer, socklen_t size);
void http_on_connection(void *argument, struct MHD_Connection *library, void **context,
                        enum MHD_ConnectionNotificationCode code);

/* Sets the phase and starts its time afresh. Entering HTTP_WAITING suspends the connection, and
 * leaving it resumes it. */
void http_enter(struct http_connection *connection, enum http_phase phase);

/* For a hang-up, or input on a lingering socket. It may free the connection. */
void http_on_socket_event(struct http_connection *connection);

/* Ends the connections that are past their time, or whose clients have left. */
void http_expire(struct http *http);

/* Frees a connection that is lingering. */
void http_end_lingering(struct http_connection *connection);

/* request.c */

enum MHD_Result http_on_request(void *http, struct MHD_Connection *library, const char *path,
                                const char *method, const char *version, const char *upload,
                                size_t *upload_size, void **context);
void http_on_completed(void *http, struct MHD_Connection *library, void **context,
                       enum MHD_RequestTerminationCode code);

/* The value of a header of the request in hand, or NULL. */
const char *http_header(const struct http_connection *connection, const char *name);

/* The request's token, if it is one of the server's. With NULL the request has been refused. */
const char *http_check_token(struct http_connection *connection, size_t *size);

/* call.c. After MHD_NO, the request has been refused. */

/* `encoded_kb` is the rest of the path after /rpc/, or NULL. */
enum MHD_Result http_call_begin(struct http_connection *connection, const char *encoded_kb);
enum MHD_Result http_call_take(struct http_connection *connection, const char *bytes, size_t size);

/* When the body is whole, and again when the answer is. */
enum MHD_Result http_call_go_on(struct http_connection *connection);

/* Frees what the request holds, and cancels what it still runs. */
void http_call_end(struct http_connection *connection);

/* reply.c */

/* Queues `response`, which may be NULL for want of memory, and gives it up. */
enum MHD_Result http_reply(struct http_connection *connection, unsigned status, const char *type,
                           struct MHD_Response *response);

/* Sends a JSON-RPC error with this status as the connection's last words. Returns MHD_NO. */
__attribute__((format(printf, 4, 5))) enum MHD_Result
http_refuse(struct http_connection *connection, unsigned status, enum error_kind kind,
            const char *format, ...);

#endif
