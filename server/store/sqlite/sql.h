/* Inside the store: SQLite's driver, and the state folder that holds its file. */
#ifndef SERVER_STORE_SQLITE_SQL_H
#define SERVER_STORE_SQLITE_SQL_H

#include "server/store/database.h"

#include <errno.h>
#include <pthread.h>
#include <sqlite3.h>
#include <string.h>

enum { STORE_APPLICATION_ID = 0x41544D53 /* "ATMS" */ };
enum { MOST_PREPARED = 32 };

struct connection {
    struct database database;
    sqlite3 *handle;         /* NULL while closed */
    sqlite3_stmt *statement; /* in hand */
    struct prepared {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[MOST_PREPARED];
    int failure; /* SQLite's primary code for the last failed call */
};

struct folder {
    struct store store;
    int folder;               /* open, and locked */
    char *path;               /* of the file, absolute */
    struct connection writer; /* opened by the first commit, so a full disk still lets us start */
    bool is_connected;
    bool is_sound;        /* it has been read, and so may be written */
    pthread_mutex_t lock; /* over the writer */
};

/* Both fail with ERROR_STORAGE and SQLite's words. */
void sql_open(struct connection *connection, const char *path, int flags);
void sql_run_script(struct connection *connection, const char *script);

/* Ends all statements, and the transaction if one is open. Neither can fail. */
void sql_abandon(struct connection *connection);
void sql_close(struct connection *connection);

/* Opens a file so that reading it touches no other file, and so needs no room on its disk. Nobody
 * else can then use it. */
void sql_open_alone(struct connection *connection, const char *path);

/* Opens the writer if it is not open, which also puts the file in WAL mode. */
void store_connect(struct folder *store);

/* The same, but it says whether it could. */
bool store_try_to_connect(struct folder *store);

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

/* Fills the empty file `draft`, which it may open as `connection`. It may unwind. */
typedef void store_filler(struct connection *connection, const char *draft, void *argument);

/* Opens the draft, and makes it a store with nothing in it. */
store_filler store_fill_with_tables;

/* Makes a new store at `path`. The file appears whole or not at all, and never replaces another. */
bool store_make_file(const char *path, store_filler *fill, void *argument, struct error *error);

bool folder_store_commit(struct store *store, const struct store_step *steps, size_t count,
                         struct error *error);
bool folder_store_backup(struct store *store, const char *path, struct error *error);

#endif
