/* The plain calls that ask something, and wait for the answer. */
#include "clients/c/client.h"

#include <stdlib.h>

static bool read_json(void *context, struct span result)
{
    char **json = context;
    return (*json = strndup(result.at, span_size(result)));
}

char *atms__finish_for_json(atms *client)
{
    char *json = NULL;
    atms__finish(client, &(struct waiter){.read = read_json, .context = &json});
    return json;
}

char *atms_call(atms *client, const char *method, const char *params)
{
    if (!atms__start(client, method))
        return NULL;
    atms__draft_members(client, params);
    return atms__finish_for_json(client);
}

static bool read_sets(void *context, struct span result)
{
    struct atms_sets **answer = context;
    return (*answer = atms__sets_read(atms__scan_find(result, "sets"), result));
}

struct atms_sets *atms__finish_for_sets(atms *client, const struct atms_query *query)
{
    struct atms_sets *answer = NULL;
    struct waiter waiter = {.read = read_sets, .context = &answer, .query = query};
    atms__draft_query(client, query);
    atms__draft_progress(client);
    if (atms__finish(client, &waiter) < 0) {
        free(answer);
        return NULL;
    }
    if (!answer && !(answer = calloc(1, sizeof *answer))) {
        atms__fail_for_memory(client);
        return NULL;
    }
    if (query && query->each)
        answer->size = 0;
    if (waiter.enough) {
        answer->count = (double)waiter.streamed;
        answer->complete = false;
        answer->stopped = "limit";
    }
    return answer;
}

struct atms_sets *atms_query_sets(atms *client, const char *method, const struct atms_query *query)
{
    return atms__start(client, method) ? atms__finish_for_sets(client, query) : NULL;
}

struct atms_sets *atms_label(atms *client, const char *literal, const struct atms_query *query)
{
    if (!atms__start(client, "label"))
        return NULL;
    atms__draft_string(client, "goal", literal);
    return atms__finish_for_sets(client, query);
}

struct atms_sets *atms_nogoods(atms *client, const struct atms_query *query)
{
    return atms_query_sets(client, "nogoods", query);
}

struct atms_sets *atms_interpretations(atms *client, const struct atms_query *query)
{
    return atms_query_sets(client, "interpretations", query);
}

struct atms_sets *atms_diagnoses(atms *client, const struct atms_query *query)
{
    return atms_query_sets(client, "diagnoses", query);
}

struct atms_sets *atms_states(atms *client, const struct atms_query *query)
{
    return atms_query_sets(client, "states", query);
}

static bool start_in(atms *client, const char *method, const char *const *environment,
                     const char *goal, const struct atms_query *query)
{
    if (!atms__start(client, method))
        return false;
    atms__draft_list(client, "environment", environment);
    atms__draft_string(client, "goal", goal);
    atms__draft_query(client, query);
    return true;
}

struct listed {
    const char *key;
    struct atms_sets *answer;
};

static bool read_list(void *context, struct span result)
{
    struct listed *listed = context;
    struct span list = atms__scan_find(result, listed->key);
    struct text sets = {0};
    text_put(&sets, "[");
    if (list.at && !span_is(atms__scan_find(result, "consistent"), "false") &&
        !span_is(atms__scan_find(result, "gain"), "null"))
        text_add(&sets, list.at, span_size(list));
    text_put(&sets, "]");
    if (atms__text_string(&sets))
        listed->answer = atms__sets_read(span_of(sets.at), result);
    free(sets.at);
    if (listed->answer && listed->answer->size)
        ((struct atms_set *)listed->answer->sets)->score =
            atms__scan_real(atms__scan_find(result, "gain"));
    return listed->answer;
}

struct atms_sets *atms__finish_for_list(atms *client, const char *key)
{
    struct listed listed = {.key = key};
    atms__finish(client, &(struct waiter){.read = read_list, .context = &listed});
    return listed.answer;
}

struct atms_sets *atms_context(atms *client, const char *const *environment,
                               const struct atms_query *query)
{
    return atms_context_prefixed(client, environment, NULL, query);
}

struct atms_sets *atms_context_prefixed(atms *client, const char *const *environment,
                                        const char *prefix, const struct atms_query *query)
{
    if (!start_in(client, "context", environment, NULL, query))
        return NULL;
    atms__draft_string(client, "prefix", prefix);
    return atms__finish_for_list(client, "literals");
}

struct atms_sets *atms_supported(atms *client, const char *prefix, const struct atms_query *query)
{
    if (!atms__start(client, "supported"))
        return NULL;
    atms__draft_string(client, "prefix", prefix);
    atms__draft_query(client, query);
    return atms__finish_for_list(client, "literals");
}

struct atms_sets *atms_suspects(atms *client, bool partial, const struct atms_query *query)
{
    if (!atms__start(client, "suspects"))
        return NULL;
    atms__draft_flag(client, "partial", partial);
    atms__draft_query(client, query);
    atms__draft_progress(client);
    return atms__finish_for_list(client, "assumptions");
}

static bool is_true(const char *result, const char *key)
{
    return span_is(atms__scan_find(span_of(result), key), "true");
}

int atms_accepted(atms *client, const char *literal, const struct atms_query *query)
{
    if (!atms__start(client, "accepted"))
        return -1;
    atms__draft_string(client, "goal", literal);
    atms__draft_query(client, query);
    char *result = atms__finish_for_json(client);
    if (!result)
        return -1;
    int verdict =
        is_true(result, "in_some") * ATMS_IN_SOME | is_true(result, "in_all") * ATMS_IN_ALL;
    free(result);
    return verdict;
}

static int finish_for_truth(atms *client, const char *key)
{
    atms__draft_members(client, "{\"witness\":false}");
    char *result = atms__finish_for_json(client);
    int truth = result ? is_true(result, key) : -1;
    free(result);
    return truth;
}

int atms_consistent(atms *client, const char *const *environment, const struct atms_query *query)
{
    if (!start_in(client, "consistent", environment, NULL, query))
        return -1;
    return finish_for_truth(client, "consistent");
}

int atms_entails(atms *client, const char *const *environment, const char *literal,
                 const struct atms_query *query)
{
    if (!start_in(client, "entails", environment, literal, query))
        return -1;
    return finish_for_truth(client, "entailed");
}

char *atms_explain(atms *client, const char *const *environment, const char *literal,
                   const struct atms_query *query)
{
    if (!start_in(client, "explain", environment, literal, query))
        return NULL;
    return atms__finish_for_json(client);
}
