#include "server/dispatch/call.h"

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
    return name;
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
