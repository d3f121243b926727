/* Brings durable bases back from the store. These unwind the server's budget on failure. */
#ifndef SERVER_BASES_RESTORE_H
#define SERVER_BASES_RESTORE_H

#include "server/bases/kb.h"

/* Opens the state folder's store and adds its bases, and the default one if that is not among them.
 */
void restore_bases(struct server *server);

/* Adds the default base, empty. */
struct kb *restore_default(struct server *server);

/* One base with the rows of its sessions and keys, on its way from a worker. Zeroed, it is empty.
 */
struct parcel {
    struct pool *pool;
    struct base *base;
    ARRAY(struct parcel_row {
        const char *session; /* NULL for keys */
        int64_t place;
        const char *bytes;
        size_t size;
    }) rows;
};

/* A reader that fills the parcel, on any thread. Both unwind `budget`. */
struct store_reader parcel_reader(struct parcel *parcel, struct budget *budget,
                                  struct meter *meter);
void parcel_empty(struct parcel *parcel);

/* Adds the parcel's base, whole or not at all. */
struct kb *restore_parcel(struct server *server, const char *name, struct parcel *parcel);

#endif
