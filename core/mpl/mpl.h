/* MPL: listing the minimal candidates of a space, each final when found.
 *
 * The members are decided before all else, and absent first, so the first model is minimal. Then a
 * clause forbids that set and its supersets, and the search goes on from where that clause bites.
 */
#ifndef CORE_MPL_MPL_H
#define CORE_MPL_MPL_H

#include "core/mpl/space.h"
#include "core/sets/sink.h"

/* How the next set is looked for. The search moves down the first three as conflicts mount up. */
enum mpl_style {
    MPL_RESTING, /* members never seen go first, so they stay on the trail from model to model */
    MPL_ACTIVE,  /* the members go by activity */
    MPL_FREE,    /* any variable goes first, and each model is then shrunk */
    MPL_TIED,    /* any variable goes first, since the caller knows every model to be minimal */
    MPL_FIXED,   /* the members go in a given order */
};

/* Zeroed but for `space`, it is ready. Others may use the solver between calls. */
struct mpl {
    struct space *space;
    numbers set;           /* the last one found */
    bool may_leap;         /* the solver has no clauses but the space's own and those that forbid */
    struct sink *onlooker; /* if set, it is shown qualifying sets before they are known minimal */

    enum mpl_style style;
    bool has_order; /* the solver is set up for `style` */
    numbers order, assumptions, trace;
    uint64_t models, conflicts; /* in this style */
    struct unimus *unimus;      /* made when first needed */
    uint64_t pause_at;          /* the tick from which a search may give up, or 0 for never */
    bool has_paused; /* the last search did, so it showed nothing, and can be asked again */
};

/* Sets `has_paused` by the time, and returns it. */
bool mpl_pause_if_due(struct mpl *mpl);

/* sat_solve_within, which also gives SAT_UNKNOWN if it pauses. */
enum sat_result mpl_solve(struct mpl *mpl, struct set assumptions, uint64_t conflicts);

/* Finds a confirmed candidate that is minimal under `assumptions`, and forbids it. False when there
 * is none. Under assumptions or clauses that only keep members out, it is a minimal set. */
bool mpl_next(struct mpl *mpl, struct set assumptions);

/* From now on each set is the first one left in this order: the earlier a member, the more surely
 * it is absent. `members` lists them all. */
void mpl_fix_order(struct mpl *mpl, struct set members);

/* Says that no candidate left holds another, so that any model will do. */
void mpl_trust_every_model(struct mpl *mpl);

/* Has the solver try each member absent, but in no special order: for searches led by cores. */
void mpl_loosen(struct mpl *mpl);

/* Reads the solver's model into `set`, and says whether the space confirms it. */
bool mpl_confirm_model(struct mpl *mpl);

#endif
