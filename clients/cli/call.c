/* Calling a method and waiting for it, with an eye on the clock and on Ctrl-C. */
#include "clients/cli/command.h"
#include "clients/cli/link.h"
#include "clients/cli/progress.h"
#include "clients/cli/run.h"
#include "clients/cli/state.h"

#include <stdlib.h>

enum { TICK_MS = 100, PAGE = 100000 };

static const double seconds_to_cancel = 2;
static const char progress_report[] = "query.progress";

static void keep_letter(struct link *link, struct letters *letters,
                        const struct atms_message *message)
{
    const char *text = message->error ? message->error->message : message->json;
    size_t size = message->error ? strlen(text) : message->size;
    struct letter *letter = malloc(sizeof *letter + size + 1);
    if (!letter) {
        link->lost_a_letter = true;
        return;
    }
    *letter = (struct letter){
        .message = {.request = message->request, .json = letter->text, .size = size}};
    memcpy(letter->text, text ? text : "", size + 1);
    if (message->notification)
        letter->message.notification =
            strcmp(message->notification, progress_report) ? "" : progress_report;
    if (message->error) {
        letter->error = *message->error;
        letter->error.message = letter->text;
        letter->message.error = &letter->error;
    }
    *(letters->first ? &letters->last->next : &letters->first) = letter;
    letters->last = letter;
}

static void keep_reply(void *context, const struct atms_message *message)
{
    struct link *link = context;
    if (message->request == link->awaited)
        keep_letter(link, &link->replies, message);
}

/* A watch's first change is the reply to its opening. One that the library ended has no JSON. */
static void keep_change(void *context, const struct atms_change *change)
{
    struct link *link = context;
    const char *json = atms_change_json(change);
    struct atms_message message = {.request = change->watch,
                                   .error =
                                       json ? NULL : &(struct atms_error){.message = change->ended},
                                   .json = json,
                                   .size = json ? strlen(json) : 0};
    keep_letter(link, change->watch > link->last_watch ? &link->replies : &link->changes, &message);
    if (change->watch > link->last_watch)
        link->last_watch = change->watch;
}

/* The next letter's message, valid until the next is taken; or NULL. */
static const struct atms_message *take_letter(struct link *link, struct letters *letters)
{
    free(link->in_hand);
    if (!(link->in_hand = letters->first))
        return NULL;
    letters->first = letters->first->next;
    return &link->in_hand->message;
}

static void discard(struct link *link, struct letters *letters)
{
    while (take_letter(link, letters))
        continue;
}

void letters_discard(struct link *link)
{
    discard(link, &link->replies);
    discard(link, &link->changes);
    link->last_watch = 0;
}

/* Returns false once the connection is lost. */
static bool collect_letters(struct cli *cli)
{
    bool connected = atms_process(cli->link->client, TICK_MS) >= 0;
    if (cli->link->lost_a_letter) {
        cli->link->lost_a_letter = false;
        cli_fail(cli, EXIT_FAILED, "out of memory");
    }
    return connected;
}

static json_t *parse(struct cli *cli, const struct atms_message *message)
{
    json_error_t error;
    json_t *value = json_loadb(message->json, message->size, JSON_DECODE_ANY, &error);
    if (!value)
        cli_fail(cli, EXIT_FAILED, "the daemon's reply is not JSON: %s", error.text);
    return value;
}

struct call {
    const char *method;
    const json_t *params;
    link_raw_handler *handler;
    void *argument;
    size_t sets; /* that the handler has taken */
    struct progress progress;
};

/* Makes the connection ready for a new request, and returns the parameters as text, or NULL. */
static char *prepare(struct cli *cli, const json_t *params)
{
    struct link *link = cli->link;
    cli_check_interrupt(cli);
    atms_cancel(link_client(cli), link->awaited); /* one that a failure left behind */
    link->awaited = 0;
    discard(link, &link->replies);
    link->has_enough = false;
    char *text = params ? json_dumps(params, JSON_COMPACT) : NULL;
    if (params && !text)
        cli_fail(cli, EXIT_USAGE, "an argument is not UTF-8");
    return text;
}

static void send_request(struct cli *cli, const struct call *call)
{
    struct link *link = cli->link;
    char *text = prepare(cli, call->params);
    atms *client = link->client;
    link->awaited = atms_send(client, call->method, text, keep_reply, link);
    pool_free(cli->pool, text);
    if (link->awaited < 0)
        link_fail(cli, atms_error(client));
}

static _Noreturn void fail_interrupted(struct cli *cli, const struct call *call, bool answered)
{
    if (signals_ending())
        cli_check_interrupt(cli);
    signals_take_interrupt();
    cli_fail(cli, EXIT_INTERRUPTED, "interrupted after %s%.1f s%s",
             call->sets ? cli_format(cli, "%zu sets and ", call->sets) : "",
             budget_now() - call->progress.started,
             answered ? "" : "; the daemon may still carry out the request");
}

static void take_notification(struct cli *cli, struct call *call,
                              const struct atms_message *message)
{
    if (message->notification == progress_report) {
        json_t *report = parse(cli, message);
        progress_take(&call->progress, report, option_flag(cli, "progress"));
        json_decref(report);
    } else if (call->handler) {
        call->sets += call->handler(cli, message, call->argument);
        if (call->sets > call->progress.found)
            call->progress.found = call->sets;
    }
}

