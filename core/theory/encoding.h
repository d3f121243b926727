/* The statements and assumptions in one focus of one snapshot, as clauses over variables of their
 * own. It outlives a query, which may add to it; encoding_rewind takes those additions back. */
#ifndef CORE_THEORY_ENCODING_H
#define CORE_THEORY_ENCODING_H

#include "core/theory/clausify.h"
#include "core/theory/query.h"
#include "core/util/map.h"

struct encoding {
    struct pool *pool;
    struct family clauses; /* the statements' in order, then a query's */
    numbers origins;       /* for each clause of a statement, the statement's slot */
    numbers statements;    /* the slots of those in focus */
    numbers symbols;       /* for each variable, its symbol, or NO_VAR for a helper */
    numbers vars;          /* for each symbol, its variable or NO_VAR; it may stop short */
    uint32_t own_vars;     /* how many variables there are before a query adds any */
    bool has_helpers;      /* among those */

    numbers assumed, trusted; /* the assumptions that have a variable: in H, and in K */

    /* What the snapshot mentions and no variable stands for: assumptions (never two opposite ones)
     * and other symbols. A query pays nothing for these unless its answer lists them. */
    numbers idle, outside;
    double idle_log_probability; /* summed over those with a probability above 0 */
    numbers impossible;          /* those with a probability of 0 */
    lit unweighed;               /* the first with no probability, or NO_LIT */

    bool *mentioned; /* by any statement or assumption, for each of the snapshot's symbols */
    size_t mentioned_room;
    uint32_t symbol_slots;

    /* A slice (core/local) has only what bears on one question, and knows nothing of the rest. */
    bool is_slice;
    struct map slice_vars; /* in place of `vars` */
};

/* Encodes the query's snapshot and focus in `pool`. It works in the query's pool. */
struct encoding *encoding_new(struct pool *pool, const struct query *query);

void encoding_rewind(struct encoding *encoding);

/* The symbols of the query's focus, in its pool; and whether a statement lies within them. */
struct map encoding_map_focus(const struct query *query);
bool encoding_has_in_focus(const struct map *focus, const struct statement *statement);

/* Follows the writes between two snapshots of one lineage, if they all lie outside the query's
 * focus, at a cost that goes by their size. After false, the encoding can only be deleted. */
struct snapshot_extent {
    size_t statements, retractions, assumptions;
};
bool encoding_pass_over(struct encoding *encoding, const struct query *query,
                        struct snapshot_extent before);

static inline uint32_t encoding_find(const struct encoding *encoding, uint32_t symbol)
{
    return symbol < encoding->vars.size ? encoding->vars.at[symbol]
                                        : map_find(&encoding->slice_vars, symbol);
}

/* Returns a new variable for `symbol`, which has none, or for a helper if that is NO_VAR. */
uint32_t encoding_add_var(struct encoding *encoding, uint32_t symbol);

/* Adds the clauses of `code`, which is over variables, as clausify does. */
void encoding_add_formula(struct encoding *encoding, struct clausifier *clausifier, struct set code,
                          bool negated, lit escape);

#endif
