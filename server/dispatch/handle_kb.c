/* kb.create, kb.drop, kb.list and kb.info. */
#include "protocol/formats/statement_json.h"
#include "protocol/writes.h"
#include "server/bases/commit.h"
#include "server/cluster/cluster.h"
#include "server/dispatch/call.h"

struct copy {
    const struct snapshot *source;
    struct meter *meter;
    struct kb *kb;
    struct base *base;
};

static void finish_creating(struct call *call, struct kb *kb, struct base *base)
{
    kb->base = base;
    call->written = kb;
    if (kb_is_named_in_store(kb))
        commit_add_base(kb);
    else
        kb->fate = KB_READY;
}

static void make_copy(struct call *call)
{
    struct copy *copy = call->state;
    if (!(copy->base = base_copy(copy->source, copy->meter)))
        run_out_of_memory(pool_budget(call->pool));
}

static const struct error *adopt_copy(struct call *call, const struct error *error)
{
    struct copy *copy = call->state;
    snapshot_release(copy->source);
    if (error)
        kb_delete(copy->kb);
    else
        finish_creating(call, copy->kb, copy->base);
    clients_wake_waiting(call->server);
    return error;
}

/* False when the call must wait. */
static bool find_source(struct call *call, const struct snapshot **source)
{
    const char *name = call_source_name(call);
    if (!name)
        return true;
    if (call->client->only_kb && !strcmp(name, DEFAULT_KB))
        call_fail(call, ERROR_PARAMS,
                  "from cannot be \"" DEFAULT_KB
                  "\" behind the sharding proxy, where each shard has "
                  "its own: use export and load");
    struct kb *kb = call_base_to_read(call, name);
    *source = kb ? kb_shown(kb) : NULL;
    return kb;
}

enum outcome handle_kb_create(struct call *call)
{
    static const struct offload offload = {make_copy, adopt_copy};
    struct server *server = call->server;
    const char *name = call_kb_name(call);
    struct kb *kb = directory_find(&server->kbs, name);
    const struct snapshot *source = NULL;
    if (kb && kb->fate == KB_READY)
        call_fail(call, ERROR_EXISTS, "the base \"%s\" already exists", name);
    if (kb || !find_source(call, &source))
        return OUTCOME_WAIT;
    if (server->kbs.size >= server->settings.max_bases)
        call_fail(call, ERROR_TOO_LARGE, "the server already has %zu bases (setting max_bases)",
                  server->kbs.size);
    uint64_t revision = source ? snapshot_revision(source) : 0;
    write_check_revision(&call->request, revision);
    write_whole(write_name(&call->reply->head, "revision"), revision);

    struct copy *copy = call->state = pool_make(call->pool, struct copy, 1);
    kb = kb_add(server, name, server->store && request_flag(&call->request, P_DURABLE, true));
    if (server->cluster)
        cluster_adopt(kb);
    if (source) {
        *copy = (struct copy){snapshot_retain(source), &server->meter, kb, NULL};
        return call_offload(call, &offload);
    }
    struct base *base = base_new(&server->meter);
    if (!base) {
        kb_delete(kb);
        run_out_of_memory(&server->budget);
    }
    finish_creating(call, kb, base);
    return OUTCOME_DONE;
}

static void empty_base(struct call *call, struct kb *kb)
{
    write_clear(&(struct write){.request = &call->request, .result = &call->reply->head}, kb->base,
                call->pool);
    kb_written(kb);
    keys_clear(&kb->keys);
    if (!kb->is_durable)
        keys_settle(&kb->keys, kb->keys.present);
    for (size_t i = kb->sessions.size; i--;)
        session_set(kb->sessions.at[i].item, NULL);
}

enum outcome handle_kb_drop(struct call *call)
{
    struct kb *kb = call_base_to_write(call);
    if (!kb)
        return OUTCOME_WAIT;
    if (!strcmp(kb->name, DEFAULT_KB)) {
        empty_base(call, kb);
        return OUTCOME_DONE;
    }
    uint64_t revision = snapshot_revision(kb_present(kb));
    write_check_revision(&call->request, revision);
    write_whole(write_name(&call->reply->head, "revision"), revision);
    if (kb_is_named_in_store(kb)) {
        kb->fate = KB_DROPPING;
        commit_add_base(kb);
    } else {
        call->written = NULL;
        kb_delete(kb);
    }
    return OUTCOME_DONE;
}

static void write_names(void *argument)
{
    struct call *call = argument;
    struct writer *result = call_large_result(call);
    write_open(write_name(result, "kbs"), '[');
    array_each (name, (const base_names *)call->state)
        if (scope_has(call->client->scope, *name))
            write_text(result, *name);
    write_close(result, ']');
}

static void fetch_names(struct call *call)
{
    shared_list(call->server->store, call->pool, call->state);
}

static const struct error *take_names(struct call *call, const struct error *error)
{
    struct budget *budget = &call->server->budget;
    return !error && budget_try(budget, write_names, call) ? &budget->error : error;
}

enum outcome handle_kb_list(struct call *call)
{
    static const struct offload offload = {fetch_names, take_names};
    if (call->client->unsettled)
        return OUTCOME_WAIT;
    base_names *names = call->state = pool_make(call->pool, base_names, 1);
    if (call->server->cluster)
        return call_offload(call, &offload);
    array_each (listed, &call->server->kbs)
        if (((const struct kb *)listed->item)->fate != KB_CREATING)
            array_push(call->pool, names, listed->name);
    write_names(call);
    return OUTCOME_DONE;
}

enum outcome handle_kb_info(struct call *call)
{
    const struct kb *kb = call_base_to_read(call, call_kb_name(call));
    if (!kb)
        return OUTCOME_WAIT;
    const struct snapshot *snapshot = kb_shown(kb);
    struct writer *result = call_large_result(call);
    write_whole(write_name(result, "revision"), snapshot_revision(snapshot));
    write_flag(write_name(result, "durable"), kb->is_durable);
    write_flag(write_name(result, "horn"), snapshot_is_horn(snapshot));
    write_whole(write_name(result, "symbols"), snapshot_symbol_count(snapshot));
    write_whole(write_name(result, "assumptions"), snapshot_assumption_count(snapshot));
    write_whole(write_name(result, "statements"), snapshot_statement_count(snapshot));
    write_ports(result, snapshot);
    if (call->server->cluster)
        write_text(write_name(result, "daemon"), call->server->cluster->own.address);
    write_open(write_name(result, "sessions"), '[');
    array_each (listed, &kb->sessions)
        if (((const struct session *)listed->item)->shown)
            write_text(result, listed->name);
    write_close(result, ']');
    return OUTCOME_DONE;
}
