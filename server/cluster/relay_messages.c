/* What goes through a relay. Requests get ids of the relay's, and watches ids of the client's. */
#include "server/cluster/relay_internal.h"

#include <ctype.h>
#include <stdlib.h>

#define BEFORE_ID "{\"jsonrpc\":\"2.0\",\"id\":"
#define RESULT ",\"result\":"
#define REFUSAL ",\"elsewhere\":{"
#define FIRST_PART "first_part"
#define MAX_MEMORY "max_memory"

/* The first request has this id. */
enum { GREETING = 0 };

static struct passage *passage_of(struct link *link)
{
    return list_item(link, struct passage, link);
}

static uint64_t own_id(uint64_t watch)
{
    return watch & ((UINT64_C(1) << WATCH_ID_BITS) - 1);
}

static uint64_t clients_id(const struct relay *relay, uint64_t watch)
{
    return (uint64_t)relay->number << WATCH_ID_BITS | watch;
}

/* Where the watch is, or would be. */
static size_t place_of_watch(const struct relay *relay, uint64_t watch)
{
    size_t low = 0, high = relay->watches.size;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (relay->watches.at[middle] < watch)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool has_watch(const struct relay *relay, uint64_t watch)
{
    size_t place = place_of_watch(relay, watch);
    return place < relay->watches.size && relay->watches.at[place] == watch;
}

static void add_watch(struct relay *relay, uint64_t watch)
{
    size_t place = place_of_watch(relay, watch);
    array_push(relay->pool, &relay->watches, watch);
    uint64_t *at = relay->watches.at + place;
    memmove(at + 1, at, (relay->watches.size - 1 - place) * sizeof *at);
    *at = watch;
}

static void remove_watch(struct relay *relay, uint64_t watch)
{
    if (!has_watch(relay, watch))
        return;
    size_t place = place_of_watch(relay, watch);
    uint64_t *at = relay->watches.at + place;
    memmove(at, at + 1, (--relay->watches.size - place) * sizeof *at);
}

struct relay *relay_of_watch(const struct client *client, uint64_t id)
{
    list_each (link, &client->relays) {
        struct relay *relay = list_item(link, struct relay, of_holder);
        if (relay->number == id >> WATCH_ID_BITS && has_watch(relay, own_id(id)))
            return relay;
    }
    return NULL;
}

/* Sending. */

void relay_greet(struct relay *relay)
{
    write_raw(&relay->output, BEFORE_ID "0,\"method\":\"auth\"");
    write_whole(write_name(&relay->output, MAX_MEMORY),
                relay->cluster->server->settings.max_memory);
    write_open(write_name(&relay->output, "params"), '{');
    write_text(write_name(&relay->output, "token"), relay->owner.secret);
    write_raw(&relay->output, "}}\n");
    relay->greeting_size = relay->output.bytes.size;
}

struct sending {
    struct relay *relay;
    const struct request *request;
    const char *kb;
    struct passage *passage;
};

static void write_request(void *argument)
{
    struct sending *sending = argument;
    const struct request *request = sending->request;
    struct relay *relay = sending->relay;
    struct writer *line = &relay->output;
    write_raw(line, "{\"jsonrpc\":\"2.0\"");
    write_whole(write_name(line, "id"), ++relay->last_id);
    write_text(write_name(line, "method"), request->method->name);
    if (request->method->action == ACTION_LOAD)
        write_flag(write_name(line, FIRST_PART), !relay->client->parts.relay);
    write_open(write_name(line, "params"), '{');
    if (sending->kb)
        write_text(write_name(line, "kb"), sending->kb);
    for (enum parameter_id id = P_KB; id < PARAMETER_COUNT; id++)
        if (id == P_WATCH && request->values[id])
            write_whole(write_name(line, "watch"), own_id(request_whole(request, id, 0)));
        else if (id != P_KB && request->values[id])
            write_value(write_name(line, parameters[id].name), request->values[id]);
    write_raw(line, "}}\n");
    sending->passage = pool_make(relay->pool, struct passage, 1);
}

/* A line is written whole or not at all. */
static enum stop write_line(struct relay *relay, budget_work *write, void *argument)
{
    size_t before = relay->output.bytes.size;
    enum stop stop = budget_try(pool_budget(relay->pool), write, argument);
    if (stop)
        relay->output.bytes.size = before;
    client_wake(relay->client);
    return stop;
}

void relay_send(struct relay *relay, const struct request *request, const char *kb,
                struct reply *reply)
{
    struct client *client = relay->client;
    const struct method *method = request->method;
    assert(!relay->awaited && client->verdict == VERDICT_NONE);
    if (relay->is_closing) {
        client->verdict = VERDICT_REFUSED;
        return;
    }
    struct sending sending = {relay, request, kb, NULL};
    enum stop stop = write_line(relay, write_request, &sending);
    if (stop)
        budget_stop(pool_budget(relay->pool), stop);
    bool is_part = request_flag(request, P_MORE, false);
    struct passage *passage = relay->awaited = sending.passage;
    *passage = (struct passage){.id = relay->last_id,
                                .reply = reply,
                                .method = method,
                                .writes = method->needs_write_access && !is_part,
                                .has_key = request->values[P_KEY]};
    if (!strcmp(method->name, "unwatch"))
        passage->ended_watch = own_id(request_whole(request, P_WATCH, 0));
    list_add(&relay->passages, &passage->link);
    relay->is_personal |= is_part || method->action == ACTION_WATCH;
    relay->is_muted |= method->action == ACTION_WATCH && reply->batch;
    client->unsettled += passage->writes;
    client->verdict = VERDICT_AWAITED;
    client->server->counters.relayed++;
}

struct cancelling {
    struct relay *relay;
    uint64_t id;
};

static void write_cancel(void *argument)
{
    const struct cancelling *cancelling = argument;
    struct writer *line = &cancelling->relay->output;
    write_raw(line, "{\"jsonrpc\":\"2.0\",\"method\":\"cancel\",\"params\":{");
    write_whole(write_name(line, "id"), cancelling->id);
    write_raw(line, "}}\n");
}

static bool is_query_for(const struct passage *passage, const char *id, size_t size)
{
    size_t own_size;
    const char *own = reply_id(passage->reply, &own_size);
    enum action action = passage->method->action;
    return (action == ACTION_READ || action == ACTION_WATCH) &&
           (!id || (own_size == size && !memcmp(own, id, size)));
}

bool relays_cancel(struct client *client, const char *id, size_t size)
{
    bool was_found = false;
    list_each (link, &client->relays) {
        struct relay *relay = list_item(link, struct relay, of_holder);
        list_each (place, &relay->passages) {
            struct passage *passage = passage_of(place);
            if (!is_query_for(passage, id, size))
                continue;
            was_found = true;
            passage->is_cancelled =
                passage->is_cancelled ||
                !write_line(relay, write_cancel, &(struct cancelling){relay, passage->id});
        }
    }
    return was_found;
}

/* Receiving. */

static void give_verdict(struct relay *relay, enum verdict verdict)
{
    relay->client->verdict = verdict;
    relay->awaited = NULL;
    client_wake(relay->client);
}

static void forget(struct relay *relay, struct passage *passage)
{
    relay->client->unsettled -= passage->writes;
    list_remove(&passage->link);
    pool_free(relay->pool, passage);
}

static void answer(struct relay *relay, struct passage *passage)
{
    if (passage == relay->awaited)
        give_verdict(relay, VERDICT_TAKEN);
    client_answer(passage->reply);
    forget(relay, passage);
}

static void refuse_awaited(struct relay *relay)
{
    if (!relay->awaited)
        return;
    forget(relay, relay->awaited);
    give_verdict(relay, VERDICT_REFUSED);
}

/* Most replies are for the oldest call or the newest. */
static struct passage *find_passage(const struct relay *relay, uint64_t id)
{
    if (relay->awaited && relay->awaited->id == id)
        return relay->awaited;
    list_each (link, &relay->passages)
        if (passage_of(link)->id == id)
            return passage_of(link);
    return NULL;
}

struct message {
    struct relay *relay;
    const char *line;
    size_t size;
    struct pool *scratch; /* or NULL, as is the next; both are to be deleted */
    struct reply *news;
    struct document document;
};

static _Noreturn void reject(const struct message *message)
{
    budget_fail(pool_budget(message->relay->pool), ERROR_STORAGE, "it said: %.*s",
                message->size < 300 ? (int)message->size : 300, message->line);
}

static const struct json *read_member(struct message *message, const char *name)
{
    struct server *server = message->relay->cluster->server;
    if (!message->scratch) {
        if (!(message->scratch = pool_new(&server->budget, NULL)))
            run_out_of_memory(&server->budget);
        message->document = json_read(message->scratch, message->line, message->size, ERROR_PARSE);
    }
    const struct json *member = json_member(message->document.root, name);
    if (!member)
        reject(message);
    return member;
}

static uint64_t whole_in(const struct message *message, const struct json *object, const char *name)
{
    const struct json *value = json_member(object, name);
    if (!value)
        reject(message);
    return json_as_whole(&message->document, value, 0, UINT64_MAX);
}

/* The names are the daemon's own, and need no escaping. */
static void copy_members(struct writer *to, const struct json *object, const char *except)
{
    json_each_name (name, object)
        if (!json_equals(name, except))
            write_value(write_name(to, name->text), name + 1);
}

static bool starts_with(const char *text, size_t size, const char *start)
{
    return size >= strlen(start) && !memcmp(text, start, strlen(start));
}

/* `rest` is what follows the id, less the two braces that an outbox adds. */
static void fill_reply(struct message *message, struct passage *passage, const char *rest,
                       size_t size)
{
    struct relay *relay = message->relay;
    struct reply *reply = passage->reply;
    bool is_result = starts_with(rest, size, RESULT);
    enum action action = passage->method->action;
    const struct json *result = is_result && (action == ACTION_WATCH || action == ACTION_ON_WATCH)
                                    ? read_member(message, "result")
                                    : NULL;
    /* It takes the place of the line, which was counted. */
    reply->body = body_new(pool_budget(relay->pool), NULL);
    if (result && json_member(result, "watch")) {
        uint64_t watch = whole_in(message, result, "watch");
        copy_members(&reply->body->writer, result, "watch");
        write_whole(write_name(&reply->body->writer, "watch"), clients_id(relay, watch));
        if (action == ACTION_WATCH)
            add_watch(relay, watch);
    } else {
        write_bytes(&reply->body->writer, rest, size);
        reply->head.bytes.size = reply->id_end;
    }
    if (is_result)
        remove_watch(relay, passage->ended_watch);
}

static void take_reply(struct message *message)
{
    struct relay *relay = message->relay;
    const char *id = message->line + strlen(BEFORE_ID), *end = message->line + message->size - 2;
    const char *rest = id < end ? memchr(id, ',', (size_t)(end - id)) : NULL;
    if (!rest)
        reject(message);
    size_t size = (size_t)(end - rest);
    bool has_id = isdigit((unsigned char)*id);
    uint64_t number = strtoull(id, NULL, 10);
    if (!relay->is_open) {
        if (!has_id || number != GREETING || !starts_with(rest, size, RESULT))
            reject(message);
        relay->is_open = true;
        return;
    }
    /* An error with no id is about a line that could not be read. */
    struct passage *passage = has_id ? find_passage(relay, number) : relay->awaited;
    if (!passage)
        reject(message);
    if (passage == relay->awaited && starts_with(rest, size, REFUSAL)) {
        refuse_awaited(relay);
        return;
    }
    fill_reply(message, passage, rest, size);
    answer(relay, passage);
}

static struct writer *start_news(struct message *message, const char *method)
{
    struct budget *budget = pool_budget(message->relay->pool);
    if (!(message->news = reply_new_notification(budget, NULL, method)))
        run_out_of_memory(budget);
    return &message->news->head;
}

static void pass_sets_on(struct message *message, const char *method, const struct json *params)
{
    const struct passage *passage = find_passage(message->relay, whole_in(message, params, "id"));
    if (!passage)
        reject(message);
    struct writer *news = start_news(message, method);
    size_t size;
    const char *id = reply_id(passage->reply, &size);
    write_bytes(write_name(news, "id"), id, size);
    copy_members(news, params, "id");
    client_notify(message->relay->client, message->news);
    message->news = NULL;
}

void relay_release_news(struct relay *relay)
{
    relay->is_muted &= relay->client->batches > 0;
    for (struct link *link; !relay->is_muted && (link = list_pop(&relay->held_news));)
        client_notify(relay->client, list_item(link, struct reply, link));
}

static void pass_change_on(struct message *message, const char *method, const struct json *params)
{
    struct relay *relay = message->relay;
    uint64_t watch = whole_in(message, params, "watch");
    struct writer *news = start_news(message, method);
    write_whole(write_name(news, "watch"), clients_id(relay, watch));
    copy_members(news, params, "watch");
    list_add(&relay->held_news, &message->news->link);
    message->news = NULL;
    relay_release_news(relay);
    if (!strcmp(method, "watch.ended"))
        remove_watch(relay, watch);
}

static void take_notification(struct message *message)
{
    struct relay *relay = message->relay;
    const struct json *method = read_member(message, "method"),
                      *params = read_member(message, "params");
    const char *name = json_as_text(&message->document, method);
    if (!strcmp(name, "peer.taken")) {
        if (relay->awaited && relay->awaited->id == whole_in(message, params, "id"))
            give_verdict(relay, VERDICT_TAKEN);
    } else if (!strcmp(name, "peer.closing")) {
        relay->is_closing = true;
        refuse_awaited(relay);
    } else if (json_member(params, "watch")) {
        pass_change_on(message, name, params);
    } else {
        pass_sets_on(message, name, params);
    }
}

static void take_message(void *argument)
{
    struct message *message = argument;
    if (starts_with(message->line, message->size, BEFORE_ID))
        take_reply(message);
    else
        take_notification(message);
}

void relay_take_line(struct relay *relay, const char *line, size_t size)
{
    struct message message = {.relay = relay, .line = line, .size = size};
    enum stop stop = budget_try(pool_budget(relay->pool), take_message, &message);
    pool_delete(message.scratch);
    reply_delete(message.news);
    if (stop)
        budget_stop(pool_budget(relay->pool), stop);
}

/* Failing. */

static void end_watches(void *argument)
{
    struct message *message = argument;
    struct relay *relay = message->relay;
    array_each (watch, &relay->watches) {
        struct writer *news = start_news(message, "watch.ended");
        write_whole(write_name(news, "watch"), clients_id(relay, *watch));
        write_text(write_name(news, "reason"), "moved");
        write_text(write_name(news, "message"), "the daemon that had the base has gone");
        client_notify(relay->client, message->news);
        message->news = NULL;
    }
}

static void fail_passage(struct relay *relay, struct passage *passage, const struct error *cause)
{
    bool is_final = cause->kind == ERROR_EXHAUSTED && !passage->writes;
    const char *advice = is_final ? "" : "; ask again";
    if (passage->writes)
        advice = "; the write may or may not have happened, and with a key it can be sent again";
    struct error error;
    error_set(&error, is_final ? ERROR_EXHAUSTED : ERROR_INTERNAL,
              "the call was passed on to the daemon at %s, and its reply was lost (%.600s)%s",
              relay->owner.address, cause->message, advice);
    client_set_error(passage->reply, &error);
    answer(relay, passage);
}

void relay_abandon_client(struct relay *relay, const struct error *cause)
{
    struct client *client = relay->client;
    /* A call that was never sent, or that can safely be made twice, looks for its base again. */
    const struct passage *awaited = relay->awaited;
    if (awaited && (!relay->is_open || !awaited->writes || awaited->has_key) &&
        !awaited->reply->body && cause->kind != ERROR_EXHAUSTED)
        refuse_awaited(relay);
    list_each (link, &relay->passages)
        fail_passage(relay, passage_of(link), cause);
    relay->is_muted = false;
    relay_release_news(relay);
    struct message message = {.relay = relay};
    /* Only a closed connection can then show that no more changes will come. */
    if (!client->is_gone && budget_try(pool_budget(relay->pool), end_watches, &message))
        client->must_go = true;
    reply_delete(message.news);
    client_wake(client);
}

/* The other end. */

struct telling {
    struct reply *news;
    const struct json *id;
};

static void write_id(void *argument)
{
    const struct telling *telling = argument;
    write_value(write_name(&telling->news->head, "id"), telling->id);
}

/* Without memory for it, the reply or the hang-up tells the same, if later. */
static void tell(struct client *peer, const char *method, const struct json *id)
{
    struct budget *budget = &peer->server->budget;
    struct telling telling = {reply_new_notification(budget, NULL, method), id};
    if (telling.news && !(id && budget_try(budget, write_id, &telling)))
        client_notify(peer, telling.news);
    else
        reply_delete(telling.news);
}

void peer_tell_taken(struct client *peer, const struct json *id)
{
    tell(peer, "peer.taken", id);
}

void peer_tell_closing(struct client *peer)
{
    tell(peer, "peer.closing", NULL);
}

void peer_refuse(struct reply *reply)
{
    reply->head.bytes.size = reply->id_end; /* every reply has room for an error there */
    write_raw(&reply->head, REFUSAL);
}

uint64_t peer_max_memory(const struct document *document, const struct json *greeting)
{
    const struct json *bytes = json_member(greeting, MAX_MEMORY);
    return bytes ? json_as_whole(document, bytes, 0, UINT64_MAX) : 0;
}

bool peer_starts_load(const struct json *request)
{
    const struct json *mark = json_member(request, FIRST_PART);
    return mark && mark->kind == JSON_KIND_TRUE;
}
