/* What relay.c, with the connection, shares with relay_messages.c, with what it carries. */
#ifndef SERVER_CLUSTER_RELAY_INTERNAL_H
#define SERVER_CLUSTER_RELAY_INTERNAL_H

#include "protocol/framer.h"
#include "server/cluster/relay.h"

/* The client knows a watch by the other daemon's id, with the relay's number above these bits. */
enum { WATCH_ID_BITS = 40, MOST_RELAY_NUMBERS = (1 << (53 - WATCH_ID_BITS)) - 1 };

/* A call that has been sent, and not answered. */
struct passage {
    struct link link;
    uint64_t id;
    struct reply *reply;
    const struct method *method;
    uint64_t ended_watch; /* that it ends, or 0 */
    bool writes, has_key, is_cancelled;
};

struct relay {
    struct pool *pool; /* holds it */
    struct cluster *cluster;
    struct client *client; /* NULL while it is idle */
    struct link of_cluster, of_holder;
    struct contact owner;
    uint64_t serial;
    unsigned number; /* among its client's */
    double since;    /* it was opened, or became idle */

    int socket;
    uv_poll_t poll;
    int events; /* that it is polled for */
    bool may_read;
    bool is_open;     /* its token has been accepted, and so requests may go */
    bool is_closing;  /* the daemon will read no more */
    bool is_personal; /* it has carried watches or parts, and so cannot serve another client */
    struct writer output;
    size_t sent, greeting_size;
    struct framer framer;

    uint64_t last_id;
    struct link passages;
    struct passage *awaited; /* of the call that waits for a verdict, or NULL */
    ARRAY(uint64_t) watches; /* the other daemon's ids, in order */
    bool is_muted;           /* a watch's reply may be waiting in a batch, and its news must too */
    struct link held_news;
};

/* Writes the first request. It may unwind. */
void relay_greet(struct relay *relay);

/* Deals with one line from the other daemon. If it unwinds, the relay must end. */
void relay_take_line(struct relay *relay, const char *line, size_t size);

/* Sends the news that was held, once it may go. */
void relay_release_news(struct relay *relay);

/* Answers all that the client is owed through a relay that has failed, and ends its watches. */
void relay_abandon_client(struct relay *relay, const struct error *cause);

#endif
