#include "server/store/database.h"

#include "core/base/hash.h"

enum { BASE_KEY = 1, RECORD_KEY, SESSION_KEY, KEYS_KEY };

bool store_commit(struct store *store, const struct store_step *steps, size_t count,
                  struct error *error)
{
    return store->commit(store, steps, count, error);
}

bool store_backup(struct store *store, const char *path, struct error *error)
{
    return store->backup(store, path, error);
}

void store_close(struct store *store)
{
    if (store)
        store->close(store);
}

void sql_do(struct database *database, const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    database->driver->start(database, sql, false, types, values);
    va_end(values);
}

void sql_ask(struct database *database, const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    database->driver->start(database, sql, true, types, values);
    va_end(values);
}

int64_t sql_ask_integer(struct database *database, const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    database->driver->start(database, sql, true, types, values);
    va_end(values);
    int64_t value = 0;
    while (sql_next(database))
        value = sql_integer(database, 0);
    return value;
}

bool base_row_find(struct database *database, const char *name, struct base_row *row,
                   int64_t *checksum)
{
    bool is_found = false;
    *row = (struct base_row){.name = name};
    sql_ask(database,
            "SELECT id, records, weight, least_weight, checksum FROM bases WHERE name = $1", "t",
            name);
    for (; sql_next(database); is_found = true) {
        *row = (struct base_row){sql_integer(database, 0), sql_integer(database, 1),
                                 sql_integer(database, 2), sql_integer(database, 3), name};
        *checksum = sql_integer(database, 4);
    }
    return is_found;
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

int64_t checksum_of_keys(int64_t base, int64_t place, const void *bytes, size_t size)
{
    return chain(chain(KEYS_KEY, base, "", 0), place, bytes, size);
}
