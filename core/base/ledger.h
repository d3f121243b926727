/* Inside a base: the ledger that holds its contents, and the snapshots that look into it.
 *
 * A ledger only grows. A statement or an assumption stays in its slot, and ends by getting the
 * revision of its death. A snapshot is then just a revision and the lengths of the columns, and it
 * needs no lock: what lies within those lengths is constant, but for the deaths and the starts of
 * chains, which are atomic. Compacting makes a new ledger, and the old one goes with its last
 * snapshot. */
#ifndef CORE_BASE_LEDGER_H
#define CORE_BASE_LEDGER_H

#include "core/base/change.h"
#include "core/base/names.h"

/* Deaths that are not revisions. What a rollback undoes has never lived. */
#define ALIVE UINT64_MAX
#define NEVER_LIVED 0

struct entry {
    uint64_t id;
    _Atomic uint64_t death;
    /* After its words come a threshold's `at_least` or a choice's priors, and then any text: a
     * formula's, or a choice's name. */
    const uint32_t *body;
    uint32_t size, level;
    lit head;
    uint32_t informant;      /* or NO_VAR */
    uint32_t same_informant; /* the slot before this one in the informant's chain */
    uint8_t form;
    bool is_horn : 1, states_level : 1, has_priors : 1, has_text : 1;
};

/* The bytes from its body up to its text. */
static inline size_t entry_fixed_bytes(const struct entry *entry)
{
    return ((size_t)entry->size + (entry->form == STATEMENT_THRESHOLD)) * sizeof *entry->body +
           (entry->has_priors ? HEAP_SLACK + entry->size * sizeof(double) : 0);
}

static inline double *entry_priors(const struct entry *entry)
{
    return heap_align(entry->body + entry->size);
}

static inline char *entry_text(const struct entry *entry)
{
    return (char *)entry->body + entry_fixed_bytes(entry);
}

/* Whether each of its symbols is both a head and an antecedent. */
static inline bool entry_has_both_roles(const struct entry *entry)
{
    return entry->form == STATEMENT_CHOICE ||
           (entry->form == STATEMENT_FORMULA && entry->head == NO_LIT);
}

/* One version of an assumption. Unassuming leaves one that has never lived. */
struct version {
    struct assumption assumption;
    _Atomic uint64_t death;
    uint32_t previous; /* the version of the same literal before it */
    bool unassumes;    /* read only while the change is applied */
};

struct mention {
    uint32_t slot, next;
};

/* What is alive. */
struct tally {
    size_t symbols, assumptions, statements;
    size_t thresholds;
    size_t not_horn;       /* statements and assumptions */
    size_t bytes;          /* roughly, of all three, the informants and the ports */
    struct ports ports[2]; /* by kind. Each lies in the heap, and a longer list replaces it */
};

struct ledger {
    struct pool *pool;
    atomic_size_t references;
    struct names symbols, informants;
    struct column entries, versions, mentions;
    struct column retractions, choices; /* slots, as uint32_t */
    struct heap heap;

    /* The writer's. */
    struct tally tally;
    uint64_t next_id;
    uint64_t highest_numbered; /* no symbol `#k` in use has a higher k */
    uint64_t lineage;
};

/* How far a ledger reaches. */
struct extent {
    uint32_t symbols, informants, entries, versions, retractions, choices;
};

struct snapshot {
    struct pool *pool; /* holds just this */
    atomic_size_t references;
    struct ledger *ledger;
    uint64_t revision, lineage, next_id;
    struct extent extent;
    struct tally tally;
};

struct change {
    struct pool *scratch;
    const struct snapshot *before;
    struct ledger *ledger; /* the base's, or a new one after change_clear */
    uint64_t revision;
    numbers code;
    const char *last_informant; /* the caller's, to save hashing it for each statement of a load */
    uint32_t last_informant_number;
    struct ports ports[2];

    /* Where the ledger stood. What lies beyond is the change's, and is linked to nothing yet. */
    struct extent start;
    struct heap heap_start;
    uint64_t first_id;
    size_t most_mentions; /* that applying it can add */
};

static inline struct entry *ledger_entry(const struct ledger *ledger, uint32_t slot)
{
    return column_at(&ledger->entries, slot, sizeof(struct entry));
}

static inline struct version *ledger_version(const struct ledger *ledger, uint32_t slot)
{
    return column_at(&ledger->versions, slot, sizeof(struct version));
}

static inline struct mention *ledger_mention(const struct ledger *ledger, uint32_t index)
{
    return column_at(&ledger->mentions, index, sizeof(struct mention));
}

static inline uint32_t *ledger_retraction(const struct ledger *ledger, uint32_t index)
{
    return column_at(&ledger->retractions, index, sizeof(uint32_t));
}

/* Any order will do: a death that a snapshot must see was set before the snapshot was handed over.
 */
#define death_of(item) atomic_load_explicit(&(item)->death, memory_order_relaxed)
#define set_death(item, when) atomic_store_explicit(&(item)->death, when, memory_order_relaxed)

/* An empty ledger with one reference, bound to `budget`. */
struct ledger *ledger_new(struct budget *budget, struct meter *meter);
void ledger_release(struct ledger *ledger);

struct extent ledger_extent(const struct ledger *ledger);

/* The slot below `end` that has or had this id, or NO_SLOT. */
uint32_t ledger_find_id(const struct ledger *ledger, uint32_t end, uint64_t id);

/* The first version below `end`, in the chain from `slot`, that lives or has lived; or NULL. */
struct version *ledger_last_to_live(const struct ledger *ledger, uint32_t slot, uint32_t end);

/* The k of a symbol `#k`, or 0 for any other. */
uint64_t ledger_number_of(const struct name *symbol);

/* Links in what lies beyond `start`, as of `revision`. There must be room for its mentions. */
void ledger_apply(struct ledger *ledger, struct extent start, uint64_t revision);

/* Makes these the ledger's inputs and outputs. They lie in its heap. */
void ledger_set_ports(struct ledger *ledger, const struct ports ports[2]);

/* Brings back to life exactly what `snapshot`, which is of this ledger, holds. */
void ledger_undo(struct ledger *ledger, const struct snapshot *snapshot);

/* Roughly the bytes of what is dead or unused, in the same measure as the tally's. */
size_t ledger_waste(const struct ledger *ledger);

/* Makes `change` start at the end of `ledger`. */
void change_begin(struct change *change, struct ledger *ledger);

/* Takes out of the ledger all that an unapplied change put there. */
void change_abandon(struct change *change);

/* Adds all that lives in `snapshot`, with its ids, to a change whose ledger is empty. */
void change_copy(struct change *change, const struct snapshot *snapshot);

/* base_write with no compaction after it. */
void base_write_in_place(struct base *base, struct pool *scratch, change_work *work,
                         void *argument);

#endif
