/* A place in a UTF-8 text, with what every reader of text needs: characters, white space, quoted
 * names, and errors that give the line and column. */
#ifndef CORE_BASE_SCANNER_H
#define CORE_BASE_SCANNER_H

#include "core/util/array.h"

struct scanner {
    struct pool *pool;
    const char *start, *at, *end;
    ARRAY(char) unquoted;
};

/* Bytes that something else owns. They are not terminated. */
struct word {
    const char *at;
    size_t length;
};

static inline bool word_is(struct word word, const char *text)
{
    return word.length == strlen(text) && !memcmp(word.at, text, word.length);
}

/* The same, whatever the case of the word's ASCII letters. `text` is in small letters. */
static inline bool word_is_in_any_case(struct word word, const char *text)
{
    for (size_t i = 0; i < word.length; i++)
        if (!text[i] || (word.at[i] | (word.at[i] >= 'A' && word.at[i] <= 'Z') << 5) != text[i])
            return false;
    return !text[word.length];
}

#define NO_CHARACTER UINT32_MAX

/* The character at `at`, which is before `end`, and its size. A byte that is not UTF-8 is a
 * NO_CHARACTER of size 1. */
uint32_t character_at(const char *at, const char *end, size_t *size);

bool is_utf8(const char *text, size_t length);

/* Starts after the byte-order mark, if there is one. */
struct scanner scanner_make(struct pool *pool, const char *text, size_t length);

/* The size of the line end (LF, CR, CR LF, NEL, LS or PS) or of the other white space at the
 * scanner, or 0 when there is none. */
size_t scanner_line_end(const struct scanner *scanner);
size_t scanner_blank(const struct scanner *scanner);

/* Whether the scanner is at white space of either kind, or at the end. */
static inline bool scanner_at_gap(const struct scanner *scanner)
{
    if (scanner->at == scanner->end || *scanner->at == ' ')
        return true;
    unsigned char byte = *scanner->at;
    return (byte < ' ' || byte >= 0xC2) && (scanner_line_end(scanner) || scanner_blank(scanner));
}

/* Skip white space within the line; white space of both kinds; and all up to the line's end. */
void scanner_skip_blanks(struct scanner *scanner);
void scanner_skip_space(struct scanner *scanner);
void scanner_skip_line(struct scanner *scanner);

static inline bool scanner_sees(const struct scanner *scanner, const char *text)
{
    size_t length = strlen(text);
    return (size_t)(scanner->end - scanner->at) >= length && !memcmp(scanner->at, text, length);
}

/* Moves past `text` if it comes next. */
static inline bool scanner_take(struct scanner *scanner, const char *text)
{
    bool seen = scanner_sees(scanner, text);
    scanner->at += seen ? strlen(text) : 0;
    return seen;
}

/* Reads the name in double quotes, with JSON's escapes, that comes next. It lasts until the next.
 */
struct word scanner_quoted(struct scanner *scanner);

/* Fails unless `name`, which was read at `place`, can be a symbol. */
void scanner_check_symbol(const struct scanner *scanner, const char *place, struct word name);

/* The line and column of `place`. It takes time in proportion to the text before it. */
void scanner_locate(const struct scanner *scanner, const char *place, size_t *line, size_t *column);

/* Fails with ERROR_SYNTAX at `place`. */
__attribute__((format(printf, 3, 4))) _Noreturn void
scanner_fail(const struct scanner *scanner, const char *place, const char *format, ...);

/* Fails at the scanner with "expected `what`, found" and what is there. */
_Noreturn void scanner_expected(const struct scanner *scanner, const char *what);

#endif
