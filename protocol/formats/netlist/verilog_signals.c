/* Verilog's declarations: of ports, wires and parameters. */
#include "protocol/formats/netlist/verilog.h"

static uint32_t *entry_of(struct verilog *verilog, struct word name)
{
    return dictionary_entry(verilog->signal_names, verilog->design.modules.size, name);
}

static uint32_t add_signal(struct verilog *verilog, struct word name, struct signal signal)
{
    loader_expand(verilog->loader, name.at, signal.width);
    signal.net = array_last(&verilog->design.modules)->nets.size;
    for (int64_t i = 0; !signal.is_parameter && i < signal.width; i++) {
        int64_t index = signal.right + (signal.left >= signal.right ? i : -i);
        design_add_net(&verilog->design,
                       (struct net){name, (int32_t)index, .is_of_bus = signal.is_bus});
    }
    array_push(verilog->loader->pool, &verilog->signals, signal);
    return verilog->signals.size - 1;
}

uint32_t verilog_signal(struct verilog *verilog, struct word name)
{
    uint32_t *number = entry_of(verilog, name);
    if (*number == NO_VAR)
        *number = add_signal(verilog, name, (struct signal){.width = 1});
    return *number;
}

/* A port may be declared again as a wire. */
static const struct signal *declare(struct verilog *verilog, struct word name, struct signal shape)
{
    uint32_t *number = entry_of(verilog, name);
    if (*number == NO_VAR) {
        *number = add_signal(verilog, name, shape);
        return &verilog->signals.at[*number];
    }
    struct signal *known = &verilog->signals.at[*number];
    if (known->is_parameter || shape.is_parameter || known->is_bus != shape.is_bus ||
        known->left != shape.left || known->right != shape.right)
        loader_fail(verilog->loader, name.at, "%.*s was declared or used earlier, in another shape",
                    WORD_SHOWN(name));
    known->is_signed |= shape.is_signed;
    return known;
}

static int32_t read_bound(struct verilog *verilog)
{
    struct value bound = verilog_expression(verilog, false);
    return value_as_number(verilog, &bound);
}

struct signal verilog_shape(struct verilog *verilog)
{
    struct signal shape = {.width = 1, .is_signed = verilog_take(verilog, "signed")};
    const char *place = verilog->token.text.at;
    if (!verilog_take(verilog, "["))
        return shape;
    shape.is_bus = true;
    shape.left = read_bound(verilog);
    verilog_expect(verilog, ":");
    shape.right = read_bound(verilog);
    verilog_expect(verilog, "]");
    int64_t span = (int64_t)shape.left - shape.right, width = 1 + (span < 0 ? -span : span);
    if (width > WIDEST_BUS)
        loader_fail_limit(verilog->loader, place, "a bus may have %d bits at most", WIDEST_BUS);
    shape.width = (uint32_t)width;
    return shape;
}

static enum direction take_direction(struct verilog *verilog)
{
    return verilog_take(verilog, "input")    ? DIRECTION_IN
           : verilog_take(verilog, "output") ? DIRECTION_OUT
           : verilog_take(verilog, "inout")  ? DIRECTION_BOTH
                                             : DIRECTION_NONE;
}

/* What is said of all the names of one declaration. */
struct declaration {
    enum direction direction;
    bool is_register;
    term supply; /* or NO_TERM */
    struct signal shape;
};

static bool take_declaration(struct verilog *verilog, struct declaration *declaration)
{
    struct declaration read = {.direction = take_direction(verilog), .supply = NO_TERM};
    if (verilog_take(verilog, "reg") || verilog_take(verilog, "logic"))
        read.is_register = true;
    else if (verilog_take(verilog, "supply0"))
        read.supply = TERM_FALSE;
    else if (verilog_take(verilog, "supply1"))
        read.supply = TERM_TRUE;
    else if (!verilog_take(verilog, "wire") && !verilog_take(verilog, "tri") && !read.direction)
        return false;
    read.shape = verilog_shape(verilog);
    verilog_skip_delay(verilog);
    *declaration = read;
    return true;
}

