/* What each watched answer has read, so that a write wakes only those that it touches.
 *
 * A subscriber waits for any of some keys, once. It is a watcher's own, or that of one of its
 * items: a variable whose label it follows. */
#ifndef CORE_LOCAL_SUBSCRIPTIONS_H
#define CORE_LOCAL_SUBSCRIPTIONS_H

#include "core/local/index.h"

enum key_kind {
    KEY_LITERAL, /* a clause with it has come or gone, or its assumption or its label has changed */
    KEY_THREATENED, /* plus a side: a clause now relies on the variable, or one with it has gone */
    KEY_VALUE = KEY_THREATENED + SIDES, /* plus a side: it has flipped, or is no longer a fact */
    KEY_STANDING = KEY_VALUE + SIDES,   /* of a side: what the base entails may have changed */
    KEY_NAME,                           /* a symbol whose name starts so has come */
    KEY_CONSISTENCY,                    /* the base is no longer known to be consistent */
    KEY_RETRACTION,
    KEY_ASSUMPTIONS, /* any has changed */
    KEY_UNADOPTED,   /* one has become false in MODEL */
    KEY_UNWEIGHED,   /* one has no probability */
};

static inline uint64_t key_of(unsigned kind, uint64_t number)
{
    return number << 4 | kind;
}

/* The key of the names that start with the first `length` bytes of `text`, which may take in its
 * NUL. It is only fired once this has been called. */
uint64_t key_of_name(struct index *index, const char *text, size_t length);

/* The subscriber for a watcher's item, or with NO_VAR its own. It now waits for nothing. */
uint32_t subscriber_renew(struct index *index, uint32_t watcher, uint32_t item);
void subscribe(struct index *index, uint32_t subscriber, uint64_t key);

/* What the index knows of a watcher. It is there after subscriber_renew. */
struct watcher {
    uint32_t subscribers; /* a chain */
    uint32_t next_var;    /* the first that has not been considered as an item */
    numbers due;          /* the items that have been woken */
    bool is_woken;
};
struct watcher *watcher_at(struct index *index, uint32_t watcher);
void watcher_forget(struct index *index, uint32_t number);

/* Takes one of the watchers that have been woken, or gives NONE. */
uint32_t watcher_next_woken(struct index *index);

void fire_key(struct index *index, uint64_t key);

static inline void fire(struct index *index, uint64_t key)
{
    if (index->subscriptions)
        fire_key(index, key);
}

static inline void fire_literal(struct index *index, lit literal)
{
    fire(index, key_of(KEY_LITERAL, literal));
}

void fire_literals(struct index *index, uint32_t clause);
void fire_name(struct index *index, const char *name);

/* A clause bears on a slice only if all its true literals are threatened there. So it is enough to
 * wake those who threaten one of them, and this takes the one with the fewest. */
void fire_guard(struct index *index, enum side side, uint32_t id);

#endif
