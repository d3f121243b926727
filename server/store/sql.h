/* Inside the store: its connection to SQLite, with calls that unwind instead of returning codes. */
#ifndef SERVER_STORE_SQL_H
#define SERVER_STORE_SQL_H

#include "server/store/store.h"

#include <errno.h>
#include <pthread.h>
#include <sqlite3.h>
#include <string.h>

enum { STORE_VERSION = 2, STORE_APPLICATION_ID = 0x41544D53 /* "ATMS" */ };

/* A record's id is its base's id times this, plus its place among the base's records. */
#define RECORDS_PER_BASE (INT64_C(1) << 32)

enum { MOST_PREPARED = 24 };

struct connection {
    sqlite3 *database; /* NULL while closed */
    struct budget *budget;
    struct prepared {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[MOST_PREPARED];
    int failure; /* SQLite's primary code for the last failed call */
};

struct store {
    int folder;               /* open, and locked */
    char *path;               /* of the file, absolute */
    struct connection writer; /* opened by the first commit, so a full disk still lets us start */
    bool is_connected;
    bool is_sound;        /* it has been read, and so may be written */
    pthread_mutex_t lock; /* over the writer */
};

/* A row of the table of bases. */
struct base_row {
    int64_t id, records;
    int64_t weight;       /* the bytes that its records take */
    int64_t least_weight; /* what they took when they last held no waste to speak of */
    const char *name;
};

/* All of these fail with ERROR_STORAGE and SQLite's words. */
void sql_open(struct connection *connection, const char *path, int flags);
void sql_run_script(struct connection *connection, const char *script);

/* A statement, prepared once for each address of `sql`, with its parameters bound. `types` has a
 * letter for each: i for an int64_t, t for a string, b for bytes and then their size_t size.
 * They are not copied. */
sqlite3_stmt *sql_start(struct connection *connection, const char *sql, const char *types, ...);

/* Moves to the next row, or ends the statement and returns false. */
bool sql_next(struct connection *connection, sqlite3_stmt *statement);

/* The first column of a statement's only row. It ends the statement. */
int64_t sql_integer(struct connection *connection, sqlite3_stmt *statement);

/* Ends all statements, and the transaction if one is open. Neither can fail. */
void sql_abandon(struct connection *connection);
void sql_close(struct connection *connection);

/* The checksums that the tables' rows carry. */
int64_t checksum_of_base(const struct base_row *row);
int64_t checksum_of_record(int64_t id, const void *bytes, size_t size);
/* A session's own row has the place 0. */
int64_t checksum_of_session(int64_t base, const char *name, int64_t place, const void *bytes,
                            size_t size);

/* Opens a file so that reading it touches no other file, and so needs no room on its disk. Nobody
 * else can then use it. */
void sql_open_alone(struct connection *connection, const char *path);

/* Opens the writer if it is not open, which also puts the file in WAL mode. */
void store_connect(struct store *store);

/* The same, but it says whether it could. */
bool store_try_to_connect(struct store *store);

/* Brings the tables of an older version up to date, within the transaction in hand. */
void store_migrate(struct connection *connection);

/* Checks the whole file, and gives what it holds to `reader`. It changes nothing. */
bool store_read(const char *path, const struct store_reader *reader, struct error *error);

/* Fills `error` with ERROR_STORAGE: "cannot `doing` `path`", and errno's words. Returns false. */
static inline bool store_system_fault(struct error *error, const char *doing, const char *path)
{
    error_set(error, ERROR_STORAGE, "cannot %s %s: %s", doing, path, strerror(errno));
    return false;
}

/* Makes the entry of `path` in its folder survive a power cut, or sets errno. */
bool store_sync_parent(const char *path);

/* Makes a new store at `path`, or a copy of the open `original` unless that is NULL. The file
 * appears whole or not at all, and never replaces another. */
bool store_make_file(const char *path, struct connection *original, struct error *error);

#endif
