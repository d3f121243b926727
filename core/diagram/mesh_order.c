/* An order of a mesh's steps that keeps the frontier narrow, by iterated greedy search. Each run
 * starts somewhere else, or keeps a part of the best order so far, and then always takes a step
 * that widens the frontier least. The runs go on for a share of the time that the best order will
 * take. */
#include "core/diagram/mesh.h"
#include "core/sets/transpose.h"

#include <math.h>

enum { LEAST_RUNS = 4, MOST_TICKS = 1 << 25, TICKS_PER_STEP = 512 };

/* States grow about so much with each vertex, and each is worth so many ticks of this search. */
static const double GROWTH = 2.6, TICKS_PER_STATE = 1;

struct orderer {
    struct pool *pool;
    struct budget *budget;
    struct mesh *mesh;
    struct family ends, steps; /* the vertices of each step but the source; the steps of each */
    bool *meets_source;        /* for each step */
    bool *is_terminal;
    double states_by_width[WIDEST_FRONTIER + 1];
    uint64_t seed, give_up_at;

    /* Of one run. */
    uint32_t *left; /* for each vertex, its steps that are not taken */
    uint8_t *stage; /* for each step */
    numbers near, order;
    uint32_t width;
    bool has_source, has_terminal;
    double states;
};

enum { FAR, NEAR, TAKEN };

static uint32_t random_below(struct orderer *orderer, size_t bound)
{
    orderer->seed = orderer->seed * UINT64_C(0xD1342543DE82EF95) + 1;
    return (uint32_t)((orderer->seed >> 32) * bound >> 32);
}

static bool is_new(const struct orderer *orderer, uint32_t vertex)
{
    return orderer->left[vertex] == family_at(&orderer->steps, vertex).size;
}

static void enter(struct orderer *orderer, uint32_t vertex)
{
    struct set steps = family_at(&orderer->steps, vertex);
    budget_spend(orderer->budget, 1 + steps.size / 4);
    orderer->width++;
    orderer->has_terminal |= orderer->is_terminal[vertex];
    for (size_t i = 0; i < steps.size; i++)
        if (orderer->stage[steps.at[i]] == FAR) {
            orderer->stage[steps.at[i]] = NEAR;
            array_push(orderer->pool, &orderer->near, steps.at[i]);
        }
}

/* Once the source or a terminal has been met, a state also says which vertices are joined to it. */
static void take(struct orderer *orderer, uint32_t step)
{
    struct set ends = family_at(&orderer->ends, step);
    orderer->stage[step] = TAKEN;
    array_push(orderer->pool, &orderer->order, step);
    for (size_t i = 0; i < ends.size; i++)
        if (is_new(orderer, ends.at[i]))
            enter(orderer, ends.at[i]);
    if (orderer->width > WIDEST_FRONTIER) {
        orderer->states = INFINITY;
        return;
    }
    for (size_t i = 0; i < ends.size; i++)
        orderer->width -= !--orderer->left[ends.at[i]];
    orderer->has_source |= orderer->meets_source[step];
    double marked = 1 + orderer->width / 3.0;
    orderer->states += orderer->states_by_width[orderer->width] *
                       (orderer->has_source ? marked : 1) * (orderer->has_terminal ? marked : 1);
}

/* Lower is better: first by the change in width, then by how near it brings a vertex to leaving. */
static int demerit(const struct orderer *orderer, uint32_t step)
{
    struct set ends = family_at(&orderer->ends, step);
    int entering = 0, leaving = 0;
    uint32_t fewest = 4;
    for (size_t i = 0; i < ends.size; i++) {
        uint32_t left = orderer->left[ends.at[i]];
        leaving += left == 1;
        if (is_new(orderer, ends.at[i]))
            entering++;
        else if (left < fewest)
            fewest = left;
    }
    budget_spend(orderer->budget, 1 + ends.size / 4);
    return entering ? 16 * (entering - leaving) + 4 * (int)fewest : INT16_MIN;
}

/* Among equals the one that has been near longest, unless `noise` decides. */
static uint32_t choose(struct orderer *orderer, uint32_t noise, uint32_t *next_far)
{
    numbers *near = &orderer->near;
    size_t kept = 0;
    uint32_t best = NO_VAR;
    int least = 0;
    array_each (step, near) {
        if (orderer->stage[*step] == TAKEN)
            continue;
        near->at[kept++] = *step;
        int own = demerit(orderer, *step) + (noise ? (int)random_below(orderer, noise) : 0);
        if (best == NO_VAR || own < least) {
            best = *step;
            least = own;
        }
    }
    near->size = kept;
    while (best == NO_VAR && orderer->stage[*next_far] == TAKEN)
        ++*next_far;
    return best == NO_VAR ? *next_far : best;
}

