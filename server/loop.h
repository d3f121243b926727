/* The loop: starting, taking turns, signals, and stopping. */
#ifndef SERVER_LOOP_H
#define SERVER_LOOP_H

#include "server/service_manager.h"
#include "server/sockets/listener.h"
#include "server/state/server.h"

struct loop {
    struct server server;
    int argc; /* with argv, to read the settings again */
    char **argv;

    uv_prepare_t turns;
    uv_idle_t hurry; /* keeps the loop from sleeping while clients wait for a turn */
    uv_async_t bell;
    uv_timer_t tick, watchdog;
    uv_signal_t signals[3];
    struct listener local, tcp, peer;
    struct http *http;
    double stopping_since;
};

/* Loads the store, listens, and serves until a signal. The caller has set the settings, the tokens
 * and the arguments, and zeroed the rest; and deletes the tokens afterwards. False, with `error`,
 * if it could not start. */
bool loop_run(struct loop *loop, const struct inherited_sockets *inherited, struct error *error);

#endif
