#include "server/dispatch/call.h"

/* The words are the same whether or not there is such a base. */
static const char *within_scope(const struct call *call, const char *name)
{
    if (name && !scope_has(call->client->scope, name))
        call_fail(call, ERROR_UNAUTHORIZED, "the token does not reach the base \"%s\"", name);
    return name;
}

const char *call_kb_name(const struct call *call)
{
    const char *fallback = call->client->default_kb ? call->client->default_kb : DEFAULT_KB;
    const char *name = request_text(&call->request, P_KB, fallback);
    if (call->client->only_kb && strcmp(name, fallback) != 0)
        call_fail(
            call, ERROR_PARAMS,
            "kb is \"%s\", but the call was routed to \"%s\": behind the sharding proxy, post "
            "each call to /rpc/ and the name of its base",
            name, fallback);
    return within_scope(call, name);
}

const char *call_source_name(const struct call *call)
{
    return within_scope(call, request_text(&call->request, P_FROM, NULL));
}

void call_check_parts(const struct call *call)
{
    if (call->client->parts.is_spoilt)
        call_fail(call, ERROR_PARAMS,
                  "an earlier part of this load was refused, so none of it is loaded");
}

static struct kb *find_base(struct call *call, const char *name)
{
    struct kb *kb = directory_find(&call->server->kbs, name);
    if (!kb)
        call_fail(call, ERROR_NOT_FOUND, "there is no base \"%s\"", name);
    return kb;
}

struct kb *call_base_to_read(struct call *call, const char *name)
{
    struct kb *kb = find_base(call, name);
    bool lacks_own_writes = call->client->unsettled && kb_is_unsettled(kb);
    return kb->fate == KB_READY && !lacks_own_writes ? kb : NULL;
}

struct kb *call_base_to_write(struct call *call)
{
    enum { MOST_UNSETTLED = 16 * 1024 };
    struct kb *kb = find_base(call, call_kb_name(call));
    if (kb->fate != KB_READY || kb->lent || call->client->unsettled >= MOST_UNSETTLED)
        return NULL;
    return call->written = kb;
}

bool call_repeats_write(struct call *call)
{
    const struct json *text = call->request.values[P_KEY];
    if (text->size > LONGEST_KEY)
        json_fail(&call->request.document, text, "must have at most %d bytes", LONGEST_KEY);
    if (request_flag(&call->request, P_MORE, false))
        return false;
    const struct kb *kb = directory_find(&call->server->kbs, call_kb_name(call));
    const struct key *key = kb ? keys_find(&kb->keys, text->text) : NULL;
    /* The first write may be on a worker, or may yet fail to be stored. */
    if ((kb && (kb->fate != KB_READY || kb->lent)) || (key && key->place >= kb->keys.stored.end)) {
        call->outcome = OUTCOME_WAIT;
        return true;
    }
    if (!key) {
        call->key = key_prepare(call->server->key_pool, text->text);
        return false;
    }
    write_bytes(&call->reply->head, key->result, key->result_size);
    write_flag(write_name(&call->reply->head, "repeated"), true);
    if (call->request.method->action == ACTION_LOAD)
        client_drop_parts(call->client);
    call->outcome = OUTCOME_DONE;
    return true;
}

void call_need_connection(const struct call *call, const char *what)
{
    if (call->client->is_one_shot)
        call_fail(call, ERROR_UNSUPPORTED,
                  "%s needs a connection: use the Unix socket or TCP, not HTTP", what);
}

struct writer *call_large_result(struct call *call)
{
    /* A client with no other output gets its answer even when memory is out, so that it can see
     * what to drop. */
    struct server *server = call->server;
    bool is_alone = !call->reply->batch && !call->client->outbox.size;
    call->reply->body = body_new(&server->budget, is_alone ? NULL : &server->meter);
    return &call->reply->body->writer;
}

struct pool *call_make_tree(struct call *call)
{
    if (!(call->spare_tree = pool_new(&call->server->budget, &call->server->meter)))
        run_out_of_memory(&call->server->budget);
    return call->spare_tree;
}
