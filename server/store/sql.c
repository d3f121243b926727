#include "server/store/sql.h"

#include "core/base/hash.h"

#include <stdlib.h>

enum { BUSY_MILLISECONDS = 5000 };
enum { BASE_KEY = 1, RECORD_KEY, SESSION_KEY };

static void check(struct connection *connection, int code)
{
    if (code == SQLITE_OK)
        return;
    connection->failure = code & 0xFF;
    bool is_system = connection->failure == SQLITE_IOERR || connection->failure == SQLITE_CANTOPEN;
    int number = is_system ? sqlite3_system_errno(connection->database) : 0;
    budget_fail(connection->budget, code == SQLITE_NOMEM ? ERROR_EXHAUSTED : ERROR_STORAGE,
                "%s%s%s", sqlite3_errmsg(connection->database), number ? ": " : "",
                number ? strerror(number) : "");
}

void sql_open(struct connection *connection, const char *path, int flags)
{
    check(connection,
          sqlite3_open_v2(path, &connection->database, flags | SQLITE_OPEN_NOMUTEX, NULL));
    sqlite3_busy_timeout(connection->database, BUSY_MILLISECONDS);
    /* A restored file may come from anywhere: let it run no code of its own. */
    sqlite3_db_config(connection->database, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(connection->database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_db_config(connection->database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
}

void sql_open_alone(struct connection *connection, const char *path)
{
    sql_open(connection, path, SQLITE_OPEN_READWRITE);
    /* An exclusive connection keeps the log's index in memory. */
    sqlite3_db_config(connection->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sql_run_script(connection, "PRAGMA locking_mode = EXCLUSIVE");
}

void sql_run_script(struct connection *connection, const char *script)
{
    check(connection, sqlite3_exec(connection->database, script, NULL, NULL, NULL));
}

static sqlite3_stmt *prepare(struct connection *connection, const char *sql)
{
    for (size_t i = 0; i < MOST_PREPARED; i++) {
        struct prepared *prepared = &connection->prepared[i];
        if (!prepared->sql) {
            check(connection,
                  sqlite3_prepare_v2(connection->database, sql, -1, &prepared->statement, NULL));
            prepared->sql = sql;
        }
        if (prepared->sql == sql)
            return prepared->statement;
    }
    abort(); /* a bug: the store has more statements than MOST_PREPARED */
}

sqlite3_stmt *sql_start(struct connection *connection, const char *sql, const char *types, ...)
{
    sqlite3_stmt *statement = prepare(connection, sql);
    sqlite3_reset(statement);
    int code = SQLITE_OK;
    va_list values;
    va_start(values, types);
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
    va_end(values);
    check(connection, code);
    return statement;
}

bool sql_next(struct connection *connection, sqlite3_stmt *statement)
{
    int code = sqlite3_step(statement);
    if (code != SQLITE_ROW)
        check(connection, code == SQLITE_DONE ? SQLITE_OK : code);
    return code == SQLITE_ROW;
}

int64_t sql_integer(struct connection *connection, sqlite3_stmt *statement)
{
    int64_t value = sql_next(connection, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_reset(statement);
    return value;
}

void sql_abandon(struct connection *connection)
{
    for (size_t i = 0; i < MOST_PREPARED; i++)
        sqlite3_reset(connection->prepared[i].statement);
    if (connection->database && !sqlite3_get_autocommit(connection->database))
        sqlite3_exec(connection->database, "ROLLBACK", NULL, NULL, NULL);
}

void sql_close(struct connection *connection)
{
    for (size_t i = 0; i < MOST_PREPARED; i++)
        sqlite3_finalize(connection->prepared[i].statement);
    sqlite3_close(connection->database);
    *connection = (struct connection){.budget = connection->budget};
}

static int64_t chain(uint64_t first, uint64_t second, const void *bytes, size_t size)
{
    return (int64_t)keyed_hash((const uint64_t[]){first, second}, bytes, size);
}

int64_t checksum_of_base(const struct base_row *row)
{
    int64_t named = chain(BASE_KEY, row->id, row->name, strlen(row->name));
    return chain(chain(chain(named, row->records, "", 0), row->weight, "", 0), row->least_weight,
                 "", 0);
}

int64_t checksum_of_record(int64_t id, const void *bytes, size_t size)
{
    return chain(RECORD_KEY, id, bytes, size);
}

int64_t checksum_of_session(int64_t base, const char *name, int64_t place, const void *bytes,
                            size_t size)
{
    return chain(chain(SESSION_KEY, base, name, strlen(name)), place, bytes, size);
}
