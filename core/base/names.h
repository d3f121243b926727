/* A table that numbers names in the order they come: a base's symbols, or its informants.
 * Any thread may find a name, and read the entries that it was told of. One thread writes. */
#ifndef CORE_BASE_NAMES_H
#define CORE_BASE_NAMES_H

#include "core/base/column.h"
#include "core/util/lit.h"

#define NO_SLOT UINT32_MAX

struct name {
    const char *text; /* terminated */
    uint32_t length;
    uint32_t uses; /* by what is alive now; the writer's */
    /* Where chains start, newest first, or NO_SLOT. A symbol has one of mentions for each role, and
     * one of assumptions for each sign. An informant has the first only, of statements. */
    _Atomic uint32_t newest[2], assumed[2];
};

struct names {
    struct column entries;
    struct bucket *buckets;
    size_t bucket_count; /* 0, or a power of two */
    uint64_t key[2];     /* a secret, so that no one can choose names that collide */
    atomic_bool locked;  /* while a bucket changes, and while another thread may be probing */
};

static inline struct name *names_at(const struct names *names, uint32_t number)
{
    return column_at(&names->entries, number, sizeof(struct name));
}

/* The number of a name, or NO_VAR. */
uint32_t names_find(const struct names *names, const char *text, size_t length);

/* The number of a name, which is added, with its text in `heap`, if it is new. */
uint32_t names_intern(struct pool *pool, struct names *names, struct heap *heap, const char *text,
                      size_t length);

/* Forgets all but the first `count` names. It cannot fail. */
void names_truncate(struct pool *pool, struct names *names, uint32_t count);

#endif