static void run(struct orderer *orderer, struct set start, uint32_t noise)
{
    struct mesh *mesh = orderer->mesh;
    size_t count = mesh->leaves.size;
    budget_spend(orderer->budget, 8 + count / 4);
    for (uint32_t vertex = 0; vertex < mesh->vertices; vertex++)
        orderer->left[vertex] = (uint32_t)family_at(&orderer->steps, vertex).size;
    memset(orderer->stage, FAR, count);
    orderer->near.size = orderer->order.size = 0;
    orderer->states = orderer->width = orderer->has_source = orderer->has_terminal = 0;
    for (uint32_t next_far = 0; orderer->order.size < count;) {
        size_t done = orderer->order.size;
        take(orderer, done < start.size ? start.at[done] : choose(orderer, noise, &next_far));
        if (orderer->states >= mesh->states || orderer->budget->ticks > orderer->give_up_at)
            return;
    }
    mesh->states = orderer->states;
    mesh->order.size = 0;
    array_append(orderer->pool, &mesh->order, orderer->order.at, count);
}

static void run_again(struct orderer *orderer)
{
    static const uint32_t noises[] = {0, 3, 8, 20};
    const numbers *best = &orderer->mesh->order;
    size_t count = orderer->mesh->leaves.size;
    uint32_t kind = best->size ? random_below(orderer, 3) : 0, first = random_below(orderer, count);
    uint32_t *start = pool_make(orderer->pool, uint32_t, 1 + first);
    start[0] = first;
    for (size_t i = 0; kind && i <= first; i++)
        start[i] = best->at[kind == 1 ? i : count - 1 - i];
    run(orderer, (struct set){start, kind ? 1 + first : 1}, noises[random_below(orderer, 4)]);
    pool_free(orderer->pool, start);
}

static void describe_steps(struct orderer *orderer)
{
    const struct mesh *mesh = orderer->mesh;
    numbers ends = {0};
    for (size_t step = 0; step < mesh->leaves.size; step++, ends.size = 0) {
        struct set arcs = family_at(&mesh->arcs, step);
        budget_spend(orderer->budget, 2 + arcs.size);
        array_append(orderer->pool, &ends, arcs.at, arcs.size);
        numbers_make_set(&ends);
        bool has_source = orderer->meets_source[step] = ends.at[0] == MESH_SOURCE;
        family_add(orderer->pool, &orderer->ends,
                   (struct set){ends.at + has_source, ends.size - has_source});
    }
    orderer->steps = family_transpose(orderer->pool, &orderer->ends, mesh->vertices);
    array_each (terminal, &mesh->terminals.items)
        orderer->is_terminal[*terminal] = true;
}

bool mesh_order(struct pool *pool, struct mesh *mesh)
{
    size_t count = mesh->leaves.size;
    struct budget *budget = pool_budget(pool);
    struct orderer orderer = {.pool = pool,
                              .budget = budget,
                              .mesh = mesh,
                              .meets_source = pool_make(pool, bool, count),
                              .is_terminal = pool_make(pool, bool, mesh->vertices),
                              .left = pool_make(pool, uint32_t, mesh->vertices),
                              .stage = pool_make(pool, uint8_t, count)};
    describe_steps(&orderer);
    for (int width = 0; width <= WIDEST_FRONTIER; width++)
        orderer.states_by_width[width] = pow(GROWTH, width);
    uint64_t start = budget->ticks;
    orderer.give_up_at = start + MOST_TICKS + TICKS_PER_STEP * count;
    mesh->states = INFINITY;
    for (uint32_t step = 0, runs = 0; step < count && runs < LEAST_RUNS; step++)
        if (orderer.meets_source[step]) {
            run(&orderer, (struct set){&step, 1}, 0);
            runs++;
        }
    /* With no order yet, or one that is far too wide, more search is unlikely to help. */
    double effort;
    do {
        run_again(&orderer);
        effort = mesh->states < 1e12 ? TICKS_PER_STATE * mesh->states : 0;
        effort = fmin(effort ? effort / 8 : 16.0 * TICKS_PER_STEP * (double)count, MOST_TICKS);
    } while ((double)(budget->ticks - start) < effort);
    return mesh->order.size;
}
