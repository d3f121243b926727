/* The settings file: lines of KEY = VALUE, with any line ends. A comment starts with # or ; at the
 * start of a line or after a blank. A value in quotes is taken as it stands between them. */
#include "server/settings/table.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_FILE = 1 << 20 };
#define BLANKS " \t"

struct reading {
    struct settings *settings;
    struct error *error;
    size_t line;
    size_t *set_on; /* for each setting, the line that set it */
};

__attribute__((format(printf, 2, 3))) static bool fail(struct reading *reading, const char *format,
                                                       ...)
{
    struct error cause;
    va_list values;
    va_start(values, format);
    error_set_list(&cause, ERROR_PARAMS, format, values);
    va_end(values);
    error_set(reading->error, ERROR_PARAMS, "%s:%zu: %s", reading->settings->config, reading->line,
              cause.message);
    return false;
}

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

static bool is_over(const char *text)
{
    return !*text || *text == '#' || *text == ';';
}

static void trim_end(char *text)
{
    for (size_t size = strlen(text); size && is_blank(text[size - 1]);)
        text[--size] = '\0';
}

/* Cuts the value out of what follows the equals sign. NULL after a failure. */
static char *find_value(struct reading *reading, char *rest)
{
    char *value = rest + strspn(rest, BLANKS);
    if (!strncmp(value, "\u201c", 3) || !strncmp(value, "\u2018", 3)) {
        fail(reading, "the value starts with a curly quote; use \" or none");
        return NULL;
    }
    if (*value == '"' || *value == '\'') {
        char *end = strchr(value + 1, *value);
        if (!end || !is_over(end + 1 + strspn(end + 1, BLANKS))) {
            fail(reading,
                 end ? "there is more after the closing quote" : "the quote is not closed");
            return NULL;
        }
        *end = '\0';
        return value + 1;
    }
    char *end = value;
    while (*end && !(is_over(end) && is_blank(end[-1])))
        end++;
    *end = '\0';
    trim_end(value);
    return value;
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

static bool take_value(struct reading *reading, const char *key, const char *value)
{
    const struct setting *setting = setting_find(key, strlen(key));
    if (!setting)
        return fail(reading, "unknown key \"%s\"; atmsd --help lists the settings", key);
    size_t *set_on = &reading->set_on[setting - setting_table];
    if (*set_on)
        return fail(reading, "%s was already set on line %zu", setting->name, *set_on);
    *set_on = reading->line;
    char joined[2 * PATH_MAX];
    if (setting->type == SETTING_PATH)
        value = beside_file(reading->settings->config, value, joined, sizeof joined);
    struct error cause;
    return setting_parse(setting, reading->settings, value, &cause) ||
           fail(reading, "%s: %s", setting->name, cause.message);
}

static bool take_line(struct reading *reading, char *line)
{
    line += strspn(line, BLANKS);
    if (is_over(line))
        return true;
    if (*line == '[')
        return fail(reading, "this file has no [sections]");
    char *sign = line + strcspn(line, "=:#;");
    if (is_over(sign))
        return fail(reading, "expected KEY = VALUE");
    const char *value = find_value(reading, sign + 1);
    *sign = '\0';
    trim_end(line);
    return value && take_value(reading, line, value);
}

static bool take_lines(struct reading *reading, char *text, size_t size)
{
    const char *end = text + size;
    for (text += strncmp(text, "\ufeff", 3) ? 0 : 3; text < end;) {
        char *line = text;
        reading->line++;
        text += strcspn(text, "\r\n");
        if (text != end && !*text)
            return fail(reading, "the line holds a NUL byte; save the file as UTF-8");
        size_t line_end = text[0] == '\r' && text[1] == '\n' ? 2 : text != end;
        *text = '\0';
        text += line_end;
        if (!take_line(reading, line))
            return false;
    }
    return true;
}

bool settings_apply_file(struct settings *settings, struct error *error)
{
    struct reading reading = {settings, error, 0, calloc(setting_count, sizeof(size_t))};
    char *text = reading.set_on ? calloc(LARGEST_FILE + 1, 1) : NULL;
    FILE *file = text ? fopen(settings->config, "re") : NULL;
    size_t size = file ? fread(text, 1, LARGEST_FILE, file) : 0;
    bool good = file && feof(file);
    if (!good)
        error_set(error, ERROR_PARAMS, "cannot read %s: %s", settings->config,
                  size == LARGEST_FILE ? "it holds 1 MiB or more" : strerror(errno));
    good = good && take_lines(&reading, text, size);
    if (file)
        fclose(file);
    free(text);
    free(reading.set_on);
    return good;
}
