#include "server/queries/query_job.h"

#include <inttypes.h>

/* How many of one client's query jobs may have a thread. The rest wait in its backlog. */
enum { MOST_RUNNING = 64, COMFORTABLE_BACKLOG = 32, MOST_BYTES_READ_ON_LOOP = 4096 };
#define SECONDS_OF_FLOW 0.05

/* What the loop may spend on a search; and how many members it may sort and write. */
enum { TICKS_ON_LOOP = 20000, MOST_WRITTEN_ON_LOOP = 4096 };

/* A base with fewer statements is read whole in less time than a wait for its index may take. */
enum { LEAST_LARGE = 20000 };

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
    struct derived *kept = is_own ? &session->derived : &kb->derived;
    if (!kept->workspace)
        kept->workspace = workspace_new(&kb->server->meter);
    return kept->workspace;
}

/* Its holder may have gone meanwhile. */
static void count_workspace(struct query_job *query_job, const struct workspace *workspace)
{
    struct server *server = query_job->client->server;
    struct kb *kb = workspace ? directory_find(&server->kbs, query_job->kb) : NULL;
    struct session *session =
        kb && query_job->session ? directory_find(&kb->sessions, query_job->session) : NULL;
    if (session && session->derived.workspace == workspace)
        derived_count_workspace(server, &session->derived);
    else if (kb && kb->derived.workspace == workspace)
        derived_count_workspace(server, &kb->derived);
}

/* The base, if its index is still the one that the query job was lent. */
static struct kb *find_lender(const struct query_job *query_job)
{
    const struct shared_index *index = query_job->rpc->local.shared;
    struct kb *kb = index ? directory_find(&query_job->client->server->kbs, query_job->kb) : NULL;
    return kb && kb->derived.index == index ? kb : NULL;
}

static void borrow_index(struct query_job *query_job, struct kb *kb)
{
    struct local *local = &query_job->rpc->local;
    if (!(local->is_held = derived_hold_index(kb->server, &kb->derived)))
        return;
    local->shared = kb->derived.index;
    kb->derived.lent_at = query_job->started;
}

/* The watches of the base may have been waiting for the index. */
static void mind_lender(const struct query_job *query_job)
{
    struct kb *kb = find_lender(query_job);
    if (!kb)
        return;
    derived_count_index(kb->server, &kb->derived);
    if (kb->derived.is_behind)
        derived_stir(kb->server, &kb->derived);
}

static void return_index(struct query_job *query_job)
{
    struct local *local = &query_job->rpc->local;
    if (!local->shared)
        return;
    local_let_go(local);
    mind_lender(query_job);
    shared_index_release(local->shared);
    clients_wake_waiting(query_job->client->server);
}

static bool is_small(const struct kb *kb)
{
    return snapshot_statement_slots(kb_shown(kb)) < LEAST_LARGE;
}

bool query_job_should_wait(const struct kb *kb, const struct method *method, bool is_watched)
{
    return derived_index_is_due_back(&kb->derived, kb_shown(kb)) &&
           (is_watched || (local_serves(method->query, false) && !is_small(kb)));
}

struct query_job *query_job_open(struct pool *pool, struct client *client, struct kb *kb,
                                 struct session *session, const struct request *request,
                                 struct watch *watch, bool forgiving)
{
    struct server *server = client->server;
    const struct settings *settings = &server->settings;
    struct query_job *query_job = pool_make(pool, struct query_job, 1);
    query_job->pool = pool;
    query_job->client = client;
    query_job->kb = copy_name(pool, kb->name);
    query_job->session = session ? copy_name(pool, session->name) : NULL;
    query_job->of_session = session;
    query_job->watch = watch;
    query_job->state = session ? session->shown : NULL;
    query_job->version = kb_version(kb, session);
    query_job->started = budget_now();
    query_job->job.budget.memory_limit = settings->max_query_memory;
    query_job->job.budget.deadline = query_job->deadline =
        query_job->started +
        1e-3 * (double)request_whole(request, P_TIMEOUT_MS, settings->query_timeout_ms);

    struct rpc_query_terms terms = {kb_shown(kb),          query_job->state, settings->max_sets,
                                    settings->max_nesting, server->secret,   forgiving};
    struct rpc_query *rpc = query_job->rpc = rpc_query_new(pool, request, &terms);
    if (!request_is_larger(request, MOST_BYTES_READ_ON_LOOP) &&
        !(session && session->shown->size > MOST_BYTES_READ_ON_LOOP))
        rpc_query_read(rpc);
    if (local_serves(request->method->query, watch))
        rpc->query.local = &rpc->local;
    return query_job;
}

