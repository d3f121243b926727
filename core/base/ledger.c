/* The steps of a write that cannot fail: linking it in, counting what lives, and undoing it. */
#include "core/base/ledger.h"

#include "core/base/formula.h"
#include "core/base/hash.h"

#include <math.h>
#include <unistd.h>

enum { LONGEST_NUMBERED = 19 };

struct ledger *ledger_new(struct budget *budget, struct meter *meter)
{
    struct pool *pool;
    struct ledger *ledger = pool_new_with(budget, meter, sizeof *ledger, &pool);
    ledger->pool = pool;
    ledger->references = ledger->next_id = 1;
    uint64_t secret[3];
    if (getentropy(secret, sizeof secret)) {
        uint64_t weak[2] = {(uint64_t)(budget_now() * 1e9), (uintptr_t)ledger};
        for (size_t i = 0; i < 3; i++)
            secret[i] = keyed_hash(weak, "ab", i);
    }
    memcpy(ledger->symbols.key, secret, sizeof ledger->symbols.key);
    memcpy(ledger->informants.key, secret, sizeof ledger->informants.key);
    ledger->lineage = secret[2];
    return ledger;
}

void ledger_release(struct ledger *ledger)
{
    if (ledger && atomic_fetch_sub_explicit(&ledger->references, 1, memory_order_acq_rel) == 1)
        pool_delete(ledger->pool);
}

struct extent ledger_extent(const struct ledger *ledger)
{
    return (struct extent){ledger->symbols.entries.size, ledger->informants.entries.size,
                           ledger->entries.size,         ledger->versions.size,
                           ledger->retractions.size,     ledger->choices.size};
}

