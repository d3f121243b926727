/* Inprocessing. Between ever longer searches the clauses are simplified, and a new solver over the
 * variables that are left inherits the search. */
#include "core/engine/satisfy.h"

#include "core/sets/renumbering.h"
#include "core/simplify/preprocess.h"

enum {
    FIRST_CONFLICTS = 1000,
    MORE_CONFLICTS = 4000, /* for each round so far */
    TICKS_FOR_A_WORD = 16, /* of the solver, to be searched before it is copied */
    SEARCH_SHARE = 4,      /* and for each tick of simplifying, before the next */
    MOST_SLACK = 16,
    FIRST_WALK = 10000000,
};

struct inprocessing {
    struct pool *pool;
    struct sat *first, *sat; /* the caller's solver, and the present one */
    numbers names;           /* for each variable of the present one, that of the first */
    struct extension extension;
    size_t slack;
};

/* Searches until both the conflicts and the ticks have passed. */
static enum sat_result search_for(struct budget *budget, struct sat *sat, struct set assumptions,
                                  uint64_t conflicts, uint64_t ticks)
{
    uint64_t end = budget->ticks + budget_patience(budget, ticks);
    enum sat_result result = sat_solve_within(sat, assumptions, budget_patience(budget, conflicts));
    while (result == SAT_UNKNOWN && budget->ticks < end)
        result = sat_solve_within(sat, assumptions, FIRST_CONFLICTS);
    return result;
}

/* Puts the clauses pushed since `start` in the first solver's terms. */
static void name_removed(struct inprocessing *self, size_t start)
{
    numbers *items = &self->extension.clauses.items;
    for (size_t i = start; i < items->size; i++)
        items->at[i] =
            lit_make(self->names.at[lit_var(items->at[i])], lit_is_negated(items->at[i]));
}

/* The solver has propagated its assumptions, which from here on are facts. */
static void replace_solver(struct inprocessing *self)
{
    struct pool *pool = pool_child(self->pool);
    struct sat *old = self->sat;
    uint32_t vars = sat_vars(old);
    size_t start = self->extension.clauses.items.size;
    struct set facts = sat_trail(old);
    for (size_t i = 0; i < facts.size; i++)
        extension_push(&self->extension, (struct set){facts.at + i, 1}, facts.at[i]);
    lit *images = pool_make(pool, lit, vars);
    struct family open = sat_open_clauses(old, pool);
    struct family clauses = preprocess(pool, &open, vars, self->slack, &self->extension, images);
    family_free(pool, &open);
    name_removed(self, start);

    /* The variables keep their order, in which neighbours are mostly related. */
    struct renumbering renumbering = renumbering_make(pool, vars);
    for (uint32_t var = 0; var < vars; var++)
        if (images[var] == lit_make(var, false))
            self->names.at[lit_var(renumber(&renumbering, images[var]))] = self->names.at[var];
    for (uint32_t var = 0; var < vars; var++)
        images[var] = images[var] == NO_LIT ? NO_LIT : renumber(&renumbering, images[var]);
    array_each (literal, &clauses.items)
        *literal = lit_image(images, *literal);
    self->names.size = renumbering.old.size;
    self->sat = sat_new(self->pool, (uint32_t)self->names.size);
    sat_add_all(self->sat, &clauses);
    sat_inherit(self->sat, old, images);
    if (old != self->first)
        sat_delete(old);
    pool_delete(pool);
}

static bool search_copies(struct inprocessing *self, struct set assumptions)
{
    struct budget *budget = pool_budget(self->pool);
    for (uint64_t round = 1; sat_propagate(self->sat, assumptions); round++) {
        uint64_t start = budget->ticks;
        replace_solver(self);
        assumptions = (struct set){0};
        self->slack = self->slack >= MOST_SLACK / 2 ? MOST_SLACK : 2 * self->slack + 2;
        enum sat_result result = search_for(budget, self->sat, assumptions, round * MORE_CONFLICTS,
                                            SEARCH_SHARE * (budget->ticks - start));
        if (result != SAT_UNKNOWN)
            return result == SAT_SATISFIABLE;
    }
    return false;
}

/* The first solver goes through the model, and so checks it. */
static void bring_back_model(struct inprocessing *self, struct set assumptions)
{
    bool *model = pool_make(self->pool, bool, sat_vars(self->first));
    for (uint32_t var = 0; var < self->names.size; var++)
        model[self->names.at[var]] = !sat_holds(self->sat, lit_make(var, false));
    extension_apply(&self->extension, model);
    sat_follow(self->first, assumptions, model);
}

static void bring_back_refutation(struct inprocessing *self, struct set assumptions)
{
    lit *denials = pool_make(self->pool, lit, assumptions.size);
    for (size_t i = 0; i < assumptions.size; i++)
        denials[i] = lit_not(assumptions.at[i]);
    sat_add(self->first, (struct set){denials, assumptions.size});
}

bool satisfy(struct pool *pool, struct sat *sat, struct set assumptions, bool walks_first)
{
    struct budget *budget = pool_budget(pool);
    if (walks_first)
        sat_walk(sat, assumptions, budget_patience(budget, FIRST_WALK));
    enum sat_result result =
        search_for(budget, sat, assumptions, FIRST_CONFLICTS, TICKS_FOR_A_WORD * sat_size(sat));
    if (result != SAT_UNKNOWN)
        return result == SAT_SATISFIABLE;
    pool = pool_child(pool);
    struct inprocessing self = {pool, sat, sat, .extension = {.pool = pool}};
    for (uint32_t var = 0; var < sat_vars(sat); var++)
        array_push(pool, &self.names, var);
    if (search_copies(&self, assumptions))
        bring_back_model(&self, assumptions);
    else
        bring_back_refutation(&self, assumptions);
    pool_delete(pool);
    return sat_solve(sat, assumptions);
}
