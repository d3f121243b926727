/* The session methods. They are ordered and stored as writes are. */
#include "protocol/writes.h"
#include "server/call.h"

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

/* The state that the call leads to, in its spare tree. It writes the result too. */
static struct session_state *make_state(struct call *call, struct kb *kb,
                                        const struct session_state *before)
{
    struct query query = {.pool = call->pool, .snapshot = kb_present(kb)};
    write_check_revision(&call->request, snapshot_revision(query.snapshot));
    struct naming naming;
    naming_start(&naming, &query, call->server->secret);
    naming.document = &call->request.document;
    struct pool *pool = call_make_tree(call);
    struct writer text = {.pool = pool};
    session_state_write_next(&text, before, &call->request, &naming);
    if (text.bytes.size > call->server->settings.max_line &&
        (!before || text.bytes.size > before->size))
        call_fail(call, ERROR_TOO_LARGE,
                  "the session would hold more than a line can (setting max_line)");
    struct session_state *state = session_state_read(pool, text.bytes.at, text.bytes.size);
    array_free(pool, &text.bytes);
    write_revisions(&call->reply->head, query.snapshot, state->revision);
    return state;
}

static enum outcome put_in_force(struct call *call, struct session *session,
                                 struct session_state *state)
{
    call->spare_tree = NULL;
    session_set(session, state);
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
    struct session_state *state = make_state(call, kb, NULL);
    return put_in_force(call, session ? session : session_add(kb, session_name(call)), state);
}

enum outcome handle_session_change(struct call *call)
{
    struct kb *kb = call_base_to_write(call);
    if (!kb)
        return OUTCOME_WAIT;
    struct session *session = session_to_write(call, kb);
    return put_in_force(call, session, make_state(call, kb, session->present));
}

enum outcome handle_session_close(struct call *call)
{
    struct kb *kb = call_base_to_write(call);
    if (!kb)
        return OUTCOME_WAIT;
    struct session *session = session_to_write(call, kb);
    write_check_revision(&call->request, snapshot_revision(kb_present(kb)));
    write_revisions(&call->reply->head, kb_present(kb), session->present->revision + 1);
    return put_in_force(call, session, NULL);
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