static void declare_port(struct verilog *verilog, struct word name, enum direction direction,
                         const struct signal *signal, bool is_in_header)
{
    size_t listed = array_last(&verilog->design.modules)->ports.size;
    struct port *port = design_add_port(&verilog->design, name);
    if (port->direction)
        loader_fail(verilog->loader, name.at, "the port %.*s is declared twice", WORD_SHOWN(name));
    if (!is_in_header && array_last(&verilog->design.modules)->ports.size > listed)
        loader_fail(verilog->loader, name.at, "%.*s is not in the module's list of ports",
                    WORD_SHOWN(name));
    *port = (struct port){name, direction, signal->net, signal->width};
}

static void read_declared(struct verilog *verilog, const struct declaration *declaration,
                          bool is_in_header)
{
    struct word name = verilog_name(verilog, "a signal's name");
    if (verilog_sees(verilog, "["))
        verilog_refuse(verilog, name.at, text_word("an array"));
    struct signal signal = *declare(verilog, name, declaration->shape);
    if (declaration->direction)
        declare_port(verilog, name, declaration->direction, &signal, is_in_header);
    for (uint32_t i = 0; declaration->supply != NO_TERM && i < signal.width; i++)
        design_add_part(&verilog->design,
                        (struct part){PART_GATE, signal.net + i, declaration->supply, name.at});
    if (!verilog_take(verilog, "="))
        return;
    struct value source = verilog_expression(verilog, false);
    if (!declaration->is_register) /* that is only its first value */
        verilog_assign(verilog, verilog_whole_signal(verilog, name), source);
}

static void read_parameter(struct verilog *verilog, struct signal shape)
{
    struct word name = verilog_name(verilog, "a parameter's name");
    verilog_expect(verilog, "=");
    struct value value = verilog_expression(verilog, false);
    if (!shape.is_bus)
        shape = (struct signal){
            .width = value.width, .left = (int32_t)value.width - 1, .is_signed = shape.is_signed};
    shape.value = value;
    if (shape.is_bus || !value.is_number) {
        shape.value = value_new(verilog, name.at, shape.width);
        shape.value.is_signed = !shape.is_bus && value.is_signed;
        for (size_t i = 0; i < shape.width; i++)
            verilog->bits.at[shape.value.first_bit + i] = value_bit(verilog, &value, i);
    }
    shape.is_parameter = shape.is_bus = true;
    declare(verilog, name, shape);
    verilog->kept_bits = verilog->bits.size;
}

static bool take_parameters(struct verilog *verilog)
{
    struct signal shape = {0};
    if (!verilog_sees(verilog, "parameter") && !verilog_sees(verilog, "localparam"))
        return false;
    do {
        if (verilog_take(verilog, "parameter") || verilog_take(verilog, "localparam")) {
            verilog_take(verilog, "integer");
            shape = verilog_shape(verilog);
        }
        read_parameter(verilog, shape);
    } while (verilog_take(verilog, ","));
    return true;
}

void verilog_read_header(struct verilog *verilog)
{
    if (verilog_take(verilog, "#")) {
        verilog_expect(verilog, "(");
        take_parameters(verilog);
        verilog_expect(verilog, ")");
    }
    if (verilog_take(verilog, "(") && !verilog_take(verilog, ")")) {
        struct declaration declaration = {0};
        do {
            take_declaration(verilog, &declaration);
            if (declaration.direction) {
                read_declared(verilog, &declaration, true);
                continue;
            }
            struct word name = verilog_name(verilog, "a port's name");
            if (design_add_port(&verilog->design, name)->name.at != name.at)
                loader_fail(verilog->loader, name.at, "the port %.*s is listed twice",
                            WORD_SHOWN(name));
        } while (verilog_take(verilog, ","));
        verilog_expect(verilog, ")");
    }
    verilog_expect(verilog, ";");
}

bool verilog_take_declarations(struct verilog *verilog)
{
    struct declaration declaration;
    if (take_declaration(verilog, &declaration)) {
        do
            read_declared(verilog, &declaration, false);
        while (verilog_take(verilog, ","));
    } else if (!take_parameters(verilog)) {
        return false;
    }
    verilog_expect(verilog, ";");
    return true;
}
