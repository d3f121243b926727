/* A daemon among others on a shared store (store/shared.h): which bases it has in memory, and where
 * the rest are. It may answer for a base only while it holds its lease, and the base's claim was
 * made under that lease. Loop thread only. */
#ifndef SERVER_CLUSTER_CLUSTER_H
#define SERVER_CLUSTER_CLUSTER_H

#include "server/bases/kb.h"
#include "server/store/shared.h"

struct cluster {
    struct server *server;
    struct contact own;
    uv_timer_t timer;
    double lease_seconds;

    /* As of the last sweep that left no doubtful base. */
    int64_t swept_daemon;
    uint64_t swept_failures;

    struct link by_use; /* the bases in memory, the stalest first */

    directory lookups;  /* by the name of their base, with those that have ended lately */
    struct link queued; /* lookups */
    size_t running;
    bool runs_alone;
    uint64_t clock; /* orders lookups and the calls that wait for them */

    struct link relays, idle_relays;
    size_t idle_count;
    uint64_t last_relay;
    struct error relay_failure; /* the last one */
};

/* Opens the store and takes a lease. It returns a socket, on which the caller is to listen for the
 * other daemons. It unwinds the server's budget on failure. */
int cluster_start(struct server *server);

/* Whether no lookup is in hand. */
bool cluster_is_idle(const struct server *server);

/* Once it is idle and the clients have gone. The loop must run again before the pool goes. */
void cluster_stop(struct server *server);

/* The number of the lease in hand, or 0 if a call must wait for one. It fails with ERROR_STORAGE if
 * the database is away. */
int64_t cluster_require_lease(struct server *server);

/* Lets go of the bases that are no longer this daemon's. False if some are still in doubt. */
bool cluster_sweep(struct server *server, int64_t daemon);

/* Whether a token is the one that the other daemons show. */
bool cluster_admits(const struct server *server, const char *token, size_t size);

/* A call's search for a base. */
struct seeker {
    int64_t daemon;       /* from cluster_require_lease */
    uint64_t since;       /* the cluster's clock when the call began */
    uint64_t peer_memory; /* the max_memory of the daemon that has passed it on */
    bool is_peer; /* another daemon has passed it on, so it takes no base that has no owner */
    bool creates; /* a name with no base is to be reserved */
};

enum location {
    LOCATION_UNKNOWN, /* yet: the waiting clients will be woken */
    LOCATION_HERE,    /* in memory; or there is none, and this daemon has reserved the name */
    LOCATION_ELSEWHERE,
    LOCATION_NOWHERE,
};

/* It sets `owner` for a base elsewhere, which may be out of date. It unwinds the server's budget if
 * the base cannot be had. */
enum location cluster_locate(struct server *server, const char *name, const struct seeker *seeker,
                             const struct contact **owner);

/* The base was not where cluster_locate said. */
void cluster_forget_owner(struct server *server, const char *name);

/* Gives a new base the claim that was reserved for its name. */
void cluster_adopt(struct kb *kb);

/* Lets the stalest idle base go. False if there is none. A call must spare the one last used, which
 * is its own. */
bool cluster_shed(struct server *server, bool spares_last_used);

/* Does so, and spares that one, until memory is no longer short. */
void cluster_shed_while_short(struct server *server);

#endif
