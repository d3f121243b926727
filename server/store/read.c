/* Checking a store and loading it, through a connection that writes nothing. */
#include "core/base/record.h"
#include "server/store/sql.h"

#include <inttypes.h>

struct reading {
    struct connection connection;
    const struct store_reader *reader;
    struct pool *pool;
    struct base *base; /* being replayed */
    int64_t records, sessions, edits, version;
    bool reader_gave_up;
};

/* Its bytes last until the statement moves on. */
struct blob {
    const void *bytes;
    size_t size;
};

static void require(struct reading *reading, bool condition, const char *otherwise)
{
    if (!condition)
        budget_fail(reading->connection.budget, ERROR_STORAGE, "%s", otherwise);
}

static int64_t integer_of(struct reading *reading, const char *sql)
{
    return sql_integer(&reading->connection, sql_start(&reading->connection, sql, ""));
}

static const char *text_in(sqlite3_stmt *row, int column)
{
    const unsigned char *text = sqlite3_column_text(row, column);
    return text ? (const char *)text : "";
}

static struct blob blob_in(sqlite3_stmt *row, int column)
{
    const void *bytes = sqlite3_column_blob(row, column);
    return (struct blob){bytes ? bytes : "", bytes ? sqlite3_column_bytes(row, column) : 0};
}

static void check_file(struct reading *reading)
{
    struct connection *connection = &reading->connection;
    require(reading, integer_of(reading, "PRAGMA application_id") == STORE_APPLICATION_ID,
            "it is not a store of atmsd's");
    reading->version = integer_of(reading, "PRAGMA user_version");
    require(reading, reading->version >= 1 && reading->version <= STORE_VERSION,
            "its version is not one that exists");
    sqlite3_stmt *verdict = sql_start(connection, "PRAGMA integrity_check(1)", "");
    require(reading, sql_next(connection, verdict), "SQLite cannot check it");
    const char *words = text_in(verdict, 0), *last_line = strrchr(words, '\n');
    require(reading, !strcmp(words, "ok"), last_line ? last_line + 1 : words);
    sqlite3_reset(verdict);
}

static void replay_records(struct reading *reading, const struct base_row *base)
{
    struct connection *connection = &reading->connection;
    int64_t first = base->id * RECORDS_PER_BASE, next = first;
    sqlite3_stmt *row = sql_start(
        connection, "SELECT id, checksum, bytes FROM records WHERE id BETWEEN ? AND ? ORDER BY id",
        "ii", first, first + (RECORDS_PER_BASE - 1));
    for (; sql_next(connection, row); next++) {
        struct blob record = blob_in(row, 2);
        require(reading, sqlite3_column_int64(row, 0) == next, "a record is missing");
        require(reading,
                sqlite3_column_int64(row, 1) == checksum_of_record(next, record.bytes, record.size),
                "a record does not match its checksum");
        record_replay(reading->base, reading->pool, record.bytes, record.size);
    }
    require(reading, next - first == base->records, "a record is missing");
    reading->records += base->records;
}

static void heed_reader(struct reading *reading, bool went_on)
{
    reading->reader_gave_up = !went_on;
    if (!went_on)
        budget_stop(reading->connection.budget, STOP_ERROR);
}

static void give_session(struct reading *reading, const struct base_row *base, const char *name,
                         int64_t place, sqlite3_stmt *row)
{
    struct blob state = blob_in(row, 2);
    require(reading,
            sqlite3_column_int64(row, 1) ==
                checksum_of_session(base->id, name, place, state.bytes, state.size),
            "a session does not match its checksum");
    heed_reader(reading,
                reading->reader->session(reading->reader->argument, base->name, name, state.bytes,
                                         state.size, &reading->connection.budget->error));
}

static void read_edits(struct reading *reading, const struct base_row *base, const char *name)
{
    struct connection *connection = &reading->connection;
    sqlite3_stmt *row = sql_start(connection,
                                  "SELECT place, checksum, bytes FROM session_edits WHERE base = ? "
                                  "AND name = ? ORDER BY place",
                                  "it", base->id, name);
    for (int64_t place = 1; sql_next(connection, row); place++, reading->edits++)
        give_session(reading, base, name, place, row);
}

