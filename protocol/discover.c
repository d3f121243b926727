/* The method table as an OpenRPC document. */
#include "protocol/errors.h"
#include "protocol/fields.h"
#include "protocol/methods.h"
#include "protocol/schemas.h"

#include <stdio.h>

// clang-format off
#define ERROR_DATA RECORD(error data, \
    FIELD(kind, TEXT) "," FIELD(text, FROM_ONE) "," FIELD(line, FROM_ONE) "," \
    FIELD(column, WHOLE), JSON("kind"))
#define ERROR_OBJECT RECORD(error, \
    FIELD(code, JSON({"type":"integer"})) "," FIELD(message, TEXT) "," FIELD(data, ERROR_DATA), \
    JSON("code","message","data"))
// clang-format on

static const char about[] =
    "A reasoning server: an ATMS over any propositional base. The examples are on a base whose one "
    "write added the assumptions Power and Bulb, each of probability 0.9, and the justification "
    "that they give light. Those of bases, sessions and watches follow one another.";

static void write_json(struct writer *writer, const char *name, const char *json)
{
    write_raw(write_name(writer, name), json);
}

static void write_type(struct writer *writer, const struct parameter *parameter)
{
    static const char *const names[] = {
        [TYPE_FLAG] = "boolean", [TYPE_WHOLE] = "integer", [TYPE_TEXT] = "string",
        [TYPE_NAME] = "string",  [TYPE_WORD] = "string",   [TYPE_LIST] = "array",
    };
    write_open(writer, '{');
    if (parameter->title)
        write_text(write_name(writer, "title"), parameter->title);
    write_text(write_name(writer, "type"), names[parameter->type]);
    if (parameter->type == TYPE_WHOLE)
        write_whole(write_name(writer, "minimum"), parameter->least);
    if (parameter->most)
        write_whole(write_name(writer, "maximum"), parameter->most);
    if (parameter->schema)
        write_json(writer, "items", parameter->schema);
    if (parameter->words) {
        write_open(write_name(writer, "enum"), '[');
        for (const char *const *word = parameter->words; *word; word++)
            write_text(writer, *word);
        write_close(writer, ']');
    }
    if (parameter->fallback)
        write_json(writer, "default", parameter->fallback);
    write_close(writer, '}');
}

static void write_parameters(struct writer *writer, const uint8_t *ids, bool required)
{
    for (; *ids; ids++) {
        const struct parameter *parameter = &parameters[*ids];
        write_open(writer, '{');
        write_text(write_name(writer, "name"), parameter->name);
        write_text(write_name(writer, "description"), parameter->summary);
        write_flag(write_name(writer, "required"), required);
        if (parameter->type == TYPE_OTHER)
            write_json(writer, "schema", parameter->schema);
        else
            write_type(write_name(writer, "schema"), parameter);
        write_close(writer, '}');
    }
}

/* Writes the schemas of the fields that are not yet marked as written. */
static void write_properties(struct writer *writer, const uint8_t *ids, bool *is_written)
{
    for (; ids && *ids; is_written[*ids++] = true) {
        const struct field *field = &result_fields[*ids];
        if (is_written[*ids])
            continue;
        write_json(writer, field->name, field->schema);
        writer->bytes.size--; /* reopens the schema */
        write_text(write_name(writer, "description"), field->summary);
        write_close(writer, '}');
    }
}

static void write_result_schema(struct writer *writer, const struct method *method)
{
    bool is_written[FIELD_COUNT] = {0};
    char title[64];
    snprintf(title, sizeof title, "%s result", method->name);
    write_open(writer, '{');
    write_text(write_name(writer, "title"), title);
    write_text(write_name(writer, "type"), "object");
    write_open(write_name(writer, "properties"), '{');
    write_properties(writer, method->gives, is_written);
    write_properties(writer, method->may_give, is_written);
    for (const uint8_t *id = method->optional; *id; id++)
        write_properties(writer, parameters[*id].brings, is_written);
    write_close(writer, '}');
    write_open(write_name(writer, "required"), '[');
    for (const uint8_t *id = method->gives; id && *id; id++)
        write_text(writer, result_fields[*id].name);
    write_close(writer, ']');
    write_close(writer, '}');
}

static void write_result(struct writer *writer, const struct method *method)
{
    write_json(writer, "result", "{\"name\":\"result\",\"description\":\"");
    if (!method->gives)
        write_raw(writer, "an empty object");
    for (const uint8_t *id = method->gives; id && *id; id++) {
        write_raw(writer, id == method->gives ? "" : ", ");
        write_raw(writer, result_fields[*id].name);
    }
    write_raw(writer, "\"");
    write_result_schema(write_name(writer, "schema"), method);
    write_close(writer, '}');
}

