/* The tokens of a script: those of the `base` format, and commands. */
#ifndef CLIENTS_CLI_COMMANDS_SCRIPT_LEXER_H
#define CLIENTS_CLI_COMMANDS_SCRIPT_LEXER_H

#include "clients/cli/commands/script/script.h"

enum token_kind {
    TOKEN_END,
    TOKEN_NAME,    /* bare or quoted, perhaps after a minus sign */
    TOKEN_COMMAND, /* a bare name that starts with _ and a capital or a digit */
    TOKEN_ARROW,
    TOKEN_SEMICOLON,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_STRATUM, /* a line ----- */
    TOKEN_LEVEL,   /* a line ===== NAME */
};

struct token {
    enum token_kind kind;
    const char *start, *end;
    struct place place;
};

/* It may be copied, to look ahead. */
struct lexer {
    struct pool *pool;
    const char *at;
    struct place place;
    struct token token;       /* the present one */
    const char *previous_end; /* of the token before it */
};

/* A lexer on the first token of `text`. */
struct lexer lexer_start(struct pool *pool, const char *text);

void lexer_advance(struct lexer *lexer);

/* Takes the text after the present token as it is, and advances past it. It ends with its line, at
 * a semicolon, or before a word for which `is_command` holds; or it is in double quotes. */
const char *lexer_take_text(struct lexer *lexer, bool (*is_command)(const char *word, size_t size));

/* The present token as it was written. */
const char *lexer_word(const struct lexer *lexer);

/* The literal of the present TOKEN_NAME, as a JSON string. */
json_t *lexer_literal(const struct lexer *lexer);

/* The name of the present TOKEN_LEVEL. */
const char *lexer_level_name(const struct lexer *lexer);

#define lexer_fail_at(lexer, where, ...)                                                           \
    budget_fail_at(pool_budget((lexer)->pool), ERROR_SYNTAX, (where).line, (where).column,         \
                   __VA_ARGS__)
#define lexer_fail(lexer, ...) lexer_fail_at(lexer, (lexer)->token.place, __VA_ARGS__)

#endif
