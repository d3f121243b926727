/* From what a walk has taken to an encoding. Clauses and members keep the base's order, which the
 * engines' heuristics go by. */
#include "core/local/memo/network.h"
#include "core/local/walk.h"
#include "core/util/radix_sort.h"

enum { MOST_SORTED_PLAINLY = 200 };

static struct radix_word itself(const void *context, uint32_t number, size_t depth)
{
    (void)context, (void)depth;
    return (struct radix_word){number, true};
}

static void sort(struct pool *pool, numbers *list)
{
    budget_spend(pool_budget(pool), 2 * list->size);
    if (list->size <= MOST_SORTED_PLAINLY)
        numbers_sort(list->at, list->size);
    else
        radix_sort(pool, list->at, list->size, itself, NULL);
}

static lit number(struct index *index, struct encoding *encoding, lit literal)
{
    struct var *var = index_var(index, literal);
    assert(var->stamp == index->stamp);
    if (var->number == NO_VAR)
        var->number = encoding_add_var(encoding, var->symbol);
    return lit_make(var->number, lit_is_negated(literal));
}

static void add_literal(struct index *index, struct encoding *encoding, lit literal)
{
    array_push(encoding->pool, &encoding->clauses.items, number(index, encoding, literal));
}

static void end_clause(struct encoding *encoding, uint32_t slot)
{
    array_push(encoding->pool, &encoding->clauses.ends, encoding->clauses.items.size);
    array_push(encoding->pool, &encoding->origins, slot);
    if (slot != NONE && !(encoding->statements.size && array_last(&encoding->statements) == slot))
        array_push(encoding->pool, &encoding->statements, slot);
}

/* A label from the memo stands in for the cone that it came from. */
static void add_label(struct index *index, struct encoding *encoding, uint32_t var)
{
    const struct label *label = node_at(index->memo, var)->label;
    label_each (offset, label) {
        struct set set = label_set(label, offset);
        budget_spend(pool_budget(encoding->pool), 2 + set.size);
        if (set.size == 1 && lit_var(set.at[0]) == var)
            continue;
        for (size_t i = 0; i < set.size; i++)
            add_literal(index, encoding, lit_not(set.at[i]));
        add_literal(index, encoding, lit_make(var, false));
        end_clause(encoding, NONE);
    }
}

static void add_list(struct index *index, struct encoding *encoding, numbers *from, numbers *to)
{
    sort(encoding->pool, from);
    array_reserve(encoding->pool, to, from->size + 1);
    array_each (literal, from)
        to->at[to->size++] = number(index, encoding, *literal);
}

struct encoding *walk_encode_verdict(struct pool *pool, bool is_consistent)
{
    struct encoding *encoding = pool_make(pool, struct encoding, 1);
    encoding->pool = pool;
    encoding->unweighed = NO_LIT;
    encoding->is_slice = true;
    array_reserve(pool, &encoding->clauses.items, 64);
    if (!is_consistent)
        end_clause(encoding, NONE);
    return encoding;
}

struct encoding *walk_encode(struct index *index, struct pool *pool, bool with_facts)
{
    struct encoding *encoding = walk_encode_verdict(pool, true);
    size_t clauses = index->taken.size + 8, vars = index->marked.size + 8;
    sort(pool, &index->taken);
    array_reserve(pool, &encoding->clauses.items, 3 * clauses);
    array_reserve(pool, &encoding->clauses.ends, clauses);
    array_reserve(pool, &encoding->origins, clauses);
    array_reserve(pool, &encoding->statements, clauses);
    array_reserve(pool, &encoding->symbols, vars);
    map_reserve(pool, &encoding->slice_vars, vars);
    array_each (clause, &index->taken) {
        budget_spend(pool_budget(pool), 2 + index->clauses.at[*clause].size);
        index_each_literal (item, index, *clause)
            add_literal(index, encoding, item->literal);
        end_clause(encoding, index->clauses.at[*clause].slot);
    }
    array_each (var, &index->recalled)
        add_label(index, encoding, *var);
    add_list(index, encoding, &index->members, &encoding->assumed);
    add_list(index, encoding, &index->trusted, &encoding->trusted);
    array_each (marked, &index->marked) {
        const struct var *var = &index->vars.at[*marked];
        budget_spend(pool_budget(pool), 1);
        if (with_facts && var_is_fact(var)) {
            add_literal(index, encoding, lit_make(*marked, !var->is_true));
            end_clause(encoding, NONE);
        }
        encoding->has_helpers |= var->number != NO_VAR && var->symbol == NO_VAR;
    }
    encoding->own_vars = (uint32_t)encoding->symbols.size;
    return encoding;
}
