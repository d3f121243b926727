#include "server/settings/table.h"

#include <string.h>

#define FIELD(name) #name, offsetof(struct settings, name), sizeof(((struct settings *)0)->name)
#define KIB UINT64_C(1024)
#define MIB (KIB * KIB)
#define GIB (KIB * MIB)
#define ANY (UINT64_C(1) << 53) /* exact in any client's JSON numbers */
#define YEAR_MS (UINT64_C(365) * 24 * 60 * 60 * 1000)

const struct setting setting_table[] = {
    {FIELD(socket), SETTING_PATH, SETTING_FIXED, "", 0, 0,
     "the Unix socket (default $XDG_RUNTIME_DIR/atmsd.sock)"},
    {FIELD(socket_mode), SETTING_MODE, SETTING_FIXED, "0600", 0, 0, "the socket's permissions"},
    {FIELD(socket_group), SETTING_GROUP, SETTING_FIXED, "", 0, 0, "the socket's group"},
    {FIELD(state_dir), SETTING_PATH, SETTING_FIXED, "", 0, 0,
     "the store's folder (default $XDG_STATE_HOME/atmsd)"},
    {FIELD(store), SETTING_URL, SETTING_FIXED, "", 0, 0,
     "keep the bases in this PostgreSQL database, which daemons can share"},
    {FIELD(peer), SETTING_ENDPOINT, SETTING_FIXED, "", 0, 0,
     "where those daemons reach this one (default: any free port)"},
    {FIELD(lease_ms), SETTING_NUMBER, SETTING_FIXED, "3000", 200, 600000,
     "time after which they take the bases of a silent daemon"},
    {FIELD(in_memory), SETTING_SWITCH, SETTING_FIXED, "no", 0, 0,
     "keep no store, so that no base is durable"},
    {FIELD(tcp), SETTING_ENDPOINT, SETTING_FIXED, "", 0, 0,
     "also listen on TCP; needs a token file"},
    {FIELD(http), SETTING_ENDPOINT, SETTING_FIXED, "", 0, 0,
     "also serve HTTP and the explorer; needs a token file"},
    {FIELD(workers), SETTING_NUMBER, SETTING_FIXED, "", 1, 1024,
     "threads for queries (default: one for each core)"},

    {FIELD(token_file), SETTING_PATH, SETTING_RELOADED, "", 0, 0,
     "the tokens for TCP and HTTP, one a line"},
    {FIELD(http_hosts), SETTING_NAMES, SETTING_RELOADED, "", 0, 0,
     "further host names by which HTTP may be reached"},
    {FIELD(log_level), SETTING_LEVEL, SETTING_RELOADED, "info", 0, 0,
     "error, warning, info or debug"},
    {FIELD(slow_query_ms), SETTING_NUMBER, SETTING_RELOADED, "1000", 1, YEAR_MS,
     "log each query that takes longer"},

    {FIELD(move_after_ms), SETTING_NUMBER, SETTING_RELOADED, "10000", 1, YEAR_MS,
     "time after which a base moves to the daemons that get its calls"},
    {FIELD(query_timeout_ms), SETTING_NUMBER, SETTING_LIMIT, "60000", 1, YEAR_MS,
     "time for a query that gives no timeout_ms"},
    {FIELD(auth_timeout_ms), SETTING_NUMBER, SETTING_LIMIT, "10000", 1, YEAR_MS,
     "time for a new client to show its token"},
    {FIELD(http_timeout_ms), SETTING_NUMBER, SETTING_LIMIT, "30000", 1, YEAR_MS,
     "time that an HTTP client may stall"},
    {FIELD(max_line), SETTING_SIZE, SETTING_LIMIT, "64M", KIB, GIB,
     "a request line, or an HTTP body"},
    {FIELD(max_auth_line), SETTING_SIZE, SETTING_LIMIT, "4K", KIB, MIB,
     "a request line before auth"},
    {FIELD(max_load), SETTING_SIZE, SETTING_LIMIT, "1G", KIB, ANY,
     "a text that is loaded in parts"},
    {FIELD(max_nesting), SETTING_NUMBER, SETTING_LIMIT, "1000", 1, 1000000, "depth of a formula"},
    {FIELD(max_sets), SETTING_NUMBER, SETTING_LIMIT, "1000000", 1, ANY,
     "sets in an answer, or entries in a list"},
    {FIELD(max_query_memory), SETTING_SIZE, SETTING_LIMIT, "2G", 64 * KIB, ANY,
     "memory for one query"},
    {FIELD(max_memory), SETTING_SIZE, SETTING_LIMIT, "75%", MIB, ANY,
     "memory for all bases, queries and buffers"},
    {FIELD(max_cache), SETTING_SIZE, SETTING_LIMIT, "256M", KIB, ANY, "memory for kept answers"},
    {FIELD(max_queued), SETTING_NUMBER, SETTING_LIMIT, "10000", 1, ANY,
     "queries waiting for a worker"},
    {FIELD(max_connections), SETTING_NUMBER, SETTING_LIMIT, "4096", 1, 1000000, "open connections"},
    {FIELD(max_bases), SETTING_NUMBER, SETTING_LIMIT, "10000", 1, ANY, "bases"},
    {FIELD(max_watches), SETTING_NUMBER, SETTING_LIMIT, "1000000", 1, ANY, "watches, in all"},
    {FIELD(max_sessions), SETTING_NUMBER, SETTING_LIMIT, "10000", 1, ANY, "sessions on one base"},
    {FIELD(max_keys), SETTING_NUMBER, SETTING_LIMIT, "10000", 1, ANY,
     "keys of its latest writes that one base knows"},
    {FIELD(max_output), SETTING_SIZE, SETTING_LIMIT, "16M", KIB, ANY,
     "unsent output past which a connection is paused"},
};

const size_t setting_count = sizeof setting_table / sizeof *setting_table;

static bool is_called(const struct setting *setting, const char *name, size_t length)
{
    if (strlen(setting->name) != length)
        return false;
    for (size_t i = 0; i < length; i++)
        if (setting->name[i] != (name[i] == '-' ? '_' : name[i]))
            return false;
    return true;
}

const struct setting *setting_find(const char *name, size_t length)
{
    for (size_t i = 0; i < setting_count; i++)
        if (is_called(&setting_table[i], name, length))
            return &setting_table[i];
    return NULL;
}

bool settings_limit(const struct settings *settings, size_t index, const char **name,
                    uint64_t *value)
{
    for (size_t i = 0; i < setting_count; i++) {
        const struct setting *setting = &setting_table[i];
        if (setting->role == SETTING_LIMIT && index-- == 0) {
            *name = setting->name;
            memcpy(value, (const char *)settings + setting->offset, sizeof *value);
            return true;
        }
    }
    return false;
}
