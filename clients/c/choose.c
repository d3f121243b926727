/* The two questions of the classic ATMS that are put together from the server's methods. */
#include "clients/c/client.h"

#include <stdlib.h>

static size_t list_size(const char *const *list)
{
    size_t size = 0;
    while (list && list[size])
        size++;
    return size;
}

static int compare_names(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* The sorted union of two lists, in a block that the caller frees. NULL if memory ran out. */
static const char **join(atms *client, const char *const *left, const char *const *right)
{
    size_t split = list_size(left), size = split + list_size(right), kept = 0;
    const char **both = calloc(size + 1, sizeof *both);
    if (!both) {
        atms__fail_for_memory(client);
        return NULL;
    }
    for (size_t i = 0; i < size; i++)
        both[i] = i < split ? left[i] : right[i - split];
    qsort(both, size, sizeof *both, compare_names);
    for (size_t i = 0; i < size; i++)
        if (!kept || strcmp(both[kept - 1], both[i]) != 0)
            both[kept++] = both[i];
    both[kept] = NULL;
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

/* The minimal environments that entail the conjunction of each choice set's disjunction. */
static struct atms_sets *label_choices(atms *client, const char *const *const *choice_sets,
                                       const struct atms_query *query)
{
    struct text formula = {0};
    atms__draft(client, "label");
    text_put(&formula, "true");
    for (; choice_sets && *choice_sets; choice_sets++) {
        text_put(&formula, "&(false");
        for (const char *const *literal = *choice_sets; *literal; literal++) {
            const char *symbol = *literal + (**literal == '-');
            text_put(&formula, symbol == *literal ? "|" : "|!");
            if (!atms__text_put_quoted(&formula, symbol, strlen(symbol)))
                client->draft_fault = "a string is not UTF-8";
        }
        text_put(&formula, ")");
    }
    atms__draft_key(client, "goal");
    text_put(&client->out, "{");
    atms__draft_string(client, "formula", atms__text_string(&formula));
    text_put(&client->out, "}");
    client->out.failed |= formula.failed;
    free(formula.at);
    return atms__finish_for_sets(client, query);
}

/* Writes the union of two lists, and a comma. */
static bool put_union(atms *client, struct text *sets, const char *const *left,
                      const char *const *right)
{
    const char **both = join(client, left, right);
    if (!both)
        return false;
    text_put(sets, "[");
    for (const char **name = both; *name; name++) {
        text_put(sets, name == both ? "" : ",");
        atms__text_put_quoted(sets, *name, strlen(*name));
    }
    text_put(sets, "],");
    free(both);
    return true;
}

/* Writes each maximal way to add defaults to `chosen`. Returns their answer, or NULL. */
static struct atms_sets *extend(atms *client, struct text *sets, const char *const *chosen,
                                const char *const *defaults, struct atms_query query)
{
    const char **given = join(client, query.given, chosen);
    query.given = given;
    query.over = defaults;
    struct atms_sets *ways = given ? atms_interpretations(client, &query) : NULL;
    free(given);
    for (size_t i = 0; ways && i < ways->size; i++) {
        if (!put_union(client, sets, chosen, ways->sets[i].members)) {
            free(ways);
            return NULL;
        }
    }
    return ways;
}

static int compare_sets(const void *left, const void *right)
{
    return atms_compare_sets(left, right);
}

static void sort_and_drop_repeats(struct atms_sets *answer)
{
    struct atms_set *sets = (struct atms_set *)answer->sets;
    qsort(sets, answer->size, sizeof *sets, compare_sets);
    size_t kept = 0;
    for (size_t i = 0; i < answer->size; i++)
        if (!kept || compare_sets(&sets[kept - 1], &sets[i]))
            sets[kept++] = sets[i];
    answer->count = (double)(answer->size = kept);
}

/* Why an answer was cut short, in a string that outlives it; else `otherwise`. */
static const char *cause(const struct atms_sets *answer, const char *otherwise)
{
    if (answer->complete || !answer->stopped)
        return otherwise;
    return *answer->stopped == 't' ? "timeout" : *answer->stopped == 'm' ? "memory" : "limit";
}

static struct atms_sets *extend_all(atms *client, const struct atms_sets *choices,
                                    const char *const *defaults, struct atms_query query)
{
    const char *stopped = cause(choices, NULL);
    struct text sets = {0};
    bool whole = true;
    text_put(&sets, "[");
    for (size_t i = 0; whole && i < choices->size; i++) {
        struct atms_sets *ways = extend(client, &sets, choices->sets[i].members, defaults, query);
        if (ways && ways->revision != choices->revision)
            atms__fail(client, ATMS_CONFLICT, "the base changed while the choices were extended");
        if ((whole = ways && !atms_error(client)))
            stopped = cause(ways, stopped);
        free(ways);
    }
    text_put(&sets, "]");
    struct atms_sets *answer = NULL;
    if (whole &&
        !(answer = atms__text_string(&sets) ? atms__sets_read(span_of(sets.at), (struct span){0})
                                            : NULL))
        atms__fail_for_memory(client);
    free(sets.at);
    if (!answer)
        return NULL;
    sort_and_drop_repeats(answer);
    if (query.limit && answer->size > query.limit) {
        answer->count = (double)(answer->size = query.limit);
        stopped = "limit";
    }
    answer->complete = !stopped;
    answer->stopped = stopped;
    answer->revision = choices->revision;
    return answer;
}

struct atms_sets *atms_choose(atms *client, const char *const *const *choice_sets,
                              const char *const *defaults, const struct atms_query *query)
{
    if (!atms__enter(client, true))
        return NULL;
    struct atms_query own = query ? *query : (struct atms_query){0};
    if (own.over || own.prefer || own.order || own.count_only || own.each) {
        atms__fail(client, ATMS_MISUSE, "atms_choose takes no over, prefer, order, count or each");
        return NULL;
    }
    struct atms_sets *choices = label_choices(client, choice_sets, &own);
    if (!choices || !list_size(defaults))
        return choices;
    struct atms_sets *answer = extend_all(client, choices, defaults, own);
    free(choices);
    return answer;
}
