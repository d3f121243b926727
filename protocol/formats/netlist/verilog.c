/* Structural Verilog: modules of gates, continuous assignments and instances. */
#include "protocol/formats/netlist/verilog.h"

#define ADVICE                                                                                     \
    "synthesise the design first, as with yosys -p 'synth; write_verilog -noexpr gates.v' FILE"

/* The keywords that start an item of a module, and that have no meaning in two-valued gates. */
static const char *const behaviours[] = {
    "always_comb", "always_latch", "bufif0",   "bufif1", "case",   "cmos",    "defparam", "event",
    "for",         "function",     "generate", "genvar", "if",     "integer", "nmos",     "notif0",
    "notif1",      "pmos",         "pulldown", "pullup", "rcmos",  "real",    "rnmos",    "rpmos",
    "rtran",       "rtranif0",     "rtranif1", "task",   "time",   "tran",    "tranif0",  "tranif1",
    "tri0",        "tri1",         "triand",   "trior",  "trireg", "wand",    "wor",
};

static void find_fault(struct verilog *verilog, const char *place, struct word what)
{
    struct error fault;
    error_set(
        &fault, ERROR_NONE,
        "only structural Verilog is read, and %.*s is behavioural or beyond plain gates; " ADVICE,
        WORD_SHOWN(what));
    design_find_fault(&verilog->design, place,
                      pool_copy(verilog->loader->pool, fault.message, strlen(fault.message)));
}

void verilog_refuse(struct verilog *verilog, const char *place, struct word what)
{
    find_fault(verilog, place, what);
    verilog->is_refusing = true;
    budget_stop(pool_budget(verilog->loader->pool), STOP_ERROR);
}

static void skip_past(struct verilog *verilog, const char *keyword)
{
    while (!verilog_sees(verilog, keyword) && verilog->token.kind != TOKEN_END)
        verilog_advance(verilog);
    verilog_expect(verilog, keyword);
}

/* Moves past the `closing` that matches an `opening` just taken. */
static void skip_nested(struct verilog *verilog, const char *opening, const char *closing)
{
    for (size_t depth = 1; depth; verilog_advance(verilog)) {
        if (verilog->token.kind == TOKEN_END)
            verilog_expect(verilog, closing);
        depth += verilog_sees(verilog, opening);
        depth -= verilog_sees(verilog, closing);
    }
}

void verilog_skip_delay(struct verilog *verilog)
{
    if (!verilog_take(verilog, "#"))
        return;
    if (verilog_take(verilog, "("))
        skip_nested(verilog, "(", ")");
    else
        verilog_advance(verilog);
}

/* The net that a bit is, or NO_VAR if it is anything else. */
static uint32_t net_of(const struct verilog *verilog, term bit)
{
    const struct term_node *nodes = verilog->design.netlist.terms.nodes.at;
    return bit != NO_TERM && nodes[bit].kind == TERM_NET ? nodes[bit].left : NO_VAR;
}

static uint32_t driven_net(struct verilog *verilog, const struct value *target, size_t index)
{
    uint32_t net = net_of(verilog, value_bit(verilog, target, index));
    if (net == NO_VAR)
        loader_fail(verilog->loader, target->place, "only wires can be driven");
    return net;
}

void verilog_assign(struct verilog *verilog, struct value target, struct value source)
{
    if (source.width != target.width && !source.is_elastic)
        loader_warn(verilog->loader, source.place,
                    "a value of width %u was %s to fit a width of %u", source.width,
                    source.width > target.width ? "cut" : "widened", target.width);
    for (size_t i = 0; i < target.width; i++) {
        uint32_t net = driven_net(verilog, &target, i);
        term function = value_bit(verilog, &source, i);
        if (function != NO_TERM)
            design_add_part(&verilog->design,
                            (struct part){PART_GATE, net, function, target.place});
    }
}

static void read_assignments(struct verilog *verilog)
{
    verilog_skip_delay(verilog);
    do {
        struct value target = verilog_expression(verilog, false);
        verilog_expect(verilog, "=");
        verilog_assign(verilog, target, verilog_expression(verilog, false));
    } while (verilog_take(verilog, ","));
}

