#include "server/bases/kb.h"

#include "server/bases/commit.h"

struct kb *kb_add(struct server *server, const char *name, bool is_durable)
{
    array_reserve(server->pool, &server->kbs, server->kbs.size + 1);
    struct pool *pool;
    size_t size = strlen(name) + 1;
    struct kb *kb = pool_new_with(&server->budget, &server->meter, sizeof *kb + size, &pool);
    *kb = (struct kb){.pool = pool,
                      .name = memcpy(kb + 1, name, size),
                      .server = server,
                      .is_durable = is_durable,
                      .fate = KB_CREATING,
                      .keys = {.pool = server->key_pool, .secret = server->secret},
                      .version = ++server->last_version};
    directory_add(server->pool, &server->kbs, kb->name, kb);
    return kb;
}

static void session_delete(struct session *session, const struct error *reason)
{
    struct kb *kb = session->kb;
    derived_drop(kb->server, &session->derived, reason);
    directory_remove(&kb->sessions, session->name);
    cache_purge_session(&kb->server->cache, &session->kept);
    list_remove(&session->changed);
    list_remove(&session->in_commit);
    session_state_release(session->present);
    session_state_release(session->shown);
    session_state_release(session->sealed);
    kb->server->counters.sessions--;
    pool_delete(session->pool);
}

void kb_delete(struct kb *kb)
{
    struct error reason;
    error_set(&reason, ERROR_NOT_FOUND, "the base \"%s\" was dropped", kb->name);
    kb_end(kb, &reason);
}

void kb_end(struct kb *kb, const struct error *reason)
{
    assert(!kb->lent);
    struct server *server = kb->server;
    derived_drop(server, &kb->derived, reason);
    while (kb->sessions.size)
        session_delete(array_last(&kb->sessions).item, reason);
    list_remove(&kb->by_use);
    directory_remove(&server->kbs, kb->name);
    cache_purge_base(&server->cache, &kb->kept);
    list_remove(&kb->changed);
    list_remove(&kb->in_commit);
    snapshot_release(kb->shown);
    snapshot_release(kb->sealed);
    keys_delete(&kb->keys);
    base_delete(kb->base);
    pool_delete(kb->pool);
}

const struct snapshot *kb_present(const struct kb *kb)
{
    return kb->lent ? kb->lent : base_view(kb->base);
}

const struct snapshot *kb_shown(const struct kb *kb)
{
    return kb->is_durable ? kb->shown : kb_present(kb);
}

bool kb_is_named_in_store(const struct kb *kb)
{
    return kb->is_durable || kb->server->cluster;
}

bool kb_is_unsettled(const struct kb *kb)
{
    return link_is_listed(&kb->changed) || link_is_listed(&kb->in_commit);
}

void kb_publish(struct kb *kb)
{
    kb->version = ++kb->server->last_version;
    cache_purge_base(&kb->server->cache, &kb->kept);
    derived_stir(kb->server, &kb->derived);
}

void kb_written(struct kb *kb)
{
    assert(!kb->lent);
    if (kb->is_durable)
        commit_add_base(kb);
    else
        kb_publish(kb);
}

void kb_add_key(struct kb *kb, struct key *key, const struct reply *reply)
{
    assert(!kb->is_durable || link_is_listed(&kb->changed));
    keys_add(&kb->keys, key, reply, kb->server->settings.max_keys);
    if (!kb->is_durable)
        keys_settle(&kb->keys, kb->keys.present);
}

struct session *kb_session_to_read(struct kb *kb, const char *name)
{
    struct session *session = name ? directory_find(&kb->sessions, name) : NULL;
    if (name && !(session && session->shown))
        budget_fail(&kb->server->budget, ERROR_NOT_FOUND, "there is no session \"%s\"", name);
    return session;
}

uint64_t kb_version(const struct kb *kb, const struct session *session)
{
    return session && session->version > kb->version ? session->version : kb->version;
}

struct session *session_add(struct kb *kb, const char *name)
{
    struct server *server = kb->server;
    array_reserve(kb->pool, &kb->sessions, kb->sessions.size + 1);
    struct pool *pool;
    size_t size = strlen(name) + 1;
    struct session *session =
        pool_new_with(&server->budget, &server->meter, sizeof *session + size, &pool);
    *session = (struct session){.pool = pool, .name = memcpy(session + 1, name, size), .kb = kb};
    directory_add(kb->pool, &kb->sessions, session->name, session);
    server->counters.sessions++;
    return session;
}

void session_publish(struct session *session, struct session_state *state)
{
    struct server *server = session->kb->server;
    session_state_release(session->shown);
    session->shown = state;
    session->version = ++server->last_version;
    cache_purge_session(&server->cache, &session->kept);
    derived_stir(server, &session->derived);
}

void session_tidy(struct session *session)
{
    if (session->present || link_is_listed(&session->changed))
        return;
    struct error reason;
    error_set(&reason, ERROR_NOT_FOUND, "there is no session \"%s\"", session->name);
    session_delete(session, &reason);
}

void session_set(struct session *session, struct session_state *state)
{
    session_state_release(session->present);
    session->present = state;
    if (session->kb->is_durable) {
        commit_add_session(session);
    } else {
        session_publish(session, session_state_retain(state));
        session_tidy(session);
    }
}
