#include "clients/cli/commands/script/lexer.h"

#include "clients/cli/characters.h"

#include <ctype.h>

enum { LONGEST_SYMBOL = 1024 };

static bool starts_with(const char *at, const char *prefix)
{
    return !strncmp(at, prefix, strlen(prefix));
}

static void move_to(struct lexer *lexer, const char *end)
{
    for (; lexer->at < end; lexer->at += character_length(lexer->at)) {
        if (line_end_length(lexer->at))
            lexer->place = (struct place){lexer->place.line + 1, 1};
        else
            lexer->place.column++;
    }
}

static bool ends_line(const char *at)
{
    return !*at || line_end_length(at);
}

static const char *skip_space_in_line(const char *at)
{
    while (!ends_line(at) && space_length(at))
        at += space_length(at);
    return at;
}

static bool opens_comment(const char *at)
{
    return starts_with(at, "//") || starts_with(at, "%%") || starts_with(at, "/*");
}

static void skip_space_and_comments(struct lexer *lexer)
{
    for (;;) {
        const char *at = lexer->at;
        if (space_length(at)) {
            move_to(lexer, at + space_length(at));
        } else if (starts_with(at, "/*")) {
            const char *end = strstr(at + 2, "*/");
            if (!end)
                lexer_fail_at(lexer, lexer->place, "this comment has no */");
            move_to(lexer, end + 2);
        } else if (opens_comment(at)) {
            while (!ends_line(at))
                at++;
            move_to(lexer, at);
        } else {
            return;
        }
    }
}

static const char *end_of_bare_name(const char *at)
{
    while (*at && !space_length(at) && !strchr(";[]", *at) && !starts_with(at, "->"))
        at++;
    return at;
}

static const char *end_of_quoted_name(const struct lexer *lexer, const char *at)
{
    const char *end = end_of_quoted(at);
    if (!end)
        lexer_fail_at(lexer, lexer->place, "this quote is not closed on its line");
    return end;
}

/* A level's name is the rest of its line, up to a comment. */
static const char *end_of_level(const char *at)
{
    const char *end = at + strspn(at, "=");
    while (at = skip_space_in_line(end), !opens_comment(at) && end_of_bare_name(at) != at)
        end = end_of_bare_name(at);
    return end;
}

static enum token_kind scan(const struct lexer *lexer, const char **end)
{
    const char *at = lexer->at;
    *end = at + 1;
    switch (*at) {
    case '\0':
        *end = at;
        return TOKEN_END;
    case ';':
        return TOKEN_SEMICOLON;
    case '[':
        return TOKEN_OPEN;
    case ']':
        return TOKEN_CLOSE;
    }
    if (starts_with(at, "->")) {
        *end = at + 2;
        return TOKEN_ARROW;
    }
    if (starts_with(at, "=====")) {
        *end = end_of_level(at);
        return TOKEN_LEVEL;
    }
    if (starts_with(at, "-----")) {
        *end = at + strspn(at, "-");
        return TOKEN_STRATUM;
    }
    const char *name = at + (*at == '-');
    *end = *name == '"' ? end_of_quoted_name(lexer, name) : end_of_bare_name(at);
    bool is_command =
        at[0] == '_' && (isupper((unsigned char)at[1]) || isdigit((unsigned char)at[1]));
    return is_command ? TOKEN_COMMAND : TOKEN_NAME;
}

void lexer_advance(struct lexer *lexer)
{
    lexer->previous_end = lexer->at;
    skip_space_and_comments(lexer);
    struct token token = {.start = lexer->at, .place = lexer->place};
    token.kind = scan(lexer, &token.end);
    move_to(lexer, token.end);
    lexer->token = token;
}

struct lexer lexer_start(struct pool *pool, const char *text)
{
    struct lexer lexer = {.pool = pool, .at = text, .place = {1, 1}};
    lexer_advance(&lexer);
    return lexer;
}

static json_t *unquote(const struct lexer *lexer, const char *start, const char *end,
                       struct place place)
{
    json_t *text = json_loadb(start, (size_t)(end - start), JSON_DECODE_ANY, NULL);
    if (!text)
        lexer_fail_at(lexer, place, "between double quotes, write escapes as JSON does");
    return text;
}

const char *lexer_take_text(struct lexer *lexer, bool (*is_command)(const char *word, size_t size))
{
    move_to(lexer, skip_space_in_line(lexer->at));
    const char *start = lexer->at, *end = start, *text;
    if (*start == '"') {
        end = end_of_quoted_name(lexer, start);
        text = json_string_value(unquote(lexer, start, end, lexer->place));
    } else {
        for (const char *word = start, *at;; word = skip_space_in_line(end)) {
            for (at = word; *at && *at != ';' && !space_length(at); at++)
                continue;
            if (at == word || is_command(word, (size_t)(at - word)))
                break;
            end = at;
        }
        text = pool_copy(lexer->pool, start, (size_t)(end - start));
    }
    move_to(lexer, end);
    lexer_advance(lexer);
    return text;
}

const char *lexer_word(const struct lexer *lexer)
{
    const struct token *token = &lexer->token;
    return pool_copy(lexer->pool, token->start, (size_t)(token->end - token->start));
}

json_t *lexer_literal(const struct lexer *lexer)
{
    const struct token *token = &lexer->token;
    bool is_negative = *token->start == '-';
    const char *start = token->start + is_negative;
    json_t *name = *start == '"' ? unquote(lexer, start, token->end, token->place)
                                 : json_stringn(start, (size_t)(token->end - start));
    const char *symbol = json_string_value(name);
    if (!symbol || !symbol[0] || symbol[0] == '-')
        lexer_fail(lexer, "a symbol cannot be empty, or start with a minus sign");
    if (json_string_length(name) > LONGEST_SYMBOL)
        lexer_fail(lexer, "a symbol has at most %d bytes", LONGEST_SYMBOL);
    return is_negative ? json_sprintf("-%s", symbol) : name;
}

const char *lexer_level_name(const struct lexer *lexer)
{
    const char *start = skip_space_in_line(lexer->token.start + strspn(lexer->token.start, "="));
    const char *end = lexer->token.end;
    return pool_copy(lexer->pool, start, start < end ? (size_t)(end - start) : 0);
}
