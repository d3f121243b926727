/* ISCAS netlists, with what ABC and the ITC-99 circuits add to them. */
#include "protocol/formats/netlist/netlist.h"

#include <ctype.h>

enum { WIDEST_LUT = 16 };

struct bench {
    struct loader *loader;
    struct scanner *scanner;
    struct netlist netlist;
    ARRAY(struct word) names; /* of the inputs of the gate being read */
    numbers inputs;           /* the same, as terms */
    bool has_mux;
};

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
static void expect_sign(struct bench *bench, const char *sign, const char *what)
{
    struct scanner *scanner = bench->scanner;
    const char *after_word = scanner->at;
    if (take_sign(scanner, sign))
        return;
    if (*sign == ')' && scanner->at == scanner->end) {
        loader_warn(bench->loader, after_word, "the last ')' is missing");
        return;
    }
    scanner->at = after_word;
    scanner_skip_blanks(scanner);
    scanner_expected(scanner, what);
}

static uint32_t wire_named(struct bench *bench, struct word name)
{
    return loader_symbol(bench->loader, name.at, name);
}

static void read_port(struct bench *bench, bool is_input)
{
    struct word name = read_word(bench->scanner, "a signal's name");
    (is_input ? netlist_add_input : netlist_add_output)(&bench->netlist, name.at,
                                                        wire_named(bench, name));
    expect_sign(bench, ")", "')'");
}

/* Reads a list in brackets, which for a constant may be empty or left out. */
static void read_names(struct bench *bench, bool may_be_none)
{
    struct scanner *scanner = bench->scanner;
    bench->names.size = 0;
    if (!may_be_none)
        expect_sign(bench, "(", "'('");
    else if (!take_sign(scanner, "(") || take_sign(scanner, ")"))
        return;
    struct word name;
    do {
        name = read_word(scanner, "a signal's name");
        array_push(bench->loader->pool, &bench->names, name);
    } while (take_sign(scanner, ","));
    scanner->at = name.at + name.length;
    expect_sign(bench, ")", "',' or ')'");
}

static void check_count(struct bench *bench, struct word kind, size_t count, const char *words)
{
    if (bench->names.size != count)
        scanner_fail(bench->scanner,
                     bench->names.size > count ? bench->names.at[count].at : kind.at,
                     "a %.*s gate takes %s", WORD_SHOWN(kind), words);
}

static const term *input_terms(struct bench *bench)
{
    bench->inputs.size = 0;
    array_each (name, &bench->names) {
        uint32_t wire = wire_named(bench, *name);
        netlist_use(&bench->netlist, name->at, wire);
        array_push(bench->loader->pool, &bench->inputs,
                   term_make(&bench->netlist.terms, TERM_SYMBOL, wire, 0));
    }
    return bench->inputs.at;
}

static term read_primitive(struct bench *bench, struct word kind, const struct primitive *primitive)
{
    read_names(bench, false);
    if (primitive->joint == TERM_NOT)
        check_count(bench, kind, 1, "one input");
    return primitive_apply(primitive, &bench->netlist.terms, input_terms(bench), bench->names.size);
}

static term read_mux(struct bench *bench, struct word kind)
{
    read_names(bench, false);
    check_count(bench, kind, 3, "three inputs");
    if (!bench->has_mux)
        loader_warn(bench->loader, kind.at,
                    "tools disagree on MUX(s, a, b); here it is a when s is false, and else b");
    bench->has_mux = true;
    const term *inputs = input_terms(bench);
    return term_choose(&bench->netlist.terms, inputs[0], inputs[2], inputs[1]);
}

/* The rows of a table such as 0x8, as constants. */
static term *read_rows(struct bench *bench, struct word table, size_t count)
{
    loader_expand(bench->loader, table.at, count);
    term *rows = pool_make(bench->loader->pool, term, count);
    for (size_t i = 0; i < table.length - strlen("0x"); i++) {
        int digit = hex_value(table.at[table.length - 1 - i]);
        if (digit < 0)
            scanner_fail(bench->scanner, table.at,
                         "a LUT's table must be hexadecimal, such as 0x8");
        for (size_t row = 4 * i; digit; row++, digit >>= 1) {
            if (row >= count)
                scanner_fail(bench->scanner, table.at,
                             "this table has more than the %zu rows that the inputs give", count);
            rows[row] = digit & 1;
        }
    }
    return rows;
}

