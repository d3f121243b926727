#include "core/diagram/sift.h"

#include "core/diagram/keys.h"

enum { GROWTH_SHARE = 8 }; /* a variable turns back once the BDDs have grown by one such part */

/* A variable is named by the level that it began at. */
struct cell {
    uint32_t variable, low, high;
    uint32_t references; /* of a free cell: the next free one */
};

enum phase { TO_NEAR_END, TO_FAR_END, TO_BEST };

struct sifter {
    struct pool *pool;
    struct nodes *nodes;
    numbers *roots;
    ARRAY(struct cell) cells;
    uint32_t free, live;
    numbers *cells_of;   /* for each variable */
    numbers variables;   /* for each level */
    numbers table, tied; /* for one swap */
    keys waiting;        /* variables, by how many cells they had */

    /* Of the variable at hand. */
    uint32_t level, start, best_level, best_size;
    enum phase phase;
};

static void begin_variable(struct sifter *sifter)
{
    if (!sifter->waiting.size)
        return;
    uint32_t level = 0;
    while (sifter->variables.at[level] != key_number(array_last(&sifter->waiting)))
        level++;
    sifter->nodes->budget->ticks += level / 16;
    sifter->level = sifter->start = sifter->best_level = level;
    sifter->best_size = sifter->live;
    sifter->phase = TO_NEAR_END;
}

struct sifter *sifter_new(struct nodes *nodes, numbers *roots, uint32_t levels)
{
    struct pool *pool = pool_child(nodes->pool);
    struct sifter *sifter = pool_make(pool, struct sifter, 1);
    *sifter = (struct sifter){pool, nodes, roots, .live = nodes->size,
                              .cells_of = pool_make(pool, numbers, levels)};
    array_reserve(pool, &sifter->cells, nodes->size);
    for (uint32_t n = 0; n < nodes->size; n++) {
        struct node node = nodes->at[n];
        array_push(pool, &sifter->cells, (struct cell){node.level, node.low, node.high, 0});
        sifter->cells.at[node.low].references++;
        sifter->cells.at[node.high].references++;
        if (n > NODE_TRUE)
            array_push(pool, &sifter->cells_of[node.level], n);
    }
    array_each (root, roots)
        sifter->cells.at[*root].references++;
    for (uint32_t level = 0; level < levels; level++) {
        uint32_t size = (uint32_t)sifter->cells_of[level].size;
        array_push(pool, &sifter->variables, level);
        if (size > 1)
            array_push(pool, &sifter->waiting, key_make(size, level));
    }
    keys_sort(nodes->budget, &sifter->waiting);
    begin_variable(sifter);
    return sifter;
}

static uint32_t *find_slot(const struct sifter *sifter, uint32_t low, uint32_t high)
{
    for (uint32_t place = nodes_hash(0, low, high);; place++) {
        uint32_t *slot = &sifter->table.at[place & (sifter->table.size - 1)];
        if (!*slot || (sifter->cells.at[*slot].low == low && sifter->cells.at[*slot].high == high))
            return slot;
    }
}

/* Takes a reference to such a cell. There is room for a new one. */
static uint32_t refer(struct sifter *sifter, uint32_t variable, uint32_t low, uint32_t high)
{
    struct cell *cells = sifter->cells.at;
    uint32_t *slot = low == high ? &low : find_slot(sifter, low, high);
    if (low != high && !*slot) {
        *slot = sifter->free ? sifter->free : (uint32_t)sifter->cells.size++;
        sifter->free = sifter->free ? cells[*slot].references : 0;
        cells[*slot] = (struct cell){variable, low, high, 0};
        cells[low].references++;
        cells[high].references++;
        numbers *own = &sifter->cells_of[variable];
        own->at[own->size++] = *slot;
        sifter->live++;
    }
    cells[*slot].references++;
    return *slot;
}

/* Moves to `tied` the cells of `upper` that have a child on `lower`. */
static void find_tied(struct sifter *sifter, uint32_t upper, uint32_t lower)
{
    const struct cell *cells = sifter->cells.at;
    numbers *own = &sifter->cells_of[upper], *tied = &sifter->tied;
    size_t kept = 0;
    array_reserve(sifter->pool, tied, own->size);
    tied->size = 0;
    array_each (c, own) {
        bool is_tied =
            (cells[cells[*c].low].variable == lower) | (cells[cells[*c].high].variable == lower);
        own->at[kept] = tied->at[tied->size] = *c;
        kept += !is_tied;
        tied->size += is_tied;
    }
    own->size = kept;
}

