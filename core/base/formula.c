/* Operator precedence parsing, with the waiting operators on a stack of our own. */
#include "core/base/formula.h"

#include "core/base/letters.h"

/* Waits among the operators. Like a count, it binds more loosely than any. */
enum { OPENING = FORMULA_EXACTLY + 1 };

struct formula_waiting {
    uint32_t word;
    uint32_t bound, commas; /* a count's */
    const char *place;
};

struct spelt {
    const char *text;
    uint32_t word;
};

/* Each list ends with a zeroed row. A sign comes before any that starts it. */
static const struct spelt negations[] = {
    {"!", FORMULA_NOT}, {"~", FORMULA_NOT}, {"¬", FORMULA_NOT}, {"-", FORMULA_NOT}, {0}};
static const struct spelt signs[] = {{"&&", FORMULA_AND},
                                     {"&", FORMULA_AND},
                                     {"||", FORMULA_OR},
                                     {"|", FORMULA_OR},
                                     {"->", FORMULA_IMPLIES},
                                     {"<->", FORMULA_EQUIVALENT},
                                     {"^", FORMULA_XOR},
                                     {"=>", FORMULA_IMPLIES},
                                     {"<=>", FORMULA_EQUIVALENT},
                                     {"∧", FORMULA_AND},
                                     {"⊕", FORMULA_XOR},
                                     {"∨", FORMULA_OR},
                                     {"→", FORMULA_IMPLIES},
                                     {"⇒", FORMULA_IMPLIES},
                                     {"↔", FORMULA_EQUIVALENT},
                                     {"⇔", FORMULA_EQUIVALENT},
                                     {0}};
static const struct spelt joining_words[] = {
    {"and", FORMULA_AND}, {"or", FORMULA_OR}, {"xor", FORMULA_XOR}, {0}};
static const struct spelt opening_words[] = {{"not", FORMULA_NOT},
                                             {"atleast", FORMULA_AT_LEAST},
                                             {"atmost", FORMULA_AT_MOST},
                                             {"exactly", FORMULA_EXACTLY},
                                             {0}};

static uint32_t take_sign(struct scanner *scanner, const struct spelt *list)
{
    for (; scanner->at < scanner->end && list->text; list++)
        if (*list->text == *scanner->at && scanner_take(scanner, list->text))
            return list->word;
    return 0;
}

static uint32_t meaning_of(struct word word, const struct spelt *list)
{
    for (; list->text; list++)
        if (word_is_in_any_case(word, list->text))
            return list->word;
    return 0;
}

static uint32_t constant_of(struct word word)
{
    return word_is(word, "true") ? FORMULA_TRUE : word_is(word, "false") ? FORMULA_FALSE : 0;
}

bool formula_is_keyword(struct word word)
{
    return constant_of(word) || meaning_of(word, joining_words) ||
           meaning_of(word, opening_words) == FORMULA_NOT;
}

size_t formula_name_length(const char *text, size_t length)
{
    size_t taken = 0;
    for (size_t next = 0, size; next < length; next += size) {
        uint32_t character = character_at(text + next, text + length, &size);
        if (is_letter_or_digit(character) || character == '_' || character == '.')
            taken = next + size;
        else if (character != '=' || !taken || taken < next)
            break;
    }
    return taken;
}

static struct word take_word(struct scanner *scanner)
{
    struct word word = {scanner->at, formula_name_length(scanner->at, scanner->end - scanner->at)};
    scanner->at += word.length;
    return word;
}

static bool sees_comment(const struct scanner *scanner)
{
    return scanner_sees(scanner, "#") || scanner_sees(scanner, "//");
}

void formula_skip_lines(struct scanner *scanner)
{
    for (scanner_skip_space(scanner); sees_comment(scanner); scanner_skip_space(scanner))
        scanner_skip_line(scanner);
}

static void skip(const struct formula_reader *reader, bool could_end)
{
    if (!reader->by_lines)
        scanner_skip_space(reader->scanner);
    else if (could_end && !reader->brackets)
        scanner_skip_blanks(reader->scanner);
    else
        formula_skip_lines(reader->scanner);
}

static bool is_bracket(uint32_t word)
{
    return word > FORMULA_EQUIVALENT;
}

