/* A family of sets in factored form: a shared graph of unions and products, which is what the ZDDs
 * of nested modules become when they are put together.
 *
 * The two sides of a union have no set in common, the two sides of a product have no member in
 * common, and no set holds another. So each set is one choice at each union on the way down. */
#ifndef CORE_DIAGRAM_FACTORED_H
#define CORE_DIAGRAM_FACTORED_H

#include "core/diagram/nodes.h"
#include "core/sets/selection.h"
#include "core/sets/sink.h"

/* The family with no set, and the family of the empty set. Neither is a side of another term. */
enum { TERM_NONE, TERM_EMPTY_SET };

enum term_kind { TERM_CONSTANT, TERM_MEMBER, TERM_UNION, TERM_PRODUCT };

struct term {
    enum term_kind kind;
    uint32_t a, b; /* its sides, which are lower terms; or in `a`, the member */
};

struct factored {
    struct pool *pool;
    struct budget *budget;
    uint32_t members; /* all are below this */
    ARRAY(struct term) terms;
    uint32_t root;
    numbers order; /* members, so that a product's side a has only earlier ones than its side b */
};

/* With only the constants, and TERM_NONE as its root. It lives in `pool`. */
struct factored factored_make(struct pool *pool, uint32_t members);

uint32_t factored_member(struct factored *family, uint32_t member);
uint32_t factored_union(struct factored *family, uint32_t a, uint32_t b);
uint32_t factored_product(struct factored *family, uint32_t a, uint32_t b);

/* The union or product of `terms`, as a balanced tree. It empties them. */
uint32_t factored_join(struct factored *family, enum term_kind kind, numbers *terms);

/* Copies the ZDD `root`, with variables[level] as the term for each variable. It drops every other
 * diagram of the store. */
uint32_t factored_from_zdd(struct factored *family, struct nodes *nodes, uint32_t root,
                           const uint32_t *variables);

/* Makes `root` the root, and drops and renumbers terms so that it reaches all of them. */
void factored_keep(struct factored *family, uint32_t root);

static inline bool term_has_sides(struct term term)
{
    return term.kind >= TERM_UNION;
}

/* The rest take a family whose root was set by factored_keep, and leave it so. */

struct count factored_count(const struct factored *family);

/* Gives `sink` every set, or just their number if that is all it wants. */
void factored_list(const struct factored *family, struct sink *sink);

/* Gives `sink` the sets below `root` by rising sum of `weights`, which may be negative. */
void factored_list_in_order(const struct factored *family, uint32_t root, const amount *weights,
                            struct sink *sink);

/* For each term, the least sum of `weights` over one of its sets; in the family's pool. */
amount *factored_least_sums(const struct factored *family, const amount *weights);

/* How much more than `least` is `sum`. */
static inline amount excess_over(amount sum, amount least)
{
    return sum > least ? sum - least : 0;
}

struct halves {
    uint32_t cheapest, rest;
    int64_t cost; /* of the cheapest */
};

/* Splits the sets by whether their sum of `costs` is the least. It adds terms above the root. */
struct halves factored_split(struct factored *family, const int8_t *costs);

/* Keeps the sets whose sum is at most `slack` units above the least. `least` is what
 * factored_least_sums gave, and each union's share of the excess is rounded to whole units. */
void factored_keep_within(struct factored *family, const amount *least, amount unit,
                          uint32_t slack);

/* Keeps the sets that no other beats under PREFERENCE_ELITIST. */
void factored_keep_elite(struct factored *family, const uint32_t *levels);

/* Gives `sink` the selected sets. The family is changed on the way. */
void factored_select(struct factored *family, const struct selection *selection, struct sink *sink);

#endif
