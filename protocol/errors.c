#include "protocol/errors.h"

static const struct {
    const char *name;
    int code;
    const char *cause;
} kinds[] = {
    [ERROR_NONE] = {"none", 0, ""},
    [ERROR_PARSE] = {"parse", -32700, "The message is not JSON."},
    [ERROR_REQUEST] = {"invalid_request", -32600, "The message is not a request."},
    [ERROR_METHOD] = {"unknown_method", -32601, "There is no such method."},
    [ERROR_PARAMS] = {"invalid_params", -32602, "A parameter is unknown, missing or wrong."},
    [ERROR_INTERNAL] = {"internal", -32603, "The server failed."},
    [ERROR_NOT_FOUND] = {"not_found", -32001, "Something that the request names does not exist."},
    [ERROR_EXISTS] = {"exists", -32002, "The name is taken."},
    [ERROR_UNAUTHORIZED] = {"unauthorized", -32003, "The token does not allow this."},
    [ERROR_TOO_LARGE] = {"too_large", -32004, "A size or a count is past its limit."},
    [ERROR_SYNTAX] = {"syntax", -32005, "A formula or a text has a fault."},
    [ERROR_TIMEOUT] = {"timeout", -32006, "Time ran out, and there is no partial answer."},
    [ERROR_CANCELLED] = {"cancelled", -32007, "It was cancelled, or the server is stopping."},
    [ERROR_STORAGE] = {"storage", -32008, "The store failed, and nothing was written."},
    [ERROR_CONFLICT] = {"conflict", -32009, "The base is not at if_revision."},
    [ERROR_EXHAUSTED] = {"exhausted", -32010, "Memory has run out, or the queue is full."},
    [ERROR_UNSUPPORTED] = {"unsupported", -32011, "The engine, format or transport cannot do it."},
};

const char *error_kind_cause(enum error_kind kind)
{
    return kinds[kind].cause;
}

const char *error_kind_name(enum error_kind kind)
{
    return kinds[kind].name;
}

int error_kind_code(enum error_kind kind)
{
    return kinds[kind].code;
}

void write_error(struct writer *writer, const struct error *error)
{
    write_open(writer, '{');
    write_number(write_name(writer, "code"), error_kind_code(error->kind));
    write_text(write_name(writer, "message"), error->message);
    write_open(write_name(writer, "data"), '{');
    write_text(write_name(writer, "kind"), error_kind_name(error->kind));
    if (error->text)
        write_whole(write_name(writer, "text"), error->text);
    if (error->line) {
        write_whole(write_name(writer, "line"), error->line);
        write_whole(write_name(writer, "column"), error->column);
    }
    write_close(writer, '}');
    write_close(writer, '}');
}
