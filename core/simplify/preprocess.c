#include "core/simplify/preprocess.h"

#include "core/simplify/draft.h"

/* Another round must promise to remove one variable for this many clauses that it reads. */
enum { CLAUSES_FOR_A_VARIABLE = 400, MOST_ROUNDS = 20, ROUNDS_BETWEEN_MERGES = 3 };

static void shrink(struct draft *draft, size_t slack)
{
    for (int round = 0; round < MOST_ROUNDS && draft_propagate(draft); round++) {
        if (round % ROUNDS_BETWEEN_MERGES == 0)
            draft_merge_equivalents(draft);
        draft_subsume(draft, false);
        if (!draft_propagate(draft) ||
            draft_eliminate(draft, slack) * CLAUSES_FOR_A_VARIABLE <= family_size(&draft->clauses))
            break;
    }
    draft_subsume(draft, false);
}

struct family preprocess(struct pool *pool, const struct family *clauses, uint32_t vars,
                         size_t slack, struct extension *extension, lit *images)
{
    struct draft draft = draft_make(pool, clauses, vars, vars);
    draft.extension = extension;
    draft.images = images;
    for (uint32_t var = 0; var < vars; var++)
        images[var] = lit_make(var, false);
    draft_rewrite(&draft, draft_identity(&draft));
    shrink(&draft, slack);
    struct family left = {0};
    array_append(pool, &left.items, draft.clauses.items.at, draft.clauses.items.size);
    array_append(pool, &left.ends, draft.clauses.ends.at, draft.clauses.ends.size);
    draft_mark(&draft, set_of(&left.items), true);
    for (uint32_t var = 0; var < vars; var++)
        if (images[var] >= ALWAYS_TRUE ||
            !(draft.marks[images[var]] || draft.marks[lit_not(images[var])]))
            images[var] = NO_LIT;
    pool_delete(draft.pool);
    return left;
}
