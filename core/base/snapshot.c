#include "core/base/ledger.h"

const struct snapshot *snapshot_retain(const struct snapshot *snapshot)
{
    atomic_fetch_add_explicit(&((struct snapshot *)snapshot)->references, 1, memory_order_relaxed);
    return snapshot;
}

void snapshot_release(const struct snapshot *snapshot)
{
    struct snapshot *own = (struct snapshot *)snapshot;
    if (!own || atomic_fetch_sub_explicit(&own->references, 1, memory_order_acq_rel) > 1)
        return;
    ledger_release(own->ledger);
    pool_delete(own->pool);
}

uint64_t snapshot_revision(const struct snapshot *snapshot)
{
    return snapshot->revision;
}

uint64_t snapshot_lineage(const struct snapshot *snapshot)
{
    return snapshot->lineage;
}

uint64_t snapshot_next_id(const struct snapshot *snapshot)
{
    return snapshot->next_id;
}

bool snapshot_is_horn(const struct snapshot *snapshot)
{
    return !snapshot->tally.not_horn;
}

bool snapshot_has_thresholds(const struct snapshot *snapshot)
{
    return snapshot->tally.thresholds;
}

struct ports snapshot_ports(const struct snapshot *snapshot, enum port_kind kind)
{
    return snapshot->tally.ports[kind];
}

size_t snapshot_symbol_count(const struct snapshot *snapshot)
{
    return snapshot->tally.symbols;
}

size_t snapshot_assumption_count(const struct snapshot *snapshot)
{
    return snapshot->tally.assumptions;
}

size_t snapshot_statement_count(const struct snapshot *snapshot)
{
    return snapshot->tally.statements;
}

uint32_t snapshot_symbol_slots(const struct snapshot *snapshot)
{
    return snapshot->extent.symbols;
}

const char *snapshot_name(const struct snapshot *snapshot, uint32_t symbol)
{
    assert(symbol < snapshot->extent.symbols);
    return names_at(&snapshot->ledger->symbols, symbol)->text;
}

uint32_t snapshot_find_symbol(const struct snapshot *snapshot, const char *name, size_t length)
{
    uint32_t symbol = names_find(&snapshot->ledger->symbols, name, length);
    return symbol < snapshot->extent.symbols ? symbol : NO_VAR;
}

size_t snapshot_statement_slots(const struct snapshot *snapshot)
{
    return snapshot->extent.entries;
}

struct statement snapshot_slot(const struct snapshot *snapshot, size_t slot)
{
    const struct ledger *ledger = snapshot->ledger;
    const struct entry *entry = ledger_entry(ledger, slot);
    struct statement statement = {.id = entry->id,
                                  .form = entry->form,
                                  .body = {entry->body, entry->size},
                                  .head = entry->head,
                                  .level = entry->level,
                                  .states_level = entry->states_level};
    if (entry->form == STATEMENT_THRESHOLD)
        statement.at_least = entry->body[entry->size];
    if (entry->has_priors)
        statement.priors = entry_priors(entry);
    if (entry->has_text)
        *(entry->form == STATEMENT_CHOICE ? &statement.name : &statement.text) = entry_text(entry);
    if (entry->informant != NO_VAR)
        statement.informant = names_at(&ledger->informants, entry->informant)->text;
    return statement;
}

static bool holds(const struct snapshot *snapshot, size_t slot)
{
    return slot < snapshot->extent.entries &&
           death_of(ledger_entry(snapshot->ledger, slot)) > snapshot->revision;
}

bool snapshot_statement(const struct snapshot *snapshot, size_t slot, struct statement *statement)
{
    assert(slot < snapshot->extent.entries);
    if (!holds(snapshot, slot))
        return false;
    *statement = snapshot_slot(snapshot, slot);
    return true;
}

size_t snapshot_choice_slots(const struct snapshot *snapshot)
{
    return snapshot->extent.choices;
}

bool snapshot_choice(const struct snapshot *snapshot, size_t index, size_t *slot)
{
    assert(index < snapshot->extent.choices);
    *slot = *(const uint32_t *)column_at(&snapshot->ledger->choices, index, sizeof(uint32_t));
    return holds(snapshot, *slot);
}

