/* A store in PostgreSQL, which several daemons share.
 *
 * Each daemon holds a lease, which a thread renews. One that has not renewed it for its whole
 * length is deposed by the others, and has stopped answering by then. Each base has a claim, which
 * names the daemon that owns it. A claim may be taken once that daemon is deposed. Taking it gives
 * it a new epoch, and a commit holds only under the epoch that it knows.
 *
 * Any thread may call these. store_commit fails with ERROR_INTERNAL if it cannot tell what became
 * of the commit, and its steps need their `claim`. */
#ifndef SERVER_STORE_SHARED_H
#define SERVER_STORE_SHARED_H

#include "server/store/store.h"

#include <sys/socket.h>

/* Connects, and makes the tables if there are none. No message holds any part of a password. */
struct store *shared_open(const char *url, uint64_t lease_ms, struct error *error);

/* The address from which this machine reaches the database. False if that is not over IP. */
bool shared_own_address(struct store *store, struct sockaddr_storage *address);

/* How the others reach a daemon. */
struct contact {
    int64_t daemon; /* the number of its lease */
    char address[128], secret[65];
};

/* Takes a lease, and keeps it, or takes the next, until the store is closed. */
bool shared_join(struct store *store, const struct contact *own, struct error *error);

struct lease {
    int64_t daemon;      /* changes whenever it has been deposed */
    double seconds_left; /* it is held while this is positive */
    bool is_failing;     /* the last renewal did not reach the database */
};

struct lease shared_lease(struct store *store);

/* Why that renewal failed. */
void shared_lease_failure(struct store *store, struct error *error);

/* Whether a daemon that had a lease before `known_at`, on budget_now's clock, is known to have lost
 * it. */
bool shared_is_deposed(struct store *store, int64_t daemon, double known_at);

enum whereabouts {
    BASE_NOWHERE,   /* or it has no owner, and was not to be taken */
    BASE_ELSEWHERE, /* see `owner` */
    BASE_CLAIMED,   /* it is stored, and is now this daemon's to load */
    BASE_RESERVED,  /* there is none, and the name is now this daemon's */
};

/* A search for a base that this daemon does not have in memory. */
struct base_search {
    const char *name;
    int64_t daemon;
    bool may_take; /* a base with no owner */
    bool reserves; /* a name with no base */

    enum whereabouts whereabouts;
    struct store_claim claim;
    struct contact owner;
};

/* These block, and fail by unwinding the budget of `pool`. */

void shared_search(struct store *store, struct pool *pool, struct base_search *search);

/* Gives a base that has been claimed to `reader`. */
void shared_load(struct store *store, struct pool *pool, const char *name,
                 const struct store_reader *reader);

/* Moves a claim that was made under an earlier lease to `daemon`, or sets its `is_lost`. */
void shared_reclaim(struct store *store, struct pool *pool, struct store_claim *claim,
                    int64_t daemon);

/* Gives a claim up. A base that is not stored ends with it. */
void shared_release(struct store *store, struct pool *pool, const struct store_claim *claim);

/* The names of all bases, sorted by bytes. */
typedef ARRAY(const char *) base_names;
void shared_list(struct store *store, struct pool *pool, base_names *names);

/* Each copies every base, with its sessions and keys, or none, and counts them. The first adds
 * those of a state folder that is not in use. The second needs a folder with no store, and that no
 * daemon be running on the database. */
bool shared_copy_in(struct store *store, const char *folder, size_t *count, struct error *error);
bool shared_copy_out(struct store *store, const char *folder, size_t *count, struct error *error);

#endif
