/* How calls fail. */
#include "clients/c/client.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const struct failure no_memory = {
    .error = {.code = ATMS_NO_MEMORY, .message = "out of memory"}};

void atms__failure_set(struct failure *failure, int code, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    int size = vsnprintf(failure->message, sizeof failure->message, format, values);
    va_end(values);
    if (size >= (int)sizeof failure->message) {
        char *last = failure->message + sizeof failure->message - 2;
        while (last > failure->message && (*last & 0xc0) == 0x80)
            last--;
        *last = '\0'; /* so that no character is left in half */
    }
    failure->error = (struct atms_error){.code = code, .message = failure->message};
    failure->data[0] = '\0';
}

void atms__failure_copy(struct failure *failure, const struct atms_error *error)
{
    atms__failure_set(failure, error->code, "%s", error->message);
    failure->error.line = error->line;
    failure->error.column = error->column;
    memcpy(failure->data, ((const struct failure *)error)->data, sizeof failure->data);
}

static size_t read_place(struct span data, const char *key)
{
    int64_t place = atms__scan_integer(atms__scan_find(data, key));
    return place > 0 ? place : 0;
}

void atms__failure_read(struct failure *failure, struct span error)
{
    double code = atms__scan_real(atms__scan_find(error, "code"));
    char *message = atms__scan_new_string(atms__scan_find(error, "message"));
    atms__failure_set(failure, code <= -1 && code >= INT32_MIN ? (int)code : ATMS_BAD_REPLY, "%s",
                      message && *message ? message : "the server refused the request");
    free(message);
    struct span data = atms__scan_find(error, "data");
    failure->error.line = read_place(data, "line");
    failure->error.column = read_place(data, "column");
    if (data.at && span_size(data) < sizeof failure->data)
        snprintf(failure->data, sizeof failure->data, "%.*s", (int)span_size(data), data.at);
}

int atms__fail(atms *client, int code, const char *message)
{
    atms__failure_set(&client->latest, code, "%s", message);
    return -1;
}

int atms__fail_for_memory(atms *client)
{
    return atms__fail(client, no_memory.error.code, no_memory.error.message);
}

bool atms__still_connected(atms *client)
{
    client->latest.error.code = 0;
    if (client->lost.error.code)
        atms__failure_copy(&client->latest, &client->lost.error);
    return !client->latest.error.code;
}

bool atms__enter(atms *client, bool waits)
{
    if (!client)
        return false;
    if (client->lost.error.code && !client->in_handler)
        atms__revive(client);
    if (atms__still_connected(client) && waits) {
        if (client->in_handler)
            atms__fail(client, ATMS_MISUSE, "a handler may call only atms_send and atms_cancel");
        else
            atomic_store_explicit(&client->interrupted, false, memory_order_relaxed);
    }
    if (client->latest.error.code)
        client->key[0] = '\0'; /* or it would go to a write that it was not meant for */
    return !client->latest.error.code;
}

const struct atms_error *atms_error(const atms *client)
{
    if (!client)
        return &no_memory.error;
    return client->latest.error.code ? &client->latest.error : NULL;
}

const char *atms_error_data(const atms *client)
{
    return client && client->latest.error.code && *client->latest.data ? client->latest.data : NULL;
}