/* Each input in turn halves the table. Rows that repeat share a term, so that the next input can be
 * seen not to matter. */
static term read_lut(struct bench *bench)
{
    struct word table = read_word(bench->scanner, "a table, such as 0x8");
    if (table.length <= strlen("0x") || table.at[0] != '0' || tolower(table.at[1]) != 'x')
        scanner_fail(bench->scanner, table.at, "a LUT's table must be hexadecimal, such as 0x8");
    read_names(bench, true);
    if (bench->names.size > WIDEST_LUT)
        loader_fail_limit(bench->loader, table.at, "a LUT may have %d inputs at most", WIDEST_LUT);
    const term *input = input_terms(bench);
    size_t count = (size_t)1 << bench->names.size;
    term *rows = read_rows(bench, table, count);
    for (; count /= 2; input++) {
        term low = NO_TERM, high = NO_TERM;
        for (size_t i = 0; i < count; i++) {
            bool repeats = rows[2 * i] == low && rows[2 * i + 1] == high;
            low = rows[2 * i];
            high = rows[2 * i + 1];
            rows[i] = repeats ? rows[i - 1] : term_choose(&bench->netlist.terms, *input, high, low);
        }
    }
    term function = rows[0];
    pool_free(bench->loader->pool, rows);
    return function;
}

static term constant_named(struct word name)
{
    if (word_is_in_any_case(name, "vdd") || word_is_in_any_case(name, "vcc") ||
        word_is_in_any_case(name, "const1"))
        return TERM_TRUE;
    return word_is_in_any_case(name, "gnd") || word_is_in_any_case(name, "const0") ? TERM_FALSE
                                                                                   : NO_TERM;
}

static term read_function(struct bench *bench, struct word kind)
{
    const struct primitive *primitive = primitive_find(kind);
    if (primitive)
        return read_primitive(bench, kind, primitive);
    if (word_is_in_any_case(kind, "lut"))
        return read_lut(bench);
    if (word_is_in_any_case(kind, "mux"))
        return read_mux(bench, kind);
    if (constant_named(kind) == NO_TERM) {
        bench->scanner->at = kind.at;
        scanner_expected(bench->scanner, "a gate (and, nand, or, nor, xor, xnor, not, buf, buff, "
                                         "mux, lut, dff, vdd or gnd)");
    }
    read_names(bench, true);
    check_count(bench, kind, 0, "no input");
    return constant_named(kind);
}

/* ABC writes DFFRSE(d, gnd, gnd, gnd, gnd). A control that is in use is cut as the data are. */
static void read_flip_flop(struct bench *bench, struct word kind)
{
    read_names(bench, false);
    if (word_is_in_any_case(kind, "dff"))
        check_count(bench, kind, 1, "one input");
    array_each (name, &bench->names)
        if (name == bench->names.at || constant_named(*name) == NO_TERM)
            netlist_add_next_state(&bench->netlist, name->at, wire_named(bench, *name));
}

static void read_gate(struct bench *bench, struct word output)
{
    struct netlist *netlist = &bench->netlist;
    uint32_t wire = wire_named(bench, output);
    struct word kind = read_word(bench->scanner, "a gate");
    if (word_is_in_any_case(kind, "dff") || word_is_in_any_case(kind, "dffrse")) {
        netlist_add_state(netlist, output.at, wire);
        read_flip_flop(bench, kind);
        return;
    }
    /* Searches start from the order of the symbols, in which a gate's assumption is by its output.
     */
    netlist_health(netlist, output.at, wire);
    netlist_add_gate(netlist, output.at, wire, read_function(bench, kind), NULL);
    terms_truncate(&netlist->terms, TERM_TRUE + 1);
}

void read_bench(struct loader *loader)
{
    struct scanner *scanner = &loader->scanner;
    struct bench bench = {.loader = loader, .scanner = scanner, .netlist = netlist_make(loader)};
    for (skip_comments(scanner); scanner->at < scanner->end; skip_comments(scanner)) {
        struct word first = read_word(scanner, "INPUT, OUTPUT or a gate's output");
        bool is_input = word_is_in_any_case(first, "input");
        if ((is_input || word_is_in_any_case(first, "output")) && take_sign(scanner, "(")) {
            read_port(&bench, is_input);
        } else {
            expect_sign(&bench, "=", "'='");
            read_gate(&bench, first);
        }
    }
    netlist_finish(&bench.netlist);
}
