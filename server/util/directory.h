/* Things with names, kept in the order of those names: the bases, or one base's sessions. */
#ifndef SERVER_UTIL_DIRECTORY_H
#define SERVER_UTIL_DIRECTORY_H

#include "core/util/array.h"

struct listed {
    const char *name; /* the item's own */
    void *item;
};

typedef ARRAY(struct listed) directory;

/* The item of this name, or NULL. */
void *directory_find(const directory *names, const char *name);

/* Adds an item whose name is new. It cannot unwind if array_reserve has made room. */
void directory_add(struct pool *pool, directory *names, const char *name, void *item);

/* The name need not be there. */
void directory_remove(directory *names, const char *name);

#endif
