/* Following the base: clauses for its statements, and flags for its assumptions. */
#include "core/local/index.h"

#include "core/local/memo/network.h"
#include "core/local/subscriptions.h"
#include "core/sets/renumbering.h"

#include <math.h>

enum { KEPT_SCRATCH = 4096, MOST_OCCURRENCES = 1 << 30 };

struct index *index_new(struct pool *pool, const struct snapshot *snapshot)
{
    struct index *index = pool_make(pool, struct index, 1);
    index->pool = pool;
    index->lineage = snapshot_lineage(snapshot);
    index->next_retraction = snapshot_retractions(snapshot);
    array_reserve(pool, &index->occurrences, 1);
    return index;
}

void index_start_walk(struct index *index)
{
    index->stamp++;
    pool_free(index->pool, index->extra_vars.slots);
    index->extra_vars = (struct map){0};
    index->vars.size = index->own_vars;
    index->marked.size = index->taken.size = index->reached.size = 0;
    index->members.size = index->trusted.size = index->recalled.size = 0;
    index->seeds.size = index->threatened[MODEL].size = index->threatened[LEAST].size = 0;
}

uint32_t index_add_var(struct index *index, uint32_t symbol)
{
    array_push(index->pool, &index->vars,
               (struct var){symbol, {NONE, NONE}, {NONE, NONE}, .reason = NONE});
    return (uint32_t)index->vars.size - 1;
}

static uint32_t add_own_var(struct index *index, uint32_t symbol)
{
    assert(index->vars.size == index->own_vars);
    index->own_vars++;
    return index_add_var(index, symbol);
}

static lit translate(struct index *index, lit literal)
{
    uint32_t *var = &index->var_of.at[lit_var(literal)];
    if (*var == NO_VAR) {
        *var = add_own_var(index, lit_var(literal));
        fire_name(index, snapshot_name(index->snapshot, lit_var(literal)));
    }
    return lit_make(*var, lit_is_negated(literal));
}

void index_notify(struct index *index, unsigned observer, uint32_t number)
{
    struct var *var = &index->vars.at[number];
    bool exists = observer == OF_COMPONENTS ? !!index->components : !!index->standing[observer];
    if (exists && !(var->pending >> observer & 1)) {
        array_push(index->pool, &index->changed[observer], number);
        var->pending |= 1U << observer;
    }
}

uint32_t index_first_clause(const struct index *index, uint32_t slot)
{
    size_t low = 0, high = index->clauses.size;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (index->clauses.at[middle].slot < slot)
            low = middle + 1;
        else
            high = middle;
    }
    return (uint32_t)low;
}

static void add_clause(struct index *index, struct set literals)
{
    if (index->occurrences.size + literals.size > MOST_OCCURRENCES ||
        index->clauses.size > MOST_OCCURRENCES)
        run_out_of_memory(pool_budget(index->pool));
    uint32_t id = (uint32_t)index->clauses.size;
    struct clause clause = {(uint32_t)index->occurrences.size, (uint32_t)literals.size,
                            .slot = (uint32_t)index->next_slot};
    for (size_t i = 0; i < literals.size; i++) {
        lit literal = literals.at[i];
        uint32_t *newest = &index_var(index, literal)->occurrences[lit_is_negated(literal)];
        array_push(index->pool, &index->occurrences, (struct occurrence){literal, id, *newest});
        *newest = (uint32_t)index->occurrences.size - 1;
        clause.unfalsified += !index_is_fact(index, lit_not(literal));
        index_notify(index, OF_COMPONENTS, lit_var(literal));
        fire_literal(index, literal);
    }
    array_push(index->pool, &index->clauses, clause);
    if (clause.unfalsified == 1)
        array_push(index->pool, &index->units, id);
    index->work += 2 + 2 * literals.size;
}

/* Only this step can be stopped, and it leaves no more than some unused variables. */
static uint32_t clausify_next(struct index *index, struct statement statement)
{
    if (!index->scratch) {
        index->scratch = pool_child(index->pool);
        index->clausifier = clausifier_new(index->scratch);
    }
    budget_spend(pool_budget(index->pool), statement.body.size);
    numbers *words = &index->words;
    array_reserve(index->scratch, words, statement.body.size);
    for (words->size = 0; words->size < statement.body.size; words->size++) {
        uint32_t word = statement.body.at[words->size];
        words->at[words->size] = formula_is_literal(word) ? translate(index, word) : word;
    }
    statement.body = set_of(words);
    if (statement.head != NO_LIT)
        statement.head = translate(index, statement.head);
    family_truncate(&index->new_clauses, 0);
    struct clause_target target = {index->scratch, &index->new_clauses, index->own_vars};
    clausify_statement(index->clausifier, &statement, &target);
    return target.vars;
}

