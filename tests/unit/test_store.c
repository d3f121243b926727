#include "tests/unit/folder.h"

#include <fcntl.h>
#include <pthread.h>
#include <sqlite3.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static void run_sql(struct pool *pool, const char *folder, const char *script)
{
    sqlite3 *database;
    assert_int_equal(sqlite3_open(folder_file(pool, folder, STORE_FILE), &database), SQLITE_OK);
    assert_int_equal(sqlite3_exec(database, script, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(database);
}

static void random_writes_survive_crashes_restarts_and_rollbacks(struct pool *pool)
{
    const char *folder = folder_make(pool);
    struct random_writes writes = {1, 12, 15, false, false};
    for (int start = 0; start < 6; start++) {
        struct opened opened = folder_open(pool, folder);
        for (int group = 0; group < 15; group++) {
            for (uint32_t left = random_below(&writes.seed, group % 2 ? 4 : 200); left--;)
                base_write(opened.base, pool, writes_at_random, &writes);
            if (group % 4 == 1) {
                base_rollback(opened.base, opened.stored);
                base_write(opened.base, pool, writes_at_random, &writes);
            }
            assert_true(folder_commit(&opened));
            folder_check(pool, folder, opened.stored);
        }
        folder_close(&opened);
    }
    folder_remove(pool, folder);
}

static void a_large_write_spans_several_records(struct pool *pool)
{
    const char *folder = folder_make(pool);
    struct opened opened = folder_open(pool, folder);
    enum { STATEMENTS = 3000, NAME = 900 };
    char *text = pool_make(pool, char, STATEMENTS *(NAME + 40)), *end = text;
    for (int i = 0; i < STATEMENTS; i++)
        end += snprintf(end, NAME + 40, "g%d = not(%0*d)\n", i, NAME, i / 2);
    struct load load = {"bench", text, .informant = "netlist"};
    assert_int_equal(writes_try_load(opened.base, pool, &load), STOP_NONE);
    assert_true(folder_commit(&opened));
    folder_check(pool, folder, opened.stored);
    folder_close(&opened);
    folder_remove(pool, folder);
}

static void sessions_go_with_their_base_and_groups_are_all_or_nothing(struct pool *pool)
{
    const char *folder = folder_make(pool);
    struct opened opened = folder_open(pool, folder);
    const struct snapshot *empty = base_view(opened.base);
    const struct store_step steps[] = {
        {STORE_SAVE_BASE, "a", .snapshot = empty},
        {STORE_SAVE_BASE, "b'; --", .snapshot = empty},
        {STORE_SAVE_SESSION, "a", .session = "gone", .bytes = "1", .size = 1},
        {STORE_SAVE_SESSION, "b'; --", .session = "s", .bytes = "old", .size = 3},
        {STORE_SAVE_SESSION, "b'; --", .session = "s", .bytes = "new", .size = 3},
        {STORE_SAVE_SESSION, "b'; --", .session = "t"},
        {STORE_SAVE_SESSION, "b'; --", .session = "u"},
        {STORE_DROP_SESSION, "b'; --", .session = "u"},
        {STORE_DROP_BASE, .kb = "a"},
        {STORE_DROP_BASE, .kb = "never"},
        /* The second group fails at its last step. */
        {STORE_DROP_BASE, .kb = "b'; --"},
        {STORE_SAVE_SESSION, "a", .session = "orphan"},
    };
    assert_true(store_commit(opened.store, steps, 10, &opened.error));
    assert_false(store_commit(opened.store, steps + 10, 2, &opened.error));
    char expected[400];
    snprintf(expected, sizeof expected, "b'; --: %ss=new\nt=\n", writes_describe(pool, empty));
    folder_close(&opened);
    opened = folder_open(pool, folder);
    assert_string_equal(opened.contents, expected);
    folder_close(&opened);
    folder_remove(pool, folder);
}

static void a_folder_is_made_private_and_has_one_owner(struct pool *pool)
{
    const char *parent = folder_make(pool), *folder = folder_file(pool, parent, "state/");
    struct opened first = folder_open(pool, folder), second = folder_open(pool, folder);
    assert_true(first.store && !second.store);
    assert_non_null(strstr(second.error.message, "in use by another atmsd"));
    assert_true(folder_commit(&first));
    struct stat status;
    assert_true(!stat(folder, &status) && !(status.st_mode & 077));
    assert_true(!stat(folder_file(pool, folder, STORE_FILE "-wal"), &status) &&
                !(status.st_mode & 077));
    folder_close(&first);
    folder_close(&second);
    folder_remove(pool, folder);
    folder_remove(pool, parent);
}

/* A closed store with two records and a session. */
static const char *make_small_store(struct pool *pool)
{
    const char *folder = folder_make(pool);
    struct opened opened = folder_open(pool, folder);
    for (int i = 0; i < 2; i++) {
        writes_load(opened.base, pool, "base", "A b -> c;");
        assert_true(folder_commit(&opened));
    }
    struct store_step step = {STORE_SAVE_SESSION, "kb", .session = "s", .bytes = "{}", .size = 2};
    assert_true(store_commit(opened.store, &step, 1, &opened.error));
    folder_close(&opened);
    return folder;
}

static void check_refusal(struct pool *pool, const char *folder, const char *words)
{
    uint64_t checksum = folder_checksum(pool, folder);
    struct opened opened = folder_open(pool, folder);
    assert_null(opened.store);
    if (!strstr(opened.error.message, words))
        fail_msg("\"%s\" does not say \"%s\"", opened.error.message, words);
    folder_close(&opened);
    assert_int_equal(folder_checksum(pool, folder), checksum);
    folder_remove(pool, folder);
}

static void a_newer_or_damaged_store_is_refused_untouched(struct pool *pool)
{
    static const char *const cases[][2] = {
        {"PRAGMA user_version = 3", "has version 3, newer than the 2"},
        {"PRAGMA application_id = 7", "not a store of atmsd's"},
        {"UPDATE records SET bytes = x'01'", "a record does not match its checksum"},
        {"DELETE FROM records WHERE id = (SELECT max(id) FROM records)", "a record is missing"},
        {"DELETE FROM records WHERE id = (SELECT min(id) FROM records)", "a record is missing"},
        {"UPDATE bases SET name = 'other'", "a base does not match its checksum"},
        {"DELETE FROM bases", "a base is missing"},
        {"UPDATE sessions SET name = 't'", "a session does not match its checksum"},
        {"DROP TABLE sessions", "is damaged"},
    };
    const char *good = make_small_store(pool), *folder;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        run_sql(pool, folder = folder_copy(pool, good), cases[i][0]);
        check_refusal(pool, folder, cases[i][1]);
    }
    for (off_t size = 0; size < 20000; size += 4999) {
        folder = folder_copy(pool, good);
        assert_int_equal(truncate(folder_file(pool, folder, STORE_FILE), size), 0);
        check_refusal(pool, folder, "is damaged");
    }
    /* As a crash leaves it, with commits in its log, and then with its file lost or spoilt. */
    struct opened opened = folder_open(pool, good);
    assert_true(folder_commit(&opened));
    unlink(folder_file(pool, folder = folder_copy(pool, good), STORE_FILE));
    check_refusal(pool, folder, "it is missing");
    assert_int_equal(
        truncate(folder_file(pool, folder = folder_copy(pool, good), STORE_FILE), 5000), 0);
    check_refusal(pool, folder, "is damaged");
    folder_close(&opened);
    folder_remove(pool, good);
}

static void a_changed_byte_is_refused_or_changes_nothing(struct pool *pool)
{
    const char *folder = make_small_store(pool);
    struct opened good = folder_open(pool, folder);
    folder_close(&good);
    size_t size = folder_bytes(pool, folder), refusals = 0;
    /* A page has its header at its start and its rows at its end. */
    for (size_t place = 0; place < size; place += place % 4096 == 110 ? 3890 : 2) {
        for (int undo = 0; undo < 2; undo++) {
            int file = open(folder_file(pool, folder, STORE_FILE), O_RDWR);
            char byte = 0;
            assert_int_equal(pread(file, &byte, 1, place), 1);
            byte ^= 0x21;
            assert_int_equal(pwrite(file, &byte, 1, place), 1);
            close(file);
            if (undo)
                break;
            struct opened opened = folder_open(pool, folder);
            refusals += !opened.store;
            if (opened.store)
                assert_string_equal(opened.contents, good.contents);
            folder_close(&opened);
        }
    }
    assert_true(refusals > 100);
    folder_remove(pool, folder);
}

static void it_stops_growing_even_across_restarts(struct pool *pool)
{
    const char *folder = folder_make(pool);
    char text[8000];
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = "a "[i % 2];
    memcpy(text + sizeof text - 4, "->;", 4);
    for (int start = 0; start < 30; start++) {
        struct opened opened = folder_open(pool, folder);
        for (int i = 0; i < 10; i++) {
            writes_load(opened.base, pool, "base", text);
            if (opened.stored)
                writes_retract(opened.base, pool, snapshot_next_id(base_view(opened.base)) - 2);
            assert_true(folder_commit(&opened));
        }
        folder_close(&opened);
        assert_true(folder_bytes(pool, folder) < 400000);
    }
    folder_remove(pool, folder);
}

struct backup {
    struct store *store;
    const char *path;
    struct error error;
    atomic_bool is_over;
};

static void *back_up(void *argument)
{
    struct backup *backup = argument;
    store_backup(backup->store, backup->path, &backup->error);
    backup->is_over = true;
    return NULL;
}

static void a_backup_during_commits_is_one_whole_revision(struct pool *pool)
{
    const char *folder = folder_make(pool), *restored = folder_make(pool);
    struct opened opened = folder_open(pool, folder);
    struct backup backup = {opened.store, .path = folder_file(pool, restored, STORE_FILE)};
    pthread_t thread;
    for (int i = 0; i <= 5 || !backup.is_over; i++) {
        writes_load(opened.base, pool, "base", "-> a; -> b;");
        assert_true(folder_commit(&opened));
        if (i == 5)
            assert_int_equal(pthread_create(&thread, NULL, back_up, &backup), 0);
    }
    pthread_join(thread, NULL);
    assert_string_equal(backup.error.message, "");
    assert_false(store_backup(opened.store, backup.path, &backup.error));
    assert_non_null(strstr(backup.error.message, "File exists"));
    folder_close(&opened);

    opened = folder_open(pool, restored);
    assert_true(snapshot_revision(opened.stored) >= 6);
    assert_int_equal(snapshot_statement_count(opened.stored), 2 * snapshot_revision(opened.stored));
    writes_retract(opened.base, pool, 1);
    assert_true(folder_commit(&opened));
    folder_check(pool, restored, opened.stored);
    folder_close(&opened);
    folder_remove(pool, folder);
    folder_remove(pool, restored);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(random_writes_survive_crashes_restarts_and_rollbacks),
        pool_unit_test(a_large_write_spans_several_records),
        pool_unit_test(sessions_go_with_their_base_and_groups_are_all_or_nothing),
        pool_unit_test(a_folder_is_made_private_and_has_one_owner),
        pool_unit_test(a_newer_or_damaged_store_is_refused_untouched),
        pool_unit_test(a_changed_byte_is_refused_or_changes_nothing),
        pool_unit_test(it_stops_growing_even_across_restarts),
        pool_unit_test(a_backup_during_commits_is_one_whole_revision),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
