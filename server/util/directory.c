#include "server/util/directory.h"

/* Says whether the name is there, and sets `place` to where it is or belongs. */
static bool locate(const directory *names, const char *name, size_t *place)
{
    size_t low = 0, high = names->size;
    while (low < high) {
        *place = low + (high - low) / 2;
        int order = strcmp(name, names->at[*place].name);
        if (!order)
            return true;
        if (order < 0)
            high = *place;
        else
            low = *place + 1;
    }
    *place = low;
    return false;
}

void *directory_find(const directory *names, const char *name)
{
    size_t place;
    return locate(names, name, &place) ? names->at[place].item : NULL;
}

void directory_add(struct pool *pool, directory *names, const char *name, void *item)
{
    assert(!directory_find(names, name));
    size_t place;
    locate(names, name, &place);
    array_reserve(pool, names, names->size + 1);
    memmove(names->at + place + 1, names->at + place, (names->size++ - place) * sizeof *names->at);
    names->at[place] = (struct listed){name, item};
}

void directory_remove(directory *names, const char *name)
{
    size_t place;
    if (locate(names, name, &place))
        memmove(names->at + place, names->at + place + 1,
                (--names->size - place) * sizeof *names->at);
}