static void put_aside(struct formula_reader *reader, struct formula_waiting waiting)
{
    reader->brackets += is_bracket(waiting.word);
    if ((is_bracket(waiting.word) || waiting.word == FORMULA_NOT) &&
        ++reader->nesting > reader->max_nesting) {
        size_t line, column;
        scanner_locate(reader->scanner, waiting.place, &line, &column);
        budget_fail_at(pool_budget(reader->scanner->pool), ERROR_TOO_LARGE, line, column,
                       "the formula nests deeper than %zu levels (setting max_nesting)",
                       reader->max_nesting);
    }
    array_push(reader->scanner->pool, &reader->waiting, waiting);
}

/* Emits the waiting operators that bind at least as tightly as `loosest`. */
static void emit_down_to(struct formula_reader *reader, uint32_t loosest, numbers *code)
{
    while (reader->waiting.size && array_last(&reader->waiting).word <= loosest) {
        uint32_t word = array_pop(&reader->waiting).word;
        reader->nesting -= word == FORMULA_NOT;
        array_push(reader->scanner->pool, code, word);
    }
}

static bool take_negation(struct scanner *scanner)
{
    return !scanner_sees(scanner, "->") && take_sign(scanner, negations);
}

static bool sees_operand(struct scanner ahead)
{
    scanner_skip_space(&ahead);
    return take_word(&ahead).length || scanner_sees(&ahead, "(") || scanner_sees(&ahead, "\"") ||
           take_negation(&ahead);
}

/* Just after the word `not`, which is a name wherever an operator or the end follows it. */
static bool not_is_operator(struct scanner ahead)
{
    if (!sees_operand(ahead))
        return false;
    scanner_skip_space(&ahead);
    return !meaning_of(take_word(&ahead), joining_words) || !sees_operand(ahead);
}

/* Reads the `k,` after a count's bracket. */
static uint32_t read_bound(struct formula_reader *reader)
{
    struct scanner *scanner = reader->scanner;
    skip(reader, false);
    const char *place = scanner->at;
    struct word digits = take_word(scanner);
    uint64_t bound = 0;
    size_t read = 0;
    for (; read < digits.length && (unsigned)place[read] - '0' < 10; read++)
        if ((bound = 10 * bound + (place[read] - '0')) > FORMULA_HIGHEST_NUMBER)
            scanner_fail(scanner, place, "a count may be %d at most", FORMULA_HIGHEST_NUMBER);
    if (!read || read < digits.length) {
        scanner->at = place;
        scanner_expected(scanner, "a whole number, as in atleast(2, a, b, c)");
    }
    skip(reader, false);
    if (!scanner_take(scanner, ","))
        scanner_expected(scanner, "',' and the formulas to count");
    return bound;
}

/* Takes `word`, which has just been read, as a negation or the start of a count, if it is one. */
static bool open_with_word(struct formula_reader *reader, struct word word)
{
    struct formula_waiting waiting = {meaning_of(word, opening_words), .place = word.at};
    if (waiting.word == FORMULA_NOT) {
        if (!reader->by_lines && !not_is_operator(*reader->scanner))
            return false;
    } else {
        if (!waiting.word)
            return false;
        skip(reader, true);
        if (!scanner_take(reader->scanner, "("))
            return false;
        waiting.bound = read_bound(reader);
    }
    put_aside(reader, waiting);
    return true;
}

/* `name` has just been read, and is empty where no word stands. */
static uint32_t read_atom(struct formula_reader *reader, struct word name)
{
    struct scanner *scanner = reader->scanner;
    reader->place = name.at;
    if (constant_of(name))
        return constant_of(name);
    if (reader->by_lines && meaning_of(name, joining_words))
        scanner_fail(scanner, name.at,
                     "'%.*s' needs a formula before it; in double quotes it is a name",
                     (int)name.length, name.at);
    if (!name.length) {
        if (!scanner_sees(scanner, "\""))
            scanner_expected(scanner, "a name, '!' or '('");
        name = scanner_quoted(scanner);
    }
    scanner_check_symbol(scanner, reader->place, name);
    return lit_make(reader->namer->symbol(reader->namer, name.at, name.length), false);
}

static uint32_t read_operand(struct formula_reader *reader)
{
    struct scanner *scanner = reader->scanner;
    for (;;) {
        skip(reader, false);
        struct word word = take_word(scanner);
        if (word.length) {
            if (!open_with_word(reader, word))
                return read_atom(reader, word);
        } else if (scanner_take(scanner, "(")) {
            put_aside(reader, (struct formula_waiting){OPENING, .place = word.at});
        } else if (take_negation(scanner)) {
            put_aside(reader, (struct formula_waiting){FORMULA_NOT, .place = word.at});
        } else {
            return read_atom(reader, word);
        }
    }
}

