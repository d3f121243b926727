#include "tests/unit/folder.h"

#include "core/base/hash.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static char *joined(struct pool *pool, const char *first, const char *between, const char *second)
{
    char *text = pool_make(pool, char, strlen(first) + strlen(between) + strlen(second) + 1);
    stpcpy(stpcpy(stpcpy(text, first), between), second);
    return text;
}

const char *folder_file(struct pool *pool, const char *folder, const char *name)
{
    return joined(pool, folder, "/", name);
}

const char *folder_make(struct pool *pool)
{
    const char *temporary = getenv("TMPDIR");
    char *folder = joined(pool, temporary ? temporary : "/tmp", "/", "atms-store-XXXXXX");
    assert_non_null(mkdtemp(folder));
    return folder;
}

static texts names_in(struct pool *pool, const char *folder)
{
    texts names = {0};
    DIR *listing = opendir(folder);
    for (struct dirent *entry; listing && (entry = readdir(listing));)
        if (entry->d_name[0] != '.')
            array_push(pool, &names, pool_copy(pool, entry->d_name, strlen(entry->d_name)));
    assert_true(listing && !closedir(listing));
    return names;
}

void folder_remove(struct pool *pool, const char *folder)
{
    texts names = names_in(pool, folder);
    array_each (name, &names)
        assert_int_equal(unlink(folder_file(pool, folder, *name)), 0);
    assert_int_equal(rmdir(folder), 0);
}

static char *read_file(struct pool *pool, const char *path, size_t *size)
{
    int file = open(path, O_RDONLY);
    struct stat status = {0};
    assert_int_equal(fstat(file, &status), 0);
    char *bytes = pool_make(pool, char, *size = status.st_size);
    assert_int_equal(read(file, bytes, *size), *size);
    close(file);
    return bytes;
}

const char *folder_copy(struct pool *pool, const char *folder)
{
    const char *copy = folder_make(pool);
    texts names = names_in(pool, folder);
    array_each (name, &names) {
        size_t size;
        char *bytes = read_file(pool, folder_file(pool, folder, *name), &size);
        int file = open(folder_file(pool, copy, *name), O_WRONLY | O_CREAT, 0600);
        assert_int_equal(write(file, bytes, size), size);
        close(file);
        pool_free(pool, bytes);
    }
    return copy;
}

uint64_t folder_checksum(struct pool *pool, const char *folder)
{
    uint64_t sum = 0, key[2] = {0, 0};
    texts names = names_in(pool, folder);
    array_each (name, &names) {
        size_t size;
        char *bytes = read_file(pool, folder_file(pool, folder, *name), &size);
        sum += keyed_hash(key, *name, strlen(*name)) ^ keyed_hash(key, bytes, size);
        pool_free(pool, bytes);
    }
    return sum;
}

size_t folder_bytes(struct pool *pool, const char *folder)
{
    size_t sum = 0;
    texts names = names_in(pool, folder);
    array_each (name, &names) {
        struct stat status = {0};
        assert_int_equal(stat(folder_file(pool, folder, *name), &status), 0);
        sum += status.st_size;
    }
    return sum;
}

static bool take_base(void *argument, const char *kb, struct base *base, struct error *error)
{
    struct opened *opened = argument;
    (void)error;
    opened->contents = joined(opened->pool, opened->contents, kb, ": ");
    opened->contents =
        joined(opened->pool, opened->contents, "", writes_describe(opened->pool, base_view(base)));
    if (opened->base) {
        base_delete(base);
    } else {
        opened->base = base;
        opened->stored = snapshot_retain(base_view(base));
    }
    return true;
}

static bool take_session(void *argument, const char *kb, const char *session, const void *bytes,
                         size_t size, struct error *error)
{
    struct opened *opened = argument;
    (void)kb, (void)error;
    const char *line = joined(opened->pool, session, "=", pool_copy(opened->pool, bytes, size));
    opened->contents = joined(opened->pool, opened->contents, line, "\n");
    return true;
}

struct opened folder_open(struct pool *pool, const char *folder)
{
    struct opened opened = {.contents = "", .pool = pool};
    opened.store =
        store_open(folder, &(struct store_reader){take_base, take_session, &opened, NULL, NULL},
                   &opened.error);
    opened.base = opened.base ? opened.base : base_new(NULL);
    return opened;
}

void folder_close(struct opened *opened)
{
    store_close(opened->store);
    snapshot_release(opened->stored);
    base_delete(opened->base);
}

bool folder_commit(struct opened *opened)
{
    struct store_step step = {STORE_SAVE_BASE, "kb", opened->stored,
                              .snapshot = base_view(opened->base)};
    if (!store_commit(opened->store, &step, 1, &opened->error)) {
        base_rollback(opened->base, opened->stored);
        return false;
    }
    snapshot_release(opened->stored);
    opened->stored = snapshot_retain(step.snapshot);
    return true;
}

void folder_check(struct pool *pool, const char *folder, const struct snapshot *snapshot)
{
    struct pool *scratch = pool_child(pool);
    const char *copy = folder_copy(scratch, folder);
    struct opened opened = folder_open(scratch, copy);
    assert_string_equal(opened.error.message, "");
    assert_string_equal(opened.contents,
                        joined(scratch, "kb", ": ", writes_describe(scratch, snapshot)));
    folder_close(&opened);
    folder_remove(scratch, copy);
    pool_delete(scratch);
}
