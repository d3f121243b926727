/* Listed families as one factored family. */
#include "core/diagram/diagram.h"
#include "core/diagram/factored.h"

struct builder {
    struct factored family;
    uint32_t *terms; /* for each member; 0 until it is met */
    numbers factors, sets;
};

/* Members get their terms in the family's order, so sorting a set's terms puts it in that order. */
static uint32_t add_set(struct builder *builder, struct set set)
{
    struct factored *family = &builder->family;
    for (size_t i = 0; i < set.size; i++) {
        uint32_t *term = &builder->terms[set.at[i]];
        if (!*term) {
            *term = factored_member(family, set.at[i]);
            array_push(family->pool, &family->order, set.at[i]);
        }
        array_push(family->pool, &builder->factors, *term);
    }
    numbers_sort(builder->factors.at, builder->factors.size);
    return factored_join(family, TERM_PRODUCT, &builder->factors);
}

void diagram_select_product(struct pool *pool, const struct family *parts, size_t count,
                            uint32_t members, const struct selection *selection, struct sink *sink)
{
    pool = pool_child(pool);
    struct builder builder = {
        .family = factored_make(pool, members),
        .terms = pool_make(pool, uint32_t, members),
    };
    numbers joined = {0};
    for (size_t p = 0; p < count; p++) {
        for (size_t s = 0; s < family_size(&parts[p]); s++)
            array_push(pool, &builder.sets, add_set(&builder, family_at(&parts[p], s)));
        array_push(pool, &joined, factored_join(&builder.family, TERM_UNION, &builder.sets));
    }
    factored_keep(&builder.family, factored_join(&builder.family, TERM_PRODUCT, &joined));
    factored_select(&builder.family, selection, sink);
    pool_delete(pool);
}
