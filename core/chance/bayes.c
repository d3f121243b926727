/* Bayes's rule, where a candidate gives each value that it leaves possible the same chance. */
#include "core/chance/leading.h"

#include <math.h>

struct reader {
    struct adopter adopter;
    const struct one_of **choices; /* for each literal, the named choice that has it, or NULL */
};

static bool allows(struct prover *prover, lit literal)
{
    if (sat_propagate(prover->sat, set_of(&prover->assumed)) &&
        sat_holds(prover->sat, lit_not(literal)))
        return false;
    array_push(prover->pool, &prover->assumed, literal);
    bool has_model = prover_solve(prover);
    prover->assumed.size--;
    return has_model;
}

/* The logarithm of the number of ways for the readings, which the prover then assumes. */
static double read_in_turn(struct reader *reader, struct set readings)
{
    struct prover *prover = &reader->adopter.prover;
    double sum = 0;
    for (size_t r = 0; r < readings.size; r++) {
        lit reading = readings.at[r], opposite = lit_not(reading);
        const struct one_of *choice = reader->choices[reading];
        struct set values = choice ? choice->values : (struct set){&opposite, 1};
        size_t ways = 1;
        for (size_t i = 0; i < values.size; i++)
            ways += values.at[i] != reading && allows(prover, values.at[i]);
        budget_spend(pool_budget(prover->pool), 4 + values.size);
        sum += log((double)ways);
        array_push(prover->pool, &prover->assumed, reading);
    }
    return sum;
}

void leading_apply_bayes(const struct leading *leading, double *log_weights, struct answer *answer)
{
    struct theory before = *leading->theory;
    const struct query *query = before.query;
    before.facts.size -= query->given.size;
    struct set given = {query->given.size ? before.facts.at + before.facts.size : NULL,
                        query->given.size};
    struct reader reader = {
        adopter_make(leading, prover_make(&before, answer)),
        pool_make(query->pool, const struct one_of *, 2 * (size_t)theory_vars(&before))};
    array_each (choice, &leading->choices)
        for (size_t i = 0; choice->name && i < choice->values.size; i++)
            reader.choices[choice->values.at[i]] = choice;
    numbers *assumed = &reader.adopter.prover.assumed;
    for (size_t i = 0; i < leading->count; i++) {
        adopter_take(&reader.adopter, family_at(&leading->sets, i));
        log_weights[i] -= read_in_turn(&reader, given);
        for (size_t s = 0, depth = assumed->size; s < family_size(&before.scenarios); s++) {
            assumed->size = depth;
            log_weights[i] -= read_in_turn(&reader, family_at(&before.scenarios, s));
        }
    }
}
