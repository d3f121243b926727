/* The two ways to cut a factored family by a sum over each set's members. */
#include "core/diagram/factored.h"
#include "core/diagram/keys.h"

static struct halves split_union(struct factored *family, struct term term, struct halves a,
                                 struct halves b)
{
    if (a.cost < b.cost)
        return (struct halves){a.cheapest, factored_union(family, a.rest, term.b), a.cost};
    if (b.cost < a.cost)
        return (struct halves){b.cheapest, factored_union(family, term.a, b.rest), b.cost};
    uint32_t cheapest = factored_union(family, a.cheapest, b.cheapest);
    return (struct halves){cheapest, factored_union(family, a.rest, b.rest), a.cost};
}

static struct halves split_product(struct factored *family, struct term term, struct halves a,
                                   struct halves b)
{
    uint32_t cheapest = factored_product(family, a.cheapest, b.cheapest);
    uint32_t dear_in_a = factored_product(family, a.rest, term.b);
    uint32_t dear_in_b_alone = factored_product(family, a.cheapest, b.rest);
    return (struct halves){cheapest, factored_union(family, dear_in_a, dear_in_b_alone),
                           a.cost + b.cost};
}

struct halves factored_split(struct factored *family, const int8_t *costs)
{
    size_t count = (size_t)family->root + 1;
    budget_spend(family->budget, 2 + count / 2);
    struct halves *halves = pool_make(family->pool, struct halves, count);
    for (uint32_t t = 0; t < count; t++) {
        struct term term = family->terms.at[t];
        if (!term_has_sides(term)) {
            halves[t] = (struct halves){t, TERM_NONE, term.kind == TERM_MEMBER ? costs[term.a] : 0};
            continue;
        }
        struct halves a = halves[term.a], b = halves[term.b];
        bool is_uniform = a.rest == TERM_NONE && b.rest == TERM_NONE;
        if (term.kind == TERM_PRODUCT)
            halves[t] = is_uniform ? (struct halves){t, TERM_NONE, a.cost + b.cost}
                                   : split_product(family, term, a, b);
        else
            halves[t] = is_uniform && a.cost == b.cost ? (struct halves){t, TERM_NONE, a.cost}
                                                       : split_union(family, term, a, b);
    }
    struct halves result = halves[family->root];
    pool_free(family->pool, halves);
    return result;
}

/* Each term is cut into layers, one for each excess that may still be within the slack. */
struct layering {
    struct pool *pool;
    struct factored *family;
    const amount *least;
    amount unit;
    uint32_t slack;
    int64_t *room; /* for each term, the most slack that any way down to it leaves; -1 for none */
    keys layers;   /* an excess and a term; for each term by rising excess */
    size_t *first; /* for each term, the first of its layers */
    keys found;
    numbers joined;
};

/* What it costs to go from `term` to its `side`; anything past the slack is just past it. */
static int64_t step_excess(const struct layering *layering, uint32_t term, uint32_t side)
{
    if (layering->family->terms.at[term].kind != TERM_UNION)
        return 0;
    amount excess = excess_over(layering->least[side], layering->least[term]);
    amount units = excess ? excess / layering->unit + 0.5 : 0;
    return units < layering->slack + 1.0 ? (int64_t)units : (int64_t)layering->slack + 1;
}

static bool all_are_within(struct layering *layering)
{
    const struct factored *family = layering->family;
    int64_t *most = layering->room;
    for (uint32_t t = 0; t < family->terms.size; t++) {
        struct term term = family->terms.at[t];
        if (!term_has_sides(term))
            continue;
        int64_t a = most[term.a] + step_excess(layering, t, term.a);
        int64_t b = most[term.b] + step_excess(layering, t, term.b);
        most[t] = term.kind == TERM_PRODUCT ? a + b : a > b ? a : b;
        if (most[t] > layering->slack)
            return false;
    }
    return true;
}

static void find_room(struct layering *layering)
{
    const struct factored *family = layering->family;
    int64_t *room = layering->room;
    for (uint32_t t = 0; t < family->terms.size; t++)
        room[t] = t == family->root ? (int64_t)layering->slack : -1;
    for (uint32_t t = family->root; t; t--) {
        struct term term = family->terms.at[t];
        for (int i = 0; i < 2 && term_has_sides(term); i++) {
            uint32_t side = i ? term.b : term.a;
            int64_t left = room[t] - step_excess(layering, t, side);
            room[side] = left > room[side] ? left : room[side];
        }
    }
}

/* Finds the layers of `side`, each times `factor` and with `excess` more, that fit in `room`. */
static void find_layers(struct layering *layering, uint32_t factor, uint32_t side, int64_t excess,
                        int64_t room)
{
    for (size_t i = layering->first[side]; i < layering->first[side + 1]; i++) {
        uint64_t layer = layering->layers.at[i];
        if (excess + key_rank(layer) > room)
            break;
        uint32_t term = factored_product(layering->family, factor, key_number(layer));
        array_push(layering->pool, &layering->found,
                   key_make((uint32_t)excess + key_rank(layer), term));
    }
}

static void add_layers(struct layering *layering, uint32_t t)
{
    struct term term = layering->family->terms.at[t];
    int64_t room = layering->room[t];
    keys *found = &layering->found;
    found->size = 0;
    if (term.kind == TERM_UNION) {
        find_layers(layering, TERM_EMPTY_SET, term.a, step_excess(layering, t, term.a), room);
        find_layers(layering, TERM_EMPTY_SET, term.b, step_excess(layering, t, term.b), room);
    } else if (term.kind == TERM_PRODUCT) {
        for (size_t i = layering->first[term.a]; i < layering->first[term.a + 1]; i++)
            find_layers(layering, key_number(layering->layers.at[i]), term.b,
                        key_rank(layering->layers.at[i]), room);
    } else {
        array_push(layering->pool, found, key_make(0, t));
    }
    keys_sort(layering->family->budget, found);
    for (size_t i = 0; i < found->size;) {
        uint32_t excess = key_rank(found->at[i]);
        for (; i < found->size && key_rank(found->at[i]) == excess; i++)
            array_push(layering->pool, &layering->joined, key_number(found->at[i]));
        uint32_t layer = factored_join(layering->family, TERM_UNION, &layering->joined);
        array_push(layering->pool, &layering->layers, key_make(excess, layer));
    }
}

void factored_keep_within(struct factored *family, const amount *least, amount unit, uint32_t slack)
{
    struct pool *pool = pool_child(family->pool);
    size_t count = family->terms.size;
    budget_spend(family->budget, count);
    struct layering layering = {
        .pool = pool,
        .family = family,
        .least = least,
        .unit = unit,
        .slack = slack,
        .room = pool_make(pool, int64_t, count),
        .first = pool_make(pool, size_t, count + 1),
    };
    if (!all_are_within(&layering)) {
        find_room(&layering);
        array_reserve(pool, &layering.layers, count);
        for (uint32_t t = 0; t < count; t++) {
            if (layering.room[t] >= 0)
                add_layers(&layering, t);
            layering.first[t + 1] = layering.layers.size;
        }
        for (size_t i = layering.first[family->root]; i < layering.layers.size; i++)
            array_push(pool, &layering.joined, key_number(layering.layers.at[i]));
        factored_keep(family, factored_join(family, TERM_UNION, &layering.joined));
    }
    pool_delete(pool);
}