/* One gate of an array, from the terminals in `values`. `not` and `buf` may have many outputs. */
static void add_gate(struct verilog *verilog, const struct primitive *primitive, size_t index)
{
    size_t outputs = primitive->joint == TERM_NOT ? verilog->values.size - 1 : 1;
    size_t inputs = verilog->values.size - outputs, first = verilog->bits.size;
    loader_expand(verilog->loader, verilog->values.at->place, verilog->values.size);
    for (size_t i = 0; i < inputs; i++) {
        const struct value *input = &verilog->values.at[outputs + i];
        term bit = value_bit(verilog, input, input->width == 1 ? 0 : index);
        if (bit == NO_TERM)
            verilog_refuse(verilog, input->place, text_word("x or z as an operand"));
        array_push(verilog->loader->pool, &verilog->bits, bit);
    }
    term function = primitive_apply(primitive, &verilog->design.netlist.terms,
                                    verilog->bits.at + first, inputs);
    verilog->bits.size = first;
    for (const struct value *output = verilog->values.at; outputs--; output++)
        design_add_part(
            &verilog->design,
            (struct part){PART_GATE, driven_net(verilog, output, index), function, output->place});
}

static void read_gate(struct verilog *verilog, const struct primitive *primitive)
{
    uint32_t count = 1;
    if (!verilog_sees(verilog, "(")) {
        verilog_name(verilog, "the gate's name, or '('");
        count = verilog_shape(verilog).width;
    }
    verilog_expect(verilog, "(");
    verilog->values.size = 0;
    do {
        struct value terminal = verilog_expression(verilog, false);
        if (terminal.width != count && terminal.width != 1 && !(terminal.is_number && count == 1))
            loader_fail(verilog->loader, terminal.place, "this terminal has %u bits, not %u",
                        terminal.width, count);
        array_push(verilog->loader->pool, &verilog->values, terminal);
    } while (verilog_take(verilog, ","));
    if (verilog->values.size < 2)
        verilog_expected(verilog, "',' and the gate's input");
    verilog_expect(verilog, ")");
    for (size_t i = 0; i < count; i++)
        add_gate(verilog, primitive, i);
}

static void read_connection(struct verilog *verilog)
{
    struct word port = {verilog->token.text.at, 0};
    bool is_named = verilog_take(verilog, ".");
    if (is_named) {
        port = verilog_name(verilog, "a port's name");
        verilog_expect(verilog, "(");
    }
    struct value bits = {0};
    bool fits_any = false;
    if (!verilog_sees(verilog, ")") && !verilog_sees(verilog, ",")) {
        struct value value = verilog_expression(verilog, false);
        bits = value_concatenate(verilog, value.place, &value, 1, 1);
        fits_any = value.is_elastic && !value.is_signed && value.fill == TERM_FALSE;
    }
    design_connect(&verilog->design, port, bits.width ? verilog->bits.at + bits.first_bit : NULL,
                   bits.width, fits_any ? TERM_FALSE : NO_TERM);
    if (is_named)
        verilog_expect(verilog, ")");
}

static void read_instance(struct verilog *verilog, struct word type)
{
    struct word name = {0};
    if (verilog_sees(verilog, "#"))
        verilog_refuse(verilog, type.at, text_word("an instance with parameters"));
    if (!verilog_sees(verilog, "("))
        name = verilog_name(verilog, "the instance's name");
    if (verilog_sees(verilog, "["))
        verilog_refuse(verilog, type.at, text_word("an array of instances"));
    verilog_expect(verilog, "(");
    design_add_instance(&verilog->design, type, name);
    if (verilog_take(verilog, ")"))
        return;
    do
        read_connection(verilog);
    while (verilog_take(verilog, ","));
    verilog_expect(verilog, ")");
}

static void read_gates_or_instances(struct verilog *verilog)
{
    struct token type = verilog->token;
    const struct primitive *primitive = type.kind == TOKEN_WORD ? primitive_find(type.text) : NULL;
    if (primitive && (!verilog_sees(verilog, primitive->name) || verilog_sees(verilog, "buff")))
        primitive = NULL;
    for (size_t i = 0; !primitive && i < sizeof behaviours / sizeof *behaviours; i++)
        if (verilog_sees(verilog, behaviours[i]))
            verilog_refuse(verilog, type.text.at, type.text);
    if (verilog_sees(verilog, "module"))
        verilog_expected(verilog, "endmodule");
    verilog_name(verilog, "a declaration, a gate, an instance, assign or endmodule");
    if (primitive)
        verilog_skip_delay(verilog);
    do
        if (primitive)
            read_gate(verilog, primitive);
        else
            read_instance(verilog, type.text);
    while (verilog_take(verilog, ","));
}

