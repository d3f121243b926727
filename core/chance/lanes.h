/* Unit propagation under 64 of the leading candidates at once, one in each bit of a word. */
#ifndef CORE_CHANCE_LANES_H
#define CORE_CHANCE_LANES_H

#include "core/chance/leading.h"

enum { LANES = 64 };

/* What holds under one word of candidates. A lane dies when it meets a contradiction. */
struct block {
    uint64_t *holds; /* for each literal */
    uint64_t alive;
};

/* The living lanes in which the variable of `literal` has no value. */
static inline uint64_t lanes_open(const struct block *block, lit literal)
{
    return block->alive & ~block->holds[literal] & ~block->holds[lit_not(literal)];
}

struct lanes;

/* It borrows `leading`. It and its blocks live in the query's pool. */
struct lanes *lanes_new(const struct leading *leading);

/* A block with no lane alive. */
struct block lanes_block(const struct lanes *lanes);

/* Fills `block` with `facts` and the candidates with any weight from `first` on. */
void lanes_adopt(struct lanes *lanes, struct block *block, size_t first, struct set facts);

void lanes_copy(const struct lanes *lanes, struct block *to, const struct block *from);
void lanes_assume(struct lanes *lanes, struct block *block, struct set literals);

/* Makes `literal` true in those lanes of `mask` that leave it open. */
void lanes_guess(struct lanes *lanes, struct block *block, lit literal, uint64_t mask);

/* The clauses that have `literal`. */
struct set lanes_clauses_with(const struct lanes *lanes, lit literal);

/* Gives each open variable a value, by `hints` first, and never takes one back. So a lane that
 * lives has a model, and one that dies may have one too. */
void lanes_complete(struct lanes *lanes, struct block *block, struct set hints);

#endif
