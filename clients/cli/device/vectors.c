#include "clients/cli/device/vectors.h"

#include "clients/cli/commands/statement.h"
#include "clients/cli/input/csv.h"
#include "clients/cli/print.h"

#include <strings.h>

enum { MOST_READINGS = 1000000 };

struct sheet {
    const struct device *device;
    struct csv csv;
    ARRAY(const char *)
    wires; /* of each column; NULL for one that is left out, and "" for an empty one */
    size_t readings, short_line;
    json_t *vectors;
};

#define fail_at(sheet, cell, ...)                                                                  \
    budget_fail_at(pool_budget((sheet)->csv.pool), ERROR_SYNTAX, (cell)->line, (cell)->column,     \
                   __VA_ARGS__)

/* A spreadsheet may keep the apostrophe that stopped a name from being a formula. */
static const char *wire_named(const struct device *device, const char *heading)
{
    if (device_has(device, heading))
        return heading;
    return *heading == '\'' && device_has(device, heading + 1) ? heading + 1 : NULL;
}

static void read_headings(struct sheet *sheet)
{
    struct cli *cli = sheet->device->cli;
    json_t *seen = json_object();
    array_each (cell, &sheet->csv.row) {
        bool must_be_wire = *cell->text && *cell->text != '#';
        const char *wire = wire_named(sheet->device, cell->text);
        if (!wire && must_be_wire)
            fail_at(sheet, cell, "%s (a column whose heading starts with # is left out)",
                    device_no_such_wire(sheet->device, cell->text));
        if (wire && json_object_get(seen, wire))
            fail_at(sheet, cell, "%s has a column already", wire);
        if (wire)
            json_object_set_new(seen, wire, json_true());
        /* pandas and R put their row numbers in a first column with no heading. */
        bool is_left_out = !wire && (*cell->text || !sheet->wires.size);
        array_push(cli->pool, &sheet->wires,
                   is_left_out ? NULL : cli_format(cli, "%s", wire ? wire : ""));
    }
}

static bool means_unread(const char *text)
{
    static const char *const words[] = {"", "x", "-", "?", "NA", "N/A", "#N/A"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (!strcasecmp(text, words[i]))
            return true;
    return false;
}

static json_t *read_cell(struct sheet *sheet, const char *wire, const struct csv_cell *cell)
{
    if (!wire || !*cell->text)
        return NULL;
    if (!*wire)
        fail_at(sheet, cell, "this column has no heading");
    json_t *reading = device_reading(sheet->device, wire, cell->text);
    if (!reading && !means_unread(cell->text))
        fail_at(sheet, cell, "%s reads %s, not %s; leave the cell empty for no reading", wire,
                device_values(sheet->device, wire), cell->text);
    if (reading && ++sheet->readings > MOST_READINGS)
        fail_at(sheet, cell, "a table has at most %d readings", MOST_READINGS);
    return reading;
}

static void read_vector(struct sheet *sheet)
{
    json_t *readings = json_array();
    size_t cells = sheet->csv.row.size;
    for (size_t i = 0; i < cells; i++) {
        const char *wire = i < sheet->wires.size ? sheet->wires.at[i] : "";
        json_array_append_new(readings, read_cell(sheet, wire, &sheet->csv.row.at[i]));
    }
    if (cells < sheet->wires.size && !sheet->short_line)
        sheet->short_line = sheet->csv.row.at[0].line;
    if (json_array_size(readings))
        json_array_append_new(sheet->vectors, device_inputs_first(sheet->device, readings));
    json_decref(readings);
}

static void read_sheet(void *argument)
{
    struct sheet *sheet = argument;
    if (csv_next_row(&sheet->csv))
        read_headings(sheet);
    while (csv_next_row(&sheet->csv)) {
        cli_check_interrupt(sheet->device->cli);
        read_vector(sheet);
    }
}

json_t *vectors_read(const struct device *device, const struct input *file)
{
    struct cli *cli = device->cli;
    struct sheet sheet = {device, csv_open(cli->pool, file->text), .vectors = json_array()};
    input_parse(cli, file, read_sheet, &sheet);
    if (!json_array_size(sheet.vectors))
        cli_fail(cli, EXIT_FAILED,
                 "%s has no test vector: put a row of readings under the wires' names", file->name);
    if (sheet.short_line)
        print_remark(cli, "%s:%zu: warning: this row is short, so its last wires have no reading",
                     file->name, sheet.short_line);
    return sheet.vectors;
}

static void read_first_row(void *csv)
{
    csv_next_row(csv);
}

bool vectors_recognise(const struct device *device, const struct input *file)
{
    if (input_has_extension(file, ".csv") || input_has_extension(file, ".tsv"))
        return true;
    struct csv csv = csv_open(device->cli->pool, file->text);
    size_t wires = 0;
    if (budget_try(pool_budget(csv.pool), read_first_row, &csv) == STOP_NONE)
        array_each (cell, &csv.row)
            wires += wire_named(device, cell->text) != NULL;
    return wires >= 2 && 2 * wires > csv.row.size;
}
