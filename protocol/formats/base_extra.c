/* The _EXTRA sections of the `base` format, which declare assumptions. */
#include "protocol/formats/base_reader.h"
#include "protocol/formats/number.h"

#include <math.h>

enum directive { MASS, COST, LEVEL, ASSUME, NO_DIRECTIVE };
enum { LONGEST_WITH_COMMA = 64, DIGITS_OF_THOUSANDS = 3 };

static enum directive directive_of(const struct token *token)
{
    static const char *const keywords[] = {"_MASS", "_COST", "_LEVEL", "_ASSUME"};
    enum directive directive = MASS;
    while (directive < NO_DIRECTIVE && !token_is(token, keywords[directive]))
        directive++;
    return directive;
}

static bool is_listed(const struct token *token)
{
    return token->kind == TOKEN_NAME && directive_of(token) == NO_DIRECTIVE;
}

/* The word with a decimal comma made a point, in `room`. 1,000 could be either, and stays. */
static struct word with_point(struct word word, char room[LONGEST_WITH_COMMA])
{
    const char *comma = memchr(word.at, ',', word.length);
    if (!comma || word.length > LONGEST_WITH_COMMA ||
        (*word.at != '0' && word.at + word.length - comma == 1 + DIGITS_OF_THOUSANDS))
        return word;
    memcpy(room, word.at, word.length);
    room[comma - word.at] = '.';
    return (struct word){room, word.length};
}

/* The value of the number at the lexer, or NAN. A probability may be per cent, and then the lexer
 * moves on to the sign if that stands apart. */
static amount read_number(struct lexer *lexer, enum directive directive)
{
    const struct token *token = &lexer->token;
    if (token->kind != TOKEN_NAME || token->negated)
        return NAN;
    struct word word = token->name;
    struct scanner after = {.at = lexer->scanner.at, .end = lexer->scanner.end};
    scanner_skip_blanks(&after);
    bool is_apart = scanner_take(&after, "%") && scanner_at_gap(&after);
    bool is_joined = word.length && word.at[word.length - 1] == '%';
    char room[LONGEST_WITH_COMMA];
    word.length -= is_joined && !is_apart;
    word = with_point(word, room);
    if (!is_joined && !is_apart)
        return number_value(word);
    double share = number_per_cent(word);
    if (directive != MASS || !(share <= 1))
        return NAN;
    if (is_apart)
        lexer->scanner.at = after.at;
    return share;
}

/* Reads a directive's number, and returns the fields that it gives. */
static struct assumption read_fields(struct base_reader *reader, enum directive directive)
{
    struct assumption fields = {.probability = NAN};
    const char *end = reader->lexer.scanner.at;
    amount value = read_number(&reader->lexer, directive);
    if (reader->lexer.scanner.at != end)
        loader_warn(reader->loader, end, "'%%' is read as per cent; quotes make it a name");
    if (directive == MASS && value <= 1)
        fields.probability = (double)value;
    else if (directive != LEVEL && value >= 0)
        fields.cost = stated_cost(value);
    else if (value >= 1 && value <= INT32_MAX && value == (uint32_t)value)
        fields.level = (uint32_t)value;
    else
        base_refuse_token(reader, directive == MASS   ? "a probability, or a cost above 1"
                                  : directive == COST ? "a cost"
                                                      : "a level from 1");
    return fields;
}

/* Whether the token, which follows a name, gives the names after it a value of their own. */
static bool is_further_number(struct base_reader *reader, enum directive directive)
{
    const struct token *token = &reader->lexer.token;
    if (directive == ASSUME || token->quoted)
        return false;
    struct lexer *ahead = base_look_ahead(reader);
    if (isnan(read_number(ahead, directive)) || base_has_in_clause(reader, token->name))
        return false;
    lexer_next(ahead);
    bool is_number = is_listed(&ahead->token);
    loader_warn(reader->loader, token->place,
                is_number ? "%.*s is in no clause, and is read as the value of the names after it; "
                            "quotes make it a name"
                          : "%.*s is in no clause, but is read as a name, since a value comes "
                            "before its names (if a name was meant, quote it)",
                (int)token->name.length, token->name.at);
    return is_number;
}

static void advance_in_list(struct base_reader *reader)
{
    base_advance(reader);
    base_pass_commas(reader);
}

static void read_directive(struct base_reader *reader)
{
    const struct token *token = &reader->lexer.token;
    enum directive directive = directive_of(token);
    struct assumption assumption = {.probability = NAN};
    if (directive == NO_DIRECTIVE)
        base_refuse_token(reader, "_MASS, _COST, _LEVEL, _ASSUME or the closing _EXTRA");
    reader->lexer.brackets = 0;
    if (directive != ASSUME) {
        /* Were "0, 5" cut at its comma, it would give 5 the probability 0. */
        reader->lexer.takes_commas = false;
        base_advance(reader);
        assumption = read_fields(reader, directive);
        reader->lexer.takes_commas = true;
    }
    advance_in_list(reader);
    if (!is_listed(token))
        base_refuse_token(reader, "an assumption's name");
    for (bool follows_name = false; is_listed(token); advance_in_list(reader)) {
        follows_name = !follows_name || !is_further_number(reader, directive);
        if (follows_name) {
            assumption.literal = base_literal(reader);
            loader_assume(reader->loader, assumption);
        } else {
            assumption = read_fields(reader, directive);
        }
    }
}

void base_read_extra(struct base_reader *reader)
{
    const struct token *token = &reader->lexer.token;
    const char *opening = token->place;
    base_advance(reader);
    while (token->kind != TOKEN_EXTRA && token->kind != TOKEN_END) {
        read_directive(reader);
        while (token->kind == TOKEN_SEMICOLON)
            base_advance(reader);
    }
    if (token->kind == TOKEN_END)
        loader_warn(reader->loader, opening, "this _EXTRA is not closed by another");
}
