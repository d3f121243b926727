/* Writes a design's instances out. A port is the wire that it is connected to, and any other net of
 * the instance u1 is a wire whose name starts with "u1.". */
#include "protocol/formats/netlist/design.h"

#include <stdio.h>

/* An instance that is being written out. */
struct frame {
    struct module *module;
    const char *place;  /* of the instance */
    uint32_t *wires;    /* by net; NO_VAR until it has one */
    size_t path_length; /* of the start of its wires' names */
    size_t parts_done;
};

struct flattener {
    struct design *design;
    struct loader *loader;
    struct netlist *netlist;
    ARRAY(struct frame) frames;
    struct writer name;
    uint32_t unnamed; /* instances so far */
};

static const char *place_in(const struct frame *frame, const char *place)
{
    return frame->module->is_cell ? frame->place : place;
}

/* The wire of a net, which is made if it is new. The name holds the frame's path. */
static uint32_t wire_of(struct flattener *flattener, struct frame *frame, uint32_t number)
{
    if (frame->wires[number] != NO_VAR)
        return frame->wires[number];
    struct loader *loader = flattener->loader;
    const struct net *net = &frame->module->nets.at[number];
    const char *place = place_in(frame, net->name.at);
    struct writer *name = &flattener->name;
    name->bytes.size = frame->path_length;
    write_bytes(name, net->name.at, net->name.length);
    if (net->is_of_bus) {
        char index[sizeof "[-2147483648]"];
        write_bytes(name, index, snprintf(index, sizeof index, "[%d]", net->index));
    }
    loader_expand(loader, place, 1 + name->bytes.size / BYTES_PER_STEP);
    uint32_t wire = loader_symbol(loader, place, (struct word){name->bytes.at, name->bytes.size});
    if (!loader_mark(loader, wire, MARK_NAMED))
        loader_fail(loader, place, "two different things would both be named %s",
                    change_name(loader->change, wire));
    return frame->wires[number] = wire;
}

static struct frame start_frame(struct flattener *flattener, struct module *module,
                                const char *place)
{
    struct loader *loader = flattener->loader;
    if (module->fault && !(module->is_flip_flop && flattener->frames.size))
        loader_fail(loader, module->fault_place, "%s", module->fault);
    if (module->is_open)
        loader_fail(loader, place, "the module %.*s holds itself", WORD_SHOWN(module->name));
    loader_check_nesting(loader, place, flattener->frames.size);
    loader_expand(loader, place, 1 + module->ports.size + module->nets.size);
    module->is_open = true;
    uint32_t *wires = pool_resize(loader->pool, NULL, module->nets.size, sizeof *wires);
    memset(wires, 0xFF, module->nets.size * sizeof *wires);
    return (struct frame){module, place, wires, flattener->name.bytes.size, 0};
}

/* The pins that a cell does not read stay without a wire if they are open. */
static void enter_frame(struct flattener *flattener, struct frame frame)
{
    for (uint32_t net = 0; net < frame.module->nets.size; net++) {
        const struct net *read = &frame.module->nets.at[net];
        if (frame.module->is_cell && !read->is_read)
            continue;
        uint32_t wire = wire_of(flattener, &frame, net);
        if (read->is_read)
            netlist_use(flattener->netlist, place_in(&frame, read->name.at), wire);
    }
    array_push(flattener->loader->pool, &flattener->frames, frame);
}

static const struct port *port_of(struct flattener *flattener, const struct instance *instance,
                                  uint32_t module_number, uint32_t position)
{
    struct design *design = flattener->design;
    const struct module *module = design->modules.at[module_number];
    struct word name = design->connections.at[instance->first_connection + position].port;
    if (!name.length && module->is_cell && module->is_flip_flop)
        loader_fail(flattener->loader, name.at, "the ports of %.*s must be connected by name",
                    WORD_SHOWN(module->name));
    if (!name.length && position >= module->ports.size)
        loader_fail(flattener->loader, name.at, "%.*s has only %zu ports", WORD_SHOWN(module->name),
                    module->ports.size);
    uint32_t number =
        name.length ? dictionary_find(design->port_names, module_number, name) : position;
    if (number == NO_VAR)
        loader_fail(flattener->loader, name.at, "%.*s has no port %.*s", WORD_SHOWN(module->name),
                    WORD_SHOWN(name));
    return &module->ports.at[number];
}

