/* Loads a text, cut into parts that each fit the server's limit on a line. */
#include "clients/c/client.h"

#include <stdlib.h>

enum {
    ENVELOPE = 160,                 /* bytes of a request around its strings, at most */
    LARGEST_PART = 8 * 1024 * 1024, /* longer lines would only cost the server memory */
    MOST_ATTEMPTS = 5,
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

static char *send_parts(atms *client, const char *format, const char *text, size_t size,
                        const char *more, const char *key)
{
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
        if (part == size) {
            memcpy(client->key, key, KEY_SIZE);
            return atms__finish_for_json(client);
        }
        text_put(&client->out, ",\"more\":true");
        if (atms__finish(client, &(struct waiter){0}) < 0)
            return abandon_parts(client);
    }
}

char *atms_load(atms *client, const char *format, const char *text, size_t size, const char *more)
{
    if (!atms__enter(client, true))
        return NULL;
    char key[KEY_SIZE];
    if (client->patience_ms)
        atms__make_key(client);
    memcpy(key, client->key, KEY_SIZE);
    client->key[0] = '\0';
    /* Checked first, since a fault in a later part would leave the earlier ones held. */
    if (!text || !atms__text_is_utf8(text, size)) {
        atms__fail(client, ATMS_MISUSE, "the text is not UTF-8");
        return NULL;
    }
    for (int attempt = 1;; attempt++) {
        uint64_t losses = client->losses, cancels = client->cancels;
        char *result = send_parts(client, format, text, size, more, key);
        client->repeated = span_is(atms__scan_find(span_of(result), "repeated"), "true");
        /* Parts go with their connection, so after a new one it starts again from the first. */
        if (result || attempt == MOST_ATTEMPTS || client->latest.error.code != ATMS_DISCONNECTED ||
            client->lost.error.code || client->losses == losses || client->cancels != cancels)
            return result;
    }
}

/* `more`, with the parameter that cuts the joined texts apart again. False for bad arguments. */
static bool describe_texts(struct text *params, const struct atms_text *texts, size_t count,
                           const char *more)
{
    bool valid = true;
    text_put(params, "{\"texts\":[");
    for (size_t i = 0; i < count; i++) {
        text_put(params, i ? ",{\"size\":" : "{\"size\":");
        atms__text_put_integer(params, texts[i].size);
        if (texts[i].name && atms__text_is_utf8(texts[i].name, strlen(texts[i].name))) {
            text_put(params, ",\"file\":");
            atms__text_put_quoted(params, texts[i].name, strlen(texts[i].name));
        }
        text_put(params, "}");
        valid &= texts[i].text && atms__text_is_utf8(texts[i].text, texts[i].size);
    }
    text_put(params, "]");
    struct span members = atms__scan_inside(span_of(more), '{'), rest = members, first;
    if (atms__scan_item(&rest, &first)) {
        text_put(params, ",");
        text_add(params, members.at, span_size(members));
    }
    text_put(params, "}");
    return valid && (!more || members.at);
}

char *atms_load_texts(atms *client, const char *format, const struct atms_text *texts, size_t count,
                      const char *more)
{
    if (!atms__enter(client, true))
        return NULL;
    struct text params = {0}, joined = {0};
    bool valid = describe_texts(&params, texts, count, more);
    for (size_t i = 0; valid && i < count; i++)
        text_add(&joined, texts[i].text, texts[i].size);
    char *result = NULL;
    if (!valid)
        atms__fail(client, ATMS_MISUSE, "a text is not UTF-8, or `more` is not a JSON object");
    else if (!atms__text_string(&params) || !atms__text_string(&joined))
        atms__fail_for_memory(client);
    else
        result = atms_load(client, format ? format : "auto", joined.at, joined.size, params.at);
    client->key[0] = '\0';
    free(params.at);
    free(joined.at);
    return result;
}
