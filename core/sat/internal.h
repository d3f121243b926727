/* The kernel's state, and what its files call in one another. Not for use outside core/sat. */
#ifndef CORE_SAT_INTERNAL_H
#define CORE_SAT_INTERNAL_H

#include "core/sat/heap.h"
#include "core/sat/sat.h"

/* A clause of three or more literals, in the arena. The first two are watched, and a clause that
 * is a reason has the literal that it forced first. */
struct clause {
    uint32_t size;
    uint32_t glue : 28, is_learned : 1, is_garbage : 1, lives : 2;
    uint32_t searched; /* where the last search for a new watch ended */
    lit lits[];
};

enum { CLAUSE_HEADER_WORDS = sizeof(struct clause) / sizeof(uint32_t) };

struct watch {
    lit blocker; /* another literal of the clause: while it is true, the clause is not read */
    uint32_t clause;
};

/* What to look at when a literal turns false. */
struct watchers {
    lit *binaries; /* the other literal of each binary clause */
    struct watch *watches;
    uint32_t binary_count, binary_room, watch_count, watch_room;
};

/* A reason is a kind in its two low bits, and above them a place in the arena, the other literal of
 * a binary clause, or a place in `explanations`. */
enum reason_kind { REASON_CLAUSE, REASON_BINARY, REASON_LIMIT };
#define NO_REASON UINT32_MAX

static inline uint32_t sat_reason(enum reason_kind kind, uint32_t what)
{
    return what << 2 | kind;
}

struct assignment {
    uint32_t level, reason;
};

enum mark { MARK_NONE, MARK_SEEN, MARK_REMOVABLE, MARK_NEEDED };

enum { LIST_CLASSES = 32 };

/* Watch lists are many and small, so they are cut from chunks and recycled by size. */
struct lists {
    char *next;
    size_t left, chunk_bytes;
    void *unused[LIST_CLASSES];
};

/* Who is decided next. */
struct order {
    struct activities activities;
    double bump;
    numbers free_heap, preferred_heap;
    enum sat_order kind;
    numbers listed; /* preferred literals; an entry is stale unless `rank` points back at it */
    uint32_t *rank; /* by variable; NO_VAR unless it is preferred */
    size_t cursor;  /* every listed literal before it is assigned */
    size_t preferred;
    bool *phase_is_negative;
};

/* A limit's state after one more of its terms has turned true. */
struct payment {
    amount sum;
    size_t place;     /* it is undone with this place of the trail */
    size_t next_term; /* the heavier terms are all assigned */
};

struct sat_limit {
    ARRAY(struct sat_term) terms; /* heaviest first */
    amount *weights;              /* by literal, below `literals` */
    uint32_t literals;
    lit guard;
    amount most;
    numbers paid; /* the guard and the true terms, negated; it never moves */
    ARRAY(struct payment) payments;
    size_t read; /* the trail has been read up to here */
};

struct explanation {
    struct set antecedents;
    size_t place;
};

struct sat {
    struct pool *pool;
    struct sat_statistics *statistics, own_statistics;
    uint32_t vars, room;
    bool is_refuted;

    int8_t *values; /* by literal: 1, -1, or 0 while unassigned */
    struct assignment *assignments;
    struct watchers *watchers;
    struct lists lists;
    numbers arena;
    ARRAY(struct sat_limit *) limits;
    ARRAY(struct explanation) explanations;

    numbers trail;
    size_t propagated;
    numbers level_starts; /* on the trail; its size is the present level */
    numbers assumptions;  /* the first levels are theirs, one each */
    struct order order;
    numbers denied, denied_places; /* false preferred literals, and where on the trail */
    size_t denied_until;           /* the trail is as it was, up to here */

    uint32_t conflict;  /* the false clause, as a reason... */
    lit conflict_other; /* ...and the first literal of a binary one */
    uint8_t *marks;     /* by variable, and all MARK_NONE between uses */
    numbers marked, learned, stack, core;
    ARRAY(uint64_t) level_stamps;

    uint64_t ticks; /* work not yet charged to the budget */
    uint64_t conflicts, restarts, reductions;
    uint64_t restart_at, reduce_at;
    size_t fixed_at_sweep;
#ifdef ATMS_CHECK
    struct family originals;
#endif
};

