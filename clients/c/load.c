/* Loads a text, cut into parts that each fit the server's limit on a line. */
#include "clients/c/client.h"

#include <stdlib.h>

enum {
    ENVELOPE = 160,                 /* bytes of a request around its strings, at most */
    LARGEST_PART = 8 * 1024 * 1024, /* longer lines would only cost the server memory */
};

static bool learn_line_limit(atms *client)
{
    char *info = atms_call(client, "server.info", NULL);
    if (!info)
        return false;
    struct span limits = atms__scan_find(span_of(info), "limits");
    int64_t limit = atms__scan_integer(atms__scan_find(limits, "max_line"));
    client->part_size = limit > 0 && limit < LARGEST_PART ? limit : LARGEST_PART;
    free(info);
    return true;
}

/* How many whole characters' bytes fit in `room` once quoted; at least one character's. */
static size_t part_that_fits(const char *text, size_t size, size_t room)
{
    size_t taken = 0;
    for (size_t used = 0; taken < size; taken++) {
        unsigned char byte = text[taken];
        if (taken && used + 6 > room && (byte & 0xc0) != 0x80)
            break;
        used += byte == '\n' || byte == '"' || byte == '\\' ? 2 : byte < ' ' ? 6 : 1;
    }
    return taken;
}

/* The server drops the parts that it holds when a last part fails, as this one must. */
static char *abandon_parts(atms *client)
{
    struct failure cause;
    atms__failure_copy(&cause, &client->latest.error);
    atms_free(atms_call(client, "load",
                        "{\"format\":\"base\",\"text\":\"\",\"if_revision\":9007199254740991}"));
    atms__failure_copy(&client->latest, &cause.error);
    return NULL;
}

char *atms_load(atms *client, const char *format, const char *text, size_t size, const char *more)
{
    if (!atms__enter(client, true))
        return NULL;
    /* Checked first, since a fault in a later part would leave the earlier ones held. */
    if (!text || !atms__text_is_utf8(text, size)) {
        atms__fail(client, ATMS_MISUSE, "the text is not UTF-8");
        return NULL;
    }
    if (!client->http && !client->part_size && !learn_line_limit(client))
        return NULL;
    size_t around = ENVELOPE + span_size(span_of(more)) + 6 * span_size(span_of(client->kb));
    size_t room = client->part_size > around ? client->part_size - around : 0;
    for (size_t part;; text += part, size -= part) {
        part = client->http ? size : part_that_fits(text, size, room);
        if (!atms__start(client, "load"))
            return NULL;
        atms__draft_string(client, "format", format);
        atms__draft_members(client, more);
        atms__draft_key(client, "text");
        atms__draft_quoted(client, text, part);
        if (part == size)
            return atms__finish_for_json(client);
        text_put(&client->out, ",\"more\":true");
        if (atms__finish(client, &(struct waiter){0}) < 0)
            return abandon_parts(client);
    }
}
