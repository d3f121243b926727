/* The life of a watch: opening, moving, waiting for it, and ending. */
#include "server/queries/watch_state.h"

#include <inttypes.h>

void watch_answer_syncs(struct link *replies, uint64_t revision, const struct error *error)
{
    for (struct link *link; (link = list_pop(replies));) {
        struct reply *reply = list_item(link, struct reply, link);
        if (error)
            client_set_error(reply, error);
        else /* watch_sync made room */
            write_whole(write_name(&reply->head, "revision"), revision);
        client_answer(reply);
    }
}

void watch_free(struct watch *watch)
{
    pool_delete(watch->question.pool);
    pool_delete(watch->sent ? watch->sent->pool : NULL);
    pool_delete(watch->next_pool);
    pool_delete(watch->pool);
}

/* If a worker has the index, the next watch to get the number clears what is left there. */
static void strike_off(struct watch *watch)
{
    struct server *server = watch->client->server;
    struct derived *derived = &watch->kb->derived;
    if (derived->index && derived_hold_index(server, derived)) {
        shared_index_forget(derived->index, watch->watcher);
        shared_index_let_go(derived->index);
    }
    roster_remove(server->pool, &derived->watchers, watch->watcher);
    roster_remove(server->pool, &server->watches, watch->number);
    map_remove(&server->watch_numbers, watch->id);
    struct link *links[] = {&watch->of_client, &watch->of_base, &watch->of_session, &watch->stale,
                            &watch->unanchored};
    for (size_t i = 0; i < sizeof links / sizeof(struct link *); i++)
        list_remove(links[i]);
    server->counters.watches--;
}

void watch_end(struct watch *watch)
{
    assert(watch->kb);
    struct error error;
    error_set(&error, ERROR_NOT_FOUND, "the watch %" PRIu64 " has ended", watch->id);
    watch_answer_syncs(&watch->syncs, 0, &error);
    watch_answer_syncs(&watch->later_syncs, 0, &error);
    strike_off(watch);
    watch->kb = NULL;
    if (watch->query_job)
        query_job_cancel(watch->query_job);
    else
        watch_free(watch);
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

void watch_end_and_tell(struct watch *watch, struct error error)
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
        watch_end_and_tell(watch, *reason);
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

/* A watch's parameters, while they are being copied. */
struct copying {
    struct pool *pool;
    const struct json *params, *environment; /* the second replaces theirs, unless it is NULL */
    struct document question;
};

static void copy_parameters(void *argument)
{
    struct copying *copying = argument;
    struct writer text = {.pool = copying->pool};
    write_open(&text, '{');
    json_each_name (name, copying->params)
        if (!copying->environment || !json_equals(name, "environment"))
            write_value(write_name(&text, name->text), name + 1);
    if (copying->environment)
        write_value(write_name(&text, "environment"), copying->environment);
    write_close(&text, '}');
    copying->question = json_read(copying->pool, text.bytes.at, text.bytes.size, ERROR_PARAMS);
    array_free(copying->pool, &text.bytes);
}

/* A copy, since the request may be one of a long batch. It may unwind. */
static struct document copy_question(struct server *server, const struct json *params,
                                     const struct json *environment)
{
    struct copying copying = {pool_new(&server->budget, &server->meter), params,
                              .environment = environment};
    if (!copying.pool)
        run_out_of_memory(&server->budget);
    enum stop stop = budget_try(&server->budget, copy_parameters, &copying);
    if (stop) {
        pool_delete(copying.pool);
        budget_stop(&server->budget, stop);
    }
    return copying.question;
}

struct opening {
    struct watch *watch;
    const struct request *request;
};

static void make_ready(void *argument)
{
    struct watch *watch = ((struct opening *)argument)->watch;
    const struct request *request = ((struct opening *)argument)->request;
    struct server *server = watch->client->server;
    const char *session = request_text(request, P_IN_SESSION, NULL);
    watch->session = session ? pool_copy(watch->pool, session, strlen(session)) : NULL;
    watch->question = copy_question(server, request->document.root, NULL);
    roster_reserve(server->pool, &server->watches);
    roster_reserve(server->pool, &watch->kb->derived.watchers);
    map_reserve(server->pool, &server->watch_numbers, server->watch_numbers.size + 1);
}

static void enrol(struct watch *watch, struct session *session)
{
    struct server *server = watch->client->server;
    struct derived *derived = &watch->kb->derived;
    watch->id = ++server->last_watch;
    watch->number = roster_add(&server->watches, watch);
    watch->watcher = roster_add(&derived->watchers, watch);
    map_put(server->pool, &server->watch_numbers, watch->id, watch->number);
    server->counters.watches++;
    list_add(&watch->client->watches, &watch->of_client);
    list_add(&derived->watches, &watch->of_base);
    derived->end_watches = end_for_base;
    if (session) {
        list_add(&session->derived.watches, &watch->of_session);
        session->derived.end_watches = end_for_session;
        session->derived.is_of_session = true;
    }
}

void watch_open(struct kb *kb, const struct request *request, struct reply *reply)
{
    struct server *server = kb->server;
    struct pool *pool;
    struct watch *watch = pool_new_with(&server->budget, &server->meter, sizeof *watch, &pool);
    *watch = (struct watch){pool, .client = reply->client, .kb = kb, .is_muted = reply->batch,
                            .starts_afresh = true};
    struct query_job *query_job =
        budget_try(&server->budget, make_ready, &(struct opening){watch, request})
            ? NULL
            : watch_prepare(watch);
    if (!query_job) {
        watch_free(watch);
        budget_stop(&server->budget, server->budget.stop);
    }
    enrol(watch, query_job->of_session);
    watch_start(watch, query_job, reply);
}

struct watch *watch_find(const struct client *client, uint64_t id)
{
    const struct server *server = client->server;
    struct watch *watch = roster_at(&server->watches, map_find(&server->watch_numbers, id));
    return watch && watch->client == client ? watch : NULL;
}

void watch_move(struct watch *watch, const struct request *request)
{
    struct server *server = watch->client->server;
    if (!watch->is_of_context)
        request_fail(request, ERROR_PARAMS, "the watch %" PRIu64 " is not of a context", watch->id);
    struct query query = {request->document.pool, .snapshot = kb_shown(watch->kb)};
    struct naming naming;
    naming_start(&naming, &query, server->secret);
    naming.document = &request->document;
    naming_assumptions(&naming, request->values[P_ENVIRONMENT], false);
    struct document question =
        copy_question(server, watch->question.root, request->values[P_ENVIRONMENT]);
    pool_delete(watch->question.pool);
    watch->question = question;
    watch_touch(watch);
}

void watch_sync(struct watch *watch, struct reply *reply)
{
    enum { ROOM_FOR_REVISION = 40 };
    struct writer *result = &reply->head;
    array_reserve(result->pool, &result->bytes, result->bytes.size + ROOM_FOR_REVISION);
    watch->is_muted = false;
    watches_stir(watch->client->server);
    if (watch->is_touched ||
        ((watch->query_job || watch->kb->derived.is_behind) && !watch_is_current(watch)))
        watch_touch(watch);
    list_add(watch->is_touched ? &watch->later_syncs : &watch->syncs, &reply->link);
    if (!watch->query_job)
        watch_answer_syncs(&watch->syncs, snapshot_revision(kb_shown(watch->kb)), NULL);
}
