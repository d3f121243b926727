#include "protocol/formats/netlist/netlist.h"

#include <math.h>

#define HEALTH 0.99

static const struct primitive primitives[] = {
    {"nand", TERM_AND, true},  {"not", TERM_NOT, true},  {"and", TERM_AND, false},
    {"buff", TERM_NOT, false}, {"or", TERM_OR, false},   {"nor", TERM_OR, true},
    {"xor", TERM_XOR, false},  {"xnor", TERM_XOR, true}, {"buf", TERM_NOT, false},
};

const struct primitive *primitive_find(struct word name)
{
    for (size_t i = 0; i < sizeof primitives / sizeof *primitives; i++)
        if (word_is_in_any_case(name, primitives[i].name))
            return &primitives[i];
    return NULL;
}

term primitive_apply(const struct primitive *primitive, struct terms *terms, const term *inputs,
                     size_t count)
{
    assert(count == 1 || (count && primitive->joint != TERM_NOT));
    term all = NO_TERM;
    for (size_t i = 0; i < count; i++)
        all = term_chain(terms, primitive->joint, all, inputs[i]);
    return primitive->inverts ? term_make(terms, TERM_NOT, all, 0) : all;
}

struct netlist netlist_make(struct loader *loader)
{
    return (struct netlist){.loader = loader, .terms = terms_make(loader)};
}

void netlist_use(struct netlist *netlist, const char *place, uint32_t wire)
{
    struct loader *loader = netlist->loader;
    if (loader_mark(loader, wire, MARK_USED) && !loader_is_marked(loader, wire, MARK_DEFINED))
        array_push(loader->pool, &netlist->early_uses, (struct wire_use){wire, place});
}

static void drive(struct netlist *netlist, const char *place, uint32_t wire)
{
    if (!loader_mark(netlist->loader, wire, MARK_DEFINED))
        loader_fail(netlist->loader, place, "%s is already an input or a gate's output",
                    change_name(netlist->loader->change, wire));
}

void netlist_add_input(struct netlist *netlist, const char *place, uint32_t wire)
{
    drive(netlist, place, wire);
    array_push(netlist->loader->pool, &netlist->inputs, wire);
}

void netlist_add_state(struct netlist *netlist, const char *place, uint32_t wire)
{
    drive(netlist, place, wire);
    array_push(netlist->loader->pool, &netlist->states, wire);
}

void netlist_add_output(struct netlist *netlist, const char *place, uint32_t wire)
{
    netlist_use(netlist, place, wire);
    loader_mark(netlist->loader, wire, MARK_OUTPUT);
    array_push(netlist->loader->pool, &netlist->outputs, wire);
}

void netlist_add_next_state(struct netlist *netlist, const char *place, uint32_t wire)
{
    netlist_use(netlist, place, wire);
    array_push(netlist->loader->pool, &netlist->next_states, wire);
}

uint32_t netlist_health(struct netlist *netlist, const char *place, uint32_t wire)
{
    const char *output = change_name(netlist->loader->change, wire);
    char room[LONGEST_SYMBOL + sizeof "ok()"];
    char *end = stpcpy(stpcpy(stpcpy(room, "ok("), output), ")");
    return loader_symbol(netlist->loader, place, (struct word){room, end - room});
}

void netlist_add_gate(struct netlist *netlist, const char *place, uint32_t wire, term function,
                      const uint32_t *wire_of_net)
{
    struct loader *loader = netlist->loader;
    struct terms *terms = &netlist->terms;
    drive(netlist, place, wire);
    if (function <= TERM_TRUE) {
        loader_add(loader, STATEMENT_JUSTIFICATION, lit_make(wire, function == TERM_FALSE), NULL);
        return;
    }
    uint32_t health = netlist_health(netlist, place, wire);
    if (!loader_mark(loader, health, MARK_NAMED))
        loader_fail(loader, place, "a wire has the name of this gate's assumption, %s",
                    change_name(loader->change, health));
    loader_assume(loader,
                  (struct assumption){.literal = lit_make(health, false), .probability = HEALTH});
    size_t kept = terms->nodes.size;
    term works =
        term_make(terms, TERM_EQUIVALENT, term_make(terms, TERM_SYMBOL, wire, 0), function);
    term_state(terms, place,
               term_make(terms, TERM_IMPLIES, term_make(terms, TERM_SYMBOL, health, 0), works),
               wire, wire_of_net);
    terms_truncate(terms, kept);
}

static void add_ports(struct loader *loader, enum port_kind kind, const numbers *wires,
                      texts *names)
{
    array_each (wire, wires)
        loader_list_name(loader, names, *wire);
    change_add_ports(loader->change, kind, (struct ports){names->at, names->size});
}

void netlist_finish(struct netlist *netlist)
{
    struct loader *loader = netlist->loader;
    array_each (use, &netlist->early_uses)
        if (!loader_is_marked(loader, use->wire, MARK_DEFINED))
            loader_warn(loader, use->place, "%s is neither an input nor a gate's output",
                        change_name(loader->change, use->wire));
    array_append(loader->pool, &netlist->inputs, netlist->states.at, netlist->states.size);
    array_each (wire, &netlist->next_states)
        if (loader_mark(loader, *wire, MARK_OUTPUT))
            array_push(loader->pool, &netlist->outputs, *wire);
    add_ports(loader, PORT_INPUT, &netlist->inputs, &loader->load->inputs);
    add_ports(loader, PORT_OUTPUT, &netlist->outputs, &loader->load->outputs);
}
