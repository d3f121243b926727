#include "protocol/errors.h"

static const struct {
    const char *name;
    int code;
} kinds[] = {
    [ERROR_NONE] = {"none", 0},
    [ERROR_PARSE] = {"parse", -32700},
    [ERROR_REQUEST] = {"invalid_request", -32600},
    [ERROR_METHOD] = {"unknown_method", -32601},
    [ERROR_PARAMS] = {"invalid_params", -32602},
    [ERROR_INTERNAL] = {"internal", -32603},
    [ERROR_NOT_FOUND] = {"not_found", -32001},
    [ERROR_EXISTS] = {"exists", -32002},
    [ERROR_UNAUTHORIZED] = {"unauthorized", -32003},
    [ERROR_TOO_LARGE] = {"too_large", -32004},
    [ERROR_SYNTAX] = {"syntax", -32005},
    [ERROR_TIMEOUT] = {"timeout", -32006},
    [ERROR_CANCELLED] = {"cancelled", -32007},
    [ERROR_STORAGE] = {"storage", -32008},
    [ERROR_CONFLICT] = {"conflict", -32009},
    [ERROR_EXHAUSTED] = {"exhausted", -32010},
    [ERROR_UNSUPPORTED] = {"unsupported", -32011},
};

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
