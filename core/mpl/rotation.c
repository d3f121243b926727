#include "core/mpl/rotation.h"

#include "core/sets/transpose.h"
#include "core/simplify/simplify.h"

struct flip {
    lit literal;
    bool is_undo;
};

struct rotation {
    struct pool *pool;
    const struct problem *problem;
    struct family occurrences;
    uint32_t *member_of;      /* by variable, for selectors */
    bool *is_member;          /* by variable, for all members: these are never flipped */
    bool *holds;              /* by literal: the model, with every member of the set adopted */
    ARRAY(struct flip) flips; /* still to be tried, depth first */
    numbers broken;
    numbers shared;  /* the literals that are in every broken clause */
    uint32_t *tally; /* by literal, and all 0 between uses */
};

struct rotation *rotation_new(struct pool *pool, const struct problem *problem)
{
    struct rotation *rotation = pool_make(pool, struct rotation, 1);
    rotation->pool = pool;
    rotation->problem = problem;
    rotation->occurrences = family_transpose(pool, &problem->clauses, 2 * (size_t)problem->vars);
    rotation->holds = pool_make(pool, bool, 2 * (size_t)problem->vars);
    rotation->tally = pool_make(pool, uint32_t, 2 * (size_t)problem->vars);
    rotation->member_of = simplify_selectors(pool, problem);
    rotation->is_member = pool_make(pool, bool, problem->vars);
    for (size_t member = 0; member < problem->assumed.size; member++)
        rotation->is_member[lit_var(problem->assumed.at[member])] = true;
    return rotation;
}

static void make_true(struct rotation *rotation, lit literal)
{
    rotation->holds[literal] = true;
    rotation->holds[lit_not(literal)] = false;
}

static bool is_broken(const struct rotation *rotation, struct set clause)
{
    size_t i = 0;
    while (i < clause.size && !rotation->holds[clause.at[i]])
        i++;
    budget_spend(pool_budget(rotation->pool), i / 8);
    return i == clause.size;
}

static void find_shared(struct rotation *rotation)
{
    const struct family *clauses = &rotation->problem->clauses;
    struct set first = family_at(clauses, rotation->broken.at[0]);
    array_reserve(rotation->pool, &rotation->shared, first.size);
    for (size_t i = 0; i < first.size; i++)
        rotation->tally[first.at[i]] = 1;
    for (size_t index = 1; index < rotation->broken.size; index++) {
        struct set clause = family_at(clauses, rotation->broken.at[index]);
        for (size_t i = 0; i < clause.size; i++)
            rotation->tally[clause.at[i]] += rotation->tally[clause.at[i]] == index;
    }
    rotation->shared.size = 0;
    for (size_t i = 0; i < first.size; rotation->tally[first.at[i++]] = 0)
        if (rotation->tally[first.at[i]] == rotation->broken.size)
            rotation->shared.at[rotation->shared.size++] = first.at[i];
}

/* Lists the false clauses that hold `falsified`. */
static void find_broken(struct rotation *rotation, lit falsified)
{
    rotation->broken.size = 0;
    struct set indexes = family_at(&rotation->occurrences, falsified);
    for (size_t i = 0; i < indexes.size; i++)
        if (is_broken(rotation, family_at(&rotation->problem->clauses, indexes.at[i])))
            array_push(rotation->pool, &rotation->broken, indexes.at[i]);
    budget_spend(pool_budget(rotation->pool), 1 + indexes.size);
    if (rotation->broken.size)
        find_shared(rotation);
}

/* Giving up any selector that all broken clauses share mends them. Says whether one of those is
 * newly necessary. */
static bool note_necessary_members(struct rotation *rotation, uint8_t *standings, numbers *found)
{
    size_t before = found->size;
    array_each (literal, &rotation->shared) {
        uint32_t member = rotation->member_of[lit_var(*literal)];
        if (member != NO_VAR && standings[member] == STANDING_IN) {
            standings[member] = STANDING_NECESSARY;
            array_push(rotation->pool, found, member);
        }
    }
    return found->size > before;
}

static void read_model(struct rotation *rotation, const struct sat *sat, const uint8_t *standings)
{
    for (uint32_t var = 0; var < rotation->problem->vars; var++) {
        uint32_t member = rotation->member_of[var];
        if (member == NO_VAR)
            make_true(rotation, lit_make(var, !sat_holds(sat, lit_make(var, false))));
        else
            make_true(rotation, rotation->problem->assumed.at[member] ^ !standings[member]);
    }
    budget_spend(pool_budget(rotation->pool), rotation->problem->vars / 4);
}

static void plan_flips_that_mend_all(struct rotation *rotation)
{
    array_each (literal, &rotation->shared)
        if (!rotation->is_member[lit_var(*literal)])
            array_push(rotation->pool, &rotation->flips, (struct flip){*literal, false});
}

void rotation_run(struct rotation *rotation, const struct sat *sat, uint32_t member,
                  uint8_t *standings, numbers *found)
{
    lit assumed = rotation->problem->assumed.at[member];
    if (rotation->member_of[lit_var(assumed)] == NO_VAR)
        return;
    read_model(rotation, sat, standings);
    find_broken(rotation, lit_not(assumed));
    if (!rotation->broken.size)
        return;
    note_necessary_members(rotation, standings, found);
    for (plan_flips_that_mend_all(rotation); rotation->flips.size;) {
        struct flip flip = array_pop(&rotation->flips);
        make_true(rotation, flip.literal);
        if (flip.is_undo)
            continue;
        array_push(rotation->pool, &rotation->flips, (struct flip){lit_not(flip.literal), true});
        find_broken(rotation, lit_not(flip.literal));
        if (rotation->broken.size && note_necessary_members(rotation, standings, found))
            plan_flips_that_mend_all(rotation);
    }
}
