/* Formulas as postfix code, so that no reader of one needs to recurse. */
#ifndef CORE_BASE_FORMULA_H
#define CORE_BASE_FORMULA_H

#include "core/base/scanner.h"
#include "core/sets/family.h"
#include "core/util/lit.h"

/* A formula is a `struct set` of words. A word below FORMULA_FALSE pushes that literal.
 * The operators up to FORMULA_EQUIVALENT are listed from the tightest to the loosest. */
enum formula_word {
    FORMULA_FALSE = 0x7FFFFFF0,
    FORMULA_TRUE,
    FORMULA_NOT, /* takes one operand; the next five take two */
    FORMULA_AND,
    FORMULA_XOR,
    FORMULA_OR,
    FORMULA_IMPLIES,
    FORMULA_EQUIVALENT,
    /* A count comes after its operands and two numbers: its bound, and how many operands it has. */
    FORMULA_AT_LEAST,
    FORMULA_AT_MOST,
    FORMULA_EXACTLY,
};

/* The word for the number n is FORMULA_ZERO + n. It pushes nothing. */
#define FORMULA_ZERO UINT32_C(0x80000000)
enum { FORMULA_HIGHEST_NUMBER = 2000000000 };

static inline bool formula_is_literal(uint32_t word)
{
    return word < FORMULA_FALSE;
}

static inline bool formula_is_number(uint32_t word)
{
    return word >= FORMULA_ZERO;
}

static inline bool formula_is_count(uint32_t word)
{
    return word >= FORMULA_AT_LEAST && word <= FORMULA_EXACTLY;
}

/* How many operands the word at `index` takes. It is not a number. */
static inline uint32_t formula_operands(struct set code, size_t index)
{
    uint32_t word = code.at[index];
    if (formula_is_count(word))
        return code.at[index - 1] - FORMULA_ZERO;
    return word > FORMULA_NOT ? 2 : word == FORMULA_NOT;
}

/* The k of the count at `index`. */
static inline uint32_t formula_bound(struct set code, size_t index)
{
    return code.at[index - 2] - FORMULA_ZERO;
}

/* Ends a count of the last `operands` formulas in `code`. */
static inline void formula_append_count(struct pool *pool, numbers *code, enum formula_word count,
                                        uint32_t bound, size_t operands)
{
    assert(formula_is_count(count) && bound <= FORMULA_HIGHEST_NUMBER);
    uint32_t words[] = {FORMULA_ZERO + bound, FORMULA_ZERO + (uint32_t)operands, count};
    array_append(pool, code, words, 3);
}

/* Gives the number of the symbol with this name, which has no NUL and is not terminated. */
struct namer {
    uint32_t (*symbol)(struct namer *namer, const char *name, size_t length);
};

/* Appends the code of the UTF-8 `text` to `code`. Fails with ERROR_SYNTAX and a place, or with
 * ERROR_TOO_LARGE when it nests deeper than `max_nesting`. Each parenthesis and each negation is a
 * level. */
void formula_parse(struct pool *pool, const char *text, size_t length, size_t max_nesting,
                   struct namer *namer, numbers *code);

/* Reads formulas out of a longer text. Set the first four fields, and zero the rest. */
struct formula_reader {
    struct scanner *scanner;
    struct namer *namer;
    size_t max_nesting;
    /* As in the `rules` format: `#` and `//` start comments, `and`, `or`, `xor` and `not` are never
     * names, and a formula that is whole ends at a line's end, a comment, a ';' or a '['. */
    bool by_lines;

    const char *place; /* of the name that the namer is being asked for */
    ARRAY(struct formula_waiting) waiting;
    size_t nesting, brackets;
};

/* Appends the code of the next formula, and fails as formula_parse does. */
void formula_read(struct formula_reader *reader, numbers *code);

/* Skips white space and the comments of `by_lines`. */
void formula_skip_lines(struct scanner *scanner);

/* How many bytes at the start of `text` make a name that needs no quotes, or `true` or `false`. */
size_t formula_name_length(const char *text, size_t length);

/* Whether a word is a constant, or in some case an operator. Quotes make it a name anywhere. */
bool formula_is_keyword(struct word word);

#endif
