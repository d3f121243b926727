/* The `base` format: clauses written `a B -> c d;`, strata, levels and _EXTRA sections. */
#include "core/base/letters.h"
#include "protocol/formats/loader.h"
#include "protocol/formats/number.h"

#include <math.h>

enum { RULE_LENGTH = 5 };

enum token_kind { END, NAME, ARROW, SEMICOLON, STRATUM, LEVEL, EXTRA };

struct token {
    enum token_kind kind;
    const char *place;
    struct word name; /* without its '-' or its quotes */
    bool negated, quoted;
};

struct reader {
    struct loader *loader;
    struct scanner *scanner;
    struct token token;
    uint32_t stratum;
    uint64_t beliefs;
};

static void skip_comments(struct scanner *scanner)
{
    for (scanner_skip_space(scanner);; scanner_skip_space(scanner)) {
        const char *place = scanner->at;
        if (scanner_take(scanner, "//") || scanner_take(scanner, "%%")) {
            scanner_skip_line(scanner);
        } else if (scanner_take(scanner, "/*")) {
            const char *close = memmem(scanner->at, scanner->end - scanner->at, "*/", 2);
            if (!close)
                scanner_fail(scanner, place, "this comment is not closed");
            scanner->at = close + 2;
        } else {
            return;
        }
    }
}

static bool sees_comment(const struct scanner *scanner)
{
    return scanner_sees(scanner, "//") || scanner_sees(scanner, "%%") ||
           scanner_sees(scanner, "/*");
}

