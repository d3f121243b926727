/* The daemon's settings. One table (table.c) gives each its name, default and meaning.
 * The setting `max_line` is the key max_line in the file and the flag --max-line; a flag wins over
 * the file, and the file over the default. A file is read only when --config names it. */
#ifndef SERVER_SETTINGS_SETTINGS_H
#define SERVER_SETTINGS_SETTINGS_H

#include "core/util/error.h"
#include "server/util/log.h"

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/types.h>

/* A HOST:PORT, resolved. Port 0 asks for any free port. */
struct endpoint {
    char text[300]; /* as the user wrote it; empty when the listener is off */
    struct sockaddr_storage address;
    socklen_t size;
};

/* A plain value that owns nothing: copy it freely. Each field is named as its setting is, and that
 * is the name for a refusal to give. Sizes are in bytes. No limit is ever 0. */
struct settings {
    char config[PATH_MAX]; /* empty for none */

    /* Fixed once the daemon has started. */
    char socket[PATH_MAX]; /* fits a sockaddr_un. By default it may lie in state_dir */
    uint64_t socket_mode;
    gid_t socket_group; /* (gid_t)-1 leaves the group alone */
    char state_dir[PATH_MAX];
    char store[PATH_MAX]; /* a PostgreSQL URL, which may hold a password; or empty */
    struct endpoint peer;
    uint64_t lease_ms;
    bool in_memory;            /* no store is opened */
    struct endpoint tcp, http; /* either one implies a token_file */
    uint64_t workers;

    /* Changed by settings_reload. */
    char token_file[PATH_MAX]; /* empty for none */
    char http_hosts[1024];     /* names, with blanks or commas between them */
    enum log_level log_level;
    uint64_t slow_query_ms;
    uint64_t move_after_ms;
    uint64_t query_timeout_ms; /* for a query with no timeout_ms of its own */
    uint64_t auth_timeout_ms;
    uint64_t http_timeout_ms;
    uint64_t max_line;      /* a request line without its line end, or an HTTP body */
    uint64_t max_auth_line; /* the same, before `auth` */
    uint64_t max_load;      /* the parts of a `load` that one connection holds */
    uint64_t max_nesting;
    uint64_t max_sets; /* sets in an answer, entries in a list */
    uint64_t max_query_memory;
    uint64_t max_memory;
    uint64_t max_cache;  /* kept answers, in all */
    uint64_t max_queued; /* queries waiting for a worker, in all */
    uint64_t max_connections;
    uint64_t max_bases;
    uint64_t max_watches;  /* in all */
    uint64_t max_sessions; /* on one base */
    uint64_t max_keys;     /* that one base knows */
    uint64_t max_output;   /* unsent bytes past which a connection is paused */
};

enum settings_verdict {
    SETTINGS_RUN,
    SETTINGS_CHECK,    /* --check-config: read the tokens too, settings_print, and exit */
    SETTINGS_COPY_IN,  /* --copy-to: from the state folder to PostgreSQL, and exit */
    SETTINGS_COPY_OUT, /* and the other way */
    SETTINGS_PRINTED,  /* --help or --version went to standard output: exit 0 */
    SETTINGS_BAD,      /* `error` says what and where, as "FILE:LINE: ..." for a file: exit 2 */
};

/* Fills `settings` from the defaults, the file and the command line. It creates no file or folder,
 * and leaves `argv` as it is. */
enum settings_verdict settings_read(struct settings *settings, int argc, char **argv,
                                    struct error *error);

/* For SIGHUP: reads it all again into `next`, which keeps the fixed settings of `now`; a warning is
 * logged for each of those that needs a restart. After false, `next` is of no use. The caller then
 * reads next->token_file, and puts both in force only if both are good. */
bool settings_reload(const struct settings *now, struct settings *next, int argc, char **argv,
                     struct error *error);

/* Writes every setting in the form of the file, but for passwords. */
void settings_print(const struct settings *settings, FILE *to);

/* For server.info: the limit number `index`, from 0. False past the last. */
bool settings_limit(const struct settings *settings, size_t index, const char **name,
                    uint64_t *value);

/* Writes a bound address as HOST:PORT or [HOST]:PORT. */
void endpoint_format(const struct sockaddr *address, char *text, size_t size);

#endif
