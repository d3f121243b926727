/* The tokens of the `base` format. Reading them changes nothing, so a reader can look ahead. */
#ifndef PROTOCOL_FORMATS_BASE_TOKENS_H
#define PROTOCOL_FORMATS_BASE_TOKENS_H

#include "core/base/scanner.h"

enum token_kind {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_COMMA,
    TOKEN_ARROW,
    TOKEN_BACK_ARROW,
    TOKEN_DOUBLE_ARROW,
    TOKEN_SEMICOLON,
    TOKEN_STRATUM,
    TOKEN_LEVEL,
    TOKEN_EXTRA,
};

struct token {
    enum token_kind kind;
    const char *place;
    struct word name; /* without its '-' or its quotes */
    bool negated, quoted;
    bool in_brackets; /* that an earlier name opened */
};

/* Set `scanner`, zero the rest, and advance. */
struct lexer {
    struct scanner scanner;
    struct token token;
    bool takes_commas;         /* a comma outside brackets, and not between digits, ends a name */
    bool takes_other_arrows;   /* such as => and <-, which are otherwise parts of names */
    size_t brackets;           /* left open by the names since the reader last zeroed this */
    const char *loose_comment; /* the first that starts with a lone `#` or `%`, or NULL */
};

void lexer_next(struct lexer *lexer);

/* Reads the present token again, after a change of what the lexer takes. */
void lexer_reread(struct lexer *lexer);

/* Whether the token is a name written as just these bytes. */
static inline bool token_is(const struct token *token, const char *text)
{
    return token->kind == TOKEN_NAME && !token->quoted && !token->negated &&
           word_is(token->name, text);
}

bool base_sees_comment(const struct scanner *scanner);

/* The size of the arrow other than `->` at the scanner, and its kind; or 0. */
size_t base_other_arrow(const struct scanner *scanner, enum token_kind *kind);

/* The rules for names: where an unquoted one ends, and which are assumptions. */
bool base_name_ends(const struct scanner *scanner);
bool starts_with_capital(struct word name);

#endif
