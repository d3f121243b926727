/* Test vectors from a spreadsheet: a column for each wire, and a row for each vector. */
#ifndef CLIENTS_CLI_DEVICE_VECTORS_H
#define CLIENTS_CLI_DEVICE_VECTORS_H

#include "clients/cli/device/device.h"
#include "clients/cli/input.h"

/* Whether the file is such a table: by its extension, or else by a first line of wires' names. */
bool vectors_recognise(const struct device *device, const struct input *file);

/* An array with the readings of each row, inputs first. A mistake fails as input_fail_at does. */
json_t *vectors_read(const struct device *device, const struct input *file);

#endif
