#include "core/local/subscriptions.h"

/* Past this many, subscribers to a key are not counted. */
enum { CROWD = 32 };

struct entry {
    uint64_t key;
    uint32_t subscriber, sibling;
    uint32_t previous, next; /* with the same key */
};

struct subscriber {
    uint32_t watcher, item;
    uint32_t entries, sibling;
};

struct subscriptions {
    struct map first; /* for each key, an entry */
    struct map by_item;
    ARRAY(struct entry) entries;
    ARRAY(struct subscriber) subscribers;
    ARRAY(struct watcher) watchers;
    uint32_t unused_entries, unused_subscribers; /* chains */
    numbers woken;
    bool has_length[LONGEST_SYMBOL + 2]; /* of the names' keys */
};

static struct subscriptions *subscriptions_of(struct index *index)
{
    if (!index->subscriptions) {
        index->subscriptions = pool_make(index->pool, struct subscriptions, 1);
        index->subscriptions->unused_entries = index->subscriptions->unused_subscribers = NONE;
    }
    return index->subscriptions;
}

/* Names that collide only wake each other, so the hash needs no secret. */
static uint64_t extend_hash(uint64_t hash, char byte)
{
    return (hash + (unsigned char)byte + 1) * UINT64_C(0x100000001B3);
}

uint64_t key_of_name(struct index *index, const char *text, size_t length)
{
    uint64_t hash = 0;
    length = length <= LONGEST_SYMBOL ? length : LONGEST_SYMBOL + 1;
    for (size_t i = 0; i < length; i++)
        hash = extend_hash(hash, text[i]);
    subscriptions_of(index)->has_length[length] = true;
    return key_of(KEY_NAME, hash);
}

void fire_name(struct index *index, const char *name)
{
    if (!index->subscriptions)
        return;
    uint64_t hash = 0;
    for (size_t length = 0, end = strlen(name) + 1;; hash = extend_hash(hash, name[length++])) {
        if (index->subscriptions->has_length[length])
            fire_key(index, key_of(KEY_NAME, hash));
        if (length == end)
            return;
    }
}

static void release_entries(struct index *index, struct subscriber *subscriber)
{
    struct subscriptions *all = index->subscriptions;
    while (subscriber->entries != NONE) {
        uint32_t number = subscriber->entries;
        struct entry *entry = &all->entries.at[number];
        if (entry->next != NONE)
            all->entries.at[entry->next].previous = entry->previous;
        if (entry->previous != NONE)
            all->entries.at[entry->previous].next = entry->next;
        else if (entry->next != NONE)
            map_put(index->pool, &all->first, entry->key, entry->next);
        else
            map_remove(&all->first, entry->key);
        subscriber->entries = entry->sibling;
        entry->sibling = all->unused_entries;
        all->unused_entries = number;
        index->work += 2;
    }
}

void subscribe(struct index *index, uint32_t subscriber, uint64_t key)
{
    struct subscriptions *all = index->subscriptions;
    uint32_t next = map_find(&all->first, key), number = all->unused_entries;
    if (next != NONE && all->entries.at[next].subscriber == subscriber)
        return;
    if (number == NONE) {
        number = (uint32_t)all->entries.size;
        array_push(index->pool, &all->entries, (struct entry){.sibling = NONE});
    }
    all->unused_entries = all->entries.at[number].sibling;
    uint32_t *entries = &all->subscribers.at[subscriber].entries;
    all->entries.at[number] = (struct entry){key, subscriber, *entries, NONE, next};
    *entries = number;
    if (next != NONE)
        all->entries.at[next].previous = number;
    map_put(index->pool, &all->first, key, number);
    index->work += 3;
}

struct watcher *watcher_at(struct index *index, uint32_t watcher)
{
    struct subscriptions *all = subscriptions_of(index);
    while (all->watchers.size <= watcher)
        array_push(index->pool, &all->watchers, (struct watcher){.subscribers = NONE});
    return &all->watchers.at[watcher];
}

static uint64_t item_key(uint32_t watcher, uint32_t item)
{
    return (uint64_t)watcher << 32 | item;
}

