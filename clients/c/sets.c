/* Decodes an answer into one block, so that one free releases it. */
#include "clients/c/client.h"

#include <math.h>
#include <stdlib.h>

/* After the NULL that ends a set's members stand its scores, as text. struct atms_set cannot grow,
 * since programs step through arrays of it. */
enum { EXACT_SCORE = 1, LOG_SCORE, TRAILER };

/* Upper bounds on the sets and the names in a JSON array of strings, and of arrays of them. */
static void count_sets_and_names(struct span sets, size_t *count, size_t *names)
{
    size_t quotes = 0;
    for (size_t i = 0, size = span_size(sets); i < size; i++)
        quotes += sets.at[i] == '"';
    *names = quotes / 2;
    *count = 0;
    for (struct span rest = atms__scan_inside(sets, '['), item; atms__scan_item(&rest, &item);)
        ++*count;
}

/* Copies the next of `scores` into `*room`. */
static const char *take_score(struct span *scores, char **room)
{
    struct span score;
    if (!atms__scan_item(scores, &score))
        return NULL;
    if (span_is_string(score))
        score = (struct span){score.at + 1, score.end - 1};
    char *text = memcpy(*room, score.at, span_size(score));
    text[span_size(score)] = '\0';
    *room += span_size(score) + 1;
    return text;
}

enum field { COUNT, COMPLETE, STOPPED, REVISION, SCORES, LOG_SCORES, FIELDS };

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
    static const char *const keys[] = {"\"count\"",    "\"complete\"", "\"stopped\"",
                                       "\"revision\"", "\"scores\"",   "\"log_scores\""};
    struct span fields[FIELDS] = {0}, rest = atms__scan_inside(result, '{'), key, value;
    while (atms__scan_member(&rest, &key, &value))
        for (size_t i = 0; i < FIELDS; i++)
            if (span_is(key, keys[i]))
                fields[i] = value;

    size_t count, most_names;
    count_sets_and_names(sets, &count, &most_names);
    size_t pointers = TRAILER * count + most_names;
    size_t bytes = span_size(sets) + span_size(fields[STOPPED]) + 2 +
                   2 * (span_size(fields[SCORES]) + span_size(fields[LOG_SCORES]));
    struct atms_sets *answer = malloc(sizeof *answer + count * sizeof(struct atms_set) +
                                      pointers * sizeof(char *) + bytes);
    if (!answer)
        return NULL;
    struct atms_set *set = (struct atms_set *)(answer + 1);
    const char **member = (const char **)(set + count);
    char *room = (char *)(member + pointers);
    *answer = (struct atms_sets){.sets = set};

    struct span scores = atms__scan_inside(fields[SCORES], '[');
    struct span log_scores = atms__scan_inside(fields[LOG_SCORES], '[');
    for (rest = atms__scan_inside(sets, '['); atms__scan_item(&rest, &value);) {
        struct span names = span_is_string(value) ? value : atms__scan_inside(value, '[');
        if (!names.at)
            continue;
        *set = (struct atms_set){.members = member};
        while (atms__scan_item(&names, &value) && span_is_string(value)) {
            *member++ = room;
            room = atms__scan_string(value, room);
            set->size++;
        }
        *member = NULL;
        member[EXACT_SCORE] = take_score(&scores, &room);
        member[LOG_SCORE] = take_score(&log_scores, &room);
        set->score = atms__scan_real(span_of(member[EXACT_SCORE]));
        member += TRAILER;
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

const char *atms_exact_score(const struct atms_set *set)
{
    return set->members[set->size + EXACT_SCORE];
}

double atms_log_score(const struct atms_set *set)
{
    const char *text = set->members[set->size + LOG_SCORE];
    return !text ? NAN : !strcmp(text, "null") ? -INFINITY : atms__scan_real(span_of(text));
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
