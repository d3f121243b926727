/* The witnesses: one watched literal for each clause, and the flips that keep it true. */
#include "core/local/subscriptions.h"

/* Passes of a repair. They prefer flips to true and to false in turn. */
enum { PASSES = 4 };

static lit watched(const struct index *index, enum side side, uint32_t clause)
{
    uint32_t place = index->witnesses[side].links.at[clause].place;
    return index->occurrences.at[index->clauses.at[clause].start + place].literal;
}

void witness_watch_again(struct index *index, enum side side, uint32_t clause)
{
    uint32_t *first = &index_var(index, watched(index, side, clause))->watchers[side];
    index->witnesses[side].links.at[clause].next = *first;
    *first = clause;
}

/* The search goes on from the last watch, so a long clause is read once as its literals go. */
bool witness_watch(struct index *index, enum side side, uint32_t id, unsigned avoided)
{
    const struct clause *clause = &index->clauses.at[id];
    const struct occurrence *literals = index->occurrences.at + clause->start;
    uint32_t *place = &index->witnesses[side].links.at[id].place;
    for (uint32_t tried = 0, next = *place + 1; tried < clause->size; tried++, next++) {
        next = next < clause->size ? next : 0;
        lit literal = literals[next].literal;
        index->work++;
        if (index_holds(index, side, literal) &&
            !(avoided && index_marks(index, lit_var(literal)) & avoided)) {
            *place = next;
            witness_watch_again(index, side, id);
            return true;
        }
    }
    return false;
}

static void open_clause(struct index *index, enum side side, uint32_t clause)
{
    struct witness *witness = &index->witnesses[side];
    witness->links.at[clause].place = NONE;
    array_push(index->pool, &witness->open, clause);
    if (side == MODEL)
        return;
    index_each_literal (item, index, clause)
        if (!index_var(index, item->literal)->is_unset)
            array_push(index->pool, &index->unsettling, lit_var(item->literal));
    fire_literals(index, clause);
    fire(index, key_of(KEY_STANDING, LEAST));
}

/* After `lost` has ceased to be true. */
static void move_watchers(struct index *index, enum side side, lit lost, unsigned avoided)
{
    uint32_t *first = &index_var(index, lost)->watchers[side], clause = *first;
    *first = NONE;
    for (uint32_t next; clause != NONE; clause = next) {
        next = index->witnesses[side].links.at[clause].next;
        index->work++;
        if (index_is_alive(index, clause) && !witness_watch(index, side, clause, avoided))
            open_clause(index, side, clause);
    }
    if (!index->subscriptions)
        return;
    fire(index, key_of(KEY_VALUE + side, lit_var(lost)));
    fire(index, key_of(KEY_THREATENED + side, lit_var(lost)));
    index_each_occurrence (item, index, lost)
        fire_guard(index, side, item->clause);
}

void witness_flip(struct index *index, uint32_t number)
{
    struct var *var = &index->vars.at[number];
    assert(!var_is_fact(var));
    lit lost = lit_make(number, !var->is_true);
    unsigned bit = 1U << lit_is_negated(lost);
    var->is_true = !var->is_true;
    if (var->assumed & bit) {
        if (!(var->unadopted & bit))
            array_push(index->pool, &index->unadopted, lost);
        var->unadopted |= bit;
        fire(index, key_of(KEY_UNADOPTED, 0));
    }
    move_watchers(index, MODEL, lost, 0);
}

void witness_catch_up(struct index *index, enum side side)
{
    struct witness *witness = &index->witnesses[side];
    array_reserve(index->pool, &witness->links, index->clauses.size);
    for (; witness->links.size < index->clauses.size; index->steps++) {
        index_poll(index);
        uint32_t clause = (uint32_t)witness->links.size++;
        witness->links.at[clause] = (struct watcher_link){NONE, index->clauses.at[clause].size};
        if (!index_is_alive(index, clause))
            continue;
        if (witness_watch(index, side, clause, 0))
            fire_guard(index, side, clause);
        else
            open_clause(index, side, clause);
        fire(index, key_of(KEY_STANDING, MODEL));
    }
    for (; side == LEAST && index->unsettling.size; index->steps++) {
        index_poll(index);
        uint32_t var = array_pop(&index->unsettling);
        if (index->vars.at[var].is_unset)
            continue;
        index->vars.at[var].is_unset = true;
        move_watchers(index, LEAST, lit_make(var, true), 0);
    }
}

static bool is_still_open(struct index *index, enum side side, uint32_t clause)
{
    return index_is_alive(index, clause) && !witness_watch(index, side, clause, 0);
}

