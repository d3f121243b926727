/* Inside the store: what SQLite and PostgreSQL have in common. They hold the same tables, and one
 * body of code writes and reads those through a driver. */
#ifndef SERVER_STORE_DATABASE_H
#define SERVER_STORE_DATABASE_H

#include "server/store/store.h"

enum { STORE_VERSION = 2 };

/* A record's id is its base's id times this, plus its place among the base's records. */
#define RECORDS_PER_BASE (INT64_C(1) << 32)

struct store {
    bool (*commit)(struct store *store, const struct store_step *steps, size_t count,
                   struct error *error);
    bool (*backup)(struct store *store, const char *path, struct error *error);
    void (*close)(struct store *store);
};

struct blob {
    const void *bytes;
    size_t size;
};

/* One connection, with one statement's rows in hand at most. Its calls fail by unwinding `budget`,
 * with ERROR_STORAGE and the database's own words. */
struct database {
    const struct driver *driver;
    struct budget *budget;
};

struct driver {
    void (*start)(struct database *database, const char *sql, bool has_rows, const char *types,
                  va_list values);
    bool (*next)(struct database *database);
    int64_t (*integer)(struct database *database, int column); /* 0 for NULL */
    struct blob (*blob)(struct database *database, int column);
    const char *(*text)(struct database *database, int column);
};

/* Each takes a statement, which is prepared once for each address of `sql`. Its parameters are $1,
 * $2 and so on, and first appear in that order. `types` has a letter for each: i for an int64_t, t
 * for a string, b for bytes and then their size_t size. They must last until the last row. */

/* For a statement with no rows. It may only be queued, and then fails in a later call. */
void sql_do(struct database *database, const char *sql, const char *types, ...);
/* For one whose rows sql_next then visits, to the end. */
void sql_ask(struct database *database, const char *sql, const char *types, ...);
/* The first column of a statement's last row, or 0. */
int64_t sql_ask_integer(struct database *database, const char *sql, const char *types, ...);

/* Moves to the next row, or ends the statement and returns false. */
static inline bool sql_next(struct database *database)
{
    return database->driver->next(database);
}

/* The columns of that row. Bytes and texts last until the next. */
static inline int64_t sql_integer(struct database *database, int column)
{
    return database->driver->integer(database, column);
}

static inline struct blob sql_blob(struct database *database, int column)
{
    return database->driver->blob(database, column);
}

static inline const char *sql_text(struct database *database, int column)
{
    return database->driver->text(database, column);
}

/* A row of the table of bases. */
struct base_row {
    int64_t id, records;
    int64_t weight;       /* the bytes that its records take */
    int64_t least_weight; /* what they took when they last held no waste to speak of */
    const char *name;
};

/* Fills `row` for the base `name`, and says whether it is stored. */
bool base_row_find(struct database *database, const char *name, struct base_row *row,
                   int64_t *checksum);

/* The checksums that the tables' rows carry. */
int64_t checksum_of_base(const struct base_row *row);
int64_t checksum_of_record(int64_t id, const void *bytes, size_t size);
/* A session's own row has the place 0. */
int64_t checksum_of_session(int64_t base, const char *name, int64_t place, const void *bytes,
                            size_t size);
int64_t checksum_of_keys(int64_t base, int64_t place, const void *bytes, size_t size);

/* steps.c. Set the first three fields, and zero the rest. */
struct transaction {
    struct database *database; /* on which it has begun */
    struct pool *pool;
    bool may_compact;
    bool has_compacted;
    struct base_row base; /* of the last step, whose name must still be there */
    bool has_base;
};

void transaction_take(struct transaction *transaction, const struct store_step *step);

/* read.c. Set the first four fields, zero the rest, and call base_delete on `base` afterwards. */
struct reading {
    struct database *database;
    const struct store_reader *reader;
    struct pool *pool;
    int64_t version;
    struct base *base; /* being replayed */
    int64_t rows;      /* read so far, in the tables other than that of bases */
    bool reader_gave_up;
};

/* Each checks what it reads, and gives it to the reader. The first says whether there is such a
 * base. The second also fails if any row belongs to none. */
bool reading_take_base(struct reading *reading, const char *name);
void reading_take_all(struct reading *reading);

/* Fails with the words `otherwise` unless `condition` holds. */
void reading_require(struct reading *reading, bool condition, const char *otherwise);

#endif