/* Cuts the wires that a flip-flop reads, and says whether the value holds no logic besides. */
static bool cut_plain(struct verilog *verilog, const struct value *value, bool may_invert)
{
    for (size_t i = 0; i < value->width; i++) {
        term bit = value_bit(verilog, value, i);
        if (bit <= TERM_TRUE || bit == NO_TERM)
            continue;
        uint32_t net = net_of(verilog, bit);
        if (net == NO_VAR && may_invert)
            net = net_of(verilog, term_not(&verilog->design.netlist.terms, bit));
        if (net == NO_VAR)
            return false;
        design_add_part(&verilog->design, (struct part){PART_NEXT_STATE, net, 0, value->place});
    }
    return true;
}

static bool read_transfer(struct verilog *verilog)
{
    struct value target = verilog_expression(verilog, true);
    if (!verilog_take(verilog, "<="))
        return false;
    verilog_skip_delay(verilog);
    struct value source = verilog_expression(verilog, false);
    for (size_t i = 0; i < target.width; i++) {
        uint32_t net = driven_net(verilog, &target, i);
        struct net *stored = &array_last(&verilog->design.modules)->nets.at[net];
        if (!stored->is_state)
            design_add_part(&verilog->design, (struct part){PART_STATE, net, 0, target.place});
        stored->is_state = true;
    }
    return cut_plain(verilog, &source, false) && verilog_take(verilog, ";");
}

static bool read_condition(struct verilog *verilog)
{
    verilog_expect(verilog, "(");
    struct value condition = verilog_expression(verilog, false);
    verilog_expect(verilog, ")");
    return cut_plain(verilog, &condition, true);
}

/* Synthesis writes a flip-flop as a clocked block that only moves wires and constants, perhaps
 * under a reset or an enable. Returns false for any other block. */
static bool read_flip_flops(struct verilog *verilog)
{
    if (!verilog_take(verilog, "@") || !verilog_take(verilog, "(") ||
        !(verilog_sees(verilog, "posedge") || verilog_sees(verilog, "negedge")))
        return false;
    skip_nested(verilog, "(", ")");
    for (size_t depth = 0;;) {
        if (verilog_take(verilog, "begin")) {
            depth++;
        } else if (verilog_take(verilog, "if")) {
            if (!read_condition(verilog))
                return false;
        } else {
            if (depth && verilog_take(verilog, "end"))
                depth--;
            else if (verilog_sees(verilog, "case") || verilog_sees(verilog, "casez") ||
                     verilog_sees(verilog, "casex") || verilog_sees(verilog, "for") ||
                     verilog_sees(verilog, ":") || !read_transfer(verilog))
                return false;
            if (!verilog_take(verilog, "else") && !depth)
                return true;
        }
    }
}

static void read_item(struct verilog *verilog)
{
    struct word first = verilog->token.text;
    verilog->bits.size = verilog->kept_bits;
    if (verilog_take_declarations(verilog) || verilog_take(verilog, ";"))
        return;
    if (verilog_take(verilog, "specify")) {
        skip_past(verilog, "endspecify");
    } else if (verilog_take(verilog, "always") || verilog_take(verilog, "always_ff")) {
        if (!read_flip_flops(verilog))
            verilog_refuse(verilog, first.at, text_word("this always block"));
        verilog->first_always = verilog->first_always ? verilog->first_always : first.at;
    } else if (verilog_take(verilog, "initial")) {
        verilog->first_initial = verilog->first_initial ? verilog->first_initial : first.at;
        if (verilog_take(verilog, "begin"))
            skip_nested(verilog, "begin", "end");
        else
            skip_past(verilog, ";");
    } else {
        (verilog_take(verilog, "assign") ? read_assignments : read_gates_or_instances)(verilog);
        verilog_expect(verilog, ";");
    }
}

