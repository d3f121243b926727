/* Watches: their changes decoded into sets, and their opening again after a loss or a move. */
#include "clients/c/client.h"

#include <search.h>
#include <stdlib.h>

/* So that a great many watches do not overflow the server's queue when they open again. */
enum { MOST_OPENING = 16 };

struct watch {
    int64_t id;        /* the caller's, for good */
    int64_t server_id; /* 0 while it waits to be opened again */
    uint64_t openings;
    atms_change_handler *handler;
    void *context;
    char *params; /* to open it again, as a JSON object; NULL if it ends with its connection */
    void *mirror;
    bool is_consistent; /* as last told */
};

struct change {
    struct atms_change change;
    const char *json;
};

static int compare(int64_t left, int64_t right)
{
    return (left > right) - (left < right);
}

static int compare_ids(const void *left, const void *right)
{
    return compare(((const struct watch *)left)->id, ((const struct watch *)right)->id);
}

static int compare_server_ids(const void *left, const void *right)
{
    return compare(((const struct watch *)left)->server_id,
                   ((const struct watch *)right)->server_id);
}

static struct watch *watch_at(void *node)
{
    return node ? *(struct watch **)node : NULL;
}

static struct watch *find(atms *client, int64_t id)
{
    return watch_at(tfind(&(struct watch){.id = id}, &client->watches.by_id, compare_ids));
}

static bool attach(atms *client, struct watch *watch, struct span result)
{
    watch->server_id = atms__scan_integer(atms__scan_find(result, "watch"));
    watch->openings++;
    if (watch_at(tsearch(watch, &client->watches.by_server_id, compare_server_ids)) == watch)
        return true;
    watch->server_id = 0;
    return false;
}

static void detach(atms *client, struct watch *watch)
{
    if (watch->server_id)
        tdelete(watch, &client->watches.by_server_id, compare_server_ids);
    watch->server_id = 0;
}

static void forget(atms *client, struct watch *watch)
{
    detach(client, watch);
    tdelete(watch, &client->watches.by_id, compare_ids);
    atms__mirror_free(watch->mirror);
    free(watch->params);
    free(watch);
}

/* ---- Changes ---- */

const char *atms_change_json(const struct atms_change *change)
{
    return ((const struct change *)change)->json;
}

static bool says_consistent(struct span json)
{
    return !span_is(atms__scan_find(json, "consistent"), "false");
}

bool atms_change_consistent(const struct atms_change *change)
{
    return says_consistent(span_of(atms_change_json(change)));
}

/* `json` ends with a NUL. Returns false if memory ran out, which ends the watch, since a change
 * would be missing. */
static bool tell(atms *client, struct watch *watch, struct span json, struct span members,
                 const char *ended)
{
    static const struct atms_sets none = {.complete = true};
    struct atms_sets *added = atms__sets_read(members, json);
    struct atms_sets *removed = atms__sets_read(atms__scan_find(json, "removed"), (struct span){0});
    bool whole = added && removed, was_in_handler = client->in_handler;
    struct change change = {
        .change = {.watch = watch->id,
                   .revision = atms__scan_integer(atms__scan_find(json, "revision")),
                   .added = whole ? added : &none,
                   .removed = whole ? removed : &none,
                   .ended = whole ? ended : atms_error(NULL)->message},
        .json = whole ? json.at : NULL};
    watch->is_consistent = says_consistent(json);
    client->in_handler = true;
    watch->handler(watch->context, &change.change);
    client->in_handler = was_in_handler;
    free(added);
    free(removed);
    return whole;
}

static void end(atms *client, struct watch *watch, struct span json, const char *why)
{
    tell(client, watch, json, (struct span){0}, why);
    forget(client, watch);
}

static void end_for_memory(atms *client, struct watch *watch)
{
    end(client, watch, (struct span){0}, atms_error(NULL)->message);
}

/* Tells of a change, or of the first answer. Returns false if that ended the watch. */
static bool report(atms *client, struct watch *watch, struct span json, struct span added)
{
    if (watch->params &&
        !atms__mirror_apply(&watch->mirror, added, atms__scan_find(json, "removed")))
        end_for_memory(client, watch);
    else if (!tell(client, watch, json, added, NULL))
        forget(client, watch);
    else
        return true;
    return false;
}

