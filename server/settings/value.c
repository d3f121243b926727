/* Each type of setting, from text and back. */
#include "server/settings/machine_memory.h"
#include "server/settings/table.h"

#include <grp.h>
#include <inttypes.h>
#include <netdb.h>
#include <string.h>
#include <strings.h>

static const char units[] = "KMGT";

#define refuse(error, ...) (error_set(error, ERROR_PARAMS, __VA_ARGS__), false)

/* Reads the digits at *text and steps past them. A number too large to hold saturates. */
static bool read_digits(const char **text, unsigned base, uint64_t *number)
{
    const char *start = *text;
    for (*number = 0; **text >= '0' && **text < '0' + (int)base; ++*text)
        if (__builtin_mul_overflow(*number, base, number) ||
            __builtin_add_overflow(*number, **text - '0', number))
            *number = UINT64_MAX;
    return *text != start;
}

static bool read_whole(const char *text, unsigned base, uint64_t *number)
{
    return read_digits(&text, base, number) && !*text;
}

static bool read_size(const char *text, uint64_t *size)
{
    if (!read_digits(&text, 10, size))
        return false;
    text += strspn(text, " ");
    if (!*text)
        return true;
    if (strcmp(text, "%") == 0 && *size <= 100) {
        *size *= machine_memory() / 100;
        return true;
    }
    const char *unit = strchr(units, *text >= 'a' ? *text - 'a' + 'A' : *text);
    if (!unit || (text[1] && strcasecmp(text + 1, "B") != 0 && strcasecmp(text + 1, "iB") != 0))
        return false;
    if (__builtin_mul_overflow(*size, UINT64_C(1024) << (10 * (unit - units)), size))
        *size = UINT64_MAX;
    return true;
}

static void format_size(uint64_t size, char *text, size_t room)
{
    int unit = 0;
    for (; size && size % 1024 == 0 && units[unit]; unit++)
        size /= 1024;
    snprintf(text, room, "%" PRIu64 "%.*s", size, unit > 0, units + (unit ? unit - 1 : 0));
}

static bool parse_size(const struct setting *setting, uint64_t *size, const char *text,
                       struct error *error)
{
    if (!read_size(text, size))
        return refuse(error, "\"%s\" is not a size such as 4096, 64K, 16M, 2G or 50%%", text);
    if (*size >= setting->least && *size <= setting->most) {
        /* No more can be addressed, and a larger number would wrap where it is used. */
        *size = *size < SIZE_MAX ? *size : SIZE_MAX;
        return true;
    }
    char least[32], most[32];
    format_size(setting->least, least, sizeof least);
    format_size(setting->most, most, sizeof most);
    return refuse(error, "%s is not between %s and %s", text, least, most);
}

static bool parse_number(const struct setting *setting, uint64_t *number, const char *text,
                         struct error *error)
{
    if (read_whole(text, 10, number) && *number >= setting->least && *number <= setting->most)
        return true;
    return refuse(error, "\"%s\" is not a whole number from %" PRIu64 " to %" PRIu64, text,
                  setting->least, setting->most);
}

static bool parse_text(char *field, size_t room, const char *text, struct error *error)
{
    if ((size_t)snprintf(field, room, "%s", text) < room)
        return true;
    return refuse(error, "the value is longer than %zu bytes", room - 1);
}

/* No message quotes it. A password with a bare @ or / would be cut there, and its rest taken for a
 * host, which messages do quote. */
static bool parse_url(char *field, size_t room, const char *text, struct error *error)
{
    if (*text && strncmp(text, "postgresql://", 13) != 0 && strncmp(text, "postgres://", 11) != 0)
        return refuse(error, "the value must start with postgresql://, or be empty for SQLite");
    const char *rest = *text ? strchr(text, '/') + 2 : text, *sign = strrchr(rest, '@');
    if (sign && rest + strcspn(rest, "@/?") != sign)
        return refuse(error, "write @, / and ? within a name or a password as %%40, %%2F and %%3F");
    return parse_text(field, room, text, error);
}

/* A parameter's name can be percent-encoded too. */
static bool may_be_secret(const char *name, size_t length)
{
    return memchr(name, '%', length) || memmem(name, length, "pass", 4) ||
           memmem(name, length, "secret", 6) || memmem(name, length, "_key", 4);
}

static void format_url(const char *url, char *text, size_t size)
{
    FILE *to = fmemopen(text, size, "w");
    *text = '\0';
    if (!to)
        return;
    const char *sign = strchr(url, '@'), *colon = *url ? strchr(strchr(url, '/'), ':') : NULL;
    if (sign && colon && colon < sign) {
        fprintf(to, "%.*s:***", (int)(colon - url), url);
        url = sign;
    }
    fprintf(to, "%.*s", (int)strcspn(url, "?"), url);
    for (url += strcspn(url, "?"); *url; url += 1 + strcspn(url + 1, "&")) {
        size_t name = 1 + strcspn(url + 1, "=&");
        if (may_be_secret(url, name))
            fprintf(to, "%.*s=***", (int)name, url);
        else
            fprintf(to, "%.*s", 1 + (int)strcspn(url + 1, "&"), url);
    }
    fclose(to);
}

static bool parse_switch(bool *on, const char *text, struct error *error)
{
    *on = strcasecmp(text, "yes") == 0 || strcasecmp(text, "true") == 0;
    if (*on || strcasecmp(text, "no") == 0 || strcasecmp(text, "false") == 0)
        return true;
    return refuse(error, "\"%s\" is not yes or no", text);
}