static inline uint32_t sat_level(const struct sat *sat)
{
    return (uint32_t)sat->level_starts.size;
}

static inline uint32_t sat_level_of(const struct sat *sat, lit literal)
{
    return sat->assignments[lit_var(literal)].level;
}

static inline struct clause *sat_clause(const struct sat *sat, uint32_t place)
{
    return (struct clause *)(sat->arena.at + place);
}

static inline void sat_assign(struct sat *sat, lit literal, uint32_t reason)
{
    assert(!sat->values[literal]);
    sat->values[literal] = 1;
    sat->values[lit_not(literal)] = -1;
    sat->assignments[lit_var(literal)] = (struct assignment){sat_level(sat), reason};
    sat->trail.at[sat->trail.size++] = literal;
}

/* The false literals behind a reason. `single` is room for that of a binary clause. */
static inline struct set sat_antecedents(const struct sat *sat, uint32_t reason, lit *single)
{
    if (reason & REASON_BINARY) {
        *single = reason >> 2;
        return (struct set){single, 1};
    }
    if (reason & REASON_LIMIT)
        return sat->explanations.at[reason >> 2].antecedents;
    const struct clause *clause = sat_clause(sat, reason >> 2);
    return (struct set){clause->lits + 1, clause->size - 1};
}

/* watch.c */
void sat_grow_watches(struct sat *sat, struct watchers *watchers);
void sat_watch_binary(struct sat *sat, lit literal, lit other);

static inline void sat_watch(struct sat *sat, lit literal, lit blocker, uint32_t clause)
{
    struct watchers *watchers = &sat->watchers[literal];
    if (watchers->watch_count == watchers->watch_room)
        sat_grow_watches(sat, watchers);
    watchers->watches[watchers->watch_count++] = (struct watch){blocker, clause};
}

/* clause.c: stores and watches two or more literals, as learned if `glue` is not 0. Returns the
 * clause as a reason for the first. */
uint32_t sat_attach(struct sat *sat, struct set lits, uint32_t glue);

/* propagate.c: false on a conflict. */
bool sat_propagate_trail(struct sat *sat);

/* limit.c: the first is false on a conflict; the second forgets the trail from `start` on. */
bool sat_propagate_limits(struct sat *sat);
void sat_undo_limits(struct sat *sat, size_t start);

/* backtrack.c */
void sat_backtrack(struct sat *sat, uint32_t level);

/* analyze.c: learns from the conflict, jumps back and asserts the learned clause. */
void sat_analyze(struct sat *sat);

/* minimize.c: drops from `learned` the literals that the others imply. */
void sat_minimize(struct sat *sat);

/* core.c: the assumptions behind the conflict, or behind an assumption that is false. */
void sat_core_of_conflict(struct sat *sat);
void sat_core_of_assumption(struct sat *sat, lit assumption);

/* decide.c: the next decision, while some variable is unassigned; and the activities. */
lit sat_next_decision(struct sat *sat);
void sat_bump(struct sat *sat, uint32_t var);
void sat_decay(struct sat *sat);

static inline bool sat_goes_first(const struct order *order, uint32_t var)
{
    return order->rank[var] != NO_VAR && order->kind != SAT_PHASE_ONLY;
}

/* Makes an unassigned variable a candidate for a decision. */
static inline void sat_enqueue(struct order *order, uint32_t var)
{
    bool first = sat_goes_first(order, var);
    if (first && order->kind == SAT_AS_LISTED) {
        if (order->rank[var] < order->cursor)
            order->cursor = order->rank[var];
    } else if (order->activities.place[var] == NOT_IN_HEAP) {
        heap_insert(first ? &order->preferred_heap : &order->free_heap, &order->activities, var);
    }
}

/* check.c */
void sat_check_model(const struct sat *sat);

/* restart.c */
void sat_restart(struct sat *sat);

/* reduce.c: forgets learned clauses, and sweeps out what fixed literals have made useless. */
void sat_reduce(struct sat *sat);
void sat_sweep(struct sat *sat);

#endif
