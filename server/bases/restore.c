#include "server/bases/restore.h"

/* One base or session on its way in from the store. */
struct arrival {
    struct server *server;
    const char *kb, *session;
    struct base *base;
    const char *bytes;
    size_t size;
    struct pool *pool;
    int64_t place;
};

static void adopt_base(void *argument)
{
    struct arrival *arrival = argument;
    struct kb *kb = kb_add(arrival->server, arrival->kb, true);
    kb->base = arrival->base;
    kb->shown = snapshot_retain(base_view(kb->base));
    kb->fate = KB_READY;
    kb->is_stored = true;
}

static void adopt_session(void *argument)
{
    struct arrival *arrival = argument;
    struct server *server = arrival->server;
    if (!(arrival->pool = pool_new(&server->budget, NULL)))
        run_out_of_memory(&server->budget);
    struct kb *kb = directory_find(&server->kbs, arrival->kb);
    struct session *session = directory_find(&kb->sessions, arrival->session);
    if (!session)
        session = session_add(kb, arrival->session);
    struct session_state *state = session_state_read(
        arrival->pool, &server->meter, session->present, arrival->bytes, arrival->size);
    session_state_release(session->present);
    session->present = state;
    session->stored_weight += arrival->size + STORE_ROW_WEIGHT;
    session_publish(session, session_state_retain(state));
}

static void adopt_keys(void *argument)
{
    struct arrival *arrival = argument;
    struct kb *kb = directory_find(&arrival->server->kbs, arrival->kb);
    keys_read_row(&kb->keys, arrival->place, arrival->bytes, arrival->size,
                  arrival->server->settings.max_keys);
}

static bool read_base(void *argument, const char *kb, struct base *base, struct error *error)
{
    struct server *server = argument;
    struct arrival arrival = {.server = server, .kb = kb, .base = base};
    if (!budget_try(&server->budget, adopt_base, &arrival))
        return true;
    base_delete(base);
    *error = server->budget.error;
    return false;
}

static bool read_session(void *argument, const char *kb, const char *session, const void *bytes,
                         size_t size, struct error *error)
{
    struct server *server = argument;
    struct arrival arrival = {server, kb, session, .bytes = bytes, .size = size};
    enum stop stop = budget_try(&server->budget, adopt_session, &arrival);
    pool_delete(arrival.pool);
    if (!stop)
        return true;
    error_set(error, stop == STOP_MEMORY ? ERROR_EXHAUSTED : ERROR_STORAGE,
              "cannot read the stored session \"%s\" of \"%s\": %.200s", session, kb,
              server->budget.error.message);
    return false;
}

static bool read_keys(void *argument, const char *kb, int64_t place, const void *bytes, size_t size,
                      struct error *error)
{
    struct server *server = argument;
    struct arrival arrival = {server, kb, .bytes = bytes, .size = size, .place = place};
    if (!budget_try(&server->budget, adopt_keys, &arrival))
        return true;
    error_set(error, server->budget.error.kind, "cannot read the stored keys of \"%s\": %.200s", kb,
              server->budget.error.message);
    return false;
}

void restore_bases(struct server *server)
{
    struct store_reader reader = {read_base, read_session, server, &server->meter, read_keys};
    struct error error;
    if (!server->settings.in_memory &&
        !(server->store = store_open(server->settings.state_dir, &reader, &error)))
        budget_fail(&server->budget, error.kind, "%s", error.message);
    if (!directory_find(&server->kbs, DEFAULT_KB))
        restore_default(server);
}

struct kb *restore_default(struct server *server)
{
    struct kb *kb = kb_add(server, DEFAULT_KB, server->store);
    if (!(kb->base = base_new(&server->meter))) {
        kb_delete(kb);
        run_out_of_memory(&server->budget);
    }
    kb->shown = kb->is_durable ? snapshot_retain(base_view(kb->base)) : NULL;
    kb->fate = KB_READY;
    return kb;
}

static bool pack_base(void *parcel, const char *kb, struct base *base, struct error *error)
{
    (void)kb, (void)error;
    ((struct parcel *)parcel)->base = base;
    return true;
}

static bool pack_row(struct parcel *parcel, struct parcel_row row)
{
    row.bytes = pool_copy(parcel->pool, row.bytes, row.size);
    if (row.session)
        row.session = pool_copy(parcel->pool, row.session, strlen(row.session));
    array_push(parcel->pool, &parcel->rows, row);
    return true;
}

static bool pack_session(void *parcel, const char *kb, const char *session, const void *bytes,
                         size_t size, struct error *error)
{
    (void)kb, (void)error;
    return pack_row(parcel, (struct parcel_row){session, 0, bytes, size});
}

static bool pack_keys(void *parcel, const char *kb, int64_t place, const void *bytes, size_t size,
                      struct error *error)
{
    (void)kb, (void)error;
    return pack_row(parcel, (struct parcel_row){NULL, place, bytes, size});
}

struct store_reader parcel_reader(struct parcel *parcel, struct budget *budget, struct meter *meter)
{
    assert(!parcel->pool);
    if (!(parcel->pool = pool_new(budget, NULL)))
        run_out_of_memory(budget);
    return (struct store_reader){pack_base, pack_session, parcel, meter, pack_keys};
}

void parcel_empty(struct parcel *parcel)
{
    base_delete(parcel->base);
    pool_delete(parcel->pool);
    *parcel = (struct parcel){0};
}

struct kb *restore_parcel(struct server *server, const char *name, struct parcel *parcel)
{
    adopt_base(&(struct arrival){.server = server, .kb = name, .base = parcel->base});
    parcel->base = NULL;
    struct kb *kb = directory_find(&server->kbs, name);
    struct error error;
    array_each (row, &parcel->rows)
        if (row->session ? !read_session(server, name, row->session, row->bytes, row->size, &error)
                         : !read_keys(server, name, row->place, row->bytes, row->size, &error)) {
            kb_delete(kb);
            budget_fail(&server->budget, error.kind, "%s", error.message);
        }
    return kb;
}