static void connect_bit(struct flattener *flattener, struct frame *inner, const struct port *port,
                        uint32_t net, term bit, const char *place)
{
    const uint32_t *outer_wires = array_last(&flattener->frames).wires;
    if (bit == NO_TERM)
        return;
    if (inner->wires[net] != NO_VAR)
        loader_fail(flattener->loader, place, "the port %.*s is connected twice",
                    WORD_SHOWN(port->name));
    struct term_node node = flattener->netlist->terms.nodes.at[bit];
    if (node.kind == TERM_NET)
        inner->wires[net] = outer_wires[node.left];
    else if (port->direction == DIRECTION_OUT)
        loader_fail(flattener->loader, place, "the output %.*s must be connected to wires",
                    WORD_SHOWN(port->name));
    else
        netlist_add_gate(flattener->netlist, place, wire_of(flattener, inner, net), bit,
                         outer_wires);
}

static void connect_port(struct flattener *flattener, struct frame *inner, const struct port *port,
                         const struct connection *connection)
{
    const char *place = connection->port.at;
    if (!connection->width)
        return;
    if (connection->width != port->width && connection->fill == NO_TERM)
        loader_fail(flattener->loader, place,
                    "the port %.*s has a width of %u, but is given %u bits", WORD_SHOWN(port->name),
                    port->width, connection->width);
    const term *bits = flattener->design->bits.at + connection->first_bit;
    for (uint32_t i = 0; i < port->width; i++)
        connect_bit(flattener, inner, port, port->net + i,
                    i < connection->width ? bits[i] : connection->fill, place);
}

static void enter_instance(struct flattener *flattener, const struct instance *instance)
{
    struct design *design = flattener->design;
    struct writer *path = &flattener->name;
    uint32_t number = design_find_module(design, instance->type);
    if (number == NO_VAR)
        loader_fail(flattener->loader, instance->type.at,
                    "the module %.*s is not defined; load the text that defines it together with "
                    "this one",
                    WORD_SHOWN(instance->type));
    path->bytes.size = array_last(&flattener->frames).path_length;
    struct word name = instance->name.length ? instance->name : instance->type;
    loader_expand(flattener->loader, instance->type.at,
                  instance->connection_count +
                      (name.length + instance->type.length) / BYTES_PER_STEP);
    write_bytes(path, name.at, name.length);
    if (!instance->name.length) {
        write_raw(path, "#");
        write_digits(path, ++flattener->unnamed);
    }
    write_raw(path, ".");
    struct frame inner = start_frame(flattener, design->modules.at[number], instance->type.at);
    for (uint32_t i = 0; i < instance->connection_count; i++)
        connect_port(flattener, &inner, port_of(flattener, instance, number, i),
                     &design->connections.at[instance->first_connection + i]);
    enter_frame(flattener, inner);
}

static void add_part(struct flattener *flattener, struct frame *frame, const struct part *part)
{
    struct netlist *netlist = flattener->netlist;
    const char *place = place_in(frame, part->place);
    loader_expand(flattener->loader, place, 1);
    if (part->kind == PART_INSTANCE)
        enter_instance(flattener, &flattener->design->instances.at[part->function]);
    else if (part->kind == PART_GATE)
        netlist_add_gate(netlist, place, wire_of(flattener, frame, part->net), part->function,
                         frame->wires);
    else if (part->kind == PART_STATE)
        netlist_add_state(netlist, place, wire_of(flattener, frame, part->net));
    else if (frame->wires[part->net] != NO_VAR)
        netlist_add_next_state(netlist, place, frame->wires[part->net]);
}

/* A bus is listed from its left index. A port that goes both ways is an input if nothing drives it.
 */
static void add_ports(struct flattener *flattener, const struct frame *top)
{
    array_each (port, &top->module->ports)
        for (uint32_t i = port->width; i--;) {
            uint32_t wire = top->wires[port->net + i];
            if (port->direction == DIRECTION_IN ||
                (port->direction == DIRECTION_BOTH &&
                 !loader_is_marked(flattener->loader, wire, MARK_DEFINED)))
                netlist_add_input(flattener->netlist, port->name.at, wire);
            if (port->direction & DIRECTION_OUT)
                netlist_add_output(flattener->netlist, port->name.at, wire);
        }
}

void design_flatten(struct design *design, uint32_t top)
{
    struct loader *loader = design->loader;
    struct flattener flattener = {design, loader, &design->netlist, .name.pool = loader->pool};
    struct module *module = design->modules.at[top];
    enter_frame(&flattener, start_frame(&flattener, module, module->name.at));
    while (flattener.frames.size) {
        struct frame *frame = &array_last(&flattener.frames);
        if (frame->parts_done < frame->module->parts.size) {
            add_part(&flattener, frame, &frame->module->parts.at[frame->parts_done++]);
            continue;
        }
        if (flattener.frames.size == 1)
            add_ports(&flattener, frame);
        frame->module->is_open = false;
        pool_free(loader->pool, frame->wires);
        flattener.frames.size--;
    }
}