bool base_name_ends(const struct scanner *scanner)
{
    return scanner_at_gap(scanner) || *scanner->at == ';' || *scanner->at == '[' ||
           *scanner->at == ']' || scanner_sees(scanner, "->");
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

static bool is_keyword(const struct token *token, const char *keyword)
{
    return token->kind == NAME && !token->quoted && !token->negated &&
           token->name.length == strlen(keyword) &&
           !memcmp(token->name.at, keyword, token->name.length);
}

static void read_name(struct reader *reader)
{
    struct scanner *scanner = reader->scanner;
    struct token *token = &reader->token;
    token->negated = scanner_take(scanner, "-");
    token->quoted = scanner_sees(scanner, "\"");
    if (token->quoted) {
        token->name = scanner_quoted(scanner);
        return;
    }
    const char *start = scanner->at;
    bool hides_comment = false;
    for (; !base_name_ends(scanner); scanner->at++)
        hides_comment |= sees_comment(scanner);
    if (scanner->at == start)
        scanner_expected(scanner, token->negated ? "a name after '-'" : "a name, '->' or ';'");
    if (hides_comment)
        loader_warn(reader->loader, start,
                    "a comment sign inside a name is part of the name; a space would part them");
    token->name = (struct word){start, scanner->at - start};
    if (is_keyword(token, "_EXTRA"))
        token->kind = EXTRA;
}

static void advance(struct reader *reader)
{
    struct scanner *scanner = reader->scanner;
    skip_comments(scanner);
    reader->token = (struct token){.place = scanner->at};
    reader->token.kind = scanner->at == scanner->end   ? END
                         : scanner_take(scanner, "->") ? ARROW
                         : scanner_take(scanner, ";")  ? SEMICOLON
                         : take_rule(scanner, '-')     ? STRATUM
                         : take_rule(scanner, '=')     ? LEVEL
                                                       : NAME;
    if (reader->token.kind == NAME)
        read_name(reader);
}

static _Noreturn void refuse_token(struct reader *reader, const char *expected)
{
    reader->scanner->at = reader->token.place;
    scanner_expected(reader->scanner, expected);
}

static lit literal_of_token(struct reader *reader)
{
    const struct token *token = &reader->token;
    return lit_make(loader_symbol(reader->loader, token->place, token->name), token->negated);
}

bool starts_with_capital(struct word name)
{
    size_t size;
    return is_capital(character_at(name.at, name.at + name.length, &size));
}

/* Adds one side's literals to the clause, and says whether any was written with a '-'. */
static bool read_side(struct reader *reader, bool is_left)
{
    struct loader *loader = reader->loader;
    bool has_negation = false;
    for (; reader->token.kind == NAME; advance(reader)) {
        lit literal = literal_of_token(reader);
        if (!reader->token.quoted && starts_with_capital(reader->token.name))
            loader_assume(loader, (struct assumption){.literal = lit_make(lit_var(literal), false),
                                                      .probability = NAN});
        array_push(loader->pool, &loader->body, literal ^ is_left);
        has_negation |= reader->token.negated;
    }
    return has_negation;
}

/* As a clause, `-a -> b` would have two heads. A justification keeps the sides as written. */
static void add_as_justification(struct loader *loader, size_t antecedents)
{
    lit consequent = loader->body.size > antecedents ? array_pop(&loader->body) : NO_LIT;
    array_each (literal, &loader->body)
        *literal = lit_not(*literal);
    loader_add(loader, STATEMENT_JUSTIFICATION, consequent, NULL);
}

static void read_clause(struct reader *reader)
{
    struct loader *loader = reader->loader;
    const char *start = reader->token.place;
    bool has_negation = read_side(reader, true);
    size_t antecedents = loader->body.size;
    if (reader->token.kind == SEMICOLON)
        refuse_token(reader, "'->' (a fact is written '-> a;')");
    if (reader->token.kind != ARROW)
        scanner_fail(reader->scanner, start, "this clause has no '->'");
    advance(reader);
    has_negation |= read_side(reader, false);
    if (reader->token.kind == ARROW)
        scanner_fail(reader->scanner, reader->token.place,
                     "a second '->' in one clause; is a ';' missing before it?");
    if (reader->token.kind != SEMICOLON)
        loader_warn(loader, start, "the clause does not end with ';'");
    if (reader->stratum)
        loader_soften(loader, ++reader->beliefs, reader->stratum, 0);
    if (has_negation && !reader->stratum && loader->body.size <= antecedents + 1)
        add_as_justification(loader, antecedents);
    else
        loader_add(loader, STATEMENT_CLAUSE, NO_LIT, NULL);
}

static void end_rule_line(struct scanner *scanner)
{
    scanner_skip_blanks(scanner);
    if (!scanner_at_gap(scanner) && !sees_comment(scanner))
        scanner_expected(scanner, "the end of the line");
}

/* A level's name is the rest of its line, which may be several words. */
static void read_level_name(struct reader *reader)
{
    struct scanner *scanner = reader->scanner;
    struct loader *loader = reader->loader;
    scanner_skip_blanks(scanner);
    const char *start = scanner->at, *end = start;
    for (; !base_name_ends(scanner) && !sees_comment(scanner); scanner_skip_blanks(scanner)) {
        while (!base_name_ends(scanner))
            scanner->at++;
        end = scanner->at;
    }
    end_rule_line(scanner);
    array_push(loader->pool, &loader->load->scale, pool_copy(loader->pool, start, end - start));
    loader->level = loader->load->scale.size;
}

static bool is_directive(const struct token *token)
{
    return is_keyword(token, "_MASS") || is_keyword(token, "_COST") ||
           is_keyword(token, "_LEVEL") || is_keyword(token, "_ASSUME");
}

/* Reads a directive's keyword and number, and returns the fields that they give. */
static struct assumption read_directive(struct reader *reader)
{
    struct assumption fields = {.probability = NAN};
    bool is_mass = is_keyword(&reader->token, "_MASS"),
         is_cost = is_keyword(&reader->token, "_COST");
    if (!is_directive(&reader->token))
        refuse_token(reader, "_MASS, _COST, _LEVEL, _ASSUME or the closing _EXTRA");
    if (is_keyword(&reader->token, "_ASSUME"))
        return fields;
    advance(reader);
    const struct token *token = &reader->token;
    double value = token->kind == NAME && !token->negated ? decimal_value(token->name) : NAN;
    if (is_mass && value <= 1)
        fields.probability = value;
    else if ((is_mass || is_cost) && value >= 0)
        fields.cost = stated_cost(number_value(token->name));
    else if (value >= 1 && value <= INT32_MAX && value == floor(value))
        fields.level = (uint32_t)value;
    else
        refuse_token(reader, is_mass   ? "a probability, or a cost above 1"
                             : is_cost ? "a cost"
                                       : "a level from 1");
    return fields;
}

static void read_extra(struct reader *reader)
{
    const char *opening = reader->token.place;
    advance(reader);
    while (reader->token.kind != EXTRA && reader->token.kind != END) {
        struct assumption assumption = read_directive(reader);
        advance(reader);
        if (reader->token.kind != NAME || is_directive(&reader->token))
            refuse_token(reader, "an assumption's name");
        for (; reader->token.kind == NAME && !is_directive(&reader->token); advance(reader)) {
            assumption.literal = literal_of_token(reader);
            loader_assume(reader->loader, assumption);
        }
        while (reader->token.kind == SEMICOLON)
            advance(reader);
    }
    if (reader->token.kind == END)
        loader_warn(reader->loader, opening, "this _EXTRA is not closed by another");
}

void read_base(struct loader *loader)
{
    struct reader reader = {.loader = loader, .scanner = &loader->scanner};
    for (advance(&reader); reader.token.kind != END; advance(&reader)) {
        if (is_keyword(&reader.token, "_MASS"))
            scanner_fail(reader.scanner, reader.token.place, "_MASS belongs between two _EXTRA");
        if (reader.token.kind == NAME || reader.token.kind == ARROW)
            read_clause(&reader);
        if (reader.token.kind == STRATUM) {
            end_rule_line(reader.scanner);
            reader.stratum++;
        } else if (reader.token.kind == LEVEL) {
            read_level_name(&reader);
        } else if (reader.token.kind == EXTRA) {
            read_extra(&reader);
        }
    }
}
