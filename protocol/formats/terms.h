/* Boolean terms that share their parts, and the formula statements that they become. Gates of
 * netlists and of fault trees are built from them. */
#ifndef PROTOCOL_FORMATS_TERMS_H
#define PROTOCOL_FORMATS_TERMS_H

#include "protocol/formats/loader.h"

/* An index into a `struct terms`. */
typedef uint32_t term;

enum { TERM_FALSE, TERM_TRUE };

#define NO_TERM UINT32_MAX

/* The operators go from the tightest to the loosest. */
enum term_kind {
    TERM_CONSTANT,
    TERM_SYMBOL,   /* `left` is its number */
    TERM_NET,      /* `left` is an index into the map that term_state is given */
    TERM_AT_LEAST, /* `right` is the count, and `left` the operands, joined by TERM_COMMA */
    TERM_NOT,
    TERM_AND,
    TERM_XOR,
    TERM_OR,
    TERM_IMPLIES,
    TERM_EQUIVALENT,
    TERM_COMMA,
};

struct term_node {
    enum term_kind kind;
    uint32_t left, right;
};

struct terms {
    struct loader *loader;
    ARRAY(struct term_node) nodes;
    ARRAY(struct term_visit) path;
    struct writer text;
};

struct terms terms_make(struct loader *loader);

/* Forgets all terms but the first `count`, which include the constants. */
static inline void terms_truncate(struct terms *terms, size_t count)
{
    assert(count > TERM_TRUE);
    terms->nodes.size = count;
}

/* A term exactly as it is given. */
term term_make(struct terms *terms, enum term_kind kind, uint32_t left, uint32_t right);

/* The same, but just `next` if `first` is NO_TERM: for chaining any number of operands. */
term term_chain(struct terms *terms, enum term_kind kind, term first, term next);

/* These work constants out. `kind` is TERM_AND, TERM_XOR or TERM_OR. */
term term_not(struct terms *terms, term operand);
term term_join(struct terms *terms, enum term_kind kind, term left, term right);
term term_choose(struct terms *terms, term condition, term if_true, term if_false);

/* Adds `formula` to the base, as a statement whose head is the symbol `head`. Fails at `place` if
 * it nests too deep, or if it is too long with its shared parts written out. */
void term_state(struct terms *terms, const char *place, term formula, uint32_t head,
                const uint32_t *symbol_of_net);

#endif
