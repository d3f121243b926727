#include "protocol/writes.h"

#include "protocol/formats/formats.h"
#include "protocol/formats/statement_json.h"

#include <inttypes.h>

void write_check_revision(const struct request *request, uint64_t revision)
{
    uint64_t expected = request_whole(request, P_IF_REVISION, revision);
    if (expected != revision)
        request_fail(request, ERROR_CONFLICT,
                     "if_revision is %" PRIu64 ", but the base is at revision %" PRIu64, expected,
                     revision);
}

bool write_may_expand(const struct write *write)
{
    const char *format = request_text(write->request, P_LOAD_FORMAT, NULL);
    return format && format_may_expand(format);
}

struct application {
    struct write *write;
    apply_function *apply;
};

/* The whole result is written inside the change, as nothing may fail after it. */
static void build(struct change *change, void *argument)
{
    const struct application *application = argument;
    struct write *write = application->write;
    uint64_t revision = snapshot_revision(change_before(change));
    write_check_revision(write->request, revision);
    application->apply(change, write);
    write_whole(write_name(write->result, "revision"), revision + 1);
}

void write_apply(struct write *write, struct base *base, struct pool *scratch)
{
    base_write(base, scratch, build, &(struct application){write, write->request->method->change});
}

static void apply_clear(struct change *change, struct write *write)
{
    (void)write;
    change_clear(change);
}

void write_clear(struct write *write, struct base *base, struct pool *scratch)
{
    base_write(base, scratch, build, &(struct application){write, apply_clear});
}

static struct intake intake_of(struct change *change, const struct write *write)
{
    return (struct intake){
        .change = change, .document = &write->request->document, .max_nesting = write->max_nesting};
}

void apply_justify(struct change *change, struct write *write)
{
    const struct json *const *values = write->request->values;
    struct intake intake = intake_of(change, write);
    uint64_t id = intake_justification(&intake, values[P_ANTECEDENTS], values[P_CONSEQUENT],
                                       values[P_INFORMANT], values[P_LEVEL]);
    write_whole(write_name(write->result, "id"), id);
}

void apply_assume(struct change *change, struct write *write)
{
    struct intake intake = intake_of(change, write);
    const struct json *list = write->request->values[P_ASSUMPTIONS];
    if (list)
        json_each (item, list)
            intake_assumption(&intake, item);
}

void apply_unassume(struct change *change, struct write *write)
{
    struct intake intake = intake_of(change, write);
    json_each (item, write->request->values[P_UNASSUMED])
        change_unassume(change, intake_literal(&intake, item));
}

static size_t retract_ids(struct change *change, const struct request *request,
                          enum parameter_id id)
{
    size_t count = 0;
    if (request->values[id])
        json_each (item, request->values[id])
            count += change_retract(change, json_as_whole(&request->document, item, 0, UINT64_MAX));
    return count;
}

void apply_add(struct change *change, struct write *write)
{
    struct intake intake = intake_of(change, write);
    const struct json *list = write->request->values[P_STATEMENTS];
    retract_ids(change, write->request, P_RETRACT);
    apply_assume(change, write);
    write_open(write_name(write->result, "ids"), '[');
    if (list)
        json_each (item, list)
            write_whole(write->result, intake_statement(&intake, item));
    write_close(write->result, ']');
}

void apply_retract(struct change *change, struct write *write)
{
    const struct request *request = write->request;
    const char *informant = request_text(request, P_RETRACTED_INFORMANT, NULL);
    if (!informant == !request->values[P_IDS])
        request_fail(request, ERROR_PARAMS, "retract needs either \"ids\" or \"informant\"");
    size_t count = informant ? change_retract_informant(change, informant)
                             : retract_ids(change, request, P_IDS);
    write_whole(write_name(write->result, "retracted"), count);
}

static void write_texts(struct writer *writer, const texts *list)
{
    write_open(writer, '[');
    array_each (text, list)
        write_text(writer, *text);
    write_close(writer, ']');
}

void apply_load(struct change *change, struct write *write)
{
    const struct request *request = write->request;
    struct load load = {.format = request_text(request, P_LOAD_FORMAT, ""),
                        .text = write->text,
                        .length = write->length,
                        .soft = request_flag(request, P_SOFT, false),
                        .replace = request_flag(request, P_REPLACE, false),
                        .informant = request_text(request, P_INFORMANT, NULL),
                        .max_nesting = write->max_nesting};
    format_load(change, &load);
    write_whole(write_name(write->result, "statements"), load.statements);
    write_whole(write_name(write->result, "assumptions"), load.assumptions);
    write_texts(write_name(write->result, "warnings"), &load.warnings);
    write_texts(write_name(write->result, "scale"), &load.scale);
    if (!strcmp(load.format, "bench")) {
        write_texts(write_name(write->result, "inputs"), &load.inputs);
        write_texts(write_name(write->result, "outputs"), &load.outputs);
    }
}
