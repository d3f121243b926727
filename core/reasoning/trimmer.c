#include "core/reasoning/trimmer.h"

#include "core/sets/renumbering.h"
#include "core/sets/transpose.h"

struct trimmer {
    struct budget *budget;
    struct family clauses, occurrences;
    uint32_t *true_literals; /* for each clause, those not dropped */
};

struct trimmer *trimmer_new(struct pool *pool, const struct problem *problem)
{
    struct trimmer *trimmer = pool_make(pool, struct trimmer, 1);
    trimmer->budget = pool_budget(pool);
    numbers tidy = {0};
    for (size_t i = 0; i < family_size(&problem->clauses); i++) {
        struct set clause = family_at(&problem->clauses, i);
        tidy.size = 0;
        array_append(pool, &tidy, clause.at, clause.size);
        if (clause_tidy(&tidy))
            family_add(pool, &trimmer->clauses, set_of(&tidy));
    }
    for (size_t i = 0; i < problem->facts.size; i++)
        family_add(pool, &trimmer->clauses, (struct set){problem->facts.at + i, 1});
    trimmer->occurrences = family_transpose(pool, &trimmer->clauses, 2 * (size_t)problem->vars);
    trimmer->true_literals = pool_make(pool, uint32_t, family_size(&trimmer->clauses));
    return trimmer;
}

void trimmer_start(struct trimmer *trimmer, const struct sat *sat)
{
    memset(trimmer->true_literals, 0, family_size(&trimmer->clauses) * sizeof(uint32_t));
    struct set model = sat_trail(sat);
    for (size_t i = 0; i < model.size; i++) {
        struct set clauses = family_at(&trimmer->occurrences, model.at[i]);
        for (size_t j = 0; j < clauses.size; j++)
            trimmer->true_literals[clauses.at[j]]++;
    }
    budget_spend(trimmer->budget, 1 + trimmer->clauses.items.size / 4);
}

bool trimmer_drop(struct trimmer *trimmer, lit literal)
{
    struct set clauses = family_at(&trimmer->occurrences, literal);
    for (size_t i = 0; i < clauses.size; i++)
        if (trimmer->true_literals[clauses.at[i]] == 1)
            return false;
    for (size_t i = 0; i < clauses.size; i++)
        trimmer->true_literals[clauses.at[i]]--;
    return true;
}
