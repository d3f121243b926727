/* Numbers by name, for what a text defines besides symbols. Each name lies in a numbered scope. */
#ifndef PROTOCOL_FORMATS_DICTIONARY_H
#define PROTOCOL_FORMATS_DICTIONARY_H

#include "core/base/scanner.h"

struct dictionary;

struct dictionary *dictionary_new(struct pool *pool);

/* Where the number of this name is kept, which is NO_VAR at first. It lasts until the next call. */
uint32_t *dictionary_entry(struct dictionary *dictionary, uint32_t scope, struct word name);

/* The number of this name, or NO_VAR. */
uint32_t dictionary_find(struct dictionary *dictionary, uint32_t scope, struct word name);

#endif
