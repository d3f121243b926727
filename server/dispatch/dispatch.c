#include "server/dispatch/dispatch.h"

#include "protocol/more_finder.h"
#include "server/bases/commit.h"
#include "server/cluster/relay.h"
#include "server/dispatch/call.h"
#include "server/dispatch/memory_pressure.h"
#include "server/dispatch/route.h"
#include "server/queries/query_job.h"
#include "server/queries/watch.h"

/* A line shorter than the first is read even when memory is out, so that a client can still drop
 * something. One longer than the second is read on a worker. */
enum { SHORTEST_METERED = 16 * 1024, LONGEST_READ_ON_LOOP = 4 * MOST_BYTES_ON_LOOP };

static handler *const handlers[ACTION_COUNT] = {
    [ACTION_READ] = handle_read,
    [ACTION_WRITE] = handle_write,
    [ACTION_LOAD] = handle_load,
    [ACTION_SESSION_OPEN] = handle_session_open,
    [ACTION_SESSION_CHANGE] = handle_session_change,
    [ACTION_SESSION_INFO] = handle_session_info,
    [ACTION_SESSION_CLOSE] = handle_session_close,
    [ACTION_KB_CREATE] = handle_kb_create,
    [ACTION_KB_DROP] = handle_kb_drop,
    [ACTION_KB_LIST] = handle_kb_list,
    [ACTION_KB_INFO] = handle_kb_info,
    [ACTION_WATCH] = handle_watch,
    [ACTION_ON_WATCH] = handle_on_watch,
    [ACTION_PING] = handle_ping,
    [ACTION_AUTH] = handle_auth,
    [ACTION_CANCEL] = handle_cancel,
    [ACTION_SERVER_INFO] = handle_server_info,
    [ACTION_DISCOVER] = handle_discover,
    [ACTION_BACKUP] = handle_backup,
};

static void end_text(struct call *call)
{
    if (call->batch)
        batch_close(call->batch);
    if (call->client->is_peer && call->server->is_stopping)
        peer_tell_closing(call->client);
    call->client->call = NULL;
    pool_delete(call->text_pool);
}

void dispatch_refuse_line(struct client *client, const struct error *error)
{
    if (client->parts.pool || client->parts.relay)
        client_lose_part(client, true);
    client_refuse(client, error);
}

static void refuse_text(struct client *client, const char *text, size_t size,
                        const struct error *error)
{
    struct more_finder finder = {0};
    more_finder_feed(&finder, text, size);
    if (finder.is_found)
        client_lose_part(client, true);
    dispatch_refuse_line(client, error);
}

/* Whatever was wrong with it, a request that says `more` was meant as a part. */
static void note_refused_part(struct call *call)
{
    const struct json *more = json_member(json_member(call->next, "params"), "more");
    const struct json *method = json_member(call->next, "method");
    bool more_follow = more && more->kind != JSON_KIND_FALSE;
    if (more_follow || (method && json_equals(method, "load")))
        client_lose_part(call->client, more_follow);
}

static void check_access(const struct call *call, const struct json *name)
{
    if (call->client->access == ACCESS_NONE && !json_equals(name, "auth"))
        call_fail(call, ERROR_UNAUTHORIZED, "the first call must be auth, with a token");
}

static void check_method(const struct call *call, const struct method *method)
{
    if (method->needs_write_access && call->client->access != ACCESS_WRITE)
        call_fail(call, ERROR_UNAUTHORIZED, "the token is read-only, and %s writes", method->name);
    /* A peer is refused instead, and looks for the next owner. */
    if (call->server->is_stopping && !call->client->is_peer)
        call_fail(call, ERROR_CANCELLED, "the server is stopping");
    if (call->batch && !method->needs_write_access &&
        batch_bytes(call->batch) > call->server->settings.max_line)
        call_fail(call, ERROR_TOO_LARGE,
                  "the reply to this batch is already longer than a line (setting max_line)");
}