void witness_prune(struct index *index, enum side side)
{
    numbers *open = &index->witnesses[side].open;
    size_t kept = 0;
    array_each (clause, open)
        if (is_still_open(index, side, *clause))
            open->at[kept++] = *clause;
    open->size = kept;
}

/* A flip that breaks nothing is best, and then one of the preferred sign. Among equals the youngest
 * variable is taken, since what many statements share is mostly old. */
static lit choose_flip(struct index *index, uint32_t clause, bool prefers_false)
{
    lit best = NO_LIT;
    int best_rank = 0;
    index_each_literal (item, index, clause) {
        const struct var *var = index_var(index, item->literal);
        if (var_is_fact(var) || index_marks(index, lit_var(item->literal)) & FLIPPED)
            continue;
        bool is_preferred = lit_is_negated(item->literal) == prefers_false;
        int rank = 2 * is_preferred + (var->watchers[MODEL] == NONE);
        if (rank >= best_rank) {
            best = item->literal;
            best_rank = rank;
        }
    }
    index->work += index->clauses.at[clause].size;
    return best;
}

/* In each pass a variable flips once at most. */
void witness_repair(struct index *index)
{
    struct repair *repair = &index->repair;
    numbers *open = &index->witnesses[MODEL].open;
    for (; repair->pass < PASSES && open->size && !index->is_refuted; repair->pass++) {
        if (!repair->is_under_way)
            index_start_walk(index);
        repair->is_under_way = true;
        for (; repair->stuck < open->size; index->steps++) {
            index_poll(index);
            uint32_t clause = array_pop(open);
            if (!is_still_open(index, MODEL, clause))
                continue;
            lit flip = choose_flip(index, clause, repair->pass % 2);
            if (flip != NO_LIT) {
                index_mark(index, lit_var(flip), FLIPPED);
                witness_flip(index, lit_var(flip));
                witness_watch(index, MODEL, clause, 0);
                continue;
            }
            open->at[open->size++] = open->at[repair->stuck];
            open->at[repair->stuck++] = clause;
        }
        repair->is_under_way = false;
        repair->stuck = 0;
        witness_prune(index, MODEL);
    }
    repair->pass = PASSES;
}

static bool may_adopt(const struct index *index, uint32_t number)
{
    const struct var *var = &index->vars.at[number];
    return !var->is_true && !var_is_fact(var) && !index_is_assumed(index, lit_make(number, true)) &&
           !(index_marks(index, number) & (THREATENED | SEEDED << 1));
}

static void plan_flip(struct index *index, uint32_t var)
{
    index_mark(index, var, FLIPPED);
    array_push(index->pool, &index->flips, var);
}

/* Whether the clause has a positive literal that is to be flipped, or now gets one. */
static bool plan_to_satisfy(struct index *index, uint32_t clause)
{
    uint32_t chosen = NO_VAR;
    index->work += index->clauses.at[clause].size;
    index_each_literal (item, index, clause) {
        uint32_t var = lit_var(item->literal);
        if (!lit_is_negated(item->literal) && index_marks(index, var) & FLIPPED)
            return true;
        if (!lit_is_negated(item->literal) && may_adopt(index, var))
            chosen = var;
    }
    if (chosen != NO_VAR)
        plan_flip(index, chosen);
    return chosen != NO_VAR;
}

/* Nothing is flipped until the whole plan is known to work. Watches move only to what is true. */
static bool plan_adoption(struct index *index)
{
    struct witness *model = &index->witnesses[MODEL];
    bool works = true;
    for (size_t next = 0; works && next < index->flips.size; next++) {
        index_poll(index);
        uint32_t *link = &index->vars.at[index->flips.at[next]].watchers[MODEL];
        while (works && *link != NONE) {
            uint32_t clause = *link, after = model->links.at[clause].next;
            if (!index_is_alive(index, clause) ||
                witness_watch(index, MODEL, clause, THREATENED | FLIPPED)) {
                *link = after;
            } else {
                works = plan_to_satisfy(index, clause);
                link = &model->links.at[clause].next;
            }
        }
    }
    return works;
}

bool witness_adopt(struct index *index, uint32_t var)
{
    if (!may_adopt(index, var))
        return false;
    index->flips.size = 0;
    plan_flip(index, var);
    bool works = plan_adoption(index);
    array_each (flip, &index->flips) {
        index->vars.at[*flip].marks &= ~FLIPPED;
        index->vars.at[*flip].is_true = works;
    }
    for (size_t i = 0; works && i < index->flips.size; i++)
        move_watchers(index, MODEL, lit_make(index->flips.at[i], true), THREATENED);
    return works;
}
