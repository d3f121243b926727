/* A watch that is opened again gets its whole answer. To tell what it missed, the client keeps the
 * members that it has reported. The server writes each in one way, so their texts can be compared.
 */
#include "clients/c/client.h"

#include <search.h>
#include <stdlib.h>

static int compare_spans(const void *left, const void *right)
{
    const struct span *one = left, *other = right;
    size_t size = span_size(*one), other_size = span_size(*other);
    int order = memcmp(one->at, other->at, size < other_size ? size : other_size);
    return order ? order : (size > other_size) - (size < other_size);
}

/* Takes a member out, and returns it for the caller to free; NULL if it was not there. */
static struct span *take(void **mirror, struct span text)
{
    struct span **found = tfind(&text, mirror, compare_spans), *member = found ? *found : NULL;
    if (member)
        tdelete(member, mirror, compare_spans);
    return member;
}

static bool put(void **mirror, struct span text)
{
    struct span *member = malloc(sizeof *member + span_size(text));
    if (!member)
        return false;
    member->at = memcpy(member + 1, text.at, span_size(text));
    member->end = member->at + span_size(text);
    struct span **place = tsearch(member, mirror, compare_spans);
    if (!place || *place != member)
        free(member);
    return place;
}

bool atms__mirror_apply(void **mirror, struct span added, struct span removed)
{
    struct span item;
    for (struct span rest = atms__scan_inside(removed, '['); atms__scan_item(&rest, &item);)
        free(take(mirror, item));
    for (struct span rest = atms__scan_inside(added, '['); atms__scan_item(&rest, &item);)
        if (!put(mirror, item))
            return false;
    return true;
}

static void write_item(struct text *list, struct span item)
{
    if (!list->failed && list->at[list->size - 1] != '[')
        text_put(list, ",");
    text_add(list, item.at, span_size(item));
}

static void write_node(const void *node, VISIT visit, void *list)
{
    if (visit == postorder || visit == leaf)
        write_item(list, **(struct span *const *)node);
}

bool atms__mirror_replace(void **mirror, struct span members, struct text *difference)
{
    struct span item;
    text_put(difference, "\"added\":[");
    for (struct span rest = atms__scan_inside(members, '['); atms__scan_item(&rest, &item);) {
        struct span *old = take(mirror, item);
        if (!old)
            write_item(difference, item);
        free(old);
    }
    text_put(difference, "],\"removed\":[");
    twalk_r(*mirror, write_node, difference);
    text_put(difference, "]");
    atms__mirror_free(*mirror);
    *mirror = NULL;
    return atms__mirror_apply(mirror, members, (struct span){0}) && !difference->failed;
}

void atms__mirror_free(void *mirror)
{
    tdestroy(mirror, free);
}
