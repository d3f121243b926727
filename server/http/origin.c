#include "server/http/origin.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

bool http_is_same_origin(const char *origin, const char *host)
{
    /* https too, since a proxy in front may have taken the TLS off. */
    size_t scheme = strncmp(origin, "http://", 7) == 0 ? 7 : 0;
    if (strncmp(origin, "https://", 8) == 0)
        scheme = 8;
    return scheme && host && strcasecmp(origin + scheme, host) == 0;
}

/* A port after a name in `list` plays no part. */
static bool is_listed(const char *list, const char *name)
{
    static const char between[] = " \t,";
    for (list += strspn(list, between); *list; list += strspn(list, between)) {
        size_t length = strcspn(list, " \t,:");
        if (length == strlen(name) && strncasecmp(list, name, length) == 0)
            return true;
        list += strcspn(list, between);
    }
    return false;
}

bool http_is_our_host(const struct settings *settings, const char *host)
{
    if (!host)
        return true; /* browsers always send one */
    bool six = *host == '[';
    size_t length = strcspn(host + six, six ? "]" : ":");
    char name[256];
    if (!length || length >= sizeof name)
        return false;
    memcpy(name, host + six, length);
    name[length] = '\0';
    struct in6_addr address;
    return inet_pton(six ? AF_INET6 : AF_INET, name, &address) == 1 ||
           is_listed("localhost", name) || is_listed(settings->http.text, name) ||
           is_listed(settings->http_hosts, name);
}

bool http_is_loopback(const char *address)
{
    return strncmp(address, "127.", 4) == 0 || strncmp(address, "[::1]", 5) == 0;
}
