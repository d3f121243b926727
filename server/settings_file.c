/* The settings file, read with inih. */
#include "server/settings_table.h"

#include <errno.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>

struct reading {
    struct settings *settings;
    struct error *error;
    FILE *file;
    char *text; /* getline's */
    size_t room;
    size_t line, failed_line;
    size_t *set_on; /* for each setting, the line that set it */
};

__attribute__((format(printf, 2, 3))) static void fail(struct reading *reading, const char *format,
                                                       ...)
{
    struct error cause;
    va_list values;
    va_start(values, format);
    error_set_list(&cause, ERROR_PARAMS, format, values);
    va_end(values);
    error_set(reading->error, ERROR_PARAMS, "%s:%zu: %s", reading->settings->config, reading->line,
              cause.message);
    reading->failed_line = reading->line;
}

static void cut_comment(char *text)
{
    for (char *at = text; *at; at++)
        if ((*at == '#' || *at == ';') && (at == text || at[-1] == ' ' || at[-1] == '\t')) {
            *at = '\0';
            return;
        }
}

/* Feeds inih whole lines and counts them. Left to itself, it would split a long line in two, take
 * an indented one to continue the line before, and keep a trailing # comment in the value. */
static char *next_line(char *to, int room, void *argument)
{
    struct reading *reading = argument;
    ssize_t size =
        reading->failed_line ? -1 : getline(&reading->text, &reading->room, reading->file);
    if (size < 0)
        return NULL;
    reading->line++;
    char *text = reading->text;
    if (strlen(text) != (size_t)size) {
        fail(reading, "the line holds a NUL byte; save the file as UTF-8");
        return NULL;
    }
    if (reading->line == 1 && strncmp(text, "\xef\xbb\xbf", 3) == 0)
        text += 3;
    text += strspn(text, " \t");
    cut_comment(text);
    if (*text == '[')
        fail(reading, "this file has no [sections]");
    else if (snprintf(to, (size_t)room, "%s", text) >= room)
        fail(reading, "the line is longer than %d bytes; give this setting as a flag", room - 2);
    return reading->failed_line ? NULL : to;
}

/* A relative path starts at the file's own folder, wherever the daemon was started. */
static const char *beside_file(const char *file, const char *path, char *joined, size_t room)
{
    const char *slash = strrchr(file, '/');
    if (!slash || !*path || *path == '/')
        return path;
    snprintf(joined, room, "%.*s/%s", (int)(slash - file), file, path);
    return joined;
}

static int take_key(void *argument, const char *section, const char *key, const char *value)
{
    (void)section;
    struct reading *reading = argument;
    const struct setting *setting = setting_find(key, strlen(key));
    if (!setting) {
        fail(reading, "unknown key \"%s\"; atmsd --help lists the settings", key);
        return 0;
    }
    size_t *set_on = &reading->set_on[setting - setting_table];
    char joined[2 * PATH_MAX];
    if (setting->type == SETTING_PATH)
        value = beside_file(reading->settings->config, value, joined, sizeof joined);
    struct error cause;
    if (*set_on)
        fail(reading, "%s was already set on line %zu", setting->name, *set_on);
    else if (!setting_parse(setting, reading->settings, value, &cause))
        fail(reading, "%s: %s", setting->name, cause.message);
    *set_on = reading->line;
    return !reading->failed_line;
}

static bool parse(struct reading *reading)
{
    int first_bad = ini_parse_stream(next_line, reading, take_key, reading);
    if (first_bad > 0 && (size_t)first_bad != reading->failed_line) {
        reading->line = (size_t)first_bad;
        fail(reading, "expected KEY = VALUE");
    }
    return first_bad >= 0 && !reading->failed_line && feof(reading->file);
}

bool settings_apply_file(struct settings *settings, struct error *error)
{
    struct reading reading = {.settings = settings, .error = error};
    reading.set_on = calloc(setting_count, sizeof *reading.set_on);
    reading.file = reading.set_on ? fopen(settings->config, "re") : NULL;
    bool good = reading.file && parse(&reading);
    if (!good && !reading.failed_line)
        error_set(error, ERROR_PARAMS, "cannot read %s: %s", settings->config, strerror(errno));
    if (reading.file)
        fclose(reading.file);
    free(reading.text);
    free(reading.set_on);
    return good;
}
