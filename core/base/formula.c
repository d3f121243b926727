/* Operator precedence parsing, with the waiting operators on a stack of our own. */
#include "core/base/formula.h"

#include "core/base/letters.h"
#include "core/base/scanner.h"

/* Waits among the operators, and binds more loosely than any. */
enum { OPENING = FORMULA_EQUIVALENT + 1 };

struct waiting {
    uint32_t word;
    const char *place;
};

struct parser {
    struct scanner scanner;
    struct namer *namer;
    numbers *code;
    ARRAY(struct waiting) waiting;
    size_t nesting, max_nesting;
};

static bool nests(uint32_t word)
{
    return word == OPENING || word == FORMULA_NOT;
}

static void put_aside(struct parser *parser, uint32_t word, const char *place)
{
    if (nests(word) && ++parser->nesting > parser->max_nesting) {
        size_t line, column;
        scanner_locate(&parser->scanner, place, &line, &column);
        budget_fail_at(pool_budget(parser->scanner.pool), ERROR_TOO_LARGE, line, column,
                       "the formula nests deeper than %zu levels (setting max_nesting)",
                       parser->max_nesting);
    }
    array_push(parser->scanner.pool, &parser->waiting, (struct waiting){word, place});
}

/* Emits the waiting operators that bind at least as tightly as `loosest`. */
static void emit_down_to(struct parser *parser, uint32_t loosest)
{
    while (parser->waiting.size && array_last(&parser->waiting).word <= loosest) {
        uint32_t word = array_pop(&parser->waiting).word;
        parser->nesting -= nests(word);
        array_push(parser->scanner.pool, parser->code, word);
    }
}

size_t formula_name_length(const char *text, size_t length)
{
    size_t taken = 0;
    for (size_t size; taken < length; taken += size) {
        uint32_t character = character_at(text + taken, text + length, &size);
        if (!is_letter_or_digit(character) && character != '_' && character != '.')
            break;
    }
    return taken;
}

static uint32_t read_atom(struct parser *parser)
{
    struct scanner *scanner = &parser->scanner;
    const char *place = scanner->at;
    struct word name = {place, formula_name_length(place, scanner->end - place)};
    scanner->at += name.length;
    if (name.length == 4 && !memcmp(place, "true", 4))
        return FORMULA_TRUE;
    if (name.length == 5 && !memcmp(place, "false", 5))
        return FORMULA_FALSE;
    if (!name.length) {
        if (!scanner_sees(scanner, "\""))
            scanner_expected(scanner, "a name, '!' or '('");
        name = scanner_quoted(scanner);
    }
    scanner_check_symbol(scanner, place, name);
    return lit_make(parser->namer->symbol(parser->namer, name.at, name.length), false);
}

static void read_operand(struct parser *parser)
{
    struct scanner *scanner = &parser->scanner;
    for (;;) {
        scanner_skip_space(scanner);
        const char *place = scanner->at;
        if (scanner_take(scanner, "("))
            put_aside(parser, OPENING, place);
        else if (scanner_take(scanner, "!") || scanner_take(scanner, "~") ||
                 scanner_take(scanner, "¬"))
            put_aside(parser, FORMULA_NOT, place);
        else
            break;
    }
    uint32_t atom = read_atom(parser);
    array_push(scanner->pool, parser->code, atom);
}

static void read_closings(struct parser *parser)
{
    struct scanner *scanner = &parser->scanner;
    for (scanner_skip_space(scanner); scanner_take(scanner, ")"); scanner_skip_space(scanner)) {
        emit_down_to(parser, FORMULA_EQUIVALENT);
        if (!parser->waiting.size)
            scanner_fail(scanner, scanner->at - 1, "this ')' closes nothing");
        parser->waiting.size--;
        parser->nesting--;
    }
}

static uint32_t read_operator(struct scanner *scanner)
{
    if (scanner_take(scanner, "&") || scanner_take(scanner, "∧"))
        return FORMULA_AND;
    if (scanner_take(scanner, "^"))
        return FORMULA_XOR;
    if (scanner_take(scanner, "|") || scanner_take(scanner, "∨"))
        return FORMULA_OR;
    if (scanner_take(scanner, "->") || scanner_take(scanner, "→"))
        return FORMULA_IMPLIES;
    if (scanner_take(scanner, "<->") || scanner_take(scanner, "↔"))
        return FORMULA_EQUIVALENT;
    scanner_expected(scanner, "an operator (&, ^, |, -> or <->)");
}

void formula_parse(struct pool *pool, const char *text, size_t length, size_t max_nesting,
                   struct namer *namer, numbers *code)
{
    struct parser parser = {.scanner = scanner_make(pool, text, length),
                            .namer = namer,
                            .code = code,
                            .max_nesting = max_nesting};
    for (;;) {
        read_operand(&parser);
        read_closings(&parser);
        if (parser.scanner.at == parser.scanner.end)
            break;
        uint32_t word = read_operator(&parser.scanner);
        emit_down_to(&parser, word == FORMULA_IMPLIES ? FORMULA_OR : word);
        put_aside(&parser, word, NULL);
    }
    emit_down_to(&parser, FORMULA_EQUIVALENT);
    if (parser.waiting.size)
        scanner_fail(&parser.scanner, array_last(&parser.waiting).place, "this '(' is not closed");
    array_free(pool, &parser.waiting);
    array_free(pool, &parser.scanner.unquoted);
}
