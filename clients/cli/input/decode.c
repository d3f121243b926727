/* From any encoding and any line ends to UTF-8 with plain ones. Where the bytes could mean two
 * things it stops and names --encoding, and where it must guess it says so. */
#include "clients/cli/characters.h"
#include "clients/cli/command.h"
#include "clients/cli/input/steps.h"
#include "clients/cli/print.h"

#include <errno.h>
#include <iconv.h>

static bool starts_with(const bytes *content, const char *mark, size_t size)
{
    return content->size >= size && !memcmp(content->at, mark, size);
}

static const char *encoding_by_mark(const bytes *content)
{
    return starts_with(content, "\xff\xfe\0\0", 4)   ? "UTF-32LE"
           : starts_with(content, "\0\0\xfe\xff", 4) ? "UTF-32BE"
           : starts_with(content, "\xff\xfe", 2)     ? "UTF-16LE"
           : starts_with(content, "\xfe\xff", 2)     ? "UTF-16BE"
           : starts_with(content, "\xef\xbb\xbf", 3) ? "UTF-8"
                                                     : NULL;
}

/* Every format has ASCII punctuation, which in UTF-16 has a zero in every other byte. */
static const char *encoding_by_zeros(const bytes *content)
{
    size_t zeros[2] = {0}, sample = content->size < 4096 ? content->size : 4096;
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += !content->at[i];
    if (8 * (zeros[0] + zeros[1]) < sample)
        return NULL;
    return zeros[1] > 4 * zeros[0] ? "UTF-16LE" : zeros[0] > 4 * zeros[1] ? "UTF-16BE" : NULL;
}

static bool is_wide_blank(int32_t character)
{
    return character == 0xa0 || character == 0x2007 || character == 0x202f || character == 0xfeff;
}

static bool is_wide_line_end(int32_t character)
{
    return character == 0x85 || character == 0x2028 || character == 0x2029;
}

/* Makes line ends and blanks plain, in place, and ends the text with a NUL that is not counted.
 * What stands in double quotes is part of a name, and stays. */
static void tidy(struct cli *cli, bytes *content)
{
    array_push(cli->pool, content, '\0');
    const char *from = content->at, *end = from + content->size - 1;
    char *to = content->at;
    while (!strncmp(from, "\ufeff", strlen("\ufeff")))
        from += strlen("\ufeff");
    if (end > from && end[-1] == '\x1a')
        end--;
    for (bool quoted = false, escaped = false; from < end;) {
        const char *start = from;
        int32_t character = *from & 0x80 ? next_character(&from) : *from++;
        if (character == '\r' || character == '\n' || (!quoted && is_wide_line_end(character))) {
            from += character == '\r' && *from == '\n';
            *to++ = '\n';
            quoted = false;
        } else if (!quoted && is_wide_blank(character)) {
            *to++ = ' ';
        } else {
            quoted ^= character == '"' && !escaped;
            while (start < from)
                *to++ = *start++;
        }
        escaped = quoted && character == '\\' && !escaped;
    }
    *to = '\0';
    content->size = to - content->at;
}

/* Fails at byte `offset` of `content`, which is UTF-8 up to there. */
static _Noreturn void fail_at(struct cli *cli, const char *name, bytes *content, size_t offset,
                              const char *what)
{
    bytes before = {0};
    array_append(cli->pool, &before, content->at, offset);
    tidy(cli, &before);
    size_t line = 1, column = 1;
    for (const char *at = before.at; at < before.at + before.size;) {
        bool ends_line = next_character(&at) == '\n';
        line += ends_line;
        column = ends_line ? 1 : column + 1;
    }
    tidy(cli, content);
    input_fail_at(cli, &(struct input){name, content->at, content->size}, line, column, "%s", what);
}

static bool turns_into(iconv_t converter, char byte, const char *glyph)
{
    char text[8] = "", *from = &byte, *to = text;
    size_t left = 1, room = sizeof text - 1;
    iconv(converter, &from, &left, &to, &room);
    iconv(converter, NULL, NULL, NULL, NULL);
    return !strcmp(text, glyph);
}

