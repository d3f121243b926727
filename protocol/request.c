#include "protocol/request.h"

#include "core/util/spelling.h"

static bool can_be_id(const struct json *value)
{
    return value->kind == JSON_KIND_NUMBER || value->kind == JSON_KIND_STRING ||
           value->kind == JSON_KIND_NULL;
}

struct envelope envelope_open(const struct json *value)
{
    struct envelope envelope = {0};
    if (value->kind != JSON_KIND_OBJECT)
        return (struct envelope){.fault = "a request must be an object"};
    bool has_version = false;
    json_each_name (name, value) {
        if (json_equals(name, "jsonrpc"))
            has_version = json_equals(name + 1, "2.0");
        else if (json_equals(name, "id"))
            envelope.id = name + 1;
        else if (json_equals(name, "method"))
            envelope.method = name + 1;
        else if (json_equals(name, "params"))
            envelope.params = name + 1;
    }
    if (envelope.id && !can_be_id(envelope.id))
        return (struct envelope){.fault = "a request's id must be a string or a number"};
    if (!has_version)
        envelope.fault = "a request needs \"jsonrpc\": \"2.0\"";
    else if (!envelope.method || envelope.method->kind != JSON_KIND_STRING)
        envelope.fault = "a request needs a method, as a string";
    else if (envelope.params && envelope.params->kind < JSON_KIND_LIST)
        envelope.fault = "a request's params must be an object";
    return envelope;
}

const struct method *request_find_method(struct budget *budget, const struct json *name)
{
    if (json_equals(name, "$/cancelRequest")) /* as language-server clients spell it */
        return method_find("cancel", strlen("cancel"));
    const struct method *method = method_find(name->text, name->size);
    if (method)
        return method;
    struct spelling spelling = {.typed = name->text};
    methods_each (row)
        spelling_offer(&spelling, row->name);
    if (spelling.nearest)
        budget_fail(budget, ERROR_METHOD, "there is no method \"%.200s\"; did you mean \"%s\"?",
                    name->text, spelling.nearest);
    budget_fail(budget, ERROR_METHOD, "there is no method \"%.200s\"; rpc.discover lists them",
                name->text);
}

void request_fail(const struct request *request, enum error_kind kind, const char *format, ...)
{
    struct budget *budget = pool_budget(request->document.pool);
    va_list values;
    va_start(values, format);
    error_set_list(&budget->error, kind, format, values);
    va_end(values);
    budget_stop(budget, STOP_ERROR);
}

static _Noreturn void refuse_parameter(const struct request *request, const char *name)
{
    const struct method *method = request->method;
    struct spelling spelling = {.typed = name};
    for (enum parameter_id id = P_KB; id < PARAMETER_COUNT; id++)
        if (method_takes(method, id))
            spelling_offer(&spelling, parameters[id].name);
    if (spelling.nearest)
        request_fail(request, ERROR_PARAMS, "%s has no parameter \"%.200s\"; did you mean \"%s\"?",
                     method->name, name, spelling.nearest);
    request_fail(request, ERROR_PARAMS, "%s has no parameter \"%.200s\"", method->name, name);
}

static enum parameter_id find_among(const uint8_t *ids, const struct json *name)
{
    while (*ids && !json_equals(name, parameters[*ids].name))
        ids++;
    return *ids;
}

static enum parameter_id find_parameter(const struct request *request, const struct json *name)
{
    if (json_equals(name, "kb"))
        return P_KB;
    enum parameter_id id = find_among(request->method->required, name);
    if (!id && !(id = find_among(request->method->optional, name)))
        refuse_parameter(request, name->text);
    return id;
}

