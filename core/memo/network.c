/* Following the base: rules for new statements, and marks on what a write touches. */
#include "core/memo/network.h"

struct node *node_at(struct network *network, uint32_t number)
{
    if (number >= CONTRADICTION)
        return column_at(&network->contradictions, number - CONTRADICTION, sizeof(struct node));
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
    struct statement statement;
    return snapshot_statement(network->snapshot, rule->slot, &statement);
}

/* The symbol that a Horn statement concludes, or NO_VAR. */
static uint32_t conclusion_of(const struct statement *statement)
{
    for (size_t i = statement->body.size + 1; i--;)
        if (!lit_is_negated(clause_literal(statement, i)))
            return lit_var(clause_literal(statement, i));
    return NO_VAR;
}

/* "-a implies -b" concludes a, but the base does not list it among the statements with head a. */
static bool hides_conclusion(const struct statement *statement, uint32_t conclusion)
{
    return statement->form == STATEMENT_JUSTIFICATION &&
           statement->head != lit_make(conclusion, false);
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
    node->is_too_large &= !empties;
    empties &= node->label != NULL;
    if (!node->is_settled && !empties)
        return;
    if (number < CONTRADICTION) {
        if (node->edges)
            array_push(network->pool, &network->marks, (struct mark){number, 0, empties});
    } else if (node->is_settled) {
        node->generation++;
        array_push(network->pool, &network->unsettled, number);
    }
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
        struct mark *mark = &array_last(&network->marks);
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
static uint32_t add_rule(struct network *network, size_t slot, const struct statement *statement,
                         uint32_t head)
{
    struct node *node = node_at(network, head);
    struct rule *rule = column_push(network->pool, &network->rules, sizeof *rule);
    *rule = (struct rule){slot, head, node->rules, FRESH};
    node->rules = network->rules.size;
    for (size_t i = 0; i <= statement->body.size; i++) {
        if (antecedent_at(statement, i) == NO_VAR)
            continue;
        struct node *antecedent = node_at(network, antecedent_at(statement, i));
        struct edge *edge = column_push(network->pool, &network->edges, sizeof *edge);
        *edge = (struct edge){node->rules, antecedent->edges};
        antecedent->edges = network->edges.size;
    }
    return node->rules;
}

static uint32_t add_contradiction(struct network *network, size_t slot)
{
    uint32_t number = CONTRADICTION + network->contradictions.size;
    struct node *node = column_push(network->pool, &network->contradictions, sizeof *node);
    *node = (struct node){.slot = slot, .is_tracked = true};
    array_push(network->pool, &network->unsettled, number);
    return number;
}

static uint32_t find_contradiction(struct network *network, size_t slot)
{
    uint32_t low = 0, high = network->contradictions.size;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (node_at(network, CONTRADICTION + middle)->slot < slot)
            low = middle + 1;
        else
            high = middle;
    }
    return CONTRADICTION + low;
}

static void see_statement(struct network *network)
{
    size_t slot = network->next_slot;
    struct statement statement;
    if (!snapshot_statement(network->snapshot, slot, &statement))
        return;
    uint32_t head = conclusion_of(&statement);
    if (head == NO_VAR)
        head = add_contradiction(network, slot);
    else if (!is_tracked(network, head) && !hides_conclusion(&statement, head))
        return;
    bool is_idle = rule_is_idle(network, &statement, head);
    uint32_t rule = add_rule(network, slot, &statement, head);
    if (!is_idle) {
        make_stale(network, rule);
        unsettle(network, head, false);
    }
}

static void see_retraction(struct network *network)
{
    size_t slot = snapshot_retracted(network->snapshot, network->next_retraction);
    if (slot >= network->next_slot)
        return;
    struct statement statement = snapshot_slot(network->snapshot, slot);
    uint32_t head = conclusion_of(&statement);
    if (head == NO_VAR)
        unsettle(network, find_contradiction(network, slot), true);
    else if (is_tracked(network, head))
        unsettle(network, head, true);
}

static void see_assumption(struct network *network)
{
    lit literal = snapshot_reassumed(network->snapshot, network->next_assumption);
    if (lit_is_negated(literal) || !is_tracked(network, lit_var(literal)))
        return;
    struct node *node = node_at(network, lit_var(literal));
    if (node->is_assumed == snapshot_find_assumption(network->snapshot, literal, NULL))
        return;
    node->is_assumed = !node->is_assumed;
    unsettle(network, lit_var(literal), !node->is_assumed);
}

/* Losses come first, since judging a new rule relies on the labels that stand. */
void network_catch_up(struct network *network)
{
    const struct snapshot *snapshot = network->snapshot;
    for (; network->next_retraction < snapshot_retractions(snapshot); network->next_retraction++) {
        spend(network, 4);
        see_retraction(network);
    }
    for (; network->next_assumption < snapshot_assumption_slots(snapshot);
         network->next_assumption++) {
        spend(network, 2);
        see_assumption(network);
    }
    for (; network->next_slot < snapshot_statement_slots(snapshot); network->next_slot++) {
        spread_marks(network);
        spend(network, 2);
        see_statement(network);
    }
    spread_marks(network);
}

static void read_statements(struct network *network, uint32_t symbol, struct node *node)
{
    struct mentions walk = {network->snapshot, node->unread};
    for (size_t slot; mentions_next(&walk, &slot);) {
        struct statement statement = snapshot_slot(network->snapshot, slot);
        if (conclusion_of(&statement) == symbol && !hides_conclusion(&statement, symbol))
            make_stale(network, add_rule(network, slot, &statement, symbol));
        node->unread = walk.next;
        spend(network, 4 + statement.body.size);
    }
    node->unread = walk.next;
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
        node->is_assumed =
            snapshot_find_assumption(network->snapshot, lit_make(number, false), NULL);
        node->unread = snapshot_mentions(network->snapshot, number, ROLE_HEAD).next;
    }
    if (number < CONTRADICTION)
        read_statements(network, number, node);
    if (node->was_emptied)
        make_all_stale(network, node);
}
