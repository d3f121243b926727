/* PostgreSQL's driver, on libpq. Statements are pipelined: sql_next sends all that are queued, and
 * visits the rows of them all. Outside BEGIN and COMMIT those are one transaction. A string of type
 * t goes as bytea, and one of type s as text. */
#ifndef SERVER_STORE_POSTGRES_LIBPQ_H
#define SERVER_STORE_POSTGRES_LIBPQ_H

#include "server/store/database.h"

enum { MOST_PG_PREPARED = 64 };

/* Set the first group of fields, and zero the rest. After a failure it must be closed. */
struct pg {
    struct database database;
    const char *url, *name; /* the second is shown as the connection's application_name */
    /* Whether to give up on a database that has been silent for so long. */
    bool (*is_hopeless)(void *argument, double seconds);
    void *argument;

    struct pg_conn *handle; /* NULL while closed */
    struct pg_result *result;
    int row;
    bool is_synced;
    bool was_refused; /* the failure was the server's answer to a statement */
    size_t unsent;
    const char *prepared[MOST_PG_PREPARED];
};

/* Connects, unless it has a connection that still looks sound. True if it did. It may unwind. */
bool pg_connect(struct pg *pg);
void pg_close(struct pg *pg);

/* Of an open connection. */
int pg_socket(const struct pg *pg);
int pg_backend(const struct pg *pg);

/* Waits until all that is queued has been done. */
static inline void pg_finish(struct pg *pg)
{
    while (sql_next(&pg->database))
        continue;
}

#endif
