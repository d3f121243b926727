/* The memo: labels of the variables that only definite clauses lead to, kept between queries and
 * extended by what the writes since have touched. It spares a slice the walk through a deep cone.
 *
 * A node's label holds the minimal sets of assumptions that derive it, consistent or not, so a new
 * nogood changes none. Once the marks below have spread, these hold:
 *
 *   - Each set of a label derives its node. So a label can be extended from where it stands, which
 *     over cycles gives the least fixed point. A retraction empties the labels downstream of it.
 *   - A settled node's label is whole, and its rules' antecedents are settled.
 *   - A rule that may add to its head's label is in that head's list of stale rules. */
#ifndef CORE_LOCAL_MEMO_NETWORK_H
#define CORE_LOCAL_MEMO_NETWORK_H

#include "core/local/index.h"
#include "core/local/memo/label.h"

/* Rules and edges are numbered from 1, so that a zeroed node has empty lists. */
struct node {
    struct label *label;
    uint32_t rules, stale_rules; /* that conclude it */
    uint32_t edges;              /* to the rules that use it */
    uint32_t unread;             /* where the walk over its occurrences stands */
    uint32_t visit;              /* when a search last came to it */
    bool is_tracked : 1, is_settled : 1;
    bool was_emptied : 1; /* so all its rules are to be made stale */
    bool is_unfit : 1;    /* its label is too large, or one of its rules is not definite */
};

enum { NODES_PER_PAGE = 32 };

struct rule {
    uint32_t clause, head;
    uint32_t next;
    uint32_t next_stale; /* or FRESH */
};
#define FRESH UINT32_MAX

struct edge {
    uint32_t rule, next;
};

/* News that is on its way along a node's edges. */
struct news {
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
    struct index *index;
    uint32_t next_clause; /* the first not yet seen */
    ARRAY(struct node *) pages;
    struct column rules, edges;
    struct shelf shelf;
    ARRAY(struct news) marks;
    uint32_t visits;
    uint64_t allowance, give_up_at; /* in ticks */

    /* Scratch. */
    ARRAY(struct frame) path;
    numbers open_nodes;
    struct draft result, products[2];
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

/* Whether a clause has no more than one positive literal. */
bool network_is_horn(const struct network *network, uint32_t clause);

/* network.c: the index reports each loss and each changed assumption, and then has the memo take in
 * the new clauses. NULL is allowed. */
void network_lose_clause(struct network *network, uint32_t clause);
void network_reassume(struct network *network, lit literal);
void network_catch_up(struct network *network);

/* Gives an unsettled node all its rules, and makes stale those that must be. */
void network_prepare(struct network *network, uint32_t number);

/* settle.c: the whole label of a variable, over the index's literals. False if a node on the way is
 * unfit, or if that takes longer than it is worth. It makes the index's memo. */
bool network_find_label(struct index *index, uint32_t var, const struct label **label);

/* Whether a rule's antecedents are settled, and it adds nothing to its settled head. */
bool rule_is_idle(struct network *network, uint32_t clause, uint32_t head);

#endif
