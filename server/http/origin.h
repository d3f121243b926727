/* Keeps the pages of other sites from using a visitor's browser to reach the daemon.
 * A header that the request lacks is NULL. */
#ifndef SERVER_HTTP_ORIGIN_H
#define SERVER_HTTP_ORIGIN_H

#include "server/settings/settings.h"

/* Whether the Origin header names the very host and port that the request went to. */
bool http_is_same_origin(const char *origin, const char *host);

/* Whether the Host header is one that no other site can point at us through its DNS records: an
 * address, localhost, or a name in the settings `http` and `http_hosts`. */
bool http_is_our_host(const struct settings *settings, const char *host);

/* Whether a HOST:PORT from endpoint_format can be reached only from this machine. */
bool http_is_loopback(const char *address);

#endif
