/* The JSON reader. */
#include "protocol/json/read.h"

enum { LONGEST_TEXT = INT32_MAX };

struct reader {
    struct pool *pool;
    enum error_kind kind;
    const char *source;
    char *start, *at, *end; /* in the copy, which has a NUL at `end` */
    ARRAY(struct json) values;
    uint32_t open[JSON_DEEPEST]; /* the lists and objects that have not closed */
    size_t depth;
};

void json_locate(const char *text, size_t offset, size_t *line, size_t *column)
{
    *line = *column = 1;
    for (size_t i = 0; i < offset; i++) {
        if (text[i] == '\n' && i && text[i - 1] == '\r')
            continue;
        if (text[i] == '\n' || text[i] == '\r') {
            ++*line;
            *column = 1;
        } else if (((unsigned char)text[i] & 0xC0) != 0x80) {
            ++*column;
        }
    }
}

static _Noreturn void fail(const struct reader *reader, const char *what)
{
    size_t line, column;
    json_locate(reader->source, (size_t)(reader->at - reader->start), &line, &column);
    budget_fail_at(pool_budget(reader->pool), reader->kind, line, column, "not valid JSON: %s%s",
                   what, reader->at == reader->end ? ", but the text ends" : "");
}

static char next_mark(struct reader *reader)
{
    char *at = reader->at;
    while (*at == ' ' || *at == '\n' || *at == '\r' || *at == '\t')
        at++;
    reader->at = at;
    return *at;
}

static void add(struct reader *reader, enum json_kind kind, const char *text, size_t size)
{
    array_push(reader->pool, &reader->values,
               (struct json){.kind = kind, .size = (uint32_t)size, .text = text});
}

size_t json_character_bytes(const char *text)
{
    const unsigned char *at = (const unsigned char *)text;
    if (at[0] < 0x80)
        return 1;
    if (at[0] < 0xC2 || at[0] > 0xF4)
        return 0;
    size_t bytes = at[0] < 0xE0 ? 2 : at[0] < 0xF0 ? 3 : 4;
    unsigned least = at[0] == 0xE0 ? 0xA0 : at[0] == 0xF0 ? 0x90 : 0x80;
    unsigned most = at[0] == 0xED ? 0x9F : at[0] == 0xF4 ? 0x8F : 0xBF;
    if (at[1] < least || at[1] > most)
        return 0;
    for (size_t i = 2; i < bytes; i++)
        if ((at[i] & 0xC0) != 0x80)
            return 0;
    return bytes;
}

static bool is_digit(char mark)
{
    return mark >= '0' && mark <= '9';
}

static uint32_t read_code_unit(struct reader *reader)
{
    uint32_t unit = 0;
    reader->at += 2;
    for (int i = 0; i < 4; i++, reader->at++) {
        char mark = *reader->at, lower = (char)(mark | 0x20);
        if (!is_digit(mark) && (lower < 'a' || lower > 'f'))
            fail(reader, "expected four hexadecimal digits after \\u");
        unit = 16 * unit + (uint32_t)(is_digit(mark) ? mark - '0' : lower - 'a' + 10);
    }
    return unit;
}

