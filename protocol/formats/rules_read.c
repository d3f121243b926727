/* Reads the `rules` format: declarations and formulas, one a line. */
#include "protocol/formats/number.h"
#include "protocol/formats/rules_reader.h"

#include <math.h>

/* What the brackets after a statement say. */
struct attributes {
    const char *place;
    int form; /* an enum statement_form, or -1 */
    lit head;
    uint32_t level;
};

static struct word peek_word(const struct scanner *scanner)
{
    return (struct word){scanner->at, formula_name_length(scanner->at, scanner->end - scanner->at)};
}

/* Each of these skips the blanks before what it takes. */
static bool take_keyword(struct scanner *scanner, const char *keyword)
{
    scanner_skip_blanks(scanner);
    struct word word = peek_word(scanner);
    bool seen = word_is_in_any_case(word, keyword);
    scanner->at += seen ? word.length : 0;
    return seen;
}

static bool take_sign(struct scanner *scanner, const char *sign)
{
    scanner_skip_blanks(scanner);
    return scanner_take(scanner, sign);
}

/* The line goes on after a comma. */
static bool take_comma(struct scanner *scanner)
{
    bool seen = take_sign(scanner, ",");
    if (seen)
        formula_skip_lines(scanner);
    return seen;
}

static bool take_negation(struct scanner *scanner)
{
    return !scanner_sees(scanner, "->") &&
           (scanner_take(scanner, "-") || scanner_take(scanner, "!") ||
            scanner_take(scanner, "~") || scanner_take(scanner, "¬") ||
            take_keyword(scanner, "not"));
}

static bool is_at_line_end(struct scanner *scanner)
{
    scanner_skip_blanks(scanner);
    return scanner_at_gap(scanner) || scanner_sees(scanner, "#") || scanner_sees(scanner, "//");
}

static void end_line(struct scanner *scanner, const char *expected)
{
    if (take_sign(scanner, ";"))
        expected = "the end of the line, since each statement has its own";
    if (!is_at_line_end(scanner))
        scanner_expected(scanner, expected);
}

/* A name, which lasts until the next. Only a choice's value may be a keyword with no quotes. */
static struct word read_name(struct scanner *scanner, const char *what, bool is_value)
{
    const char *place = scanner->at;
    struct word name = peek_word(scanner);
    if (!is_value && formula_is_keyword(name))
        scanner_fail(scanner, place, "expected %s, and '%.*s' is one only in double quotes", what,
                     (int)name.length, name.at);
    scanner->at += name.length;
    if (!name.length && !scanner_sees(scanner, "\""))
        scanner_expected(scanner, what);
    if (!name.length)
        name = scanner_quoted(scanner);
    if (!is_value || !name.length)
        scanner_check_symbol(scanner, place, name);
    return name;
}

static const char *read_lasting_name(struct rules *rules, const char *what)
{
    struct word name = read_name(rules->scanner, what, false);
    return pool_copy(rules->loader->pool, name.at, name.length);
}

static uint32_t use_symbol(struct rules *rules, const char *place, struct word name)
{
    struct loader *loader = rules->loader;
    budget_spend(pool_budget(loader->pool), 8);
    uint32_t symbol = loader_symbol(loader, place, name);
    if (loader_mark(loader, symbol, MARK_DEFINED))
        array_push(loader->pool, &rules->uses, (struct first_use){symbol, place});
    return symbol;
}

static uint32_t name_in_formula(struct namer *namer, const char *name, size_t length)
{
    struct rules *rules = (struct rules *)namer;
    return use_symbol(rules, rules->formulas.place, (struct word){name, length});
}

static uint32_t read_symbol(struct rules *rules)
{
    scanner_skip_blanks(rules->scanner);
    const char *place = rules->scanner->at;
    return use_symbol(rules, place, read_name(rules->scanner, "a name", false));
}

static lit read_literal(struct rules *rules)
{
    bool negated = take_negation(rules->scanner);
    return lit_make(read_symbol(rules), negated);
}

static bool sees_digit(const struct scanner *scanner, size_t ahead)
{
    return (size_t)(scanner->end - scanner->at) > ahead && (unsigned)scanner->at[ahead] - '0' < 10;
}

