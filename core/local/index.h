/* Inside the index: a base's clauses with their occurrences, the facts that propagation gives, and
 * two witnesses. It follows the base from one snapshot to the next, at the cost of the writes.
 *
 * Work stops at any index_poll, so the index is whole at each one. Running out of memory ends it.
 */
#ifndef CORE_LOCAL_INDEX_H
#define CORE_LOCAL_INDEX_H

#include "core/base/snapshot.h"
#include "core/theory/clausify.h"
#include "core/util/map.h"

#define NONE UINT32_MAX /* no clause, or no occurrence */

/* A witness is an assignment under which each clause watches a true literal, or is open.
 *
 * MODEL is total and agrees with the facts. With no open clause it proves the base consistent.
 * LEAST makes false all that nothing could derive, and leaves the rest unset. Its open clauses have
 * only unset variables, so they are the only ones that can entail a positive literal. */
enum side { MODEL, LEAST, SIDES };

/* What takes note of changed facts in its own time: standing.h for each side, and components.h. */
enum observer { OF_COMPONENTS = SIDES, OBSERVERS };

/* The marks of one walk. Those for a literal are shifted left by its sign, and THREATENED by the
 * side. */
enum mark {
    REACHED = 1 << 0,
    SEEDED = 1 << 2,
    LISTED = 1 << 4, /* by the query, as one of H */
    THREATENED = 1 << 6,
    GIVEN = 1 << 8,
    FLIPPED = 1 << 9,
    AHEAD = 1 << 10,
    DOOMED = 1 << 11,
    RECALLED = 1 << 12,  /* the memo's label stands in for its cone */
    FROM_MEMO = 1 << 13, /* it is in such a label */
    POSITED = 1 << 14,   /* the query may make it true, by no assumption */
};

struct var {
    uint32_t symbol;         /* or NO_VAR for a helper */
    uint32_t occurrences[2]; /* the newest of each sign */
    uint32_t watchers[SIDES];
    uint32_t reason;        /* the clause that makes it a fact, or NONE */
    uint32_t stamp, number; /* `marks` are of this walk; `number` is its variable in that slice */
    uint16_t marks;
    uint16_t is_true : 1, is_unset : 1;  /* in MODEL, and in LEAST */
    uint16_t assumed : 2, unadopted : 2; /* a bit for each sign; the second, if in that list */
    uint16_t pending : OBSERVERS;        /* a bit for each that has it in its `changed` */
    uint16_t standing : 2 * SIDES;
};

struct occurrence {
    lit literal;
    uint32_t clause, next;
};

struct clause {
    uint32_t start, size; /* in the occurrences; it neither repeats nor opposes itself */
    uint32_t slot;
    uint32_t unfalsified;             /* literals that no fact denies; NONE once it is retracted */
    uint32_t stamp : 30, entries : 2; /* the walk that took it, and how often that came to it */
};

struct witness {
    ARRAY(struct watcher_link {
        uint32_t next;
        uint32_t place; /* of the watched literal in the clause; NONE while it is open */
    })
    links;        /* beside the clauses that it has seen */
    numbers open; /* some may since have been retracted */
};

struct index {
    struct pool *pool;
    const struct snapshot *snapshot; /* for the present call */
    uint64_t lineage, revision;
    size_t next_slot, next_retraction, next_assumption; /* the first not yet seen */
    uint64_t work;                                      /* ticks not yet spent */
    uint64_t steps;                                     /* of catching up, to tell progress by */

    numbers var_of; /* for each symbol so far, or NO_VAR */
    ARRAY(struct var) vars;
    uint32_t own_vars; /* those after them stand for a query's other symbols, for one walk */
    struct map extra_vars;
    ARRAY(struct clause) clauses;
    ARRAY(struct occurrence) occurrences;
    numbers retracted; /* clauses, in order */
    numbers unadopted; /* has every assumption that is false in MODEL */
    numbers unweighed; /* has every assumption with no probability, as a literal over symbols */

    numbers units, unfounded; /* clauses that may give a fact, and facts that have lost theirs */
    struct witness witnesses[SIDES];
    bool has_least;
    numbers unsettling; /* variables that LEAST has yet to unset */
    bool is_refuted;    /* the base is known to have no model */
    struct repair {
        unsigned pass;
        bool is_under_way;
        size_t stuck;            /* the first open clauses, which this pass has tried */
        unsigned failures, rest; /* of searches for a model; and slices until the next one */
    } repair;

    struct network *memo; /* this and the next three are NULL until they are needed */
    struct standing *standing[SIDES];
    struct components *components;
    struct subscriptions *subscriptions;
    numbers changed[OBSERVERS]; /* variables */

    uint32_t stamp;
    numbers marked, taken;              /* the variables and the clauses of the last walk */
    numbers members, trusted, recalled; /* its literals in H and in K; its variables of the memo */
    numbers seeds, posited, reached, threatened[SIDES], flips, ahead;
    struct pool *scratch; /* of the next three */
    struct clausifier *clausifier;
    struct family new_clauses;
    numbers words;
};

