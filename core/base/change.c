/* A change writes past the end of the ledger, where no snapshot looks. */
#include "core/base/formula.h"
#include "core/base/ledger.h"

#include <inttypes.h>
#include <stdio.h>

enum { LONGEST_SHOWN = 60 };

static struct budget *budget_of(const struct change *change)
{
    return pool_budget(change->scratch);
}

struct pool *change_pool(const struct change *change)
{
    return change->scratch;
}

const struct snapshot *change_before(const struct change *change)
{
    return change->before;
}

void change_begin(struct change *change, struct ledger *ledger)
{
    pool_bind(ledger->pool, budget_of(change));
    change->ledger = ledger;
    change->start = ledger_extent(ledger);
    change->heap_start = ledger->heap;
    change->first_id = ledger->next_id;
    memcpy(change->ports, ledger->tally.ports, sizeof change->ports);
}

void change_abandon(struct change *change)
{
    struct ledger *ledger = change->ledger;
    for (uint32_t i = change->start.retractions; i < ledger->retractions.size; i++)
        set_death(ledger_entry(ledger, *ledger_retraction(ledger, i)), ALIVE);
    ledger->retractions.size = change->start.retractions;
    names_truncate(ledger->pool, &ledger->symbols, change->start.symbols);
    names_truncate(ledger->pool, &ledger->informants, change->start.informants);
    column_truncate(ledger->pool, &ledger->entries, change->start.entries);
    column_truncate(ledger->pool, &ledger->versions, change->start.versions);
    column_truncate(ledger->pool, &ledger->choices, change->start.choices);
    column_truncate(ledger->pool, &ledger->mentions, ledger->mentions.size);
    heap_truncate(ledger->pool, &ledger->heap, change->heap_start);
    ledger->next_id = change->first_id;
}

static bool has_cleared(const struct change *change)
{
    return change->ledger != change->before->ledger;
}

void change_clear(struct change *change)
{
    if (has_cleared(change))
        return;
    struct ledger *ledger = ledger_new(budget_of(change), pool_meter(change->ledger->pool));
    ledger->next_id = change->first_id;
    change_begin(change, ledger);
}

void change_restart(struct change *change)
{
    change_clear(change);
    change->ledger->next_id = 1;
}

static _Noreturn void refuse_symbol(struct change *change, const char *name, size_t length,
                                    const char *fault)
{
    size_t shown = length < LONGEST_SHOWN ? length : LONGEST_SHOWN;
    budget_fail(budget_of(change), ERROR_PARAMS, "\"%.*s%s\" cannot be a symbol: it %s", (int)shown,
                name, shown < length ? "..." : "", fault);
}

uint32_t change_symbol(struct change *change, const char *name, size_t length)
{
    struct ledger *ledger = change->ledger;
    uint32_t known = ledger->symbols.entries.size;
    uint32_t symbol = names_intern(ledger->pool, &ledger->symbols, &ledger->heap, name, length);
    /* Only a new name needs checking. Failing takes it out again, with the rest of the change. */
    const char *fault = symbol == known ? symbol_fault(name, length) : NULL;
    if (fault)
        refuse_symbol(change, name, length, fault);
    return symbol;
}

lit change_literal(struct change *change, const char *name, size_t length)
{
    bool negated = length && name[0] == '-';
    return lit_make(change_symbol(change, name + negated, length - negated), negated);
}

uint32_t change_find_symbol(const struct change *change, const char *name, size_t length)
{
    return names_find(&change->ledger->symbols, name, length);
}

const char *change_name(const struct change *change, uint32_t symbol)
{
    assert(symbol < change_symbol_slots(change));
    return names_at(&change->ledger->symbols, symbol)->text;
}

uint32_t change_symbol_slots(const struct change *change)
{
    return change->ledger->symbols.entries.size;
}

static uint64_t take_id(struct change *change, uint64_t wanted)
{
    uint64_t next = change->ledger->next_id, id = wanted ? wanted : next;
    if (id < next)
        budget_fail(budget_of(change), ERROR_PARAMS,
                    "the id %" PRIu64 " is out of order: ids must rise", id);
    if (id > HIGHEST_ID)
        budget_fail(budget_of(change), ERROR_TOO_LARGE,
                    "the base has no ids left: the highest is %" PRIu64, HIGHEST_ID);
    change->ledger->next_id = id + 1;
    return id;
}

