/* Copying what lives in a snapshot into a new ledger: for compaction, and for copies of a base. */
#include "core/base/formula.h"
#include "core/base/ledger.h"

struct copy {
    struct change *change;
    const struct snapshot *snapshot;
    uint32_t *successors; /* each old symbol's new number plus one, or 0 */
};

static uint32_t renumbered(struct copy *copy, uint32_t word)
{
    if (!formula_is_literal(word))
        return word;
    uint32_t *successor = &copy->successors[lit_var(word)];
    if (!*successor) {
        const struct name *name = names_at(&copy->snapshot->ledger->symbols, lit_var(word));
        *successor = 1 + change_symbol(copy->change, name->text, name->length);
    }
    return lit_make(*successor - 1, lit_is_negated(word));
}

void change_copy(struct change *change, const struct snapshot *snapshot)
{
    struct pool *pool = change->scratch;
    struct copy copy = {change, snapshot, pool_make(pool, uint32_t, snapshot->extent.symbols)};
    struct statement statement;
    for (size_t slot = 0; slot < snapshot->extent.entries; slot++) {
        if (!snapshot_statement(snapshot, slot, &statement))
            continue;
        change->code.size = 0;
        for (size_t i = 0; i < statement.body.size; i++)
            array_push(pool, &change->code, renumbered(&copy, statement.body.at[i]));
        statement.body = set_of(&change->code);
        statement.head = renumbered(&copy, statement.head);
        change_add(change, &statement);
    }
    struct assumption assumption;
    for (size_t slot = 0; slot < snapshot->extent.versions; slot++)
        if (snapshot_assumption(snapshot, slot, &assumption)) {
            assumption.literal = renumbered(&copy, assumption.literal);
            assumption.cost = stated_cost(assumption.cost);
            change_assume(change, assumption);
        }
    for (enum port_kind kind = PORT_INPUT; kind <= PORT_OUTPUT; kind++)
        change_add_ports(change, kind, snapshot_ports(snapshot, kind));
    change_skip_ids(change, snapshot->next_id);
    pool_free(pool, copy.successors);
}
