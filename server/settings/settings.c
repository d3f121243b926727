/* Puts the settings together: defaults, then the file, then the flags. */
#include "server/settings/table.h"

#include <netinet/in.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>
#include <uv.h>

#define refuse(error, ...) (error_set(error, ERROR_PARAMS, __VA_ARGS__), false)

static const char *const placeholders[] = {
    [SETTING_PATH] = "PATH",   [SETTING_MODE] = "MODE",
    [SETTING_GROUP] = "GROUP", [SETTING_ENDPOINT] = "HOST:PORT",
    [SETTING_LEVEL] = "LEVEL", [SETTING_NUMBER] = "N",
    [SETTING_SIZE] = "SIZE",   [SETTING_SWITCH] = "",
    [SETTING_NAMES] = "NAMES", [SETTING_URL] = "URL",
};

static void print_flags(enum setting_role role)
{
    for (const struct setting *row = setting_table; row < setting_table + setting_count; row++) {
        if (row->role != role)
            continue;
        char flag[64];
        snprintf(flag, sizeof flag, "--%s %s", row->name, placeholders[row->type]);
        for (char *at = flag; (at = strchr(at, '_'));)
            *at = '-';
        printf("  %-24s %s", flag, row->summary);
        if (*row->fallback && row->type != SETTING_SWITCH)
            printf(" (default %s)", row->fallback);
        putchar('\n');
    }
}

static void print_help(void)
{
    puts("Usage: atmsd [FLAG]...\n"
         "A reasoning server. It stays in the foreground and logs to standard error.\n"
         "SIGTERM stops it. SIGHUP reloads the limits and the tokens.\n\n"
         "  --config PATH            read settings from this file; flags win over it\n"
         "  --check-config           check the settings and tokens, print the settings, and exit\n"
         "  --copy-to postgresql     copy the bases of state_dir into store, and exit\n"
         "  --copy-to sqlite         copy them the other way\n"
         "  --help                   print this\n"
         "  --version                print the version\n\n"
         "Settings (in the file, --state-dir PATH is written state_dir = PATH):");
    print_flags(SETTING_FIXED);
    print_flags(SETTING_RELOADED);
    puts("\nLimits (a SIZE is bytes, or ends in K, M, G, T, or % of the machine's memory):");
    print_flags(SETTING_LIMIT);
    puts("\nExamples:\n"
         "  atmsd\n"
         "  atmsd --socket ./atms.sock --state-dir ./state\n"
         "  atmsd --http 127.0.0.1:7412 --token-file ./tokens");
}

/* Takes --NAME VALUE or --NAME=VALUE at argv[*at], and steps to the last word that it used. */
static bool take_flag(struct settings *settings, int argc, char **argv, int *at,
                      struct error *error)
{
    const char *word = argv[*at];
    int length = (int)strcspn(word, "=");
    bool is_config = length == 8 && strncmp(word, "--config", 8) == 0;
    const struct setting *setting =
        strncmp(word, "--", 2) == 0 ? setting_find(word + 2, (size_t)length - 2) : NULL;
    if (!setting && !is_config)
        /* What follows a colon may be a URL's password. */
        return refuse(error, "unknown flag \"%.*s\"; see atmsd --help", (int)strcspn(word, "=:"),
                      word);
    if (!word[length] && setting && setting->type == SETTING_SWITCH)
        return setting_parse(setting, settings, "yes", error);
    if (!word[length] && *at + 1 == argc)
        return refuse(error, "%s needs a value", word);
    const char *value = word[length] ? word + length + 1 : argv[++*at];
    if (is_config) {
        if (!*value || snprintf(settings->config, PATH_MAX, "%s", value) >= PATH_MAX)
            return refuse(error, "--config: the path is empty or too long");
        return true;
    }
    struct error cause;
    if (!setting_parse(setting, settings, value, &cause))
        return refuse(error, "%.*s: %s", length, word, cause.message);
    return true;
}

/* Takes --copy-to and its value, as take_flag does. */
static enum settings_verdict take_copy_flag(int argc, char **argv, int *at, struct error *error)
{
    const char *sign = strchr(argv[*at], '=');
    const char *value = sign ? sign + 1 : *at + 1 < argc ? argv[++*at] : "";
    if (!strcmp(value, "postgresql") || !strcmp(value, "sqlite"))
        return *value == 'p' ? SETTINGS_COPY_IN : SETTINGS_COPY_OUT;
    error_set(error, ERROR_PARAMS,
              "--copy-to takes the word postgresql or sqlite; --store and --state-dir say where "
              "those are");
    return SETTINGS_BAD;
}

static enum settings_verdict apply_flags(struct settings *settings, int argc, char **argv,
                                         struct error *error)
{
    enum settings_verdict verdict = SETTINGS_RUN, copy = SETTINGS_RUN;
    for (int at = 1; at < argc; at++) {
        if (strcmp(argv[at], "--help") == 0 || strcmp(argv[at], "-h") == 0) {
            print_help();
            return SETTINGS_PRINTED;
        }
        if (strcmp(argv[at], "--version") == 0) {
            puts("atmsd " ATMS_VERSION);
            return SETTINGS_PRINTED;
        }
        if (strcmp(argv[at], "--check-config") == 0)
            verdict = SETTINGS_CHECK;
        else if (!strncmp(argv[at], "--copy-to", 9) && strchr("=", argv[at][9]))
            copy = take_copy_flag(argc, argv, &at, error);
        else if (!take_flag(settings, argc, argv, &at, error))
            return SETTINGS_BAD;
        if (copy == SETTINGS_BAD)
            return copy;
    }
    return verdict == SETTINGS_RUN ? copy : verdict;
}

