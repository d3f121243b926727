/* Limits on weighted sums of literals, propagated without clauses. The reason for a literal that is
 * too heavy is the guard and the terms paid before it, which stay put while it is on the trail. */
#include "core/sat/internal.h"

#include <stdlib.h>

static int heaviest_first(const void *left, const void *right)
{
    const struct sat_term *a = left, *b = right;
    if (a->weight != b->weight)
        return a->weight > b->weight ? -1 : 1;
    return a->literal < b->literal ? -1 : 1;
}

struct sat_limit *sat_limit_new(struct sat *sat, const struct sat_term *terms, size_t count)
{
    struct sat_limit *limit = pool_make(sat->pool, struct sat_limit, 1);
    array_append(sat->pool, &limit->terms, terms, count);
    qsort(limit->terms.at, count, sizeof *terms, heaviest_first);
    limit->literals = 2 * sat->vars;
    limit->weights = pool_make(sat->pool, amount, limit->literals);
    for (size_t i = 0; i < count; i++)
        limit->weights[terms[i].literal] = terms[i].weight;
    array_reserve(sat->pool, &limit->paid, count + 1);
    array_reserve(sat->pool, &limit->payments, count + 1);
    limit->guard = NO_LIT;
    array_push(sat->pool, &sat->limits, limit);
    sat->ticks += 8 * count;
    return limit;
}

lit sat_limit_set(struct sat *sat, struct sat_limit *limit, amount most)
{
    assert(most >= 0 && most - most == 0);
    if (limit->guard != NO_LIT && most == limit->most)
        return limit->guard;
    sat_backtrack(sat, 0);
    /* What was learned under a looser limit still holds under this one, but not the other way. */
    if (limit->guard != NO_LIT && most > limit->most)
        sat_add_lits(sat, lit_not(limit->guard));
    if (limit->guard == NO_LIT || most > limit->most)
        limit->guard = lit_make(sat_add_vars(sat, 1), false);
    limit->most = most;
    limit->paid.size = limit->payments.size = limit->read = 0;
    return limit->guard;
}

void sat_undo_limits(struct sat *sat, size_t start)
{
    while (sat->explanations.size && array_last(&sat->explanations).place >= start)
        sat->explanations.size--;
    array_each (entry, &sat->limits) {
        struct sat_limit *limit = *entry;
        while (limit->payments.size && array_last(&limit->payments).place >= start)
            limit->paid.size = --limit->payments.size;
        if (limit->read > start)
            limit->read = limit->payments.size ? start : 0;
    }
}

/* Notes the terms that have turned true, and says whether there were any. The guard is the first.
 */
static bool read_trail(struct sat *sat, struct sat_limit *limit)
{
    size_t before = limit->payments.size, end = sat->trail.size - 1;
    if (!before) {
        limit->paid.at[limit->paid.size++] = lit_not(limit->guard);
        limit->payments.at[limit->payments.size++] = (struct payment){.place = end};
    }
    for (; limit->read <= end; limit->read++) {
        lit literal = sat->trail.at[limit->read];
        if (literal >= limit->literals || limit->weights[literal] == 0)
            continue;
        struct payment payment = array_last(&limit->payments);
        payment.sum += limit->weights[literal];
        payment.place = end;
        limit->paid.at[limit->paid.size++] = lit_not(literal);
        limit->payments.at[limit->payments.size++] = payment;
    }
    return limit->payments.size > before;
}

static uint32_t explain(struct sat *sat, struct sat_limit *limit, size_t count)
{
    struct explanation explanation = {{limit->paid.at, count}, sat->trail.size - 1};
    array_push(sat->pool, &sat->explanations, explanation);
    return sat_reason(REASON_LIMIT, (uint32_t)sat->explanations.size - 1);
}

/* Analysis needs a literal of this level, and the newest payment or the guard is one. */
static bool enforce(struct sat *sat, struct sat_limit *limit)
{
    struct payment *last = &array_last(&limit->payments);
    if (last->sum > limit->most) {
        sat->conflict = explain(sat, limit, limit->paid.size - 1);
        sat->conflict_other = array_last(&limit->paid);
        return false;
    }
    uint32_t reason = NO_REASON;
    for (; last->next_term < limit->terms.size; last->next_term++, sat->ticks++) {
        struct sat_term term = limit->terms.at[last->next_term];
        if (last->sum + term.weight <= limit->most)
            break;
        if (sat->values[term.literal])
            continue;
        if (reason == NO_REASON)
            reason = explain(sat, limit, limit->paid.size);
        sat_assign(sat, lit_not(term.literal), reason);
    }
    return true;
}

bool sat_propagate_limits(struct sat *sat)
{
    array_each (entry, &sat->limits) {
        struct sat_limit *limit = *entry;
        if (limit->guard != NO_LIT && sat->values[limit->guard] > 0 && read_trail(sat, limit) &&
            !enforce(sat, limit))
            return false;
    }
    return true;
}
