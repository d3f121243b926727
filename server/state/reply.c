#include "server/state/reply.h"

#include "protocol/errors.h"

static const char before_id[] = "{\"jsonrpc\":\"2.0\",\"id\":";
static const char before_result[] = ",\"result\":{";

/* Every reply has room for this, so that every request can be answered. */
static const char last_resort[] = ",\"error\":{\"code\":-32010,\"message\":\"out of memory\","
                                  "\"data\":{\"kind\":\"exhausted\"}";
enum { FIRST_CAPACITY = 256 };

struct body *body_new(struct budget *budget, struct meter *meter)
{
    struct pool *pool;
    struct body *body = pool_new_with(budget, meter, sizeof *body, &pool);
    *body = (struct body){.writer = {.pool = pool}, .references = 1};
    return body;
}

void body_release(struct body *body)
{
    assert(!body || body->references);
    if (body && !--body->references)
        pool_delete(body->writer.pool);
}

struct opening {
    struct pool *pool;
    size_t capacity;
    bool is_reply;
    const struct json *id;
    const char *method;
    struct reply *reply;
};

static void open_reply(void *argument)
{
    struct opening *opening = argument;
    struct reply *reply = opening->reply = pool_make(opening->pool, struct reply, 1);
    struct writer *head = &reply->head;
    head->pool = opening->pool;
    array_reserve(head->pool, &head->bytes, opening->capacity);
    if (opening->is_reply) {
        write_raw(head, before_id);
        if (opening->id)
            write_value(head, opening->id);
        else
            write_null(head);
        reply->id_end = head->bytes.size;
        array_reserve(head->pool, &head->bytes, reply->id_end + sizeof last_resort);
        write_raw(head, before_result);
    } else if (opening->method) {
        write_raw(head, "{\"jsonrpc\":\"2.0\",\"method\":");
        write_text(head, opening->method);
        write_raw(head, ",\"params\":{");
    }
}

static struct reply *make(struct budget *budget, struct meter *meter, struct opening opening)
{
    opening.pool = pool_new(budget, meter);
    if (opening.pool && !budget_try(budget, open_reply, &opening))
        return opening.reply;
    pool_delete(opening.pool);
    return NULL;
}

struct reply *reply_new(struct budget *budget, const struct json *id)
{
    return make(budget, NULL,
                (struct opening){.capacity = FIRST_CAPACITY, .is_reply = true, .id = id});
}

struct reply *reply_new_notification(struct budget *budget, struct meter *meter, const char *method)
{
    return make(budget, meter, (struct opening){.capacity = FIRST_CAPACITY, .method = method});
}

struct reply *reply_new_buffer(struct budget *budget, struct meter *meter, size_t capacity)
{
    return make(budget, meter, (struct opening){.capacity = capacity});
}

void reply_delete(struct reply *reply)
{
    if (!reply)
        return;
    body_release(reply->body);
    pool_delete(reply->head.pool);
}

struct failure {
    struct writer *head;
    const struct error *error;
};

static void write_failure(void *argument)
{
    struct failure *failure = argument;
    write_error(write_name(failure->head, "error"), failure->error);
    failure->head->bytes.size--; /* the outbox closes it, as it would a result */
}

void reply_set_error(struct reply *reply, const struct error *error)
{
    struct budget budget = {0};
    struct writer *head = &reply->head;
    body_release(reply->body);
    reply->body = NULL;
    head->bytes.size = reply->id_end;
    pool_bind(head->pool, &budget);
    if (budget_try(&budget, write_failure, &(struct failure){head, error})) {
        head->bytes.size = reply->id_end;
        write_raw(head, last_resort);
    }
    pool_bind(head->pool, NULL);
}

const char *reply_id(const struct reply *reply, size_t *size)
{
    assert(reply->id_end);
    *size = reply->id_end - strlen(before_id);
    return reply->head.bytes.at + strlen(before_id);
}

const char *reply_result(const struct reply *reply, size_t *size)
{
    size_t start = reply->id_end + strlen(before_result);
    assert(reply->id_end && reply->head.bytes.size >= start);
    *size = reply->head.bytes.size - start;
    return reply->head.bytes.at + start;
}
