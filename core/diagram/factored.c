#include "core/diagram/factored.h"

static uint32_t add(struct factored *family, enum term_kind kind, uint32_t a, uint32_t b)
{
    if (family->terms.size == UINT32_MAX) {
        error_set(&family->budget->error, ERROR_EXHAUSTED, "a decision diagram has too many nodes");
        budget_stop(family->budget, STOP_MEMORY);
    }
    budget_spend(family->budget, 1);
    array_push(family->pool, &family->terms, (struct term){kind, a, b});
    return (uint32_t)family->terms.size - 1;
}

struct factored factored_make(struct pool *pool, uint32_t members)
{
    struct factored family = {.pool = pool, .budget = pool_budget(pool), .members = members};
    add(&family, TERM_CONSTANT, 0, 0);
    add(&family, TERM_CONSTANT, 0, 0);
    return family;
}

uint32_t factored_member(struct factored *family, uint32_t member)
{
    return add(family, TERM_MEMBER, member, 0);
}

uint32_t factored_union(struct factored *family, uint32_t a, uint32_t b)
{
    return a == TERM_NONE ? b : b == TERM_NONE ? a : add(family, TERM_UNION, a, b);
}

uint32_t factored_product(struct factored *family, uint32_t a, uint32_t b)
{
    if (a == TERM_NONE || b == TERM_NONE)
        return TERM_NONE;
    return a == TERM_EMPTY_SET ? b : b == TERM_EMPTY_SET ? a : add(family, TERM_PRODUCT, a, b);
}

uint32_t factored_join(struct factored *family, enum term_kind kind, numbers *terms)
{
    if (!terms->size)
        return kind == TERM_UNION ? TERM_NONE : TERM_EMPTY_SET;
    uint32_t *at = terms->at;
    for (size_t step = 1; step < terms->size; step *= 2)
        for (size_t i = 0; i + step < terms->size; i += 2 * step)
            at[i] = kind == TERM_UNION ? factored_union(family, at[i], at[i + step])
                                       : factored_product(family, at[i], at[i + step]);
    terms->size = 0;
    return at[0];
}

uint32_t factored_from_zdd(struct factored *family, struct nodes *nodes, uint32_t root,
                           const uint32_t *variables)
{
    nodes_collect(nodes, &root, 1);
    uint32_t *terms = pool_make(nodes->pool, uint32_t, nodes->size);
    terms[NODE_TRUE] = TERM_EMPTY_SET;
    for (uint32_t n = NODE_TRUE + 1; n < nodes->size; n++) {
        struct node node = nodes->at[n];
        uint32_t with = factored_product(family, variables[node.level], terms[node.high]);
        terms[n] = factored_union(family, with, terms[node.low]);
    }
    root = terms[root];
    pool_free(nodes->pool, terms);
    return root;
}

void factored_keep(struct factored *family, uint32_t root)
{
    struct term *terms = family->terms.at;
    budget_spend(family->budget, root / 2);
    uint32_t *moved = pool_make(family->pool, uint32_t, (size_t)root + 1), kept = 2;
    moved[root] = root;
    for (uint32_t t = root; t > TERM_EMPTY_SET; t--)
        if (moved[t] && term_has_sides(terms[t]))
            moved[terms[t].a] = moved[terms[t].b] = true;
    for (uint32_t t = TERM_EMPTY_SET + 1; t <= root; t++) {
        if (!moved[t])
            continue;
        struct term term = terms[t];
        if (term_has_sides(term))
            term = (struct term){term.kind, moved[term.a], moved[term.b]};
        terms[kept] = term;
        moved[t] = kept++;
    }
    family->terms.size = kept;
    family->root = moved[root];
    pool_free(family->pool, moved);
}

amount *factored_least_sums(const struct factored *family, const amount *weights)
{
    budget_spend(family->budget, family->terms.size / 2);
    amount *least = pool_make(family->pool, amount, family->terms.size);
    for (size_t t = TERM_EMPTY_SET + 1; t < family->terms.size; t++) {
        struct term term = family->terms.at[t];
        if (term.kind == TERM_MEMBER)
            least[t] = weights[term.a];
        else if (term.kind == TERM_PRODUCT)
            least[t] = least[term.a] + least[term.b];
        else
            least[t] = least[term.a] < least[term.b] ? least[term.a] : least[term.b];
    }
    return least;
}
