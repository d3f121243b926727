#include "protocol/changes.h"

#include "protocol/results.h"

struct sent_sets *sent_sets_make(struct pool *pool, struct rpc_query *rpc)
{
    struct sent_sets *sent = pool_make(pool, struct sent_sets, 1);
    struct writer text = {.pool = rpc->query.pool};
    memcpy(sent->texts.key, rpc->terms.secret, sizeof sent->texts.key);
    for (size_t i = 0; i < family_size(&rpc->answer.sets); i++) {
        text.bytes.size = 0;
        write_set(rpc, &text, family_at(&rpc->answer.sets, i));
        names_intern(pool, &sent->texts, &sent->heap, text.bytes.at, text.bytes.size);
        budget_spend(pool_budget(pool), text.bytes.size);
    }
    return sent;
}

static bool write_difference(struct writer *writer, const struct names *these,
                             const struct names *but_not)
{
    bool has_any = false;
    write_open(writer, '[');
    for (uint32_t i = 0; i < these->entries.size; i++) {
        const struct name *set = names_at(these, i);
        budget_spend(pool_budget(writer->pool), 8);
        if (names_find(but_not, set->text, set->length) != NO_VAR)
            continue;
        has_any = true;
        write_comma(writer);
        write_bytes(writer, set->text, set->length);
    }
    write_close(writer, ']');
    return has_any;
}

bool sent_sets_write_changes(struct writer *writer, const struct sent_sets *before,
                             const struct sent_sets *after)
{
    bool has_added = write_difference(write_name(writer, "added"), &after->texts, &before->texts);
    return write_difference(write_name(writer, "removed"), &before->texts, &after->texts) ||
           has_added;
}
