/* The symbols that some symbols depend on. It walks the base's index, and encodes nothing. */
#include "core/answer/answer.h"
#include "core/theory/roles.h"

struct cone {
    struct answer *answer;
    bool *has_symbol, *has_statement;
};

static void include(struct cone *cone, uint32_t symbol)
{
    if (!cone->has_symbol[symbol])
        array_push(cone->answer->pool, &cone->answer->literals, lit_make(symbol, false));
    cone->has_symbol[symbol] = true;
}

void query_cone(const struct query *query, struct answer *answer)
{
    const struct snapshot *snapshot = query->snapshot;
    uint32_t slots = snapshot_symbol_slots(snapshot);
    bool *in_focus = roles_focus_flags(query);
    struct cone cone = {answer, pool_make(query->pool, bool, slots + query->own_symbols.size),
                        pool_make(query->pool, bool, snapshot_statement_slots(snapshot))};
    for (size_t i = 0; i < query->symbols.set.size; i++)
        include(&cone, query->symbols.set.at[i]);
    for (size_t next = 0, slot; next < answer->literals.size; next++) {
        uint32_t head = lit_var(answer->literals.at[next]);
        if (head >= slots)
            continue;
        struct mentions walk = snapshot_mentions(snapshot, head, ROLE_HEAD);
        while (mentions_next(&walk, &slot)) {
            if (cone.has_statement[slot])
                continue;
            cone.has_statement[slot] = true;
            struct statement statement = snapshot_slot(snapshot, slot);
            budget_spend(pool_budget(query->pool), 2 + statement.body.size);
            if (!roles_in_focus(&statement, in_focus))
                continue;
            for (size_t i = 0; i < statement.body.size; i++)
                if (roles_is_antecedent(&statement, statement.body.at[i]))
                    include(&cone, lit_var(statement.body.at[i]));
        }
    }
}
