#include "core/local/slice.h"
#include "core/local/subscriptions.h"

static void subscribe_to_var(const struct slice *slice, uint32_t subscriber, uint32_t number)
{
    struct index *index = slice->walk.index;
    const struct var *var = &index->vars.at[number];
    if (number >= index->own_vars) {
        const char *name = query_name(slice->query, var->symbol);
        subscribe(index, subscriber, key_of_name(index, name, strlen(name) + 1));
        return;
    }
    for (lit literal = 2 * number; lit_var(literal) == number; literal++) {
        unsigned marks = var->marks >> lit_is_negated(literal);
        if (marks & (REACHED | LISTED) || (marks & SEEDED && index_is_assumed(index, literal)) ||
            var->marks & (lit_is_negated(literal) ? AHEAD | POSITED : RECALLED))
            subscribe(index, subscriber, key_of(KEY_LITERAL, literal));
    }
    for (enum side side = 0; side < SIDES; side++)
        if (var->marks & THREATENED << side)
            subscribe(index, subscriber, key_of(KEY_THREATENED + side, number));
    if (var_is_fact(var) || var->marks & (SEEDED | SEEDED << 1))
        subscribe(index, subscriber, key_of(KEY_VALUE + slice->side, number));
}

void slice_subscribe(const struct slice *slice, uint32_t subscriber)
{
    struct index *index = slice->walk.index;
    const struct query *query = slice->query;
    subscribe(index, subscriber, key_of(slice->is_refuted ? KEY_RETRACTION : KEY_CONSISTENCY, 0));
    array_each (var, &index->marked)
        subscribe_to_var(slice, subscriber, *var);
    if (slice_needs_probabilities(slice))
        subscribe(index, subscriber, key_of(KEY_UNWEIGHED, 0));
    if (slice_has_all_nogoods(slice) || slice_trusts(query))
        subscribe(index, subscriber, key_of(KEY_UNADOPTED, 0));
    if (slice->locality == LOCAL_FOOTPRINT || slice_trusts(query))
        subscribe(index, subscriber, key_of(KEY_ASSUMPTIONS, 0));
    if (slice->locality == LOCAL_CONTEXT)
        subscribe(index, subscriber, key_of(KEY_STANDING, query->negative ? MODEL : LEAST));
}
