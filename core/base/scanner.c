#include "core/base/scanner.h"

#include "core/base/snapshot.h"

enum { LONGEST_EXCERPT = 40 };

static bool is_surrogate(uint32_t character)
{
    return character - 0xD800 < 0x800;
}

uint32_t character_at(const char *at, const char *end, size_t *size)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char first = *at;
    *size = 1;
    if (first < 0x80)
        return first;
    size_t count = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
    if (first < 0xC0 || first > 0xF4 || (size_t)(end - at) < count)
        return NO_CHARACTER;
    uint32_t character = first & (0x7F >> count);
    for (size_t i = 1; i < count; i++) {
        if ((at[i] & 0xC0) != 0x80)
            return NO_CHARACTER;
        character = character << 6 | (at[i] & 0x3F);
    }
    if (character < least[count] || character > 0x10FFFF || is_surrogate(character))
        return NO_CHARACTER;
    *size = count;
    return character;
}

bool is_utf8(const char *text, size_t length)
{
    for (size_t i = 0, size; i < length; i += size)
        if (character_at(text + i, text + length, &size) == NO_CHARACTER)
            return false;
    return true;
}

const char *symbol_fault(const char *name, size_t length)
{
    if (!length)
        return "is empty";
    if (length > LONGEST_SYMBOL)
        return "is longer than 1,024 bytes";
    if (name[0] == '-')
        return "starts with '-'";
    if (memchr(name, '\0', length))
        return "holds a NUL";
    return is_utf8(name, length) ? NULL : "is not UTF-8";
}

struct scanner scanner_make(struct pool *pool, const char *text, size_t length)
{
    struct scanner scanner = {.pool = pool, .at = text, .end = text + length};
    scanner_take(&scanner, "\xEF\xBB\xBF");
    scanner.start = scanner.at;
    return scanner;
}

size_t scanner_line_end(const struct scanner *scanner)
{
    if (scanner->at == scanner->end)
        return 0;
    size_t size;
    uint32_t c = character_at(scanner->at, scanner->end, &size);
    if (c == '\r')
        return scanner_sees(scanner, "\r\n") ? 2 : 1;
    return c == '\n' || c == 0x85 || c == 0x2028 || c == 0x2029 ? size : 0;
}

size_t scanner_blank(const struct scanner *scanner)
{
    if (scanner->at == scanner->end)
        return 0;
    size_t size;
    uint32_t c = character_at(scanner->at, scanner->end, &size);
    if (c < 0x80)
        return c == ' ' || c == '\t' || c == '\v' || c == '\f';
    /* A byte-order mark in mid-text is what joining two files leaves. */
    bool blank = c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F ||
                 c == 0x205F || c == 0x3000 || c == 0xFEFF;
    return blank ? size : 0;
}

static bool is_visible_ascii(char byte)
{
    return (unsigned char)byte > ' ' && (unsigned char)byte < 0x7F;
}

static void skip(struct scanner *scanner, bool line_ends_too)
{
    while (scanner->at < scanner->end && !is_visible_ascii(*scanner->at)) {
        size_t size = *scanner->at == ' ' ? 1 : scanner_blank(scanner);
        if (!size && line_ends_too)
            size = scanner_line_end(scanner);
        if (!size)
            return;
        scanner->at += size;
    }
}

void scanner_skip_blanks(struct scanner *scanner)
{
    skip(scanner, false);
}

void scanner_skip_space(struct scanner *scanner)
{
    skip(scanner, true);
}

void scanner_skip_line(struct scanner *scanner)
{
    while (scanner->at < scanner->end &&
           (is_visible_ascii(*scanner->at) || !scanner_line_end(scanner)))
        scanner->at++;
}

static uint32_t read_four_digits(struct scanner *scanner, const char *escape)
{
    uint32_t value = 0;
    for (int i = 0; i < 4; i++) {
        unsigned digit = scanner->at < scanner->end ? (unsigned char)*scanner->at++ : 0;
        if (digit - '0' >= 10 && (digit | 0x20) - 'a' >= 6)
            scanner_fail(scanner, escape, "\\u needs four hexadecimal digits");
        value = 16 * value + (digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10);
    }
    return value;
}

