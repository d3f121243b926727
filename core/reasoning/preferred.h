/* Implicants, implicates and minimal models under a query's filters, preference and order. */
#ifndef CORE_REASONING_PREFERRED_H
#define CORE_REASONING_PREFERRED_H

#include "core/answer/gather.h"

/* Gives `relay` the sets of `problem` that `selection` keeps, leaving out the nogoods that hold an
 * opposite pair. The selection is of the query's choice, for environments, and may be changed. */
void preferred_search(const struct theory *theory, const struct problem *problem,
                      struct selection *selection, struct relay *relay);

/* The same into `answer`, for a problem whose members stand for the theory's, in their order. */
void preferred_list(const struct theory *theory, const struct problem *problem,
                    struct answer *answer);

#endif