static struct span members_of(struct span result)
{
    struct span sets = atms__scan_find(result, "sets");
    return sets.at ? sets : atms__scan_find(result, "literals");
}

void atms__watch_end_all(atms *client, const char *why)
{
    while (client->watches.by_id)
        end(client, watch_at(client->watches.by_id), (struct span){0}, why);
    client->watches.closed.size = client->watches.taken = 0;
}

/* ---- Opening again ---- */

static void queue_closed(atms *client, struct watch *watch)
{
    struct text *closed = &client->watches.closed;
    detach(client, watch);
    text_add(closed, &watch->id, sizeof watch->id);
    if (closed->failed)
        end_for_memory(client, watch);
    closed->failed = false;
}

void atms__watch_close_all(atms *client, const char *why)
{
    while (client->watches.by_server_id) {
        struct watch *watch = watch_at(client->watches.by_server_id);
        if (watch->params)
            queue_closed(client, watch);
        else
            end(client, watch, (struct span){0}, why);
    }
}

/* Appends the members of an object, each after a comma, but for those in `left_out`. */
static void copy_members(struct text *to, struct span object, const char *const *left_out)
{
    struct span rest = atms__scan_inside(object, '{'), key, value;
    while (atms__scan_member(&rest, &key, &value)) {
        const char *const *name = left_out;
        while (*name && !span_is((struct span){key.at + 1, key.end - 1}, *name))
            name++;
        if (*name)
            continue;
        text_put(to, ",");
        text_add(to, key.at, value.end - key.at);
    }
}

static void report_what_was_missed(atms *client, struct watch *watch, struct span result)
{
    struct text json = {0};
    text_put(&json, "{");
    bool whole = atms__mirror_replace(&watch->mirror, members_of(result), &json);
    bool differs = whole && !span_is((struct span){json.at, json.at + json.size},
                                     "{\"added\":[],\"removed\":[]");
    differs |= watch->is_consistent != says_consistent(result);
    copy_members(&json, result, ATMS_LIST("sets", "literals", "count", "scores", "log_scores"));
    text_put(&json, "}");
    struct span change = span_of(atms__text_string(&json));
    if (!whole || !change.at)
        end_for_memory(client, watch);
    else if (differs && !tell(client, watch, change, atms__scan_find(change, "added"), NULL))
        forget(client, watch);
    free(json.at);
}

struct reopening {
    atms *client;
    int64_t id;
};

static void take_new_answer(void *context, const struct atms_message *message)
{
    if (message->notification)
        return;
    atms *client = ((struct reopening *)context)->client;
    struct watch *watch = find(client, ((struct reopening *)context)->id);
    free(context);
    client->watches.opening--;
    struct span result = span_of(message->json);
    if (watch && message->error) {
        end(client, watch, (struct span){0}, message->error->message);
    } else if (watch && !attach(client, watch, result)) {
        end_for_memory(client, watch);
    } else if (watch) {
        report_what_was_missed(client, watch, result);
    } else if (!message->error) { /* atms_unwatch came meanwhile */
        atms__draft(client, "unwatch");
        atms__draft_count(client, "watch", atms__scan_integer(atms__scan_find(result, "watch")));
        atms__submit(client, NULL, NULL);
    }
    atms__watch_open_again(client);
}

static void reopen(atms *client, struct watch *watch)
{
    struct reopening *reopening = malloc(sizeof *reopening);
    if (reopening) {
        *reopening = (struct reopening){client, watch->id};
        atms__draft(client, "watch");
        atms__draft_members(client, watch->params);
        client->draft_has_kb = true; /* whatever base is in use by now */
        int64_t request = atms__submit(client, take_new_answer, reopening);
        if (request >= 0) {
            atms__request_find(client, request)->waits_for_store = true;
            client->watches.opening++;
            return;
        }
    }
    free(reopening);
    end_for_memory(client, watch);
}

