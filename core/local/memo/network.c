/* Following the index: rules for new clauses, and marks on what a write touches. */
#include "core/local/memo/network.h"

#include "core/local/subscriptions.h"

struct node *node_at(struct network *network, uint32_t number)
{
    size_t page = number / NODES_PER_PAGE;
    while (network->pages.size <= page)
        array_push(network->pool, &network->pages, NULL);
    if (!network->pages.at[page])
        network->pages.at[page] = pool_make(network->pool, struct node, NODES_PER_PAGE);
    return &network->pages.at[page][number % NODES_PER_PAGE];
}

static bool is_tracked(const struct network *network, uint32_t symbol)
{
    size_t page = symbol / NODES_PER_PAGE;
    return page < network->pages.size && network->pages.at[page] &&
           network->pages.at[page][symbol % NODES_PER_PAGE].is_tracked;
}

static struct edge *edge_at(const struct network *network, uint32_t number)
{
    return column_at(&network->edges, number - 1, sizeof(struct edge));
}

static bool is_alive(const struct network *network, const struct rule *rule)
{
    return index_is_alive(network->index, rule->clause);
}

bool network_is_horn(const struct network *network, uint32_t clause)
{
    unsigned positives = 0;
    index_each_literal (item, network->index, clause)
        if (!lit_is_negated(item->literal) && positives++)
            return false;
    return true;
}

static void make_stale(struct network *network, uint32_t number)
{
    struct rule *rule = rule_at(network, number);
    struct node *head = node_at(network, rule->head);
    if (rule->next_stale == FRESH) {
        rule->next_stale = head->stale_rules;
        head->stale_rules = number;
    }
}

/* Notes that a node's label may grow or, if `empties`, shrink; and sends the news on. */
static void unsettle(struct network *network, uint32_t number, bool empties)
{
    struct node *node = node_at(network, number);
    node->is_unfit &= !empties;
    empties &= node->label != NULL;
    if (!node->is_settled && !empties)
        return;
    if (node->edges)
        array_push(network->pool, &network->marks, (struct news){number, 0, empties});
    fire_literal(network->index, lit_make(number, false));
    node->is_settled = false;
    if (empties) {
        label_release(&network->shelf, node->label);
        node->label = NULL;
        node->was_emptied = true;
    }
}

static void spread_marks(struct network *network)
{
    while (network->marks.size) {
        spend(network, 3);
        network->index->steps++;
        struct news *mark = &array_last(&network->marks);
        uint32_t *link = mark->last_edge ? &edge_at(network, mark->last_edge)->next
                                         : &node_at(network, mark->node)->edges;
        if (!*link) {
            network->marks.size--;
            continue;
        }
        const struct edge *edge = edge_at(network, *link);
        const struct rule *rule = rule_at(network, edge->rule);
        if (!is_alive(network, rule)) {
            *link = edge->next;
            continue;
        }
        mark->last_edge = *link;
        make_stale(network, edge->rule);
        unsettle(network, rule->head, mark->empties);
    }
}

/* Adds a fresh rule, and returns its number. */
static uint32_t add_rule(struct network *network, uint32_t clause, uint32_t head)
{
    struct node *node = node_at(network, head);
    struct rule *rule = column_push(network->pool, &network->rules, sizeof *rule);
    *rule = (struct rule){clause, head, node->rules, FRESH};
    node->rules = network->rules.size;
    if (!network_is_horn(network, clause))
        return node->rules;
    index_each_literal (item, network->index, clause) {
        if (!lit_is_negated(item->literal))
            continue;
        struct node *antecedent = node_at(network, lit_var(item->literal));
        struct edge *edge = column_push(network->pool, &network->edges, sizeof *edge);
        *edge = (struct edge){node->rules, antecedent->edges};
        antecedent->edges = network->edges.size;
    }
    return node->rules;
}

static bool is_tracked_head(const struct network *network, lit literal)
{
    return !lit_is_negated(literal) && is_tracked(network, lit_var(literal));
}

/* Only a clause with one head is tried out, so this is not stopped halfway. */
static void see_clause(struct network *network, uint32_t clause)
{
    index_each_literal (item, network->index, clause) {
        uint32_t head = lit_var(item->literal);
        if (!is_tracked_head(network, item->literal))
            continue;
        bool is_idle = network_is_horn(network, clause) && rule_is_idle(network, clause, head);
        uint32_t rule = add_rule(network, clause, head);
        if (!is_idle) {
            make_stale(network, rule);
            unsettle(network, head, false);
        }
    }
}

void network_lose_clause(struct network *network, uint32_t clause)
{
    if (network && clause < network->next_clause)
        index_each_literal (item, network->index, clause)
            if (is_tracked_head(network, item->literal))
                unsettle(network, lit_var(item->literal), true);
}

void network_reassume(struct network *network, lit literal)
{
    if (network && is_tracked_head(network, literal))
        unsettle(network, lit_var(literal), !index_is_assumed(network->index, literal));
}

/* Marks spread first, since judging a new rule relies on the labels that stand. */
void network_catch_up(struct network *network)
{
    if (!network)
        return;
    struct index *index = network->index;
    for (; network->next_clause < index->clauses.size; network->next_clause++, index->steps++) {
        spread_marks(network);
        spend(network, 1 + index->clauses.at[network->next_clause].size);
        if (index_is_alive(index, network->next_clause))
            see_clause(network, network->next_clause);
    }
    spread_marks(network);
}

static void read_clauses(struct network *network, uint32_t var, struct node *node)
{
    for (const struct occurrence *item; (item = index_occurrence(network->index, &node->unread));) {
        make_stale(network, add_rule(network, item->clause, var));
        node->unread = item->next;
        spend(network, 6);
    }
}

static void make_all_stale(struct network *network, struct node *node)
{
    for (uint32_t *link = &node->rules; *link;) {
        spend(network, 2);
        struct rule *rule = rule_at(network, *link);
        if (is_alive(network, rule)) {
            make_stale(network, *link);
            link = &rule->next;
        } else {
            *link = rule->next;
        }
    }
    node->was_emptied = false;
}

void network_prepare(struct network *network, uint32_t number)
{
    struct node *node = node_at(network, number);
    if (!node->is_tracked) {
        node->is_tracked = true;
        node->unread = network->index->vars.at[number].occurrences[0];
    }
    read_clauses(network, number, node);
    if (node->was_emptied)
        make_all_stale(network, node);
}
