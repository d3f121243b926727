/* The cells that Yosys's netlists use without defining them, as modules. */
#include "protocol/formats/netlist/design.h"

enum { DEEPEST_CELL = 4 };

/* Each letter names a pin. A function is in postfix, with ? for "then, else, condition". */
static const struct cell {
    const char *name, *inputs, *function;
} gates[] = {
    {"$_BUF_", "A", "A"},
    {"$_NOT_", "A", "A!"},
    {"$_AND_", "AB", "AB&"},
    {"$_NAND_", "AB", "AB&!"},
    {"$_OR_", "AB", "AB|"},
    {"$_NOR_", "AB", "AB|!"},
    {"$_XOR_", "AB", "AB^"},
    {"$_XNOR_", "AB", "AB^!"},
    {"$_ANDNOT_", "AB", "AB!&"},
    {"$_ORNOT_", "AB", "AB!|"},
    {"$_MUX_", "ABS", "BAS?"},
    {"$_NMUX_", "ABS", "BAS?!"},
    {"$_AOI3_", "ABC", "AB&C|!"},
    {"$_OAI3_", "ABC", "AB|C&!"},
    {"$_AOI4_", "ABCD", "AB&CD&|!"},
    {"$_OAI4_", "ABCD", "AB|CD|&!"},
};

/* Their names go on with the polarities of the pins. C is the clock, and Q the output. */
static const char *const flip_flops[] = {"$_FF_",     "$_DFF_",     "$_DFFE_",  "$_DFFSR_",
                                         "$_DFFSRE_", "$_SDFF_",    "$_SDFFE_", "$_SDFFCE_",
                                         "$_DLATCH_", "$_DLATCHSR_"};

static uint32_t add_pin(struct design *design, const char *letter, enum direction direction)
{
    struct word name = {letter, 1};
    uint32_t net = design_add_net(design, (struct net){.name = name});
    *design_add_port(design, name) = (struct port){name, direction, net, 1};
    return net;
}

static void build_gate(struct design *design, const struct cell *cell)
{
    struct terms *terms = &design->netlist.terms;
    for (const char *letter = cell->inputs; *letter; letter++)
        add_pin(design, letter, DIRECTION_IN);
    term stack[DEEPEST_CELL] = {0}, *top = stack;
    for (const char *step = cell->function; *step; step++) {
        const char *pin = strchr(cell->inputs, *step);
        top -= pin ? 0 : *step == '!' ? 1 : *step == '?' ? 3 : 2;
        if (pin)
            *top = design_read_net(design, pin - cell->inputs);
        else if (*step == '!')
            *top = term_not(terms, top[0]);
        else if (*step == '?')
            *top = term_choose(terms, top[2], top[0], top[1]);
        else
            *top = term_make(terms,
                             *step == '&'   ? TERM_AND
                             : *step == '|' ? TERM_OR
                                            : TERM_XOR,
                             top[0], top[1]);
        top++;
    }
    design_add_part(design,
                    (struct part){PART_GATE, add_pin(design, "Y", DIRECTION_OUT), stack[0], NULL});
}

/* It gets the pins of all its kinds. Those that an instance leaves open are not cut. */
static void build_flip_flop(struct design *design)
{
    add_pin(design, "C", DIRECTION_IN);
    for (const char *letter = "DERS"; *letter; letter++)
        design_add_part(design, (struct part){.kind = PART_NEXT_STATE,
                                              .net = add_pin(design, letter, DIRECTION_IN)});
    design_add_part(design,
                    (struct part){.kind = PART_STATE, .net = add_pin(design, "Q", DIRECTION_OUT)});
}

bool cell_add(struct design *design, struct word name)
{
    for (size_t i = 0; i < sizeof gates / sizeof *gates; i++)
        if (word_is(name, gates[i].name)) {
            design_add_module(design, name)->is_cell = true;
            build_gate(design, &gates[i]);
            return true;
        }
    for (size_t i = 0; i < sizeof flip_flops / sizeof *flip_flops; i++)
        if (word_starts(name, flip_flops[i])) {
            struct module *module = design_add_module(design, name);
            module->is_cell = module->is_flip_flop = true;
            build_flip_flop(design);
            return true;
        }
    return false;
}