static inline struct var *index_var(const struct index *index, lit literal)
{
    return &index->vars.at[lit_var(literal)];
}

static inline bool index_is_alive(const struct index *index, uint32_t clause)
{
    return index->clauses.at[clause].unfalsified != NONE;
}

static inline bool var_is_fact(const struct var *var)
{
    return var->reason != NONE;
}

static inline bool index_is_fact(const struct index *index, lit literal)
{
    const struct var *var = index_var(index, literal);
    return var_is_fact(var) && var->is_true != lit_is_negated(literal);
}

static inline bool index_is_assumed(const struct index *index, lit literal)
{
    return index_var(index, literal)->assumed >> lit_is_negated(literal) & 1;
}

/* Whether `literal` is true in a witness. */
static inline bool index_holds(const struct index *index, enum side side, lit literal)
{
    const struct var *var = index_var(index, literal);
    return side == MODEL ? var->is_true != lit_is_negated(literal)
                         : lit_is_negated(literal) && !var->is_unset;
}

static inline bool index_is_open(const struct index *index, enum side side, uint32_t clause)
{
    return index->witnesses[side].links.at[clause].place == NONE;
}

static inline void index_poll(struct index *index)
{
    uint64_t work = index->work + 1;
    index->work = 0;
    budget_spend(pool_budget(index->pool), work);
}

/* A variable's marks in the present walk; and the same for one that may have none yet. */
static inline unsigned index_marks(const struct index *index, uint32_t var)
{
    return index->vars.at[var].stamp == index->stamp ? index->vars.at[var].marks : 0;
}

/* Adds marks, and says whether any was new. */
static inline bool index_mark(struct index *index, uint32_t number, unsigned marks)
{
    struct var *var = &index->vars.at[number];
    if (var->stamp != index->stamp) {
        array_push(index->pool, &index->marked, number);
        var->stamp = index->stamp;
        var->marks = 0;
        var->number = NO_VAR;
    }
    bool is_new = marks & ~var->marks;
    var->marks |= marks;
    return is_new;
}

/* The live occurrence at `*link`, or NULL. It unlinks those of retracted clauses. */
static inline struct occurrence *index_occurrence(struct index *index, uint32_t *link)
{
    for (; *link != NONE; *link = index->occurrences.at[*link].next) {
        index->work++;
        if (index_is_alive(index, index->occurrences.at[*link].clause))
            return &index->occurrences.at[*link];
    }
    return NULL;
}

// NOLINTBEGIN(bugprone-macro-parentheses): a new name cannot be in parentheses
/* Visit a clause's literals, and a literal's occurrences, as `struct occurrence *`. Meanwhile the
 * index gets no new clause or variable. */
#define index_each_literal(item, index, id)                                                        \
    for (const struct occurrence *item = (index)->occurrences.at + (index)->clauses.at[id].start,  \
                                 *item##_end = item + (index)->clauses.at[id].size;                \
         item != item##_end; item++)
#define index_each_occurrence(item, index, of)                                                     \
    for (struct occurrence *item =                                                                 \
             index_occurrence(index, &index_var(index, of)->occurrences[lit_is_negated(of)]);      \
         item; item = index_occurrence(index, &item->next))
// NOLINTEND(bugprone-macro-parentheses)

/* index.c: an empty index for the lineage of `snapshot`; and taking in the writes up to its own. */
struct index *index_new(struct pool *pool, const struct snapshot *snapshot);
void index_catch_up(struct index *index);

/* Forgets the marks, and the variables, of the last walk. */
void index_start_walk(struct index *index);
uint32_t index_add_var(struct index *index, uint32_t symbol);

/* The first clause of the statement in `slot`, or else of the next that has one. */
uint32_t index_first_clause(const struct index *index, uint32_t slot);

/* Tells an observer, if there is one, that something about a variable has changed. */
void index_notify(struct index *index, unsigned observer, uint32_t number);

/* facts.c: unit propagation, and taking it back. Facts are lost before any is gained. */
void facts_lose_clause(struct index *index, uint32_t clause);
void facts_withdraw(struct index *index);
void facts_propagate(struct index *index);

/* witness.c: has a witness see the new clauses. */
void witness_catch_up(struct index *index, enum side side);

/* Moves a clause, which is in no list, to a true literal that has none of the marks `avoided`. */
bool witness_watch(struct index *index, enum side side, uint32_t id, unsigned avoided);

/* Puts it back under the literal that it watched. */
void witness_watch_again(struct index *index, enum side side, uint32_t clause);

/* Flips a variable of MODEL; and opens the clauses that it leaves false. */
void witness_flip(struct index *index, uint32_t number);

/* Drops from the list of open clauses those that no longer are. */
void witness_prune(struct index *index, enum side side);

/* Mends MODEL by flips near its open clauses. On a consistent Horn base that always succeeds. */
void witness_repair(struct index *index);

/* Makes a variable true in MODEL, with what follows, if that takes only flips to true of variables
 * that the walk has neither seeded nor threatened. */
bool witness_adopt(struct index *index, uint32_t var);

#endif
