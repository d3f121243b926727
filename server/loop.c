#include "server/loop.h"

#include "server/bases/commit.h"
#include "server/bases/restore.h"
#include "server/cluster/cluster.h"
#include "server/dispatch/dispatch.h"
#include "server/dispatch/memory_pressure.h"
#include "server/http/http.h"
#include "server/queries/query_job.h"
#include "server/queries/watch.h"
#include "server/store/store.h"

#include <stdlib.h>
#include <sys/random.h>

enum { TICK_MS = 25 };
#define SECONDS_FOR_HTTP_TO_FINISH 1.0

static struct loop *loop_of(struct server *server)
{
    return list_item(server, struct loop, server);
}

static void apply_settings(struct server *server)
{
    const struct settings *settings = &server->settings;
    log_set_level(settings->log_level);
    pressure_set_limit(server);
    server->cache.limit = settings->max_cache < settings->max_memory / 4 ? settings->max_cache
                                                                         : settings->max_memory / 4;
    /* What is kept was answered under the old limits. */
    cache_shrink(&server->cache, 0);
    list_each (link, &server->clients)
        list_item(link, struct client, link)
            ->transport->review(list_item(link, struct client, link));
}

static void reload(uv_signal_t *handle, int number)
{
    (void)number;
    struct server *server = handle->loop->data;
    if (server->is_stopping)
        return;
    service_manager_reloading();
    struct settings next;
    struct tokens *tokens = NULL;
    struct error error;
    if (settings_reload(&server->settings, &next, loop_of(server)->argc, loop_of(server)->argv,
                        &error) &&
        (!*next.token_file || (tokens = tokens_read(next.token_file, &error)))) {
        list_each (link, &server->clients)
            client_review_scope(list_item(link, struct client, link), tokens);
        tokens_delete(server->tokens);
        server->tokens = tokens;
        server->settings = next;
        apply_settings(server);
        log_info("reloaded the settings");
    } else {
        log_error("not reloaded, so the old settings stay in force: %s", error.message);
    }
    service_manager_ready();
}

static void close_listeners(struct server *server)
{
    listener_close(&loop_of(server)->local);
    listener_close(&loop_of(server)->tcp);
    listener_close(&loop_of(server)->peer);
}

static void begin_to_stop(uv_signal_t *handle, int number)
{
    (void)number;
    struct server *server = handle->loop->data;
    if (server->is_stopping)
        return;
    log_info("stopping");
    service_manager_stopping();
    server->is_stopping = true;
    loop_of(server)->stopping_since = budget_now();
    close_listeners(server);
    list_each (link, &server->clients) {
        struct client *client = list_item(link, struct client, link);
        dispatch_interrupt(client);
        client->transport->review(client);
    }
}

static void go_on_stopping(struct server *server)
{
    bool is_deserted = list_is_empty(&server->clients);
    if (is_deserted ||
        budget_now() - loop_of(server)->stopping_since > SECONDS_FOR_HTTP_TO_FINISH) {
        http_stop(loop_of(server)->http);
        loop_of(server)->http = NULL;
        server->http_address = "";
    }
    if (is_deserted && commit_is_idle(server) && cluster_is_idle(server) && !server->compaction.kb)
        uv_stop(&server->loop);
}

static void tick(uv_timer_t *timer)
{
    struct server *server = timer->loop->data;
    query_jobs_expire(server);
    pressure_relieve(server);
    clients_wake_waiting(server);
    if (!server->query_job_count && !pressure_is_high(server) && !server->is_stopping)
        uv_timer_stop(timer);
}

static void do_nothing(uv_idle_t *idle)
{
    (void)idle;
}

static void give_each_a_turn(struct server *server)
{
    struct link round = {0};
    pressure_mind_reserve(server);
    watches_stir(server);
    list_move(&round, &server->ready);
    for (struct link *link; (link = list_pop(&round));) {
        struct client *client = list_item(link, struct client, in_line);
        client->transport->take_turn(client);
    }
    commit_flush(server);
}

static bool has_work(const struct server *server)
{
    return !list_is_empty(&server->ready) || !list_is_empty(&server->stirred);
}

/* Runs each time before the loop looks at its sockets. */
static void take_turns(uv_prepare_t *handle)
{
    struct server *server = handle->loop->data;
    double until = budget_now() + TURN_SECONDS;
    do
        give_each_a_turn(server);
    while (has_work(server) && budget_now() < until);
    if (server->is_stopping)
        go_on_stopping(server);
    if (has_work(server))
        uv_idle_start(&loop_of(server)->hurry, do_nothing);
    else
        uv_idle_stop(&loop_of(server)->hurry);
    if ((server->query_job_count || pressure_is_high(server) || server->is_stopping) &&
        !uv_is_active((uv_handle_t *)&loop_of(server)->tick))
        uv_timer_start(&loop_of(server)->tick, tick, TICK_MS, TICK_MS);
}

static void ring_bell(void *argument)
{
    uv_async_send(&((struct loop *)argument)->bell);
}

static void answer_bell(uv_async_t *bell)
{
    workers_collect(((struct server *)bell->loop->data)->workers);
}

static void tell_watchdog(uv_timer_t *timer)
{
    (void)timer;
    service_manager_alive();
}

