/* Checks on JSON values, and the messages for those that fail. */
#include "core/util/spelling.h"
#include "protocol/json/read.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { LONGEST_PLACE = 200, LONGEST_WORD_LIST = 400 };

const struct json *json_member(const struct json *object, const char *name)
{
    if (object && object->kind == JSON_KIND_OBJECT)
        json_each_name (found, object)
            if (json_equals(found, name))
                return found + 1;
    return NULL;
}

/* Adds one step to `place`, and returns the item of `container` that holds `value`. */
static const struct json *step_towards(const struct json *container, const struct json *value,
                                       char *place)
{
    size_t used = strlen(place), index = 0;
    size_t skip = container->kind == JSON_KIND_OBJECT;
    const struct json *item = container + 1 + skip;
    for (; json_after(item) <= value; index++)
        item = json_after(item) + skip;
    if (skip)
        snprintf(place + used, LONGEST_PLACE - used, "%s%.60s", used ? "." : "", item[-1].text);
    else
        snprintf(place + used, LONGEST_PLACE - used, "[%zu]", index);
    return item;
}

void json_fail(const struct document *document, const struct json *value, const char *format, ...)
{
    char place[LONGEST_PLACE] = "";
    if (value < json_after(document->root))
        for (const struct json *at = document->root; at < value;)
            at = step_towards(at, value, place);

    struct error words;
    va_list values;
    va_start(values, format);
    error_set_list(&words, ERROR_PARAMS, format, values);
    va_end(values);

    size_t line = 0, column = 0;
    if (document->source) {
        size_t offset = value->kind >= JSON_KIND_LIST ? value->offset
                                                      : (size_t)(value->text - document->strings);
        json_locate(document->source, offset - (value->kind == JSON_KIND_STRING), &line, &column);
    }
    const char *whole = document->source ? "the text" : "params";
    budget_fail_at(pool_budget(document->pool), document->source ? ERROR_SYNTAX : ERROR_PARAMS,
                   line, column, "%s %s", *place ? place : whole, words.message);
}

bool json_as_flag(const struct document *document, const struct json *value)
{
    if (value->kind != JSON_KIND_TRUE && value->kind != JSON_KIND_FALSE)
        json_fail(document, value, "must be true or false");
    return value->kind == JSON_KIND_TRUE;
}

double json_as_number(const struct document *document, const struct json *value)
{
    double number = value->kind == JSON_KIND_NUMBER ? strtod(value->text, NULL) : NAN;
    if (!isfinite(number))
        json_fail(document, value, "must be a number");
    return number;
}

/* Takes 3.0 and 1e6 too, since some languages write whole numbers so. */
static bool read_whole(const struct json *value, uint64_t *whole)
{
    if (value->kind != JSON_KIND_NUMBER)
        return false;
    size_t digits = 0;
    for (*whole = 0; value->text[digits] >= '0' && value->text[digits] <= '9'; digits++)
        if (__builtin_mul_overflow(*whole, 10, whole) ||
            __builtin_add_overflow(*whole, value->text[digits] - '0', whole))
            return false;
    if (digits == value->size)
        return true;
    double number = strtod(value->text, NULL);
    if (number < 0 || number >= 0x1p64 || number != floor(number))
        return false;
    *whole = (uint64_t)number;
    return true;
}

uint64_t json_as_whole(const struct document *document, const struct json *value, uint64_t least,
                       uint64_t most)
{
    uint64_t whole;
    if (read_whole(value, &whole) && whole >= least && whole <= most)
        return whole;
    if (most == UINT64_MAX)
        json_fail(document, value, "must be a whole number, %" PRIu64 " or more", least);
    json_fail(document, value, "must be a whole number from %" PRIu64 " to %" PRIu64, least, most);
}

const char *json_as_text(const struct document *document, const struct json *value)
{
    if (value->kind != JSON_KIND_STRING)
        json_fail(document, value, "must be a string");
    if (strlen(value->text) != value->size)
        json_fail(document, value, "must not hold a NUL character");
    return value->text;
}

const struct json *json_as_list(const struct document *document, const struct json *value)
{
    if (value->kind != JSON_KIND_LIST)
        json_fail(document, value, "must be a list");
    return value;
}

static size_t find_word(const struct json *value, const char *const *words)
{
    size_t index = 0;
    while (words[index] && !json_equals(value, words[index]))
        index++;
    return index;
}

static void join_words(char *list, const char *const *words)
{
    *list = '\0';
    for (size_t i = 0; words[i]; i++) {
        size_t used = strlen(list);
        snprintf(list + used, LONGEST_WORD_LIST - used, "%s%s", i ? ", " : "", words[i]);
    }
}

size_t json_as_word(const struct document *document, const struct json *value,
                    const char *const *words)
{
    size_t index = find_word(value, words);
    if (words[index])
        return index;
    char list[LONGEST_WORD_LIST];
    join_words(list, words);
    json_fail(document, value, "must be one of: %s", list);
}

static _Noreturn void refuse_field(const struct document *document, const struct json *object,
                                   const char *name, const char *const *names)
{
    struct spelling spelling = {.typed = name};
    for (size_t i = 0; names[i]; i++)
        spelling_offer(&spelling, names[i]);
    if (spelling.nearest)
        json_fail(document, object, "has no field \"%.200s\"; did you mean \"%s\"?", name,
                  spelling.nearest);
    char list[LONGEST_WORD_LIST];
    join_words(list, names);
    json_fail(document, object, "has no field \"%.200s\"; its fields are: %s", name, list);
}

void json_as_fields(const struct document *document, const struct json *value,
                    const char *const *names, const struct json **values)
{
    if (value->kind != JSON_KIND_OBJECT)
        json_fail(document, value, "must be an object");
    for (size_t i = 0; names[i]; i++)
        values[i] = NULL;
    json_each_name (name, value) {
        size_t index = find_word(name, names);
        if (!names[index])
            refuse_field(document, value, name->text, names);
        if (values[index])
            json_fail(document, name + 1, "is given twice");
        values[index] = name + 1;
    }
}
