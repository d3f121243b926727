/* The selected minimal sets of a space. Filters, preferences and orders prune inside the search. */
#ifndef CORE_MPL_SELECT_H
#define CORE_MPL_SELECT_H

#include "core/mpl/checker.h"
#include "core/mpl/space.h"
#include "core/sets/selection.h"
#include "core/sets/sink.h"

struct select_options {
    const struct selection *selection;
    struct checker *guard; /* if set, sets that it does not allow are dropped, as by a filter */
    struct sink *cores;    /* if set, given sets that every minimal set meets, as they turn up */
};

/* Gives `sink` the sets. The space is used up. */
void select_sets(struct space *space, const struct select_options *options, struct sink *sink);

#endif