static void read_sessions(struct reading *reading, const struct base_row *base)
{
    struct connection *connection = &reading->connection;
    sqlite3_stmt *row = sql_start(
        connection, "SELECT name, checksum, bytes FROM sessions WHERE base = ? ORDER BY name", "i",
        base->id);
    for (; sql_next(connection, row); reading->sessions++) {
        give_session(reading, base, text_in(row, 0), 0, row);
        if (reading->version > 1)
            read_edits(reading, base, text_in(row, 0));
    }
}

static void read_base(struct reading *reading, sqlite3_stmt *row)
{
    struct budget *budget = reading->connection.budget;
    struct base_row base = {sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                            sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3),
                            text_in(row, 4)};
    require(reading,
            sqlite3_column_int64(row, 5) == checksum_of_base(&base) && base.id > 0 &&
                base.id <= INT32_MAX,
            "a base does not match its checksum");
    reading->base = base_new(reading->reader->meter);
    if (!reading->base)
        budget_fail(budget, ERROR_EXHAUSTED, "out of memory (setting max_memory)");
    replay_records(reading, &base);
    struct base *whole = reading->base;
    reading->base = NULL;
    heed_reader(reading,
                reading->reader->base(reading->reader->argument, base.name, whole, &budget->error));
    read_sessions(reading, &base);
}

static void read_all(struct reading *reading)
{
    struct connection *connection = &reading->connection;
    sqlite3_stmt *row = sql_start(
        connection,
        "SELECT id, records, weight, least_weight, name, checksum FROM bases ORDER BY id", "");
    while (sql_next(connection, row))
        read_base(reading, row);
    require(reading,
            integer_of(reading, "SELECT count(*) FROM records") == reading->records &&
                integer_of(reading, "SELECT count(*) FROM sessions") == reading->sessions,
            "a base is missing");
    require(reading,
            reading->version == 1 ||
                integer_of(reading, "SELECT count(*) FROM session_edits") == reading->edits,
            "a session is missing");
}

struct opening {
    struct reading reading;
    const char *path;
};

static void open_and_read(void *argument)
{
    struct opening *opening = argument;
    struct connection *connection = &opening->reading.connection;
    if (!opening->reading.pool)
        budget_fail(connection->budget, ERROR_EXHAUSTED, "out of memory");
    sql_open_alone(connection, opening->path);
    sql_run_script(connection, "PRAGMA cell_size_check = ON; BEGIN");
    check_file(&opening->reading);
    read_all(&opening->reading);
}

static void explain(const struct reading *reading, const char *path, struct error *error)
{
    const struct error *cause = &reading->connection.budget->error;
    int failure = reading->connection.failure;
    bool is_damage = !failure || failure == SQLITE_CORRUPT || failure == SQLITE_NOTADB ||
                     failure == SQLITE_ERROR;
    if (reading->reader_gave_up)
        *error = *cause;
    else if (reading->version > STORE_VERSION)
        error_set(error, ERROR_STORAGE,
                  "the store %s has version %" PRId64 ", newer than the %d that this atmsd reads, "
                  "and was left as it is",
                  path, reading->version, STORE_VERSION);
    else if (cause->kind == ERROR_EXHAUSTED || !is_damage)
        error_set(error, cause->kind, "cannot read the store %s: %s", path, cause->message);
    else
        error_set(error, ERROR_STORAGE, "the store %s is damaged, and was left as it is: %s", path,
                  cause->message);
}

bool store_read(const char *path, const struct store_reader *reader, struct error *error)
{
    struct budget budget = {0};
    struct opening opening = {
        {.connection.budget = &budget, .reader = reader, .pool = pool_new(&budget, NULL)}, path};
    enum stop stop = budget_try(&budget, open_and_read, &opening);
    if (stop)
        explain(&opening.reading, path, error);
    sql_close(&opening.reading.connection);
    base_delete(opening.reading.base);
    pool_delete(opening.reading.pool);
    return !stop;
}
