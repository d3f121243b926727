/* Small families as bit masks, and what the engines must answer, worked out by brute force. */
#ifndef TESTS_UNIT_BRUTE_FORCE_H
#define TESTS_UNIT_BRUTE_FORCE_H

#include "core/sat/problem.h"
#include "core/sets/selection.h"
#include "core/sets/sink.h"

uint32_t mask_of(struct set set);

/* The rising masks below 2^members that hold, while none with one member less does. */
numbers brute_force_minimal(struct pool *pool, const bool *holds, uint32_t members);

/* For each mask of members, whether it is inconsistent with the problem's clauses, facts and
 * `literals`. It tries every assignment. */
bool *brute_force_conflicts(struct pool *pool, const struct problem *problem, struct set literals);

struct selection brute_force_random_selection(struct pool *pool, uint64_t *seed, uint32_t members);

/* Gives `sink` the sets that `selection` picks from some family. */
typedef void brute_force_search(struct pool *pool, const void *subject,
                                const struct selection *selection, struct sink *sink);

/* Checks that `search` lists, counts and gives the first few of just the selected ones of `all`. */
void brute_force_check(struct pool *pool, brute_force_search *search, const void *subject,
                       numbers all, uint32_t members, const struct selection *selection);

/* A sink that only counts. */
struct counter {
    struct sink sink;
    struct pool *pool;
    struct count total;
};

struct counter counter_make(struct pool *pool);

/* The first `most` sets that `search` gives, or all of them if `most` is 0. */
struct family brute_force_first_sets(struct pool *pool, brute_force_search *search,
                                     const void *subject, const struct selection *selection,
                                     uint64_t most);

#endif
