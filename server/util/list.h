/* Doubly linked rings, threaded through their items, so that joining one cannot fail. */
#ifndef SERVER_UTIL_LIST_H
#define SERVER_UTIL_LIST_H

#include <stdbool.h>
#include <stddef.h>

/* A list's head, or an item's place in one. Zeroed, it is an empty list or in none. */
struct link {
    struct link *next, *previous;
};

#define list_item(link, type, field) ((type *)((char *)(link)-offsetof(type, field)))

// NOLINTBEGIN(bugprone-macro-parentheses): a new name cannot be in parentheses
/* Visits each link. The one being visited may be removed, but no other. */
#define list_each(at, list)                                                                        \
    for (struct link *at = list_first(list), *at##_next;                                           \
         at && (at##_next = at->next == (list) ? NULL : at->next, true); at = at##_next)
// NOLINTEND(bugprone-macro-parentheses)

static inline bool list_is_empty(const struct link *list)
{
    return !list->next;
}

static inline bool link_is_listed(const struct link *link)
{
    return link->next;
}

/* NULL if it is empty. */
static inline struct link *list_first(const struct link *list)
{
    return list->next;
}

/* Adds `link` before `place`, which is an item or, to append, the head. If it is in a list already,
 * it stays where it is. */
void list_add(struct link *place, struct link *link);

/* It need not be in a list. */
void list_remove(struct link *link);

/* Removes and returns the first, or NULL. */
struct link *list_pop(struct link *list);

/* Moves all of `from` to the end of `to`. */
void list_move(struct link *to, struct link *from);

#endif
