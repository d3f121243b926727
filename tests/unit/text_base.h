/* A base loaded from text, with queries and answers written in names. */
#ifndef TESTS_UNIT_TEXT_BASE_H
#define TESTS_UNIT_TEXT_BASE_H

#include "core/answer/answer.h"
#include "core/base/base.h"

struct desk {
    struct pool *pool;
    struct base *base; /* the caller deletes it */
};

struct desk desk_load(struct pool *pool, const char *format, const char *text);

/* Adds to the base. */
void desk_add(struct desk *desk, const char *format, const char *text);
void desk_add_formula(struct desk *desk, const char *formula);

struct query desk_query(const struct desk *desk);

/* Names that the base knows, with spaces between them. */
struct set desk_literals(const struct desk *desk, const char *names);
struct set desk_symbols(const struct desk *desk, const char *names);

struct set desk_formula(const struct desk *desk, const char *text);

/* As "a -b", and as "{a -b} {c}". */
const char *desk_spell(const struct query *query, struct set literals);
const char *desk_spell_sets(const struct query *query, const struct family *sets);

/* Text that grows. Zeroed, it is empty; after any printing it is terminated. */
typedef ARRAY(char) script;
__attribute__((format(printf, 3, 4))) void desk_print(struct pool *pool, script *text,
                                                      const char *format, ...);

/* `pattern` for each number from 1 to `count`, which stands for "@"; the next one stands for "+".
 */
const char *desk_repeat(struct pool *pool, const char *pattern, uint32_t count);

#endif
