/* Inside a memo: the part of a Horn base that queries have reached, as nodes and rules.
 *
 * A node is a symbol, or one statement that concludes a contradiction. Its label holds the minimal
 * sets of assumptions that derive it, consistent or not: nogoods are taken out only of answers, so
 * a new nogood changes no other node. Once the marks below have spread, these hold:
 *
 *   - Each set of a label derives its node. So a label can be extended from where it stands, which
 *     over cycles gives the least fixed point. A retraction empties the labels downstream of it.
 *   - A settled node's label is whole, and its rules' antecedents are settled.
 *   - A rule that may add to its head's label is in that head's list of stale rules.
 *
 * Work stops at any budget_spend, so they hold at each one. Running out of memory ends the network.
 */
#ifndef CORE_MEMO_NETWORK_H
#define CORE_MEMO_NETWORK_H

#include "core/base/snapshot.h"
#include "core/memo/label.h"

/* Rules, edges and entries are numbered from 1, so that a zeroed node has empty lists. */
struct node {
    struct label *label;
    uint32_t rules, stale_rules; /* that conclude it */
    uint32_t edges;              /* to the rules that use it */
    union {
        struct {              /* a symbol's */
            uint32_t unread;  /* where the walk over its statements stands */
            uint32_t nogoods; /* the entries whose last member it is */
        };
        struct { /* a contradiction's */
            uint32_t slot;
            uint32_t generation; /* its entries of other generations are out of date */
        };
    };
    uint32_t visit; /* when a search last came to it */
    bool is_tracked : 1, is_settled : 1, is_assumed : 1;
    bool was_emptied : 1; /* so all its rules are to be made stale */
    bool is_too_large : 1;
};

/* A node's number is its symbol, or this plus its place among the contradictions. */
#define CONTRADICTION 0x80000000U

enum { NODES_PER_PAGE = 128 };

struct rule {
    uint32_t slot, head;
    uint32_t next;
    uint32_t next_stale; /* or FRESH */
};

#define FRESH UINT32_MAX

struct edge {
    uint32_t rule, next;
};

/* One set of a settled contradiction's label. */
struct nogood_entry {
    uint32_t node, generation, offset, next;
};

/* News that is on its way along a node's edges. */
struct mark {
    uint32_t node;
    uint32_t last_edge; /* that it has passed, or 0 */
    bool empties;
};

struct frame {
    uint32_t node, rule, antecedent; /* how far the search has come */
    uint32_t lowest_visit;
};

struct network {
    struct pool *pool;
    const struct snapshot *snapshot; /* for the present call */
    uint64_t lineage, revision;
    size_t next_slot, next_retraction, next_assumption; /* the first not yet seen */

    ARRAY(struct node *) pages;
    struct column contradictions; /* nodes, by rising slot */
    struct column rules, edges, entries;
    struct shelf shelf;
    ARRAY(struct mark) marks;
    numbers unsettled;                      /* the contradictions that are */
    uint32_t empty_nogoods, unused_entries; /* lists of entries */
    uint32_t visits;

    /* Scratch. */
    ARRAY(struct frame) path;
    numbers open_nodes;
    struct draft result, products[2];
    struct family answer;
};

static inline struct rule *rule_at(const struct network *network, uint32_t number)
{
    return column_at(&network->rules, number - 1, sizeof(struct rule));
}

static inline void spend(const struct network *network, uint64_t ticks)
{
    budget_spend(pool_budget(network->pool), ticks);
}

struct node *node_at(struct network *network, uint32_t number);

/* The literal at `index`, from 0 to the body's size, of a statement read as a clause; or NO_LIT. */
static inline lit clause_literal(const struct statement *statement, size_t index)
{
    if (index == statement->body.size)
        return statement->head;
    return statement->body.at[index] ^ (statement->form == STATEMENT_JUSTIFICATION);
}

/* The antecedent that is there, as a symbol, or NO_VAR. */
static inline uint32_t antecedent_at(const struct statement *statement, size_t index)
{
    lit literal = clause_literal(statement, index);
    return literal != NO_LIT && lit_is_negated(literal) ? lit_var(literal) : NO_VAR;
}

/* network.c: takes in the writes up to the present snapshot, and spreads their marks. */
void network_catch_up(struct network *network);

/* Gives an unsettled node all its rules, and makes stale those that must be. */
void network_prepare(struct network *network, uint32_t number);

/* settle.c: makes a node's label whole. Stops with STOP_LIMIT if one on the way is too large. */
void network_settle(struct network *network, uint32_t number);

/* Whether a rule's antecedents are settled, and it adds nothing to its settled head. */
bool rule_is_idle(struct network *network, const struct statement *statement, uint32_t head);

/* nogoods.c: these settle what they need, and add to `answer` the sets that lie `within` some
 * rising literals, or all of them if that is NULL. */
void network_answer_label(struct network *network, uint32_t symbol, const struct set *within);
void network_answer_nogoods(struct network *network, const struct set *within);

#endif