static bool parse_mode(uint64_t *mode, const char *text, struct error *error)
{
    if (read_whole(text, 8, mode) && *mode <= 0777)
        return true;
    return refuse(error, "\"%s\" is not an octal mode such as 0660", text);
}

static bool parse_group(gid_t *group, const char *text, struct error *error)
{
    uint64_t number = (gid_t)-1;
    const struct group *named = *text ? getgrnam(text) : NULL;
    if (named)
        number = named->gr_gid;
    else if (*text && (!read_whole(text, 10, &number) || number >= (gid_t)-1))
        return refuse(error, "there is no group \"%s\"", text);
    *group = (gid_t)number;
    return true;
}

static bool parse_level(enum log_level *level, const char *text, struct error *error)
{
    for (*level = LOG_LEVEL_ERROR; *level <= LOG_LEVEL_DEBUG; ++*level)
        if (strcasecmp(text, log_level_name(*level)) == 0)
            return true;
    return refuse(error, "\"%s\" is not error, warning, info or debug", text);
}

/* Of a name's addresses, IPv4 comes first: every client can reach localhost that way. */
static bool resolve(struct endpoint *endpoint, const char *host, const char *port,
                    struct error *error)
{
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int status = getaddrinfo(host, port, &hints, &found);
    if (status)
        return refuse(error, "cannot resolve \"%s\": %s", host, gai_strerror(status));
    const struct addrinfo *best = found;
    for (const struct addrinfo *other = found->ai_next; other; other = other->ai_next)
        if (other->ai_family == AF_INET && best->ai_family != AF_INET)
            best = other;
    memcpy(&endpoint->address, best->ai_addr, best->ai_addrlen);
    endpoint->size = best->ai_addrlen;
    freeaddrinfo(found);
    return true;
}

static bool parse_endpoint(struct endpoint *endpoint, const char *text, struct error *error)
{
    memset(endpoint, 0, sizeof *endpoint);
    if (!*text)
        return true;
    const char *colon = strrchr(text, ':');
    uint64_t port;
    if (!colon || colon == text || !read_whole(colon + 1, 10, &port) || port > 65535 ||
        strlen(text) >= sizeof endpoint->text)
        return refuse(error, "\"%s\" is not HOST:PORT, such as 127.0.0.1:7411 or [::1]:7411", text);
    snprintf(endpoint->text, sizeof endpoint->text, "%s", text);
    int bracket = text[0] == '[' && colon[-1] == ']';
    char host[sizeof endpoint->text];
    snprintf(host, sizeof host, "%.*s", (int)(colon - text) - 2 * bracket, text + bracket);
    return resolve(endpoint, host, colon + 1, error);
}

void endpoint_format(const struct sockaddr *address, char *text, size_t size)
{
    bool six = address->sa_family == AF_INET6;
    char host[NI_MAXHOST] = "?", port[NI_MAXSERV] = "?";
    getnameinfo(address, six ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in), host,
                sizeof host, port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(text, size, six ? "[%s]:%s" : "%s:%s", host, port);
}

bool setting_parse(const struct setting *setting, struct settings *settings, const char *text,
                   struct error *error)
{
    void *field = (char *)settings + setting->offset;
    switch (setting->type) {
    case SETTING_PATH:
    case SETTING_NAMES:
        return parse_text(field, setting->size, text, error);
    case SETTING_URL:
        return parse_url(field, setting->size, text, error);
    case SETTING_SWITCH:
        return parse_switch(field, text, error);
    case SETTING_MODE:
        return parse_mode(field, text, error);
    case SETTING_GROUP:
        return parse_group(field, text, error);
    case SETTING_ENDPOINT:
        return parse_endpoint(field, text, error);
    case SETTING_LEVEL:
        return parse_level(field, text, error);
    case SETTING_NUMBER:
        if (*text || *setting->fallback)
            return parse_number(setting, field, text, error);
        *(uint64_t *)field = 0;
        return true;
    case SETTING_SIZE:
        return parse_size(setting, field, text, error);
    }
    return false;
}

static void format_group(gid_t group, char *text, size_t size)
{
    *text = '\0';
    if (group != (gid_t)-1)
        snprintf(text, size, "%ju", (uintmax_t)group);
}

void setting_format(const struct setting *setting, const struct settings *settings, char *text,
                    size_t size)
{
    const void *field = (const char *)settings + setting->offset;
    switch (setting->type) {
    case SETTING_PATH:
    case SETTING_NAMES:
        snprintf(text, size, "%s", (const char *)field);
        break;
    case SETTING_URL:
        format_url(field, text, size);
        break;
    case SETTING_SWITCH:
        snprintf(text, size, "%s", *(const bool *)field ? "yes" : "no");
        break;
    case SETTING_MODE:
        snprintf(text, size, "%04" PRIo64, *(const uint64_t *)field);
        break;
    case SETTING_GROUP:
        format_group(*(const gid_t *)field, text, size);
        break;
    case SETTING_ENDPOINT:
        snprintf(text, size, "%s", ((const struct endpoint *)field)->text);
        break;
    case SETTING_LEVEL:
        snprintf(text, size, "%s", log_level_name(*(const enum log_level *)field));
        break;
    case SETTING_NUMBER:
        snprintf(text, size, "%" PRIu64, *(const uint64_t *)field);
        break;
    case SETTING_SIZE:
        format_size(*(const uint64_t *)field, text, size);
        break;
    }
}
