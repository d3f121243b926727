/* The facts of a base: what unit propagation gives, each with its reason. A clause that the facts
 * make false gives nothing, and stays open in MODEL. */
#include "core/local/subscriptions.h"

static void note_change(struct index *index, uint32_t var)
{
    for (unsigned observer = 0; observer < OBSERVERS; observer++)
        index_notify(index, observer, var);
    for (enum side side = 0; side < SIDES; side++)
        fire(index, key_of(KEY_STANDING, side));
}

static void fix(struct index *index, lit literal, uint32_t reason)
{
    if (!index_holds(index, MODEL, literal))
        witness_flip(index, lit_var(literal));
    index_var(index, literal)->reason = reason;
    index_each_occurrence (item, index, lit_not(literal))
        if (--index->clauses.at[item->clause].unfalsified == 1)
            array_push(index->pool, &index->units, item->clause);
    note_change(index, lit_var(literal));
}

void facts_propagate(struct index *index)
{
    for (; index->units.size; index->steps++) {
        index_poll(index);
        uint32_t id = array_pop(&index->units);
        if (index->clauses.at[id].unfalsified != 1)
            continue;
        index->work += index->clauses.at[id].size;
        index_each_literal (item, index, id)
            if (!var_is_fact(index_var(index, item->literal))) {
                fix(index, item->literal, id);
                break;
            }
    }
}

void facts_lose_clause(struct index *index, uint32_t clause)
{
    index->work += index->clauses.at[clause].size;
    index_each_literal (item, index, clause)
        if (index_var(index, item->literal)->reason == clause)
            array_push(index->pool, &index->unfounded, lit_var(item->literal));
}

static void unfix(struct index *index, uint32_t number)
{
    struct var *var = &index->vars.at[number];
    lit literal = lit_make(number, !var->is_true);
    var->reason = NONE;
    index_each_occurrence (item, index, lit_not(literal)) {
        uint32_t unfalsified = ++index->clauses.at[item->clause].unfalsified;
        if (unfalsified == 1)
            array_push(index->pool, &index->units, item->clause);
        else if (unfalsified == 2)
            facts_lose_clause(index, item->clause);
    }
    /* Slices left these out, as the fact satisfied them. */
    index_each_occurrence (item, index, literal) {
        if (index->clauses.at[item->clause].unfalsified == 1)
            array_push(index->pool, &index->units, item->clause);
        fire_literals(index, item->clause);
        for (enum side side = 0; side < SIDES; side++)
            fire_guard(index, side, item->clause);
    }
    for (enum side side = 0; side < SIDES; side++)
        fire(index, key_of(KEY_VALUE + side, number));
    note_change(index, number);
}

void facts_withdraw(struct index *index)
{
    for (; index->unfounded.size; index->steps++) {
        index_poll(index);
        uint32_t var = array_pop(&index->unfounded);
        if (var_is_fact(&index->vars.at[var]))
            unfix(index, var);
    }
}
