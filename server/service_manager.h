/* Talk with the service manager: readiness, the watchdog and socket activation.
 * With no manager, or when built without libsystemd, these do nothing and find nothing. */
#ifndef SERVER_SERVICE_MANAGER_H
#define SERVER_SERVICE_MANAGER_H

#include "core/util/error.h"

#include <stdbool.h>
#include <stdint.h>

/* Listening sockets that the manager opened, or -1. Each stands in for the setting of its name.
 * The caller owns the descriptors, and must not unlink, chmod or chown the Unix socket's file. */
struct inherited_sockets {
    int socket, tcp, http;
};

/* Call it once, before any thread starts. A TCP socket is `http` when its FileDescriptorName is
 * "http". Fails on a socket of another kind, on two for one job, and on a TCP or HTTP socket when
 * `have_tokens` is false. */
bool service_manager_inherit_sockets(struct inherited_sockets *sockets, bool have_tokens,
                                     struct error *error);

/* Once connections are accepted, and again after each reload, good or bad. */
void service_manager_ready(void);
void service_manager_reloading(void);
void service_manager_stopping(void);

/* How often the loop must call service_manager_alive; 0 when nobody watches. */
uint64_t service_manager_alive_interval_ms(void);
void service_manager_alive(void);

#endif
