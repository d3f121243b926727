/* The queries about probabilities, with their tables decoded into one block. */
#include "clients/c/client.h"

#include <math.h>
#include <stdlib.h>

/* `if_null` also stands for an absent member. */
static double number(struct span object, const char *key, double if_null)
{
    struct span value = atms__scan_find(object, key);
    return !value.at || span_is(value, "null") ? if_null : atms__scan_real(value);
}

/* A block of a head, a row for each item of `rows`, and `*room` for their names. */
static void *make_table(struct span rows, size_t head_size, size_t row_size, char **room)
{
    size_t size = head_size, bytes = span_size(rows);
    for (struct span row; atms__scan_item(&rows, &row);)
        size += row_size;
    char *block = malloc(size + bytes);
    *room = block ? block + size : NULL;
    return block;
}

/* A string's contents, or the JSON of any other value. It is shorter than the row that holds it. */
static const char *take_name(struct span value, char **room)
{
    const char *name = *room;
    if (span_is_string(value)) {
        *room = atms__scan_string(value, *room);
    } else {
        if (value.at)
            *room = mempcpy(*room, value.at, span_size(value));
        *(*room)++ = '\0';
    }
    return name;
}

static bool read_chances(void *context, struct span result)
{
    struct span rows = atms__scan_inside(atms__scan_find(result, "probabilities"), '['), row;
    char *room;
    struct atms_chances *answer = make_table(rows, sizeof *answer, sizeof *answer->chances, &room);
    if (!answer)
        return false;
    struct atms_chance *chances = (struct atms_chance *)(answer + 1);
    *answer =
        (struct atms_chances){.chances = chances,
                              .evidence = number(result, "evidence", 0),
                              .log_evidence = number(result, "log_evidence", -INFINITY),
                              .revision = atms__scan_integer(atms__scan_find(result, "revision"))};
    while (atms__scan_item(&rows, &row))
        chances[answer->size++] =
            (struct atms_chance){take_name(atms__scan_find(row, "goal"), &room),
                                 number(row, "probability", NAN), number(row, "upper", NAN)};
    *(struct atms_chances **)context = answer;
    return true;
}

struct atms_chances *atms_probability(atms *client, const char *const *goals,
                                      const struct atms_query *query)
{
    struct atms_chances *answer = NULL;
    if (!atms__start(client, "probability"))
        return NULL;
    if (goals)
        atms__draft_list(client, "goals", goals);
    atms__draft_query(client, query);
    atms__finish(client, &(struct waiter){.read = read_chances, .context = &answer});
    return answer;
}

static bool read_importances(void *context, struct span result)
{
    struct span rows = atms__scan_inside(atms__scan_find(result, "importances"), '['), row;
    char *room;
    struct atms_importances *answer =
        make_table(rows, sizeof *answer, sizeof *answer->importances, &room);
    if (!answer)
        return false;
    struct atms_importance *importances = (struct atms_importance *)(answer + 1);
    *answer = (struct atms_importances){
        .importances = importances,
        .probability = number(result, "probability", NAN),
        .revision = atms__scan_integer(atms__scan_find(result, "revision"))};
    while (atms__scan_item(&rows, &row))
        importances[answer->size++] =
            (struct atms_importance){take_name(atms__scan_find(row, "literal"), &room),
                                     number(row, "with", NAN), number(row, "without", NAN)};
    *(struct atms_importances **)context = answer;
    return true;
}

struct atms_importances *atms_importance(atms *client, const char *literal,
                                         const struct atms_query *query)
{
    struct atms_importances *answer = NULL;
    if (!atms__start(client, "importance"))
        return NULL;
    atms__draft_string(client, "goal", literal);
    atms__draft_query(client, query);
    atms__finish(client, &(struct waiter){.read = read_importances, .context = &answer});
    return answer;
}

char *atms_probe(atms *client, const char *const *candidates, const struct atms_query *query)
{
    if (!atms__start(client, "probe"))
        return NULL;
    if (candidates)
        atms__draft_list(client, "candidates", candidates);
    atms__draft_query(client, query);
    return atms__finish_for_json(client);
}

struct atms_sets *atms_next_test(atms *client, const char *const *controls,
                                 const char *const *outputs, const struct atms_query *query)
{
    if (!atms__start(client, "next_test"))
        return NULL;
    atms__draft_list(client, "controls", controls);
    atms__draft_list(client, "outputs", outputs);
    atms__draft_query(client, query);
    return atms__finish_for_list(client, "literals");
}
