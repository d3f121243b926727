#include "server/state/outbox.h"

#include <stdio.h>

enum { PIECES = 4, LONGEST_COPIED = 4096, SMALL_BUFFER = 8192, LARGE_BUFFER = 65536 };

static size_t cut_into_pieces(const struct reply *reply, struct iovec pieces[PIECES])
{
    pieces[0] = (struct iovec){(void *)reply->lead, strlen(reply->lead)};
    pieces[1] = (struct iovec){reply->head.bytes.at, reply->head.bytes.size};
    pieces[2] = (struct iovec){0};
    if (reply->body)
        pieces[2] = (struct iovec){reply->body->writer.bytes.at, reply->body->writer.bytes.size};
    pieces[3] = (struct iovec){(void *)reply->tail, strlen(reply->tail)};
    return pieces[0].iov_len + pieces[1].iov_len + pieces[2].iov_len + pieces[3].iov_len;
}

/* Puts a header before the message of `size` bytes that `first` starts, and returns its length. */
static size_t add_header(struct reply *first, size_t size)
{
    size_t before = strlen(first->lead);
    snprintf(first->header, sizeof first->header, "Content-Length: %zu\r\n\r\n%s", size,
             first->lead);
    first->lead = first->header;
    return strlen(first->lead) - before;
}

/* A buffer at the end of the outbox with room for `size` bytes, or NULL. */
static struct writer *find_room(struct outbox *outbox, size_t size, struct budget *budget,
                                struct meter *meter)
{
    struct reply *last = list_item(outbox->replies.previous, struct reply, link);
    bool is_buffer = !*last->tail;
    if (is_buffer && last->head.bytes.size + size <= last->head.bytes.capacity)
        return &last->head;
    struct reply *buffer = reply_new_buffer(budget, meter, is_buffer ? LARGE_BUFFER : SMALL_BUFFER);
    if (!buffer)
        return NULL;
    buffer->lead = buffer->tail = "";
    list_add(&outbox->replies, &buffer->link);
    return &buffer->head;
}

void outbox_add(struct outbox *outbox, struct reply *reply, const char *lead, const char *tail,
                struct budget *budget, struct meter *meter)
{
    struct iovec pieces[PIECES];
    reply->lead = lead;
    reply->tail = tail;
    if (outbox->has_headers)
        add_header(reply, cut_into_pieces(reply, pieces));
    size_t size = cut_into_pieces(reply, pieces);
    bool is_worth_copying = outbox->size && size <= LONGEST_COPIED;
    struct writer *buffer = is_worth_copying ? find_room(outbox, size, budget, meter) : NULL;
    outbox->size += size;
    if (!buffer) {
        outbox->unmetered += is_worth_copying;
        list_add(&outbox->replies, &reply->link);
        return;
    }
    for (size_t i = 0; i < PIECES; i++)
        write_bytes(buffer, pieces[i].iov_base, pieces[i].iov_len);
    reply_delete(reply);
}

void outbox_move(struct outbox *to, struct outbox *from)
{
    assert(!from->sent);
    if (to->has_headers && from->size)
        from->size +=
            add_header(list_item(list_first(&from->replies), struct reply, link), from->size);
    list_move(&to->replies, &from->replies);
    to->size += from->size;
    to->unmetered += from->unmetered;
    *from = (struct outbox){0};
}

size_t outbox_peek(const struct outbox *outbox, struct iovec *pieces, size_t most)
{
    size_t count = 0, skip = outbox->sent;
    list_each (link, &outbox->replies) {
        struct iovec own[PIECES];
        cut_into_pieces(list_item(link, struct reply, link), own);
        for (size_t i = 0; i < PIECES; i++) {
            if (skip >= own[i].iov_len) {
                skip -= own[i].iov_len;
                continue;
            }
            pieces[count++] = (struct iovec){(char *)own[i].iov_base + skip, own[i].iov_len - skip};
            skip = 0;
            if (count == most)
                return count;
        }
    }
    return count;
}

void outbox_drop(struct outbox *outbox, size_t size)
{
    assert(size <= outbox->size);
    outbox->size -= size;
    outbox->sent += size;
    list_each (link, &outbox->replies) {
        struct reply *reply = list_item(link, struct reply, link);
        struct iovec pieces[PIECES];
        size_t whole = cut_into_pieces(reply, pieces);
        if (whole > outbox->sent)
            return;
        outbox->sent -= whole;
        list_remove(link);
        reply_delete(reply);
    }
    outbox->unmetered = 0;
}
