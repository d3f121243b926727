/* Helpers for the store's tests: state folders and what is in them.
 */
#ifndef TESTS_UNIT_FOLDER_H
#define TESTS_UNIT_FOLDER_H

#include "server/store/store.h"
#include "tests/unit/writes.h"

/* A new, empty folder, and a way to remove it with its files. */
const char *folder_make(struct pool *pool);
void folder_remove(struct pool *pool, const char *folder);

const char *folder_file(struct pool *pool, const char *folder, const char *name);

/* A new folder with the same files: what a crash at this moment would leave. */
const char *folder_copy(struct pool *pool, const char *folder);

/* A checksum of the names and bytes of its files, and the sum of their sizes. */
uint64_t folder_checksum(struct pool *pool, const char *folder);
size_t folder_bytes(struct pool *pool, const char *folder);

/* An open store, with the first of its bases, or a new one. */
struct opened {
    struct store *store; /* NULL if it was refused */
    struct error error;
    struct base *base;
    const struct snapshot *stored;
    const char *contents; /* each base's name and description, then "name=state" for its sessions */
    struct pool *pool;
};

struct opened folder_open(struct pool *pool, const char *folder);
void folder_close(struct opened *opened);

/* Commits `base` under the name "kb", or else rolls it back. */
bool folder_commit(struct opened *opened);

/* Checks that a store opened in a copy of the folder holds just `snapshot`, as "kb". */
void folder_check(struct pool *pool, const char *folder, const struct snapshot *snapshot);

#endif
