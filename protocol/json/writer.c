#include "protocol/json/writer.h"

#include "protocol/json/read.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void put(struct writer *writer, char mark)
{
    array_push(writer->pool, &writer->bytes, mark);
}

void write_comma(struct writer *writer)
{
    char last = writer->bytes.size ? array_last(&writer->bytes) : '\n';
    if (last != '[' && last != '{' && last != ':' && last != ',' && last != '\n' && last != ' ')
        put(writer, ',');
}

void write_open(struct writer *writer, char mark)
{
    write_comma(writer);
    put(writer, mark);
}

void write_close(struct writer *writer, char mark)
{
    put(writer, mark);
}

struct writer *write_name(struct writer *writer, const char *name)
{
    write_open(writer, '"');
    write_raw(writer, name);
    write_raw(writer, "\":");
    return writer;
}

void write_null(struct writer *writer)
{
    write_comma(writer);
    write_raw(writer, "null");
}

void write_flag(struct writer *writer, bool flag)
{
    write_comma(writer);
    write_raw(writer, flag ? "true" : "false");
}

void write_whole(struct writer *writer, uint64_t whole)
{
    char digits[20], *end = digits + sizeof digits, *at = end;
    do
        *--at = (char)('0' + whole % 10);
    while (whole /= 10);
    write_comma(writer);
    write_bytes(writer, at, (size_t)(end - at));
}

void write_number(struct writer *writer, double number)
{
    if (!isfinite(number)) {
        write_null(writer);
        return;
    }
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, number == 0 ? 0 : number);
        if (strtod(digits, NULL) == number)
            break;
    }
    write_comma(writer);
    write_raw(writer, digits);
}

/* Writes one character that is not plain ASCII, and returns how many bytes it took. */
static size_t put_special(struct writer *writer, const char *text, size_t size)
{
    char bytes[8] = {0};
    if (*text == '"' || *text == '\\' || *text == '\n') {
        put(writer, '\\');
        put(writer, *text == '\n' ? 'n' : *text);
        return 1;
    }
    if ((unsigned char)*text < ' ') {
        snprintf(bytes, sizeof bytes, "\\u%04x", (unsigned char)*text);
        write_raw(writer, bytes);
        return 1;
    }
    memcpy(bytes, text, size < 4 ? size : 4);
    size_t length = json_character_bytes(bytes);
    if (length)
        write_bytes(writer, bytes, length);
    else
        write_raw(writer, "\xEF\xBF\xBD");
    return length ? length : 1;
}

static void put_rest_of_string(struct writer *writer, const char *text, size_t size)
{
    for (const char *end = text + size; text != end;) {
        const char *plain = text;
        while (text != end && (signed char)*text >= ' ' && *text != '"' && *text != '\\')
            text++;
        write_bytes(writer, plain, (size_t)(text - plain));
        if (text != end)
            text += put_special(writer, text, (size_t)(end - text));
    }
    put(writer, '"');
}

void write_sized_text(struct writer *writer, const char *text, size_t size)
{
    write_open(writer, '"');
    put_rest_of_string(writer, text ? text : "", size);
}

void write_text(struct writer *writer, const char *text)
{
    write_sized_text(writer, text, strlen(text));
}

void write_literal(struct writer *writer, const char *name, bool negated)
{
    write_open(writer, '"');
    if (negated)
        put(writer, '-');
    put_rest_of_string(writer, name, strlen(name));
}

/* It recurses no deeper than JSON_DEEPEST. */
void write_value(struct writer *writer, const struct json *value)
{
    if (value->kind == JSON_KIND_STRING) {
        write_sized_text(writer, value->text, value->size);
    } else if (value->kind == JSON_KIND_LIST) {
        write_open(writer, '[');
        json_each (item, value)
            write_value(writer, item);
        write_close(writer, ']');
    } else if (value->kind == JSON_KIND_OBJECT) {
        write_open(writer, '{');
        json_each_name (name, value) {
            write_value(writer, name);
            put(writer, ':');
            write_value(writer, name + 1);
        }
        write_close(writer, '}');
    } else {
        write_comma(writer);
        write_bytes(writer, value->text, value->size);
    }
}
