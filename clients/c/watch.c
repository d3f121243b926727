/* Watches, with their changes decoded into sets. */
#include "clients/c/client.h"

#include <stdlib.h>

static struct watch **link_to(atms *client, int64_t id)
{
    struct watch **link = &client->watches;
    while (*link && (*link)->id != id)
        link = &(*link)->next;
    return link;
}

static void forget(struct watch **link)
{
    struct watch *watch = *link;
    if (watch)
        *link = watch->next;
    free(watch);
}

/* Returns false if memory ran out, which ends the watch, since a change would be missing. */
static bool tell(atms *client, const struct watch *watch, struct span params, const char *added_key,
                 const char *ended)
{
    static const struct atms_sets none = {.complete = true};
    struct atms_sets *added = atms__sets_read(atms__scan_find(params, added_key), (struct span){0});
    struct atms_sets *removed =
        atms__sets_read(atms__scan_find(params, "removed"), (struct span){0});
    bool whole = added && removed, was_in_handler = client->in_handler;
    struct atms_change change = {
        .watch = watch->id,
        .revision = atms__scan_integer(atms__scan_find(params, "revision")),
        .added = whole ? added : &none,
        .removed = whole ? removed : &none,
        .ended = whole ? ended : atms_error(NULL)->message,
    };
    client->in_handler = true;
    watch->handler(watch->context, &change);
    client->in_handler = was_in_handler;
    free(added);
    free(removed);
    return whole;
}

bool atms__watch_deliver(atms *client, struct span params)
{
    struct watch **link = link_to(client, atms__scan_integer(atms__scan_find(params, "watch")));
    if (!*link)
        return false;
    struct span reason = atms__scan_find(params, "reason");
    char *ended = reason.at ? atms__scan_new_string(reason) : NULL;
    if (!tell(client, *link, params, "added", reason.at && !ended ? "ended" : ended) || reason.at)
        forget(link);
    free(ended);
    return true;
}

void atms__watch_end_all(atms *client, const char *why)
{
    while (client->watches) {
        tell(client, client->watches, (struct span){0}, "added", why);
        forget(&client->watches);
    }
}

struct opening {
    atms *client;
    struct watch watch;
};

/* It joins the list here, since its first change may lie in the same read as this reply. */
static bool read_first_sets(void *context, struct span result)
{
    struct opening *opening = context;
    struct watch *watch = malloc(sizeof *watch);
    opening->watch.id = atms__scan_integer(atms__scan_find(result, "watch"));
    if (!watch || !tell(opening->client, &opening->watch, result, "sets", NULL)) {
        free(watch);
        return false;
    }
    *watch = opening->watch;
    watch->next = opening->client->watches;
    opening->client->watches = watch;
    return true;
}

int64_t atms_watch(atms *client, const char *method, const char *literal,
                   const struct atms_query *query, atms_change_handler *handler, void *context)
{
    if (!atms__enter(client, true))
        return -1;
    if (!handler)
        return atms__fail(client, ATMS_MISUSE, "a watch needs a handler");
    atms__draft(client, "watch");
    atms__draft_string(client, "method", method);
    atms__draft_string(client, "goal", literal);
    atms__draft_query(client, query);
    struct opening opening = {client, {.handler = handler, .context = context}};
    if (atms__finish(client, &(struct waiter){.read = read_first_sets, .context = &opening}))
        return -1;
    return opening.watch.id;
}

static int call_on_watch(atms *client, const char *method, int64_t watch)
{
    if (!atms__enter(client, true))
        return -1;
    if (watch < 0)
        return atms__fail(client, ATMS_MISUSE, "a watch's id is negative");
    atms__draft(client, method);
    atms__draft_key(client, "watch");
    atms__text_put_integer(&client->out, watch);
    return atms__finish(client, &(struct waiter){0});
}

int atms_watch_sync(atms *client, int64_t watch)
{
    return call_on_watch(client, "watch.sync", watch);
}

int atms_unwatch(atms *client, int64_t watch)
{
    int outcome = call_on_watch(client, "unwatch", watch);
    if (client && !client->in_handler)
        forget(link_to(client, watch));
    return outcome;
}
