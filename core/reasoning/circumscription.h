/* Questions about a theory's minimal models, answered without listing them. One solver proposes a
 * model, another looks for a smaller one, and each refutation teaches the first a general lesson.
 */
#ifndef CORE_REASONING_CIRCUMSCRIPTION_H
#define CORE_REASONING_CIRCUMSCRIPTION_H

#include "core/reasoning/loop_formulas.h"

struct circumscription {
    struct pool *pool;
    uint32_t vars;
    const uint8_t *treatments;
    /* Has every minimal model. The caller may add clauses that define variables of its own. */
    struct sat *proposer;
    struct sat *checker;
    struct loop_formulas *loops;
    bool *is_possible; /* for each variable: it was true in a minimal model that has been seen */
    numbers falsities; /* the negations of the minimised variables */
    numbers literals, changes;
    uint32_t refutations;
};

/* For the clauses and facts of `problem`, with an enum treatment for each of its variables. */
struct circumscription circumscription_make(struct pool *pool, const struct problem *problem,
                                            const uint8_t *treatments,
                                            struct engine_report *report);

/* Whether `literals` hold in some minimal model. If so, it is the proposer's model. */
bool circumscription_find(struct circumscription *circumscription, struct set literals);

/* Keeps only those of the positive `literals` that are false in all minimal models. */
void circumscription_keep_impossible(struct circumscription *circumscription, numbers *literals);

#endif
