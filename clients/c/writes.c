/* The plain calls that change a base or a session, and pipelines of them. */
#include "clients/c/client.h"

#include <math.h>

enum {
    FLUSH_SIZE = 32 * 1024,    /* a pipeline goes out in pieces of this size */
    MOST_QUEUED = 1024 * 1024, /* and then waits for the server to catch up */
    MOST_IN_DOUBT = 1000 /* unanswered writes that may need their keys, which a base soon forgets */
};

struct wanted {
    const char *key;
    int64_t value;
    bool repeated;
};

static bool read_wanted(void *context, struct span result)
{
    struct wanted *wanted = context;
    wanted->repeated = span_is(atms__scan_find(result, "repeated"), "true");
    if (!wanted->key)
        return true;
    struct span value = atms__scan_find(result, wanted->key);
    struct span items = atms__scan_inside(value, '[');
    atms__scan_item(&items, &value);
    wanted->value = atms__scan_integer(value);
    return true;
}

/* Waits for the reply, and returns its number `key` (the first, of an array), or 0 for NULL. */
static int64_t finish_for_number(atms *client, const char *key)
{
    struct wanted wanted = {.key = key};
    int outcome = atms__finish(client, &(struct waiter){.read = read_wanted, .context = &wanted});
    client->repeated = wanted.repeated;
    if (outcome < 0)
        return -1;
    if (wanted.value < 0)
        return atms__fail(client, ATMS_BAD_REPLY, "the server's reply lacks a number");
    return wanted.value;
}

static void note_first_failure(void *context, const struct atms_message *message)
{
    atms *client = context;
    if (message->error && !client->pipelined.error.code)
        atms__failure_copy(&client->pipelined, message->error);
}

static int64_t finish_write(atms *client, const char *key)
{
    if (!client->in_pipeline)
        return finish_for_number(client, key);
    size_t before = client->draft_start;
    if (atms__submit(client, note_first_failure, client) < 0) {
        note_first_failure(client, &(struct atms_message){.error = &client->latest.error});
        return -1;
    }
    while (client->patience_ms && client->unanswered > MOST_IN_DOUBT)
        atms__pump(client, -1);
    if (before / FLUSH_SIZE == client->out.size / FLUSH_SIZE && !client->lost.error.code)
        return 0;
    atms__pump(client, 0);
    while (client->unanswered && client->out.size - client->sent > MOST_QUEUED)
        atms__pump(client, -1);
    return atms__still_connected(client) ? 0 : -1;
}

int atms_pipeline_begin(atms *client)
{
    if (!atms__enter(client, true))
        return -1;
    if (client->in_pipeline)
        return atms__fail(client, ATMS_MISUSE, "a pipeline is already open");
    client->in_pipeline = true;
    client->pipelined.error.code = 0;
    return 0;
}

static bool has_pipelined_request(atms *client, int64_t *from)
{
    for (; *from < client->next_id; ++*from) {
        const struct request *request = atms__request_find(client, *from);
        if (request && request->handler == note_first_failure)
            return true;
    }
    return false;
}

int atms_pipeline_end(atms *client)
{
    if (!atms__enter(client, true))
        return -1;
    if (!client->in_pipeline)
        return atms__fail(client, ATMS_MISUSE, "no pipeline is open");
    for (int64_t from = client->oldest; has_pipelined_request(client, &from);)
        atms__pump(client, -1);
    client->in_pipeline = false;
    client->latest.error.code = 0;
    if (!client->pipelined.error.code)
        return 0;
    atms__failure_copy(&client->latest, &client->pipelined.error);
    return -1;
}

/* A missing name would otherwise mean the base in use. */
static void draft_base(atms *client, const char *kb)
{
    atms__draft_string(client, "kb", kb);
    if (client && !kb)
        client->draft_fault = "the base's name is NULL";
}

int atms_create(atms *client, const char *kb, bool durable)
{
    if (!atms__start(client, "kb.create"))
        return -1;
    draft_base(client, kb);
    atms__draft_key(client, "durable");
    text_put(&client->out, durable ? "true" : "false");
    return (int)finish_write(client, NULL);
}

int atms_drop(atms *client, const char *kb)
{
    /* It cannot be repeated, so it must not go to a connection that has already ended. */
    if (client && client->patience_ms && atms_process(client, 0) < 0)
        return -1;
    if (!atms__start(client, "kb.drop"))
        return -1;
    draft_base(client, kb);
    return (int)finish_write(client, NULL);
}

static int write_assumptions(atms *client, const char *method, const char *const *literals)
{
    if (!atms__start(client, method))
        return -1;
    atms__draft_list(client, "assumptions", literals);
    return (int)finish_write(client, NULL);
}

int atms_assume(atms *client, const char *const *literals)
{
    return write_assumptions(client, "assume", literals);
}

int atms_unassume(atms *client, const char *const *literals)
{
    return write_assumptions(client, "unassume", literals);
}

static void draft_weight(atms *client, const char *key, double weight)
{
    if (!isfinite(weight)) {
        client->draft_fault = "a weight is not a finite number";
    } else if (weight >= 0) {
        atms__draft_key(client, key);
        atms__text_put_real(&client->out, weight);
    }
}

