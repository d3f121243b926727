/* The store: durable bases with their sessions and keys, in one SQLite file in the state folder, or
 * in PostgreSQL (shared.h).
 *
 * Every call blocks. One thread at a time may use a store, though store_backup may run beside the
 * rest. A call that fails returns false or NULL, and fills `error` with ERROR_STORAGE (or
 * ERROR_EXHAUSTED) and a message for the user. docs/store.md describes the format. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include "core/base/base.h"

struct store;

/* Takes what a store holds. Each base comes before its sessions and keys, and each session before
 * its edits, which come to the same function in order. To give up, a function fills `error` and
 * returns false. The names and bytes last for the call. */
struct store_reader {
    /* Owns `base` from now on, even if it fails. */
    bool (*base)(void *argument, const char *kb, struct base *base, struct error *error);
    bool (*session)(void *argument, const char *kb, const char *session, const void *bytes,
                    size_t size, struct error *error);
    void *argument;
    struct meter *meter; /* for the bases */
    /* Takes the bytes of each STORE_ADD_KEYS that has not been forgotten, in order. */
    bool (*keys)(void *argument, const char *kb, int64_t place, const void *bytes, size_t size,
                 struct error *error);
};

/* Creates the folder and the store if need be, locks them against other daemons, and gives all that
 * is stored to `reader`. A newer or damaged store is refused and left as it is. */
struct store *store_open(const char *folder, const struct store_reader *reader,
                         struct error *error);

/* Makes a state folder, and those above it, if need be. */
bool store_make_folders(const char *folder, struct error *error);

/* Leaves all that was committed in the one file, if the disk allows. NULL is allowed. */
void store_close(struct store *store);

enum store_action {
    STORE_SAVE_BASE,    /* creates it if need be */
    STORE_DROP_BASE,    /* with its sessions; one that is not stored is no fault */
    STORE_SAVE_SESSION, /* its base must have been saved, by this group or an earlier one */
    STORE_EDIT_SESSION, /* adds bytes after those that the session has, until it is next saved */
    STORE_DROP_SESSION,
    STORE_ADD_KEYS,    /* adds bytes at `place`, which is higher than any before it */
    STORE_FORGET_KEYS, /* those at the places below `place` */
    STORE_NAME_BASE,   /* only tells the other daemons of a base that is not durable */
};

/* A daemon's right to write one base of a shared store. */
struct store_claim {
    int64_t base, epoch;
    int64_t daemon; /* the lease under which it was made */
    bool is_lost;
    /* Only for a commit to change, and so not to be read while one has the base. */
    int64_t commits, last_checked;
    bool was_missed; /* it no longer holds, or the stored base may differ from the daemon's */
};

struct store_step {
    enum store_action action;
    const char *kb;
    /* To save a base: the snapshot that was last committed or loaded, or NULL for a new base, and
     * the one to store. Only their difference is written, however many writes lie between them. */
    const struct snapshot *stored, *snapshot;
    /* A session's name, and its state or an edit, in any form that the caller likes. */
    const char *session;
    const void *bytes;
    size_t size;
    int64_t place;
    struct store_claim *claim; /* on a shared store */
};

/* Takes the steps in order, all or none, and returns once they would survive a power cut. After a
 * failure the caller rolls each base back to its `stored` snapshot, and may commit again. */
bool store_commit(struct store *store, const struct store_step *steps, size_t count,
                  struct error *error);

/* Writes what has been committed to the new file `path`, which must not exist. To restore it, make
 * it the only file of a state folder, named STORE_FILE. Safe on any thread, during commits too. */
bool store_backup(struct store *store, const char *path, struct error *error);

#define STORE_FILE "atms.db"

/* What a row takes beyond its bytes, roughly. */
enum { STORE_ROW_WEIGHT = 24 };

#endif