void atms__watch_open_again(atms *client)
{
    struct watches *watches = &client->watches;
    while (!client->lost.error.code && watches->opening < MOST_OPENING &&
           watches->taken < watches->closed.size) {
        int64_t id;
        memcpy(&id, watches->closed.at + watches->taken, sizeof id);
        watches->taken += sizeof id;
        struct watch *watch = find(client, id);
        if (watch)
            reopen(client, watch);
    }
    if (watches->taken == watches->closed.size)
        watches->closed.size = watches->taken = 0;
}

bool atms__watch_deliver(atms *client, struct span params)
{
    struct watch wanted = {.server_id = atms__scan_integer(atms__scan_find(params, "watch"))};
    struct watch *watch =
        watch_at(tfind(&wanted, &client->watches.by_server_id, compare_server_ids));
    if (!watch)
        return false;
    struct span reason = atms__scan_find(params, "reason");
    if (!reason.at) {
        report(client, watch, params, atms__scan_find(params, "added"));
    } else if (watch->params && span_is(reason, "\"moved\"")) {
        queue_closed(client, watch);
        atms__watch_open_again(client);
    } else {
        char *why = atms__scan_new_string(reason);
        end(client, watch, params, why ? why : "ended");
        free(why);
    }
    return true;
}

/* ---- The calls ---- */

/* The draft's parameters as an object that the caller frees. NULL if memory ran out. */
static char *copy_draft(atms *client)
{
    struct span members = atms__draft_so_far(client);
    struct text object = {0};
    text_put(&object, "{");
    if (members.at)
        text_add(&object, members.at, span_size(members));
    text_put(&object, "}");
    if (atms__text_string(&object))
        return object.at;
    free(object.at);
    client->out.failed = true; /* so that the request is not sent */
    return NULL;
}

struct opening {
    atms *client;
    struct watch watch;
};

/* It is entered here, since its first change may lie in the same read as this reply. */
static bool read_first_answer(void *context, struct span result)
{
    struct opening *opening = context;
    struct watches *watches = &opening->client->watches;
    struct watch *watch = malloc(sizeof *watch);
    if (!watch)
        return false;
    /* The server's own id serves, unless a server that was restarted gives old ones again. */
    int64_t id = atms__scan_integer(atms__scan_find(result, "watch"));
    opening->watch.id = watches->last_id = id > watches->last_id ? id : watches->last_id + 1;
    *watch = opening->watch;
    opening->watch.params = NULL;
    if (tsearch(watch, &watches->by_id, compare_ids) && attach(opening->client, watch, result))
        return report(opening->client, watch, result, members_of(result));
    forget(opening->client, watch);
    return false;
}

static bool start_watch(atms *client, const char *method)
{
    if (!atms__start(client, "watch"))
        return false;
    atms__draft_string(client, "method", method);
    return true;
}

static int64_t finish_watch(atms *client, const struct atms_query *query,
                            atms_change_handler *handler, void *context)
{
    struct opening opening = {client, {.handler = handler, .context = context}};
    atms__draft_query(client, query);
    if (!handler)
        client->draft_fault = "a watch needs a handler";
    if (!client->draft_has_kb)
        atms__draft_string(client, "kb", client->kb);
    if (client->patience_ms)
        opening.watch.params = copy_draft(client);
    int outcome =
        atms__finish(client, &(struct waiter){.read = read_first_answer, .context = &opening});
    free(opening.watch.params);
    return outcome < 0 ? -1 : opening.watch.id;
}

int64_t atms_watch(atms *client, const char *method, const char *literal,
                   const struct atms_query *query, atms_change_handler *handler, void *context)
{
    if (!start_watch(client, method))
        return -1;
    atms__draft_string(client, "goal", literal);
    return finish_watch(client, query, handler, context);
}

int64_t atms_watch_context(atms *client, const char *const *environment, const char *prefix,
                           const struct atms_query *query, atms_change_handler *handler,
                           void *context)
{
    if (!start_watch(client, "context"))
        return -1;
    atms__draft_list(client, "environment", environment);
    atms__draft_string(client, "prefix", prefix);
    return finish_watch(client, query, handler, context);
}

