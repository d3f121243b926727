#include "protocol/writes.h"

#include "core/base/scanner.h"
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
    uint64_t id = intake_rule(&intake, values[P_ANTECEDENTS], values[P_CONSEQUENT],
                              values[P_AT_LEAST], values[P_INFORMANT], values[P_LEVEL]);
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

static void unassume(struct change *change, struct write *write, enum parameter_id id)
{
    struct intake intake = intake_of(change, write);
    if (write->request->values[id])
        json_each (item, write->request->values[id])
            change_unassume(change, intake_literal(&intake, item));
}

void apply_unassume(struct change *change, struct write *write)
{
    unassume(change, write, P_UNASSUMED);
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
    unassume(change, write, P_UNASSUME);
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

/* An item of `texts`. One that has only a size takes that many bytes from the start of `rest`. */
static struct source read_source(const struct document *document, const struct json *item,
                                 struct word *rest)
{
    enum { TEXT, SIZE, FILE_NAME, FIELDS };
    static const char *const names[] = {"text", "size", "file", NULL};
    const struct json *fields[FIELDS] = {item};
    if (item->kind != JSON_KIND_STRING)
        json_as_fields(document, item, names, fields);
    const char *file = fields[FILE_NAME] ? json_as_text(document, fields[FILE_NAME]) : NULL;
    if (!fields[TEXT] == !fields[SIZE])
        json_fail(document, item, "needs either \"text\" or \"size\"");
    if (fields[TEXT] && fields[TEXT]->kind != JSON_KIND_STRING)
        json_fail(document, fields[TEXT], "must be a string");
    if (fields[TEXT])
        return (struct source){fields[TEXT]->text, fields[TEXT]->size, file};
    size_t size = json_as_whole(document, fields[SIZE], 0, UINT64_MAX);
    if (size > rest->length)
        json_fail(document, fields[SIZE],
                  "is past the end of the text, of which %zu bytes are left", rest->length);
    if (size < rest->length && (rest->at[size] & 0xC0) == 0x80)
        json_fail(document, fields[SIZE], "ends inside a character; it counts bytes of UTF-8");
    struct source source = {rest->at, size, file};
    *rest = (struct word){rest->at + size, rest->length - size};
    return source;
}

static void read_sources(struct pool *pool, const struct write *write, struct load *load)
{
    const struct request *request = write->request;
    const struct json *list = request->values[P_TEXTS];
    if (!list && !request->values[P_TEXT])
        request_fail(request, ERROR_PARAMS, "load needs the parameter \"text\", or \"texts\"");
    if (!list)
        return;
    if (!list->size)
        json_fail(&request->document, list, "must not be empty");
    struct source *sources = pool_make(pool, struct source, list->size);
    struct word rest = {load->text, load->length};
    json_each (item, list)
        sources[load->source_count++] = read_source(&request->document, item, &rest);
    if (rest.length)
        json_fail(&request->document, list, "has no size for the last %zu bytes of the text",
                  rest.length);
    if (!sources[0].file)
        sources[0].file = load->file;
    load->sources = sources;
}

static void read_mission_time(const struct request *request, struct load *load)
{
    const struct json *time = request->values[P_MISSION_TIME];
    load->has_mission_time = time != NULL;
    load->mission_time = time ? json_as_number(&request->document, time) : 0;
    if (load->mission_time < 0)
        json_fail(&request->document, time, "must not be negative");
}

void apply_load(struct change *change, struct write *write)
{
    const struct request *request = write->request;
    struct load load = {.format = request_text(request, P_LOAD_FORMAT, ""),
                        .text = write->text ? write->text : "",
                        .length = write->length,
                        .file = request_text(request, P_FILE, NULL),
                        .soft = request_flag(request, P_SOFT, false),
                        .replace = request_flag(request, P_REPLACE, false),
                        .informant = request_text(request, P_INFORMANT, NULL),
                        .max_nesting = write->max_nesting,
                        .names = request_flag(request, P_NAMES, false),
                        .top = request_text(request, P_TOP, NULL)};
    read_sources(change_pool(change), write, &load);
    read_mission_time(request, &load);
    format_load(change, &load);
    write_text(write_name(write->result, "format"), load.format);
    write_whole(write_name(write->result, "statements"), load.statements);
    write_whole(write_name(write->result, "assumptions"), load.assumptions);
    write_texts(write_name(write->result, "warnings"), &load.warnings);
    write_texts(write_name(write->result, "scale"), &load.scale);
    if (load.kind == FORMAT_TREE) {
        write_texts(write_name(write->result, "tops"), &load.tops);
        write_number(write_name(write->result, "mission_time"), load.mission_time);
    }
    if (load.kind == FORMAT_NETLIST || load.inputs.size || load.outputs.size) {
        write_texts(write_name(write->result, "inputs"), &load.inputs);
        write_texts(write_name(write->result, "outputs"), &load.outputs);
    }
}
