/* A base loaded from text, with queries and answers written in names. */
#ifndef TESTS_UNIT_TEXT_BASE_H
#define TESTS_UNIT_TEXT_BASE_H

#include "core/answer/answer.h"
#include "core/base/base.h"

struct text_base {
    struct pool *pool;
    struct base *base; /* the caller deletes it */
};

struct text_base text_base_load(struct pool *pool, const char *format, const char *text);

/* Adds to the base. */
void text_base_add(struct text_base *kb, const char *format, const char *text);
void text_base_add_formula(struct text_base *kb, const char *formula);

struct query text_base_query(const struct text_base *kb);

/* Names that the base knows, with spaces between them. */
struct set text_base_literals(const struct text_base *kb, const char *names);
struct set text_base_symbols(const struct text_base *kb, const char *names);

struct set text_base_formula(const struct text_base *kb, const char *text);

/* As "a -b", and as "{a -b} {c}". */
const char *text_base_spell(const struct query *query, struct set literals);
const char *text_base_spell_sets(const struct query *query, const struct family *sets);

/* Text that grows. Zeroed, it is empty; after any printing it is terminated. */
typedef ARRAY(char) script;
__attribute__((format(printf, 3, 4))) void text_base_print(struct pool *pool, script *text,
                                                           const char *format, ...);

/* `pattern` for each number from 1 to `count`, which stands for "@"; the next one stands for "+".
 */
const char *text_base_repeat(struct pool *pool, const char *pattern, uint32_t count);

#endif