int64_t atms_watch_supported(atms *client, const char *prefix, const struct atms_query *query,
                             atms_change_handler *handler, void *context)
{
    if (!start_watch(client, "supported"))
        return -1;
    atms__draft_string(client, "prefix", prefix);
    return finish_watch(client, query, handler, context);
}

/* A call of watch.sync or watch.move. */
struct errand {
    atms *client;
    int64_t id;
    const char *const *environment;
    bool moves;
    char *params;
};

/* From now on the watch opens again in its new environment. */
static bool note_move(void *context, struct span result)
{
    (void)result;
    struct errand *errand = context;
    struct watch *watch = find(errand->client, errand->id);
    if (!watch || !watch->params)
        return true;
    struct text params = {0};
    struct span environment = atms__scan_find(span_of(errand->params), "environment");
    text_put(&params, "{\"environment\":");
    text_add(&params, environment.at, span_size(environment));
    copy_members(&params, span_of(watch->params), ATMS_LIST("environment"));
    text_put(&params, "}");
    free(watch->params);
    watch->params = params.at;
    if (atms__text_string(&params))
        return true;
    end_for_memory(errand->client, watch);
    return false;
}

/* One that atms_send opened goes by the server's id. */
static int try_errand(struct errand *errand, const struct watch *watch)
{
    atms *client = errand->client;
    atms__draft(client, errand->moves ? "watch.move" : "watch.sync");
    atms__draft_key(client, "watch");
    atms__text_put_integer(&client->out, watch ? watch->server_id : errand->id);
    if (!errand->moves)
        return atms__finish(client, &(struct waiter){0});
    atms__draft_list(client, "environment", errand->environment);
    errand->params = copy_draft(client);
    int outcome = atms__finish(client, &(struct waiter){.read = note_move, .context = errand});
    free(errand->params);
    return outcome;
}

/* After a reconnection, the id of a watch that has ended may be the server's id of another. */
static bool is_stale(atms *client, int64_t id)
{
    struct watch wanted = {.server_id = id};
    if (!tfind(&wanted, &client->watches.by_server_id, compare_server_ids))
        return false;
    atms__fail(client, ATMS_NOT_FOUND, "the watch has ended");
    return true;
}

static bool enter_for_watch(atms *client, int64_t id)
{
    if (!atms__enter(client, true))
        return false;
    return id >= 0 || !atms__fail(client, ATMS_MISUSE, "a watch's id is negative");
}

static int run_errand(struct errand errand)
{
    atms *client = errand.client;
    if (!enter_for_watch(client, errand.id))
        return -1;
    for (;;) {
        const struct watch *watch;
        while ((watch = find(client, errand.id)) && !watch->server_id) {
            if (atomic_exchange(&client->interrupted, false))
                return atms__fail(client, ATMS_CANCELLED, "interrupted with no connection");
            atms__pump(client, -1);
        }
        if (!atms__still_connected(client) || (!watch && is_stale(client, errand.id)))
            return -1;
        uint64_t openings = watch ? watch->openings : 0;
        int outcome = try_errand(&errand, watch);
        watch = find(client, errand.id);
        if (!watch || (watch->server_id && watch->openings == openings))
            return outcome;
    }
}

int atms_watch_sync(atms *client, int64_t watch)
{
    return run_errand((struct errand){.client = client, .id = watch});
}

int atms_watch_move(atms *client, int64_t watch, const char *const *environment)
{
    return run_errand(
        (struct errand){.client = client, .id = watch, .environment = environment, .moves = true});
}

int atms_unwatch(atms *client, int64_t watch)
{
    if (!enter_for_watch(client, watch))
        return -1;
    struct watch *found = find(client, watch);
    if (!found && is_stale(client, watch))
        return -1;
    bool outlives_losses = found && found->params;
    int outcome = 0;
    if (!found || found->server_id) {
        atms__draft(client, "unwatch");
        atms__draft_key(client, "watch");
        atms__text_put_integer(&client->out, found ? found->server_id : watch);
        outcome = atms__finish(client, &(struct waiter){0});
    }
    if ((found = find(client, watch)))
        forget(client, found);
    if (!outlives_losses)
        return outcome;
    client->latest.error.code = 0; /* lost or moved, it is gone all the same */
    return 0;
}
