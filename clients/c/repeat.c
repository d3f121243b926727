/* Keys, and which requests may be sent twice. It looks at the finished draft, so that what goes
 * through atms_send and atms_call is treated as the plain calls are. */
#include "clients/c/client.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const keyed[] = {"justify",       "add",
                                    "assume",        "unassume",
                                    "retract",       "load",
                                    "kb.create",     "session.observe",
                                    "session.undo",  "session.next",
                                    "session.open",  "session.focus",
                                    "session.close", NULL};

/* These take no key, or speak of something that went with the connection. */
static const char *const once_only[] = {"kb.drop",    "backup",     "cancel", "unwatch",
                                        "watch.sync", "watch.move", NULL};

static bool is_among(const char *method, const char *const *methods)
{
    while (*methods && strcmp(*methods, method) != 0)
        methods++;
    return *methods;
}

int atms_key(atms *client, const char *key)
{
    if (!atms__enter(client, false))
        return -1;
    client->key[0] = '\0';
    if (!key || !*key || strlen(key) >= KEY_SIZE)
        return atms__fail(client, ATMS_MISUSE, "a key has 1 to 128 bytes");
    memcpy(client->key, key, strlen(key) + 1);
    return 0;
}

bool atms_repeated(const atms *client)
{
    return client && client->repeated;
}

void atms__make_key(atms *client)
{
    if (!*client->key)
        snprintf(client->key, KEY_SIZE, "%s-%" PRIx64, client->key_prefix, client->next_id);
}

static struct span parameter(const atms *client, const char *name)
{
    return atms__scan_find_inside(atms__draft_so_far(client), name);
}

static void add_key(atms *client)
{
    if (client->patience_ms)
        atms__make_key(client);
    if (*client->key && !parameter(client, "key").at)
        atms__draft_string(client, "key", client->key);
    client->key[0] = '\0';
}

/* The last part of a text must never reach a connection that lacks the others: it would load. */
static bool judge_load(atms *client, struct request *request)
{
    enum parts before = client->parts;
    bool more = span_is(parameter(client, "more"), "true");
    client->parts = !more ? PARTS_NONE : before == PARTS_NONE ? PARTS_HELD : before;
    request->repeatable &= !more && before == PARTS_NONE;
    if (!more)
        add_key(client);
    return before != PARTS_LOST;
}

bool atms__judge_draft(atms *client, struct request *request)
{
    const char *method = client->draft_method;
    if (!method)
        return true;
    if (!strcmp(method, "load")) {
        request->keyed = true;
        request->repeatable = client->patience_ms;
        return judge_load(client, request);
    }
    if (!client->patience_ms && !*client->key)
        return true;
    request->repeatable = client->patience_ms && !is_among(method, once_only);
    request->keyed = is_among(method, keyed);
    if (request->keyed || (*client->key && !strcmp(method, "kb.drop")))
        add_key(client); /* the server says that kb.drop takes none */
    if (!strcmp(method, "cancel")) {
        struct request *target =
            atms__request_find(client, atms__scan_integer(parameter(client, "id")));
        if (target)
            target->cancelled = true;
    }
    return true;
}
