/* The session methods. They are ordered and stored as writes are. */
#include "protocol/writes.h"
#include "server/bases/commit.h"
#include "server/dispatch/call.h"

static const char *session_name(const struct call *call)
{
    return request_text(&call->request, P_SESSION, NULL);
}

static void write_revisions(struct writer *result, const struct snapshot *snapshot, uint64_t own)
{
    write_whole(write_name(result, "revision"), snapshot_revision(snapshot));
    write_whole(write_name(result, "session_revision"), own);
}

static struct session *session_to_write(struct call *call, struct kb *kb)
{
    struct session *session = directory_find(&kb->sessions, session_name(call));
    if (!session || !session->present)
        call_fail(call, ERROR_NOT_FOUND, "there is no session \"%s\"", session_name(call));
    return session;
}

struct edit {
    const struct snapshot *snapshot;
    struct session_state *before, *after; /* `before` is NULL for a new session */
    const uint64_t *secret;
    struct meter *meter;
    size_t most_bytes;
};

/* Writes the result, and makes the next state. */
static void make_state(struct call *call)
{
    struct edit *edit = call->state;
    struct query query = {.pool = call->pool, .snapshot = edit->snapshot};
    struct naming naming;
    naming_start(&naming, &query, edit->secret);
    naming.document = &call->request.document;
    write_revisions(&call->reply->head, edit->snapshot,
                    edit->before ? edit->before->revision + 1 : 0);
    struct session_state *after =
        session_state_next(call->pool, edit->meter, edit->before, &call->request, &naming);
    if (after->size > edit->most_bytes && (!edit->before || after->size > edit->before->size)) {
        session_state_release(after);
        request_fail(&call->request, ERROR_TOO_LARGE,
                     "the session would hold more than a line can (setting max_line)");
    }
    edit->after = after;
}

static void put_in_force(void *argument)
{
    struct call *call = argument;
    struct session *session = directory_find(&call->written->sessions, session_name(call));
    if (!session)
        session = session_add(call->written, session_name(call));
    session_set(session, session_state_retain(((struct edit *)call->state)->after));
}

/* Puts the new state in force unless `stop` says that the call has failed, and says how it ended.
 */
static enum stop finish_edit(struct call *call, enum stop stop)
{
    if (!stop)
        stop = budget_try(&call->server->budget, put_in_force, call);
    session_state_release(((struct edit *)call->state)->after);
    return stop;
}

static const struct error *come_back(struct call *call, const struct error *error)
{
    struct budget *budget = &call->server->budget;
    session_state_release(((struct edit *)call->state)->before);
    if (!commit_take_back(call->written, &budget->error))
        error = &budget->error;
    return finish_edit(call, error ? STOP_ERROR : STOP_NONE) && !error ? &budget->error : error;
}

static enum outcome edit_session(struct call *call, struct kb *kb, struct session_state *before)
{
    static const struct offload offload = {make_state, come_back};
    struct server *server = call->server;
    write_check_revision(&call->request, snapshot_revision(kb_present(kb)));
    struct edit edit = {kb_present(kb), before,         NULL,
                        server->secret, &server->meter, server->settings.max_line};
    call->state = pool_copy(call->pool, &edit, sizeof edit);
    if (request_is_larger(&call->request, MOST_BYTES_ON_LOOP)) {
        session_state_retain(before);
        commit_lend(kb);
        return call_offload(call, &offload);
    }
    make_state(call);
    enum stop stop = finish_edit(call, STOP_NONE);
    if (stop)
        budget_stop(&server->budget, stop);
    return OUTCOME_DONE;
}

static size_t count_open(const struct kb *kb)
{
    size_t count = 0;
    array_each (listed, &kb->sessions)
        count += ((const struct session *)listed->item)->present != NULL;
    return count;
}

enum outcome handle_session_open(struct call *call)
{
    struct kb *kb = call_base_to_write(call);
    if (!kb)
        return OUTCOME_WAIT;
    struct session *session = directory_find(&kb->sessions, session_name(call));
    if (session && session->present)
        call_fail(call, ERROR_EXISTS, "the session \"%s\" already exists", session->name);
    uint64_t most = call->server->settings.max_sessions;
    if (kb->sessions.size >= most && count_open(kb) >= most)
        call_fail(call, ERROR_TOO_LARGE, "the base already has %zu sessions (setting max_sessions)",
                  count_open(kb));
    return edit_session(call, kb, NULL);
}

enum outcome handle_session_change(struct call *call)
{
    struct kb *kb = call_base_to_write(call);
    if (!kb)
        return OUTCOME_WAIT;
    return edit_session(call, kb, session_to_write(call, kb)->present);
}

enum outcome handle_session_close(struct call *call)
{
    struct kb *kb = call_base_to_write(call);
    if (!kb)
        return OUTCOME_WAIT;
    struct session *session = session_to_write(call, kb);
    write_check_revision(&call->request, snapshot_revision(kb_present(kb)));
    write_revisions(&call->reply->head, kb_present(kb), session->present->revision + 1);
    session_set(session, NULL);
    return OUTCOME_DONE;
}

enum outcome handle_session_info(struct call *call)
{
    struct kb *kb = call_base_to_read(call, call_kb_name(call));
    if (!kb)
        return OUTCOME_WAIT;
    const struct session_state *state = kb_session_to_read(kb, session_name(call))->shown;
    struct writer *result = call_large_result(call);
    session_state_describe(result, state);
    write_revisions(result, kb_shown(kb), state->revision);
    return OUTCOME_DONE;
}
