#include "protocol/formats/base_reader.h"

#include "protocol/formats/base_doubts.h"

static bool is_first(struct base_reader *reader, enum reading reading)
{
    bool is_new = !(reader->readings & reading);
    reader->readings |= reading;
    return is_new;
}

void base_advance(struct base_reader *reader)
{
    lexer_next(&reader->lexer);
    const char *comment = reader->lexer.loose_comment;
    if (comment && is_first(reader, READ_AS_COMMENT))
        loader_warn(reader->loader, comment,
                    "a lone '%c' is read as the start of a comment, here and below, though the "
                    "format's own sign is //; quotes make it a name",
                    *comment);
}

struct lexer *base_look_ahead(struct base_reader *reader)
{
    struct scanner own = reader->ahead.scanner;
    reader->ahead = reader->lexer;
    reader->ahead.scanner.unquoted = own.unquoted;
    return &reader->ahead;
}

/* Only a name on the right of `->` is sure to be whole, commas and all. */
static void gather_names(struct base_reader *reader)
{
    struct loader *loader = reader->loader;
    struct lexer lexer = {.scanner = loader->texts[0], .takes_commas = true};
    bool in_extra = false;
    reader->gathered.key[0] = snapshot_lineage(change_before(loader->change));
    for (lexer_next(&lexer); lexer.token.kind != TOKEN_END; lexer_next(&lexer)) {
        const struct token *token = &lexer.token;
        if (token->kind == TOKEN_NAME && !in_extra)
            names_intern(loader->pool, &reader->gathered, &reader->heap, token->name.at,
                         token->name.length);
        if (token->kind == TOKEN_LEVEL)
            scanner_skip_line(&lexer.scanner);
        in_extra ^= token->kind == TOKEN_EXTRA;
        if (token->kind != TOKEN_NAME && token->kind != TOKEN_COMMA) {
            lexer.takes_commas = token->kind != TOKEN_ARROW;
            lexer.brackets = 0;
        }
    }
    reader->has_gathered = true;
}

static bool is_in_a_statement(const struct snapshot *snapshot, struct word name)
{
    uint32_t symbol = snapshot_find_symbol(snapshot, name.at, name.length);
    struct mentions heads = snapshot_mentions(snapshot, symbol, ROLE_HEAD);
    struct mentions antecedents = snapshot_mentions(snapshot, symbol, ROLE_ANTECEDENT);
    size_t slot;
    return mentions_next(&heads, &slot) || mentions_next(&antecedents, &slot);
}

bool base_has_in_clause(struct base_reader *reader, struct word name)
{
    const struct loader *loader = reader->loader;
    if (!reader->has_gathered)
        gather_names(reader);
    return names_find(&reader->gathered, name.at, name.length) != NO_VAR ||
           (!loader->load->replace && is_in_a_statement(change_before(loader->change), name));
}

static void rejoin_known_name(struct base_reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    struct token *token = &lexer->token;
    if (token->kind != TOKEN_NAME || token->quoted || !scanner_sees(&lexer->scanner, ","))
        return;
    struct scanner rest = {.at = lexer->scanner.at, .end = lexer->scanner.end};
    while (!base_name_ends(&rest))
        rest.at++;
    while (rest.at[-1] == ',')
        rest.at--;
    struct word whole = {token->name.at, rest.at - token->name.at};
    if (whole.length > token->name.length && base_has_in_clause(reader, whole)) {
        token->name = whole;
        lexer->scanner.at = rest.at;
    }
}

void base_pass_commas(struct base_reader *reader)
{
    const struct token *token = &reader->lexer.token;
    const char *comma = NULL;
    for (; token->kind == TOKEN_COMMA; base_advance(reader)) {
        comma = token->place;
        if (is_first(reader, READ_AS_COMMA))
            loader_warn(reader->loader, comma,
                        "a comma is read as parting two names, here and below, as a space does; "
                        "quotes make it part of a name");
    }
    if (!comma || comma + 1 < token->place)
        rejoin_known_name(reader);
}

lit base_literal(struct base_reader *reader)
{
    struct loader *loader = reader->loader;
    const struct token *token = &reader->lexer.token;
    const struct scanner *scanner = &reader->lexer.scanner;
    if (!token->quoted && word_starts(token->name, "-"))
        loader_fail(loader, token->place,
                    "no name starts with '--'; a stratum's line has five '-', and a comment starts "
                    "with //");
    uint32_t symbol = loader_symbol(loader, token->place, token->name);
    struct error doubt;
    if (token->quoted)
        return lit_make(symbol, token->negated);
    const char *last = scanner->at - 1;
    struct scanner arrow = {.at = *last == '-' && last > token->name.at ? last - 1 : last,
                            .end = scanner->end};
    if (scanner_sees(&arrow, "<->") || scanner_sees(&arrow, "<-->"))
        loader_warn(
            loader, token->place,
            "'<->' is read as '->' after the name '%.*s'; an equivalence takes two clauses, "
            "or the rules format (if a name was meant, quote it)",
            (int)token->name.length, token->name.at);
    else if (*last == '-' && scanner_sees(scanner, "->"))
        loader_warn(loader, token->place,
                    "'-->' is read as '->' after the name '%.*s'; the arrow has one '-' (if that "
                    "name was meant, put a space after it)",
                    (int)token->name.length, token->name.at);
    else if (loader_mark(loader, symbol, MARK_DEFINED) && base_find_doubt(token, &doubt))
        loader_warn(loader, token->place, "%s", doubt.message);
    return lit_make(symbol, token->negated);
}

bool base_pass_joint(struct base_reader *reader, bool is_left)
{
    const struct token *token = &reader->lexer.token;
    if (token->quoted || token->negated ||
        !(is_left ? is_and_sign(token->name) : is_or_sign(token->name)))
        return false;
    if (is_first(reader, is_left ? READ_AS_AND : READ_AS_OR))
        loader_warn(
            reader->loader, token->place,
            "'%.*s' is read as \"%s\", here and below, which a space says on the %s; quotes "
            "make it a name, and the rules format has whole formulas",
            (int)token->name.length, token->name.at, is_left ? "and" : "or",
            is_left ? "left" : "right");
    return true;
}

void base_refuse_token(struct base_reader *reader, const char *what)
{
    reader->lexer.scanner.at = reader->lexer.token.place;
    scanner_expected(&reader->lexer.scanner, what);
}