static bool sees_number(struct scanner *scanner)
{
    scanner_skip_blanks(scanner);
    return sees_digit(scanner, 0) || (scanner_sees(scanner, ".") && sees_digit(scanner, 1));
}

static struct word read_number(struct scanner *scanner, const char *what)
{
    scanner_skip_blanks(scanner);
    struct word number = peek_word(scanner);
    scanner->at += number.length;
    if (number.length && (scanner->at[-1] | 0x20) == 'e' &&
        (scanner_take(scanner, "-") || scanner_take(scanner, "+")))
        scanner->at += peek_word(scanner).length;
    number.length = scanner->at - number.at;
    if (isnan(decimal_value(number))) {
        scanner->at = number.at;
        scanner_expected(scanner, what);
    }
    if (!isnan(number_whole(number)) && scanner_sees(scanner, ",") && sees_digit(scanner, 1))
        scanner_fail(scanner, number.at,
                     "a number has no comma: write 0.5 or 1000, or put a space after the comma");
    return number;
}

static double read_probability(struct scanner *scanner)
{
    struct word number = read_number(scanner, "a probability, such as 0.9 or 90%");
    double probability = take_sign(scanner, "%") ? number_per_cent(number) : decimal_value(number);
    if (probability > 1)
        scanner_fail(scanner, number.at, "a probability is at most 1, or 100%%");
    return probability;
}

static uint32_t read_level(struct scanner *scanner)
{
    struct word number = read_number(scanner, "a level");
    amount level = number_whole(number);
    if (!(level >= 1 && level <= INT32_MAX))
        scanner_fail(scanner, number.at, "a level is a whole number from 1 to %d", INT32_MAX);
    return (uint32_t)level;
}

static struct assumption read_assumption(struct rules *rules)
{
    struct scanner *scanner = rules->scanner;
    struct assumption assumption = {.literal = read_literal(rules), .probability = NAN};
    for (;;)
        if (isnan(assumption.probability) &&
            (sees_number(scanner) || take_keyword(scanner, "probability")))
            assumption.probability = read_probability(scanner);
        else if (assumption.cost == 0 && take_keyword(scanner, "cost"))
            assumption.cost = stated_cost(number_value(read_number(scanner, "a cost, 0 or more")));
        else if (!assumption.level && take_keyword(scanner, "level"))
            assumption.level = read_level(scanner);
        else
            return assumption;
}

static void read_assumptions(struct rules *rules)
{
    do
        loader_assume(rules->loader, read_assumption(rules));
    while (take_comma(rules->scanner));
    end_line(rules->scanner, "',', or one each of a probability, a cost and a level");
}

static void read_ports(struct rules *rules, texts *names)
{
    struct pool *pool = rules->loader->pool;
    do {
        const char *place = rules->scanner->at, *name = read_lasting_name(rules, "a name");
        budget_spend(pool_budget(pool), 10);
        array_push(pool, names, name);
        array_push(pool, &rules->ports, (struct port_use){name, place});
    } while (take_comma(rules->scanner));
    end_line(rules->scanner, "',' or the end of the line");
}

static void read_inputs(struct rules *rules)
{
    read_ports(rules, &rules->loader->load->inputs);
}

static void read_outputs(struct rules *rules)
{
    read_ports(rules, &rules->loader->load->outputs);
}

static bool take_form(struct scanner *scanner, int *form)
{
    for (int other = STATEMENT_JUSTIFICATION; *form < 0 && other < STATEMENT_CHOICE; other++)
        if (take_keyword(scanner, statement_form_name(other))) {
            *form = other;
            return true;
        }
    return false;
}

