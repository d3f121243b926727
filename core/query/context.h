/* The contexts of environments: the symbols of S that each entails with K. */
#ifndef CORE_QUERY_CONTEXT_H
#define CORE_QUERY_CONTEXT_H

#include "core/reasoning/backbone.h"

struct contexts {
    const struct theory *theory;
    struct prover prover;
    struct backbone backbone;
    numbers literals; /* the last context found, over symbols */
    size_t constant;  /* how many of them are in every context */
};

/* With `adopts_idle`, every environment also holds the idle assumptions of H. */
struct contexts *contexts_new(const struct theory *theory, bool adopts_idle, struct answer *answer);

/* Finds the context of `environment`, which is over variables. False if that is inconsistent. */
bool contexts_find(struct contexts *contexts, struct set environment);

#endif
