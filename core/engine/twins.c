#include "core/engine/twins.h"

#include "core/util/lit.h"

static void list_variants(struct sink *sink, struct set set)
{
    struct twins *twins = (struct twins *)sink;
    twins->set.size = 0;
    array_append(twins->pool, &twins->set, set.at, set.size);
    for (size_t place = SIZE_MAX; place != set.size;) {
        twins->next->take(twins->next, set_of(&twins->set));
        budget_spend(pool_budget(twins->pool), 1 + set.size);
        uint32_t *members = twins->set.at;
        for (place = 0; place < set.size && twins->next_twin[members[place]] == NO_VAR; place++)
            members[place] = set.at[place];
        if (place < set.size)
            members[place] = twins->next_twin[members[place]];
    }
}

static void count_variants(struct sink *sink, struct set set)
{
    struct twins *twins = (struct twins *)sink;
    count_set(twins->pool, &twins->product, 1);
    for (size_t i = 0; i < set.size; i++) {
        uint64_t choices = 0;
        for (uint32_t member = set.at[i]; member != NO_VAR; member = twins->next_twin[member])
            choices++;
        count_set(twins->pool, &twins->factor, choices);
        if (choices > 1)
            count_multiply(twins->pool, &twins->product, &twins->factor);
    }
    twins->next->take_count(twins->next, &twins->product);
}

struct twins twins_make(struct pool *pool, const uint32_t *next_twin, struct sink *next)
{
    struct sink sink = {next->take_count ? count_variants : list_variants, .most = next->most};
    return (struct twins){.sink = sink, .next = next, .pool = pool, .next_twin = next_twin};
}