static struct attributes read_attributes(struct rules *rules, bool is_choice)
{
    struct scanner *scanner = rules->scanner;
    struct attributes given = {.form = -1, .head = NO_LIT};
    if (!take_sign(scanner, "["))
        return given;
    given.place = scanner->at - 1;
    do {
        formula_skip_lines(scanner);
        if (!given.level && take_keyword(scanner, "level"))
            given.level = read_level(scanner);
        else if (!is_choice && given.head == NO_LIT && take_keyword(scanner, "head"))
            given.head = lit_make(read_symbol(rules), false);
        else if (is_choice || !take_form(scanner, &given.form))
            scanner_expected(scanner, is_choice ? "'level'"
                                                : "'level', 'head' or a form (a name with "
                                                  "brackets in it needs double quotes)");
        formula_skip_lines(scanner);
    } while (scanner_take(scanner, ","));
    if (!scanner_take(scanner, "]"))
        scanner_expected(scanner, "',' or ']'");
    if (given.head != NO_LIT && given.form >= 0 && given.form != STATEMENT_FORMULA)
        scanner_fail(scanner, given.place, "only a formula takes a head");
    return given;
}

static void add(struct rules *rules, struct statement statement, uint32_t level)
{
    struct loader *loader = rules->loader;
    budget_spend(pool_budget(loader->pool), 10 + 5 * statement.body.size);
    statement.level = level;
    statement.informant = loader->load->informant;
    change_add(loader->change, &statement);
    loader->load->statements++;
}

/* The symbol `name=value`. */
static lit read_value(struct rules *rules, const char *name)
{
    const char *place = rules->scanner->at;
    struct word value = read_name(rules->scanner, "a value", true);
    struct writer *symbol = &rules->text;
    symbol->bytes.size = 0;
    write_raw(symbol, name);
    write_raw(symbol, "=");
    write_bytes(symbol, value.at, value.length);
    return lit_make(use_symbol(rules, place, (struct word){symbol->bytes.at, symbol->bytes.size}),
                    false);
}

static const char *spell(const void *change, uint32_t symbol)
{
    return change_name(change, symbol);
}

/* Reads from the ':' on. The values are the choice's own if `has_own_values`, or else literals. */
static void read_values(struct rules *rules, const char *place, const char *name,
                        bool has_own_values)
{
    struct loader *loader = rules->loader;
    struct scanner *scanner = rules->scanner;
    if (!take_sign(scanner, ":"))
        scanner_expected(scanner, "':' and the values");
    formula_skip_lines(scanner);
    loader->body.size = rules->priors.size = 0;
    do {
        const char *value = scanner->at;
        lit literal = has_own_values ? read_value(rules, name) : read_literal(rules);
        array_push(loader->pool, &loader->body, literal);
        if (sees_number(scanner))
            array_push(loader->pool, &rules->priors, read_probability(scanner));
        if (rules->priors.size && rules->priors.size < loader->body.size)
            scanner_fail(scanner, value, "either every value of a choice has a prior, or none has");
    } while (take_comma(scanner));
    uint32_t level = read_attributes(rules, true).level;
    end_line(scanner, "',', a prior or the end of the line");
    struct statement choice = {.form = STATEMENT_CHOICE,
                               .body = set_of(&loader->body),
                               .head = NO_LIT,
                               .name = name,
                               .priors = rules->priors.size ? rules->priors.at : NULL};
    struct error fault;
    if (change_find_choice_fault(loader->change, &choice, &fault))
        scanner_fail(scanner, place, "%s", fault.message);
    if (choice_list_add(&rules->choices, &choice, place, spell, loader->change))
        scanner_fail(scanner, place, "the choice \"%s\" is declared twice", name);
    add(rules, choice, level);
}

static void read_choice(struct rules *rules)
{
    const char *place = rules->scanner->at, *name = read_lasting_name(rules, "the choice's name");
    if (strchr(name, '='))
        scanner_fail(rules->scanner, place,
                     "a choice's name has no '='; write: choice valve: ok, shut");
    read_values(rules, place, name, true);
}

static void read_one_of(struct rules *rules)
{
    const char *place = rules->scanner->at;
    read_values(rules, place, *place == ':' ? NULL : read_lasting_name(rules, "a name or ':'"),
                false);
}

void rules_write_on_one_line(struct writer *writer, struct word text)
{
    struct scanner scanner = {.at = text.at, .end = text.at + text.length};
    bool in_quotes = false;
    for (formula_skip_lines(&scanner); scanner.at < scanner.end;) {
        const char *at = scanner.at;
        if (!in_quotes && (scanner_at_gap(&scanner) || *at == '#' || *at == '/')) {
            formula_skip_lines(&scanner);
            write_raw(writer, scanner.at < scanner.end ? " " : "");
        } else {
            in_quotes ^= *at == '"';
            scanner.at += *at == '\\' ? 2 : 1;
            write_bytes(writer, at, scanner.at - at);
        }
    }
}

