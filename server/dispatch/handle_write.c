/* The methods that change a base. A small write is done on the loop; for a large one the base is
 * lent to a worker, and only other writes to that base wait. */
#include "protocol/writes.h"
#include "server/bases/commit.h"
#include "server/dispatch/call.h"

#include <inttypes.h>

enum { MOST_RETRACTIONS = 50000 };

static bool is_large(const struct write *write, const struct kb *kb)
{
    return write->length > MOST_BYTES_ON_LOOP || write_may_expand(write) ||
           request_is_larger(write->request, MOST_BYTES_ON_LOOP) || base_compaction_due(kb->base) ||
           (request_frees_memory(write->request) && meter_is_short(&kb->server->meter)) ||
           (write->request->values[P_RETRACTED_INFORMANT] &&
            snapshot_statement_count(kb_present(kb)) > MOST_RETRACTIONS);
}

static void write_on_worker(struct call *call)
{
    write_apply(call->state, call->written->base, call->spare_tree);
    base_compact(call->written->base);
}

static const struct error *take_base_back(struct call *call, const struct error *error)
{
    struct error *failure = &call->server->budget.error;
    if (call->request.method->action == ACTION_LOAD)
        client_drop_parts(call->client);
    if (!commit_take_back(call->written, failure))
        return failure;
    if (!error)
        kb_written(call->written);
    return error;
}

static enum outcome carry_out(struct call *call, struct kb *kb, const char *text, size_t length)
{
    static const struct offload offload = {write_on_worker, take_base_back};
    struct write write = {&call->request, &call->reply->head, call->server->settings.max_nesting,
                          text, length};
    if (!is_large(&write, kb)) {
        write_apply(&write, kb->base, call->pool);
        kb_written(kb);
        return OUTCOME_DONE;
    }
    call->state = pool_copy(call_make_tree(call), &write, sizeof write);
    commit_lend(kb);
    return call_offload(call, &offload);
}

enum outcome handle_write(struct call *call)
{
    struct kb *kb = call_base_to_write(call);
    return kb ? carry_out(call, kb, NULL, 0) : OUTCOME_WAIT;
}

static void add_part(struct call *call, const struct kb *kb, const struct json *text)
{
    struct server *server = call->server;
    struct parts *parts = &call->client->parts;
    if (parts->text.size + text->size > server->settings.max_load)
        call_fail(call, ERROR_TOO_LARGE,
                  "the parts of this load exceed %" PRIu64 " bytes (setting max_load)",
                  server->settings.max_load);
    if (!parts->pool && !(parts->pool = pool_new(&server->budget, &server->meter)))
        run_out_of_memory(&server->budget);
    if (!parts->kb)
        parts->kb = pool_copy(parts->pool, kb->name, strlen(kb->name));
    if (strcmp(parts->kb, kb->name) != 0)
        call_fail(call, ERROR_PARAMS, "kb is \"%s\", but the parts before were for \"%s\"",
                  kb->name, parts->kb);
    array_reserve(parts->pool, &parts->text, parts->text.size + text->size);
    /* It counts as held only once nothing can make the call start again. */
    array_copy_bytes(parts->text.at + parts->text.size, text->text, text->size);
}

static enum outcome hold_part(struct call *call, const struct kb *kb, const struct json *text)
{
    struct parts *parts = &call->client->parts;
    call_need_connection(call, "a load in parts");
    add_part(call, kb, text);
    write_whole(write_name(&call->reply->head, "held"), parts->text.size + text->size);
    write_whole(write_name(&call->reply->head, "revision"), snapshot_revision(kb_shown(kb)));
    parts->text.size += text->size;
    call->written = NULL;
    return OUTCOME_DONE;
}

enum outcome handle_load(struct call *call)
{
    struct parts *parts = &call->client->parts;
    const struct json *text = call->request.values[P_TEXT];
    call_check_parts(call);
    bool has_more = request_flag(&call->request, P_MORE, false);
    if (!text && has_more)
        call_fail(call, ERROR_PARAMS, "a part of a load needs the parameter \"text\"");
    if (text && text->kind != JSON_KIND_STRING)
        json_fail(&call->request.document, text, "must be a string");
    struct kb *kb = call_base_to_write(call);
    if (!kb)
        return OUTCOME_WAIT;
    if (has_more)
        return hold_part(call, kb, text);
    if (!call->request.values[P_LOAD_FORMAT])
        call_fail(call, ERROR_PARAMS, "load needs the parameter \"format\"");
    if (!parts->pool)
        return carry_out(call, kb, text ? text->text : NULL, text ? text->size : 0);
    static const struct json nothing = {.kind = JSON_KIND_STRING, .text = ""};
    text = text ? text : &nothing;
    add_part(call, kb, text);
    enum outcome outcome = carry_out(call, kb, parts->text.at, parts->text.size + text->size);
    if (outcome == OUTCOME_DONE)
        client_drop_parts(call->client);
    return outcome;
}