bool snapshot_find_slot(const struct snapshot *snapshot, uint64_t id, size_t *slot)
{
    *slot = ledger_find_id(snapshot->ledger, snapshot->extent.entries, id);
    return holds(snapshot, *slot);
}

bool snapshot_find_statement(const struct snapshot *snapshot, uint64_t id,
                             struct statement *statement)
{
    size_t slot;
    return snapshot_find_slot(snapshot, id, &slot) && snapshot_statement(snapshot, slot, statement);
}

size_t snapshot_assumption_slots(const struct snapshot *snapshot)
{
    return snapshot->extent.versions;
}

static bool read_version(const struct snapshot *snapshot, const struct version *version,
                         struct assumption *assumption)
{
    if (!version || death_of(version) <= snapshot->revision)
        return false;
    if (assumption)
        *assumption = version->assumption;
    return true;
}

bool snapshot_assumption(const struct snapshot *snapshot, size_t slot,
                         struct assumption *assumption)
{
    assert(slot < snapshot->extent.versions);
    return slot < snapshot->extent.versions &&
           read_version(snapshot, ledger_version(snapshot->ledger, slot), assumption);
}

bool snapshot_find_assumption(const struct snapshot *snapshot, lit literal,
                              struct assumption *assumption)
{
    if (lit_var(literal) >= snapshot->extent.symbols)
        return false;
    const struct name *symbol = names_at(&snapshot->ledger->symbols, lit_var(literal));
    uint32_t newest =
        atomic_load_explicit(&symbol->assumed[lit_is_negated(literal)], memory_order_acquire);
    return read_version(snapshot,
                        ledger_last_to_live(snapshot->ledger, newest, snapshot->extent.versions),
                        assumption);
}

struct mentions snapshot_mentions(const struct snapshot *snapshot, uint32_t symbol, enum role role)
{
    if (symbol >= snapshot->extent.symbols)
        return (struct mentions){snapshot, NO_SLOT};
    const struct name *name = names_at(&snapshot->ledger->symbols, symbol);
    return (struct mentions){snapshot,
                             atomic_load_explicit(&name->newest[role], memory_order_acquire)};
}

bool mentions_next(struct mentions *walk, size_t *slot)
{
    while (walk->next != NO_SLOT) {
        const struct mention *mention = ledger_mention(walk->snapshot->ledger, walk->next);
        walk->next = mention->next;
        if (holds(walk->snapshot, mention->slot)) {
            *slot = mention->slot;
            return true;
        }
    }
    return false;
}

bool snapshot_knows(const struct snapshot *snapshot, uint32_t symbol)
{
    if (symbol >= snapshot->extent.symbols)
        return false;
    struct mentions heads = snapshot_mentions(snapshot, symbol, ROLE_HEAD);
    struct mentions antecedents = snapshot_mentions(snapshot, symbol, ROLE_ANTECEDENT);
    size_t slot;
    return snapshot_find_assumption(snapshot, lit_make(symbol, false), NULL) ||
           snapshot_find_assumption(snapshot, lit_make(symbol, true), NULL) ||
           mentions_next(&heads, &slot) || mentions_next(&antecedents, &slot);
}

void snapshot_slots_about(const struct snapshot *snapshot, uint32_t symbol, struct pool *pool,
                          numbers *slots)
{
    numbers found = {0};
    for (enum role role = ROLE_HEAD; role <= ROLE_ANTECEDENT; role++) {
        struct mentions walk = snapshot_mentions(snapshot, symbol, role);
        for (size_t slot; mentions_next(&walk, &slot);)
            array_push(pool, &found, slot);
    }
    numbers_make_set(&found);
    array_append(pool, slots, found.at, found.size);
    array_free(pool, &found);
}

size_t snapshot_retractions(const struct snapshot *snapshot)
{
    return snapshot->extent.retractions;
}

size_t snapshot_retracted(const struct snapshot *snapshot, size_t index)
{
    assert(index < snapshot->extent.retractions);
    return *ledger_retraction(snapshot->ledger, index);
}

lit snapshot_reassumed(const struct snapshot *snapshot, size_t slot)
{
    return ledger_version(snapshot->ledger, slot)->assumption.literal;
}
