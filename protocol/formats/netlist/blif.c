/* The Berkeley Logic Interchange Format, as SIS, ABC and Yosys write it. */
#include "protocol/formats/netlist/design.h"

struct blif {
    struct loader *loader;
    struct scanner *scanner;
    struct design design;
    struct dictionary *nets; /* the scope is the model */
    numbers inputs;          /* of the table being read, as terms */
    bool is_in_model, follows_instance;
};

/* Timing, area and attributes, none of which bears on the logic. */
static const char *const remarks[] = {
    ".area",           ".attr",           ".clock_event",     ".cycle",
    ".default_",       ".delay",          ".input_arrival",   ".input_drive",
    ".max_input_load", ".output_load",    ".output_required", ".param",
    ".wire",           ".and_gate_delay", ".latch_order",     ".input_required",
    ".output_arrival",
};

/* Moves past a backslash that continues the line. */
static bool take_continuation(struct scanner *scanner)
{
    const char *start = scanner->at;
    if (!scanner_take(scanner, "\\"))
        return false;
    scanner_skip_blanks(scanner);
    size_t line_end = scanner_line_end(scanner);
    bool continues = line_end || scanner->at == scanner->end;
    scanner->at = continues ? scanner->at + line_end : start;
    return continues;
}

/* The next word of the line, which has no length at its end. */
static struct word next_word(struct scanner *scanner)
{
    do
        scanner_skip_blanks(scanner);
    while (take_continuation(scanner));
    if (scanner_sees(scanner, "#"))
        scanner_skip_line(scanner);
    struct word word = {scanner->at, 0};
    while (!scanner_at_gap(scanner) && !(*scanner->at == '\\' && take_continuation(scanner)))
        word.length = ++scanner->at - word.at;
    return word;
}

static struct word expect_word(struct scanner *scanner, const char *what)
{
    struct word word = next_word(scanner);
    if (!word.length)
        scanner_expected(scanner, what);
    return word;
}

static void expect_line_end(struct scanner *scanner)
{
    struct word word = next_word(scanner);
    scanner->at = word.at;
    if (word.length)
        scanner_expected(scanner, "the end of the line");
}

static void skip_words(struct scanner *scanner)
{
    while (next_word(scanner).length)
        continue;
}

/* Moves to the first word of the next line that has one, and says whether there is such a line. */
static bool find_line(struct scanner *scanner)
{
    for (;;) {
        scanner_skip_space(scanner);
        struct word word = next_word(scanner);
        scanner->at = word.at;
        budget_spend(pool_budget(scanner->pool), 5);
        if (word.length || scanner->at == scanner->end)
            return word.length;
    }
}

static uint32_t net_named(struct blif *blif, struct word name)
{
    uint32_t *net = dictionary_entry(blif->nets, blif->design.modules.size, name);
    if (*net == NO_VAR)
        *net = design_add_net(&blif->design, (struct net){.name = name});
    return *net;
}

static void read_ports(struct blif *blif, enum direction direction)
{
    for (struct word name; (name = next_word(blif->scanner)).length;) {
        struct port *port = design_add_port(&blif->design, name);
        *port = (struct port){port->name, port->direction | direction, net_named(blif, name), 1};
    }
}

/* One row of a table, without its output: the conjunction of its literals. */
static term read_cube(struct blif *blif)
{
    struct terms *terms = &blif->design.netlist.terms;
    if (!blif->inputs.size)
        return TERM_TRUE;
    struct word row = next_word(blif->scanner);
    if (row.length != blif->inputs.size)
        scanner_fail(blif->scanner, row.at,
                     "this row has %zu columns, but the table has %zu inputs", row.length,
                     blif->inputs.size);
    term cube = TERM_TRUE;
    for (size_t i = 0; i < row.length; i++) {
        term input = blif->inputs.at[i];
        if (row.at[i] == '0' || row.at[i] == '1')
            cube =
                term_join(terms, TERM_AND, cube, row.at[i] == '1' ? input : term_not(terms, input));
        else if (row.at[i] != '-')
            scanner_fail(blif->scanner, row.at + i, "a row may hold only 0, 1 and -");
    }
    return cube;
}

static term read_cover(struct blif *blif)
{
    struct scanner *scanner = blif->scanner;
    struct terms *terms = &blif->design.netlist.terms;
    term cover = TERM_FALSE;
    char value = '\0';
    while (find_line(scanner) && *scanner->at != '.') {
        cover = term_join(terms, TERM_OR, cover, read_cube(blif));
        struct word output = next_word(scanner);
        if (!word_is(output, "0") && !word_is(output, "1")) {
            scanner->at = output.at;
            scanner_expected(scanner, "the row's output, 0 or 1");
        }
        if (value && value != *output.at)
            scanner_fail(scanner, output.at,
                         "the rows of one table must all give 1, or all give 0");
        value = *output.at;
        expect_line_end(scanner);
    }
    return value == '0' ? term_not(terms, cover) : cover;
}

static void read_table(struct blif *blif)
{
    struct word output = expect_word(blif->scanner, "a signal's name");
    blif->inputs.size = 0;
    for (struct word next; (next = next_word(blif->scanner)).length; output = next)
        array_push(blif->loader->pool, &blif->inputs,
                   design_read_net(&blif->design, net_named(blif, output)));
    uint32_t net = net_named(blif, output);
    design_add_part(&blif->design, (struct part){PART_GATE, net, read_cover(blif), output.at});
}

