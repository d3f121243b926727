/* Checking a store's file and loading it, through a connection that writes nothing. */
#include "server/store/sqlite/sql.h"

#include <inttypes.h>

struct opening {
    struct connection connection;
    struct reading reading;
    const char *path;
};

static void check_file(struct reading *reading)
{
    struct database *database = reading->database;
    reading_require(reading,
                    sql_ask_integer(database, "PRAGMA application_id", "") == STORE_APPLICATION_ID,
                    "it is not a store of atmsd's");
    reading->version = sql_ask_integer(database, "PRAGMA user_version", "");
    reading_require(reading, reading->version >= 1 && reading->version <= STORE_VERSION,
                    "its version is not one that exists");
    sql_ask(database, "PRAGMA integrity_check(1)", "");
    reading_require(reading, sql_next(database), "SQLite cannot check it");
    do {
        const char *words = sql_text(database, 0), *last_line = strrchr(words, '\n');
        reading_require(reading, !strcmp(words, "ok"), last_line ? last_line + 1 : words);
    } while (sql_next(database));
}

static void open_and_read(void *argument)
{
    struct opening *opening = argument;
    struct connection *connection = &opening->connection;
    if (!opening->reading.pool)
        budget_fail(connection->database.budget, ERROR_EXHAUSTED, "out of memory");
    sql_open_alone(connection, opening->path);
    sql_run_script(connection, "PRAGMA cell_size_check = ON; BEGIN");
    check_file(&opening->reading);
    reading_take_all(&opening->reading);
}

static void explain(const struct opening *opening, struct error *error)
{
    const struct error *cause = &opening->connection.database.budget->error;
    const char *path = opening->path;
    int failure = opening->connection.failure;
    bool is_damage = !failure || failure == SQLITE_CORRUPT || failure == SQLITE_NOTADB ||
                     failure == SQLITE_ERROR;
    if (opening->reading.reader_gave_up)
        *error = *cause;
    else if (opening->reading.version > STORE_VERSION)
        error_set(error, ERROR_STORAGE,
                  "the store %s has version %" PRId64 ", newer than the %d that this atmsd reads, "
                  "and was left as it is",
                  path, opening->reading.version, STORE_VERSION);
    else if (cause->kind == ERROR_EXHAUSTED || !is_damage)
        error_set(error, cause->kind, "cannot read the store %s: %s", path, cause->message);
    else
        error_set(error, ERROR_STORAGE, "the store %s is damaged, and was left as it is: %s", path,
                  cause->message);
}

bool store_read(const char *path, const struct store_reader *reader, struct error *error)
{
    struct budget budget = {0};
    struct opening opening = {.connection.database.budget = &budget, .path = path};
    opening.reading = (struct reading){.database = &opening.connection.database,
                                       .reader = reader,
                                       .pool = pool_new(&budget, NULL)};
    enum stop stop = budget_try(&budget, open_and_read, &opening);
    if (stop)
        explain(&opening, error);
    sql_close(&opening.connection);
    base_delete(opening.reading.base);
    pool_delete(opening.reading.pool);
    return !stop;
}
