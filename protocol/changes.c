#include "protocol/changes.h"

#include "core/answer/sort.h"
#include "core/util/map.h"
#include "protocol/results.h"

/* Notes whether `text` is in the answer, and says whether that is news. */
static bool note(struct sent_answer *sent, const struct writer *text, bool is_in)
{
    budget_spend(pool_budget(sent->pool), text->bytes.size);
    uint32_t number = is_in ? names_intern(sent->pool, &sent->texts, &sent->heap, text->bytes.at,
                                           text->bytes.size)
                            : names_find(&sent->texts, text->bytes.at, text->bytes.size);
    if (number == NO_VAR || names_at(&sent->texts, number)->uses == is_in)
        return false;
    names_at(&sent->texts, number)->uses = is_in;
    return true;
}

static const struct writer *text_of(const struct rpc_query *rpc, struct writer *text, lit literal)
{
    text->bytes.size = 0;
    write_literal(text, query_name(&rpc->query, lit_var(literal)), lit_is_negated(literal));
    return text;
}

struct sent_answer *sent_answer_make(struct pool *pool, struct rpc_query *rpc)
{
    assert(!rpc->local.is_partial);
    struct sent_answer *sent = pool_make(pool, struct sent_answer, 1);
    struct writer text = {.pool = rpc->query.pool};
    sent->pool = pool;
    sent->is_consistent = rpc->answer.holds;
    memcpy(sent->texts.key, rpc->terms.secret, sizeof sent->texts.key);
    for (size_t i = 0; i < family_size(&rpc->answer.sets); i++) {
        text.bytes.size = 0;
        write_set(rpc, &text, family_at(&rpc->answer.sets, i));
        note(sent, &text, true);
    }
    array_each (literal, &rpc->answer.literals)
        note(sent, text_of(rpc, &text, *literal), true);
    return sent;
}

static bool write_difference(struct writer *writer, const struct names *these,
                             const struct names *but_not)
{
    bool has_any = false;
    write_open(writer, '[');
    for (uint32_t i = 0; i < these->entries.size; i++) {
        const struct name *item = names_at(these, i);
        budget_spend(pool_budget(writer->pool), 8);
        uint32_t other = names_find(but_not, item->text, item->length);
        if (!item->uses || (other != NO_VAR && names_at(but_not, other)->uses))
            continue;
        has_any = true;
        write_comma(writer);
        write_bytes(writer, item->text, item->length);
    }
    write_close(writer, ']');
    return has_any;
}

bool sent_answer_compare(const struct sent_answer *before, const struct sent_answer *after,
                         const struct rpc_query *rpc, struct writer *writer)
{
    bool is_news = before->is_consistent != after->is_consistent;
    is_news |= write_difference(write_name(writer, "added"), &after->texts, &before->texts);
    is_news |= write_difference(write_name(writer, "removed"), &before->texts, &after->texts);
    if (rpc->method->query == query_context)
        write_flag(write_name(writer, "consistent"), after->is_consistent);
    return is_news;
}

static bool write_news(struct sent_answer *sent, const struct rpc_query *rpc, struct writer *writer,
                       const numbers *literals, bool are_in)
{
    struct writer text = {.pool = rpc->query.pool};
    bool has_any = false;
    write_open(writer, '[');
    array_each (literal, literals)
        if (note(sent, text_of(rpc, &text, *literal), are_in)) {
            has_any = true;
            write_comma(writer);
            write_bytes(writer, text.bytes.at, text.bytes.size);
        }
    write_close(writer, ']');
    return has_any;
}

bool sent_answer_amend(struct sent_answer *sent, struct rpc_query *rpc, struct writer *writer)
{
    assert(rpc->local.is_partial);
    struct pool *pool = rpc->query.pool;
    struct map in = {0};
    numbers out = {0};
    array_each (literal, &rpc->answer.literals)
        map_put(pool, &in, lit_var(*literal), 0);
    array_each (symbol, &rpc->local.examined)
        if (map_find(&in, *symbol) == NOT_MAPPED)
            array_push(pool, &out, lit_make(*symbol, false));
    arrange_literals(&rpc->query, out.at, out.size);
    bool has_added =
        write_news(sent, rpc, write_name(writer, "added"), &rpc->answer.literals, true);
    return write_news(sent, rpc, write_name(writer, "removed"), &out, false) || has_added;
}
