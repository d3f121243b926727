/* The standing literals: those that the base entails by itself, and so every context holds. Those
 * of LEAST are the positive ones, and those of MODEL have both signs.
 *
 * A new clause or fact adds only literals within its reach, and a retraction takes away only such.
 */
#include "core/local/slice.h"
#include "core/reasoning/backbone.h"

struct standing {
    numbers literals;
    size_t next_clause, next_retracted; /* the first not yet seen */
    numbers doubted;
};

struct update {
    struct index *index;
    enum side side;
    bool is_due;
    struct set entailed; /* by the slice, over symbols */
};

static unsigned flag_of(enum side side, lit literal)
{
    return 1U << (2 * side + lit_is_negated(literal));
}

static bool counts(const struct index *index, enum side side, uint32_t clause)
{
    return side == MODEL || index_is_open(index, LEAST, clause);
}

static void start(struct index *index, enum side side)
{
    struct standing *standing = pool_make(index->pool, struct standing, 1);
    standing->next_retracted = index->retracted.size;
    index->standing[side] = standing;
    for (uint32_t var = 0; var < index->own_vars; var++)
        if (var_is_fact(&index->vars.at[var]))
            index_notify(index, side, var);
    index->work += index->own_vars / 4;
}

/* Facts do not cut this walk: those of now say nothing of how a literal was entailed then. */
static void list_doubted(struct index *index, enum side side)
{
    struct standing *standing = index->standing[side];
    struct walk walk = {index, .only_open = side == LEAST};
    index_start_walk(index);
    for (size_t i = standing->next_retracted; i < index->retracted.size; i++) {
        uint32_t clause = index->retracted.at[i];
        index_poll(index);
        if (clause < standing->next_clause && counts(index, side, clause))
            index_each_literal (item, index, clause)
                walk_reach(&walk, lit_not(item->literal));
    }
    walk_finish(&walk);
    standing->doubted.size = 0;
    array_each (denied, &index->reached)
        if (index_var(index, *denied)->standing & flag_of(side, lit_not(*denied)) &&
            !index_is_fact(index, lit_not(*denied)))
            array_push(index->pool, &standing->doubted, lit_not(*denied));
}

static void walk_changes(struct index *index, void *argument)
{
    struct update *update = argument;
    enum side side = update->side;
    if (side == LEAST) {
        index->has_least = true;
        witness_catch_up(index, LEAST);
    }
    if (!index->standing[side])
        start(index, side);
    struct standing *standing = index->standing[side];
    list_doubted(index, side);
    struct walk walk = {index, .uses_facts = true, .only_open = side == LEAST};
    index_start_walk(index);
    for (uint32_t clause = standing->next_clause; clause < index->clauses.size; clause++)
        if (index_poll(index), index_is_alive(index, clause) && counts(index, side, clause) &&
                                   walk_heeds(&walk, clause))
            walk_reach_through(&walk, clause);
    array_each (var, &index->changed[side])
        if (var_is_fact(&index->vars.at[*var]) && standing->next_clause)
            array_push(index->pool, &index->reached, lit_make(*var, index->vars.at[*var].is_true));
    array_each (literal, &standing->doubted)
        walk_reach(&walk, *literal);
    walk_finish(&walk);
    update->is_due = index->taken.size;
}

static void add(struct index *index, enum side side, lit literal)
{
    struct var *var = index_var(index, literal);
    if (var->symbol == NO_VAR || var->standing & flag_of(side, literal) ||
        (side == LEAST && lit_is_negated(literal)))
        return;
    array_push(index->pool, &index->standing[side]->literals, literal);
    var->standing |= flag_of(side, literal);
}

static void drop_doubted(struct index *index, enum side side)
{
    struct standing *standing = index->standing[side];
    array_each (literal, &standing->doubted)
        index_var(index, *literal)->standing &= ~flag_of(side, *literal);
    size_t kept = 0;
    array_each (literal, &standing->literals)
        if (index_var(index, *literal)->standing & flag_of(side, *literal))
            standing->literals.at[kept++] = *literal;
    standing->literals.size = kept;
}

static void commit(struct index *index, void *argument)
{
    const struct update *update = argument;
    enum side side = update->side;
    struct standing *standing = index->standing[side];
    if (standing->doubted.size)
        drop_doubted(index, side);
    for (size_t i = 0; i < update->entailed.size; i++)
        add(index, side,
            lit_make(index->var_of.at[lit_var(update->entailed.at[i])],
                     lit_is_negated(update->entailed.at[i])));
    while (index->changed[side].size) {
        uint32_t number = array_pop(&index->changed[side]);
        struct var *var = &index->vars.at[number];
        var->pending &= ~(1U << side);
        if (var_is_fact(var))
            add(index, side, lit_make(number, !var->is_true));
    }
    standing->next_clause = index->clauses.size;
    standing->next_retracted = index->retracted.size;
}

static struct set find_entailed(struct pool *pool, const struct update *update)
{
    const struct encoding *encoding = walk_encode(update->index, pool, true);
    struct prover prover = {pool, .sat = sat_new(pool, encoding->own_vars)};
    sat_add_all(prover.sat, &encoding->clauses);
    struct backbone backbone = backbone_make(&prover, encoding->own_vars);
    for (lit literal = 0; literal < 2 * encoding->own_vars; literal++)
        backbone.wanted[literal] = encoding->symbols.at[lit_var(literal)] != NO_VAR &&
                                   (update->side == MODEL || !lit_is_negated(literal));
    backbone_find(&backbone);
    array_each (literal, &backbone.literals)
        *literal = lit_make(encoding->symbols.at[lit_var(*literal)], lit_is_negated(*literal));
    return set_of(&backbone.literals);
}

static bool list_standing(const struct query *query, struct index *index)
{
    struct update update = {index, .side = query->negative ? MODEL : LEAST};
    if (!local_work(query, walk_changes, &update))
        return false;
    struct pool *pool = update.is_due ? pool_child(query->pool) : NULL;
    if (update.is_due)
        update.entailed = find_entailed(pool, &update);
    bool is_done = local_work(query, commit, &update);
    pool_delete(pool);
    if (!is_done)
        return false;
    array_each (literal, &index->standing[update.side]->literals) {
        budget_spend(pool_budget(query->pool), 1);
        array_push(query->local->pool, &query->local->standing, walk_symbolic(index, *literal));
    }
    return true;
}

static struct theory *slice_for_context(const struct query *query)
{
    struct slice slice = {query, .locality = LOCAL_CONTEXT};
    struct index *index;
    bool has_focus = query->focus.symbols.present;
    bool serves =
        !slice_trusts(query) && !(has_focus && query->negative) && local_prepare(query, &index);
    if (serves && !has_focus && !index->is_refuted)
        serves = !index->witnesses[MODEL].open.size && list_standing(query, index);
    return serves && local_walk(&slice) ? local_theory_of(&slice) : local_decline(query);
}

struct theory *local_theory_for_context(const struct query *query, struct set *standing)
{
    if (query->local && !local_has_slice(query))
        query->local->standing.size = 0;
    struct theory *theory =
        local_has_slice(query) ? local_theory_again(query) : slice_for_context(query);
    *standing = query->local && theory->encoding->is_slice ? set_of(&query->local->standing)
                                                           : (struct set){0};
    return theory;
}
