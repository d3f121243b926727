/* Two questions of the classic ATMS. */
#include "clients/c/client.h"

#include <stdlib.h>

static size_t list_size(const char *const *list)
{
    size_t size = 0;
    while (list && list[size])
        size++;
    return size;
}

/* Both lists as one, in a block that the caller frees. NULL if memory ran out. */
static const char **join(atms *client, const char *const *left, const char *const *right)
{
    size_t split = list_size(left), size = split + list_size(right);
    const char **both = calloc(size + 1, sizeof *both);
    if (!both) {
        atms__fail_for_memory(client);
        return NULL;
    }
    for (size_t i = 0; i < size; i++)
        both[i] = i < split ? left[i] : right[i - split];
    return both;
}

int atms_consistent_with(atms *client, const char *const *environment, const char *literal,
                         const struct atms_query *query)
{
    if (!atms__enter(client, true))
        return -1;
    struct atms_query within = query ? *query : (struct atms_query){0};
    const char **given = join(client, within.given, environment);
    within.given = given;
    within.limit = 1;
    struct atms_sets *label = given ? atms_label(client, literal, &within) : NULL;
    int found = label ? label->count > 0 : -1;
    if (!found && !label->complete) {
        bool late = label->stopped && !strcmp(label->stopped, "timeout");
        found = atms__fail(client, late ? ATMS_TIMEOUT : ATMS_EXHAUSTED,
                           "the query was cut short before it had an answer");
    }
    free(label);
    free(given);
    return found;
}

struct atms_sets *atms_choose(atms *client, const char *const *const *choice_sets,
                              const char *const *defaults, const struct atms_query *query)
{
    if (!atms__start(client, "choose"))
        return NULL;
    atms__draft_key(client, "choices");
    text_put(&client->out, "[");
    for (size_t i = 0; choice_sets && choice_sets[i]; i++) {
        text_put(&client->out, i ? "," : "");
        atms__draft_names(client, choice_sets[i]);
    }
    text_put(&client->out, "]");
    atms__draft_list(client, "defaults", defaults);
    return atms__finish_for_sets(client, query);
}
