#include "clients/cli/commands/diagnose/line.h"

#include "clients/cli/characters.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/print.h"

#include <strings.h>

void line_fail(const struct line *line, const char *format, ...)
{
    struct error error;
    va_list values;
    va_start(values, format);
    error_set_list(&error, ERROR_SYNTAX, format, values);
    va_end(values);
    if (!line->file)
        cli_fail(line->session->cli, EXIT_FAILED, "%s", error.message);
    size_t column = 1;
    for (const char *at = line->text; at < line->word; at++)
        column += (*at & 0xc0) != 0x80;
    input_fail_at(line->session->cli, line->file, line->number, column, "%s", error.message);
}

static size_t separator_length(const char *at)
{
    return *at == ',' ? 1 : space_length(at);
}

static void skip_separators(struct line *line)
{
    while (separator_length(line->at))
        line->at += separator_length(line->at);
}

bool line_is_done(struct line *line)
{
    skip_separators(line);
    return !*line->at || *line->at == '#';
}

void line_expect_end(struct line *line)
{
    if (line_is_done(line))
        return;
    line->word = line->at;
    line_fail(line, "nothing more belongs on this line");
}

static const char *end_of_word(const char *at)
{
    if (*at == '"')
        return end_of_quoted(at) ? end_of_quoted(at) : at + strlen(at);
    while (*at && *at != '=' && !separator_length(at))
        at++;
    return at;
}

void line_print_name(const char *name)
{
    if (*name != '"' && *name != '#' && !*end_of_word(name) && is_safe_text(name))
        fputs(name, stdout);
    else
        print_value(stdout, json_string(name));
}

bool line_holds_readings(struct line line)
{
    if (line_is_done(&line))
        return false;
    line.at = end_of_word(line.at);
    skip_separators(&line);
    return *line.at == '=';
}

const char *line_take_word(struct line *line)
{
    bool is_done = line_is_done(line);
    line->word = line->at;
    if (is_done)
        return "";
    line->at = end_of_word(line->at);
    size_t size = (size_t)(line->at - line->word);
    if (!size)
        line_fail(line, "expected a name before this =");
    if (*line->word != '"')
        return pool_copy(line->session->cli->pool, line->word, size);
    json_t *name = json_loadb(line->word, size, JSON_DECODE_ANY, NULL);
    if (!name)
        line_fail(line, "a name in double quotes must be closed, and escaped as in JSON");
    return json_string_value(name);
}

static const char *take_wire(struct line *line)
{
    const char *name = line_take_word(line);
    if (!device_has(&line->session->device, name))
        line_fail(line, "%s", device_no_such_wire(&line->session->device, name));
    return name;
}

json_t *line_take_value(struct line *line, const char *wire)
{
    const struct device *device = &line->session->device;
    json_t *reading = device_reading(device, wire, line_take_word(line));
    if (!reading)
        line_fail(line, "the reading of %s must be %s", wire, device_values(device, wire));
    return reading;
}

json_t *line_take_readings(struct line *line)
{
    const struct device *device = &line->session->device;
    json_t *readings = json_array();
    while (!line_is_done(line)) {
        const char *wire = take_wire(line);
        skip_separators(line);
        if (*line->at != '=' && json_object_get(device->choices, wire))
            line_fail(line, "write %s= and then %s", wire, device_values(device, wire));
        if (*line->at != '=')
            line_fail(line, "write %s=0 or %s=1", wire, wire);
        line->at++;
        json_array_append_new(readings, line_take_value(line, wire));
    }
    return readings;
}

/* The value of a choice is a word, and any other a character. Returns NULL for no reading. */
static json_t *take_port(struct line *line, const char *wire)
{
    const struct device *device = &line->session->device;
    if (wire && json_object_get(device->choices, wire)) {
        struct line ahead = *line;
        const char *word = line_take_word(&ahead);
        if (strcasecmp(word, "x") != 0 || device_reading(device, wire, word))
            return line_take_value(line, wire);
    }
    line->word = line->at;
    char value = *line->at++;
    if (!strchr("01xX", value))
        line_fail(line, "each value must be 0, 1, or x for no reading");
    return wire && strchr("01", value) ? json_sprintf("%s%s", value == '1' ? "" : "-", wire) : NULL;
}

json_t *line_take_bits(struct line *line, const json_t *wires)
{
    json_t *readings = json_array();
    size_t count = 0, wanted = json_array_size(wires);
    if (!wanted)
        line_fail(line, "this device declares none; name the wires, as in WIRE=1");
    const char *command = line->word;
    for (; !line_is_done(line); count++)
        json_array_append_new(readings,
                              take_port(line, json_string_value(json_array_get(wires, count))));
    line->word = command;
    if (count != wanted)
        line_fail(line, "expected %zu value%s, and found %zu", wanted, wanted == 1 ? "" : "s",
                  count);
    return readings;
}

json_t *line_take_wires(struct line *line)
{
    json_t *wires = json_array();
    while (!line_is_done(line))
        json_array_append_new(wires, json_string(take_wire(line)));
    return wires;
}

json_t *line_take_parts(struct line *line)
{
    const struct session *session = line->session;
    json_t *parts = json_array();
    do {
        const char *name = line_take_word(line);
        json_t *part = json_object_get(session->parts, name);
        part = part ? part : json_object_get(session->parts, session_part_of(session, name));
        if (!*name)
            line_fail(line, "expected the name of a part");
        if (!part)
            line_fail(line, "there is no gate or other part %s", name);
        json_array_append(parts, part);
    } while (!line_is_done(line));
    return parts;
}
