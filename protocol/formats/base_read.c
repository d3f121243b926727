/* The `base` format: clauses written `a B -> c d;`, strata and levels. */
#include "protocol/formats/base_reader.h"

#include <math.h>

/* Adds one side's literals to the clause, and says whether any was written with a '-'. */
static bool read_side(struct base_reader *reader, bool is_left)
{
    struct loader *loader = reader->loader;
    const struct token *token = &reader->lexer.token;
    bool has_negation = false;
    for (base_pass_commas(reader); token->kind == TOKEN_NAME; base_pass_commas(reader)) {
        if (!base_pass_joint(reader, is_left)) {
            lit literal = base_literal(reader);
            if (!token->quoted && starts_with_capital(token->name))
                loader_assume(loader,
                              (struct assumption){lit_make(lit_var(literal), false), 0, NAN, 0});
            array_push(loader->pool, &loader->body, literal ^ is_left);
            has_negation |= token->negated;
        }
        base_advance(reader);
    }
    return has_negation;
}

/* As a clause, `-a -> b` would have two heads. A justification keeps the sides as written. */
static void add_as_justification(struct loader *loader, size_t antecedents, bool is_reversed)
{
    numbers *body = &loader->body;
    lit consequent = NO_LIT;
    if (body->size > antecedents) {
        consequent = body->at[is_reversed ? 0 : antecedents];
        memmove(body->at, body->at + is_reversed, antecedents * sizeof *body->at);
        body->size--;
    }
    array_each (literal, body)
        *literal = lit_not(*literal);
    loader_add(loader, STATEMENT_JUSTIFICATION, consequent, NULL);
}

static bool is_arrow(enum token_kind kind)
{
    return kind == TOKEN_ARROW || kind == TOKEN_BACK_ARROW || kind == TOKEN_DOUBLE_ARROW;
}

/* The kind of the token that ends the clause's first side. */
static enum token_kind end_of_first_side(struct base_reader *reader)
{
    struct lexer *ahead = base_look_ahead(reader);
    while (ahead->token.kind == TOKEN_NAME || ahead->token.kind == TOKEN_COMMA)
        lexer_next(ahead);
    return ahead->token.kind;
}

/* Spares most clauses a second reading. */
static bool plainly_has_arrow(struct scanner ahead, const char *start)
{
    for (ahead.at = start; ahead.at < ahead.end && !scanner_sees(&ahead, "->"); ahead.at++)
        switch (*ahead.at) {
        case ';':
        case '"':
        case '/':
        case '%':
        case '\n':
        case '\r':
        case '\xC2':
        case '\xE2':
            return false;
        default:
            if (scanner_sees(&ahead, "_E") || scanner_sees(&ahead, "==") ||
                scanner_sees(&ahead, "--"))
                return false;
        }
    return ahead.at < ahead.end;
}

/* Other arrows count only in a clause with no `->`. Says whether the clause's points backwards. */
static bool choose_arrow(struct base_reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    const char *start = lexer->token.place;
    if (plainly_has_arrow(lexer->scanner, start) || end_of_first_side(reader) == TOKEN_ARROW)
        return false;
    lexer->takes_other_arrows = true;
    lexer_reread(lexer);
    enum token_kind kind = end_of_first_side(reader);
    struct scanner *ahead = &reader->ahead.scanner;
    ahead->at = reader->ahead.token.place;
    if (kind == TOKEN_DOUBLE_ARROW)
        scanner_fail(ahead, ahead->at,
                     "an equivalence takes two clauses; the rules format has whole formulas");
    if (kind == TOKEN_SEMICOLON)
        scanner_expected(ahead, "'->' (a fact is written '-> a;')");
    if (!is_arrow(kind))
        scanner_fail(ahead, start, "this clause has no '->'");
    lexer->takes_commas = kind == TOKEN_ARROW;
    lexer_reread(lexer);
    return kind == TOKEN_BACK_ARROW;
}

/* Why the first line of a clause, whose arrow is on a later one, seems to be no part of it; or
 * NULL. */
