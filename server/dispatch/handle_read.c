/* Queries and listings. The answer comes from the cache, or is found on the loop or on a worker. */
#include "protocol/results.h"
#include "server/dispatch/call.h"
#include "server/queries/query_job.h"

enum { LONGEST_KEPT_REQUEST = 1024 * 1024 };

static void notify(struct query_job *query_job, const char *method, result_function *write)
{
    struct budget *budget = &query_job->job.budget;
    job_wait_for_reader(&query_job->job);
    reply_delete(query_job->news);
    query_job->news = reply_new_notification(budget, pool_meter(query_job->pool), method);
    if (!query_job->news)
        run_out_of_memory(budget);
    struct writer *writer = &query_job->news->head;
    size_t size;
    const char *id = reply_id(query_job->reply, &size);
    write_bytes(write_name(writer, "id"), id, size);
    write(query_job->rpc, writer);
    job_post(&query_job->job, &query_job->news->link, pool_bytes(writer->pool));
    query_job->news = NULL;
}

static void send_batch(struct answer *answer, void *query_job)
{
    if (family_size(&answer->sets))
        notify(query_job, "query.sets", result_batch);
}

static void send_progress(struct answer *answer, void *query_job)
{
    (void)answer;
    notify(query_job, "query.progress", result_progress);
}

static void answer_query(void *argument)
{
    struct query_job *query_job = argument;
    struct listing *listing = &query_job->rpc->listing;
    rpc_query_search(query_job->rpc);
    if (query_job->order_key.size && !query_job->order) {
        query_job->order = body_new(pool_budget(query_job->pool), pool_meter(query_job->pool));
        listing->new_order = &query_job->order->writer;
    }
    listing->order = query_job->order ? &query_job->order->writer : NULL;
    query_job_write_result(query_job);
}

/* The base may have moved on, or gone, since the query was put. */
static void keep_if_current(struct query_job *query_job)
{
    struct server *server = query_job->client->server;
    struct kb *kb = directory_find(&server->kbs, query_job->kb);
    struct session *session =
        kb && query_job->session ? directory_find(&kb->sessions, query_job->session) : NULL;
    if (!kb || !session != !query_job->session || kb_version(kb, session) != query_job->version)
        return;
    cache_add(&server->cache, query_job->key, query_job->body, &kb->kept,
              session ? &session->kept : NULL);
    if (query_job->order)
        cache_add(&server->cache, query_job->order_key, query_job->order, &kb->kept, NULL);
}

static void hand_over_result(struct query_job *query_job, struct reply *reply)
{
    if (query_job->key.size && rpc_query_is_repeatable(query_job->rpc))
        keep_if_current(query_job);
    reply->body = query_job->body;
    query_job->body = NULL;
}

static void finish(struct job *job)
{
    struct query_job *query_job = (struct query_job *)job;
    if (job->stop)
        client_set_error(query_job->reply, &job->budget.error);
    else
        hand_over_result(query_job, query_job->reply);
    if (query_job->client->server->rescue == query_job)
        query_job->client->server->rescue = NULL;
    query_job_end(query_job);
}

static enum outcome ask(struct call *call, struct kb *kb, struct session *session,
                        struct cache_key key)
{
    /* The way to save what a full daemon holds must be open, if to one client at a time. */
    struct server *server = call->server;
    bool is_rescue = call->request.method->result == list_export && !server->rescue &&
                     !call->client->outbox.size && !call->reply->batch;
    server->budget.overdraft = is_rescue ? SIZE_MAX : 0;
    struct query_job *query_job = query_job_open(call_make_tree(call), call->client, kb, session,
                                                 &call->request, NULL, false);
    struct rpc_query *rpc = query_job->rpc;
    query_job->key = key;
    query_job_attempt(query_job, kb);
    if (!query_job->is_quick)
        query_jobs_check_room(call->client);
    query_job->key.bytes = pool_copy(query_job->pool, key.bytes, key.size);
    if (key.size && request_whole(&call->request, P_OFFSET, 0)) {
        query_job->order_key = cache_make_listing_key(&server->cache, query_job->pool,
                                                      &call->request, query_job->version);
        query_job->order = cache_find(&server->cache, query_job->order_key);
    }
    rpc->answer.flush_argument = query_job;
    if (rpc->streams)
        rpc->answer.flush = send_batch;
    if (rpc->answer.wants_progress && !call->client->is_one_shot)
        rpc->answer.tell_progress = send_progress;
    if (!rpc->is_read)
        query_job->request_pool = pool_retain(call->text_pool);
    query_job->reply = call->reply;
    call->spare_tree = NULL;
    query_job->job.budget.overdraft = server->budget.overdraft;
    if (is_rescue)
        server->rescue = query_job;
    query_job_launch(query_job, kb, answer_query, finish);
    return OUTCOME_TAKEN;
}

enum outcome handle_read(struct call *call)
{
    struct server *server = call->server;
    const struct request *request = &call->request;
    bool streams = request_flag(request, P_STREAM, false);
    if (streams)
        call_need_connection(call, "a stream");
    if (!call->reply->is_wanted || call->client->is_gone)
        return OUTCOME_DONE;
    struct kb *kb = call_base_to_read(call, call_kb_name(call));
    if (!kb || query_jobs_are_flowing(call->client) ||
        query_job_should_wait(kb, request->method, false))
        return OUTCOME_WAIT;
    struct session *session = kb_session_to_read(kb, request_text(request, P_IN_SESSION, NULL));
    if (streams || request_flag(request, P_STATISTICS, false) ||
        request_is_larger(request, LONGEST_KEPT_REQUEST))
        return ask(call, kb, session, (struct cache_key){0});

    struct cache_key key =
        cache_make_key(&server->cache, call->pool, request, kb_version(kb, session));
    call->reply->body = cache_find(&server->cache, key);
    ++*(call->reply->body ? &server->counters.cache_hits : &server->counters.cache_misses);
    return call->reply->body ? OUTCOME_DONE : ask(call, kb, session, key);
}