static void prepare_table(struct sifter *sifter, numbers *own)
{
    size_t most = own->size + 2 * sifter->tied.size, size = 4;
    while (size < most + most / 2)
        size *= 2;
    if (sifter->cells.size + most >= NO_NODE) {
        error_set(&sifter->nodes->budget->error, ERROR_EXHAUSTED,
                  "a decision diagram has too many nodes");
        budget_stop(sifter->nodes->budget, STOP_MEMORY);
    }
    array_reserve(sifter->pool, own, most);
    array_reserve(sifter->pool, &sifter->cells, sifter->cells.size + 2 * sifter->tied.size);
    array_reserve(sifter->pool, &sifter->table, size);
    memset(sifter->table.at, 0, size * sizeof *sifter->table.at);
    sifter->table.size = size;
    array_each (c, own)
        *find_slot(sifter, sifter->cells.at[*c].low, sifter->cells.at[*c].high) = *c;
}

/* Their children live on, under the cells that took their place. */
static void free_unreferenced(struct sifter *sifter, numbers *own)
{
    size_t kept = 0;
    array_each (c, own) {
        struct cell *cell = &sifter->cells.at[*c];
        if (cell->references) {
            own->at[kept++] = *c;
            continue;
        }
        sifter->cells.at[cell->low].references--;
        sifter->cells.at[cell->high].references--;
        cell->references = sifter->free;
        sifter->free = *c;
        sifter->live--;
    }
    own->size = kept;
}

/* Swaps the variables at `level` and below it. Each cell keeps its function. Returns the ticks. */
static uint64_t swap(struct sifter *sifter, uint32_t level)
{
    uint32_t upper = sifter->variables.at[level], lower = sifter->variables.at[level + 1];
    sifter->variables.at[level] = lower;
    sifter->variables.at[level + 1] = upper;
    find_tied(sifter, upper, lower);
    uint64_t ticks = 2 + sifter->cells_of[upper].size / 2 + 3 * sifter->tied.size;
    if (!sifter->tied.size)
        return ticks;
    prepare_table(sifter, &sifter->cells_of[upper]);
    struct cell *cells = sifter->cells.at;
    array_each (c, &sifter->tied) {
        uint32_t low = cells[*c].low, high = cells[*c].high;
        struct cell a = cells[low].variable == lower ? cells[low] : (struct cell){0, low, low, 0};
        struct cell b =
            cells[high].variable == lower ? cells[high] : (struct cell){0, high, high, 0};
        cells[low].references--;
        cells[high].references--;
        cells[*c].variable = lower;
        cells[*c].low = refer(sifter, upper, a.low, b.low);
        cells[*c].high = refer(sifter, upper, a.high, b.high);
    }
    free_unreferenced(sifter, &sifter->cells_of[lower]);
    array_append(sifter->pool, &sifter->cells_of[lower], sifter->tied.at, sifter->tied.size);
    return ticks + sifter->cells_of[lower].size / 4;
}

/* The level that the variable at hand is making for. It is there when its phase is over. */
static uint32_t destination(const struct sifter *sifter)
{
    uint32_t last = (uint32_t)sifter->variables.size - 1;
    if (sifter->phase == TO_BEST)
        return sifter->best_level;
    uint32_t end = (sifter->start > last / 2) == (sifter->phase == TO_NEAR_END) ? last : 0;
    bool is_beyond_start = end ? sifter->level > sifter->start : sifter->level < sifter->start;
    bool has_grown = sifter->live > sifter->best_size + sifter->best_size / GROWTH_SHARE;
    return is_beyond_start && has_grown ? sifter->level : end;
}

static void step(struct sifter *sifter)
{
    uint32_t to = destination(sifter);
    if (to != sifter->level) {
        uint64_t ticks = swap(sifter, to > sifter->level ? sifter->level++ : --sifter->level);
        if (sifter->live < sifter->best_size) {
            sifter->best_size = sifter->live;
            sifter->best_level = sifter->level;
        }
        budget_spend(sifter->nodes->budget, ticks);
    } else if (sifter->phase++ == TO_BEST) {
        sifter->waiting.size--;
        begin_variable(sifter);
    }
}

/* Each cell's node takes the place of its references. The store is large enough. */
static void refill_store(struct sifter *sifter)
{
    struct cell *cells = sifter->cells.at;
    nodes_collect(sifter->nodes, NULL, 0);
    cells[NODE_FALSE].references = NODE_FALSE;
    cells[NODE_TRUE].references = NODE_TRUE;
    for (uint32_t level = (uint32_t)sifter->variables.size; level--;)
        array_each (c, &sifter->cells_of[sifter->variables.at[level]])
            cells[*c].references = bdd_node(sifter->nodes, level, cells[cells[*c].low].references,
                                            cells[cells[*c].high].references);
    array_each (root, sifter->roots)
        *root = cells[*root].references;
}

void sifter_run(struct sifter *sifter, uint32_t *order)
{
    while (sifter->waiting.size)
        step(sifter);
    refill_store(sifter);
    array_each (variable, &sifter->variables)
        *variable = order[*variable];
    array_copy_bytes(order, sifter->variables.at, sifter->variables.size * sizeof *order);
    pool_delete(sifter->pool);
}
