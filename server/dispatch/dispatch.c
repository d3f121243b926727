#include "server/dispatch/dispatch.h"

#include "protocol/more_finder.h"
#include "server/bases/commit.h"
#include "server/dispatch/call.h"
#include "server/dispatch/memory_pressure.h"

/* A line shorter than the first is read even when memory is out, so that a client can still drop
 * something. One longer than the second is read on a worker. */
enum { SHORTEST_METERED = 16 * 1024, LONGEST_READ_ON_LOOP = 4 * MOST_BYTES_ON_LOOP };

struct message {
    struct call call;
    struct pool *pool;
    size_t references;
    const char *text;
    size_t size;
    struct document document;
    const struct json *next, *end; /* the requests that are left */
    struct batch *batch;           /* or NULL */
    struct envelope envelope;      /* of the call's request */
    enum outcome outcome;
    const struct offload *offload;
    bool is_away;
    struct job job;
};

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
    [ACTION_WATCH_SYNC] = handle_watch_sync,
    [ACTION_UNWATCH] = handle_unwatch,
    [ACTION_PING] = handle_ping,
    [ACTION_AUTH] = handle_auth,
    [ACTION_CANCEL] = handle_cancel,
    [ACTION_SERVER_INFO] = handle_server_info,
    [ACTION_DISCOVER] = handle_discover,
    [ACTION_BACKUP] = handle_backup,
};

struct message *call_retain_message(struct call *call)
{
    struct message *message = list_item(call, struct message, call);
    message->references++;
    return message;
}

void message_release(struct message *message)
{
    if (message && !--message->references)
        pool_delete(message->pool);
}

static void end_message(struct message *message)
{
    if (message->batch)
        batch_close(message->batch);
    message->call.client->message = NULL;
    message_release(message);
}

