/* The method table as an OpenRPC document. */
#include "protocol/json/writer.h"
#include "protocol/methods.h"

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
    write_raw(writer, "]}]");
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
    write_json(writer, "result", "{\"name\":\"result\",\"schema\":{\"type\":\"object\"}");
    write_text(write_name(writer, "description"), method->returns);
    write_close(writer, '}');
    write_example(writer, method);
    write_close(writer, '}');
}

void methods_describe(struct writer *writer)
{
    write_text(write_name(writer, "openrpc"), "1.3.2");
    write_json(writer, "info", "{\"title\":\"atmsd\",\"version\":\"" ATMS_VERSION "\"}");
    write_open(write_name(writer, "methods"), '[');
    methods_each (method)
        write_method(writer, method);
    write_close(writer, ']');
}
