/* Decodes an answer into one block, so that one free releases it. */
#include "clients/c/client.h"

#include <stdlib.h>

/* Upper bounds on the sets and the names in a JSON array of arrays of strings. */
static void count_brackets_and_quotes(struct span sets, size_t *brackets, size_t *quotes)
{
    *brackets = *quotes = 0;
    for (size_t i = 0, size = span_size(sets); i < size; i++) {
        *brackets += sets.at[i] == '[';
        *quotes += sets.at[i] == '"';
    }
}

enum field { COUNT, COMPLETE, STOPPED, REVISION, SCORES, FIELDS };

static void read_summary(struct atms_sets *answer, const struct span *fields, char *room)
{
    struct span count = fields[COUNT], complete = fields[COMPLETE], stopped = fields[STOPPED];
    answer->count = count.at ? atms__scan_real(count) : (double)answer->size;
    answer->complete = !span_is(complete, "false");
    answer->revision = fields[REVISION].at ? atms__scan_integer(fields[REVISION]) : 0;
    if (span_is_string(stopped)) {
        answer->stopped = room;
        atms__scan_string(stopped, room);
    }
}

struct atms_sets *atms__sets_read(struct span sets, struct span result)
{
    static const char *const keys[] = {"\"count\"", "\"complete\"", "\"stopped\"", "\"revision\"",
                                       "\"scores\""};
    struct span fields[FIELDS] = {0}, rest = atms__scan_inside(result, '{'), key, value;
    while (atms__scan_member(&rest, &key, &value))
        for (size_t i = 0; i < FIELDS; i++)
            if (span_is(key, keys[i]))
                fields[i] = value;

    size_t brackets, quotes;
    count_brackets_and_quotes(sets, &brackets, &quotes);
    size_t pointers = brackets + quotes / 2,
           bytes = span_size(sets) + span_size(fields[STOPPED]) + 2;
    struct atms_sets *answer = malloc(sizeof *answer + brackets * sizeof(struct atms_set) +
                                      pointers * sizeof(char *) + bytes);
    if (!answer)
        return NULL;
    struct atms_set *set = (struct atms_set *)(answer + 1);
    const char **member = (const char **)(set + brackets);
    char *room = (char *)(member + pointers);
    *answer = (struct atms_sets){.sets = set};

    struct span scores = atms__scan_inside(fields[SCORES], '['), names;
    for (rest = atms__scan_inside(sets, '['); atms__scan_item(&rest, &value);) {
        if (!(names = atms__scan_inside(value, '[')).at)
            continue;
        *set = (struct atms_set){.members = member};
        while (atms__scan_item(&names, &value) && span_is_string(value)) {
            *member++ = room;
            room = atms__scan_string(value, room);
            set->size++;
        }
        *member++ = NULL;
        if (atms__scan_item(&scores, &value))
            set->score = atms__scan_real(value);
        set++;
        answer->size++;
    }
    read_summary(answer, fields, room);
    return answer;
}

struct atms_sets *atms_message_sets(const struct atms_message *message)
{
    struct span json = {message->json, message->json ? message->json + message->size : NULL};
    return atms__sets_read(atms__scan_find(json, "sets"), json);
}

int atms_compare_sets(const struct atms_set *left, const struct atms_set *right)
{
    int order = (left->size > right->size) - (left->size < right->size);
    for (size_t i = 0; !order && i < left->size; i++)
        order = strcmp(left->members[i], right->members[i]);
    return order;
}

void atms_free(void *answer)
{
    free(answer);
}
