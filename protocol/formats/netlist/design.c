#include "protocol/formats/netlist/design.h"

struct design design_make(struct loader *loader)
{
    return (struct design){.loader = loader,
                           .netlist = netlist_make(loader),
                           .module_names = dictionary_new(loader->pool),
                           .port_names = dictionary_new(loader->pool)};
}

struct module *design_add_module(struct design *design, struct word name)
{
    struct loader *loader = design->loader;
    uint32_t *number = dictionary_entry(design->module_names, 0, name);
    if (*number != NO_VAR)
        loader_fail(loader, name.at, "the module %.*s is defined twice", WORD_SHOWN(name));
    *number = design->modules.size;
    struct module *module = pool_make(loader->pool, struct module, 1);
    module->name = name;
    array_push(loader->pool, &design->modules, module);
    return module;
}

uint32_t design_add_net(struct design *design, struct net net)
{
    struct module *module = array_last(&design->modules);
    array_push(design->loader->pool, &module->nets, net);
    return module->nets.size - 1;
}

struct port *design_add_port(struct design *design, struct word name)
{
    struct module *module = array_last(&design->modules);
    uint32_t *number = dictionary_entry(design->port_names, design->modules.size - 1, name);
    if (*number == NO_VAR) {
        *number = module->ports.size;
        array_push(design->loader->pool, &module->ports, (struct port){.name = name});
    }
    return &module->ports.at[*number];
}

void design_add_part(struct design *design, struct part part)
{
    array_push(design->loader->pool, &array_last(&design->modules)->parts, part);
}

term design_read_net(struct design *design, uint32_t net)
{
    array_last(&design->modules)->nets.at[net].is_read = true;
    return term_make(&design->netlist.terms, TERM_NET, net, 0);
}

void design_add_instance(struct design *design, struct word type, struct word name)
{
    design_add_part(design, (struct part){PART_INSTANCE, 0, design->instances.size, type.at});
    array_push(design->loader->pool, &design->instances,
               (struct instance){type, name, design->connections.size, 0});
}

void design_connect(struct design *design, struct word port, const term *bits, size_t width,
                    term fill)
{
    struct pool *pool = design->loader->pool;
    array_push(pool, &design->connections,
               (struct connection){port, design->bits.size, width, fill});
    array_append(pool, &design->bits, bits, width);
    array_last(&design->instances).connection_count++;
}

void design_find_fault(struct design *design, const char *place, const char *fault)
{
    struct module *module = array_last(&design->modules);
    if (module->fault)
        return;
    module->fault = fault;
    module->fault_place = place;
}

uint32_t design_find_module(struct design *design, struct word name)
{
    uint32_t number = dictionary_find(design->module_names, 0, name);
    return number == NO_VAR && cell_add(design, name) ? design->modules.size - 1 : number;
}

static void note_holdings(struct design *design, struct module *module)
{
    array_each (part, &module->parts) {
        if (part->kind != PART_INSTANCE)
            continue;
        struct word type = design->instances.at[part->function].type;
        uint32_t held = dictionary_find(design->module_names, 0, type);
        module->holds_modules = true;
        if (held != NO_VAR && design->modules.at[held] != module)
            design->modules.at[held]->is_held = true;
    }
}

/* Beside a design there may be a library, of which some cells are not used. */
static bool is_likelier_top(const struct module *module, const struct module *other)
{
    return module->holds_modules != other->holds_modules ? module->holds_modules
                                                         : module->parts.size >= other->parts.size;
}

static uint32_t guess_top(struct design *design, bool first_is_top)
{
    struct loader *loader = design->loader;
    struct module **modules = design->modules.at;
    array_each (module, &design->modules)
        note_holdings(design, *module);
    uint32_t top = 0, free_modules = 0;
    for (uint32_t i = 0; i < design->modules.size; i++) {
        if (modules[i]->is_held)
            continue;
        if (modules[i]->fault && !first_is_top) /* it may well be the design */
            loader_fail(loader, modules[i]->fault_place, "%s", modules[i]->fault);
        if (!free_modules++ ||
            (!(first_is_top && !top) && is_likelier_top(modules[i], modules[top])))
            top = i;
    }
    if (free_modules > 1)
        loader_warn(
            loader, modules[top]->name.at,
            "%.*s was taken for the design, and %u more modules that nothing uses were left "
            "out; to choose, say top (atms --top)",
            WORD_SHOWN(modules[top]->name), free_modules - 1);
    return top;
}

void design_finish(struct design *design, bool first_is_top)
{
    struct loader *loader = design->loader;
    const char *name = loader->load->top;
    if (!design->modules.size)
        loader_fail(loader, loader->scanner.end, "this text has no module");
    uint32_t top = name ? dictionary_find(design->module_names, 0, text_word(name))
                        : guess_top(design, first_is_top);
    if (top == NO_VAR)
        budget_fail(pool_budget(loader->pool), ERROR_PARAMS,
                    "top is \"%s\", but no module has that name", name);
    design_flatten(design, top);
    netlist_finish(&design->netlist);
}
