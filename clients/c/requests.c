/* The requests that are under way, and the handing of each message to its handler. */
#include "clients/c/client.h"

#include <stdlib.h>
#include <unistd.h>

static struct request *slot(const atms *client, int64_t id)
{
    return &client->requests[id & (client->ring_size - 1)];
}

static bool grow_ring(atms *client)
{
    size_t size = client->ring_size ? 2 * client->ring_size : 64;
    struct request *requests = calloc(size, sizeof *requests);
    if (!requests)
        return false;
    for (int64_t id = client->oldest; id < client->next_id; id++)
        requests[id & (size - 1)] = *slot(client, id);
    free(client->requests);
    client->requests = requests;
    client->ring_size = size;
    return true;
}

bool atms__request_add(atms *client, const struct request *request)
{
    if ((size_t)(client->next_id - client->oldest) == client->ring_size && !grow_ring(client))
        return false;
    *slot(client, client->next_id++) = *request;
    client->unanswered++;
    return true;
}

struct request *atms__request_find(atms *client, int64_t id)
{
    bool in_ring = id >= client->oldest && id < client->next_id;
    return in_ring && slot(client, id)->unanswered ? slot(client, id) : NULL;
}

static void hand_over(atms *client, struct request to, const struct atms_message *message)
{
    if (!to.handler)
        return;
    bool was_in_handler = client->in_handler;
    client->in_handler = true;
    to.handler(to.context, message);
    client->in_handler = was_in_handler;
}

void atms__notify(atms *client, const struct atms_message *message)
{
    hand_over(client, client->notifications, message);
}

static void answer(atms *client, const struct atms_message *reply)
{
    struct request *request = slot(client, reply->request);
    free(request->line.at);
    request->unanswered = false;
    client->unanswered--;
    while (client->oldest < client->next_id && !slot(client, client->oldest)->unanswered)
        client->oldest++;
    hand_over(client, *request, reply);
}

void atms__request_fail(atms *client, int64_t id, const struct failure *failure)
{
    answer(client, &(struct atms_message){.request = id, .error = &failure->error});
}

void atms__lose(atms *client, int code, const char *why)
{
    if (client->fd >= 0)
        close(client->fd);
    client->fd = -1;
    if (!client->lost.error.code)
        atms__failure_set(&client->lost, code, "%s", why);
    if (client->parts == PARTS_HELD)
        client->parts = PARTS_LOST;
    while (client->unanswered)
        atms__request_fail(client, client->oldest, &client->lost);
    atms__watch_end_all(client, client->lost.message);
}

/* Makes a value of `text` into a string where it lies. */
static void terminate(char *text, struct span value, struct atms_message *message)
{
    text[value.end - text] = '\0';
    message->json = value.at;
    message->size = span_size(value);
}

static void notify(atms *client, char *text, struct span method, struct span params)
{
    char name[64] = "";
    if (span_size(method) < sizeof name)
        atms__scan_string(method, name);
    struct atms_message message = {.notification = name};
    if (params.at)
        terminate(text, params, &message);
    if (!strncmp(name, "watch.", 6) && atms__watch_deliver(client, params))
        return;

    struct request *request = NULL;
    if (!strncmp(name, "query.", 6)) {
        int64_t id = atms__scan_integer(atms__scan_find(params, "id"));
        if ((request = atms__request_find(client, id))) {
            message.request = id;
            request->repeatable &= strcmp(name, "query.sets") != 0;
        }
    }
    hand_over(client, request ? *request : client->notifications, &message);
}

/* Returns true if the error is to be met by sending again. HTTP finds its request unanswered. */
static bool meet_outage(atms *client, int64_t id, const struct failure *failure)
{
    if (!atms__is_outage(client, atms__request_find(client, id), failure))
        return false;
    if (!client->http)
        atms__drop(client, failure->message);
    return true;
}

/* An error with no id is about a line that the server could not read, or comes before it hangs up.
 * With one request under way it is that one's. With more there is no telling, and to go on would
 * leave one of them waiting for ever. */
static void refuse(atms *client, struct span error, int64_t sole)
{
    struct failure failure;
    atms__failure_read(&failure, error);
    if (meet_outage(client, sole, &failure))
        return;
    if (!sole && client->unanswered == 1)
        sole = client->oldest;
    if (sole) {
        atms__failure_copy(&client->refusal, &failure.error);
        atms__request_fail(client, sole, &failure);
    } else {
        atms__lose(client, failure.error.code, failure.message);
    }
}

bool atms__deliver(atms *client, char *text, size_t size, int64_t sole)
{
    struct span rest = atms__scan_inside((struct span){text, text + size}, '{'), key, value;
    struct span id = {0}, method = {0}, content = {0}, error = {0};
    while (atms__scan_member(&rest, &key, &value)) {
        if (span_is(key, "\"id\""))
            id = value;
        else if (span_is(key, "\"result\"") || span_is(key, "\"params\""))
            content = value;
        else if (span_is(key, "\"method\""))
            method = value;
        else if (span_is(key, "\"error\""))
            error = value;
    }
    client->refusal.error.code = 0;
    struct atms_message reply = {.request = atms__scan_integer(id)};
    if (method.at) {
        notify(client, text, method, content);
    } else if (error.at && span_is(id, "null")) {
        refuse(client, error, sole);
    } else if (!atms__request_find(client, reply.request) || (!error.at && !content.at)) {
        return false;
    } else if (error.at) {
        struct failure failure;
        atms__failure_read(&failure, error);
        if (!meet_outage(client, reply.request, &failure))
            atms__request_fail(client, reply.request, &failure);
    } else {
        terminate(text, content, &reply);
        answer(client, &reply);
    }
    return true;
}

int64_t atms_send(atms *client, const char *method, const char *params, atms_handler *handler,
                  void *context)
{
    if (!atms__enter(client, false))
        return -1;
    atms__draft(client, method);
    atms__draft_members(client, params);
    return atms__submit(client, handler, context);
}

int atms_cancel(atms *client, int64_t request)
{
    if (!atms__enter(client, false))
        return -1;
    struct request *found = atms__request_find(client, request);
    if (!found)
        return 0;
    found->cancelled = true;
    client->cancels++;
    if (client->http)
        atms__http_wake(client);
    if (client->http || client->state != LINK_UP) {
        client->outage.has_cancelled = true;
        return 0;
    }
    atms__draft(client, "cancel");
    atms__draft_count(client, "id", request);
    return atms__submit(client, NULL, NULL) < 0 ? -1 : 0;
}

void atms_on_notification(atms *client, atms_handler *handler, void *context)
{
    if (client)
        client->notifications = (struct request){.handler = handler, .context = context};
}
