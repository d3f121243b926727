/* A netlist as modules that hold instances of each other, which Verilog and BLIF are both read
 * into. Each module numbers its own nets, and its terms are over those. */
#ifndef PROTOCOL_FORMATS_NETLIST_DESIGN_H
#define PROTOCOL_FORMATS_NETLIST_DESIGN_H

#include "protocol/formats/dictionary.h"
#include "protocol/formats/netlist/netlist.h"

/* One bit. Its name lies in the text, where it was first met. */
struct net {
    struct word name;
    int32_t index; /* within its bus */
    bool is_of_bus;
    bool is_read, is_state;
};

enum direction { DIRECTION_NONE, DIRECTION_IN = 1, DIRECTION_OUT = 2, DIRECTION_BOTH = 3 };

struct port {
    struct word name;
    enum direction direction;
    uint32_t net, width; /* its lowest bit comes first */
};

/* The bits that an instance puts on one port, the lowest first. A NO_TERM is left open. */
struct connection {
    struct word port; /* with no length if it goes by position; it is always a place in the text */
    uint32_t first_bit, width;
    term fill; /* for a plain number, which fits any port, its further bits; or NO_TERM */
};

enum part_kind {
    PART_GATE,       /* `function` drives `net` */
    PART_STATE,      /* a flip-flop drives `net` */
    PART_NEXT_STATE, /* a flip-flop reads `net` */
    PART_INSTANCE,   /* `function` is an index into the design's instances */
};

struct part {
    enum part_kind kind;
    uint32_t net;
    term function;
    const char *place;
};

struct instance {
    struct word type;
    struct word name; /* with no length if it has none */
    uint32_t first_connection, connection_count;
};

struct module {
    struct word name;
    ARRAY(struct net) nets;
    ARRAY(struct port) ports;
    ARRAY(struct part) parts;
    /* Why it cannot be read as gates, if so. That is an error once the module matters. */
    const char *fault, *fault_place;
    bool is_flip_flop; /* then its fault does not matter to a module that holds it */
    bool is_cell;      /* built in, so it has no place in the text */
    bool is_held, holds_modules, is_open;
};

struct design {
    struct loader *loader;
    struct netlist netlist;
    struct dictionary *module_names, *port_names; /* the scope of a port is its module */
    ARRAY(struct module *) modules;
    ARRAY(struct instance) instances;
    ARRAY(struct connection) connections;
    numbers bits; /* the connections' terms */
};

struct design design_make(struct loader *loader);

/* Starts a module, which is then the design's last. Fails if the name is taken. */
struct module *design_add_module(struct design *design, struct word name);

/* These add to the last module. A port that it has already is returned as it is. */
uint32_t design_add_net(struct design *design, struct net net);
struct port *design_add_port(struct design *design, struct word name);
void design_add_part(struct design *design, struct part part);

/* A term that reads a net of the last module. */
term design_read_net(struct design *design, uint32_t net);

/* Starts an instance in the last module, and adds connections to it. */
void design_add_instance(struct design *design, struct word type, struct word name);
void design_connect(struct design *design, struct word port, const term *bits, size_t width,
                    term fill);

/* Notes why the last module cannot be read as gates, unless it has such a fault already. */
void design_find_fault(struct design *design, const char *place, const char *fault);

/* The number of the module with this name, or NO_VAR. One of Yosys's cells is added if need be. */
uint32_t design_find_module(struct design *design, struct word name);

/* Chooses the top module, and puts it into the base with each instance written out. With
 * `first_is_top` that is the first, unless the load names another or another holds it. */
void design_finish(struct design *design, bool first_is_top);

/* The steps of those two. */
bool cell_add(struct design *design, struct word name);
void design_flatten(struct design *design, uint32_t top);

#endif
