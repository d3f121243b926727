/* The store over a disk that fails: SQLite's own VFS, with writes and syncs that can be refused. */
#include "tests/unit/folder.h"

#include <sqlite3.h>
#include <stdio.h>

static struct disk {
    sqlite3_vfs vfs, *real;
    /* SQLite gives the database and its log different tables of methods. */
    struct wrapped {
        sqlite3_io_methods methods;
        const sqlite3_io_methods *real;
    } wrapped[4];

    long calls, first_to_fail, last_to_fail; /* writes and syncs, counted from 1 */
    bool only_syncs;
    sqlite3_int64 longest_file; /* 0 for no limit */
    sqlite3_file *log;
    bool log_is_synced;
} disk;

static const sqlite3_io_methods *real_methods(const sqlite3_file *file)
{
    return ((const struct wrapped *)file->pMethods)->real;
}

static bool is_failing(void)
{
    return ++disk.calls >= disk.first_to_fail && disk.calls <= disk.last_to_fail;
}

static int write_or_fail(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    if (disk.longest_file && offset + size > disk.longest_file)
        return SQLITE_FULL;
    disk.log_is_synced &= file != disk.log;
    if (!is_failing() || disk.only_syncs)
        return real_methods(file)->xWrite(file, bytes, size, offset);
    real_methods(file)->xWrite(file, bytes, size / 2, offset);
    return SQLITE_IOERR_WRITE;
}

/* The test copies files through the page cache, so a real sync would only cost time. */
static int sync_or_fail(sqlite3_file *file, int flags)
{
    (void)flags;
    if (is_failing())
        return SQLITE_IOERR_FSYNC;
    disk.log_is_synced |= file == disk.log;
    return SQLITE_OK;
}

static int open_wrapped(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags, int *got)
{
    (void)vfs;
    int code = disk.real->xOpen(disk.real, name, file, flags, got);
    if (code != SQLITE_OK)
        return code;
    struct wrapped *wrapped = disk.wrapped;
    while (wrapped->real && wrapped->real != file->pMethods)
        wrapped++;
    *wrapped = (struct wrapped){*file->pMethods, file->pMethods};
    wrapped->methods.xWrite = write_or_fail;
    wrapped->methods.xSync = sync_or_fail;
    file->pMethods = &wrapped->methods;
    if (flags & SQLITE_OPEN_WAL)
        disk.log = file;
    return SQLITE_OK;
}

static void fail_calls(long first, long count)
{
    disk.calls = 0;
    disk.first_to_fail = first;
    disk.last_to_fail = first + count - 1;
}

static void a_commit_returns_only_after_its_sync(struct pool *pool)
{
    const char *folder = folder_make(pool);
    struct opened opened = folder_open(pool, folder);
    for (int i = 0; i < 3; i++) {
        writes_load(opened.base, pool, "base", "-> a;");
        disk.log_is_synced = false;
        assert_true(folder_commit(&opened));
        assert_true(disk.log_is_synced);
    }
    folder_close(&opened);
    folder_remove(pool, folder);
}

/* Fails `count` calls from each call of a commit in turn, on a running store or a restarted one. */
static void fail_each_call(struct pool *pool, long count, bool restarts)
{
    const char *folder = folder_make(pool);
    struct opened opened = folder_open(pool, folder);
    struct random_writes writes = {count, 10, 20, false, false};
    assert_true(folder_commit(&opened));
    size_t failures = 0;
    for (long first = 1, calls = 1; first <= calls; first++) {
        if (restarts) {
            folder_close(&opened);
            opened = folder_open(pool, folder);
        }
        base_write(opened.base, pool, writes_at_random, &writes);
        fail_calls(first, count);
        bool is_stored = folder_commit(&opened);
        calls = disk.calls;
        fail_calls(0, 0);
        failures += !is_stored;
        assert_true(is_stored || opened.error.kind == ERROR_STORAGE);
        /* Only a disk that takes no write at all can leave the outcome in doubt. */
        if (!is_stored && strstr(opened.error.message, "may bring this one back"))
            assert_true(count > 1 && !disk.only_syncs);
        else
            folder_check(pool, folder, opened.stored);

        base_write(opened.base, pool, writes_at_random, &writes);
        assert_true(folder_commit(&opened));
        folder_check(pool, folder, opened.stored);
    }
    assert_true(failures > 0);
    folder_close(&opened);
    folder_remove(pool, folder);
}

static void a_failed_write_or_sync_leaves_no_trace_even_after_a_crash(struct pool *pool)
{
    for (int restarts = 0; restarts < 2; restarts++) {
        fail_each_call(pool, 1, restarts);
        fail_each_call(pool, 1000, restarts);
        disk.only_syncs = true;
        fail_each_call(pool, 1000, restarts);
        disk.only_syncs = false;
    }
}

static void a_full_disk_refuses_writes_until_there_is_room(struct pool *pool)
{
    const char *folder = folder_make(pool);
    struct opened opened = folder_open(pool, folder);
    disk.longest_file = 100000;
    char text[1100];
    int stored = 0;
    do {
        snprintf(text, sizeof text, "-> %01000d;", stored);
        writes_load(opened.base, pool, "base", text);
    } while (folder_commit(&opened) && ++stored < 1000);
    /* The log alone would be full after eight, were it not emptied into the file. */
    assert_in_range(stored, 40, 200);
    assert_non_null(strstr(opened.error.message, "disk is full"));
    assert_int_equal(snapshot_statement_count(base_view(opened.base)), stored);

    folder_close(&opened);
    opened = folder_open(pool, folder);
    assert_int_equal(snapshot_statement_count(opened.stored), stored);
    disk.longest_file = 0;
    writes_load(opened.base, pool, "base", text);
    assert_true(folder_commit(&opened));
    folder_check(pool, folder, opened.stored);
    folder_close(&opened);
    folder_remove(pool, folder);
}

static void a_failed_creation_or_backup_leaves_no_file(struct pool *pool)
{
    const char *folder = folder_make(pool), *other = folder_make(pool);
    fail_calls(2, 1000);
    struct opened opened = folder_open(pool, folder);
    assert_null(opened.store);
    assert_int_equal(folder_checksum(pool, folder), 0);
    folder_close(&opened);
    fail_calls(0, 0);
    opened = folder_open(pool, folder);
    fail_calls(2, 1000);
    assert_false(store_backup(opened.store, folder_file(pool, other, "backup"), &opened.error));
    assert_int_equal(folder_checksum(pool, other), 0);
    fail_calls(0, 0);
    folder_close(&opened);
    folder_remove(pool, folder);
    folder_remove(pool, other);
}

int main(void)
{
    disk.real = sqlite3_vfs_find(NULL);
    disk.vfs = *disk.real;
    disk.vfs.zName = "failing";
    disk.vfs.xOpen = open_wrapped;
    sqlite3_vfs_register(&disk.vfs, true);
    const struct CMUnitTest tests[] = {
        pool_unit_test(a_commit_returns_only_after_its_sync),
        pool_unit_test(a_failed_write_or_sync_leaves_no_trace_even_after_a_crash),
        pool_unit_test(a_full_disk_refuses_writes_until_there_is_room),
        pool_unit_test(a_failed_creation_or_backup_leaves_no_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
