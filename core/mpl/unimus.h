/* Many nogoods of a hard base, by searching inside the union of those found so far (as UNIMUS and
 * ReMUS do). Nogoods mostly differ in a few members, so a small union holds a great many more, and
 * a solver for just those members answers far sooner than one for them all.
 *
 * This shares the time among three ways to the next set, by what each has yielded lately. */
#ifndef CORE_MPL_UNIMUS_H
#define CORE_MPL_UNIMUS_H

#include "core/mpl/space.h"

/* The space can leap, and its solver has no clauses but its own and those that forbid. */
struct unimus *unimus_new(struct space *space);

/* Tells it of a set that the plain search found. It must hear of them all. */
void unimus_note(struct unimus *self, struct set set);

/* Leaps until it has a new minimal set, which the caller is to forbid, or the plain search is due.
 * Says whether it has one. `has_moved` is set if it changed what the space's solver prefers. */
bool unimus_next(struct unimus *self, numbers *set, bool *has_moved);

#endif
