/* ISCAS netlists. A gate becomes the formula "ok(n)" -> (n <-> ...), whose code is built here
 * beside its text, to spare the parser. */
#include "core/base/formula.h"
#include "protocol/formats/loader.h"

#include <math.h>
#include <strings.h>

#define HEALTH 0.99

static const struct gate {
    const char *name, *sign;
    uint32_t word; /* 0 for a gate with one input */
    bool inverts;
} gates[] = {
    {"nand", " & ", FORMULA_AND, true},
    {"not", "", 0, true},
    {"and", " & ", FORMULA_AND, false},
    {"buff", "", 0, false},
    {"or", " | ", FORMULA_OR, false},
    {"nor", " | ", FORMULA_OR, true},
    {"xor", " ^ ", FORMULA_XOR, false},
    {"xnor", " ^ ", FORMULA_XOR, true},
    {"buf", "", 0, false},
};

struct use {
    uint32_t symbol;
    struct word name;
};

struct netlist {
    struct loader *loader;
    struct scanner *scanner;
    struct writer text;
    ARRAY(struct use) uses;
};

static bool spells(struct word word, const char *name)
{
    return word.length == strlen(name) && !strncasecmp(word.at, name, word.length);
}

static void skip_comments(struct scanner *scanner)
{
    for (scanner_skip_space(scanner); scanner_sees(scanner, "#"); scanner_skip_space(scanner))
        scanner_skip_line(scanner);
}

static bool take_sign(struct scanner *scanner, const char *sign)
{
    skip_comments(scanner);
    return scanner_take(scanner, sign);
}

static bool is_sign(char byte)
{
    return byte == '(' || byte == ')' || byte == ',' || byte == '=' || byte == '#';
}

static struct word read_word(struct scanner *scanner, const char *what)
{
    skip_comments(scanner);
    const char *start = scanner->at;
    while (!scanner_at_gap(scanner) && !is_sign(*scanner->at))
        scanner->at++;
    if (scanner->at == start)
        scanner_expected(scanner, what);
    return (struct word){start, scanner->at - start};
}

/* A fault is placed after the last word, not at whatever a later line starts with. */
static void expect_sign(struct netlist *netlist, const char *sign, const char *what)
{
    struct scanner *scanner = netlist->scanner;
    const char *after_word = scanner->at;
    if (take_sign(scanner, sign))
        return;
    if (*sign == ')' && scanner->at == scanner->end) {
        loader_warn(netlist->loader, after_word, "the last ')' is missing");
        return;
    }
    scanner->at = after_word;
    scanner_skip_blanks(scanner);
    scanner_expected(scanner, what);
}

static uint32_t use_signal(struct netlist *netlist, struct word name)
{
    uint32_t symbol = loader_symbol(netlist->loader, name.at, name);
    array_push(netlist->loader->pool, &netlist->uses, (struct use){symbol, name});
    return symbol;
}

static uint32_t define_signal(struct netlist *netlist, struct word name)
{
    uint32_t symbol = loader_symbol(netlist->loader, name.at, name);
    if (!loader_mark(netlist->loader, symbol, MARK_DEFINED))
        scanner_fail(netlist->scanner, name.at, "%.*s is already an input or a gate's output",
                     (int)name.length, name.at);
    return symbol;
}

static void read_port(struct netlist *netlist, bool is_input)
{
    struct loader *loader = netlist->loader;
    struct word name = read_word(netlist->scanner, "a signal's name");
    if (is_input)
        define_signal(netlist, name);
    else
        use_signal(netlist, name);
    texts *ports = is_input ? &loader->load->inputs : &loader->load->outputs;
    array_push(loader->pool, ports, pool_copy(loader->pool, name.at, name.length));
    expect_sign(netlist, ")", "')'");
}

static void emit(struct netlist *netlist, uint32_t word)
{
    array_push(netlist->loader->pool, &netlist->loader->body, word);
}