/* The reply. A write that Ctrl-C came too late for is reported as done. */
static const struct atms_message *exchange(struct cli *cli, struct call *call)
{
    struct link *link = cli->link;
    send_request(cli, call);
    call->progress.started = budget_now();
    for (double cancelled = 0;;) {
        collect_letters(cli);
        for (const struct atms_message *next; (next = take_letter(link, &link->replies));) {
            if (!next->notification) {
                progress_clear();
                if (cancelled > 0 && (call->handler || next->error))
                    fail_interrupted(cli, call, true);
                return next;
            }
            if (cancelled == 0 && !link->has_enough)
                take_notification(cli, call, next);
        }
        if (cancelled == 0 && signals_pending()) {
            cancelled = budget_now();
            atms_cancel(link->client, link->awaited);
        } else if (cancelled > 0 && budget_now() - cancelled > seconds_to_cancel) {
            fail_interrupted(cli, call, false);
        }
        progress_show(&call->progress);
    }
}

static json_t *result_of(struct cli *cli, const struct atms_message *reply)
{
    if (reply->error)
        link_fail(cli, reply->error);
    return parse(cli, reply);
}

json_t *link_call(struct cli *cli, const char *method, const json_t *params)
{
    return result_of(cli, exchange(cli, &(struct call){.method = method, .params = params}));
}

json_t *link_try(struct cli *cli, const char *method, const json_t *params,
                 struct atms_error *error)
{
    const struct atms_message *reply =
        exchange(cli, &(struct call){.method = method, .params = params});
    if (!reply->error || reply->error->code > 0)
        return result_of(cli, reply);
    *error = *reply->error;
    error->message = cli_format(cli, "%s", error->message);
    return NULL;
}

json_t *link_call_in_time(struct cli *cli, const char *method, const json_t *params)
{
    struct atms_error error;
    json_t *result = link_try(cli, method, params, &error);
    if (!result && error.code != ATMS_TIMEOUT)
        link_fail(cli, &error);
    return result ? result : json_pack("{s:b,s:s}", "complete", false, "stopped", "timeout");
}

json_t *link_stream_raw(struct cli *cli, const char *method, const json_t *params,
                        link_raw_handler *handler, void *argument)
{
    struct call call = {
        .method = method, .params = params, .handler = handler, .argument = argument};
    if (!link_is_http(cli)) {
        const struct atms_message *reply = exchange(cli, &call);
        return cli->link->has_enough ? NULL : result_of(cli, reply);
    }
    /* HTTP carries no streams, so there the whole result is the one part. */
    json_t *whole = json_copy((json_t *)params);
    json_object_del(whole, "stream");
    call.params = whole;
    const struct atms_message *reply = exchange(cli, &call);
    json_t *result = result_of(cli, reply);
    handler(cli, reply, argument);
    json_object_del(result, "sets");
    return cli->link->has_enough ? NULL : result;
}

void link_end_stream(struct cli *cli)
{
    cli->link->has_enough = true;
    atms_cancel(cli->link->client, cli->link->awaited);
}

struct decoder {
    link_part_handler *handler;
    void *argument;
};

static size_t decode_part(struct cli *cli, const struct atms_message *message, void *argument)
{
    struct decoder *decoder = argument;
    json_t *part = parse(cli, message);
    size_t sets = json_array_size(json_object_get(part, "sets"));
    progress_clear();
    decoder->handler(cli, part, decoder->argument);
    json_decref(part);
    return sets;
}

json_t *link_stream(struct cli *cli, const char *method, const json_t *params,
                    link_part_handler *handler, void *argument)
{
    return link_stream_raw(cli, method, params, decode_part, &(struct decoder){handler, argument});
}

static json_t *parse_change(struct cli *cli, const struct atms_message *message)
{
    if (!message)
        return NULL;
    json_t *change = message->error ? json_pack("{s:s}", "reason", message->error->message)
                                    : parse(cli, message);
    json_object_set_new(change, "watch", json_integer(message->request));
    return change;
}

json_t *link_watch(struct cli *cli, const json_t *params)
{
    struct link *link = cli->link;
    json_t *rest = json_copy((json_t *)params);
    json_object_del(rest, "method");
    struct atms_query query = {.more = prepare(cli, rest)};
    const char *method = json_string_value(json_object_get(params, "method"));
    if (atms_watch(link->client, method, NULL, &query, keep_change, link) < 0)
        link_fail(cli, atms_error(link->client));
    if (!link->replies.first)
        cli_fail(cli, EXIT_FAILED, "out of memory");
    return parse_change(cli, take_letter(link, &link->replies));
}

json_t *link_change(struct cli *cli, bool wait)
{
    struct link *link = cli->link;
    while (wait && !link->changes.first) {
        cli_check_interrupt(cli);
        if (!collect_letters(cli))
            link_fail(cli, atms_error(link->client));
    }
    return parse_change(cli, take_letter(link, &link->changes));
}

json_t *link_list(struct cli *cli, const char *method, const json_t *params)
{
    json_t *all = json_array(), *page = params ? json_copy((json_t *)params) : json_object();
    json_object_set_new(page, "limit", json_integer(PAGE));
    for (json_int_t revision = -1;;) {
        json_object_set_new(page, "offset", json_integer((json_int_t)json_array_size(all)));
        json_t *result = link_call(cli, method, page), *entries = json_object_get(result, method);
        json_int_t seen = json_integer_value(json_object_get(result, "revision"));
        if (revision >= 0 && seen != revision)
            cli_fail(cli, EXIT_FAILED, "the base changed while its %s were being read", method);
        revision = seen;
        json_array_extend(all, entries);
        json_int_t total = json_integer_value(json_object_get(result, "total"));
        if (!json_array_size(entries) || (json_int_t)json_array_size(all) >= total)
            return all;
    }
}
