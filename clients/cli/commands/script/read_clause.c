/* Clauses, cubes and lists of names in a script. */
#include "clients/cli/commands/script/reader.h"

#include <strings.h>

static bool is_on_command(const struct lexer *lexer, const char *name)
{
    const struct token *token = &lexer->token;
    return token->kind == TOKEN_COMMAND && (size_t)(token->end - token->start) == strlen(name) &&
           !strncasecmp(token->start, name, strlen(name));
}

static struct lexer past_names(struct lexer lexer)
{
    while (lexer.token.kind == TOKEN_NAME)
        lexer_advance(&lexer);
    return lexer;
}

static json_t *read_literal(struct lexer *lexer, bool negates)
{
    json_t *literal = lexer_literal(lexer);
    const char *text = json_string_value(literal);
    lexer_advance(lexer);
    return !negates ? literal : text[0] == '-' ? json_string(text + 1) : json_sprintf("-%s", text);
}

/* The tokens from the present one to `end`, on one line and without comments. */
static const char *spell_tokens(struct lexer lexer, const char *end)
{
    ARRAY(char) text = {0};
    for (; lexer.token.start < end; lexer_advance(&lexer)) {
        if (text.size && lexer.previous_end != lexer.token.start)
            array_push(lexer.pool, &text, ' ');
        array_append(lexer.pool, &text, lexer.token.start,
                     (size_t)(lexer.token.end - lexer.token.start));
    }
    array_push(lexer.pool, &text, '\0');
    return text.at;
}

json_t *read_fixed_symbols(struct reader *reader, const char **text)
{
    struct lexer *lexer = &reader->lexer, ahead = past_names(*lexer);
    if (lexer->token.kind != TOKEN_NAME || !is_on_command(&ahead, "_PQZMIN"))
        return NULL;
    json_t *symbols = json_array();
    *text = spell_tokens(*lexer, ahead.token.start);
    while (lexer->token.kind == TOKEN_NAME) {
        if (*lexer->token.start == '-')
            lexer_fail(lexer, "_PQZMIN fixes symbols, which have no minus sign");
        json_array_append_new(symbols, read_literal(lexer, false));
    }
    return symbols;
}

/* Where the right side of a clause ends; the lexer is on its arrow. With no semicolon before
 * `r q _PQZMIN`, only the end of the line tells the clause's names from the command's. */
static const char *end_of_right_side(const struct lexer *lexer)
{
    struct lexer ahead = *lexer;
    lexer_advance(&ahead);
    struct lexer last = past_names(ahead);
    if (last.token.start == ahead.token.start || !is_on_command(&last, "_PQZMIN"))
        return last.token.start;
    if (last.token.place.line == lexer->token.place.line)
        lexer_fail(&last, "end the clause with ; to tell its names from those of _PQZMIN");
    while (ahead.token.place.line == lexer->token.place.line)
        lexer_advance(&ahead);
    return ahead.token.start;
}

bool skip_base_clause(struct reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    for (;;) {
        enum token_kind kind = lexer->token.kind;
        if (kind == TOKEN_END || kind == TOKEN_LEVEL || kind == TOKEN_STRATUM)
            return false;
        if (kind == TOKEN_COMMAND)
            return true;
        if (kind == TOKEN_ARROW) {
            for (const char *end = end_of_right_side(lexer); lexer->token.start != end;)
                lexer_advance(lexer);
            if (lexer->token.kind == TOKEN_NAME)
                return true;
            continue;
        }
        lexer_advance(lexer);
        if (kind == TOKEN_SEMICOLON)
            return false;
    }
}

static json_t *read_cube(struct lexer *lexer)
{
    struct place opening = lexer->token.place;
    json_t *cube = json_array();
    for (lexer_advance(lexer); lexer->token.kind == TOKEN_NAME; lexer_advance(lexer))
        json_array_append_new(cube, lexer_literal(lexer));
    if (lexer->token.kind != TOKEN_CLOSE)
        lexer_fail_at(lexer, opening, "a cube is literals between [ and ], and this has no ]");
    lexer_advance(lexer);
    return json_pack("{so}", "cube", cube);
}

static json_t *read_clause(struct lexer *lexer)
{
    struct place opening = lexer->token.place;
    json_t *clause = json_array();
    while (lexer->token.kind == TOKEN_NAME)
        json_array_append_new(clause, read_literal(lexer, true));
    if (lexer->token.kind != TOKEN_ARROW)
        lexer_fail_at(lexer, opening, "expected a clause such as -> a; or a cube such as [-a b]");
    const char *end = end_of_right_side(lexer);
    for (lexer_advance(lexer); lexer->token.start != end;)
        json_array_append_new(clause, read_literal(lexer, false));
    enum token_kind next = lexer->token.kind;
    if (next == TOKEN_ARROW || next == TOKEN_OPEN || next == TOKEN_CLOSE)
        lexer_fail(lexer, "%s cannot stand here; is a ; missing before it?", lexer_word(lexer));
    return json_pack("{so}", "clause", clause);
}

json_t *read_goal(struct reader *reader, const char **text)
{
    struct lexer *lexer = &reader->lexer, start = *lexer;
    json_t *goal = lexer->token.kind == TOKEN_OPEN ? read_cube(lexer) : read_clause(lexer);
    *text = spell_tokens(start, lexer->previous_end);
    return goal;
}