void query_job_attempt(struct query_job *query_job, struct kb *kb)
{
    struct rpc_query *rpc = query_job->rpc;
    if (!rpc->query.local || !rpc->is_read || rpc->streams)
        return;
    borrow_index(query_job, kb);
    if (!rpc->local.is_held)
        return;
    bool is_first = !shared_index_bytes(kb->derived.index);
    pool_bind(query_job->pool, &query_job->job.budget);
    query_job->is_quick =
        rpc_query_attempt(rpc, TICKS_ON_LOOP) &&
        rpc->answer.sets.items.size + rpc->answer.literals.size <= MOST_WRITTEN_ON_LOOP;
    pool_bind(query_job->pool, &kb->server->budget);
    local_let_go(&rpc->local);
    if (!query_job->is_quick)
        derived_count_index(kb->server, &kb->derived);
    /* Many a small base gets just one hard question, which an index would only delay. */
    if (is_first && !rpc->is_searched && !query_job->watch && is_small(kb)) {
        rpc->query.local = NULL;
        rpc->local.was_sliced = false;
    }
}

void query_jobs_check_room(struct client *client)
{
    struct server *server = client->server;
    uint64_t most = server->settings.max_queued, workers = server->settings.workers;
    /* No client gets the whole of a large queue, so that there is room for others. */
    if (server->query_job_count < workers + most &&
        client->running_count + client->backlog_count < workers + most - most / 4)
        return;
    budget_fail(&server->budget, ERROR_EXHAUSTED,
                "too many queries are waiting for a worker (setting max_queued, %" PRIu64 ")",
                most);
}

bool query_jobs_are_flowing(const struct client *client)
{
    return client->backlog_count >= COMFORTABLE_BACKLOG &&
           budget_now() - client->last_answer < SECONDS_OF_FLOW;
}

static bool sends_mail(const struct query_job *query_job)
{
    return query_job->rpc->streams || query_job->rpc->answer.tell_progress;
}

static void note_mail(struct job *job)
{
    client_wake(((struct query_job *)job)->client);
}

static bool may_submit(const struct client *client)
{
    return client->running_count < MOST_RUNNING && client_has_room(client);
}

static void submit(struct query_job *query_job)
{
    assert(!query_job->is_submitted);
    struct client *client = query_job->client;
    list_remove(&query_job->of_client);
    list_add(&client->running, &query_job->of_client);
    client->backlog_count--;
    query_job->job.jumps_queue = !client->running_count++;
    query_job->is_submitted = true;
    workers_submit(client->server->workers, &query_job->job);
}

static void run_here(struct job *job)
{
    job->stop = budget_try(&job->budget, job->work, job);
    job->done(job);
}

/* The index goes only with a job that starts at once, since others may wait for it. */
static void equip_for_worker(struct query_job *query_job, struct kb *kb, bool starts_now)
{
    struct rpc_query *rpc = query_job->rpc;
    if (!rpc->method->query || rpc->is_searched)
        return;
    rpc->query.spare = &query_job->job.spare;
    rpc->query.workspace = choose_workspace(kb, query_job->of_session, &rpc->request);
    workspace_retain(rpc->query.workspace);
    if (starts_now && local_needs_index(&rpc->query))
        borrow_index(query_job, kb);
}

void query_job_launch(struct query_job *query_job, struct kb *kb, budget_work *work,
                      void (*done)(struct job *job))
{
    struct client *client = query_job->client;
    bool starts_now = !client->backlog_count && may_submit(client);
    equip_for_worker(query_job, kb, starts_now);
    snapshot_retain(query_job->rpc->query.snapshot);
    shared_index_retain(query_job->rpc->local.shared);
    session_state_retain(query_job->state);
    query_job->job.work = work;
    query_job->job.done = done;
    query_job->job.mailed = note_mail;
    pool_bind(query_job->pool, &query_job->job.budget);

    if (!client->running_count && !client->backlog_count)
        client->last_answer = query_job->started;
    client->holds++;
    client->stream_count += sends_mail(query_job);
    client->server->query_job_count++;
    list_add(&client->server->query_jobs, &query_job->of_server);
    list_add(&client->backlog, &query_job->of_client);
    client->backlog_count++;
    if (query_job->is_quick)
        run_here(&query_job->job);
    else if (starts_now)
        submit(query_job);
}

