#include "server/service_manager.h"

#ifdef HAVE_SYSTEMD

#include "core/util/budget.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <systemd/sd-daemon.h>

static bool take_socket(struct inherited_sockets *sockets, int descriptor, const char *name,
                        bool have_tokens, struct error *error)
{
    int *slot = NULL;
    if (sd_is_socket_unix(descriptor, SOCK_STREAM, 1, NULL, 0) > 0)
        slot = &sockets->socket;
    else if (sd_is_socket_inet(descriptor, AF_UNSPEC, SOCK_STREAM, 1, 0) > 0)
        slot = strcmp(name, "http") == 0 ? &sockets->http : &sockets->tcp;
    const char *fault = NULL;
    if (!slot)
        fault = "is not a listening stream socket; use ListenStream= with Accept=no";
    else if (*slot >= 0)
        fault = "is the second of its kind; there can be one each for Unix, TCP and HTTP";
    else if (slot != &sockets->socket && !have_tokens)
        fault = "needs a token file: give --token-file, or set token_file";
    else
        *slot = descriptor;
    if (fault)
        error_set(error, ERROR_PARAMS, "the inherited socket %d (%s) %s", descriptor, name, fault);
    return !fault;
}

bool service_manager_inherit_sockets(struct inherited_sockets *sockets, bool have_tokens,
                                     struct error *error)
{
    *sockets = (struct inherited_sockets){-1, -1, -1};
    char **names = NULL;
    int count = sd_listen_fds_with_names(1, &names);
    bool good = count >= 0;
    if (!good)
        error_set(error, ERROR_PARAMS, "cannot inherit sockets: %s", strerror(-count));
    for (int i = 0; i < count; i++) {
        good = good && take_socket(sockets, SD_LISTEN_FDS_START + i, names[i], have_tokens, error);
        free(names[i]);
    }
    free(names);
    return good;
}

void service_manager_ready(void)
{
    sd_notify(0, "READY=1");
}

void service_manager_reloading(void)
{
    sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%.0f", budget_now() * 1e6);
}

void service_manager_stopping(void)
{
    sd_notify(0, "STOPPING=1");
}

uint64_t service_manager_alive_interval_ms(void)
{
    uint64_t microseconds;
    /* Four beats in each period leave room for a loop that is busy with one large write. */
    return sd_watchdog_enabled(0, &microseconds) > 0 ? microseconds / 4000 + 1 : 0;
}

void service_manager_alive(void)
{
    sd_notify(0, "WATCHDOG=1");
}

#else

bool service_manager_inherit_sockets(struct inherited_sockets *sockets, bool have_tokens,
                                     struct error *error)
{
    (void)have_tokens;
    (void)error;
    *sockets = (struct inherited_sockets){-1, -1, -1};
    return true;
}

void service_manager_ready(void)
{
}

void service_manager_reloading(void)
{
}

void service_manager_stopping(void)
{
}

uint64_t service_manager_alive_interval_ms(void)
{
    return 0;
}

void service_manager_alive(void)
{
}

#endif
