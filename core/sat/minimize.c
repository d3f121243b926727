/* Minimising a learned clause: a literal goes if every path behind it ends in the clause. */
#include "core/sat/internal.h"

enum { DEEPEST_PATH = 100 };

static bool is_implied(struct sat *sat, uint32_t var, unsigned depth)
{
    struct assignment assignment = sat->assignments[var];
    enum mark mark = sat->marks[var];
    if (!assignment.level || mark == MARK_REMOVABLE || (depth && mark == MARK_SEEN))
        return true;
    /* A path through a level that the clause does not touch ends at that level's decision. */
    if (mark == MARK_NEEDED || assignment.reason == NO_REASON || depth > DEEPEST_PATH ||
        sat->level_stamps.at[assignment.level] != sat->stamp)
        return false;
    lit single;
    struct set antecedents = sat_antecedents(sat, assignment.reason, &single);
    bool implied = true;
    for (size_t i = 0; implied && i < antecedents.size; i++)
        implied = is_implied(sat, lit_var(antecedents.at[i]), depth + 1);
    sat->ticks += 2;
    if (depth) {
        sat->marks[var] = implied ? MARK_REMOVABLE : MARK_NEEDED;
        sat->marked.at[sat->marked.size++] = var;
    }
    return implied;
}

void sat_minimize(struct sat *sat)
{
    numbers *learned = &sat->learned;
    sat->stamp++;
    for (size_t i = 1; i < learned->size; i++)
        sat->level_stamps.at[sat_level_of(sat, learned->at[i])] = sat->stamp;
    size_t kept = 1;
    for (size_t i = 1; i < learned->size; i++)
        if (!is_implied(sat, lit_var(learned->at[i]), 0))
            learned->at[kept++] = learned->at[i];
    learned->size = kept;
}