static void run_call(void *argument)
{
    struct call *call = argument;
    const struct envelope *envelope = &call->envelope;
    call->request.method = NULL;
    if (envelope->fault)
        call_fail(call, ERROR_REQUEST, "%s", envelope->fault);
    check_access(call, envelope->method);
    const struct method *method = request_find_method(&call->server->budget, envelope->method);
    call->request.method = method;
    check_method(call, method);
    call->pool = call->batch ? pool_child(call->text_pool) : call->text_pool;
    request_read(&call->request, &call->document, method, envelope->params);
    call->server->budget.overdraft = request_frees_memory(&call->request) ? SIZE_MAX : 0;
    if (call->server->cluster && !route_is_here(call))
        return;
    if (!call->request.values[P_KEY] || !call_repeats_write(call))
        call->outcome = handlers[method->action](call);
}

static void tidy_call(struct call *call)
{
    if (call->pool != call->text_pool)
        pool_delete(call->pool);
    pool_delete(call->spare_tree);
    pool_free(call->server->key_pool, call->key);
    call->pool = call->spare_tree = NULL;
    call->key = NULL;
    call->written = NULL;
}

static void end_call(struct call *call, const struct error *error)
{
    const struct method *method = call->request.method;
    if (method)
        call->server->counters.requests[method - methods]++;
    if (error) {
        note_refused_part(call);
        client_set_error(call->reply, error);
    } else if (call->key) {
        kb_add_key(call->written, call->key, call->reply);
        call->key = NULL;
    }
    bool is_taken = !error && (call->outcome == OUTCOME_TAKEN || call->outcome == OUTCOME_RELAYED);
    bool is_held = !is_taken && call->written && kb_is_unsettled(call->written);
    if (is_held)
        commit_hold(call->server, call->reply);
    else if (!is_taken)
        client_answer(call->reply);
    if (call->client->is_peer && (is_taken || is_held) && call->envelope.id)
        peer_tell_taken(call->client, call->envelope.id);
    call->route = (struct route){0};
    call->reply = NULL;
    tidy_call(call);
    call->next = json_after(call->next);
}

/* False when there is no memory even for an error. */
static bool open_call(struct call *call)
{
    call->envelope = envelope_open(call->next);
    call->reply = client_new_reply(call->client, call->batch, call->envelope.id);
    if (call->reply)
        call->reply->is_wanted = call->envelope.id || call->envelope.fault;
    return call->reply;
}

/* False if the call is not over. */
static bool attempt_call(struct call *call)
{
    struct budget *budget = &call->server->budget;
    if (call->client->verdict == VERDICT_AWAITED)
        return false;
    if (call->client->verdict != VERDICT_NONE && route_heed_verdict(call)) {
        end_call(call, NULL);
        return true;
    }
    tidy_call(call);
    size_t written = call->reply->head.bytes.size;
    enum stop stop = budget_try(budget, run_call, call);
    if (stop == STOP_MEMORY && pressure_evict(call->server)) {
        tidy_call(call);
        body_release(call->reply->body);
        call->reply->body = NULL;
        call->reply->head.bytes.size = written;
        stop = budget_try(budget, run_call, call);
    }
    budget->overdraft = 0;
    if (!stop && call->outcome == OUTCOME_WAIT) {
        tidy_call(call);
        client_wait(call->client);
        return false;
    }
    if (!stop && call->client->verdict == VERDICT_REFUSED)
        client_wake(call->client);
    if (!stop && (call->outcome == OUTCOME_AWAY || call->outcome == OUTCOME_RELAYED))
        return false;
    end_call(call, stop ? &budget->error : NULL);
    return true;
}

bool dispatch_continue(struct client *client, double until)
{
    struct call *call = client->call;
    if (!call)
        return true;
    if (call->is_away)
        return false;
    while (call->next != call->end) {
        if (!call->reply && (client->must_go || !open_call(call))) {
            client->must_go = true;
            break;
        }
        if (!attempt_call(call))
            return false;
        if (call->next != call->end && budget_now() >= until) {
            client_wake(client);
            return false;
        }
    }
    end_text(call);
    return true;
}

