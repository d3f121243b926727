/* Writes requests straight into the output buffer. */
#include "clients/c/client.h"

#include <stdlib.h>

void atms__draft(atms *client, const char *method)
{
    struct text *out = &client->out;
    client->draft_start = out->size;
    client->draft_fault = method ? NULL : "the method is NULL";
    client->draft_method = method;
    client->draft_has_kb = false;
    text_put(out, "{\"jsonrpc\":\"2.0\",\"id\":");
    atms__text_put_integer(out, client->next_id);
    text_put(out, ",\"method\":");
    if (method)
        atms__draft_quoted(client, method, strlen(method));
    text_put(out, ",\"params\":{");
    client->draft_params = out->size;
}

struct span atms__draft_so_far(const atms *client)
{
    const struct text *out = &client->out;
    if (out->failed || client->draft_fault)
        return (struct span){0};
    return (struct span){out->at + client->draft_params, out->at + out->size};
}

bool atms__start(atms *client, const char *method)
{
    if (!atms__enter(client, true))
        return false;
    atms__draft(client, method);
    return true;
}

static void separate(struct text *out)
{
    if (!out->failed && out->at[out->size - 1] != '{')
        text_put(out, ",");
}

void atms__draft_key(atms *client, const char *key)
{
    separate(&client->out);
    text_put(&client->out, "\"");
    text_put(&client->out, key);
    text_put(&client->out, "\":");
    client->draft_has_kb |= key[0] == 'k' && !strcmp(key, "kb");
}

void atms__draft_quoted(atms *client, const char *bytes, size_t size)
{
    if (!atms__text_put_quoted(&client->out, bytes, size))
        client->draft_fault = "a string is not UTF-8";
}

void atms__draft_string(atms *client, const char *key, const char *value)
{
    if (!value)
        return;
    atms__draft_key(client, key);
    atms__draft_quoted(client, value, strlen(value));
}

void atms__draft_count(atms *client, const char *key, uint64_t value)
{
    if (!value)
        return;
    atms__draft_key(client, key);
    atms__text_put_integer(&client->out, value);
}

void atms__draft_list(atms *client, const char *key, const char *const *names)
{
    atms__draft_key(client, key);
    atms__draft_names(client, names);
}

void atms__draft_names(atms *client, const char *const *names)
{
    text_put(&client->out, "[");
    for (size_t i = 0; names && names[i]; i++) {
        if (i)
            text_put(&client->out, ",");
        atms__draft_quoted(client, names[i], strlen(names[i]));
    }
    text_put(&client->out, "]");
}

/* Copies the members of a caller's object, onto one line. */
static void copy_members(atms *client, const char *object)
{
    if (!atms__scan_is_object(span_of(object))) {
        client->draft_fault = "the parameters are not a JSON object";
        return;
    }
    struct span inside = atms__scan_inside(span_of(object), '{'), rest = inside, first;
    if (!atms__scan_item(&rest, &first))
        return;
    struct text *out = &client->out;
    separate(out);
    size_t start = out->size;
    text_add(out, inside.at, span_size(inside));
    for (size_t i = start; i < out->size; i++)
        if (out->at[i] == '\n' || out->at[i] == '\r')
            out->at[i] = ' ';
}

void atms__draft_members(atms *client, const char *object)
{
    if (!object)
        return;
    copy_members(client, object);
    if (client->kb && atms__scan_find(span_of(object), "kb").at)
        client->draft_has_kb = true;
}

void atms__draft_object(atms *client, const char *key, const char *object)
{
    if (!object)
        return;
    atms__draft_key(client, key);
    text_put(&client->out, "{");
    copy_members(client, object);
    text_put(&client->out, "}");
}

void atms__draft_flag(atms *client, const char *key, bool value)
{
    if (!value)
        return;
    atms__draft_key(client, key);
    text_put(&client->out, "true");
}

void atms__draft_query(atms *client, const struct atms_query *query)
{
    if (!query)
        return;
    if (query->given)
        atms__draft_list(client, "given", query->given);
    if (query->over)
        atms__draft_list(client, "over", query->over);
    atms__draft_string(client, "session", query->session);
    atms__draft_string(client, "prefer", query->prefer);
    atms__draft_string(client, "order", query->order);
    atms__draft_count(client, "limit", query->limit);
    atms__draft_count(client, "timeout_ms", query->timeout_ms);
    atms__draft_flag(client, "count_only", query->count_only);
    atms__draft_flag(client, "stream", query->each && !client->http);
    atms__draft_members(client, query->more);
}

static bool queue(atms *client, struct request *request)
{
    struct text *out = &client->out;
    if (client->draft_fault || out->failed)
        return false;
    if (!client->http && (client->patience_ms || client->state != LINK_UP))
        text_add(&request->line, out->at + client->draft_start, out->size - client->draft_start);
    if (request->line.failed || !atms__request_add(client, request)) {
        free(request->line.at);
        return false;
    }
    if (client->http)
        atms__http_wake(client);
    else if (client->state != LINK_UP)
        out->size = client->draft_start;
    return true;
}

int64_t atms__submit(atms *client, atms_handler *handler, void *context)
{
    struct request request = {.handler = handler, .context = context, .unanswered = true};
    if (!client->draft_has_kb)
        atms__draft_string(client, "kb", client->kb);
    bool sendable = atms__judge_draft(client, &request);
    text_put(&client->out, "}}\n");
    if (sendable && queue(client, &request))
        return client->next_id - 1;

    client->out.size = client->draft_start;
    client->out.failed = false;
    if (!sendable)
        return atms__fail(client, ATMS_DISCONNECTED,
                          "the text's earlier parts were lost with the connection");
    return client->draft_fault ? atms__fail(client, ATMS_MISUSE, client->draft_fault)
                               : atms__fail_for_memory(client);
}
