#include "clients/c/scan.h"

#include <locale.h>
#include <stdlib.h>

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t';
}

static const char *skip_blanks(const char *at, const char *end)
{
    while (at < end && is_blank(*at))
        at++;
    return at;
}

/* The skip functions return the place after a value, or NULL if it has no end. */
static const char *skip_string(const char *at, const char *end)
{
    for (at++; at < end; at++) {
        if (*at == '"')
            return at + 1;
        if (*at == '\\' && ++at == end)
            break;
    }
    return NULL;
}

static const char *skip_nested(const char *at, const char *end)
{
    for (size_t depth = 0; at && at < end;) {
        if (*at == '"') {
            at = skip_string(at, end);
            continue;
        }
        char byte = *at++;
        if (byte == '{' || byte == '[')
            depth++;
        else if ((byte == '}' || byte == ']') && !--depth)
            return at;
    }
    return NULL;
}

static const char *skip_word(const char *at, const char *end)
{
    while (at < end && *at != ',' && *at != '}' && *at != ']' && !is_blank(*at))
        at++;
    return at;
}

struct span atms__scan_inside(struct span value, char opening)
{
    if (!value.at)
        return value;
    value.at = skip_blanks(value.at, value.end);
    while (value.at < value.end && is_blank(value.end[-1]))
        value.end--;
    if (span_size(value) < 2 || *value.at != opening ||
        value.end[-1] != (opening == '{' ? '}' : ']'))
        return (struct span){0};
    return (struct span){value.at + 1, value.end - 1};
}

bool atms__scan_item(struct span *rest, struct span *item)
{
    if (!rest->at)
        return false;
    const char *at = skip_blanks(rest->at, rest->end), *end = rest->end;
    if (at == end)
        return false;
    const char *after = *at == '"'                 ? skip_string(at, end)
                        : *at == '{' || *at == '[' ? skip_nested(at, end)
                                                   : skip_word(at, end);
    if (!after || after == at)
        return false;
    *item = (struct span){at, after};
    after = skip_blanks(after, end);
    rest->at = after < end && (*after == ',' || *after == ':') ? after + 1 : after;
    return true;
}

bool atms__scan_member(struct span *rest, struct span *key, struct span *value)
{
    return atms__scan_item(rest, key) && span_is_string(*key) && atms__scan_item(rest, value);
}

struct span atms__scan_find(struct span object, const char *key)
{
    return atms__scan_find_inside(atms__scan_inside(object, '{'), key);
}

struct span atms__scan_find_inside(struct span rest, const char *key)
{
    struct span name, value;
    while (atms__scan_member(&rest, &name, &value))
        if (span_is((struct span){name.at + 1, name.end - 1}, key))
            return value;
    return (struct span){0};
}

int64_t atms__scan_integer(struct span value)
{
    if (!span_size(value) || span_size(value) > 18)
        return -1;
    int64_t number = 0;
    for (const char *at = value.at; at < value.end; at++) {
        if (*at < '0' || *at > '9')
            return -1;
        number = 10 * number + (*at - '0');
    }
    return number;
}

double atms__scan_real(struct span value)
{
    char digits[400]; /* a count with more digits than this is infinite as a double anyway */
    if (span_is_string(value))
        value = (struct span){value.at + 1, value.end - 1};
    size_t size = span_size(value) < sizeof digits ? span_size(value) : sizeof digits - 1;
    locale_t plain = size ? newlocale(LC_NUMERIC_MASK, "C", 0) : 0;
    if (!plain)
        return 0;
    memcpy(digits, value.at, size);
    digits[size] = '\0';
    double number = strtod_l(digits, NULL, plain);
    freelocale(plain);
    return number;
}

/* The number in "\uXXXX" at `at`, or -1. */
static long escaped_unit(const char *at, const char *end)
{
    if (end - at < 6 || at[0] != '\\' || at[1] != 'u')
        return -1;
    char digits[5] = {at[2], at[3], at[4], at[5]};
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? strtol(digits, NULL, 16) : -1;
}