static void read_formula(struct rules *rules)
{
    struct scanner *scanner = rules->scanner;
    numbers *code = &rules->loader->body;
    struct word text = {scanner->at, 0};
    if (scanner_sees(scanner, "->"))
        scanner_fail(scanner, text.at,
                     "'->' needs a formula before it on its line; a fact is written alone");
    code->size = 0;
    formula_read(&rules->formulas, code);
    text.length = scanner->at - text.at;
    struct attributes given = read_attributes(rules, false);
    end_line(scanner, "the end of the line");
    bool is_recast = false;
    if (given.form < 0 && given.head == NO_LIT)
        is_recast = recast_as_horn(&rules->recaster, set_of(code));
    else if (given.form >= 0 && given.form != STATEMENT_FORMULA &&
             !(is_recast = recast_as(&rules->recaster, set_of(code), given.form)))
        scanner_fail(scanner, given.place, "this is not written as a %s",
                     statement_form_name(given.form));
    if (is_recast) {
        array_each (statement, &rules->recaster.statements)
            add(rules, *statement, given.level);
        return;
    }
    rules->text.bytes.size = 0;
    rules_write_on_one_line(&rules->text, text);
    write_bytes(&rules->text, "", 1);
    add(rules,
        (struct statement){.form = STATEMENT_FORMULA,
                           .body = set_of(code),
                           .head = given.head,
                           .text = rules->text.bytes.at},
        given.level);
}

/* A keyword starts a declaration only where no formula could go on so: `input -> output` is one. */
static bool sees_declared(struct scanner ahead)
{
    scanner_skip_blanks(&ahead);
    struct word word = peek_word(&ahead);
    return take_negation(&ahead) || scanner_sees(&ahead, "\"") || scanner_sees(&ahead, ":") ||
           (word.length && !word_is_in_any_case(word, "and") && !word_is_in_any_case(word, "or") &&
            !word_is_in_any_case(word, "xor"));
}

static void read_line(struct rules *rules)
{
    static const struct {
        const char *keyword;
        void (*read)(struct rules *rules);
    } declarations[] = {{"assume", read_assumptions}, {"choice", read_choice},
                        {"one_of", read_one_of},      {"input", read_inputs},
                        {"inputs", read_inputs},      {"output", read_outputs},
                        {"outputs", read_outputs}};
    struct scanner *scanner = rules->scanner, ahead = *scanner;
    struct word word = peek_word(scanner);
    ahead.at += word.length;
    for (size_t i = 0; i < sizeof declarations / sizeof *declarations; i++)
        if (word_is_in_any_case(word, declarations[i].keyword) && sees_declared(ahead)) {
            scanner->at = ahead.at;
            scanner_skip_blanks(scanner);
            declarations[i].read(rules);
            return;
        }
    if (word_is_in_any_case(word, "assume") && is_at_line_end(&ahead))
        scanner_expected(&ahead, "what to assume");
    read_formula(rules);
}

void read_rules(struct loader *loader)
{
    struct scanner *scanner = &loader->scanner;
    struct rules rules = {.namer = {name_in_formula},
                          .loader = loader,
                          .scanner = scanner,
                          .recaster.pool = loader->pool,
                          .choices = choice_list_make(loader->pool, change_before(loader->change)),
                          .text.pool = loader->pool};
    rules.formulas = (struct formula_reader){.scanner = scanner,
                                             .namer = &rules.namer,
                                             .max_nesting = loader->load->max_nesting,
                                             .by_lines = true};
    for (formula_skip_lines(scanner); scanner->at < scanner->end; formula_skip_lines(scanner))
        read_line(&rules);
    rules_check_names(&rules);
    const texts *inputs = &loader->load->inputs, *outputs = &loader->load->outputs;
    change_add_ports(loader->change, PORT_INPUT, (struct ports){inputs->at, inputs->size});
    change_add_ports(loader->change, PORT_OUTPUT, (struct ports){outputs->at, outputs->size});
}
