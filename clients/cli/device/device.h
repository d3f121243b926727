/* A base seen as a device: parts that can fail, and wires that can be read. */
#ifndef CLIENTS_CLI_DEVICE_DEVICE_H
#define CLIENTS_CLI_DEVICE_DEVICE_H

#include "clients/cli/cli.h"

struct device {
    struct cli *cli;
    json_t *assumptions; /* as the daemon lists them */
    json_t *modes;       /* the choices that have priors */
    json_t *wires;       /* the other symbols, with each other named choice in place of its own */
    json_t *inputs, *outputs; /* those of the wires that are declared so, or NULL */
    json_t *symbols;          /* an index of all that can be read as 0 or 1 */
    json_t *choices;          /* name: its statement */
    json_t *owners;           /* literal: the choice that has it, if that has a name or priors */
};

/* Describes the base that calls go to. */
struct device device_describe(struct cli *cli);

/* Whether that base has a choice with priors. */
bool device_has_modes(struct cli *cli);

/* Is this a symbol, or the name of a choice? */
bool device_has(const struct device *device, const char *name);

/* "there is no wire NAME", with any wire that is spelt almost so. */
const char *device_no_such_wire(const struct device *device, const char *name);

/* The literal that says that `name` reads `value`, or NULL. */
json_t *device_reading(const struct device *device, const char *name, const char *value);

/* What it can read: "0 or 1", or "none, low or high". */
const char *device_values(const struct device *device, const char *name);

/* What a literal is a reading of: its named choice, or else its symbol. */
const char *device_wire_of(const struct device *device, const char *literal);

/* A new array of the symbols of these wires. */
json_t *device_symbols_of(const struct device *device, const json_t *wires);

/* A new array of the readings with those of inputs first, as Bayes's rule wants them. */
json_t *device_inputs_first(const struct device *device, const json_t *readings);

#endif
