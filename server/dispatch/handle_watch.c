/* watch, watch.sync, watch.move and unwatch. */
#include "server/dispatch/call.h"
#include "server/queries/query_job.h"
#include "server/queries/watch.h"

#include <inttypes.h>

enum outcome handle_watch(struct call *call)
{
    struct server *server = call->server;
    call_need_connection(call, "a watch");
    if (!call->reply->is_wanted || call->client->is_gone)
        return OUTCOME_DONE;
    struct kb *kb = call_base_to_read(call, call_kb_name(call));
    if (!kb || query_jobs_are_flowing(call->client) ||
        query_job_should_wait(kb, call->request.method, true))
        return OUTCOME_WAIT;
    if (server->counters.watches >= server->settings.max_watches)
        call_fail(call, ERROR_TOO_LARGE,
                  "the server already has %" PRIu64 " watches (setting max_watches)",
                  server->counters.watches);
    query_jobs_check_room(call->client);
    watch_open(kb, &call->request, call->reply);
    return OUTCOME_TAKEN;
}

static struct watch *find_watch(const struct call *call)
{
    call_need_connection(call, "a watch");
    uint64_t id = request_whole(&call->request, P_WATCH, 0);
    struct watch *watch = watch_find(call->client, id);
    if (!watch)
        call_fail(call, ERROR_NOT_FOUND, "this connection has no watch %" PRIu64, id);
    return watch;
}

enum outcome handle_on_watch(struct call *call)
{
    struct watch *watch = find_watch(call);
    if (!strcmp(call->request.method->name, "unwatch")) {
        watch_end(watch);
        return OUTCOME_DONE;
    }
    if (call->client->unsettled)
        return OUTCOME_WAIT;
    if (call->request.values[P_ENVIRONMENT]) {
        watch_move(watch, &call->request);
        return OUTCOME_DONE;
    }
    watch_sync(watch, call->reply);
    return OUTCOME_TAKEN;
}