static uint32_t read_escape(struct scanner *scanner)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *escape = scanner->at;
    if (scanner_take(scanner, "\\u")) {
        uint32_t high = read_four_digits(scanner, escape);
        if (!is_surrogate(high))
            return high;
        uint32_t low = scanner_take(scanner, "\\u") ? read_four_digits(scanner, escape) : 0;
        if (high >= 0xDC00 || low - 0xDC00 >= 0x400)
            scanner_fail(scanner, escape, "this escape is half of a surrogate pair");
        return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
    }
    const char *letter =
        scanner->end - escape > 1 ? memchr(letters, escape[1], sizeof letters - 1) : NULL;
    if (!letter)
        scanner_fail(scanner, escape, "unknown escape; a backslash is written \\\\");
    scanner->at += 2;
    return (unsigned char)meanings[letter - letters];
}

static void add_character(struct scanner *scanner, uint32_t character)
{
    static const unsigned char first[] = {0x00, 0xC0, 0xE0, 0xF0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    array_push(scanner->pool, &scanner->unquoted, (char)(first[more] | character >> 6 * more));
    while (more--)
        array_push(scanner->pool, &scanner->unquoted, (char)(0x80 | (character >> 6 * more & 63)));
}

struct word scanner_quoted(struct scanner *scanner)
{
    const char *opening = scanner->at++;
    scanner->unquoted.size = 0;
    array_reserve(scanner->pool, &scanner->unquoted, 1);
    while (!scanner_take(scanner, "\"")) {
        if (scanner->at == scanner->end || *scanner->at == '\n' || *scanner->at == '\r')
            scanner_fail(scanner, opening, "this quote is not closed on its line");
        if (*scanner->at == '\\')
            add_character(scanner, read_escape(scanner));
        else
            array_push(scanner->pool, &scanner->unquoted, *scanner->at++);
    }
    return (struct word){scanner->unquoted.at, scanner->unquoted.size};
}

void scanner_check_symbol(const struct scanner *scanner, const char *place, struct word name)
{
    const char *fault = symbol_fault(name.at, name.length);
    if (fault)
        scanner_fail(scanner, place, "this name cannot be a symbol: it %s", fault);
}

void scanner_locate(const struct scanner *scanner, const char *place, size_t *line, size_t *column)
{
    struct scanner walk = {.at = scanner->start, .end = scanner->end};
    *line = *column = 1;
    while (walk.at < place) {
        size_t size = scanner_line_end(&walk);
        *line += size > 0;
        *column = size ? 1 : *column + 1;
        if (!size)
            character_at(walk.at, walk.end, &size);
        walk.at += size;
    }
}

void scanner_fail(const struct scanner *scanner, const char *place, const char *format, ...)
{
    struct budget *budget = pool_budget(scanner->pool);
    va_list values;
    va_start(values, format);
    error_set_list(&budget->error, ERROR_SYNTAX, format, values);
    va_end(values);
    scanner_locate(scanner, place, &budget->error.line, &budget->error.column);
    budget_stop(budget, STOP_ERROR);
}

/* The length of the printable word at the scanner, cut short for a message. */
static int excerpt_length(const struct scanner *scanner)
{
    struct scanner walk = *scanner;
    for (size_t size; !scanner_at_gap(&walk) && walk.at - scanner->at < LONGEST_EXCERPT;
         walk.at += size) {
        uint32_t character = character_at(walk.at, walk.end, &size);
        if (character == NO_CHARACTER || character < ' ' || character - 0x7F <= 0x20)
            break;
    }
    return (int)(walk.at - scanner->at);
}

void scanner_expected(const struct scanner *scanner, const char *what)
{
    const char *at = scanner->at;
    if (at == scanner->end)
        scanner_fail(scanner, at, "expected %s, found the end of the text", what);
    if (scanner_line_end(scanner))
        scanner_fail(scanner, at, "expected %s, found the end of the line", what);
    if (scanner_blank(scanner))
        scanner_fail(scanner, at, "expected %s, found a space", what);
    int length = excerpt_length(scanner);
    if (!length)
        scanner_fail(scanner, at, "expected %s, found the byte 0x%02X", what, (unsigned char)*at);
    scanner_fail(scanner, at, "expected %s, found '%.*s'", what, length, at);
}