/* Blocks are taken for flip-flops in a module of gates, and in a cell that such a module uses. */
static void judge_blocks(struct verilog *verilog, struct module *module)
{
    if (verilog->first_initial && !verilog->first_always)
        verilog_refuse(verilog, verilog->first_initial, text_word("this initial block"));
    if (!verilog->first_always)
        return;
    array_each (part, &module->parts)
        if (part->kind == PART_GATE || part->kind == PART_INSTANCE) {
            if (!verilog->has_warned_of_always)
                loader_warn(
                    verilog->loader, verilog->first_always,
                    "always blocks were read as the flip-flops that synthesis writes, and cut");
            verilog->has_warned_of_always = true;
            return;
        }
    find_fault(verilog, verilog->first_always, text_word("this always block"));
    module->is_flip_flop = true;
}

static void read_body(void *argument)
{
    struct verilog *verilog = argument;
    struct module *module = array_last(&verilog->design.modules);
    verilog_read_header(verilog);
    while (!verilog_sees(verilog, "endmodule"))
        read_item(verilog);
    array_each (port, &module->ports)
        if (!port->direction)
            loader_fail(verilog->loader, port->name.at, "%.*s is neither an input nor an output",
                        WORD_SHOWN(port->name));
    judge_blocks(verilog, module);
}

static const struct port *find_pin(const struct module *module, const char *name,
                                   enum direction direction)
{
    array_each (port, &module->ports)
        if (word_is_in_any_case(port->name, name) && port->direction == direction &&
            port->width == 1)
            return port;
    return NULL;
}

/* The ISCAS-89 circuits build their flip-flop from switches. Says whether the module is that one.
 */
static bool take_for_flip_flop(struct verilog *verilog, struct module *module)
{
    const struct port *data = find_pin(module, "d", DIRECTION_IN);
    const struct port *state = find_pin(module, "q", DIRECTION_OUT);
    if (!word_is_in_any_case(module->name, "dff") || module->ports.size != 3 || !data || !state ||
        !(find_pin(module, "ck", DIRECTION_IN) || find_pin(module, "clk", DIRECTION_IN)))
        return false;
    loader_warn(verilog->loader, module->fault_place,
                "the body of %.*s was not read; by its name and its ports it was taken for a "
                "flip-flop, and cut",
                WORD_SHOWN(module->name));
    module->parts.size = 0;
    array_each (net, &module->nets)
        net->is_read = false;
    design_add_part(&verilog->design, (struct part){PART_STATE, state->net, 0, state->name.at});
    design_add_part(&verilog->design, (struct part){PART_NEXT_STATE, data->net, 0, data->name.at});
    module->is_flip_flop = true;
    return true;
}

/* Once the load names its top, a module that is refused matters only if the design uses it. */
static void read_module(struct verilog *verilog)
{
    struct budget *budget = pool_budget(verilog->loader->pool);
    struct module *module =
        design_add_module(&verilog->design, verilog_name(verilog, "the module's name"));
    verilog->signals.size = verilog->values.size = verilog->kept_bits = 0;
    verilog->first_always = verilog->first_initial = NULL;
    verilog->is_refusing = false;
    enum stop stop = budget_try(budget, read_body, verilog);
    if (stop && !verilog->is_refusing)
        budget_stop(budget, stop);
    if (stop && !take_for_flip_flop(verilog, module) && !verilog->loader->load->top)
        loader_fail(verilog->loader, module->fault_place, "%s", module->fault);
    skip_past(verilog, "endmodule");
}

static void skip_primitive(struct verilog *verilog)
{
    struct word name = verilog_name(verilog, "the primitive's name");
    design_add_module(&verilog->design, name)->is_held = true;
    find_fault(verilog, name.at, text_word("a primitive with a table"));
    skip_past(verilog, "endprimitive");
}

void read_verilog(struct loader *loader)
{
    struct verilog verilog = {loader, &loader->scanner, design_make(loader),
                              .signal_names = dictionary_new(loader->pool)};
    do {
        for (verilog_advance(&verilog); verilog.token.kind != TOKEN_END;)
            if (verilog_take(&verilog, "module") || verilog_take(&verilog, "macromodule"))
                read_module(&verilog);
            else if (verilog_take(&verilog, "primitive"))
                skip_primitive(&verilog);
            else if (!verilog_take(&verilog, ";"))
                verilog_expected(&verilog, "module");
    } while (loader_next_text(loader));
    design_finish(&verilog.design, false);
}