static uint32_t number_informant(struct change *change, const char *informant)
{
    struct ledger *ledger = change->ledger;
    if (!informant)
        return NO_VAR;
    if (informant != change->last_informant)
        change->last_informant_number = names_intern(ledger->pool, &ledger->informants,
                                                     &ledger->heap, informant, strlen(informant));
    change->last_informant = informant;
    return change->last_informant_number;
}

/* Fills in the entry's body, with all that follows it. */
static void keep_body(struct ledger *ledger, const struct statement *statement, struct entry *entry)
{
    const char *text = entry->form == STATEMENT_CHOICE    ? statement->name
                       : entry->form == STATEMENT_FORMULA ? statement->text
                                                          : NULL;
    size_t text_size = text ? strlen(text) + 1 : 0;
    entry->has_text = text;
    entry->has_priors = entry->form == STATEMENT_CHOICE && statement->priors;
    uint32_t *body = heap_take(ledger->pool, &ledger->heap, entry_fixed_bytes(entry) + text_size);
    entry->body = body;
    array_copy_bytes(body, statement->body.at, entry->size * sizeof *body);
    if (entry->form == STATEMENT_THRESHOLD)
        body[entry->size] = statement->at_least;
    if (entry->has_priors)
        memcpy(entry_priors(entry), statement->priors, entry->size * sizeof *statement->priors);
    array_copy_bytes(entry_text(entry), text, text_size);
}

static void list_choice(struct change *change, const struct statement *choice)
{
    struct ledger *ledger = change->ledger;
    struct error fault;
    if (change_find_choice_fault(change, choice, &fault))
        budget_fail(budget_of(change), ERROR_PARAMS, "%s", fault.message);
    uint32_t *slot = column_push(ledger->pool, &ledger->choices, sizeof *slot);
    *slot = ledger->entries.size;
}

uint64_t change_add(struct change *change, const struct statement *statement)
{
    assert(statement->at_least <= FORMULA_HIGHEST_NUMBER);
    assert(statement->form != STATEMENT_CHOICE || statement->head == NO_LIT);
    struct ledger *ledger = change->ledger;
    if (statement->form == STATEMENT_CHOICE)
        list_choice(change, statement);
    struct entry entry = {.death = ALIVE,
                          .size = statement->body.size,
                          .level = statement->level ? statement->level : 1,
                          .head = statement->head,
                          .informant = number_informant(change, statement->informant),
                          .form = statement->form,
                          .is_horn = statement_is_horn(statement),
                          .states_level = statement->states_level || statement->level > 1};
    keep_body(ledger, statement, &entry);
    change->most_mentions += 1 + statement->body.size * (entry_has_both_roles(&entry) ? 2 : 1);
    column_reserve(ledger->pool, &ledger->mentions, ledger->mentions.size + change->most_mentions,
                   sizeof(struct mention));
    entry.id = take_id(change, statement->id);
    *(struct entry *)column_push(ledger->pool, &ledger->entries, sizeof entry) = entry;
    return entry.id;
}

struct change_namer {
    struct namer namer;
    struct change *change;
};

static uint32_t name_symbol(struct namer *namer, const char *name, size_t length)
{
    return change_symbol(((struct change_namer *)namer)->change, name, length);
}

uint64_t change_add_formula(struct change *change, const struct statement *statement,
                            size_t max_nesting)
{
    struct change_namer namer = {{name_symbol}, change};
    change->code.size = 0;
    formula_parse(change->scratch, statement->text, strlen(statement->text), max_nesting,
                  &namer.namer, &change->code);
    struct statement parsed = *statement;
    parsed.form = STATEMENT_FORMULA;
    parsed.body = set_of(&change->code);
    return change_add(change, &parsed);
}

uint64_t change_next_id(const struct change *change)
{
    return change->ledger->next_id;
}

void change_skip_ids(struct change *change, uint64_t id)
{
    if (id > change->ledger->next_id)
        take_id(change, id - 1);
}

static void request(struct change *change, struct assumption assumption, bool unassumes)
{
    struct ledger *ledger = change->ledger;
    struct version *version = column_push(ledger->pool, &ledger->versions, sizeof *version);
    *version = (struct version){.assumption = assumption, .unassumes = unassumes};
}

