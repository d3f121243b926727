/* Sets of literals as JSON. A large answer is mostly the same few names, so each is escaped once,
 * and the answer is then measured and copied together. */
#include "protocol/results.h"

enum { FEWEST_WORTH_A_TABLE = 64, SLACK = 16 };

/* Where a literal's text lies, with a comma after it. The size is 0 until it is there. */
struct escaped {
    uint32_t start, size;
};

void write_set(struct rpc_query *rpc, struct writer *writer, struct set set)
{
    struct budget *budget = pool_budget(writer->pool);
    write_open(writer, '[');
    for (size_t i = 0; i < set.size; i++) {
        budget_spend_finishing(budget, 4);
        write_literal(writer, query_name(&rpc->query, lit_var(set.at[i])),
                      lit_is_negated(set.at[i]));
    }
    write_close(writer, ']');
}

static void escape(struct rpc_query *rpc, lit literal)
{
    struct writer *text = &rpc->names.text;
    size_t start = text->bytes.size = rpc->names.whole;
    write_literal(text, query_name(&rpc->query, lit_var(literal)), lit_is_negated(literal));
    write_raw(text, ",");
    array_reserve(text->pool, &text->bytes, text->bytes.size + SLACK);
    if (text->bytes.size > UINT32_MAX)
        budget_fail(pool_budget(text->pool), ERROR_TOO_LARGE, "the answer's names exceed 4 GiB");
    rpc->names.of_literal[literal] = (struct escaped){start, text->bytes.size - start};
    rpc->names.whole = text->bytes.size;
}

/* Escapes what is new, and returns the most bytes that the sets can take. */
static size_t measure(struct rpc_query *rpc, const struct family *family)
{
    const struct escaped *of_literal = rpc->names.of_literal;
    size_t bytes = 3 * family_size(family);
    struct budget *budget = pool_budget(rpc->query.pool);
    for (size_t i = 0, next = 0; i < family_size(family); i++) {
        budget_spend_finishing(budget, 1 + (family->ends.at[i] - next) / 8);
        for (; next < family->ends.at[i]; next++) {
            lit literal = family->items.at[next];
            if (!of_literal[literal].size)
                escape(rpc, literal);
            bytes += of_literal[literal].size;
        }
    }
    return bytes;
}

static char *copy_set(const struct escaped_names *names, struct set set, char *to)
{
    const char *text = names->text.bytes.at;
    const struct escaped *of_literal = names->of_literal;
    *to++ = '[';
    for (size_t i = 0; i < set.size; i++) {
        struct escaped name = of_literal[set.at[i]];
        /* A copy of fixed size is one move. Both buffers have room for its overrun. */
        if (name.size <= SLACK)
            memcpy(to, text + name.start, SLACK);
        else
            memcpy(to, text + name.start, name.size);
        to += name.size;
    }
    to -= set.size != 0;
    *to++ = ']';
    *to++ = ',';
    return to;
}

static bool has_table(struct rpc_query *rpc, const struct family *family)
{
    const struct query *query = &rpc->query;
    size_t literals = 2 * (snapshot_symbol_slots(query->snapshot) + query->own_symbols.size);
    if (!rpc->names.of_literal && family->items.size >= FEWEST_WORTH_A_TABLE + literals / 16) {
        rpc->names.text.pool = query->pool;
        rpc->names.of_literal = pool_make(query->pool, struct escaped, literals);
    }
    return rpc->names.of_literal;
}

void write_family(struct rpc_query *rpc, struct writer *writer, const struct family *family)
{
    size_t count = family_size(family);
    write_open(writer, '[');
    if (count && has_table(rpc, family)) {
        enum { ROOM_FOR_THE_REST = 512 };
        size_t bytes = measure(rpc, family) + SLACK + ROOM_FOR_THE_REST;
        array_reserve(writer->pool, &writer->bytes, writer->bytes.size + bytes);
        char *to = writer->bytes.at + writer->bytes.size;
        struct budget *budget = pool_budget(writer->pool);
        for (size_t i = 0; i < count; i++) {
            budget_spend_finishing(budget, 1 + family_at(family, i).size / 4);
            to = copy_set(&rpc->names, family_at(family, i), to);
        }
        writer->bytes.size = (size_t)(to - 1 - writer->bytes.at);
    } else {
        for (size_t i = 0; i < count; i++)
            write_set(rpc, writer, family_at(family, i));
    }
    write_close(writer, ']');
}
