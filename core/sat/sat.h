/* The CDCL kernel: an incremental SAT solver that can decide chosen literals before all others.
 *
 * A solver lives in its pool and spends that pool's budget. After STOP_MEMORY it may only be
 * deleted; after any other unwinding it is whole. It keeps its trail between calls, so calls whose
 * assumptions start alike share that work. */
#ifndef CORE_SAT_SAT_H
#define CORE_SAT_SAT_H

#include "core/sets/amount.h"
#include "core/sets/family.h"
#include "core/util/lit.h"

struct sat;

struct sat_statistics {
    uint64_t decisions, propagations, conflicts;
};

enum sat_result { SAT_UNKNOWN, SAT_SATISFIABLE, SAT_UNSATISFIABLE };

/* A solver with the variables 0 to vars - 1, in a new child of `pool`. */
struct sat *sat_new(struct pool *pool, uint32_t vars);
void sat_delete(struct sat *sat);

/* From now on its work is added to `statistics`. NULL ends that. */
void sat_report_to(struct sat *sat, struct sat_statistics *statistics);

uint32_t sat_vars(const struct sat *sat);
uint64_t sat_conflicts(const struct sat *sat);

/* Adds `count` variables, and returns the first. */
uint32_t sat_add_vars(struct sat *sat, uint32_t count);

/* Adds a clause for good. It may be empty, or repeat or oppose itself. It undoes only as much of
 * the trail as it must, and ends the last model. */
void sat_add(struct sat *sat, struct set clause);
void sat_add_all(struct sat *sat, const struct family *clauses);
#define sat_add_lits(sat, ...)                                                                     \
    sat_add(sat, (struct set){(const lit[]){__VA_ARGS__},                                          \
                              sizeof((const lit[]){__VA_ARGS__}) / sizeof(lit)})

/* Whether the clauses have a model in which all `assumptions` hold. */
bool sat_solve(struct sat *sat, struct set assumptions);

/* The same, but gives SAT_UNKNOWN once about `conflicts` conflicts have passed. */
enum sat_result sat_solve_within(struct sat *sat, struct set assumptions, uint64_t conflicts);

/* Unit propagation alone: false if it refutes `assumptions`, which leaves a core. If true,
 * sat_trail holds only literals that the clauses and the assumptions entail. */
bool sat_propagate(struct sat *sat, struct set assumptions);

/* Local search for about `ticks`. If it says that it found a model, the next search under the same
 * assumptions goes straight there. It never shows that there is none, and it ignores limits. */
bool sat_walk(struct sat *sat, struct set assumptions, uint64_t ticks);

/* The same for a model from elsewhere, which says by variable whether it is false. */
void sat_follow(struct sat *sat, struct set assumptions, const bool *model);

/* After sat_propagate has given true: clauses that, with the trail, say all that the solver's and
 * the assumptions do. They have no assigned variable. */
struct family sat_open_clauses(const struct sat *sat, struct pool *pool);

/* About how many words its clauses and variables take. */
size_t sat_size(const struct sat *sat);

/* Has a new solver go on with the search of `old`, which is as for sat_open_clauses: with what that
 * has learned, its order, its phases and its schedule. `map` has a literal, or NO_LIT, for each old
 * variable, and the new clauses must entail all that the old ones do about those that it keeps. */
void sat_inherit(struct sat *sat, const struct sat *old, const lit *map);

/* After a model, whether `literal` is true in it. After sat_propagate, whether it was derived. */
bool sat_holds(const struct sat *sat, lit literal);

/* The literals that hold, in the order that they were set. The view lasts until the next change. */
struct set sat_trail(const struct sat *sat);

/* After a refusal: assumptions that are enough for it, not always a minimal set. It is empty only
 * if the clauses have no model at all. The view lasts until the next search. */
struct set sat_core(const struct sat *sat);

/* Whether the solver already knows that the clauses alone entail `literal`. */
bool sat_is_fixed(const struct sat *sat, lit literal);

/* Tries `literal` at the next free decision on its variable. A hint: later values replace it. */
void sat_hint(struct sat *sat, lit literal);

struct sat_term {
    lit literal;
    amount weight; /* above 0; it may be infinite */
};

/* A limit on the weight of the true ones among `terms`, whose literals are distinct. */
struct sat_limit *sat_limit_new(struct sat *sat, const struct sat_term *terms, size_t count);

/* Returns a literal under which that weight is `most` or less; `most` is finite and not negative.
 * It replaces the limit's last setting, which can be loosened unless its literal has been fixed. */
lit sat_limit_set(struct sat *sat, struct sat_limit *limit, amount most);

enum sat_order {
    SAT_BY_ACTIVITY, /* the busiest first */
    SAT_AS_LISTED,   /* so that a model is also lexicographically best */
    SAT_PHASE_ONLY,  /* in turn with all other variables: models are good, but not always best */
};

/* MPL's rule. From now on the variables of `literals`, which are distinct, are decided right after
 * the assumptions, and always to these values. So no model of the clauses and the assumptions makes
 * more of them true, by inclusion, than the one found. It replaces any earlier list. */
void sat_prefer(struct sat *sat, struct set literals, enum sat_order kind);

/* The preferred literals that are false. It costs only as much as the trail has changed, and the
 * view lasts until the next call. */
struct set sat_denied(struct sat *sat);

/* Moves a preferred literal to the end of the list. */
void sat_defer(struct sat *sat, lit literal);

#endif