static uint32_t read_code_point(struct reader *reader)
{
    uint32_t high = read_code_unit(reader);
    if (high < 0xD800 || high > 0xDFFF)
        return high;
    bool has_low = high < 0xDC00 && reader->at[0] == '\\' && reader->at[1] == 'u';
    uint32_t low = has_low ? read_code_unit(reader) : 0;
    if (low < 0xDC00 || low > 0xDFFF)
        fail(reader, "expected both halves of a surrogate pair");
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

static char *put_character(char *to, uint32_t point)
{
    static const unsigned char first_bits[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    *to++ = (char)(first_bits[more] | point >> 6 * more);
    while (more--)
        *to++ = (char)(0x80 | (point >> 6 * more & 0x3F));
    return to;
}

static char *unescape(struct reader *reader, char *to)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    char letter = reader->at[1];
    if (letter == 'u')
        return put_character(to, read_code_point(reader));
    const char *found = letter ? strchr(letters, letter) : NULL;
    if (!found)
        fail(reader, "unknown escape in a string");
    reader->at += 2;
    *to = meanings[found - letters];
    return to + 1;
}

static char *copy_character(struct reader *reader, char *to)
{
    if ((unsigned char)*reader->at < ' ')
        fail(reader, reader->at == reader->end ? "expected a closing quote"
                                               : "a control character in a string needs escaping");
    size_t bytes = json_character_bytes(reader->at);
    if (!bytes)
        fail(reader, "a string is not UTF-8");
    while (bytes--)
        *to++ = *reader->at++;
    return to;
}

/* Unescapes in place, since a string never grows by it. */
static void read_string(struct reader *reader)
{
    char *text = ++reader->at, *to = text;
    for (;;) {
        char *at = reader->at;
        for (signed char mark; (mark = (signed char)*at) >= ' ' && mark != '"' && mark != '\\';
             at++)
            *to++ = mark;
        reader->at = at;
        if (*at == '"')
            break;
        to = *at == '\\' ? unescape(reader, to) : copy_character(reader, to);
    }
    reader->at++;
    *to = '\0';
    add(reader, JSON_KIND_STRING, text, (size_t)(to - text));
}

static void skip_digits(struct reader *reader)
{
    if (!is_digit(*reader->at))
        fail(reader, "expected a digit");
    while (is_digit(*reader->at))
        reader->at++;
}

static void read_number(struct reader *reader)
{
    char *text = reader->at;
    reader->at += *text == '-';
    if (*reader->at == '0')
        reader->at++;
    else
        skip_digits(reader);
    if (*reader->at == '.') {
        reader->at++;
        skip_digits(reader);
    }
    if (*reader->at == 'e' || *reader->at == 'E') {
        reader->at += 1 + (reader->at[1] == '+' || reader->at[1] == '-');
        skip_digits(reader);
    }
    add(reader, JSON_KIND_NUMBER, text, (size_t)(reader->at - text));
}

static void read_constant(struct reader *reader)
{
    static const char *const words[] = {"null", "false", "true"};
    for (enum json_kind kind = JSON_KIND_NULL; kind <= JSON_KIND_TRUE; kind++) {
        size_t length = strlen(words[kind]);
        if (!strncmp(reader->at, words[kind], length)) {
            add(reader, kind, reader->at, length);
            reader->at += length;
            return;
        }
    }
    fail(reader, "expected a value");
}

static void open_container(struct reader *reader, enum json_kind kind)
{
    if (reader->depth == JSON_DEEPEST)
        fail(reader, "lists and objects nest more than 64 deep");
    reader->open[reader->depth++] = (uint32_t)reader->values.size;
    add(reader, kind, NULL, 0);
    array_last(&reader->values).offset = (uint32_t)(reader->at++ - reader->start);
}

/* Reads a plain value, or the mark that opens a list or an object. */
static void start_value(struct reader *reader)
{
    char mark = next_mark(reader);
    if (mark == '"')
        read_string(reader);
    else if (mark == '[' || mark == '{')
        open_container(reader, mark == '[' ? JSON_KIND_LIST : JSON_KIND_OBJECT);
    else if (mark == '-' || is_digit(mark))
        read_number(reader);
    else
        read_constant(reader);
}

static void read_name(struct reader *reader)
{
    if (next_mark(reader) != '"')
        fail(reader, "expected a name in double quotes");
    read_string(reader);
    if (next_mark(reader) != ':')
        fail(reader, "expected ':'");
    reader->at++;
}

/* Closes the innermost container, or starts its next item. */
static void continue_container(struct reader *reader)
{
    uint32_t index = reader->open[reader->depth - 1];
    struct json *container = &reader->values.at[index];
    bool is_list = container->kind == JSON_KIND_LIST;
    char mark = next_mark(reader);
    if (mark == (is_list ? ']' : '}')) {
        container->span = (uint32_t)reader->values.size - index;
        reader->depth--;
        reader->at++;
        return;
    }
    if (container->size++) {
        if (mark != ',')
            fail(reader, is_list ? "expected ',' or ']'" : "expected ',' or '}'");
        reader->at++;
    }
    if (!is_list)
        read_name(reader);
    start_value(reader);
}

struct document json_read(struct pool *pool, const char *text, size_t length, enum error_kind kind)
{
    struct budget *budget = pool_budget(pool);
    if (length > LONGEST_TEXT)
        budget_fail(budget, ERROR_TOO_LARGE, "a JSON text must be shorter than 2 GiB");
    char *copy = pool_copy(pool, text, length);
    struct reader reader = {.pool = pool,
                            .kind = kind,
                            .source = text,
                            .start = copy,
                            .at = copy,
                            .end = copy + length};
    array_reserve(pool, &reader.values, 24);
    start_value(&reader);
    while (reader.depth) {
        continue_container(&reader);
        budget_spend(budget, 2);
    }
    next_mark(&reader);
    if (reader.at != reader.end)
        fail(&reader, "more text follows the value");
    return (struct document){.pool = pool, .root = reader.values.at, .strings = copy};
}