/* The tables of Shift JIS and Johab give a currency sign or an overline for two bytes that
 * everybody types as ASCII. No other bytes give those there, so they can be put back. */
static void restore_ascii(iconv_t converter, bytes *text)
{
    static const struct {
        char byte;
        const char *glyph;
    } stand_ins[] = {{'\\', "\u00a5"}, {'\\', "\u20a9"}, {'~', "\u203e"}};
    for (size_t i = 0; i < sizeof stand_ins / sizeof *stand_ins; i++) {
        const char *glyph = stand_ins[i].glyph;
        size_t length = strlen(glyph), kept = 0;
        if (!turns_into(converter, stand_ins[i].byte, glyph))
            continue;
        for (size_t at = 0; at < text->size; kept++) {
            bool is_glyph = length <= text->size - at && !memcmp(text->at + at, glyph, length);
            text->at[kept] = is_glyph ? stand_ins[i].byte : text->at[at];
            at += is_glyph ? length : 1;
        }
        text->size = kept;
    }
}

static void convert(struct cli *cli, const char *name, bytes *content, const char *encoding)
{
    bytes text = {0};
    array_reserve(cli->pool, &text, 4 * content->size + 16);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        cli_fail(cli, EXIT_USAGE, "there is no encoding %s; iconv -l lists them", encoding);
    char *from = content->at, *to = text.at;
    size_t left = content->size, room = text.capacity;
    bool failed = iconv(converter, &from, &left, &to, &room) == (size_t)-1 ||
                  iconv(converter, NULL, NULL, &to, &room) == (size_t)-1;
    int cause = errno;
    text.size = to - text.at;
    restore_ascii(converter, &text);
    iconv_close(converter);
    if (failed)
        fail_at(cli, name, &text, text.size,
                cause == EINVAL
                    ? cli_format(cli, "the file ends inside a character of %s", encoding)
                    : cli_format(cli, "byte 0x%02x is not %s; name the encoding with --encoding",
                                 (unsigned char)*from, encoding));
    array_free(cli->pool, content);
    *content = text;
}

struct survey {
    const char *first_stray; /* the first byte that is not UTF-8, or NULL */
    bool has_wide;           /* some character of several bytes is */
};

static struct survey survey_utf8(struct cli *cli, bytes *content)
{
    struct survey survey = {0};
    array_push(cli->pool, content, '\0');
    content->size--;
    for (const char *at = content->at, *end = at + content->size; at < end;) {
        if (!(*at & 0x80))
            at++;
        else if (next_character(&at) > 0)
            survey.has_wide = true;
        else if (!survey.first_stray)
            survey.first_stray = at - 1;
    }
    return survey;
}

static void refuse_zeros(struct cli *cli, const char *name, bytes *content)
{
    const char *zero = memchr(content->at, '\0', content->size);
    if (zero)
        fail_at(cli, name, content, zero - content->at,
                "a zero byte: this is not text, or its encoding needs --encoding");
}

static void decode_unmarked(struct cli *cli, const char *name, bytes *content)
{
    refuse_zeros(cli, name, content);
    struct survey survey = survey_utf8(cli, content);
    if (!survey.first_stray)
        return;
    if (survey.has_wide)
        fail_at(cli, name, content, survey.first_stray - content->at,
                cli_format(cli,
                           "byte 0x%02x is not UTF-8, though other parts of the file are; "
                           "name its encoding with --encoding",
                           (unsigned char)*survey.first_stray));
    convert(cli, name, content, "Windows-1252");
    print_remark(cli, "%s is not UTF-8, so it is read as Windows-1252; --encoding names another",
                 name);
}

void input_decode(struct cli *cli, const char *name, bytes *content)
{
    const char *encoding = option_text(cli, "encoding", encoding_by_mark(content));
    if (encoding || (encoding = encoding_by_zeros(content))) {
        convert(cli, name, content, encoding);
        refuse_zeros(cli, name, content);
    } else {
        decode_unmarked(cli, name, content);
    }
    tidy(cli, content);
}
