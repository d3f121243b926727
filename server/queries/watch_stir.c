/* From writes to the watches that they touch. */
#include "server/queries/watch_state.h"

/* How long one base's index may catch up in one turn of the loop. */
enum { TICKS_PER_STIR = 100000 };

bool watch_is_current(const struct watch *watch)
{
    const struct session *session =
        watch->session ? directory_find(&watch->kb->sessions, watch->session) : NULL;
    return !watch->session == !session && kb_version(watch->kb, session) == watch->version;
}

void watch_touch(struct watch *watch)
{
    watch->is_touched = true;
    list_remove(&watch->unanchored);
    if (watch->query_job)
        return;
    list_add(&watch->client->stale_watches, &watch->stale);
    client_wake(watch->client);
}

static void touch_watcher(void *derived, uint32_t watcher)
{
    struct watch *watch = roster_at(&((struct derived *)derived)->watchers, watcher);
    if (watch)
        watch_touch(watch);
}

static void stir_session(struct derived *derived)
{
    derived->is_behind = false;
    list_each (link, &derived->watches) {
        struct watch *watch = list_item(link, struct watch, of_session);
        watch->starts_afresh = true;
        watch_touch(watch);
    }
}

/* Says whether there is more to do now. If a worker has the index, its query job stirs again. */
static bool stir_base(struct kb *kb)
{
    struct derived *derived = &kb->derived;
    list_each (link, &derived->unanchored)
        if (!watch_is_current(list_item(link, struct watch, unanchored)))
            watch_touch(list_item(link, struct watch, unanchored));
    if (shared_index_is_held(derived->index))
        return false;
    enum waking waking = WOKE_NONE;
    if (derived_hold_index(kb->server, derived)) {
        waking =
            shared_index_wake(derived->index, kb_shown(kb), TICKS_PER_STIR, touch_watcher, derived);
        shared_index_let_go(derived->index);
        derived_count_index(kb->server, derived);
    }
    if (waking == WOKE_NONE)
        list_each (link, &derived->watches)
            watch_touch(list_item(link, struct watch, of_base));
    derived->is_behind = waking == WOKE_SO_FAR;
    return derived->is_behind;
}

void watches_stir(struct server *server)
{
    struct link unfinished = {0};
    for (struct link *link; (link = list_pop(&server->stirred));) {
        struct derived *derived = list_item(link, struct derived, stirred);
        if (derived->is_of_session)
            stir_session(derived);
        else if (stir_base(list_item(derived, struct kb, derived)))
            list_add(&unfinished, link);
    }
    list_move(&server->stirred, &unfinished);
}
