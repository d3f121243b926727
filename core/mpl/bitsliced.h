/* A small formula whose clauses are the bits of a few vectors. Setting a literal updates every
 * clause at once, and nothing is ever undone: a valuation is so small that it is copied instead. */
#ifndef CORE_MPL_BITSLICED_H
#define CORE_MPL_BITSLICED_H

#include "core/sets/family.h"
#include "core/util/lit.h"

enum { SLICE_WORDS = 2, SLICE_CLAUSES = 64 * SLICE_WORDS, LONGEST_SLICED_CLAUSE = 7 };

typedef uint64_t slice __attribute__((vector_size(8 * SLICE_WORDS)));

/* For each clause of a slice: whether it holds, and in binary how many literals are not false. */
struct tally {
    slice holds, ones, twos, fours;
};

/* One of under three literals is padded to three with a literal that is always false. */
struct sliced_clause {
    uint16_t size, lits[LONGEST_SLICED_CLAUSE];
};

struct valuation {
    struct tally *tallies;
    uint8_t *values; /* by variable: 0, or 1 + the sign of its true literal */
};

struct bitsliced {
    struct pool *pool;
    uint32_t vars, count;
    struct sliced_clause *clauses;
    slice *occurrences;     /* `count` for each literal */
    struct valuation empty; /* to copy from */
    numbers implied;        /* by the last propagation */
    lit *units;             /* scratch */
    uint64_t assignments;   /* so far */
};

/* No clause repeats or opposes itself, and all are few enough for literals of 16 bits. Long ones
 * are chained by new variables, from `vars` on. */
struct bitsliced bitsliced_make(struct pool *pool, const struct family *clauses, uint32_t vars);

/* A copy of `empty`. */
struct valuation bitsliced_new_valuation(const struct bitsliced *cnf);
void bitsliced_copy(const struct bitsliced *cnf, struct valuation to, struct valuation from);

static inline bool valuation_is_free(struct valuation valuation, lit literal)
{
    return !valuation.values[lit_var(literal)];
}

static inline bool valuation_holds(struct valuation valuation, lit literal)
{
    return valuation.values[lit_var(literal)] == 1 + lit_is_negated(literal);
}

/* Sets a free literal, and nothing more. */
void bitsliced_assign(struct bitsliced *cnf, struct valuation valuation, lit literal);

/* Unit propagation. False on a conflict, which leaves the valuation of no use. */
bool bitsliced_propagate(struct bitsliced *cnf, struct valuation valuation);

/* Replaces `weights`, by literal, with its open clauses: each counts as 1, or as `binary` if it has
 * two literals left. It has room for one variable more, and only free literals mean anything. */
void bitsliced_weigh(const struct bitsliced *cnf, struct valuation valuation, uint32_t binary,
                     uint32_t *weights);

/* How many open clauses have two literals left in `after`, and had more in `before`. */
uint32_t bitsliced_count_new_binaries(const struct bitsliced *cnf, struct valuation before,
                                      struct valuation after);

#endif
