#include "server/queries/query_job.h"

#include "protocol/recall.h"

#include <inttypes.h>

/* How many of one client's inquiries may have a thread. The rest wait in its backlog. */
enum { MOST_RUNNING = 64, COMFORTABLE_BACKLOG = 32, MOST_BYTES_READ_ON_LOOP = 4096 };
#define SECONDS_OF_FLOW 0.05

static const char *copy_name(struct pool *pool, const char *name)
{
    return pool_copy(pool, name, strlen(name));
}

/* A session's own, if the query has the session's focus. Without memory it does without. */
static struct workspace *choose_workspace(struct kb *kb, struct session *session,
                                          const struct request *request)
{
    bool is_own = session && !request->values[P_FOCUS] &&
                  session->shown->focus->document.root->kind != JSON_KIND_NULL;
    struct kept_workspace *kept = is_own ? &session->workspace : &kb->workspace;
    if (!kept->workspace)
        kept->workspace = workspace_new(&kb->server->meter);
    return kept->workspace;
}

/* Its holder may have gone meanwhile. */
static void count_workspace(struct inquiry *inquiry, const struct workspace *workspace)
{
    struct server *server = inquiry->client->server;
    struct kb *kb = workspace ? directory_find(&server->kbs, inquiry->kb) : NULL;
    struct session *session =
        kb && inquiry->session ? directory_find(&kb->sessions, inquiry->session) : NULL;
    if (session && session->workspace.workspace == workspace)
        kb_count_workspace(server, &session->workspace);
    else if (kb && kb->workspace.workspace == workspace)
        kb_count_workspace(server, &kb->workspace);
}

static void ask_memo(struct inquiry *inquiry, struct kb *kb)
{
    if (kb->borrower || (!kb->memo && !(kb->memo = memo_new(&kb->server->meter))))
        return;
    inquiry->wants_memo = !recall_quickly(inquiry->question, kb->memo) && memo_wants_time(kb->memo);
    kb_count_memo(kb);
}

static void borrow_memo(struct inquiry *inquiry)
{
    struct kb *kb = directory_find(&inquiry->client->server->kbs, inquiry->kb);
    inquiry->question->memo = kb->memo;
    kb->memo = NULL;
    kb->borrower = inquiry;
}

static void return_memo(struct inquiry *inquiry)
{
    struct kb *kb = directory_find(&inquiry->client->server->kbs, inquiry->kb);
    if (kb && kb->borrower == inquiry) {
        kb->memo = inquiry->question->memo;
        kb->borrower = NULL;
        kb_count_memo(kb);
    } else {
        memo_delete(inquiry->question->memo);
    }
}

struct inquiry *inquiry_open(struct pool *pool, struct client *client, struct kb *kb,
                             struct session *session, const struct request *request, bool forgiving)
{
    struct server *server = client->server;
    const struct settings *settings = &server->settings;
    struct inquiry *inquiry = pool_make(pool, struct inquiry, 1);
    inquiry->pool = pool;
    inquiry->client = client;
    inquiry->kb = copy_name(pool, kb->name);
    inquiry->session = session ? copy_name(pool, session->name) : NULL;
    inquiry->state = session ? session->shown : NULL;
    inquiry->version = kb_version(kb, session);
    inquiry->started = budget_now();
    inquiry->job.budget.memory_limit = settings->max_query_memory;
    inquiry->job.budget.deadline = inquiry->deadline =
        inquiry->started +
        1e-3 * (double)request_whole(request, P_TIMEOUT_MS, settings->query_timeout_ms);

    struct question_terms terms = {kb_shown(kb),          inquiry->state, settings->max_sets,
                                   settings->max_nesting, server->secret, forgiving};
    struct question *question = inquiry->question = question_new(pool, request, &terms);
    if (!request_is_larger(request, MOST_BYTES_READ_ON_LOOP) &&
        !(session && session->shown->size > MOST_BYTES_READ_ON_LOOP))
        question_read(question);
    if (recall_suits(question))
        ask_memo(inquiry, kb);
    if (request->method->query && !question->is_recalled)
        question->query.workspace = choose_workspace(kb, session, request);
    return inquiry;
}

void inquiries_check_room(struct client *client)
{
    struct server *server = client->server;
    uint64_t most = server->settings.max_queued, workers = server->settings.workers;
    /* No client gets the whole of a large queue, so that there is room for others. */
    if (server->inquiry_count < workers + most &&
        client->running_count + client->backlog_count < workers + most - most / 4)
        return;
    budget_fail(&server->budget, ERROR_EXHAUSTED,
                "too many queries are waiting for a worker (setting max_queued, %" PRIu64 ")",
                most);
}

bool inquiries_are_flowing(const struct client *client)
{
    return client->backlog_count >= COMFORTABLE_BACKLOG &&
           budget_now() - client->last_answer < SECONDS_OF_FLOW;
}

static void note_mail(struct job *job)
{
    client_wake(((struct inquiry *)job)->client);
}

static bool may_submit(const struct client *client)
{
    return client->running_count < MOST_RUNNING && client_has_room(client);
}

static void submit(struct inquiry *inquiry)
{
    struct client *client = inquiry->client;
    list_remove(&inquiry->of_client);
    list_add(&client->running, &inquiry->of_client);
    client->backlog_count--;
    inquiry->job.jumps_queue = !client->running_count++;
    inquiry->is_submitted = true;
    workers_submit(client->server->workers, &inquiry->job);
}

