/* The symbols that some symbols depend on. It walks the base's index, and encodes nothing. */
#include "core/answer/answer.h"
#include "core/theory/encoding.h"
#include "core/theory/roles.h"

/* Whether `number` was not yet in the set. */
static bool is_new(const struct query *query, struct map *set, uint32_t number)
{
    size_t size = set->size;
    map_put(query->pool, set, number, 0);
    return set->size > size;
}

static void include(const struct query *query, struct map *symbols, uint32_t symbol,
                    struct answer *answer)
{
    if (is_new(query, symbols, symbol))
        array_push(answer->pool, &answer->literals, lit_make(symbol, false));
}

void query_cone(const struct query *query, struct answer *answer)
{
    const struct snapshot *snapshot = query->snapshot;
    struct map focus = encoding_map_focus(query), symbols = {0}, statements = {0};
    for (size_t i = 0; i < query->symbols.set.size; i++)
        include(query, &symbols, query->symbols.set.at[i], answer);
    for (size_t next = 0, slot; next < answer->literals.size; next++) {
        uint32_t head = lit_var(answer->literals.at[next]);
        struct mentions walk = snapshot_mentions(snapshot, head, ROLE_HEAD);
        while (mentions_next(&walk, &slot)) {
            if (!is_new(query, &statements, slot))
                continue;
            struct statement statement = snapshot_slot(snapshot, slot);
            budget_spend(pool_budget(query->pool), 4 + 2 * statement.body.size);
            if (query->focus.symbols.present && !encoding_has_in_focus(&focus, &statement))
                continue;
            for (size_t i = 0; i < statement.body.size; i++)
                if (roles_is_antecedent(&statement, statement.body.at[i]))
                    include(query, &symbols, lit_var(statement.body.at[i]), answer);
        }
    }
}
