#include "core/local/walk.h"

#include "core/local/memo/network.h"

enum { WASTE_PER_ADOPTION = 64 }; /* ticks */

/* A short walk costs less than the memo would. A long label suits propagation, but has lost the
 * structure that the engines go by; for them it must spare many steps for each of its words. */
enum { STEPS_BEFORE_RECALL = 48 };
enum { SHORT_LABEL = 12, LONG_LABEL = 256, STEPS_PER_WORD = 32 };

static bool is_cut(const struct walk *walk, lit literal)
{
    return walk->uses_facts && var_is_fact(index_var(walk->index, literal));
}

static bool is_safely_true(const struct index *index, lit literal)
{
    return !lit_is_negated(literal) &&
           (index_marks(index, lit_var(literal)) & (AHEAD | DOOMED)) == AHEAD;
}

bool walk_heeds(struct walk *walk, uint32_t clause)
{
    struct index *index = walk->index;
    index->work += index->clauses.at[clause].size;
    index_each_literal (item, index, clause)
        if (walk->uses_facts && index_is_fact(index, item->literal))
            return false;
    if (!walk->focus)
        return true;
    struct statement statement = snapshot_slot(index->snapshot, index->clauses.at[clause].slot);
    index->work += 4 + statement.body.size;
    return encoding_has_in_focus(walk->focus, &statement);
}

void walk_take(struct walk *walk, uint32_t id)
{
    struct index *index = walk->index;
    struct clause *clause = &index->clauses.at[id];
    if (clause->stamp == index->stamp)
        return;
    array_push(index->pool, &index->taken, id);
    clause->stamp = index->stamp;
    clause->entries = 0;
    index->work += 2 + clause->size;
    index_each_literal (item, index, id)
        index_mark(index, lit_var(item->literal), 0);
}

void walk_reach(struct walk *walk, lit literal)
{
    struct index *index = walk->index;
    if (index_mark(index, lit_var(literal), REACHED << lit_is_negated(literal)) &&
        !is_cut(walk, literal) &&
        !(walk->stops_at_given && index_marks(index, lit_var(literal)) & GIVEN))
        array_push(index->pool, &index->reached, literal);
}

/* After two entries by different literals, a third has nothing to add. */
static void enter(struct walk *walk, uint32_t clause, lit by)
{
    struct index *index = walk->index;
    walk_take(walk, clause);
    index->clauses.at[clause].entries++;
    index_each_literal (item, index, clause)
        if (item->literal != by)
            walk_reach(walk, lit_not(item->literal));
}

void walk_reach_through(struct walk *walk, uint32_t clause)
{
    enter(walk, clause, NO_LIT);
    walk->index->clauses.at[clause].entries = 2;
}

static bool is_worth_entering(struct walk *walk, uint32_t id)
{
    struct index *index = walk->index;
    const struct clause *clause = &index->clauses.at[id];
    if (clause->stamp == index->stamp)
        return clause->entries < 2;
    if ((walk->only_open && !index_is_open(index, LEAST, id)) || !walk_heeds(walk, id))
        return false;
    index_each_literal (item, index, id)
        if (is_safely_true(index, item->literal))
            return false;
    return true;
}

static bool takes_step(struct walk *walk)
{
    index_poll(walk->index);
    return ++walk->steps != walk->most_steps;
}

static bool recalls(struct walk *walk, uint32_t var)
{
    struct index *index = walk->index;
    if (!walk->may_recall ||
        walk->steps < budget_patience(pool_budget(index->pool), STEPS_BEFORE_RECALL) ||
        index->vars.at[var].occurrences[0] == NONE)
        return false;
    size_t most_words = SHORT_LABEL + walk->steps / STEPS_PER_WORD;
    if (walk_recall(walk, var, most_words))
        return true;
    bool takes_long = walk->may_take_long_labels && walk_recall(walk, var, LONG_LABEL);
    walk->has_long_label |= takes_long;
    return takes_long;
}

static bool expand(struct walk *walk, lit literal)
{
    if (!lit_is_negated(literal) && recalls(walk, lit_var(literal)))
        return true;
    index_each_occurrence (item, walk->index, literal) {
        if (!takes_step(walk))
            return false;
        if (is_worth_entering(walk, item->clause))
            enter(walk, item->clause, literal);
    }
    return true;
}

static uint64_t ticks_so_far(const struct index *index)
{
    return pool_budget(index->pool)->ticks + index->work;
}

/* Along a path to a conflict every try fails, so failures may cost only so much for each try. */
static bool adopts(struct walk *walk, lit literal)
{
    struct index *index = walk->index;
    if (lit_is_negated(literal) || index->witnesses[MODEL].open.size)
        return false;
    if (walk->wasted > 0) {
        walk->wasted -= WASTE_PER_ADOPTION;
        return false;
    }
    uint64_t start = ticks_so_far(index);
    if (witness_adopt(index, lit_var(literal)))
        return true;
    if (walk->has_failed_to_adopt)
        walk->wasted += (int64_t)(ticks_so_far(index) - start) - WASTE_PER_ADOPTION;
    walk->has_failed_to_adopt = true;
    return false;
}

static void threaten(struct walk *walk, enum side side, lit literal)
{
    struct index *index = walk->index;
    if (is_cut(walk, literal))
        return;
    if (side == LEAST && index_var(index, literal)->is_unset)
        walk_reach(walk, lit_not(literal));
    else if (!index_holds(index, side, literal) &&
             index_mark(index, lit_var(literal), THREATENED << side))
        array_push(index->pool, &index->threatened[side], lit_var(literal));
}

