#include "server/bases/commit.h"

#include "server/state/client.h"
#include "server/store/store.h"

struct group {
    struct link kbs, sessions, replies;
};

struct commit {
    struct job job;
    struct server *server;
    struct group open, sealed;
    bool is_under_way;
    ARRAY(struct store_step) steps;
    ARRAY(struct session *) saved; /* beside the steps: the session that each is about, or NULL */
    struct pool *texts;            /* of those sessions, and the rows of keys */
    struct error failure;          /* the last one */
    bool is_failing;
};

void commit_start(struct server *server)
{
    server->commit = pool_make(server->pool, struct commit, 1);
    server->commit->server = server;
}

void commit_add_base(struct kb *kb)
{
    assert(kb->is_durable || (kb_is_named_in_store(kb) && kb->fate != KB_READY));
    list_add(&kb->server->commit->open.kbs, &kb->changed);
}

void commit_add_session(struct session *session)
{
    commit_add_base(session->kb);
    list_add(&session->kb->server->commit->open.sessions, &session->changed);
}

void commit_hold(struct server *server, struct reply *reply)
{
    reply->client->unsettled++;
    list_add(&server->commit->open.replies, &reply->link);
}

bool commit_is_idle(const struct server *server)
{
    const struct commit *commit = server->commit;
    return !commit->is_under_way && list_is_empty(&commit->open.kbs) &&
           list_is_empty(&commit->open.replies);
}

static void seal(struct commit *commit)
{
    assert(list_is_empty(&commit->sealed.kbs) && list_is_empty(&commit->sealed.replies));
    for (struct link *link; (link = list_pop(&commit->open.kbs));) {
        struct kb *kb = list_item(link, struct kb, changed);
        kb->sealed = kb->is_durable ? snapshot_retain(kb_present(kb)) : NULL;
        kb->sealed_fate = kb->fate;
        kb->keys.sealed = kb->keys.present;
        list_add(&commit->sealed.kbs, &kb->in_commit);
    }
    for (struct link *link; (link = list_pop(&commit->open.sessions));) {
        struct session *session = list_item(link, struct session, changed);
        session->sealed = session_state_retain(session->present);
        list_add(&commit->sealed.sessions, &session->in_commit);
    }
    list_move(&commit->sealed.replies, &commit->open.replies);
}

static void add_step(struct commit *commit, struct store_step step, struct session *session)
{
    array_push(commit->server->pool, &commit->saved, session);
    array_push(commit->server->pool, &commit->steps, step);
}

/* A session is written afresh once its edits have made it twice as heavy as it need be. */
static enum store_action action_for(const struct session *session)
{
    enum { TOLERATED_WEIGHT = 4096 };
    if (!session->sealed)
        return STORE_DROP_SESSION;
    return session->shown && session->stored_weight < 2 * session->sealed->size + TOLERATED_WEIGHT
               ? STORE_EDIT_SESSION
               : STORE_SAVE_SESSION;
}

static void plan_keys(struct commit *commit, struct store_step step, const struct keys *keys)
{
    step.action = STORE_ADD_KEYS;
    for (const struct key *key = keys_first_unstored(keys); key;) {
        struct writer row = {.pool = commit->texts};
        step.place = keys_write_row(keys, &key, &row);
        step.bytes = row.bytes.at;
        step.size = row.bytes.size;
        add_step(commit, step, NULL);
    }
    step.action = STORE_FORGET_KEYS;
    step.place = keys->sealed.first;
    if (keys->sealed.first != keys->stored.first)
        add_step(commit, step, NULL);
}

static struct store_step step_for(struct kb *kb, enum store_action action)
{
    return (struct store_step){action, kb->name, .claim = kb->server->cluster ? &kb->claim : NULL};
}

static void plan_base(struct commit *commit, struct kb *kb)
{
    if (kb->fate == KB_DROPPING || !kb->is_durable) {
        add_step(commit, step_for(kb, kb->fate == KB_DROPPING ? STORE_DROP_BASE : STORE_NAME_BASE),
                 NULL);
        return;
    }
    struct store_step step = step_for(kb, STORE_SAVE_BASE);
    step.stored = kb->is_stored ? kb->shown : NULL;
    step.snapshot = kb->sealed;
    if (step.stored != step.snapshot)
        add_step(commit, step, NULL);
    plan_keys(commit, step, &kb->keys);
}

static void plan_steps(void *argument)
{
    struct commit *commit = argument;
    if (!(commit->texts = pool_new(&commit->server->budget, NULL)))
        run_out_of_memory(&commit->server->budget);
    commit->steps.size = commit->saved.size = 0;
    list_each (link, &commit->sealed.kbs)
        plan_base(commit, list_item(link, struct kb, in_commit));
    list_each (link, &commit->sealed.sessions) {
        struct session *session = list_item(link, struct session, in_commit);
        struct store_step step = step_for(session->kb, action_for(session));
        step.session = session->name;
        if (session->kb->fate != KB_DROPPING && (session->sealed || session->shown))
            add_step(commit, step, session->sealed ? session : NULL);
    }
}

static void show_sealed(struct commit *commit)
{
    for (struct link *link; (link = list_pop(&commit->sealed.sessions));) {
        struct session *session = list_item(link, struct session, in_commit);
        session_publish(session, session->sealed);
        session->sealed = NULL;
        session_tidy(session);
    }
    for (struct link *link; (link = list_pop(&commit->sealed.kbs));) {
        struct kb *kb = list_item(link, struct kb, in_commit);
        if (kb->shown != kb->sealed)
            kb_publish(kb);
        snapshot_release(kb->shown);
        kb->shown = kb->sealed;
        kb->sealed = NULL;
        kb->is_stored = true;
        if (kb->is_durable)
            keys_settle(&kb->keys, kb->keys.sealed);
        if (kb->sealed_fate == KB_CREATING)
            kb->fate = KB_READY;
        else if (kb->sealed_fate == KB_DROPPING)
            kb_delete(kb);
    }
}

