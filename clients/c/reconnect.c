/* Making a lost connection again, without blocking the caller's event loop: while there is no
 * socket, a timer stands in for it. */
#include "clients/c/client.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/random.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

enum {
    FIRST_PAUSE_MS = 5,
    LONGEST_PAUSE_MS = 320,
    /* A base knows only its latest keys, 10,000 by default. */
    MOST_WRITES_IN_DOUBT = 5000,
};

bool atms__timer_open(atms *client)
{
    if (client->timer < 0)
        client->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    return client->timer >= 0;
}

void atms__timer_set(atms *client, long milliseconds)
{
    struct itimerspec when = {0};
    if (milliseconds >= 0)
        when.it_value = (struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000 + 1};
    timerfd_settime(client->timer, 0, &when, NULL);
}

int atms_set_reconnect(atms *client, int patience_ms)
{
    if (!client)
        return -1;
    uint64_t random[2];
    if (patience_ms < 0)
        return atms__fail(client, ATMS_MISUSE, "the patience is negative");
    if (!atms__timer_open(client) || getentropy(random, sizeof random))
        return atms__fail(client, ATMS_NO_MEMORY, strerror(errno));
    snprintf(client->key_prefix, sizeof client->key_prefix, "%016" PRIx64 "%016" PRIx64, random[0],
             random[1]);
    client->patience_ms = patience_ms;
    return atms__enter(client, false) ? 0 : -1;
}

bool atms__is_outage(const atms *client, const struct request *request,
                     const struct failure *failure)
{
    int code = failure->error.code;
    if (client->state == LINK_GREETING)
        return code != ATMS_UNAUTHORIZED;
    if (!client->patience_ms || (request && request->cancelled))
        return false;
    if (code == ATMS_CANCELLED)
        return true; /* by nobody here, so the server is stopping */
    if (code == ATMS_STORAGE)
        return request && request->waits_for_store;
    return code == ATMS_INTERNAL && request && request->repeatable &&
           strstr(failure->message, "may or may not");
}

bool atms__pause(atms *client)
{
    struct outage *outage = &client->outage;
    if (client->oldest >= outage->first_new_id) {
        outage->left_ms = client->patience_ms;
        outage->pause_ms = FIRST_PAUSE_MS;
    }
    outage->first_new_id = client->http ? client->oldest + 1 : INT64_MAX;
    if (outage->left_ms <= 0 || !client->patience_ms)
        return false;
    atms__timer_set(client, outage->pause_ms);
    outage->left_ms -= outage->pause_ms;
    if (outage->pause_ms < LONGEST_PAUSE_MS)
        outage->pause_ms *= 2;
    return true;
}

/* Handlers may add requests meanwhile. Those were never sent, and so they stay. */
static void fail_unrepeatable(atms *client, const char *why)
{
    struct failure failure;
    atms__failure_set(&failure, ATMS_DISCONNECTED, "%s", why);
    if (client->parts == PARTS_HELD)
        client->parts = PARTS_LOST;
    for (int64_t id = client->oldest, end = client->next_id; id < end; id++) {
        const struct request *request = atms__request_find(client, id);
        if (request && !request->repeatable && id != client->outage.greeting)
            atms__request_fail(client, id, &failure);
    }
}

void atms__fail_cancelled(atms *client)
{
    if (!client->outage.has_cancelled)
        return;
    client->outage.has_cancelled = false;
    const char *why = "cancelled with no connection; a write may or may not have happened";
    for (int64_t id = client->oldest; id < client->next_id; id++) {
        const struct request *request = atms__request_find(client, id);
        if (!request || !request->cancelled || id == client->outage.greeting)
            continue;
        if (!request->repeatable) {
            fail_unrepeatable(client, why); /* it may be one part of a text */
            continue;
        }
        struct failure failure;
        atms__failure_set(&failure, request->keyed ? ATMS_DISCONNECTED : ATMS_CANCELLED, "%s",
                          request->keyed ? why : "the query was cancelled");
        atms__request_fail(client, id, &failure);
    }
}

static bool has_too_many_writes(atms *client)
{
    int64_t writes = 0;
    for (int64_t id = client->oldest; id < client->next_id; id++) {
        const struct request *request = atms__request_find(client, id);
        writes += request && request->keyed;
    }
    return writes > MOST_WRITES_IN_DOUBT;
}

void atms__drop(atms *client, const char *why)
{
    bool was_up = client->state == LINK_UP;
    client->losses += was_up;
    if (was_up && client->patience_ms && has_too_many_writes(client)) {
        atms__lose(client, ATMS_DISCONNECTED,
                   "the connection was lost under more writes than can safely be repeated");
        return;
    }
    if (!atms__pause(client)) {
        atms__lose(client, ATMS_DISCONNECTED, why);
        return;
    }
    if (client->fd >= 0)
        close(client->fd);
    client->fd = -1;
    client->state = LINK_DOWN;
    client->out.size = client->sent = 0;
    client->outage.has_cancelled = true;
    if (atms__request_find(client, client->outage.greeting))
        atms__request_fail(client, client->outage.greeting,
                           &(struct failure){.error = {.code = ATMS_DISCONNECTED, .message = ""}});
    if (was_up) {
        atms__watch_close_all(client, why);
        fail_unrepeatable(client, why);
    }
}

void atms__revive(atms *client)
{
    if (!client->patience_ms || !client->can_dial)
        return;
    client->lost.error.code = 0;
    client->outage.first_new_id = 0;
    if (client->http)
        return;
    client->state = LINK_DOWN;
    client->out.size = client->sent = 0;
    atms__pause(client);
}

static void take_greeting(void *context, const struct atms_message *message)
{
    atms *client = context;
    if (message->error) {
        if (client->fd >= 0)
            atms__lose(client, message->error->code, message->error->message);
        return;
    }
    atms__fail_cancelled(client);
    for (int64_t id = client->oldest; id < client->next_id; id++) {
        const struct request *request = atms__request_find(client, id);
        if (request)
            text_add(&client->out, request->line.at, request->line.size);
    }
    if (client->out.failed) {
        client->out.failed = false;
        atms__lose(client, ATMS_NO_MEMORY, atms_error(NULL)->message);
        return;
    }
    client->state = LINK_UP;
    client->part_size = 0;
    atms__watch_open_again(client);
    client->outage.first_new_id = client->next_id;
    atms__notify(client,
                 &(struct atms_message){.notification = "reconnected", .json = "{}", .size = 2});
}

static int64_t now_ms(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

void atms__redial(atms *client)
{
    struct failure failure;
    int64_t start = now_ms();
    client->fd = atms__dial(client->address, &failure);
    client->outage.left_ms -= (int)(now_ms() - start);
    if (client->fd < 0) {
        atms__drop(client, failure.message);
        return;
    }
    client->in.size = client->searched = 0;
    client->in.failed = false;
    client->refusal.error.code = 0;
    client->state = LINK_UP; /* for this one request */
    atms__draft(client, client->token ? "auth" : "ping");
    atms__draft_string(client, "token", client->token);
    client->outage.greeting = atms__submit(client, take_greeting, client);
    client->state = LINK_GREETING;
    if (client->outage.greeting < 0)
        atms__lose(client, client->latest.error.code, client->latest.message);
}