void dispatch_refuse_line(struct client *client, const struct error *error)
{
    if (client->parts.pool)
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
static void note_refused_part(struct message *message)
{
    const struct json *more = json_member(json_member(message->next, "params"), "more");
    const struct json *method = json_member(message->next, "method");
    bool more_follow = more && more->kind != JSON_KIND_FALSE;
    if (more_follow || (method && json_equals(method, "load")))
        client_lose_part(message->call.client, more_follow);
}

static void check_access(const struct call *call, const struct json *name)
{
    if (call->client->access == ACCESS_NONE && !json_equals(name, "auth"))
        call_fail(call, ERROR_UNAUTHORIZED, "the first call must be auth, with a token");
}

static void check_method(const struct message *message, const struct method *method)
{
    const struct call *call = &message->call;
    if (method->needs_write_access && call->client->access != ACCESS_WRITE)
        call_fail(call, ERROR_UNAUTHORIZED, "the token is read-only, and %s writes", method->name);
    if (call->server->is_stopping)
        call_fail(call, ERROR_CANCELLED, "the server is stopping");
    if (message->batch && !method->needs_write_access &&
        batch_bytes(message->batch) > call->server->settings.max_line)
        call_fail(call, ERROR_TOO_LARGE,
                  "the reply to this batch is already longer than a line (setting max_line)");
}

static void run_call(void *argument)
{
    struct message *message = argument;
    struct call *call = &message->call;
    const struct envelope *envelope = &message->envelope;
    call->request.method = NULL;
    if (envelope->fault)
        call_fail(call, ERROR_REQUEST, "%s", envelope->fault);
    check_access(call, envelope->method);
    const struct method *method = request_find_method(&call->server->budget, envelope->method);
    call->request.method = method;
    check_method(message, method);
    call->pool = message->batch ? pool_child(message->pool) : message->pool;
    request_read(&call->request, &message->document, method, envelope->params);
    call->server->budget.overdraft = request_frees_memory(&call->request) ? SIZE_MAX : 0;
    message->outcome = handlers[method->action](call);
}

static void tidy_call(struct message *message)
{
    struct call *call = &message->call;
    if (call->pool != message->pool)
        pool_delete(call->pool);
    pool_delete(call->spare_tree);
    call->pool = call->spare_tree = NULL;
    call->written = NULL;
}

static void end_call(struct message *message, const struct error *error)
{
    struct call *call = &message->call;
    const struct method *method = call->request.method;
    if (method)
        call->server->counters.requests[method - methods]++;
    if (error) {
        note_refused_part(message);
        client_set_error(call->reply, error);
    }
    if (error || message->outcome != OUTCOME_TAKEN) {
        if (call->written && kb_is_unsettled(call->written))
            commit_hold(call->server, call->reply);
        else
            client_answer(call->reply);
    }
    call->reply = NULL;
    tidy_call(message);
    message->next = json_after(message->next);
}

/* False when there is no memory even for an error. */
static bool open_call(struct message *message)
{
    struct call *call = &message->call;
    message->envelope = envelope_open(message->next);
    call->reply = client_new_reply(call->client, message->batch, message->envelope.id);
    if (call->reply)
        call->reply->is_wanted = message->envelope.id || message->envelope.fault;
    return call->reply;
}

/* False if the call is not over. */
static bool attempt_call(struct message *message)
{
    struct call *call = &message->call;
    struct budget *budget = &call->server->budget;
    size_t written = call->reply->head.bytes.size;
    enum stop stop = budget_try(budget, run_call, message);
    if (stop == STOP_MEMORY && pressure_evict(call->server)) {
        tidy_call(message);
        body_release(call->reply->body);
        call->reply->body = NULL;
        call->reply->head.bytes.size = written;
        stop = budget_try(budget, run_call, message);
    }
    budget->overdraft = 0;
    if (!stop && message->outcome == OUTCOME_WAIT) {
        tidy_call(message);
        client_wait(call->client);
        return false;
    }
    if (!stop && message->outcome == OUTCOME_AWAY)
        return false;
    end_call(message, stop ? &budget->error : NULL);
    return true;
}

bool dispatch_continue(struct client *client, double until)
{
    struct message *message = client->message;
    if (!message)
        return true;
    if (message->is_away)
        return false;
    while (message->next != message->end) {
        if (!message->call.reply && (client->must_go || !open_call(message))) {
            client->must_go = true;
            break;
        }
        if (!attempt_call(message))
            return false;
        if (message->next != message->end && budget_now() >= until) {
            client_wake(client);
            return false;
        }
    }
    end_message(message);
    return true;
}

static void bind_pools(struct message *message, struct budget *budget)
{
    pool_bind(message->pool, budget);
    if (message->call.reply)
        pool_bind(message->call.reply->head.pool, budget);
    if (message->call.spare_tree)
        pool_bind(message->call.spare_tree, budget);
}

static void send_away(struct message *message, budget_work *work, void (*done)(struct job *))
{
    message->job = (struct job){.work = work, .done = done, .is_chore = true};
    message->job.budget.overdraft = message->call.server->budget.overdraft;
    message->is_away = true;
    bind_pools(message, &message->job.budget);
    workers_submit(message->call.server->workers, &message->job);
}

static struct message *welcome_back(struct job *job)
{
    struct message *message = list_item(job, struct message, job);
    message->is_away = false;
    bind_pools(message, &message->call.server->budget);
    client_wake(message->call.client);
    return message;
}

static void run_offload(void *job)
{
    struct message *message = list_item(job, struct message, job);
    message->offload->work(&message->call);
}

static void finish_offload(struct job *job)
{
    struct message *message = welcome_back(job);
    const struct error *error = job->stop ? &job->budget.error : NULL;
    if (message->offload->back)
        error = message->offload->back(&message->call, error);
    end_call(message, error);
}

enum outcome call_offload(struct call *call, const struct offload *offload)
{
    struct message *message = list_item(call, struct message, call);
    message->offload = offload;
    send_away(message, run_offload, finish_offload);
    return OUTCOME_AWAY;
}

void dispatch_interrupt(struct client *client)
{
    if (client->message && client->message->is_away)
        workers_cancel(&client->message->job);
}

static void read_text(void *job)
{
    struct message *message = list_item(job, struct message, job);
    message->document = json_read(message->pool, message->text, message->size, ERROR_PARSE);
}

static void find_requests(void *job)
{
    struct message *message = list_item(job, struct message, job);
    struct call *call = &message->call;
    if (!message->document.root)
        read_text(job);
    const struct json *root = message->document.root;
    bool is_batch = root->kind == JSON_KIND_LIST;
    if (is_batch && !root->size)
        call_fail(call, ERROR_REQUEST, "a batch must hold a request");
    if (is_batch)
        message->batch = batch_open(call->client);
    message->next = root + is_batch;
    message->end = json_after(root);
}

static void start_requests(struct message *message)
{
    struct budget *budget = &message->call.server->budget;
    if (budget_try(budget, find_requests, &message->job))
        refuse_text(message->call.client, message->text, message->size, &budget->error);
}

static void finish_reading(struct job *job)
{
    struct message *message = welcome_back(job);
    if (job->stop)
        refuse_text(message->call.client, message->text, message->size, &job->budget.error);
    else
        start_requests(message);
}

static void begin(struct client *client, const char *text, size_t size)
{
    struct server *server = client->server;
    struct meter *meter = size < SHORTEST_METERED ? NULL : &server->meter;
    struct pool *pool;
    struct message *message = pool_try_new_with(&server->budget, meter, sizeof *message, &pool);
    if (!message) {
        refuse_text(client, text, size, &server->budget.error);
        return;
    }
    message->pool = pool;
    message->references = 1;
    message->text = text;
    message->size = size;
    message->call.server = server;
    message->call.client = client;
    client->message = message;
    if (size > LONGEST_READ_ON_LOOP)
        send_away(message, read_text, finish_reading);
    else
        start_requests(message);
}

void dispatch_begin(struct client *client, const char *text, size_t size)
{
    client->server->budget.overdraft = pressure_overdraft_to_read(client->server);
    begin(client, text, size);
    client->server->budget.overdraft = 0;
}