void inquiry_launch(struct inquiry *inquiry, budget_work *work, void (*done)(struct job *job))
{
    struct client *client = inquiry->client;
    struct query *query = &inquiry->question->query;
    snapshot_retain(query->snapshot);
    workspace_retain(query->workspace);
    session_state_retain(inquiry->state);
    if (inquiry->wants_memo)
        borrow_memo(inquiry);
    query->spare = &inquiry->job.spare;
    inquiry->job.work = work;
    inquiry->job.done = done;
    inquiry->job.mailed = note_mail;
    pool_bind(inquiry->pool, &inquiry->job.budget);

    if (!client->running_count && !client->backlog_count)
        client->last_answer = inquiry->started;
    client->holds++;
    client->stream_count += inquiry->question->streams;
    client->server->inquiry_count++;
    list_add(&client->server->inquiries, &inquiry->of_server);
    list_add(&client->backlog, &inquiry->of_client);
    if (++client->backlog_count == 1 && may_submit(client))
        submit(inquiry);
}

static void pass_on_mail(struct inquiry *inquiry)
{
    struct link mail = {0};
    if (inquiry->is_submitted && inquiry->question->streams)
        job_take_mail(&inquiry->job, &mail);
    for (struct link *link; (link = list_pop(&mail));)
        client_notify(inquiry->client, list_item(link, struct reply, link));
}

static void log_if_slow(const struct inquiry *inquiry, double now)
{
    double milliseconds = 1e3 * (now - inquiry->started);
    if (milliseconds < (double)inquiry->client->server->settings.slow_query_ms)
        return;
    const struct question *question = inquiry->question;
    struct set goal = question->query.goal;
    bool is_literal = goal.size == 1 && formula_is_literal(goal.at[0]);
    log_warning(
        "slow query: %s%s%s%.200s on the base \"%s\"%s%s took %.0f ms%s", question->method->name,
        is_literal ? " of " : "", is_literal && lit_is_negated(goal.at[0]) ? "-" : "",
        is_literal ? query_name(&question->query, lit_var(goal.at[0])) : "", inquiry->kb,
        inquiry->session ? " in the session " : "", inquiry->session ? inquiry->session : "",
        milliseconds, question->stop || inquiry->job.stop ? ", and was cut short" : "");
}

void inquiry_end(struct inquiry *inquiry)
{
    struct client *client = inquiry->client;
    client->last_answer = budget_now();
    log_if_slow(inquiry, client->last_answer);
    pass_on_mail(inquiry);
    if (inquiry->reply)
        client_answer(inquiry->reply);
    --*(inquiry->is_submitted ? &client->running_count : &client->backlog_count);
    client->stream_count -= inquiry->question->streams;
    client->holds--;
    client->server->inquiry_count--;
    client_wake(client);
    list_remove(&inquiry->of_client);
    list_remove(&inquiry->of_server);
    snapshot_release(inquiry->question->query.snapshot);
    count_workspace(inquiry, inquiry->question->query.workspace);
    workspace_release(inquiry->question->query.workspace);
    body_release(inquiry->order);
    if (inquiry->wants_memo)
        return_memo(inquiry);
    session_state_release(inquiry->state);
    message_release(inquiry->message);
    body_release(inquiry->body);
    reply_delete(inquiry->news);
    pool_delete(inquiry->pool);
}

void inquiry_write_result(struct inquiry *inquiry)
{
    inquiry->body = body_new(pool_budget(inquiry->pool), pool_meter(inquiry->pool));
    question_write(inquiry->question, &inquiry->body->writer);
}

static bool take_back(struct inquiry *inquiry)
{
    return !inquiry->is_submitted || workers_withdraw(&inquiry->job);
}

/* Ends one that never started. Its work then only has to write an empty answer, or fail. */
static void give_up(struct inquiry *inquiry)
{
    struct job *job = &inquiry->job;
    question_give_up(inquiry->question);
    job->stop = budget_try(&job->budget, job->work, job);
    job->done(job);
}

void inquiry_cancel(struct inquiry *inquiry)
{
    budget_cancel(&inquiry->job.budget);
    if (take_back(inquiry))
        give_up(inquiry);
    else
        workers_cancel(&inquiry->job);
}

static bool answers(const struct inquiry *inquiry, const char *id, size_t size)
{
    size_t own_size;
    const char *own = inquiry->reply ? reply_id(inquiry->reply, &own_size) : NULL;
    return own && own_size == size && !memcmp(own, id, size);
}

bool inquiries_cancel(struct client *client, const char *id, size_t size)
{
    bool was_found = false;
    struct link *lists[] = {&client->backlog, &client->running};
    for (size_t i = 0; i < 2; i++)
        list_each (link, lists[i]) {
            struct inquiry *inquiry = list_item(link, struct inquiry, of_client);
            if (!id || answers(inquiry, id, size)) {
                was_found = true;
                inquiry_cancel(inquiry);
            }
        }
    return was_found;
}

void inquiries_advance(struct client *client)
{
    while (client->backlog_count && may_submit(client))
        submit(list_item(list_first(&client->backlog), struct inquiry, of_client));
    if (client->stream_count && client_has_room_for_news(client))
        list_each (link, &client->running)
            pass_on_mail(list_item(link, struct inquiry, of_client));
}

void inquiries_expire(struct server *server)
{
    double now = budget_now();
    list_each (link, &server->inquiries) {
        struct inquiry *inquiry = list_item(link, struct inquiry, of_server);
        if (now >= inquiry->deadline && take_back(inquiry))
            give_up(inquiry);
    }
}