static const char *advice_on_first_line(struct scanner text, const char *start, const char *arrow)
{
    text.end = arrow;
    text.at = start;
    bool declares = scanner_take(&text, "assume ") || scanner_take(&text, "choice ");
    scanner_skip_line(&text);
    if (text.at == arrow)
        return NULL;
    if (declares)
        return "declarations belong to the rules format";
    while (start > text.start && (start[-1] == ' ' || start[-1] == '\t'))
        start--;
    text.at += scanner_line_end(&text);
    scanner_skip_blanks(&text);
    if (text.at == arrow)
        return NULL;
    bool stands_apart = scanner_line_end(&text);
    return stands_apart || (start > text.start && start[-1] == ';') ? "a comment starts with //"
                                                                    : NULL;
}

static void read_clause(struct base_reader *reader)
{
    struct loader *loader = reader->loader;
    struct lexer *lexer = &reader->lexer;
    const char *start = lexer->token.place;
    bool is_reversed = choose_arrow(reader), has_negation = read_side(reader, !is_reversed);
    size_t first_side = loader->body.size;
    if (!is_arrow(lexer->token.kind))
        scanner_fail(&lexer->scanner, start, "this clause has no '->'");
    const char *advice = advice_on_first_line(loader->scanner, start, lexer->token.place);
    if (advice)
        loader_warn(loader, start, "the words here are read as part of the clause below; %s",
                    advice);
    lexer->takes_commas = is_reversed;
    lexer->brackets = 0;
    base_advance(reader);
    has_negation |= read_side(reader, is_reversed);
    if (is_arrow(lexer->token.kind))
        scanner_fail(&lexer->scanner, lexer->token.place,
                     "a second '%.*s' in one clause; is a ';' missing before it?",
                     (int)(lexer->scanner.at - lexer->token.place), lexer->token.place);
    if (lexer->token.kind != TOKEN_SEMICOLON)
        loader_warn(loader, start, "the clause does not end with ';'");
    size_t antecedents = is_reversed ? loader->body.size - first_side : first_side;
    loader->scanner.at = start;
    if (reader->stratum)
        loader_soften(loader, ++reader->beliefs, reader->stratum, 0);
    if (has_negation && !reader->stratum && loader->body.size <= antecedents + 1)
        add_as_justification(loader, antecedents, is_reversed);
    else
        loader_add(loader, STATEMENT_CLAUSE, NO_LIT, NULL);
    lexer->takes_commas = true;
    lexer->takes_other_arrows = false;
    lexer->brackets = 0;
}

static void end_rule_line(struct scanner *scanner)
{
    scanner_skip_blanks(scanner);
    if (!scanner_at_gap(scanner) && !base_sees_comment(scanner))
        scanner_expected(scanner, "the end of the line");
}

/* A level's name is the rest of its line, which may be several words. */
static void read_level_name(struct base_reader *reader)
{
    struct scanner *scanner = &reader->lexer.scanner;
    struct loader *loader = reader->loader;
    scanner_skip_blanks(scanner);
    const char *start = scanner->at, *end = start;
    for (; !base_name_ends(scanner) && !base_sees_comment(scanner); scanner_skip_blanks(scanner)) {
        while (!base_name_ends(scanner))
            scanner->at++;
        end = scanner->at;
    }
    end_rule_line(scanner);
    array_push(loader->pool, &loader->load->scale, pool_copy(loader->pool, start, end - start));
    loader->level = loader->load->scale.size;
}

void read_base(struct loader *loader)
{
    struct base_reader reader = {.loader = loader,
                                 .lexer = {.scanner = loader->scanner, .takes_commas = true}};
    const struct token *token = &reader.lexer.token;
    for (base_advance(&reader); token->kind != TOKEN_END; base_advance(&reader)) {
        if (token_is(token, "_MASS"))
            scanner_fail(&loader->scanner, token->place, "_MASS belongs between two _EXTRA");
        if (token->kind == TOKEN_NAME || token->kind == TOKEN_COMMA || token->kind == TOKEN_ARROW)
            read_clause(&reader);
        if (token->kind == TOKEN_STRATUM) {
            end_rule_line(&reader.lexer.scanner);
            reader.stratum++;
        } else if (token->kind == TOKEN_LEVEL) {
            read_level_name(&reader);
        } else if (token->kind == TOKEN_EXTRA) {
            base_read_extra(&reader);
        }
        reader.lexer.brackets = 0;
    }
}