uint32_t ledger_find_id(const struct ledger *ledger, uint32_t end, uint64_t id)
{
    if (!end)
        return NO_SLOT;
    /* Ids rise by at least one a slot, so a recent id lies near the end. */
    uint64_t gap = ledger_entry(ledger, end - 1)->id - id;
    uint32_t low = gap < end ? end - 1 - gap : 0, high = end - 1;
    if (ledger_entry(ledger, low)->id == id)
        return low;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (ledger_entry(ledger, middle)->id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return ledger_entry(ledger, low)->id == id ? low : NO_SLOT;
}

struct version *ledger_last_to_live(const struct ledger *ledger, uint32_t slot, uint32_t end)
{
    for (; slot != NO_SLOT; slot = ledger_version(ledger, slot)->previous)
        if (slot < end && death_of(ledger_version(ledger, slot)) != NEVER_LIVED)
            return ledger_version(ledger, slot);
    return NULL;
}

uint64_t ledger_number_of(const struct name *symbol)
{
    if (symbol->text[0] != '#' || symbol->text[1] == '0' || symbol->length > LONGEST_NUMBERED + 1)
        return 0;
    uint64_t number = 0;
    for (const char *digit = symbol->text + 1; *digit; digit++) {
        if (*digit < '0' || *digit > '9')
            return 0;
        number = 10 * number + (*digit - '0');
    }
    return number;
}

static size_t padded(size_t bytes)
{
    return (bytes + 3) & ~(size_t)3;
}

/* In these, `step` is 1 for what comes to life and -1 for what dies.
 * This one returns whether the name came into use or fell out of it. */
static bool count_name(struct ledger *ledger, struct name *name, int step)
{
    name->uses += step;
    if (name->uses != (step > 0))
        return false;
    ledger->tally.bytes += step * (sizeof *name + padded(name->length + 1));
    return true;
}

static void count_symbol(struct ledger *ledger, lit literal, int step)
{
    struct name *symbol = names_at(&ledger->symbols, lit_var(literal));
    if (!count_name(ledger, symbol, step))
        return;
    ledger->tally.symbols += step;
    uint64_t number = ledger_number_of(symbol);
    if (number > ledger->highest_numbered)
        ledger->highest_numbered = number;
}

static void count_entry(struct ledger *ledger, const struct entry *entry, int step)
{
    for (uint32_t i = 0; i < entry->size; i++)
        if (formula_is_literal(entry->body[i]))
            count_symbol(ledger, entry->body[i], step);
    if (entry->head != NO_LIT)
        count_symbol(ledger, entry->head, step);
    if (entry->informant != NO_VAR)
        count_name(ledger, names_at(&ledger->informants, entry->informant), step);
    size_t bytes = sizeof *entry + entry_fixed_bytes(entry);
    if (entry->has_text)
        bytes += padded(strlen(entry_text(entry)) + 1);
    ledger->tally.bytes += step * bytes;
    ledger->tally.thresholds += entry->form == STATEMENT_THRESHOLD ? step : 0;
    ledger->tally.statements += step;
    ledger->tally.not_horn += entry->is_horn ? 0 : step;
}

static void count_version(struct ledger *ledger, const struct version *version, int step)
{
    count_symbol(ledger, version->assumption.literal, step);
    ledger->tally.bytes += step * sizeof *version;
    ledger->tally.assumptions += step;
    ledger->tally.not_horn += lit_is_negated(version->assumption.literal) ? step : 0;
}

static size_t bytes_of_ports(struct ports ports)
{
    size_t bytes = ports.size ? HEAP_SLACK + ports.size * sizeof *ports.at : 0;
    for (size_t i = 0; i < ports.size; i++)
        bytes += padded(strlen(ports.at[i]) + 1);
    return bytes;
}

void ledger_set_ports(struct ledger *ledger, const struct ports ports[2])
{
    for (enum port_kind kind = PORT_INPUT; kind <= PORT_OUTPUT; kind++) {
        struct ports *own = &ledger->tally.ports[kind];
        if (own->at != ports[kind].at)
            ledger->tally.bytes += bytes_of_ports(ports[kind]) - bytes_of_ports(*own);
        *own = ports[kind];
    }
}

size_t ledger_waste(const struct ledger *ledger)
{
    struct extent extent = ledger_extent(ledger);
    return ((size_t)extent.symbols + extent.informants) * sizeof(struct name) +
           extent.entries * sizeof(struct entry) + extent.versions * sizeof(struct version) +
           ledger->heap.total - ledger->tally.bytes;
}

/* `first` is the first mention of this statement's. */
static void mention(struct ledger *ledger, uint32_t slot, uint32_t first, lit literal,
                    enum role role)
{
    _Atomic uint32_t *newest = &names_at(&ledger->symbols, lit_var(literal))->newest[role];
    uint32_t next = atomic_load_explicit(newest, memory_order_relaxed);
    if (next != NO_SLOT && next >= first)
        return;
    *ledger_mention(ledger, ledger->mentions.size) = (struct mention){slot, next};
    atomic_store_explicit(newest, ledger->mentions.size++, memory_order_release);
}

static void link_entry(struct ledger *ledger, uint32_t slot)
{
    struct entry *entry = ledger_entry(ledger, slot);
    uint32_t first = ledger->mentions.size;
    bool is_formula = entry->form == STATEMENT_FORMULA;
    for (uint32_t i = 0; i < entry->size; i++) {
        lit literal = entry->body[i];
        if (!formula_is_literal(literal) || (is_formula && literal == entry->head))
            continue;
        bool is_head = entry->form == STATEMENT_CLAUSE && !lit_is_negated(literal);
        mention(ledger, slot, first, literal, is_head ? ROLE_HEAD : ROLE_ANTECEDENT);
        if (entry_has_both_roles(entry))
            mention(ledger, slot, first, literal, ROLE_HEAD);
    }
    if (entry->head != NO_LIT)
        mention(ledger, slot, first, entry->head, ROLE_HEAD);
    if (entry->informant != NO_VAR)
        entry->same_informant =
            atomic_exchange(&names_at(&ledger->informants, entry->informant)->newest[0], slot);
    count_entry(ledger, entry, 1);
}

static struct assumption merged(struct assumption given, struct assumption old)
{
    amount cost = given.cost < 0 ? 0 : given.cost > 0 ? given.cost : old.cost;
    return (struct assumption){given.literal, given.level ? given.level : old.level,
                               isnan(given.probability) ? old.probability : given.probability,
                               cost};
}

static bool are_alike(struct assumption a, struct assumption b)
{
    return a.level == b.level && a.cost == b.cost &&
           (a.probability == b.probability || isnan(a.probability));
}

/* Applies the request in `slot`, and writes the version that it makes, if any, in `free_slot`. */
static bool link_version(struct ledger *ledger, uint32_t slot, uint32_t free_slot,
                         uint64_t revision)
{
    const struct version *request = ledger_version(ledger, slot);
    lit literal = request->assumption.literal;
    bool unassumes = request->unassumes;
    _Atomic uint32_t *newest =
        &names_at(&ledger->symbols, lit_var(literal))->assumed[lit_is_negated(literal)];
    uint32_t previous = atomic_load_explicit(newest, memory_order_relaxed);
    struct version *old = ledger_last_to_live(ledger, previous, NO_SLOT);
    if (old && death_of(old) != ALIVE)
        old = NULL;
    struct assumption plain = {.literal = literal, .level = 1, .probability = NAN, .cost = 1};
    struct assumption assumption = merged(request->assumption, old ? old->assumption : plain);
    if (unassumes ? !old : old && are_alike(assumption, old->assumption))
        return false;
    if (old) {
        set_death(old, revision);
        count_version(ledger, old, -1);
    }
    struct version *version = ledger_version(ledger, free_slot);
    *version = (struct version){assumption, unassumes ? NEVER_LIVED : ALIVE, previous, unassumes};
    if (!unassumes)
        count_version(ledger, version, 1);
    atomic_store_explicit(newest, free_slot, memory_order_release);
    return true;
}

void ledger_apply(struct ledger *ledger, struct extent start, uint64_t revision)
{
    for (uint32_t slot = start.entries; slot < ledger->entries.size; slot++)
        link_entry(ledger, slot);
    for (uint32_t i = start.retractions; i < ledger->retractions.size; i++)
        count_entry(ledger, ledger_entry(ledger, *ledger_retraction(ledger, i)), -1);
    uint32_t free_slot = start.versions;
    for (uint32_t slot = start.versions; slot < ledger->versions.size; slot++)
        free_slot += link_version(ledger, slot, free_slot, revision);
    ledger->versions.size = free_slot;
}

/* Buries the versions since `snapshot`, and revives the ones that they ended. */
static void undo_versions(struct ledger *ledger, const struct snapshot *snapshot)
{
    for (uint32_t slot = snapshot->extent.versions; slot < ledger->versions.size; slot++) {
        struct version *version = ledger_version(ledger, slot);
        if (death_of(version) == ALIVE)
            count_version(ledger, version, -1);
        set_death(version, NEVER_LIVED);
        if (version->previous >= snapshot->extent.versions)
            continue;
        struct version *old = ledger_last_to_live(ledger, version->previous, NO_SLOT);
        if (old && death_of(old) != ALIVE && death_of(old) > snapshot->revision) {
            set_death(old, ALIVE);
            count_version(ledger, old, 1);
        }
    }
}

void ledger_undo(struct ledger *ledger, const struct snapshot *snapshot)
{
    while (ledger->retractions.size > snapshot->extent.retractions) {
        uint32_t slot = *ledger_retraction(ledger, --ledger->retractions.size);
        if (slot < snapshot->extent.entries) {
            set_death(ledger_entry(ledger, slot), ALIVE);
            count_entry(ledger, ledger_entry(ledger, slot), 1);
        }
    }
    for (uint32_t slot = snapshot->extent.entries; slot < ledger->entries.size; slot++) {
        struct entry *entry = ledger_entry(ledger, slot);
        if (death_of(entry) == ALIVE)
            count_entry(ledger, entry, -1);
        set_death(entry, NEVER_LIVED);
    }
    undo_versions(ledger, snapshot);
    ledger_set_ports(ledger, snapshot->tally.ports);
    ledger->lineage++;
}
