#include "server/store/sqlite/sql.h"

#include <stdlib.h>

enum { BUSY_MILLISECONDS = 5000 };

static const struct driver driver;

static void check(struct connection *connection, int code)
{
    if (code == SQLITE_OK)
        return;
    connection->failure = code & 0xFF;
    bool is_system = connection->failure == SQLITE_IOERR || connection->failure == SQLITE_CANTOPEN;
    int number = is_system ? sqlite3_system_errno(connection->handle) : 0;
    budget_fail(connection->database.budget, code == SQLITE_NOMEM ? ERROR_EXHAUSTED : ERROR_STORAGE,
                "%s%s%s", sqlite3_errmsg(connection->handle), number ? ": " : "",
                number ? strerror(number) : "");
}

void sql_open(struct connection *connection, const char *path, int flags)
{
    connection->database.driver = &driver;
    check(connection,
          sqlite3_open_v2(path, &connection->handle, flags | SQLITE_OPEN_NOMUTEX, NULL));
    sqlite3_busy_timeout(connection->handle, BUSY_MILLISECONDS);
    /* A restored file may come from anywhere: let it run no code of its own. */
    sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
}

void sql_open_alone(struct connection *connection, const char *path)
{
    sql_open(connection, path, SQLITE_OPEN_READWRITE);
    /* An exclusive connection keeps the log's index in memory. */
    sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sql_run_script(connection, "PRAGMA locking_mode = EXCLUSIVE");
}

void sql_run_script(struct connection *connection, const char *script)
{
    check(connection, sqlite3_exec(connection->handle, script, NULL, NULL, NULL));
}

static sqlite3_stmt *prepare(struct connection *connection, const char *sql)
{
    for (size_t i = 0; i < MOST_PREPARED; i++) {
        struct prepared *prepared = &connection->prepared[i];
        if (!prepared->sql) {
            check(connection,
                  sqlite3_prepare_v2(connection->handle, sql, -1, &prepared->statement, NULL));
            prepared->sql = sql;
        }
        if (prepared->sql == sql)
            return prepared->statement;
    }
    abort(); /* a bug: the store has more statements than MOST_PREPARED */
}

static bool next_row(struct database *database)
{
    struct connection *connection = (struct connection *)database;
    int code = sqlite3_step(connection->statement);
    if (code != SQLITE_ROW)
        check(connection, code == SQLITE_DONE ? SQLITE_OK : code);
    return code == SQLITE_ROW;
}

static void start(struct database *database, const char *sql, bool has_rows, const char *types,
                  va_list values)
{
    struct connection *connection = (struct connection *)database;
    sqlite3_stmt *statement = connection->statement = prepare(connection, sql);
    sqlite3_reset(statement);
    int code = SQLITE_OK;
    for (int i = 0; types[i] && code == SQLITE_OK; i++) {
        if (types[i] == 'i') {
            code = sqlite3_bind_int64(statement, i + 1, va_arg(values, int64_t));
        } else if (types[i] == 't') {
            code = sqlite3_bind_text(statement, i + 1, va_arg(values, const char *), -1,
                                     SQLITE_STATIC);
        } else {
            const void *bytes = va_arg(values, const void *);
            code = sqlite3_bind_blob64(statement, i + 1, bytes ? bytes : "", va_arg(values, size_t),
                                       SQLITE_STATIC);
        }
    }
    check(connection, code);
    if (!has_rows)
        next_row(database);
}

static int64_t integer_in(struct database *database, int column)
{
    return sqlite3_column_int64(((struct connection *)database)->statement, column);
}

static struct blob blob_in(struct database *database, int column)
{
    sqlite3_stmt *row = ((struct connection *)database)->statement;
    const void *bytes = sqlite3_column_blob(row, column);
    return (struct blob){bytes ? bytes : "", bytes ? sqlite3_column_bytes(row, column) : 0};
}

static const char *text_in(struct database *database, int column)
{
    const void *text = sqlite3_column_text(((struct connection *)database)->statement, column);
    return text ? text : "";
}

static const struct driver driver = {start, next_row, integer_in, blob_in, text_in};

void sql_abandon(struct connection *connection)
{
    for (size_t i = 0; i < MOST_PREPARED; i++)
        sqlite3_reset(connection->prepared[i].statement);
    if (connection->handle && !sqlite3_get_autocommit(connection->handle))
        sqlite3_exec(connection->handle, "ROLLBACK", NULL, NULL, NULL);
}

void sql_close(struct connection *connection)
{
    for (size_t i = 0; i < MOST_PREPARED; i++)
        sqlite3_finalize(connection->prepared[i].statement);
    sqlite3_close(connection->handle);
    *connection = (struct connection){.database = connection->database};
}
