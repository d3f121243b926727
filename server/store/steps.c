/* Turning the steps of a commit into rows. All that the store knows is in the database, so a failed
 * transaction leaves nothing to undo here. */
#include "core/base/record.h"
#include "server/store/database.h"

/* A base is written afresh once its records weigh twice their least weight, and this much more. */
enum { TOLERATED_WEIGHT = 256 * 1024 };

static void find_base(struct transaction *transaction, const char *name)
{
    if (!transaction->base.name || strcmp(transaction->base.name, name) != 0)
        transaction->has_base =
            base_row_find(transaction->database, name, &transaction->base, &(int64_t){0});
}

static int64_t free_base_id(struct database *database)
{
    int64_t id = 1 + sql_ask_integer(database, "SELECT max(id) FROM bases", "");
    if (id <= INT32_MAX)
        return id;
    return sql_ask_integer(database,
                           "SELECT min(id + 1) FROM (SELECT 0 AS id UNION SELECT id FROM bases)"
                           " WHERE id + 1 NOT IN (SELECT id FROM bases)",
                           "");
}

static void delete_records(struct transaction *transaction)
{
    int64_t first = transaction->base.id * RECORDS_PER_BASE;
    sql_do(transaction->database, "DELETE FROM records WHERE id BETWEEN $1 AND $2", "ii", first,
           first + (RECORDS_PER_BASE - 1));
    transaction->base.records = transaction->base.weight = 0;
}

static void insert_record(void *argument, const void *bytes, size_t size)
{
    struct transaction *transaction = argument;
    int64_t id = transaction->base.id * RECORDS_PER_BASE + transaction->base.records++;
    transaction->base.weight += (int64_t)size + STORE_ROW_WEIGHT;
    sql_do(transaction->database, "INSERT INTO records VALUES ($1, $2, $3)", "iib", id,
           checksum_of_record(id, bytes, size), bytes, size);
}

static void save_base(struct transaction *transaction, const struct store_step *step)
{
    struct base_row *base = &transaction->base;
    if (!transaction->has_base)
        base->id = step->claim ? step->claim->base : free_base_id(transaction->database);
    bool can_follow = transaction->has_base && record_can_follow(step->stored, step->snapshot);
    bool compacts = can_follow && transaction->may_compact &&
                    base->weight > 2 * base->least_weight + TOLERATED_WEIGHT;
    transaction->has_compacted |= compacts;
    if (compacts || !can_follow)
        delete_records(transaction);
    int64_t before = base->weight;
    record_write(transaction->pool, base->records ? step->stored : NULL, step->snapshot,
                 insert_record, transaction);
    /* A large load is as good as a fresh start. */
    if (base->weight - before > before)
        base->least_weight = base->weight;
    sql_do(transaction->database,
           "INSERT INTO bases VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (id) DO UPDATE"
           " SET records = $3, weight = $4, least_weight = $5, checksum = $6",
           "itiiii", base->id, base->name, base->records, base->weight, base->least_weight,
           checksum_of_base(base));
    transaction->has_base = true;
}

static void drop_base(struct transaction *transaction)
{
    struct database *database = transaction->database;
    int64_t id = transaction->base.id;
    delete_records(transaction);
    sql_do(database, "DELETE FROM sessions WHERE base = $1", "i", id);
    sql_do(database, "DELETE FROM session_edits WHERE base = $1", "i", id);
    sql_do(database, "DELETE FROM keys WHERE base = $1", "i", id);
    sql_do(database, "DELETE FROM bases WHERE id = $1", "i", id);
    transaction->base.name = NULL;
}

static void edit_session(struct database *database, int64_t base, const struct store_step *step)
{
    int64_t place =
        1 + sql_ask_integer(database,
                            "SELECT max(place) FROM session_edits WHERE base = $1 AND name = $2",
                            "it", base, step->session);
    sql_do(database, "INSERT INTO session_edits VALUES ($1, $2, $3, $4, $5)", "itiib", base,
           step->session, place,
           checksum_of_session(base, step->session, place, step->bytes, step->size), step->bytes,
           step->size);
}

static void replace_session(struct database *database, int64_t base, const struct store_step *step)
{
    sql_do(database, "DELETE FROM session_edits WHERE base = $1 AND name = $2", "it", base,
           step->session);
    sql_do(database, "DELETE FROM sessions WHERE base = $1 AND name = $2", "it", base,
           step->session);
    if (step->action == STORE_SAVE_SESSION)
        sql_do(database, "INSERT INTO sessions VALUES ($1, $2, $3, $4)", "itib", base,
               step->session, checksum_of_session(base, step->session, 0, step->bytes, step->size),
               step->bytes, step->size);
}

static void take_step_within_base(struct transaction *transaction, const struct store_step *step)
{
    struct database *database = transaction->database;
    int64_t base = transaction->base.id;
    if (step->action == STORE_DROP_BASE)
        drop_base(transaction);
    else if (step->action == STORE_EDIT_SESSION)
        edit_session(database, base, step);
    else if (step->action == STORE_ADD_KEYS)
        sql_do(database, "INSERT INTO keys VALUES ($1, $2, $3, $4)", "iiib", base, step->place,
               checksum_of_keys(base, step->place, step->bytes, step->size), step->bytes,
               step->size);
    else if (step->action == STORE_FORGET_KEYS)
        sql_do(database, "DELETE FROM keys WHERE base = $1 AND place < $2", "ii", base,
               step->place);
    else
        replace_session(database, base, step);
}

void transaction_take(struct transaction *transaction, const struct store_step *step)
{
    if (step->action == STORE_NAME_BASE)
        return;
    find_base(transaction, step->kb);
    if (step->action == STORE_SAVE_BASE)
        save_base(transaction, step);
    else if (transaction->has_base)
        take_step_within_base(transaction, step);
    else if (step->action != STORE_DROP_BASE && step->action != STORE_DROP_SESSION)
        budget_fail(transaction->database->budget, ERROR_STORAGE, "its base is not stored");
}
