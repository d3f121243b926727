/* Answering a watch's question again, and sending what has changed. */
#include "server/queries/watch_state.h"

/* A longer answer is compared with the next on a worker. */
enum { MOST_COMPARED_ON_LOOP = 4096 };

static void remember_answer(struct watch *watch, struct query_job *query_job)
{
    if (!(watch->next_pool = pool_new(&query_job->job.budget, pool_meter(query_job->pool))))
        run_out_of_memory(&query_job->job.budget);
    watch->next = sent_answer_make(watch->next_pool, query_job->rpc);
}

static void write_changes(struct watch *watch, struct query_job *query_job)
{
    struct budget *budget = &query_job->job.budget;
    struct rpc_query *rpc = query_job->rpc;
    query_job->news = reply_new_notification(budget, pool_meter(query_job->pool), "watch.changed");
    if (!query_job->news)
        run_out_of_memory(budget);
    struct writer *writer = &query_job->news->head;
    write_whole(write_name(writer, "watch"), watch->id);
    rpc_query_write_revisions(rpc, writer);
    pool_bind(watch->sent->pool, budget);
    if (!(watch->next ? sent_answer_compare(watch->sent, watch->next, rpc, writer)
                      : sent_answer_amend(watch->sent, rpc, writer))) {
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
    if (rpc->stop && (rpc->stop != STOP_LIMIT || rpc->is_capped))
        budget_fail(&query_job->job.budget, rpc->reason.kind, "%s", rpc->reason.message);
    if (!rpc->local.is_partial)
        remember_answer(watch, query_job);
    if (watch->sent) {
        write_changes(watch, query_job);
    } else {
        query_job_write_result(query_job);
        write_whole(write_name(&query_job->body->writer, "watch"), watch->id);
    }
}

static void send_answer(struct watch *watch, struct query_job *query_job)
{
    const struct rpc_query *rpc = query_job->rpc;
    if (watch->next) {
        pool_delete(watch->sent ? watch->sent->pool : NULL);
        watch->sent = watch->next;
        watch->next = NULL;
        watch->next_pool = NULL;
    }
    if (!rpc->local.is_anchored || rpc->naming.is_provisional) {
        watch->starts_afresh = true;
        watch->is_touched |= !watch_is_current(watch);
        list_add(&watch->kb->derived.unanchored, &watch->unanchored);
    }
    if (query_job->reply)
        query_job->reply->body = query_job->body;
    if (query_job->news)
        client_notify(watch->client, query_job->news);
    query_job->body = NULL;
    query_job->news = NULL;
    uint64_t revision = snapshot_revision(rpc->query.snapshot);
    query_job_end(query_job);
    watch_answer_syncs(&watch->syncs, revision, NULL);
    if (watch->is_touched)
        watch_touch(watch);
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
        watch_free(watch);
    else if (query_job->reply)
        watch_end(watch);
    else
        watch_end_and_tell(watch, job->budget.error);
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
    struct session *session = kb_session_to_read(watch->kb, watch->session);
    if (!(renewal->pool = pool_new(&server->budget, &server->meter)))
        run_out_of_memory(&server->budget);
    struct request request;
    request_read(&request, &watch->question, method_find("watch", strlen("watch")),
                 watch->question.root);
    request_follow(&request);
    watch->is_of_context = request.method->query == query_context;
    renewal->query_job = query_job_open(renewal->pool, watch->client, watch->kb, session, &request,
                                        watch, watch->sent);
}

struct query_job *watch_prepare(struct watch *watch)
{
    assert(!watch->query_job);
    struct renewal renewal = {.watch = watch};
    if (!budget_try(&watch->client->server->budget, open_query_job, &renewal))
        return renewal.query_job;
    pool_delete(renewal.pool);
    return NULL;
}

void watch_start(struct watch *watch, struct query_job *query_job, struct reply *reply)
{
    struct local *local = &query_job->rpc->local;
    local->watcher = watch->watcher;
    local->starts_afresh = watch->starts_afresh;
    watch->starts_afresh = watch->is_touched = false;
    watch->version = query_job->version;
    watch->query_job = query_job;
    query_job->reply = reply;
    query_job->request_pool = pool_retain(watch->question.pool);
    list_move(&watch->syncs, &watch->later_syncs);
    query_job_attempt(query_job, watch->kb);
    if (watch->sent && !local->is_partial)
        query_job->is_quick &= watch->sent->texts.entries.size <= MOST_COMPARED_ON_LOOP;
    query_job_launch(query_job, watch->kb, answer_again, finish);
}

void watches_advance(struct client *client)
{
    if (list_is_empty(&client->stale_watches))
        return;
    double until = budget_now() + TURN_SECONDS;
    list_each (link, &client->stale_watches) {
        if (!client_has_room_for_news(client) || client->backlog_count)
            return;
        struct watch *watch = list_item(link, struct watch, stale);
        if (watch->is_muted && client->batches)
            continue;
        if (query_job_should_wait(watch->kb, NULL, true)) {
            client_wait(client);
            return;
        }
        watch->is_muted = false;
        list_remove(link);
        struct query_job *query_job = watch_prepare(watch);
        if (query_job)
            watch_start(watch, query_job, NULL);
        else
            watch_end_and_tell(watch, client->server->budget.error);
        if (budget_now() >= until) {
            client_wake(client);
            return;
        }
    }
}
