/* Queries and listings. The answer comes from the cache, or from the base's memo, or from a worker.
 */
#include "protocol/results.h"
#include "server/queries/query_job.h"

/* More members than this are sorted and written on a worker, even if the memo knew them. */
enum { MOST_WRITTEN_ON_LOOP = 4096 };
enum { LONGEST_KEPT_REQUEST = 1024 * 1024 };

static void send_batch(struct answer *answer, void *argument)
{
    struct inquiry *inquiry = argument;
    struct budget *budget = &inquiry->job.budget;
    if (!family_size(&answer->sets))
        return;
    job_wait_for_reader(&inquiry->job);
    reply_delete(inquiry->news);
    inquiry->news = reply_new_notification(budget, pool_meter(inquiry->pool), "query.sets");
    if (!inquiry->news)
        run_out_of_memory(budget);
    struct writer *writer = &inquiry->news->head;
    size_t size;
    const char *id = reply_id(inquiry->reply, &size);
    write_bytes(write_name(writer, "id"), id, size);
    result_batch(inquiry->question, writer);
    job_post(&inquiry->job, &inquiry->news->link, pool_bytes(writer->pool));
    inquiry->news = NULL;
}

static void answer_question(void *argument)
{
    struct inquiry *inquiry = argument;
    struct listing *listing = &inquiry->question->listing;
    question_search(inquiry->question);
    if (inquiry->order_key.size && !inquiry->order) {
        inquiry->order = body_new(pool_budget(inquiry->pool), pool_meter(inquiry->pool));
        listing->new_order = &inquiry->order->writer;
    }
    listing->order = inquiry->order ? &inquiry->order->writer : NULL;
    inquiry_write_result(inquiry);
}

/* The base may have moved on, or gone, since the question was put. */
static void keep_if_current(struct inquiry *inquiry)
{
    struct server *server = inquiry->client->server;
    struct kb *kb = directory_find(&server->kbs, inquiry->kb);
    struct session *session =
        kb && inquiry->session ? directory_find(&kb->sessions, inquiry->session) : NULL;
    if (!kb || !session != !inquiry->session || kb_version(kb, session) != inquiry->version)
        return;
    cache_add(&server->cache, inquiry->key, inquiry->body, &kb->kept,
              session ? &session->kept : NULL);
    if (inquiry->order)
        cache_add(&server->cache, inquiry->order_key, inquiry->order, &kb->kept, NULL);
}

static void hand_over_result(struct inquiry *inquiry, struct reply *reply)
{
    if (inquiry->key.size && question_is_repeatable(inquiry->question))
        keep_if_current(inquiry);
    reply->body = inquiry->body;
    inquiry->body = NULL;
}

static void finish(struct job *job)
{
    struct inquiry *inquiry = (struct inquiry *)job;
    if (job->stop)
        client_set_error(inquiry->reply, &job->budget.error);
    else
        hand_over_result(inquiry, inquiry->reply);
    if (inquiry->client->server->rescue == inquiry)
        inquiry->client->server->rescue = NULL;
    inquiry_end(inquiry);
}

static void answer_on_loop(struct call *call, struct inquiry *inquiry)
{
    struct budget *budget = &call->server->budget;
    enum stop stop = budget_try(budget, answer_question, inquiry);
    if (stop) {
        body_release(inquiry->body);
        budget_stop(budget, stop);
    }
    hand_over_result(inquiry, call->reply);
}

static enum outcome ask(struct call *call, struct kb *kb, struct session *session,
                        struct cache_key key)
{
    /* The way to save what a full daemon holds must be open, if to one client at a time. */
    struct server *server = call->server;
    bool is_rescue = call->request.method->result == list_export && !server->rescue &&
                     !call->client->outbox.size && !call->reply->batch;
    server->budget.overdraft = is_rescue ? SIZE_MAX : 0;
    struct inquiry *inquiry =
        inquiry_open(call_make_tree(call), call->client, kb, session, &call->request, false);
    struct question *question = inquiry->question;
    inquiry->key = key;
    if (question->is_recalled && question->answer.sets.items.size <= MOST_WRITTEN_ON_LOOP) {
        answer_on_loop(call, inquiry);
        return OUTCOME_DONE;
    }
    inquiries_check_room(call->client);
    inquiry->key.bytes = pool_copy(inquiry->pool, key.bytes, key.size);
    if (key.size && request_whole(&call->request, P_OFFSET, 0)) {
        inquiry->order_key =
            cache_make_listing_key(&server->cache, inquiry->pool, &call->request, inquiry->version);
        inquiry->order = cache_find(&server->cache, inquiry->order_key);
    }
    if (question->streams) {
        question->answer.flush = send_batch;
        question->answer.flush_argument = inquiry;
    }
    if (!question->is_read)
        inquiry->message = call_retain_message(call);
    inquiry->reply = call->reply;
    call->spare_tree = NULL;
    inquiry->job.budget.overdraft = server->budget.overdraft;
    if (is_rescue)
        server->rescue = inquiry;
    inquiry_launch(inquiry, answer_question, finish);
    return OUTCOME_TAKEN;
}

enum outcome handle_question(struct call *call)
{
    struct server *server = call->server;
    const struct request *request = &call->request;
    bool streams = request_flag(request, P_STREAM, false);
    if (streams)
        call_need_connection(call, "a stream");
    if (!call->reply->is_wanted || call->client->is_gone)
        return OUTCOME_DONE;
    struct kb *kb = call_base_to_read(call, call_kb_name(call));
    if (!kb || inquiries_are_flowing(call->client))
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