static bool start_handles(struct server *server)
{
    static const int signals[] = {SIGHUP, SIGTERM, SIGINT};
    uv_loop_t *loop = &server->loop;
    for (size_t i = 0; i < 3; i++)
        if (uv_signal_init(loop, &loop_of(server)->signals[i]) ||
            uv_signal_start(&loop_of(server)->signals[i], i ? begin_to_stop : reload, signals[i]))
            return false;
    uv_prepare_init(loop, &loop_of(server)->turns);
    uv_prepare_start(&loop_of(server)->turns, take_turns);
    uv_idle_init(loop, &loop_of(server)->hurry);
    uv_timer_init(loop, &loop_of(server)->tick);
    uv_timer_init(loop, &loop_of(server)->watchdog);
    uint64_t interval = service_manager_alive_interval_ms();
    if (interval)
        uv_timer_start(&loop_of(server)->watchdog, tell_watchdog, interval, interval);
    return !uv_async_init(loop, &loop_of(server)->bell, answer_bell);
}

static void join_cluster(struct server *server)
{
    struct listener *listener = &loop_of(server)->peer;
    if (!listener_open_tcp(listener, server, cluster_start(server), &server->budget.error))
        budget_stop(&server->budget, STOP_ERROR);
    listener->is_for_peers = true;
}

static void set_up(void *argument)
{
    struct server *server = argument;
    struct budget *budget = &server->budget;
    if (getrandom(server->secret, sizeof server->secret, 0) < 0 || !start_handles(server))
        budget_fail(budget, ERROR_INTERNAL, "cannot set the event loop up");
    server->pool = pool_new(budget, NULL);
    server->key_pool = pool_new(budget, &server->meter);
    server->cache = (struct cache){pool_new(budget, &server->meter), .secret = server->secret};
    server->workers = workers_start(server->settings.workers, ring_bell, loop_of(server));
    if (!server->pool || !server->key_pool || !server->cache.pool || !server->workers)
        budget_fail(budget, ERROR_EXHAUSTED, "out of memory, or of threads");
    commit_start(server);
    /* The limit on memory comes after, so that lowering it never locks the bases away. */
    if (*server->settings.store)
        join_cluster(server);
    else
        restore_bases(server);
    apply_settings(server);
}

static bool open_listeners(struct server *server, const struct inherited_sockets *inherited,
                           struct error *error)
{
    const struct settings *settings = &server->settings;
    if ((inherited->tcp >= 0 || *settings->tcp.text) &&
        !listener_open_tcp(&loop_of(server)->tcp, server, inherited->tcp, error))
        return false;
    if ((inherited->http >= 0 || *settings->http.text) &&
        !(loop_of(server)->http = http_start(server, inherited->http, error)))
        return false;
    if (!listener_open_local(&loop_of(server)->local, server, inherited->socket, error))
        return false;
    server->tcp_address = loop_of(server)->tcp.address;
    server->http_address = loop_of(server)->http ? http_address(loop_of(server)->http) : "";
    log_info("atmsd " ATMS_VERSION " is listening on %s%s%s%s%s",
             inherited->socket >= 0 ? "an inherited socket" : settings->socket,
             *server->tcp_address ? ", TCP " : "", server->tcp_address,
             *server->http_address ? ", HTTP " : "", server->http_address);
    return true;
}

static void close_if_open(uv_handle_t *handle)
{
    if (handle->type != UV_UNKNOWN_HANDLE)
        uv_close(handle, NULL);
}

static void tear_down(struct server *server)
{
    close_listeners(server);
    http_stop(loop_of(server)->http);
    workers_stop(server->workers);
    cluster_stop(server);
    while (server->kbs.size)
        kb_delete(array_last(&server->kbs).item);
    store_close(server->store);

    /* Closing the last handle of a signal restores its default, which would end the process. */
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    void *handles[] = {&loop_of(server)->turns,      &loop_of(server)->hurry,
                       &loop_of(server)->bell,       &loop_of(server)->tick,
                       &loop_of(server)->watchdog,   &loop_of(server)->signals[0],
                       &loop_of(server)->signals[1], &loop_of(server)->signals[2]};
    for (size_t i = 0; i < sizeof handles / sizeof *handles; i++)
        close_if_open(handles[i]);
    uv_run(&server->loop, UV_RUN_DEFAULT);
    uv_loop_close(&server->loop);
    free(server->reserve);
    body_release(server->description);
    pool_delete(server->cache.pool);
    pool_delete(server->key_pool);
    pool_delete(server->pool);
}

bool loop_run(struct loop *loop, const struct inherited_sockets *inherited, struct error *error)
{
    struct server *server = &loop->server;
    int status = uv_loop_init(&server->loop);
    if (status) {
        error_set(error, ERROR_INTERNAL, "cannot make the event loop: %s", uv_strerror(status));
        return false;
    }
    server->loop.data = server;
    server->started = budget_now();
    bool has_started = !budget_try(&server->budget, set_up, server);
    if (!has_started)
        *error = server->budget.error;
    else if ((has_started = open_listeners(server, inherited, error))) {
        service_manager_ready();
        uv_run(&server->loop, UV_RUN_DEFAULT);
    }
    tear_down(server);
    return has_started;
}
