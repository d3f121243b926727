#include "core/theory/roles.h"

bool *roles_focus_flags(const struct query *query)
{
    if (!query->focus.symbols.present)
        return NULL;
    uint32_t slots = snapshot_symbol_slots(query->snapshot);
    bool *flags = pool_make(query->pool, bool, slots);
    struct set symbols = query->focus.symbols.set;
    for (size_t i = 0; i < symbols.size; i++)
        if (symbols.at[i] < slots)
            flags[symbols.at[i]] = true;
    return flags;
}

bool roles_in_focus(const struct statement *statement, const bool *flags)
{
    for (size_t i = 0; flags && i < statement->body.size; i++) {
        uint32_t word = statement->body.at[i];
        if (roles_is_antecedent(statement, word) && !flags[lit_var(word)])
            return false;
    }
    return true;
}
