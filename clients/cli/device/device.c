#include "clients/cli/device/device.h"

#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/meaning.h"
#include "clients/cli/words.h"

enum { MOST_VALUES_NAMED = 12 };

/* `taken` gains the symbols that are no wires of their own. */
static void add_choice(struct device *device, json_t *choice, json_t *taken)
{
    const char *name = member_text(choice, "name");
    bool is_mode = json_array_size(json_object_get(choice, "priors"));
    if (name)
        json_object_set(device->choices, name, choice);
    if (is_mode)
        json_array_append(device->modes, choice);
    else if (name)
        json_array_append_new(device->wires, json_string(name));
    each_item (literal, name || is_mode ? json_object_get(choice, "one_of") : NULL) {
        json_object_set(device->owners, json_string_value(literal), choice);
        json_object_set(taken, literal_symbol(json_string_value(literal)), choice);
    }
}

/* An input that no gate reads is no symbol of the base, yet it has its place in a test vector. */
static json_t *add_ports(struct device *device, json_t *ports)
{
    each_item (port, ports)
        if (!device_has(device, json_string_value(port))) {
            json_array_append(device->wires, port);
            json_object_set(device->symbols, json_string_value(port), port);
        }
    return json_array_size(ports) ? ports : NULL;
}

struct device device_describe(struct cli *cli)
{
    json_t *symbols = link_list(cli, "symbols", NULL), *taken = json_object();
    struct device device = {.cli = cli,
                            .assumptions = link_list(cli, "assumptions", NULL),
                            .modes = json_array(),
                            .wires = json_array(),
                            .symbols = names_index(symbols),
                            .choices = json_object(),
                            .owners = json_object()};
    each_item (assumption, device.assumptions)
        json_object_set(taken, literal_symbol(member_text(assumption, "literal")), assumption);
    each_item (choice, link_list(cli, "statements", json_pack("{ss}", "form", "choice")))
        add_choice(&device, choice, taken);
    each_item (symbol, symbols)
        if (!json_object_get(taken, json_string_value(symbol)))
            json_array_append(device.wires, symbol);
    json_t *info = link_call(cli, "kb.info", NULL);
    device.inputs = add_ports(&device, json_object_get(info, "inputs"));
    device.outputs = add_ports(&device, json_object_get(info, "outputs"));
    return device;
}

bool device_has_modes(struct cli *cli)
{
    each_item (choice, link_list(cli, "statements", json_pack("{ss}", "form", "choice")))
        if (json_array_size(json_object_get(choice, "priors")))
            return true;
    return false;
}

bool device_has(const struct device *device, const char *name)
{
    return json_object_get(device->symbols, name) || json_object_get(device->choices, name);
}

const char *device_no_such_wire(const struct device *device, const char *name)
{
    return cli_format(device->cli, "there is no wire %s%s", name,
                      words_suggestion(device->cli, name, device->wires));
}

json_t *device_reading(const struct device *device, const char *name, const char *value)
{
    json_t *choice = json_object_get(device->choices, name);
    each_item (literal, json_object_get(choice, "one_of"))
        if (!strcmp(choice_value(choice, json_string_value(literal)), value))
            return json_incref(literal);
    json_t *whole = json_sprintf("%s=%s", name, value);
    if (whole && json_object_get(device->symbols, json_string_value(whole)))
        return whole;
    json_decref(whole);
    int bit = json_object_get(device->symbols, name) ? truth_value(value) : -1;
    return bit < 0 ? NULL : json_sprintf("%s%s", bit ? "" : "-", name);
}

const char *device_values(const struct device *device, const char *name)
{
    json_t *choice = json_object_get(device->choices, name);
    json_t *literals = json_object_get(choice, "one_of");
    size_t count = json_array_size(literals);
    const char *list = choice ? "" : "0 or 1";
    for (size_t i = 0; i < count && i < MOST_VALUES_NAMED; i++)
        list = cli_format(device->cli, "%s%s%s", list,
                          !i              ? ""
                          : i + 1 < count ? ", "
                                          : " or ",
                          choice_value(choice, json_string_value(json_array_get(literals, i))));
    return count > MOST_VALUES_NAMED
               ? cli_format(device->cli, "%s or one of %zu more", list, count - MOST_VALUES_NAMED)
               : list;
}

const char *device_wire_of(const struct device *device, const char *literal)
{
    const char *name = member_text(json_object_get(device->owners, literal), "name");
    return name ? name : literal_symbol(literal);
}

json_t *device_symbols_of(const struct device *device, const json_t *wires)
{
    json_t *symbols = json_array();
    each_item (wire, wires) {
        json_t *choice = json_object_get(device->choices, json_string_value(wire));
        if (!choice)
            json_array_append(symbols, wire);
        each_item (literal, json_object_get(choice, "one_of"))
            json_array_append_new(symbols, json_string(literal_symbol(json_string_value(literal))));
    }
    return symbols;
}

json_t *device_inputs_first(const struct device *device, const json_t *readings)
{
    json_t *is_input = names_index(device->inputs), *first = json_array(), *rest = json_array();
    each_item (reading, readings) {
        const char *wire = device_wire_of(device, json_string_value(reading));
        json_array_append(json_object_get(is_input, wire) ? first : rest, reading);
    }
    json_array_extend(first, rest);
    json_decref(is_input);
    json_decref(rest);
    return first;
}