/* The type, the clock and the first value that may follow mean nothing to a cut. */
static void read_latch(struct blif *blif)
{
    struct word input = expect_word(blif->scanner, "the latch's input");
    struct word output = expect_word(blif->scanner, "the latch's output");
    design_add_part(&blif->design,
                    (struct part){PART_NEXT_STATE, net_named(blif, input), 0, input.at});
    design_add_part(&blif->design,
                    (struct part){PART_STATE, net_named(blif, output), 0, output.at});
    for (int i = 0; i < 3; i++)
        next_word(blif->scanner);
}

static void read_buffer(struct blif *blif)
{
    struct word input = expect_word(blif->scanner, "a signal's name");
    struct word output = expect_word(blif->scanner, "a signal's name");
    term function = design_read_net(&blif->design, net_named(blif, input));
    design_add_part(&blif->design,
                    (struct part){PART_GATE, net_named(blif, output), function, output.at});
}

static void read_instance(struct blif *blif)
{
    struct design *design = &blif->design;
    struct word type = expect_word(blif->scanner, "a model's name");
    design_add_instance(design, type, (struct word){0});
    for (struct word pair; (pair = next_word(blif->scanner)).length;) {
        const char *sign = memchr(pair.at, '=', pair.length), *end = pair.at + pair.length;
        if (!sign || sign == pair.at) {
            blif->scanner->at = pair.at;
            scanner_expected(blif->scanner, "a connection, such as a=n1");
        }
        struct word wire = {sign + 1, end - sign - 1};
        term bit = wire.length
                       ? term_make(&design->netlist.terms, TERM_NET, net_named(blif, wire), 0)
                       : NO_TERM;
        design_connect(design, (struct word){pair.at, sign - pair.at}, &bit, 1, NO_TERM);
    }
}

static void read_instance_name(struct blif *blif)
{
    struct word name = expect_word(blif->scanner, "a cell's name");
    if (blif->follows_instance)
        array_last(&blif->design.instances).name = name;
}

static void skip_to_end(struct blif *blif)
{
    struct scanner *scanner = blif->scanner;
    for (skip_words(scanner); find_line(scanner); skip_words(scanner)) {
        struct word first = next_word(scanner);
        if (word_is(first, ".end") || word_is(first, ".model")) {
            scanner->at = first.at;
            return;
        }
    }
}

static bool is_remark(struct word command)
{
    for (size_t i = 0; i < sizeof remarks / sizeof *remarks; i++)
        if (word_starts(command, remarks[i]))
            return true;
    return false;
}

/* Those commands that read on to the start of a later line. */
static bool read_block(struct blif *blif, struct word command)
{
    if (word_is(command, ".names")) {
        read_table(blif);
        return true;
    }
    if (word_is(command, ".exdc"))
        loader_warn(blif->loader, command.at, "the don't-care network of .exdc was not read");
    else if (word_is(command, ".blackbox"))
        design_find_fault(&blif->design, command.at, "this model is a black box, with no gates");
    else if (word_is(command, ".start_kiss"))
        design_find_fault(&blif->design, command.at,
                          "a state table is not read; encode it as latches and gates first");
    else
        return false;
    skip_to_end(blif);
    return true;
}

static void read_command(struct blif *blif, struct word command)
{
    bool is_instance = word_is(command, ".subckt") || word_is(command, ".gate");
    if (word_is(command, ".inputs") || word_is(command, ".clock"))
        read_ports(blif, DIRECTION_IN);
    else if (word_is(command, ".outputs"))
        read_ports(blif, DIRECTION_OUT);
    else if (word_is(command, ".latch"))
        read_latch(blif);
    else if (word_is(command, ".conn") || word_is(command, ".barbuf"))
        read_buffer(blif);
    else if (is_instance)
        read_instance(blif);
    else if (word_is(command, ".cname"))
        read_instance_name(blif);
    else if (word_is(command, ".end"))
        blif->is_in_model = false;
    else if (is_remark(command))
        skip_words(blif->scanner);
    else {
        blif->scanner->at = command.at;
        scanner_expected(blif->scanner, "a command, such as .names, .latch, .subckt or .end");
    }
    blif->follows_instance = is_instance;
    expect_line_end(blif->scanner);
}

static void read_line(struct blif *blif)
{
    struct scanner *scanner = blif->scanner;
    struct word command = next_word(scanner);
    if (word_is(command, ".search")) {
        struct word file = expect_word(scanner, "a file's name");
        if (blif->loader->text_count == 1)
            loader_warn(blif->loader, command.at,
                        "%.*s was not read; load it together with this text", WORD_SHOWN(file));
        expect_line_end(scanner);
    } else if (word_is(command, ".model")) {
        design_add_module(&blif->design, next_word(scanner));
        blif->is_in_model = true;
        blif->follows_instance = false;
        skip_words(scanner);
    } else if (!blif->is_in_model && (blif->design.modules.size || *command.at != '.')) {
        scanner->at = command.at;
        scanner_expected(scanner, ".model");
    } else {
        if (!blif->is_in_model)
            design_add_module(&blif->design, (struct word){command.at, 0});
        blif->is_in_model = true;
        if (read_block(blif, command))
            blif->follows_instance = false;
        else
            read_command(blif, command);
    }
}

void read_blif(struct loader *loader)
{
    struct blif blif = {loader, &loader->scanner, design_make(loader),
                        .nets = dictionary_new(loader->pool)};
    do {
        while (find_line(blif.scanner))
            read_line(&blif);
        if (blif.is_in_model)
            loader_warn(loader, blif.scanner->end, "the last .end is missing");
        blif.is_in_model = false;
    } while (loader_next_text(loader));
    design_finish(&blif.design, true);
}
