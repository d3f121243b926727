/* Splitting a problem into parts that share no variable. */
#ifndef CORE_SIMPLIFY_COMPONENTS_H
#define CORE_SIMPLIFY_COMPONENTS_H

#include "core/sat/problem.h"

struct component {
    struct problem problem; /* normal, over variables and members of its own */
    numbers members;        /* the whole problem's number for each of its members */
};

struct components {
    struct component *at;
    size_t size;
};

/* The parts of a normal problem. A set is consistent when its share of each part is. Members in no
 * clause and no scenario are in no part. For a label the first part is the goal's, and the others
 * ask for nogoods. */
struct components components_of(struct pool *pool, const struct problem *problem);

/* How many parts have both members and clauses. Cheaper than making them. */
size_t components_count(struct pool *pool, const struct problem *problem);

/* Puts the smallest first. */
void components_sort_by_size(struct components parts);

#endif
