/* The kernel's state, and what its files call in one another. Not for use outside core/sat. */
#ifndef CORE_SAT_INTERNAL_H
#define CORE_SAT_INTERNAL_H

#include "core/sat/heap.h"
#include "core/sat/queue.h"
#include "core/sat/sat.h"

/* A clause of three or more literals, in the arena. The first two are watched, and a clause that
 * is a reason has the literal that it forced first. */
struct clause {
    uint32_t size;
    uint32_t glue : 27, is_learned : 1, is_garbage : 1, is_vivified : 1, lives : 2;
    uint32_t searched; /* where the last search for a new watch ended */
    lit lits[];
};

enum { CLAUSE_HEADER_WORDS = sizeof(struct clause) / sizeof(uint32_t) };

/* The tiers of learned clauses. */
enum { GLUE_KEPT_FOR_GOOD = 2, GLUE_WORTH_TWO_LIVES = 6 };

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
    struct queue queue; /* in place of the heaps, in the focused mode */
};

enum mode {
    MODE_PLAIN,   /* until a question proves hard: activities, and restarts by Luby */
    MODE_FOCUSED, /* the queue, and a restart as soon as the glue rises */
    MODE_STABLE,  /* activities, target phases, and few restarts */
};

/* The values of the longest trail with no conflict, over those of shorter ones. */
struct trail_record {
    ARRAY(int8_t) signs; /* by variable: 1, -1, or 0 for none */
    size_t length;
};

/* The state of a long search. Turns are counted in ticks, and the rest in conflicts. */
struct modes {
    enum mode present;
    uint64_t began_at;
    uint64_t turns, turn_began_at, first_turn;
    uint64_t rephasings, rephase_at, rephased_at /* in ticks */;
    struct trail_record target, best;
    ARRAY(bool) walked;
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
    struct pool *pool, *scratch;
    struct sat_statistics *statistics, own_statistics;
    uint32_t vars, room;
    bool is_refuted;
    bool is_probing;  /* so the values that are undone are not worth saving */
    bool knows_model; /* the saved phases are one, under the assumptions */

    int8_t *values; /* by literal: 1, -1, or 0 while unassigned */
    struct assignment *assignments;
    struct watchers *watchers;
    struct lists lists;
    size_t binary_watches;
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
    uint64_t stamp;

    uint64_t ticks; /* work not yet charged to the budget */
    uint64_t spent; /* and work charged */
    uint64_t conflicts, restarts, reductions;
    uint64_t restart_at, reduce_at, vivify_at, vivified_at /* in ticks */;
    double fast_glue, slow_glue; /* moving averages */
    struct modes modes;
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

static inline uint32_t sat_clause_after(const struct sat *sat, uint32_t place)
{
    return place + CLAUSE_HEADER_WORDS + sat_clause(sat, place)->size;
}

static inline uint64_t sat_patience(const struct sat *sat, uint64_t usual)
{
    return budget_patience(pool_budget(sat->pool), usual);
}

/* Spends the ticks, and so may unwind. */
static inline void sat_charge(struct sat *sat)
{
    uint64_t ticks = sat->ticks;
    sat->spent += ticks;
    sat->ticks = 0;
    budget_spend(pool_budget(sat->pool), ticks);
}

static inline void sat_assign(struct sat *sat, lit literal, uint32_t reason)
{
    assert(!sat->values[literal]);
    sat->values[literal] = 1;
    sat->values[lit_not(literal)] = -1;
    sat->assignments[lit_var(literal)] = (struct assignment){sat_level(sat), reason};
    sat->trail.at[sat->trail.size++] = literal;
}

/* Clears all but the first `kept` of the marks. */
static inline void sat_unmark(struct sat *sat, size_t kept)
{
    uint8_t *marks = sat->marks;
    for (size_t i = kept, end = sat->marked.size; i < end; i++)
        marks[sat->marked.at[i]] = MARK_NONE;
    sat->marked.size = kept;
}

static inline void sat_open_level(struct sat *sat)
{
    sat->level_starts.at[sat->level_starts.size++] = (uint32_t)sat->trail.size;
}

static inline void sat_decide(struct sat *sat, lit literal)
{
    sat_open_level(sat);
    sat_assign(sat, literal, NO_REASON);
}

/* The decision that follows `level`. */
static inline lit sat_decision(const struct sat *sat, uint32_t level)
{
    return sat->trail.at[sat->level_starts.at[level]];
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

/* sat.c: an empty pool for one pass. What an unwinding leaves there goes at the next. */
struct pool *sat_scratch(struct sat *sat);
void sat_drop_scratch(struct sat *sat);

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

/* As sat_add, for a clause that follows from the others. */
void sat_add_entailed(struct sat *sat, struct set clause, uint32_t glue);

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

/* decide.c: the next decision, while some variable is unassigned; how many levels of free decisions
 * a restart would make again; and the bumping of a conflict's variables. */
lit sat_next_decision(struct sat *sat);
uint32_t sat_levels_made_again(struct sat *sat, uint32_t level);
void sat_bump(struct sat *sat, struct set vars);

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

/* restart.c: what is due between conflicts, of a restart and the following three. */
void sat_restart(struct sat *sat);

/* mode.c. The second is for when a question ends, or the variables or their order change. */
bool sat_switch_mode_if_due(struct sat *sat);
void sat_leave_modes(struct sat *sat);

/* rephase.c. The last is for a conflict in the stable mode. */
void sat_rephase(struct sat *sat);
void sat_reset_phases(struct sat *sat);
void sat_record_trail(struct sat *sat);

/* vivify.c */
void sat_vivify(struct sat *sat);

/* walk.c: with the assumptions propagated, walks from `start`, and leaves there where it ended. */
bool sat_walk_from(struct sat *sat, bool *start, uint64_t ticks);

/* reduce.c: forgets learned clauses, and sweeps out what fixed literals have made useless. */
void sat_reduce(struct sat *sat);
void sat_sweep(struct sat *sat);

#endif