void walk_disturb(struct walk *walk, enum side side, lit literal)
{
    index_mark(walk->index, lit_var(literal), SEEDED << lit_is_negated(literal));
    if (side == LEAST || index_holds(walk->index, MODEL, literal) || !adopts(walk, literal))
        threaten(walk, side, literal);
}

static void include(struct walk *walk, enum side side, uint32_t clause)
{
    walk_take(walk, clause);
    index_each_literal (item, walk->index, clause)
        threaten(walk, side, item->literal);
}

void walk_disturb_open(struct walk *walk)
{
    struct index *index = walk->index;
    array_each (clause, &index->witnesses[MODEL].open) {
        index_poll(index);
        if (index_is_alive(index, *clause) && walk_heeds(walk, *clause))
            include(walk, MODEL, *clause);
    }
}

static bool adopts_a_head(struct walk *walk, uint32_t clause)
{
    index_each_literal (item, walk->index, clause)
        if (!lit_is_negated(item->literal) && !index_holds(walk->index, MODEL, item->literal))
            return adopts(walk, item->literal);
    return false;
}

static void threaten_label(struct walk *walk, uint32_t var)
{
    const struct label *label = node_at(walk->index->memo, var)->label;
    label_each (offset, label) {
        struct set set = label_set(label, offset);
        for (size_t i = 0; i < set.size; i++)
            threaten(walk, MODEL, lit_not(set.at[i]));
    }
}

/* Clauses move on to other literals for good, so a variable that many share soon has none. */
static bool spread(struct walk *walk, enum side side, uint32_t var)
{
    struct index *index = walk->index;
    if (side == MODEL && index->vars.at[var].is_true && recalls(walk, var)) {
        threaten_label(walk, var);
        return true;
    }
    struct watcher_link *links = index->witnesses[side].links.at;
    for (uint32_t *link = &index->vars.at[var].watchers[side]; *link != NONE;) {
        if (!takes_step(walk))
            return false;
        uint32_t clause = *link, after = links[clause].next;
        bool moves = !index_is_alive(index, clause) ||
                     witness_watch(index, side, clause, THREATENED << side) ||
                     (side == MODEL && adopts_a_head(walk, clause) &&
                      witness_watch(index, side, clause, THREATENED));
        if (moves) {
            *link = after;
            continue;
        }
        link = &links[clause].next;
        if (walk_heeds(walk, clause))
            include(walk, side, clause);
    }
    return true;
}

bool walk_finish(struct walk *walk)
{
    struct index *index = walk->index;
    for (enum side side = 0; side < SIDES; side++)
        while (walk->next_threatened[side] < index->threatened[side].size)
            if (!spread(walk, side, index->threatened[side].at[walk->next_threatened[side]++]))
                return false;
    while (walk->next_reached < index->reached.size)
        if (!expand(walk, index->reached.at[walk->next_reached++]))
            return false;
    return true;
}

static void doom(struct index *index, uint32_t var)
{
    if (index_marks(index, var) & AHEAD && index_mark(index, var, DOOMED))
        array_push(index->pool, &index->flips, var);
}

static void doom_antecedents_unless_safe(struct walk *walk, uint32_t clause)
{
    struct index *index = walk->index;
    index_poll(index);
    index_each_literal (item, index, clause)
        if (index->work++, is_safely_true(index, item->literal))
            return;
    if (walk_heeds(walk, clause))
        index_each_literal (item, index, clause)
            if (lit_is_negated(item->literal))
                doom(index, lit_var(item->literal));
}

static void go_ahead(struct walk *walk, uint32_t var)
{
    struct index *index = walk->index;
    if (var_is_fact(&index->vars.at[var]) || !index_mark(index, var, AHEAD))
        return;
    array_push(index->pool, &index->ahead, var);
    if (index_is_assumed(index, lit_make(var, true)) ||
        index_marks(index, var) & (SEEDED << 1 | LISTED << 1))
        doom(index, var);
}

/* The variables that are AHEAD and not DOOMED can all be true, and then satisfy each clause that
 * has any of them: they are an autarky. */
void walk_look_ahead(struct walk *walk, lit literal)
{
    struct index *index = walk->index;
    index->ahead.size = index->flips.size = 0;
    go_ahead(walk, lit_var(literal));
    doom(index, lit_var(literal));
    for (size_t next = 0; next < index->ahead.size; next++)
        index_each_occurrence (use, index, lit_make(index->ahead.at[next], true)) {
            index_poll(index);
            index_each_literal (item, index, use->clause)
                if (index->work++, !lit_is_negated(item->literal)) {
                    go_ahead(walk, lit_var(item->literal));
                    break;
                }
        }
    array_each (var, &index->ahead)
        index_each_occurrence (use, index, lit_make(*var, true))
            doom_antecedents_unless_safe(walk, use->clause);
    for (size_t next = 0; next < index->flips.size; next++)
        index_each_occurrence (rule, index, lit_make(index->flips.at[next], false))
            doom_antecedents_unless_safe(walk, rule->clause);
}

void walk_take_whole_statements(struct walk *walk)
{
    struct index *index = walk->index;
    for (size_t next = 0; walk->uses_facts && next < index->marked.size; next++) {
        index_poll(index);
        if (var_is_fact(&index->vars.at[index->marked.at[next]]))
            walk_take(walk, index->vars.at[index->marked.at[next]].reason);
    }
    const struct clause *clauses = index->clauses.at;
    for (size_t next = 0; next < index->taken.size; next++) {
        index_poll(index);
        uint32_t id = index->taken.at[next];
        if (id && clauses[id - 1].slot == clauses[id].slot)
            walk_take(walk, id - 1);
        if (id + 1 < index->clauses.size && clauses[id + 1].slot == clauses[id].slot)
            walk_take(walk, id + 1);
    }
}
