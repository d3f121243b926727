#include "server/queries/watch.h"

#include "protocol/changes.h"
#include "server/queries/query_job.h"

#include <inttypes.h>

struct watch {
    struct pool *pool; /* holds it */
    uint64_t id;
    struct client *client;
    struct kb *kb; /* NULL once it has ended */
    struct link of_client, of_base, of_session, stale;
    struct request request;
    struct pool *request_pool; /* retained */
    /* Its reply may be waiting in a batch, and must come before its first change. */
    bool is_muted;

    struct pool *sent_pool, *next_pool;
    struct sent_sets *sent, *next; /* `next` is the query job's */
    uint64_t version, revision;    /* of what was sent */
    struct query_job *query_job;   /* or NULL */
    /* Replies to watch.sync, that wait for that query job or for the one after it. */
    struct link syncs, later_syncs;
};

static const char *session_name(const struct watch *watch)
{
    return request_text(&watch->request, P_IN_SESSION, NULL);
}

/* Whether `version` is what a query would see now. A session that has gone never is. */
static bool is_current(const struct watch *watch, uint64_t version)
{
    const char *name = session_name(watch);
    const struct session *session = name ? directory_find(&watch->kb->sessions, name) : NULL;
    return !name == !session && kb_version(watch->kb, session) == version;
}

static void mark_if_stale(struct watch *watch)
{
    if (watch->query_job || is_current(watch, watch->version))
        return;
    list_add(&watch->client->stale_watches, &watch->stale);
    client_wake(watch->client);
}

static void end_for_base(struct derived *derived, const struct error *reason);

void watches_stir(struct server *server)
{
    for (struct link *link; (link = list_pop(&server->stirred));) {
        struct derived *derived = list_item(link, struct derived, stirred);
        list_each (place, &derived->watches)
            mark_if_stale(derived->end_watches == end_for_base
                              ? list_item(place, struct watch, of_base)
                              : list_item(place, struct watch, of_session));
    }
}

static void answer_syncs(const struct watch *watch, struct link *replies, const struct error *error)
{
    for (struct link *link; (link = list_pop(replies));) {
        struct reply *reply = list_item(link, struct reply, link);
        if (error)
            client_set_error(reply, error);
        else /* watch_sync made room */
            write_whole(write_name(&reply->head, "revision"), watch->revision);
        client_answer(reply);
    }
}

static void free_watch(struct watch *watch)
{
    pool_delete(watch->request_pool);
    pool_delete(watch->sent_pool);
    pool_delete(watch->next_pool);
    pool_delete(watch->pool);
}

void watch_end(struct watch *watch)
{
    assert(watch->kb);
    struct error error;
    error_set(&error, ERROR_NOT_FOUND, "the watch %" PRIu64 " has ended", watch->id);
    answer_syncs(watch, &watch->syncs, &error);
    answer_syncs(watch, &watch->later_syncs, &error);
    list_remove(&watch->of_client);
    list_remove(&watch->of_base);
    list_remove(&watch->of_session);
    list_remove(&watch->stale);
    watch->kb = NULL;
    watch->client->server->counters.watches--;
    if (watch->query_job)
        query_job_cancel(watch->query_job);
    else
        free_watch(watch);
}

struct ending {
    struct reply *reply;
    uint64_t id;
    const struct error *error;
};

static void write_ending(void *argument)
{
    static const char *const reasons[ERROR_KINDS] = {[ERROR_TOO_LARGE] = "limit",
                                                     [ERROR_TIMEOUT] = "timeout",
                                                     [ERROR_EXHAUSTED] = "memory",
                                                     [ERROR_NOT_FOUND] = "gone",
                                                     [ERROR_STORAGE] = "moved"};
    const struct ending *ending = argument;
    struct writer *writer = &ending->reply->head;
    const char *reason = reasons[ending->error->kind];
    write_whole(write_name(writer, "watch"), ending->id);
    write_text(write_name(writer, "reason"), reason ? reason : "error");
    write_text(write_name(writer, "message"), ending->error->message);
}

static void end_and_tell(struct watch *watch, struct error error)
{
    struct client *client = watch->client;
    struct budget *budget = &client->server->budget;
    struct ending ending = {reply_new_notification(budget, NULL, "watch.ended"), watch->id, &error};
    if (ending.reply && !budget_try(budget, write_ending, &ending)) {
        client_notify(client, ending.reply);
    } else {
        /* Only a closed connection can now show that no more changes will come. */
        reply_delete(ending.reply);
        client->must_go = true;
        client_wake(client);
    }
    watch_end(watch);
}

static void end_for(struct watch *watch, const struct error *reason)
{
    if (watch->sent)
        end_and_tell(watch, *reason);
    else
        watch_end(watch);
}

static void end_for_base(struct derived *derived, const struct error *reason)
{
    list_each (link, &derived->watches)
        end_for(list_item(link, struct watch, of_base), reason);
}

static void end_for_session(struct derived *derived, const struct error *reason)
{
    list_each (link, &derived->watches)
        end_for(list_item(link, struct watch, of_session), reason);
}

void watches_end_for_client(struct client *client)
{
    list_each (link, &client->watches)
        watch_end(list_item(link, struct watch, of_client));
}

static void write_changes(struct query_job *query_job)
{
    struct watch *watch = query_job->watch;
    struct budget *budget = &query_job->job.budget;
    query_job->news = reply_new_notification(budget, pool_meter(query_job->pool), "watch.changed");
    if (!query_job->news)
        run_out_of_memory(budget);
    struct writer *writer = &query_job->news->head;
    write_whole(write_name(writer, "watch"), watch->id);
    rpc_query_write_revisions(query_job->rpc, writer);
    if (!sent_sets_write_changes(writer, watch->sent, watch->next)) {
        reply_delete(query_job->news);
        query_job->news = NULL;
    }
}

