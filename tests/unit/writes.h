/* Helpers for the tests of bases, formats, the index and the store: ways to write and to compare.
 */
#ifndef TESTS_UNIT_WRITES_H
#define TESTS_UNIT_WRITES_H

#include "protocol/formats/formats.h"
#include "tests/unit/harness.h"

/* base_write, but that it returns how the write ended. The error is in the pool's budget. */
enum stop writes_try(struct base *base, struct pool *pool, change_work *work, void *argument);

/* Tries a load whose `length` and `max_nesting` default to the text's own and to 100. */
enum stop writes_try_load(struct base *base, struct pool *pool, struct load *load);

/* Loads a text that must be good. */
struct load writes_load(struct base *base, struct pool *pool, const char *format, const char *text);

/* Retracts one statement that must exist. */
void writes_retract(struct base *base, struct pool *pool, uint64_t id);

/* The number of a symbol that must exist. */
uint32_t writes_symbol(const struct base *base, const char *name);

/* What random writes are made of. The symbols are s0, s1 and so on. */
struct random_writes {
    uint64_t seed;
    uint32_t symbols;
    size_t statements; /* about how many the base should hold */
    bool horn;         /* to keep the base Horn */
    bool no_formulas;
};

/* A change_work for a struct random_writes: a few additions, retractions and assumptions. */
void writes_at_random(struct change *change, void *argument);

/* All that a snapshot holds, with its revision, as text. */
const char *writes_describe(struct pool *pool, const struct snapshot *snapshot);

#endif
