/* Objects that live in a tree of pools of their own, and end with it. */
#ifndef SERVER_OWNED_H
#define SERVER_OWNED_H

#include "core/util/pool.h"

/* A zeroed block in a new tree, which is stored in `pool`. NULL, with the budget's `error` set,
 * when there is no memory: it never unwinds. */
void *owned_try(struct budget *budget, struct meter *meter, size_t size, struct pool **pool);

/* The same, but it unwinds with STOP_MEMORY. */
__attribute__((returns_nonnull)) void *owned_make(struct budget *budget, struct meter *meter,
                                                  size_t size, struct pool **pool);

/* Unwinds with STOP_MEMORY, for a constructor that gave NULL. */
_Noreturn void run_out_of_memory(struct budget *budget);

#endif