static void pass_on_mail(struct query_job *query_job)
{
    struct link mail = {0};
    if (query_job->is_submitted && sends_mail(query_job))
        job_take_mail(&query_job->job, &mail);
    for (struct link *link; (link = list_pop(&mail));)
        client_notify(query_job->client, list_item(link, struct reply, link));
}

static void log_if_slow(const struct query_job *query_job, double now)
{
    double milliseconds = 1e3 * (now - query_job->started);
    if (milliseconds < (double)query_job->client->server->settings.slow_query_ms)
        return;
    const struct rpc_query *rpc = query_job->rpc;
    struct set goal = rpc->query.goal;
    bool is_literal = goal.size == 1 && formula_is_literal(goal.at[0]);
    log_warning("slow query: %s%s%s%.200s on the base \"%s\"%s%s took %.0f ms%s", rpc->method->name,
                is_literal ? " of " : "", is_literal && lit_is_negated(goal.at[0]) ? "-" : "",
                is_literal ? query_name(&rpc->query, lit_var(goal.at[0])) : "", query_job->kb,
                query_job->session ? " in the session " : "",
                query_job->session ? query_job->session : "", milliseconds,
                rpc->stop || query_job->job.stop ? ", and was cut short" : "");
}

void query_job_end(struct query_job *query_job)
{
    assert(query_job->client->holds && query_job->client->server->query_job_count);
    struct client *client = query_job->client;
    client->last_answer = budget_now();
    log_if_slow(query_job, client->last_answer);
    pass_on_mail(query_job);
    if (query_job->reply)
        client_answer(query_job->reply);
    --*(query_job->is_submitted ? &client->running_count : &client->backlog_count);
    client->stream_count -= sends_mail(query_job);
    client->holds--;
    client->server->query_job_count--;
    client_wake(client);
    list_remove(&query_job->of_client);
    list_remove(&query_job->of_server);
    snapshot_release(query_job->rpc->query.snapshot);
    count_workspace(query_job, query_job->rpc->query.workspace);
    workspace_release(query_job->rpc->query.workspace);
    body_release(query_job->order);
    return_index(query_job);
    session_state_release(query_job->state);
    pool_delete(query_job->request_pool);
    body_release(query_job->body);
    reply_delete(query_job->news);
    pool_delete(query_job->pool);
}

void query_job_write_result(struct query_job *query_job)
{
    query_job->body = body_new(pool_budget(query_job->pool), pool_meter(query_job->pool));
    rpc_query_write(query_job->rpc, &query_job->body->writer);
}

static bool take_back(struct query_job *query_job)
{
    return !query_job->is_submitted || workers_withdraw(&query_job->job);
}

/* Ends one that never started. Its work then only has to write an empty answer, or fail. */
static void give_up(struct query_job *query_job)
{
    rpc_query_give_up(query_job->rpc);
    run_here(&query_job->job);
}

void query_job_cancel(struct query_job *query_job)
{
    budget_cancel(&query_job->job.budget);
    if (take_back(query_job))
        give_up(query_job);
    else
        workers_cancel(&query_job->job);
}

static bool answers(const struct query_job *query_job, const char *id, size_t size)
{
    size_t own_size;
    const char *own = query_job->reply ? reply_id(query_job->reply, &own_size) : NULL;
    return own && own_size == size && !memcmp(own, id, size);
}

bool query_jobs_cancel(struct client *client, const char *id, size_t size)
{
    bool was_found = false;
    struct link *lists[] = {&client->backlog, &client->running};
    for (size_t i = 0; i < 2; i++)
        list_each (link, lists[i]) {
            struct query_job *query_job = list_item(link, struct query_job, of_client);
            if (!id || answers(query_job, id, size)) {
                was_found = true;
                query_job_cancel(query_job);
            }
        }
    return was_found;
}

void query_jobs_advance(struct client *client)
{
    while (client->backlog_count && may_submit(client))
        submit(list_item(list_first(&client->backlog), struct query_job, of_client));
    if (client->stream_count && client_has_room_for_news(client))
        list_each (link, &client->running)
            pass_on_mail(list_item(link, struct query_job, of_client));
}

void query_jobs_expire(struct server *server)
{
    double now = budget_now();
    list_each (link, &server->query_jobs) {
        struct query_job *query_job = list_item(link, struct query_job, of_server);
        if (now >= query_job->deadline && take_back(query_job))
            give_up(query_job);
        else
            mind_lender(query_job);
    }
}