static void answer_again(void *argument)
{
    struct query_job *query_job = argument;
    struct watch *watch = query_job->watch;
    struct rpc_query *rpc = query_job->rpc;
    rpc_query_search(rpc);
    if (rpc->stop)
        budget_fail(&query_job->job.budget, rpc->reason.kind, "%s", rpc->reason.message);
    if (!(watch->next_pool = pool_new(&query_job->job.budget, pool_meter(query_job->pool))))
        run_out_of_memory(&query_job->job.budget);
    watch->next = sent_sets_make(watch->next_pool, rpc);
    if (watch->sent) {
        write_changes(query_job);
    } else {
        query_job_write_result(query_job);
        write_whole(write_name(&query_job->body->writer, "watch"), watch->id);
    }
}

static void send_answer(struct watch *watch, struct query_job *query_job)
{
    pool_delete(watch->sent_pool);
    watch->sent_pool = watch->next_pool;
    watch->sent = watch->next;
    watch->next_pool = NULL;
    watch->version = query_job->version;
    watch->revision = snapshot_revision(query_job->rpc->query.snapshot);
    if (query_job->reply)
        query_job->reply->body = query_job->body;
    if (query_job->news)
        client_notify(watch->client, query_job->news);
    query_job->body = NULL;
    query_job->news = NULL;
    query_job_end(query_job);
    answer_syncs(watch, &watch->syncs, NULL);
    mark_if_stale(watch);
}

static void finish(struct job *job)
{
    struct query_job *query_job = (struct query_job *)job;
    struct watch *watch = query_job->watch;
    watch->query_job = NULL;
    if (watch->kb && !job->stop) {
        send_answer(watch, query_job);
        return;
    }
    if (!watch->kb)
        error_set(&job->budget.error, ERROR_CANCELLED, "the watch ended before its first answer");
    if (query_job->reply)
        client_set_error(query_job->reply, &job->budget.error);
    if (!watch->kb)
        free_watch(watch);
    else if (query_job->reply)
        watch_end(watch);
    else
        end_and_tell(watch, job->budget.error);
    query_job_end(query_job);
}

/* A query job for a watch, while it is being made. */
struct renewal {
    struct watch *watch;
    struct pool *pool;
    struct query_job *query_job;
};

static void open_query_job(void *argument)
{
    struct renewal *renewal = argument;
    struct watch *watch = renewal->watch;
    struct server *server = watch->client->server;
    struct session *session = kb_session_to_read(watch->kb, session_name(watch));
    if (!(renewal->pool = pool_new(&server->budget, &server->meter)))
        run_out_of_memory(&server->budget);
    renewal->query_job = query_job_open(renewal->pool, watch->client, watch->kb, session,
                                        &watch->request, watch->sent);
}

/* False, with the error in the server's budget, if the query cannot be put. */
static bool renew(struct watch *watch, struct reply *reply)
{
    assert(!watch->query_job);
    struct renewal renewal = {.watch = watch};
    if (budget_try(&watch->client->server->budget, open_query_job, &renewal)) {
        pool_delete(renewal.pool);
        return false;
    }
    watch->query_job = renewal.query_job;
    watch->query_job->watch = watch;
    watch->query_job->reply = reply;
    list_move(&watch->syncs, &watch->later_syncs);
    query_job_launch(watch->query_job, answer_again, finish);
    return true;
}

void watches_advance(struct client *client)
{
    list_each (link, &client->stale_watches) {
        if (!client_has_room_for_news(client) || client->backlog_count)
            return;
        struct watch *watch = list_item(link, struct watch, stale);
        if (watch->is_muted && client->batches)
            continue;
        watch->is_muted = false;
        list_remove(link);
        if (!renew(watch, NULL))
            end_and_tell(watch, client->server->budget.error);
    }
}

void watch_open(struct pool *pool, struct kb *kb, const struct request *request,
                struct pool *request_pool, struct reply *reply)
{
    struct server *server = kb->server;
    struct watch *watch = pool_make(pool, struct watch, 1);
    *watch = (struct watch){.pool = pool,
                            .id = server->last_watch + 1,
                            .client = reply->client,
                            .kb = kb,
                            .request = *request,
                            .is_muted = reply->batch};
    request_follow(&watch->request);
    if (!renew(watch, reply))
        budget_stop(&server->budget, server->budget.stop);
    watch->request_pool = pool_retain(request_pool);
    server->last_watch++;
    server->counters.watches++;
    list_add(&reply->client->watches, &watch->of_client);
    list_add(&kb->derived.watches, &watch->of_base);
    kb->derived.end_watches = end_for_base;
    struct session *session = kb_session_to_read(kb, session_name(watch));
    if (session) {
        list_add(&session->derived.watches, &watch->of_session);
        session->derived.end_watches = end_for_session;
    }
}

struct watch *watch_find(const struct client *client, uint64_t id)
{
    list_each (link, &client->watches)
        if (list_item(link, struct watch, of_client)->id == id)
            return list_item(link, struct watch, of_client);
    return NULL;
}

void watch_sync(struct watch *watch, struct reply *reply)
{
    enum { ROOM_FOR_REVISION = 40 };
    struct writer *result = &reply->head;
    array_reserve(result->pool, &result->bytes, result->bytes.size + ROOM_FOR_REVISION);
    watch->is_muted = false;
    bool is_soon = is_current(watch, watch->query_job ? watch->query_job->version : watch->version);
    list_add(is_soon ? &watch->syncs : &watch->later_syncs, &reply->link);
    if (!watch->query_job)
        answer_syncs(watch, &watch->syncs, NULL);
    mark_if_stale(watch);
}
