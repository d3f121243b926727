/* The named choices that a text in the `rules` format is checked against. */
#ifndef PROTOCOL_FORMATS_RULES_CHOICES_H
#define PROTOCOL_FORMATS_RULES_CHOICES_H

#include "core/base/names.h"
#include "core/base/scanner.h"
#include "core/base/snapshot.h"

struct named_choice {
    const char *name;
    const char *place; /* in the text, or NULL for one of the base's */
    /* If each of its literals is a symbol `name=value`, they are these in `values`; else none. */
    size_t first, count;
};

struct choice_list {
    struct pool *pool;
    ARRAY(struct named_choice) choices; /* numbered as their names are */
    ARRAY(const char *) values;
    struct names names, known_values;
    struct heap heap;
};

/* The name of a symbol of `source`, which lasts as long as the list. */
typedef const char *symbol_speller(const void *source, uint32_t symbol);

struct choice_list choice_list_make(struct pool *pool, const struct snapshot *snapshot);

/* Adds a choice, if it has a name. If that is taken, it returns the earlier choice, whose values it
 * joins; else NULL. */
const struct named_choice *choice_list_add(struct choice_list *list, const struct statement *choice,
                                           const char *place, symbol_speller *spell,
                                           const void *source);

/* The same for a choice of a snapshot's. */
const struct named_choice *choice_list_add_stored(struct choice_list *list,
                                                  const struct snapshot *snapshot, size_t slot);

/* Each gives a choice, or NULL, that lasts until the list grows: the one with this name; and the
 * one that `symbol` would be a value of, though it has no such value. */
const struct named_choice *choice_list_find(const struct choice_list *list, struct word name);
const struct named_choice *choice_list_find_lacking(const struct choice_list *list,
                                                    const char *symbol);

#endif