static char *put_character(char *to, long code)
{
    int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    *to++ = (char)(tail ? 0xff80 >> tail | code >> 6 * tail : code);
    while (tail--)
        *to++ = (char)(0x80 | (code >> 6 * tail & 0x3f));
    return to;
}

static const char escape_letters[] = "\"\\/bfnrt", escaped_bytes[] = "\"\\/\b\f\n\r\t";

char *atms__scan_string(struct span value, char *to)
{
    const char *at = span_is_string(value) ? value.at + 1 : "", *end = at;
    if (span_is_string(value))
        end = value.end - 1;
    while (at < end) {
        long code = *at == '\\' ? escaped_unit(at, end) : -1;
        if (code >= 0) {
            long low = escaped_unit(at += 6, end);
            if ((code & 0xfc00) == 0xd800 && (low & 0xfc00) == 0xdc00) {
                code = 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
                at += 6;
            }
            to = put_character(to, code);
        } else if (*at == '\\' && at + 1 < end) {
            const char *letter = memchr(escape_letters, at[1], sizeof escape_letters - 1);
            *to++ = letter ? escaped_bytes[letter - escape_letters] : at[1];
            at += 2;
        } else {
            *to++ = *at++;
        }
    }
    *to = '\0';
    return to + 1;
}

char *atms__scan_new_string(struct span value)
{
    char *string = malloc(span_size(value) + 1);
    if (string)
        atms__scan_string(value, string);
    return string;
}

/* The check functions return the place after a well-formed token, or NULL. */
static const char *check_string(const char *at, const char *end)
{
    if (at == end || *at != '"')
        return NULL;
    for (at++; at < end && (unsigned char)*at >= ' '; at++) {
        if (*at == '"')
            return at + 1;
        if (*at == '\\' && escaped_unit(at, end) < 0 &&
            (++at == end || !memchr(escape_letters, *at, sizeof escape_letters - 1)))
            break;
    }
    return NULL;
}

static const char *check_digits(const char *at, const char *end)
{
    const char *first = at;
    while (at < end && *at >= '0' && *at <= '9')
        at++;
    return at > first ? at : NULL;
}

static const char *check_word(const char *at, const char *end)
{
    struct span word = {at, end = skip_word(at, end)};
    if (span_is(word, "true") || span_is(word, "false") || span_is(word, "null"))
        return end;
    at += at < end && *at == '-';
    at = at < end && *at == '0' ? at + 1 : check_digits(at, end);
    if (at && at < end && *at == '.')
        at = check_digits(at + 1, end);
    if (at && at + 1 < end && (*at == 'e' || *at == 'E'))
        at = check_digits(at + 1 + (at[1] == '+' || at[1] == '-'), end);
    return at == end ? at : NULL;
}

static const char *check_key(const char *at, const char *end)
{
    at = check_string(at, end);
    at = at ? skip_blanks(at, end) : end;
    return at < end && *at == ':' ? skip_blanks(at + 1, end) : NULL;
}

bool atms__scan_is_object(struct span text)
{
    char closers[64]; /* no method's parameters nest nearly so deep */
    size_t depth = 0;
    if (!atms__scan_inside(text, '{').at)
        return false;
    for (const char *at = text.at, *end = text.end;;) {
        at = skip_blanks(at, end);
        if (depth && closers[depth - 1] == '}')
            at = check_key(at, end);
        if (!at || at == end || depth == sizeof closers)
            return false;
        if (*at == '{' || *at == '[') {
            closers[depth++] = *at == '{' ? '}' : ']';
            at = skip_blanks(at + 1, end);
            if (at == end || *at != closers[depth - 1])
                continue;
        } else if (!(at = *at == '"' ? check_string(at, end) : check_word(at, end))) {
            return false;
        }
        for (at = skip_blanks(at, end); depth && at < end && *at == closers[depth - 1]; depth--)
            at = skip_blanks(at + 1, end);
        if (!depth || at == end || *at++ != ',')
            return !depth && at == end;
    }
}
