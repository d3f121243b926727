/* Simplifying for plain satisfiability, where no variable need keep its meaning. */
#ifndef CORE_SIMPLIFY_PREPROCESS_H
#define CORE_SIMPLIFY_PREPROCESS_H

#include "core/simplify/extension.h"

/* Returns, in `pool`, clauses that say what `clauses` do about the variables that are left, which
 * keep their numbers. Eliminating one may add `slack` clauses. What goes is pushed on `extension`,
 * and `images` gets for each variable the literal that now stands for it, or NO_LIT. */
struct family preprocess(struct pool *pool, const struct family *clauses, uint32_t vars,
                         size_t slack, struct extension *extension, lit *images);

#endif