static void read_closings(struct formula_reader *reader, numbers *code)
{
    struct scanner *scanner = reader->scanner;
    for (skip(reader, true); scanner_take(scanner, ")"); skip(reader, true)) {
        emit_down_to(reader, FORMULA_EQUIVALENT, code);
        if (!reader->waiting.size)
            scanner_fail(scanner, scanner->at - 1, "this ')' closes nothing");
        struct formula_waiting opening = array_pop(&reader->waiting);
        if (opening.word != OPENING)
            formula_append_count(scanner->pool, code, opening.word, opening.bound,
                                 (size_t)opening.commas + 1);
        reader->nesting--;
        reader->brackets--;
    }
}

static void read_comma(struct formula_reader *reader, numbers *code)
{
    emit_down_to(reader, FORMULA_EQUIVALENT, code);
    if (!reader->waiting.size || array_last(&reader->waiting).word == OPENING)
        scanner_fail(reader->scanner, reader->scanner->at - 1,
                     "a comma belongs only in atleast, atmost or exactly; write & or | here");
    array_last(&reader->waiting).commas++;
}

static const char *last_bracket(const struct formula_reader *reader)
{
    size_t i = reader->waiting.size;
    while (!is_bracket(reader->waiting.at[--i].word))
        ;
    return reader->waiting.at[i].place;
}

/* Whether the scanner's line has nothing before it. */
static bool starts_line(const struct scanner *scanner)
{
    const char *at = scanner->at;
    while (at > scanner->start && (at[-1] == ' ' || at[-1] == '\t'))
        at--;
    return at > scanner->start && (at[-1] == '\n' || at[-1] == '\r');
}

static _Noreturn void refuse_operator(const struct formula_reader *reader)
{
    const struct scanner *scanner = reader->scanner;
    if (reader->by_lines && reader->brackets && (starts_line(scanner) || *scanner->at == ';'))
        scanner_fail(scanner, last_bracket(reader),
                     "this '(' is not closed, or an operator is missing inside it");
    if (scanner_sees(scanner, "=") || scanner_sees(scanner, "!="))
        scanner_fail(scanner, scanner->at,
                     "a value is written valve=shut, with no space, and denied as !valve=shut; "
                     "an equivalence is written <->");
    bool touches = scanner->at[-1] != ' ' && scanner->at[-1] != ')' && !starts_line(scanner);
    scanner_expected(scanner, touches ? "an operator (a name with signs in it needs double quotes)"
                                      : "an operator (&, ^, |, -> or <->)");
}

static uint32_t read_operator(struct formula_reader *reader)
{
    struct scanner *scanner = reader->scanner;
    const char *place = scanner->at;
    uint32_t word = take_sign(scanner, signs);
    if (word || (word = meaning_of(take_word(scanner), joining_words)))
        return word;
    scanner->at = place;
    refuse_operator(reader);
}

static bool is_at_end(const struct formula_reader *reader)
{
    const struct scanner *scanner = reader->scanner;
    return scanner->at == scanner->end || (reader->by_lines && !reader->brackets &&
                                           (scanner_line_end(scanner) || sees_comment(scanner) ||
                                            *scanner->at == ';' || *scanner->at == '['));
}

void formula_read(struct formula_reader *reader, numbers *code)
{
    struct scanner *scanner = reader->scanner;
    for (;;) {
        uint32_t atom = read_operand(reader);
        array_push(scanner->pool, code, atom);
        read_closings(reader, code);
        if (is_at_end(reader))
            break;
        if (scanner_take(scanner, ",")) {
            read_comma(reader, code);
            continue;
        }
        uint32_t word = read_operator(reader);
        emit_down_to(reader, word == FORMULA_IMPLIES ? FORMULA_OR : word, code);
        put_aside(reader, (struct formula_waiting){.word = word});
    }
    emit_down_to(reader, FORMULA_EQUIVALENT, code);
    if (reader->waiting.size)
        scanner_fail(scanner, last_bracket(reader), "this '(' is not closed");
}

void formula_parse(struct pool *pool, const char *text, size_t length, size_t max_nesting,
                   struct namer *namer, numbers *code)
{
    struct scanner scanner = scanner_make(pool, text, length);
    struct formula_reader reader = {
        .scanner = &scanner, .namer = namer, .max_nesting = max_nesting};
    formula_read(&reader, code);
    array_free(pool, &reader.waiting);
    array_free(pool, &scanner.unquoted);
}
