/* Labels from the memo, in place of the cones that they came from. */
#include "core/local/memo/network.h"
#include "core/local/walk.h"

enum { MOST_STEPS = 512, MOST_FAILURES = 3 };

static void posit(struct index *index, uint32_t var)
{
    if (index_mark(index, var, POSITED))
        array_push(index->pool, &index->posited, var);
}

void walk_allow_recall(struct walk *walk)
{
    struct index *index = walk->index;
    index->posited.size = 0;
    for (size_t named = index->marked.size, i = 0; i < named; i++) {
        uint32_t var = index->marked.at[i];
        if (index_marks(index, var) & (SEEDED | LISTED) &&
            !index_is_assumed(index, lit_make(var, false)))
            posit(index, var);
    }
    for (size_t next = 0, steps = 0; next < index->posited.size; next++)
        index_each_occurrence (use, index, lit_make(index->posited.at[next], true)) {
            if ((steps += index->clauses.at[use->clause].size) > MOST_STEPS)
                return;
            index_each_literal (item, index, use->clause)
                if (!lit_is_negated(item->literal))
                    posit(index, lit_var(item->literal));
        }
    walk->may_recall = true;
}

bool walk_recall(struct walk *walk, uint32_t var, size_t most_words)
{
    struct index *index = walk->index;
    const struct label *label;
    if (index_marks(index, var) & RECALLED)
        return true;
    if (!walk->may_recall || walk->failed_recalls >= MOST_FAILURES || var >= index->own_vars ||
        var_is_fact(&index->vars.at[var]) || index_marks(index, var) & POSITED)
        return false;
    bool is_found = network_find_label(index, var, &label);
    walk->failed_recalls += !is_found;
    if (!is_found || (label && label->size > most_words))
        return false;
    index_mark(index, var, RECALLED);
    array_push(index->pool, &index->recalled, var);
    label_each (offset, label) {
        struct set set = label_set(label, offset);
        index->work += set.size;
        for (size_t i = 0; i < set.size; i++)
            index_mark(index, lit_var(set.at[i]), FROM_MEMO);
    }
    return true;
}