/* Adds a name to the text, and its literal to the code. */
static void emit_name(struct netlist *netlist, struct word name, uint32_t symbol)
{
    bool is_constant = spells(name, "true") || spells(name, "false");
    if (!is_constant && formula_name_length(name.at, name.length) == name.length)
        write_bytes(&netlist->text, name.at, name.length);
    else
        write_quoted(&netlist->text, name);
    emit(netlist, lit_make(symbol, false));
}

static void emit_health(struct netlist *netlist, struct word output)
{
    char room[LONGEST_SYMBOL + sizeof "ok()"] = "ok(";
    struct word name = {room, output.length + strlen("ok()")};
    memcpy(room + strlen("ok("), output.at, output.length);
    room[name.length - 1] = ')';
    uint32_t symbol = loader_symbol(netlist->loader, output.at, name);
    loader_assume(netlist->loader, (struct assumption){lit_make(symbol, false), 0, HEALTH, 0});
    emit_name(netlist, name, symbol);
}

static const struct gate *read_kind(struct scanner *scanner)
{
    struct word name = read_word(scanner, "a gate");
    for (size_t i = 0; i < sizeof gates / sizeof *gates; i++)
        if (spells(name, gates[i].name))
            return &gates[i];
    scanner->at = name.at;
    scanner_expected(scanner, "a gate (and, nand, or, nor, xor, xnor, not, buf or buff)");
}

static void read_inputs(struct netlist *netlist, const struct gate *gate)
{
    struct scanner *scanner = netlist->scanner;
    expect_sign(netlist, "(", "'('");
    for (bool is_first = true;; is_first = false) {
        struct word name = read_word(scanner, "a signal's name");
        if (!is_first && !gate->word)
            scanner_fail(scanner, name.at, "a %s gate takes one input", gate->name);
        write_raw(&netlist->text, is_first ? "" : gate->sign);
        emit_name(netlist, name, use_signal(netlist, name));
        if (!is_first)
            emit(netlist, gate->word);
        if (!take_sign(scanner, ",")) {
            scanner->at = name.at + name.length;
            break;
        }
    }
    expect_sign(netlist, ")", "',' or ')'");
}

static void read_gate(struct netlist *netlist, struct word output)
{
    struct writer *text = &netlist->text;
    uint32_t symbol = define_signal(netlist, output);
    const struct gate *gate = read_kind(netlist->scanner);
    bool has_parentheses = gate->inverts && gate->word;
    text->bytes.size = 0;
    emit_health(netlist, output);
    write_raw(text, " -> (");
    emit_name(netlist, output, symbol);
    write_raw(text, has_parentheses ? " <-> !(" : gate->inverts ? " <-> !" : " <-> ");
    read_inputs(netlist, gate);
    write_raw(text, has_parentheses ? "))" : ")");
    write_bytes(text, "", 1);
    if (gate->inverts)
        emit(netlist, FORMULA_NOT);
    emit(netlist, FORMULA_EQUIVALENT);
    emit(netlist, FORMULA_IMPLIES);
    loader_add(netlist->loader, STATEMENT_FORMULA, lit_make(symbol, false), text->bytes.at);
}

void read_bench(struct loader *loader)
{
    struct scanner *scanner = &loader->scanner;
    struct netlist netlist = {.loader = loader, .scanner = scanner, .text.pool = loader->pool};
    for (skip_comments(scanner); scanner->at < scanner->end; skip_comments(scanner)) {
        struct word first = read_word(scanner, "INPUT, OUTPUT or a gate's output");
        if ((spells(first, "input") || spells(first, "output")) && take_sign(scanner, "(")) {
            read_port(&netlist, spells(first, "input"));
        } else {
            expect_sign(&netlist, "=", "'='");
            read_gate(&netlist, first);
        }
    }
    array_each (use, &netlist.uses)
        if (loader_mark(loader, use->symbol, MARK_DEFINED))
            loader_warn(loader, use->name.at, "%.*s is neither an input nor a gate's output",
                        (int)use->name.length, use->name.at);
}