uint32_t subscriber_renew(struct index *index, uint32_t watcher, uint32_t item)
{
    uint32_t *chain = &watcher_at(index, watcher)->subscribers;
    struct subscriptions *all = index->subscriptions;
    uint32_t number = map_find(&all->by_item, item_key(watcher, item));
    if (number != NONE) {
        release_entries(index, &all->subscribers.at[number]);
        return number;
    }
    if ((number = all->unused_subscribers) == NONE) {
        number = (uint32_t)all->subscribers.size;
        array_push(index->pool, &all->subscribers, (struct subscriber){.sibling = NONE});
    }
    all->unused_subscribers = all->subscribers.at[number].sibling;
    all->subscribers.at[number] = (struct subscriber){watcher, item, NONE, *chain};
    map_put(index->pool, &all->by_item, item_key(watcher, item), number);
    return *chain = number;
}

void watcher_forget(struct index *index, uint32_t number)
{
    struct subscriptions *all = index->subscriptions;
    if (!all || number >= all->watchers.size)
        return;
    struct watcher *watcher = &all->watchers.at[number];
    while (watcher->subscribers != NONE) {
        uint32_t gone = watcher->subscribers;
        struct subscriber *subscriber = &all->subscribers.at[gone];
        release_entries(index, subscriber);
        map_remove(&all->by_item, item_key(number, subscriber->item));
        watcher->subscribers = subscriber->sibling;
        subscriber->sibling = all->unused_subscribers;
        all->unused_subscribers = gone;
    }
    array_free(index->pool, &watcher->due);
    watcher->next_var = 0;
    watcher->is_woken = false;
}

uint32_t watcher_next_woken(struct index *index)
{
    struct subscriptions *all = index->subscriptions;
    while (all && all->woken.size) {
        uint32_t number = array_pop(&all->woken);
        if (all->watchers.at[number].is_woken) {
            all->watchers.at[number].is_woken = false;
            return number;
        }
    }
    return NONE;
}

void fire_key(struct index *index, uint64_t key)
{
    struct subscriptions *all = index->subscriptions;
    index->work++;
    for (uint32_t entry; (entry = map_find(&all->first, key)) != NONE;) {
        struct subscriber *subscriber = &all->subscribers.at[all->entries.at[entry].subscriber];
        struct watcher *watcher = &all->watchers.at[subscriber->watcher];
        release_entries(index, subscriber);
        if (subscriber->item != NO_VAR)
            array_push(index->pool, &watcher->due, subscriber->item);
        if (!watcher->is_woken)
            array_push(index->pool, &all->woken, subscriber->watcher);
        watcher->is_woken = true;
    }
}

void fire_literals(struct index *index, uint32_t clause)
{
    if (index->subscriptions)
        index_each_literal (item, index, clause)
            fire_literal(index, item->literal);
}

static unsigned count_subscribers(const struct subscriptions *all, uint64_t key)
{
    unsigned count = 0;
    for (uint32_t entry = map_find(&all->first, key); entry != NONE && count < CROWD; count++)
        entry = all->entries.at[entry].next;
    return count;
}

void fire_guard(struct index *index, enum side side, uint32_t id)
{
    const struct witness *witness = &index->witnesses[side];
    if (!index->subscriptions || id >= witness->links.size || index_is_open(index, side, id))
        return;
    const struct clause *clause = &index->clauses.at[id];
    uint64_t best = 0;
    unsigned fewest = CROWD + 1;
    for (uint32_t i = 0; fewest && i < clause->size; i++) {
        uint32_t place = (witness->links.at[id].place + i) % clause->size;
        lit literal = index->occurrences.at[clause->start + place].literal;
        uint64_t key = key_of(KEY_THREATENED + side, lit_var(literal));
        unsigned count = index_holds(index, side, literal)
                             ? count_subscribers(index->subscriptions, key)
                             : CROWD + 1;
        if (count < fewest) {
            fewest = count;
            best = key;
        }
        index->work += 2;
    }
    if (fewest && fewest <= CROWD)
        fire_key(index, best);
}
