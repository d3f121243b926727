/* Checking the rows of bases, and loading them. */
#include "core/base/record.h"
#include "server/store/database.h"

void reading_require(struct reading *reading, bool condition, const char *otherwise)
{
    if (!condition)
        budget_fail(reading->database->budget, ERROR_STORAGE, "%s", otherwise);
}

static void replay_records(struct reading *reading, const struct base_row *base)
{
    struct database *database = reading->database;
    int64_t first = base->id * RECORDS_PER_BASE, next = first;
    sql_ask(database,
            "SELECT id, checksum, bytes FROM records WHERE id BETWEEN $1 AND $2 ORDER BY id", "ii",
            first, first + (RECORDS_PER_BASE - 1));
    for (; sql_next(database); next++) {
        struct blob record = sql_blob(database, 2);
        reading_require(reading, sql_integer(database, 0) == next, "a record is missing");
        reading_require(reading,
                        sql_integer(database, 1) ==
                            checksum_of_record(next, record.bytes, record.size),
                        "a record does not match its checksum");
        record_replay(reading->base, reading->pool, record.bytes, record.size);
    }
    reading_require(reading, next - first == base->records, "a record is missing");
    reading->rows += base->records;
}

static void heed_reader(struct reading *reading, bool went_on)
{
    reading->reader_gave_up = !went_on;
    if (!went_on)
        budget_stop(reading->database->budget, STOP_ERROR);
}

#define SESSIONS "SELECT name, 0 AS place, checksum, bytes FROM sessions WHERE base = $1"
#define EDITS "SELECT name, place, checksum, bytes FROM session_edits WHERE base = $1"

static void read_sessions(struct reading *reading, const struct base_row *base)
{
    struct database *database = reading->database;
    const struct store_reader *reader = reading->reader;
    char *last_name = NULL;
    sql_ask(database,
            reading->version == 1 ? SESSIONS " ORDER BY name"
                                  : SESSIONS " UNION ALL " EDITS " ORDER BY name, place",
            "i", base->id);
    for (int64_t next = 0; sql_next(database); reading->rows++) {
        const char *name = sql_text(database, 0);
        struct blob state = sql_blob(database, 3);
        if (!last_name || strcmp(name, last_name) != 0) {
            pool_free(reading->pool, last_name);
            last_name = pool_copy(reading->pool, name, strlen(name));
            next = 0;
        }
        reading_require(reading, sql_integer(database, 1) == next, "a session is missing");
        reading_require(reading,
                        sql_integer(database, 2) ==
                            checksum_of_session(base->id, name, next++, state.bytes, state.size),
                        "a session does not match its checksum");
        heed_reader(reading, reader->session(reader->argument, base->name, name, state.bytes,
                                             state.size, &database->budget->error));
    }
    pool_free(reading->pool, last_name);
}

static void read_keys(struct reading *reading, const struct base_row *base)
{
    struct database *database = reading->database;
    const struct store_reader *reader = reading->reader;
    sql_ask(database, "SELECT place, checksum, bytes FROM keys WHERE base = $1 ORDER BY place", "i",
            base->id);
    for (; sql_next(database); reading->rows++) {
        int64_t place = sql_integer(database, 0);
        struct blob keys = sql_blob(database, 2);
        reading_require(reading,
                        sql_integer(database, 1) ==
                            checksum_of_keys(base->id, place, keys.bytes, keys.size),
                        "a row of keys does not match its checksum");
        heed_reader(reading, reader->keys(reader->argument, base->name, place, keys.bytes,
                                          keys.size, &database->budget->error));
    }
}

bool reading_take_base(struct reading *reading, const char *name)
{
    struct budget *budget = reading->database->budget;
    struct base_row base;
    int64_t checksum;
    if (!base_row_find(reading->database, name, &base, &checksum))
        return false;
    reading_require(reading,
                    checksum == checksum_of_base(&base) && base.id > 0 && base.id <= INT32_MAX,
                    "a base does not match its checksum");
    if (!(reading->base = base_new(reading->reader->meter)))
        budget_fail(budget, ERROR_EXHAUSTED, "out of memory (setting max_memory)");
    replay_records(reading, &base);
    struct base *whole = reading->base;
    reading->base = NULL;
    heed_reader(reading,
                reading->reader->base(reading->reader->argument, name, whole, &budget->error));
    read_sessions(reading, &base);
    if (reading->version > 1)
        read_keys(reading, &base);
    return true;
}

#define COUNT(table) "(SELECT count(*) FROM " #table ")"

void reading_take_all(struct reading *reading)
{
    struct database *database = reading->database;
    ARRAY(const char *) names = {0};
    sql_ask(database, "SELECT name FROM bases ORDER BY id", "");
    while (sql_next(database)) {
        const char *name = sql_text(database, 0);
        array_push(reading->pool, &names, pool_copy(reading->pool, name, strlen(name)));
    }
    array_each (name, &names)
        reading_require(reading, reading_take_base(reading, *name),
                        "a base does not match its checksum");
    int64_t rows = sql_ask_integer(database, "SELECT " COUNT(records) " + " COUNT(sessions), "");
    if (reading->version > 1)
        rows += sql_ask_integer(database, "SELECT " COUNT(session_edits) " + " COUNT(keys), "");
    reading_require(reading, rows == reading->rows, "a base is missing");
}
