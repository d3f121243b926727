#include "protocol/formats/base_tokens.h"

#include "core/base/letters.h"

enum { RULE_LENGTH = 5 };

bool base_sees_comment(const struct scanner *scanner)
{
    return scanner_sees(scanner, "//") || scanner_sees(scanner, "%%") ||
           scanner_sees(scanner, "/*");
}

bool base_name_ends(const struct scanner *scanner)
{
    return scanner_at_gap(scanner) || *scanner->at == ';' || *scanner->at == '[' ||
           *scanner->at == ']' || scanner_sees(scanner, "->");
}

bool starts_with_capital(struct word name)
{
    size_t size;
    return is_capital(character_at(name.at, name.at + name.length, &size));
}

size_t base_other_arrow(const struct scanner *scanner, enum token_kind *kind)
{
    static const struct {
        const char *text;
        enum token_kind kind;
    } arrows[] = {
        {"<=>", TOKEN_DOUBLE_ARROW}, {"<==>", TOKEN_DOUBLE_ARROW}, {"↔", TOKEN_DOUBLE_ARROW},
        {"⇔", TOKEN_DOUBLE_ARROW},   {"⟷", TOKEN_DOUBLE_ARROW},    {"⟺", TOKEN_DOUBLE_ARROW},
        {"=>", TOKEN_ARROW},         {"==>", TOKEN_ARROW},         {"→", TOKEN_ARROW},
        {"⇒", TOKEN_ARROW},          {"⟶", TOKEN_ARROW},           {"⟹", TOKEN_ARROW},
        {"➔", TOKEN_ARROW},          {"➜", TOKEN_ARROW},           {"⇨", TOKEN_ARROW},
        {"⊃", TOKEN_ARROW},          {"–>", TOKEN_ARROW},          {"—>", TOKEN_ARROW},
        {"−>", TOKEN_ARROW},         {"←", TOKEN_BACK_ARROW},      {"⇐", TOKEN_BACK_ARROW},
        {"⟵", TOKEN_BACK_ARROW},     {"<-", TOKEN_BACK_ARROW},     {":-", TOKEN_BACK_ARROW},
    };
    for (size_t i = 0; scanner->at < scanner->end && i < sizeof arrows / sizeof *arrows; i++) {
        if (*scanner->at != *arrows[i].text || !scanner_sees(scanner, arrows[i].text))
            continue;
        size_t size = strlen(arrows[i].text);
        struct scanner after = {.at = scanner->at + size, .end = scanner->end};
        *kind = arrows[i].kind;
        /* x<-1 is a comparison. */
        return after.at[-1] == '-' && !scanner_at_gap(&after) ? 0 : size;
    }
    return 0;
}

/* `# `, `% ` or `#### `, where #3 would be a name. */
static bool sees_loose_comment(struct scanner ahead)
{
    if (scanner_take(&ahead, "%"))
        return scanner_at_gap(&ahead);
    const char *start = ahead.at;
    while (scanner_take(&ahead, "#"))
        ;
    return ahead.at > start && scanner_at_gap(&ahead);
}

static void skip_comments(struct lexer *lexer)
{
    struct scanner *scanner = &lexer->scanner;
    bool may_be_loose = scanner->at == scanner->start || lexer->token.kind == TOKEN_SEMICOLON;
    for (scanner_skip_blanks(scanner); scanner->at < scanner->end; scanner_skip_blanks(scanner)) {
        const char *place = scanner->at;
        if (*place > '/')
            return;
        size_t line_end = scanner_line_end(scanner);
        if (line_end) {
            scanner->at += line_end;
            may_be_loose = true;
        } else if (scanner_take(scanner, "//") || scanner_take(scanner, "%%")) {
            scanner_skip_line(scanner);
        } else if (scanner_take(scanner, "/*")) {
            const char *close = memmem(scanner->at, scanner->end - scanner->at, "*/", 2);
            if (!close)
                scanner_fail(scanner, place, "this comment is not closed");
            scanner->at = close + 2;
        } else if (may_be_loose && sees_loose_comment(*scanner)) {
            lexer->loose_comment = lexer->loose_comment ? lexer->loose_comment : place;
            scanner_skip_line(scanner);
        } else {
            return;
        }
    }
}

static bool take_rule(struct scanner *scanner, char stroke)
{
    const char *end = scanner->at;
    while (end < scanner->end && *end == stroke)
        end++;
    if (end - scanner->at < RULE_LENGTH)
        return false;
    scanner->at = end;
    return true;
}

static bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static bool sees_comma(const struct lexer *lexer)
{
    const char *at = lexer->scanner.at;
    return *at == ',' && lexer->takes_commas && !lexer->brackets &&
           !(at > lexer->token.place && is_digit(at[-1]) && at + 1 < lexer->scanner.end &&
             is_digit(at[1]));
}

static void read_name(struct lexer *lexer)
{
    struct scanner *scanner = &lexer->scanner;
    struct token *token = &lexer->token;
    token->negated = scanner_take(scanner, "-");
    token->quoted = scanner_sees(scanner, "\"");
    if (token->quoted) {
        token->name = scanner_quoted(scanner);
        return;
    }
    const char *start = scanner->at;
    for (enum token_kind kind; !base_name_ends(scanner) && !sees_comma(lexer); scanner->at++) {
        if (lexer->takes_other_arrows && base_other_arrow(scanner, &kind))
            break;
        if (*scanner->at == '(' || *scanner->at == '{')
            lexer->brackets++;
        else if ((*scanner->at == ')' || *scanner->at == '}') && lexer->brackets)
            lexer->brackets--;
    }
    if (scanner->at == start)
        scanner_expected(scanner, token->negated ? "a name after '-'" : "a name, '->' or ';'");
    token->name = (struct word){start, scanner->at - start};
    if (token_is(token, "_EXTRA"))
        token->kind = TOKEN_EXTRA;
}

static enum token_kind take_sign(struct lexer *lexer)
{
    struct scanner *scanner = &lexer->scanner;
    if (scanner->at == scanner->end)
        return TOKEN_END;
    if (scanner_take(scanner, "->") || scanner_take(scanner, "-->"))
        return TOKEN_ARROW;
    if (scanner_take(scanner, ";"))
        return TOKEN_SEMICOLON;
    if (take_rule(scanner, '-'))
        return TOKEN_STRATUM;
    if (take_rule(scanner, '='))
        return TOKEN_LEVEL;
    enum token_kind kind = TOKEN_COMMA;
    size_t size = sees_comma(lexer)           ? 1
                  : lexer->takes_other_arrows ? base_other_arrow(scanner, &kind)
                                              : 0;
    scanner->at += size;
    return size ? kind : TOKEN_NAME;
}

static void read_token(struct lexer *lexer)
{
    budget_spend(pool_budget(lexer->scanner.pool), 2);
    lexer->token = (struct token){.place = lexer->scanner.at, .in_brackets = lexer->brackets};
    lexer->token.kind = take_sign(lexer);
    if (lexer->token.kind == TOKEN_NAME)
        read_name(lexer);
}

void lexer_next(struct lexer *lexer)
{
    skip_comments(lexer);
    read_token(lexer);
}

void lexer_reread(struct lexer *lexer)
{
    lexer->scanner.at = lexer->token.place;
    lexer->brackets = 0;
    read_token(lexer);
}