void change_assume(struct change *change, struct assumption assumption)
{
    request(change, assumption, false);
}

void change_unassume(struct change *change, lit literal)
{
    struct assumption assumption;
    if (has_cleared(change) || !snapshot_find_assumption(change->before, literal, &assumption))
        budget_fail(budget_of(change), ERROR_NOT_FOUND, "\"%s%s\" is not an assumption",
                    lit_is_negated(literal) ? "-" : "",
                    names_at(&change->ledger->symbols, lit_var(literal))->text);
    request(change, assumption, true);
}

/* The death can be set at once, since no snapshot has reached its revision. */
static bool retract_slot(struct change *change, uint32_t slot)
{
    struct ledger *ledger = change->ledger;
    if (death_of(ledger_entry(ledger, slot)) != ALIVE)
        return false;
    *(uint32_t *)column_push(ledger->pool, &ledger->retractions, sizeof slot) = slot;
    set_death(ledger_entry(ledger, slot), change->revision);
    return true;
}

bool change_retract(struct change *change, uint64_t id)
{
    uint32_t slot = ledger_find_id(change->ledger, change->start.entries, id);
    if (slot == NO_SLOT || death_of(ledger_entry(change->ledger, slot)) < change->revision)
        budget_fail(budget_of(change), ERROR_NOT_FOUND, "no statement has the id %" PRIu64, id);
    return retract_slot(change, slot);
}

size_t change_retract_informant(struct change *change, const char *informant)
{
    struct ledger *ledger = change->ledger;
    uint32_t number = names_find(&ledger->informants, informant, strlen(informant));
    if (number == NO_VAR)
        return 0;
    const struct name *name = names_at(&ledger->informants, number);
    size_t retracted = 0;
    /* Stopping at the last living one spares a walk over all that earlier writes retracted. */
    for (uint32_t slot = name->newest[0], left = name->uses; left;) {
        const struct entry *entry = ledger_entry(ledger, slot);
        left -= death_of(entry) >= change->revision;
        retracted += retract_slot(change, slot);
        slot = entry->same_informant;
    }
    return retracted;
}

void change_add_ports(struct change *change, enum port_kind kind, struct ports names)
{
    if (!names.size)
        return;
    struct ledger *ledger = change->ledger;
    struct pool *pool = pool_child(change->scratch);
    struct ports old = change->ports[kind];
    struct names known = {.key = {ledger->symbols.key[0], ledger->symbols.key[1]}};
    struct heap heap = {0};
    for (size_t i = 0; i < old.size; i++)
        names_intern(pool, &known, &heap, old.at[i], strlen(old.at[i]));
    ARRAY(const char *) all = {0};
    array_append(pool, &all, old.at, old.size);
    for (size_t i = 0; i < names.size; i++) {
        size_t length = strlen(names.at[i]);
        const char *fault = symbol_fault(names.at[i], length);
        if (fault)
            refuse_symbol(change, names.at[i], length, fault);
        if (names_find(&known, names.at[i], length) != NO_VAR)
            continue;
        char *copy = heap_take(ledger->pool, &ledger->heap, length + 1);
        array_push(pool, &all, memcpy(copy, names.at[i], length + 1));
    }
    if (all.size > old.size) {
        size_t bytes = all.size * sizeof *all.at;
        void *list = heap_align(heap_take(ledger->pool, &ledger->heap, HEAP_SLACK + bytes));
        change->ports[kind] = (struct ports){memcpy(list, all.at, bytes), all.size};
    }
    pool_delete(pool);
}

uint64_t change_highest_numbered(struct change *change)
{
    struct ledger *ledger = change->ledger;
    char name[24];
    int length = snprintf(name, sizeof name, "#%" PRIu64, ledger->highest_numbered);
    uint32_t symbol = names_find(&ledger->symbols, name, length);
    if (!ledger->highest_numbered || (symbol != NO_VAR && names_at(&ledger->symbols, symbol)->uses))
        return ledger->highest_numbered;
    ledger->highest_numbered = 0;
    for (symbol = 0; symbol < change->start.symbols; symbol++) {
        const struct name *other = names_at(&ledger->symbols, symbol);
        if (other->uses && ledger_number_of(other) > ledger->highest_numbered)
            ledger->highest_numbered = ledger_number_of(other);
    }
    return ledger->highest_numbered;
}
