/* Unit propagation: binary clauses first, then two watched literals with blockers. */
#include "core/sat/internal.h"

static inline bool propagate_binaries(struct sat *sat, lit falsified)
{
    const struct watchers *watchers = &sat->watchers[falsified];
    const lit *others = watchers->binaries;
    const int8_t *values = sat->values;
    for (uint32_t i = 0, count = watchers->binary_count; i < count; i++) {
        lit other = others[i];
        if (values[other] > 0)
            continue;
        if (values[other] < 0) {
            sat->conflict = sat_reason(REASON_BINARY, falsified);
            sat->conflict_other = other;
            return false;
        }
        sat_assign(sat, other, sat_reason(REASON_BINARY, falsified));
    }
    return true;
}

/* The place of an unwatched literal that is not false, or 0. Going on from where the last search
 * ended keeps a long clause from costing its length squared along one trail. */
static inline uint32_t find_new_watch(const int8_t *values, struct clause *clause)
{
    uint32_t start = clause->searched;
    for (uint32_t i = start, size = clause->size; i < size; i++)
        if (values[clause->lits[i]] >= 0)
            return clause->searched = i;
    for (uint32_t i = 2; i < start; i++)
        if (values[clause->lits[i]] >= 0)
            return clause->searched = i;
    return 0;
}

static inline bool propagate_watches(struct sat *sat, lit falsified)
{
    struct watchers *watchers = &sat->watchers[falsified];
    if (!watchers->watch_count)
        return true;
    const int8_t *values = sat->values;
    uint32_t *arena = sat->arena.at;
    struct watch *kept = watchers->watches, *next = kept, *end = kept + watchers->watch_count;
    uint64_t visits = watchers->watch_count / 4;
    bool holds = true;
    while (next != end) {
        struct watch watch = *kept++ = *next++;
        if (values[watch.blocker] > 0)
            continue;
        visits++;
        struct clause *clause = (struct clause *)(arena + watch.clause);
        lit other = clause->lits[0] ^ clause->lits[1] ^ falsified;
        kept[-1].blocker = other;
        if (values[other] > 0)
            continue;
        uint32_t place = find_new_watch(values, clause);
        clause->lits[0] = other;
        if (place) {
            clause->lits[1] = clause->lits[place];
            clause->lits[place] = falsified;
            sat_watch(sat, clause->lits[1], other, watch.clause);
            kept--;
            continue;
        }
        clause->lits[1] = falsified;
        if (values[other] < 0) {
            sat->conflict = sat_reason(REASON_CLAUSE, watch.clause);
            sat->conflict_other = other;
            holds = false;
            break;
        }
        sat_assign(sat, other, sat_reason(REASON_CLAUSE, watch.clause));
    }
    while (next != end)
        *kept++ = *next++;
    watchers->watch_count = (uint32_t)(kept - watchers->watches);
    sat->ticks += visits;
    return holds;
}

bool sat_propagate_trail(struct sat *sat)
{
    size_t start = sat->propagated;
    bool holds = !sat->limits.size || start < sat->trail.size || sat_propagate_limits(sat);
    while (holds && sat->propagated < sat->trail.size) {
        lit falsified = lit_not(sat->trail.at[sat->propagated++]);
        holds = propagate_binaries(sat, falsified) && propagate_watches(sat, falsified);
        if (sat->limits.size && holds && sat->propagated == sat->trail.size)
            holds = sat_propagate_limits(sat);
    }
    sat->statistics->propagations += sat->propagated - start;
    sat->ticks += sat->propagated - start;
    return holds;
}
