/* The possible states with a prior above 0, the most probable first. Each is the set of its values
 * that are not their variable's likeliest. */
#ifndef CORE_CHANCE_LIKELIEST_H
#define CORE_CHANCE_LIKELIEST_H

#include "core/answer/answer.h"
#include "core/chance/variables.h"

void likeliest_list(const struct variables *variables, struct sink *sink, struct answer *answer);

/* The logarithm of the prior of the state with no such value. */
amount likeliest_log_prior(const struct variables *variables);

/* How much less that of `state` is. States whose values weigh alike get equal numbers. */
double likeliest_shortfall(const struct variables *variables, struct set state);

/* For each value, its literal over symbols. In the query's pool. */
const lit *likeliest_names(const struct variables *variables);

#endif
