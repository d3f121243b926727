#include "server/util/list.h"

void list_add(struct link *place, struct link *link)
{
    if (link_is_listed(link))
        return;
    *link = (struct link){.next = place, .previous = place->next ? place->previous : place};
    link->previous->next = place->previous = link;
}

void list_remove(struct link *link)
{
    if (!link_is_listed(link))
        return;
    bool was_alone = link->next == link->previous;
    link->previous->next = was_alone ? NULL : link->next;
    link->next->previous = was_alone ? NULL : link->previous;
    *link = (struct link){0};
}

struct link *list_pop(struct link *list)
{
    struct link *first = list_first(list);
    if (first)
        list_remove(first);
    return first;
}

void list_move(struct link *to, struct link *from)
{
    if (list_is_empty(from))
        return;
    struct link *last = to->next ? to->previous : to;
    last->next = from->next;
    from->next->previous = last;
    from->previous->next = to;
    to->previous = from->previous;
    *from = (struct link){0};
}
