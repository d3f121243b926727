/* Two copies of K that share the controls, and differ on some output. Its models are the vectors
 * that can tell two candidates apart, however few those are. */
#ifndef CORE_CHANCE_MITER_H
#define CORE_CHANCE_MITER_H

#include "core/chance/gauges.h"

struct miter;

/* `vector` has a literal over each control. In the query's pool. */
struct miter *miter_new(const struct leading *leading, const gauges *outputs, struct set vector,
                        struct answer *answer);

/* Looks for a while for a vector under which the candidates `a` and `b` can differ, starting from
 * `vector`. If it finds one, it puts it there. */
bool miter_separate(struct miter *miter, size_t a, size_t b, numbers *vector);

#endif