static void bind_pools(struct call *call, struct budget *budget)
{
    pool_bind(call->text_pool, budget);
    if (call->reply)
        pool_bind(call->reply->head.pool, budget);
    if (call->spare_tree)
        pool_bind(call->spare_tree, budget);
}

static void send_away(struct call *call, budget_work *work, void (*done)(struct job *))
{
    assert(!call->is_away);
    call->job = (struct job){.work = work, .done = done, .is_chore = true};
    call->job.budget.overdraft = call->server->budget.overdraft;
    call->is_away = true;
    bind_pools(call, &call->job.budget);
    workers_submit(call->server->workers, &call->job);
}

static struct call *welcome_back(struct job *job)
{
    struct call *call = list_item(job, struct call, job);
    call->is_away = false;
    bind_pools(call, &call->server->budget);
    client_wake(call->client);
    return call;
}

static void run_offload(void *job)
{
    struct call *call = list_item(job, struct call, job);
    call->offload->work(call);
}

static void finish_offload(struct job *job)
{
    struct call *call = welcome_back(job);
    const struct error *error = job->stop ? &job->budget.error : NULL;
    if (call->offload->back)
        error = call->offload->back(call, error);
    end_call(call, error);
}

enum outcome call_offload(struct call *call, const struct offload *offload)
{
    call->offload = offload;
    send_away(call, run_offload, finish_offload);
    return OUTCOME_AWAY;
}

void dispatch_advance(struct client *client)
{
    watches_advance(client);
    query_jobs_advance(client);
    relays_advance(client);
}

void dispatch_cancel_all(struct client *client)
{
    watches_end_for_client(client);
    query_jobs_cancel(client, NULL, 0);
    relays_cancel(client, NULL, 0);
}

void dispatch_hang_up(struct client *client)
{
    if (client->is_gone)
        return;
    client->is_gone = true;
    outbox_drop(&client->outbox, client->outbox.size);
    dispatch_cancel_all(client);
    client_wake(client);
}

void dispatch_interrupt(struct client *client)
{
    if (client->call && client->call->is_away)
        workers_cancel(&client->call->job);
    if (client->is_peer && !client->call)
        peer_tell_closing(client);
}

static void read_text(void *job)
{
    struct call *call = list_item(job, struct call, job);
    call->document = json_read(call->text_pool, call->text, call->size, ERROR_PARSE);
}

static void find_requests(void *job)
{
    struct call *call = list_item(job, struct call, job);
    if (!call->document.root)
        read_text(job);
    const struct json *root = call->document.root;
    bool is_batch = root->kind == JSON_KIND_LIST;
    if (is_batch && !root->size)
        call_fail(call, ERROR_REQUEST, "a batch must hold a request");
    if (is_batch)
        call->batch = batch_open(call->client);
    call->next = root + is_batch;
    call->end = json_after(root);
}

static void start_requests(struct call *call)
{
    struct budget *budget = &call->server->budget;
    if (budget_try(budget, find_requests, &call->job))
        refuse_text(call->client, call->text, call->size, &budget->error);
}

static void finish_reading(struct job *job)
{
    struct call *call = welcome_back(job);
    if (job->stop)
        refuse_text(call->client, call->text, call->size, &job->budget.error);
    else
        start_requests(call);
}

static void begin(struct client *client, const char *text, size_t size)
{
    struct server *server = client->server;
    struct meter *meter = size < SHORTEST_METERED ? NULL : &server->meter;
    struct pool *pool;
    struct call *call = pool_try_new_with(&server->budget, meter, sizeof *call, &pool);
    if (!call) {
        refuse_text(client, text, size, &server->budget.error);
        return;
    }
    call->text_pool = pool;
    call->text = text;
    call->size = size;
    call->server = server;
    call->client = client;
    client->call = call;
    if (size > LONGEST_READ_ON_LOOP)
        send_away(call, read_text, finish_reading);
    else
        start_requests(call);
}

void dispatch_begin(struct client *client, const char *text, size_t size)
{
    assert(!client->call);
    client->server->budget.overdraft = pressure_overdraft_to_read(client->server);
    begin(client, text, size);
    client->server->budget.overdraft = 0;
}