static void see_statement(struct index *index)
{
    struct statement statement;
    if (!snapshot_statement(index->snapshot, index->next_slot, &statement))
        return;
    for (uint32_t vars = clausify_next(index, statement); index->own_vars < vars;)
        add_own_var(index, NO_VAR);
    for (size_t i = 0; i < family_size(&index->new_clauses); i++) {
        struct set clause = family_at(&index->new_clauses, i);
        index->words.size = 0;
        array_append(index->scratch, &index->words, clause.at, clause.size);
        if (clause_tidy(&index->words))
            add_clause(index, set_of(&index->words));
    }
    if (statement.body.size + index->new_clauses.items.size > KEPT_SCRATCH) {
        pool_delete(index->scratch);
        index->scratch = NULL;
        index->new_clauses = (struct family){0};
        index->words = (numbers){0};
    }
}

static void lose_clause(struct index *index, uint32_t id)
{
    index->clauses.at[id].unfalsified = NONE;
    array_push(index->pool, &index->retracted, id);
    facts_lose_clause(index, id);
    network_lose_clause(index->memo, id);
    index_each_literal (item, index, id) {
        index_notify(index, OF_COMPONENTS, lit_var(item->literal));
        fire_literal(index, item->literal);
        for (enum side side = 0; side < SIDES; side++)
            fire(index, key_of(KEY_THREATENED + side, lit_var(item->literal)));
    }
    if (id < index->witnesses[LEAST].links.size && index_is_open(index, LEAST, id))
        fire(index, key_of(KEY_STANDING, LEAST));
    fire(index, key_of(KEY_STANDING, MODEL));
    index->work += 4 + 4 * index->clauses.at[id].size;
}

static void see_retraction(struct index *index)
{
    uint32_t slot = (uint32_t)snapshot_retracted(index->snapshot, index->next_retraction);
    for (uint32_t id = index_first_clause(index, slot);
         id < index->clauses.size && index->clauses.at[id].slot == slot; id++)
        lose_clause(index, id);
    index->is_refuted = false;
    index->work += 8;
    fire(index, key_of(KEY_RETRACTION, 0));
}

static void see_assumption(struct index *index)
{
    lit symbolic = snapshot_reassumed(index->snapshot, index->next_assumption);
    lit literal = translate(index, symbolic);
    struct assumption assumption;
    bool is_assumed = snapshot_find_assumption(index->snapshot, symbolic, &assumption);
    struct var *var = index_var(index, literal);
    unsigned bit = 1U << lit_is_negated(literal);
    if (is_assumed != index_is_assumed(index, literal)) {
        var->assumed ^= bit;
        network_reassume(index->memo, literal);
    }
    if (is_assumed && !index_holds(index, MODEL, literal)) {
        if (!(var->unadopted & bit))
            array_push(index->pool, &index->unadopted, literal);
        var->unadopted |= bit;
        fire(index, key_of(KEY_UNADOPTED, 0));
    }
    if (is_assumed && isnan(assumption.probability)) {
        array_push(index->pool, &index->unweighed, symbolic);
        fire(index, key_of(KEY_UNWEIGHED, 0));
    }
    index_notify(index, OF_COMPONENTS, lit_var(literal));
    fire_literal(index, literal);
    fire(index, key_of(KEY_THREATENED + MODEL, lit_var(literal)));
    fire(index, key_of(KEY_ASSUMPTIONS, 0));
    index->work += 4;
}

static void take_steps(struct index *index, size_t *next, size_t end, void (*step)(struct index *))
{
    for (; *next < end; ++*next, index->steps++) {
        index_poll(index);
        step(index);
    }
}

void index_catch_up(struct index *index)
{
    const struct snapshot *snapshot = index->snapshot;
    assert(index->lineage == snapshot_lineage(snapshot) &&
           index->revision <= snapshot_revision(snapshot));
    index->vars.size = index->own_vars;
    if (index->revision != snapshot_revision(snapshot))
        index->repair = (struct repair){.failures = index->repair.failures, index->repair.rest};
    index->revision = snapshot_revision(snapshot);
    array_reserve(index->pool, &index->var_of, snapshot_symbol_slots(snapshot));
    while (index->var_of.size < snapshot_symbol_slots(snapshot))
        index->var_of.at[index->var_of.size++] = NO_VAR;

    take_steps(index, &index->next_retraction, snapshot_retractions(snapshot), see_retraction);
    facts_withdraw(index);
    take_steps(index, &index->next_assumption, snapshot_assumption_slots(snapshot), see_assumption);
    take_steps(index, &index->next_slot, snapshot_statement_slots(snapshot), see_statement);
    witness_catch_up(index, MODEL);
    facts_propagate(index);
    witness_repair(index);
    if (index->has_least)
        witness_catch_up(index, LEAST);
    network_catch_up(index->memo);
    if (index->witnesses[MODEL].open.size)
        fire(index, key_of(KEY_CONSISTENCY, 0));
}