static void undo_session(struct session *session)
{
    list_remove(&session->changed);
    list_remove(&session->in_commit);
    session_state_release(session->sealed);
    session_state_release(session->present);
    session->sealed = NULL;
    session->present = session_state_retain(session->shown);
    session_tidy(session);
}

static void undo_base(struct kb *kb)
{
    list_remove(&kb->changed);
    list_remove(&kb->in_commit);
    snapshot_release(kb->sealed);
    kb->sealed = NULL;
    if (kb->fate == KB_CREATING) {
        kb_delete(kb);
        return;
    }
    kb->fate = KB_READY;
    kb->claim.is_lost |= kb->claim.was_missed;
    if (!kb->is_durable)
        return;
    keys_roll_back(&kb->keys);
    if (kb->lent)
        kb->must_roll_back = true;
    else
        base_rollback(kb->base, kb->shown);
}

static void undo_all(struct commit *commit)
{
    list_each (link, &commit->sealed.sessions)
        undo_session(list_item(link, struct session, in_commit));
    list_each (link, &commit->open.sessions)
        undo_session(list_item(link, struct session, changed));
    list_each (link, &commit->sealed.kbs)
        undo_base(list_item(link, struct kb, in_commit));
    list_each (link, &commit->open.kbs)
        undo_base(list_item(link, struct kb, changed));
    list_move(&commit->sealed.replies, &commit->open.replies);
}

/* Logs the first of a run of failures and its end, so that a full disk does not flood the log. */
static void note_outcome(struct commit *commit, const struct error *error)
{
    if (error && !commit->is_failing)
        log_error("writes to durable bases are failing: %s", error->message);
    if (!error && commit->is_failing)
        log_info("writes to durable bases are being stored again");
    commit->is_failing = error;
    if (error)
        commit->failure = *error;
    commit->server->counters.failed_commits += error != NULL;
    commit->server->counters.commits += error == NULL;
}

static void settle(struct commit *commit, const struct error *error)
{
    pool_delete(commit->texts);
    commit->texts = NULL;
    if (error)
        undo_all(commit);
    else
        show_sealed(commit);
    for (struct link *link; (link = list_pop(&commit->sealed.replies));) {
        struct reply *reply = list_item(link, struct reply, link);
        reply->client->unsettled--;
        if (error)
            client_set_error(reply, error);
        client_answer(reply);
    }
    clients_wake_waiting(commit->server);
}

/* On the commit's thread, which may read a session's shown and sealed states. */
static void write_sessions(struct commit *commit)
{
    pool_bind(commit->texts, &commit->job.budget);
    for (size_t i = 0; i < commit->steps.size; i++) {
        struct store_step *step = &commit->steps.at[i];
        const struct session *session = commit->saved.at[i];
        struct writer text = {.pool = commit->texts};
        if (!session)
            continue;
        session_state_write(&text, step->action == STORE_EDIT_SESSION ? session->shown : NULL,
                            session->sealed);
        step->bytes = text.bytes.at;
        step->size = text.bytes.size;
    }
}

static void weigh_sessions(struct commit *commit)
{
    for (size_t i = 0; i < commit->steps.size; i++) {
        const struct store_step *step = &commit->steps.at[i];
        struct session *session = commit->saved.at[i];
        if (session)
            session->stored_weight =
                step->size + STORE_ROW_WEIGHT +
                (step->action == STORE_EDIT_SESSION ? session->stored_weight : 0);
    }
}

static void store_steps(void *argument)
{
    struct commit *commit = argument;
    struct budget *budget = &commit->job.budget;
    write_sessions(commit);
    if (!store_commit(commit->server->store, commit->steps.at, commit->steps.size, &budget->error))
        budget_stop(budget, STOP_ERROR);
}

static void finish(struct job *job)
{
    struct commit *commit = (struct commit *)job;
    commit->is_under_way = false;
    if (!job->stop)
        weigh_sessions(commit);
    note_outcome(commit, job->stop ? &job->budget.error : NULL);
    settle(commit, job->stop ? &commit->failure : NULL);
}

void commit_flush(struct server *server)
{
    struct commit *commit = server->commit;
    if (commit->is_under_way || commit_is_idle(server))
        return;
    seal(commit);
    if (budget_try(&server->budget, plan_steps, commit)) {
        note_outcome(commit, &server->budget.error);
        settle(commit, &commit->failure);
    } else if (!commit->steps.size) {
        settle(commit, NULL);
    } else {
        commit->is_under_way = true;
        commit->job = (struct job){.work = store_steps, .done = finish, .is_chore = true};
        workers_submit(server->workers, &commit->job);
    }
}

void commit_lend(struct kb *kb)
{
    assert(!kb->lent);
    kb->lent = snapshot_retain(base_view(kb->base));
}

bool commit_take_back(struct kb *kb, struct error *error)
{
    assert(kb->lent);
    snapshot_release(kb->lent);
    kb->lent = NULL;
    clients_wake_waiting(kb->server);
    if (!kb->must_roll_back)
        return true;
    kb->must_roll_back = false;
    base_rollback(kb->base, kb->shown);
    *error = kb->server->commit->failure;
    return false;
}
