/* A lower bound from the linear relaxation of the clauses.
 *
 * Any prices on the rows give a true bound, so they need not be the best. They are improved a row
 * at a time, on the augmented Lagrangian (the proximal method of multipliers), which also yields a
 * fractional solution and starts well from the prices of a similar problem. */
#ifndef CORE_MAXSAT_LAGRANGIAN_H
#define CORE_MAXSAT_LAGRANGIAN_H

#include "core/maxsat/objective.h"

/* At least `need` of its literals hold. */
struct row {
    uint32_t start, size, need, negatives;
    uint32_t number; /* among all rows */
};

struct rows {
    ARRAY(struct row) list;
    numbers lits;
};

struct lagrangian {
    struct pool *pool;
    const struct objective *objective;
    struct cliques *graph;
    struct rows all;
    struct rows trunk;    /* what was open at the last lagrangian_narrow */
    struct rows open;     /* what the present values leave of those */
    numbers free;         /* the variables of the open rows */
    ARRAY(double) prices; /* by row */
    int8_t *values;       /* by literal: 1, -1, or 0 */
    bool *is_free;
    double *shares;  /* by variable: how true it is in the fractional solution */
    double *reduced; /* by variable: what being true costs more than being false, at these prices */
    double *aims;    /* by literal: its share after the next step, before that is cut to 0 and 1 */
    double scale;    /* the reduced cost that moves a share by 1 in a step */
    double false_cost; /* of all the free variables */
    amount paid;       /* for the values */
};

/* `objective` is borrowed. Binary clauses become at-most-one groups. */
struct lagrangian lagrangian_make(struct pool *pool, const struct objective *objective);

/* Adds a clause that does not repeat or oppose itself. It counts from the next lagrangian_assume.
 */
void lagrangian_add(struct lagrangian *self, struct set clause);

/* Adds at-most-one groups that the fractional solution violates, and says whether it found any. */
bool lagrangian_cut(struct lagrangian *self);

/* From now on the bound is for the models with `literals`, which are closed under unit propagation.
 */
void lagrangian_assume(struct lagrangian *self, struct set literals);

/* Promises that later assumptions will hold the present ones, which saves time; and ends that. */
void lagrangian_narrow(struct lagrangian *self);
void lagrangian_widen(struct lagrangian *self);

/* Sets `scale`, which is best near the costs that are in play. */
void lagrangian_rescale(struct lagrangian *self, double scale);

/* Improves each price once. Every model costs at least the result more than `paid`, rounding
 * included, and one with the dearer value of a free variable its reduced cost besides. */
double lagrangian_step(struct lagrangian *self);

/* Rounds the fractional solution into `assignment`, and says whether that satisfies every row. */
bool lagrangian_round(const struct lagrangian *self, bool *assignment);

static inline struct set row_lits(const struct rows *rows, const struct row *row)
{
    return (struct set){rows->lits.at + row->start, row->size};
}

#endif
