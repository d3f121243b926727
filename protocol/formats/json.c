/* A whole base as one JSON object, in and out. */
#include "protocol/formats/loader.h"
#include "protocol/formats/statement_json.h"

enum { JSON_FORMAT_VERSION = 1 };

/* A copy that the JSON reader takes, with the same lines and columns: outside strings, white space
 * that JSON does not know becomes a space or a line feed. */
static struct word with_plain_space(struct loader *loader)
{
    struct scanner scanner = loader->scanner;
    char *copy = pool_resize(loader->pool, NULL, scanner.end - scanner.at + 1, 1), *to = copy;
    for (bool in_string = false; scanner.at < scanner.end;) {
        char byte = *scanner.at;
        if (!in_string && byte != ' ' && scanner_at_gap(&scanner)) {
            size_t line_end = scanner_line_end(&scanner);
            scanner.at += line_end ? line_end : scanner_blank(&scanner);
            *to++ = line_end ? '\n' : ' ';
            continue;
        }
        *to++ = *scanner.at++;
        in_string ^= byte == '"';
        if (byte == '\\' && scanner.at < scanner.end)
            *to++ = *scanner.at++;
    }
    *to = '\0';
    return (struct word){copy, to - copy};
}

static void read_ports(struct loader *loader, const struct document *document,
                       const struct json *list, enum port_kind kind)
{
    texts *names = kind == PORT_INPUT ? &loader->load->inputs : &loader->load->outputs;
    if (!list)
        return;
    json_each (item, json_as_list(document, list)) {
        const char *name = json_as_text(document, item), *fault = symbol_fault(name, item->size);
        if (fault)
            json_fail(document, item, "names a symbol that %s", fault);
        array_push(loader->pool, names, name);
    }
    change_add_ports(loader->change, kind, (struct ports){names->at, names->size});
}

void read_json(struct loader *loader)
{
    enum { VERSION, NEXT_ID, ASSUMPTIONS, STATEMENTS, INPUTS, OUTPUTS, FIELDS };
    static const char *const names[] = {"version", "next_id", "assumptions", "statements",
                                        "inputs",  "outputs", NULL};
    struct word text = with_plain_space(loader);
    struct document document = json_read(loader->pool, text.at, text.length, ERROR_SYNTAX);
    document.source = text.at;
    const struct json *fields[FIELDS], *version = json_member(document.root, "version");
    if (version && json_as_whole(&document, version, 1, UINT64_MAX) > JSON_FORMAT_VERSION)
        json_fail(&document, version, "is newer than this release reads, which is %d",
                  JSON_FORMAT_VERSION);
    json_as_fields(&document, document.root, names, fields);

    bool keeps_ids = !snapshot_revision(change_before(loader->change));
    if (keeps_ids)
        change_restart(loader->change);
    struct intake intake = {loader->change, &document, loader->load->max_nesting,
                            loader->load->informant, keeps_ids ? IDS_KEPT : IDS_IGNORED};
    if (fields[ASSUMPTIONS])
        json_each (item, json_as_list(&document, fields[ASSUMPTIONS]))
            loader_count_assumption(loader, intake_assumption(&intake, item));
    if (fields[STATEMENTS])
        json_each (item, json_as_list(&document, fields[STATEMENTS])) {
            budget_spend(pool_budget(loader->pool), 30);
            intake_statement(&intake, item);
            loader->load->statements++;
        }
    read_ports(loader, &document, fields[INPUTS], PORT_INPUT);
    read_ports(loader, &document, fields[OUTPUTS], PORT_OUTPUT);
    if (fields[NEXT_ID]) {
        uint64_t next_id = json_as_whole(&document, fields[NEXT_ID], 1, HIGHEST_ID + 1);
        change_skip_ids(loader->change, keeps_ids ? next_id : 0);
    }
}

/* One item a line keeps the text fit for diff and grep. */
static void start_item(struct writer *writer)
{
    budget_spend(pool_budget(writer->pool), 30);
    write_comma(writer);
    write_raw(writer, "\n");
}

void write_json(struct writer *writer, const struct snapshot *snapshot)
{
    write_open(writer, '{');
    write_whole(write_name(writer, "version"), JSON_FORMAT_VERSION);
    write_whole(write_name(writer, "next_id"), snapshot_next_id(snapshot));
    write_ports(writer, snapshot);
    write_open(write_name(writer, "assumptions"), '[');
    struct assumption assumption;
    for (size_t slot = 0; slot < snapshot_assumption_slots(snapshot); slot++)
        if (snapshot_assumption(snapshot, slot, &assumption)) {
            start_item(writer);
            write_assumption(writer, snapshot, &assumption);
        }
    write_raw(writer, "\n]");
    write_open(write_name(writer, "statements"), '[');
    struct statement statement;
    for (size_t slot = 0; slot < snapshot_statement_slots(snapshot); slot++)
        if (snapshot_statement(snapshot, slot, &statement)) {
            start_item(writer);
            write_statement(writer, snapshot, &statement, false);
        }
    write_raw(writer, "\n]}\n");
}
