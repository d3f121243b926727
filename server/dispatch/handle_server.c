/* The methods about the server and the connection. */
#include "server/cluster/relay.h"
#include "server/dispatch/call.h"
#include "server/queries/query_job.h"

enum { MOST_WRONG_TOKENS = 3 };

enum outcome handle_ping(struct call *call)
{
    (void)call;
    return OUTCOME_DONE;
}

static void check_token(struct call *call, const struct json *token)
{
    struct client *client = call->client;
    if (client->is_from_peer_port && cluster_admits(call->server, token->text, token->size)) {
        client->access = ACCESS_WRITE;
        client->peer_memory = peer_max_memory(&call->document, call->next);
        client->is_peer = true;
        client->needs_token = false;
    } else if (client->is_from_peer_port || !client_show_token(client, token->text, token->size)) {
        if (!client->wrong_tokens)
            log_warning("a client gave a wrong token");
        client->must_go |= ++client->wrong_tokens >= MOST_WRONG_TOKENS;
        call_fail(call, ERROR_UNAUTHORIZED, "the token is not one of the server's");
    }
}

/* A client that came in by other means keeps the access that it has. */
enum outcome handle_auth(struct call *call)
{
    if (call->client->needs_token)
        check_token(call, call->request.values[P_TOKEN]);
    write_flag(write_name(&call->reply->head, "read_only"), call->client->access != ACCESS_WRITE);
    return OUTCOME_DONE;
}

enum outcome handle_cancel(struct call *call)
{
    const struct json *value = call->request.values[P_REQUEST_ID];
    if (value->kind != JSON_KIND_NUMBER && value->kind != JSON_KIND_STRING)
        json_fail(&call->request.document, value, "must be a string or a number");
    struct writer id = {.pool = call->pool};
    write_value(&id, value);
    bool was_found = query_jobs_cancel(call->client, id.bytes.at, id.bytes.size);
    was_found |= relays_cancel(call->client, id.bytes.at, id.bytes.size);
    write_flag(write_name(&call->reply->head, "cancelled"), was_found);
    return OUTCOME_DONE;
}

enum outcome handle_discover(struct call *call)
{
    struct server *server = call->server;
    struct reply *reply = call->reply;
    if (!server->description) {
        reply->body = body_new(&server->budget, NULL);
        methods_describe(&reply->body->writer);
        server->description = reply->body;
    }
    reply->body = server->description;
    reply->body->references++;
    return OUTCOME_DONE;
}

static void write_or_null(struct writer *writer, const char *address)
{
    if (*address)
        write_text(writer, address);
    else
        write_null(writer);
}

static void write_limits(struct writer *writer, const struct settings *settings)
{
    const char *name;
    uint64_t value;
    write_open(writer, '{');
    for (size_t i = 0; settings_limit(settings, i, &name, &value); i++)
        write_whole(write_name(writer, name), value);
    write_close(writer, '}');
}

static uint64_t sum(const uint64_t *counts, size_t size)
{
    uint64_t total = 0;
    while (size--)
        total += counts[size];
    return total;
}

static void write_counters(struct writer *writer, const struct counters *counters)
{
    const struct {
        const char *name;
        uint64_t value;
    } shown[] = {
        {"requests", sum(counters->requests, MOST_METHODS)},
        {"errors", sum(counters->errors, ERROR_KINDS)},
        {"cache_hits", counters->cache_hits},
        {"cache_misses", counters->cache_misses},
        {"commits", counters->commits},
        {"failed_commits", counters->failed_commits},
        {"loads", counters->loads},
        {"releases", counters->releases},
        {"relayed", counters->relayed},
        {"connections", counters->connections},
        {"bases", counters->bases},
        {"sessions", counters->sessions},
        {"watches", counters->watches},
        {"running", counters->running},
        {"queued", counters->queued},
        {"memory_bytes", counters->memory_bytes},
        {"cache_bytes", counters->cache_bytes},
        {"uptime_seconds", (uint64_t)counters->uptime_seconds},
    };
    write_open(writer, '{');
    for (size_t i = 0; i < sizeof shown / sizeof *shown; i++)
        write_whole(write_name(writer, shown[i].name), shown[i].value);
    write_close(writer, '}');
}

/* The other counters would tell of the bases that the token does not reach. */
static void write_counters_within(struct writer *writer, struct server *server,
                                  const struct scope *scope)
{
    uint64_t bases = 0, sessions = 0;
    array_each (listed, &server->kbs)
        if (scope_has(scope, listed->name)) {
            bases++;
            sessions += ((const struct kb *)listed->item)->sessions.size;
        }
    write_open(writer, '{');
    write_whole(write_name(writer, "bases"), bases);
    write_whole(write_name(writer, "sessions"), sessions);
    write_whole(write_name(writer, "uptime_seconds"),
                (uint64_t)server_counters(server)->uptime_seconds);
    write_close(writer, '}');
}

enum outcome handle_server_info(struct call *call)
{
    struct server *server = call->server;
    struct writer *result = &call->reply->head;
    write_text(write_name(result, "version"), ATMS_VERSION);
    write_whole(write_name(result, "workers"), server->settings.workers);
    write_or_null(write_name(result, "tcp"), server->tcp_address);
    write_or_null(write_name(result, "http"), server->http_address);
    write_or_null(write_name(result, "peer"), server->cluster ? server->cluster->own.address : "");
    write_or_null(write_name(result, "store"), server->cluster ? "postgresql"
                                               : server->store ? "sqlite"
                                                               : "");
    write_limits(write_name(result, "limits"), &server->settings);
    if (call->client->scope)
        write_counters_within(write_name(result, "counters"), server, call->client->scope);
    else
        write_counters(write_name(result, "counters"), server_counters(server));
    return OUTCOME_DONE;
}