static void check_type(const struct document *document, const struct parameter *parameter,
                       const struct json *value)
{
    switch (parameter->type) {
    case TYPE_FLAG:
        json_as_flag(document, value);
        break;
    case TYPE_WHOLE:
        json_as_whole(document, value, parameter->least,
                      parameter->most ? parameter->most : UINT64_MAX);
        break;
    case TYPE_TEXT:
        json_as_text(document, value);
        break;
    case TYPE_NAME:
        if (!*json_as_text(document, value) || value->size > LONGEST_NAME)
            json_fail(document, value, "must be a name of 1 to %d bytes", LONGEST_NAME);
        break;
    case TYPE_WORD:
        json_as_word(document, value, parameter->words);
        break;
    case TYPE_LIST:
        json_as_list(document, value);
        break;
    case TYPE_OTHER:
        break;
    }
}

static void check_required(const struct request *request)
{
    for (const uint8_t *id = request->method->required; *id; id++)
        if (!request->values[*id])
            request_fail(request, ERROR_PARAMS, "%s needs the parameter \"%s\"",
                         request->method->name, parameters[*id].name);
}

void request_read(struct request *request, const struct document *document,
                  const struct method *method, const struct json *params)
{
    static const struct json nothing = {.kind = JSON_KIND_OBJECT, .span = 1};
    if (!params || !params->size)
        params = &nothing;
    *request = (struct request){.document = *document, .method = method};
    request->document.root = params;
    if (params->kind != JSON_KIND_OBJECT)
        request_fail(request, ERROR_PARAMS, "params must be an object: parameters go by name");
    json_each_name (name, params) {
        enum parameter_id id = find_parameter(request, name);
        if (request->values[id])
            json_fail(&request->document, name + 1, "is given twice");
        check_type(&request->document, &parameters[id], name + 1);
        request->values[id] = name + 1;
    }
    check_required(request);
}

void request_follow(struct request *request)
{
    assert(request->method->action == ACTION_WATCH);
    const char *name =
        request_text(request, P_WATCHED_METHOD, request->values[P_GOAL] ? "label" : "nogoods");
    request->method = method_find(name, strlen(name));
    request->values[P_WATCHED_METHOD] = NULL;
    for (enum parameter_id id = P_KB; id < PARAMETER_COUNT; id++)
        if (request->values[id] && !method_takes(request->method, id))
            refuse_parameter(request, parameters[id].name);
    check_required(request);
    if (!request->values[P_ORDER] != !request->values[P_LIMIT])
        request_fail(request, ERROR_PARAMS, "a watch takes \"order\" and \"limit\" only together");
}

bool request_frees_memory(const struct request *request)
{
    const struct json *statements = request->values[P_STATEMENTS];
    const struct json *assumptions = request->values[P_ASSUMPTIONS];
    return request->method->frees_memory ||
           (request->values[P_RETRACT] && !(statements && statements->size) &&
            !(assumptions && assumptions->size));
}

bool request_is_larger(const struct request *request, size_t bytes)
{
    enum { BYTES_AROUND_A_VALUE = 3 };
    const struct json *value = request->document.root, *end = json_after(value);
    size_t total = 0;
    for (; value != end && total <= bytes; value++)
        total += BYTES_AROUND_A_VALUE + value->size;
    return total > bytes;
}

bool request_flag(const struct request *request, enum parameter_id id, bool fallback)
{
    assert(parameters[id].type == TYPE_FLAG);
    return request->values[id] ? request->values[id]->kind == JSON_KIND_TRUE : fallback;
}

uint64_t request_whole(const struct request *request, enum parameter_id id, uint64_t fallback)
{
    assert(parameters[id].type == TYPE_WHOLE);
    const struct json *value = request->values[id];
    return value ? json_as_whole(&request->document, value, 0, UINT64_MAX) : fallback;
}

const char *request_text(const struct request *request, enum parameter_id id, const char *fallback)
{
    return request->values[id] ? request->values[id]->text : fallback;
}

int request_word(const struct request *request, enum parameter_id id)
{
    assert(parameters[id].type == TYPE_WORD);
    const struct json *value = request->values[id];
    return value ? (int)json_as_word(&request->document, value, parameters[id].words) : -1;
}