static bool may_fail_with(const struct method *method, enum error_kind kind)
{
    bool searches = method->action == ACTION_READ || method->action == ACTION_WATCH;
    switch (kind) {
    case ERROR_PARSE:
    case ERROR_REQUEST:
    case ERROR_METHOD:
        return false; /* they come before there is a method */
    case ERROR_NOT_FOUND:
    case ERROR_UNSUPPORTED:
        return method_takes(method, P_KB) || method_takes(method, P_WATCH) ||
               method->action == ACTION_BACKUP;
    case ERROR_EXISTS:
        return method->action == ACTION_KB_CREATE || method->action == ACTION_SESSION_OPEN ||
               method->action == ACTION_BACKUP;
    case ERROR_SYNTAX:
        return searches || method->change;
    case ERROR_TIMEOUT:
        return searches;
    case ERROR_CONFLICT:
        return method_takes(method, P_IF_REVISION);
    default:
        return true;
    }
}

static void write_errors(struct writer *writer, const struct method *method)
{
    write_open(write_name(writer, "errors"), '[');
    for (enum error_kind kind = ERROR_PARSE; kind <= ERROR_UNSUPPORTED; kind++)
        if (may_fail_with(method, kind)) {
            write_open(writer, '{');
            write_json(writer, "$ref", "\"#/components/errors/");
            write_raw(writer, error_kind_name(kind));
            write_raw(writer, "\"}");
        }
    write_close(writer, ']');
}

static void write_components(struct writer *writer)
{
    write_open(write_name(writer, "components"), '{');
    write_open(write_name(writer, "errors"), '{');
    for (enum error_kind kind = ERROR_PARSE; kind <= ERROR_UNSUPPORTED; kind++) {
        struct error error;
        error_set(&error, kind, "%s", error_kind_cause(kind));
        write_error(write_name(writer, error_kind_name(kind)), &error);
    }
    write_close(writer, '}');
    write_json(writer, "schemas", "{" FIELD(error, ERROR_OBJECT) "}");
    write_close(writer, '}');
}

static void write_fields_as_parameters(struct writer *writer, const uint8_t *ids, bool required)
{
    for (; ids && *ids; ids++) {
        write_open(writer, '{');
        write_text(write_name(writer, "name"), result_fields[*ids].name);
        write_text(write_name(writer, "description"), result_fields[*ids].summary);
        write_flag(write_name(writer, "required"), required);
        write_json(writer, "schema", result_fields[*ids].schema);
        write_close(writer, '}');
    }
}

/* OpenRPC's own notifications go to the server, so these are listed apart from the methods. */
static void write_notifications(struct writer *writer)
{
    write_open(write_name(writer, "x-notifications"), '[');
    for (const struct method *row = notifications; row->name; row++) {
        write_open(writer, '{');
        write_text(write_name(writer, "name"), row->name);
        write_text(write_name(writer, "summary"), row->summary);
        write_text(write_name(writer, "paramStructure"), "by-name");
        write_open(write_name(writer, "params"), '[');
        write_fields_as_parameters(writer, row->gives, true);
        write_fields_as_parameters(writer, row->may_give, false);
        write_close(writer, ']');
        write_close(writer, '}');
    }
    write_close(writer, ']');
}

static void write_example(struct writer *writer, const struct method *method)
{
    struct pool *pool = pool_child(writer->pool);
    struct document example =
        json_read(pool, method->example, strlen(method->example), ERROR_INTERNAL);
    write_raw(write_name(writer, "examples"), "[{\"name\":\"example\",\"params\":[");
    json_each_name (name, example.root) {
        write_open(writer, '{');
        write_value(write_name(writer, "name"), name);
        write_value(write_name(writer, "value"), name + 1);
        write_close(writer, '}');
    }
    write_raw(writer, "],\"result\":{\"name\":\"result\"");
    write_json(writer, "value", method->example_result);
    write_raw(writer, "}}]");
    pool_delete(pool);
}

static void write_method(struct writer *writer, const struct method *method)
{
    write_open(writer, '{');
    write_text(write_name(writer, "name"), method->name);
    write_text(write_name(writer, "summary"), method->summary);
    write_json(writer, "tags", "[{\"name\":");
    write_text(writer, method->tag);
    write_raw(writer, "}]");
    write_text(write_name(writer, "paramStructure"), "by-name");
    write_open(write_name(writer, "params"), '[');
    write_parameters(writer, method->required, true);
    write_parameters(writer, method->optional, false);
    write_close(writer, ']');
    write_result(writer, method);
    write_errors(writer, method);
    write_example(writer, method);
    write_close(writer, '}');
}

void methods_describe(struct writer *writer)
{
    write_text(write_name(writer, "openrpc"), "1.3.2");
    write_json(writer, "info", "{\"title\":\"atmsd\",\"version\":\"" ATMS_VERSION "\"");
    write_text(write_name(writer, "description"), about);
    write_close(writer, '}');
    write_open(write_name(writer, "methods"), '[');
    methods_each (method)
        write_method(writer, method);
    write_close(writer, ']');
    write_notifications(writer);
    write_components(writer);
}