/* The XDG rules say to ignore a relative path. */
static const char *folder_in(const char *variable)
{
    const char *folder = getenv(variable);
    return folder && *folder == '/' ? folder : NULL;
}

/* Writes the user's own state folder, followed by `rest`. */
static bool in_state_home(char *path, const char *rest)
{
    const char *state = folder_in("XDG_STATE_HOME"), *home = folder_in("HOME");
    if (state)
        return snprintf(path, PATH_MAX, "%s/atmsd%s", state, rest) < PATH_MAX;
    const struct passwd *user = home ? NULL : getpwuid(getuid());
    if (user)
        home = user->pw_dir;
    return home && snprintf(path, PATH_MAX, "%s/.local/state/atmsd%s", home, rest) < PATH_MAX;
}

static bool default_socket(char *path)
{
    const char *runtime = folder_in("XDG_RUNTIME_DIR");
    return runtime ? snprintf(path, PATH_MAX, "%s/atmsd.sock", runtime) < PATH_MAX
                   : in_state_home(path, "/atmsd.sock");
}

static bool fill_in_from_machine(struct settings *settings, struct error *error)
{
    if (!settings->workers)
        settings->workers = uv_available_parallelism();
    if (!*settings->state_dir && !in_state_home(settings->state_dir, "") && !settings->in_memory)
        return refuse(error, "there is no home folder to keep the store in; give --state-dir");
    if (!*settings->socket && !default_socket(settings->socket))
        return refuse(error, "there is no folder to put the socket in; give --socket");
    return true;
}

static bool is_any_address(const struct sockaddr_storage *address)
{
    if (address->ss_family == AF_INET6)
        return IN6_IS_ADDR_UNSPECIFIED(&((const struct sockaddr_in6 *)address)->sin6_addr);
    return address->ss_family == AF_INET && !((const struct sockaddr_in *)address)->sin_addr.s_addr;
}

static bool check_together(const struct settings *settings, struct error *error)
{
    if (*settings->store && settings->in_memory)
        return refuse(error, "in_memory means no store, but store names one");
    if (is_any_address(&settings->peer.address))
        return refuse(error,
                      "peer must be an address that the other daemons can connect to, not %s",
                      settings->peer.text);
    size_t room = sizeof((struct sockaddr_un *)0)->sun_path;
    if (strlen(settings->socket) >= room)
        return refuse(error, "the socket's path is longer than the system's %zu bytes: %s",
                      room - 1, settings->socket);
    if ((*settings->tcp.text || *settings->http.text) && !*settings->token_file)
        return refuse(error, "%s needs a token file: give --token-file, or set token_file",
                      *settings->tcp.text ? "tcp" : "http");
    return true;
}

enum settings_verdict settings_read(struct settings *settings, int argc, char **argv,
                                    struct error *error)
{
    memset(settings, 0, sizeof *settings);
    for (size_t i = 0; i < setting_count; i++)
        if (!setting_parse(&setting_table[i], settings, setting_table[i].fallback, error))
            return SETTINGS_BAD;
    /* The flags name the file and also win over it, so they are applied before and after. */
    enum settings_verdict verdict = apply_flags(settings, argc, argv, error);
    if (verdict == SETTINGS_BAD || verdict == SETTINGS_PRINTED)
        return verdict;
    if (*settings->config && (!settings_apply_file(settings, error) ||
                              apply_flags(settings, argc, argv, error) == SETTINGS_BAD))
        return SETTINGS_BAD;
    if (!fill_in_from_machine(settings, error) || !check_together(settings, error))
        return SETTINGS_BAD;
    if ((verdict == SETTINGS_COPY_IN || verdict == SETTINGS_COPY_OUT) && !*settings->store) {
        error_set(error, ERROR_PARAMS, "--copy-to needs a database: give --store, or set store");
        return SETTINGS_BAD;
    }
    return verdict;
}

static void keep_fixed(const struct setting *setting, const struct settings *now,
                       struct settings *next)
{
    char before[PATH_MAX], after[PATH_MAX];
    setting_format(setting, now, before, sizeof before);
    setting_format(setting, next, after, sizeof after);
    if (strcmp(before, after) != 0)
        log_warning("%s has changed, which takes effect only after a restart", setting->name);
    memcpy((char *)next + setting->offset, (const char *)now + setting->offset, setting->size);
}

bool settings_reload(const struct settings *now, struct settings *next, int argc, char **argv,
                     struct error *error)
{
    if (settings_read(next, argc, argv, error) != SETTINGS_RUN)
        return false;
    for (size_t i = 0; i < setting_count; i++)
        if (setting_table[i].role == SETTING_FIXED)
            keep_fixed(&setting_table[i], now, next);
    return check_together(next, error);
}

static bool needs_quotes(const char *value)
{
    return *value && (strchr(" \t\"'", *value) || strchr(" \t", value[strlen(value) - 1]) ||
                      strpbrk(value, "#;"));
}

void settings_print(const struct settings *settings, FILE *to)
{
    for (size_t i = 0; i < setting_count; i++) {
        char value[PATH_MAX];
        setting_format(&setting_table[i], settings, value, sizeof value);
        const char *quote = !needs_quotes(value) ? "" : strchr(value, '"') ? "'" : "\"";
        fprintf(to, "%s =%s%s%s%s\n", setting_table[i].name, *value ? " " : "", quote, value,
                quote);
    }
}