int atms_assume_weighted(atms *client, const char *literal, double probability, double cost,
                         int level)
{
    if (!atms__start(client, "assume"))
        return -1;
    atms__draft_key(client, "assumptions");
    text_put(&client->out, "[{");
    atms__draft_string(client, "literal", literal);
    draft_weight(client, "probability", probability);
    draft_weight(client, "cost", cost);
    draft_weight(client, "level", level);
    text_put(&client->out, "}]");
    return (int)finish_write(client, NULL);
}

int atms_assume_cost(atms *client, const char *literal, uint64_t cost)
{
    if (!atms__start(client, "assume"))
        return -1;
    const char *quote = cost > UINT64_C(1) << 53 ? "\"" : "";
    atms__draft_key(client, "assumptions");
    text_put(&client->out, "[{");
    atms__draft_string(client, "literal", literal);
    atms__draft_key(client, "cost");
    text_put(&client->out, quote);
    atms__text_put_integer(&client->out, cost);
    text_put(&client->out, quote);
    text_put(&client->out, "}]");
    return (int)finish_write(client, NULL);
}

static void draft_justification(atms *client, const char *const *antecedents,
                                const char *consequent)
{
    atms__draft_list(client, "antecedents", antecedents);
    atms__draft_string(client, "consequent", consequent);
    if (!consequent)
        text_put(&client->out, ",\"consequent\":null");
}

int64_t atms_justify(atms *client, const char *const *antecedents, const char *consequent,
                     const char *informant)
{
    if (!atms__start(client, "justify"))
        return -1;
    draft_justification(client, antecedents, consequent);
    atms__draft_string(client, "informant", informant);
    return finish_write(client, "id");
}

static bool start_statement(atms *client, const char *informant)
{
    if (!atms__start(client, "add"))
        return false;
    atms__draft_key(client, "statements");
    text_put(&client->out, "[{");
    atms__draft_string(client, "informant", informant);
    return true;
}

static int64_t finish_statement(atms *client)
{
    text_put(&client->out, "}]");
    return finish_write(client, "ids");
}

int64_t atms_add_clause(atms *client, const char *const *literals, const char *informant)
{
    if (!start_statement(client, informant))
        return -1;
    atms__draft_list(client, "clause", literals);
    return finish_statement(client);
}

int64_t atms_add_formula(atms *client, const char *formula, const char *informant)
{
    if (!start_statement(client, informant))
        return -1;
    atms__draft_string(client, "formula", formula);
    return finish_statement(client);
}

int64_t atms_add_threshold(atms *client, size_t at_least, const char *const *antecedents,
                           const char *consequent, const char *informant)
{
    if (!start_statement(client, informant))
        return -1;
    draft_justification(client, antecedents, consequent);
    atms__draft_key(client, "at_least");
    atms__text_put_integer(&client->out, at_least);
    return finish_statement(client);
}

int64_t atms_add_choice(atms *client, const char *name, const char *const *literals,
                        const double *priors, const char *informant)
{
    if (!start_statement(client, informant))
        return -1;
    atms__draft_list(client, "one_of", literals);
    atms__draft_string(client, "name", name);
    if (priors) {
        atms__draft_key(client, "priors");
        text_put(&client->out, "[");
        for (size_t i = 0; literals && literals[i]; i++) {
            if (!isfinite(priors[i]))
                client->draft_fault = "a prior is not a finite number";
            text_put(&client->out, i ? "," : "");
            atms__text_put_real(&client->out, priors[i]);
        }
        text_put(&client->out, "]");
    }
    return finish_statement(client);
}

int atms_retract(atms *client, int64_t statement)
{
    if (!atms__start(client, "retract"))
        return -1;
    if (statement < 0)
        client->draft_fault = "a statement's id is negative";
    atms__draft_key(client, "ids");
    text_put(&client->out, "[");
    atms__text_put_integer(&client->out, statement);
    text_put(&client->out, "]");
    return (int)finish_write(client, NULL);
}

int64_t atms_retract_informant(atms *client, const char *informant)
{
    if (!atms__start(client, "retract"))
        return -1;
    atms__draft_string(client, "informant", informant);
    return finish_write(client, "retracted");
}

static int write_session(atms *client, const char *method, const char *session, const char *focus)
{
    if (!atms__start(client, method))
        return -1;
    atms__draft_string(client, "session", session);
    atms__draft_object(client, "focus", focus);
    return (int)finish_write(client, NULL);
}

int atms_session_open(atms *client, const char *session, const char *focus)
{
    return write_session(client, "session.open", session, focus);
}

int atms_session_focus(atms *client, const char *session, const char *focus)
{
    return write_session(client, "session.focus", session, focus ? focus : "{}");
}

int atms_session_observe(atms *client, const char *session, const char *const *literals)
{
    if (!atms__start(client, "session.observe"))
        return -1;
    atms__draft_string(client, "session", session);
    atms__draft_list(client, "literals", literals);
    return (int)finish_write(client, NULL);
}

int atms_session_next(atms *client, const char *session)
{
    return write_session(client, "session.next", session, NULL);
}

int atms_session_undo(atms *client, const char *session)
{
    return write_session(client, "session.undo", session, NULL);
}

int atms_session_close(atms *client, const char *session)
{
    return write_session(client, "session.close", session, NULL);
}
