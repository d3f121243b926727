/* Extending labels. A search goes back along stale rules, and settles each strongly connected
 * component as it is closed (Tarjan), so what was finished stays so when time runs out. */
#include "core/local/memo/network.h"

enum { LARGEST_TRIAL = 2048, KEPT_SCRATCH = 4096 };

/* Kept labels pay only if questions keep coming. So a search gets ticks for each rule that it
 * reads, and for each earlier question, up to so many for each clause of the base. */
enum { TICKS_PER_RULE = 100, TICKS_PER_QUESTION = 4000, TICKS_PER_CLAUSE = 400 };

static const struct set no_members;

/* The node of an antecedent, or NULL for the head. */
static struct node *antecedent_at(struct network *network, const struct occurrence *item)
{
    return lit_is_negated(item->literal) ? node_at(network, lit_var(item->literal)) : NULL;
}

/* The minimal unions of one set from each antecedent's label, or NULL if they are too many. */
static const struct draft *multiply(struct network *network, uint32_t clause)
{
    struct draft *product = &network->products[0], *next = &network->products[1];
    draft_load(network->pool, product, NULL);
    index_each_literal (item, network->index, clause)
        if (antecedent_at(network, item) && !antecedent_at(network, item)->label)
            return product;
    draft_add_union(network->pool, product, no_members, no_members);
    index_each_literal (item, network->index, clause) {
        if (!antecedent_at(network, item))
            continue;
        const struct label *label = antecedent_at(network, item)->label;
        draft_load(network->pool, next, NULL);
        for (size_t j = 0; j < product->sets.size; j++)
            label_each (offset, label) {
                draft_add_union(network->pool, next, draft_at(product, j),
                                label_set(label, offset));
                if (draft_is_too_large(next))
                    return NULL;
            }
        struct draft *done = product;
        product = next;
        next = done;
    }
    return product;
}

enum growth { UNCHANGED, GROWN, TOO_LARGE };

/* Adds to `result` what a clause derives. */
static enum growth apply(struct network *network, uint32_t clause)
{
    const struct draft *product = multiply(network, clause);
    if (!product)
        return TOO_LARGE;
    bool has_grown = false;
    for (size_t i = 0; i < product->sets.size; i++)
        has_grown |=
            draft_add_union(network->pool, &network->result, draft_at(product, i), no_members);
    return draft_is_too_large(&network->result) ? TOO_LARGE : has_grown ? GROWN : UNCHANGED;
}

bool rule_is_idle(struct network *network, uint32_t clause, uint32_t head)
{
    const struct node *node = node_at(network, head);
    /* With nothing downstream to spare, the work can wait until the label is asked for. */
    if (!node->is_settled || !node->edges)
        return false;
    /* A trial that ran out of time would be made again by every call, and none would get past. */
    size_t work = node->label ? node->label->size : 1;
    index_each_literal (item, network->index, clause) {
        const struct node *antecedent = antecedent_at(network, item);
        work = work * (antecedent && antecedent->label ? antecedent->label->size : 1) + 1;
        if (work > LARGEST_TRIAL || (antecedent && !antecedent->is_settled))
            return false;
    }
    draft_load(network->pool, &network->result, node->label);
    return apply(network, clause) == UNCHANGED;
}

/* Along a chain many nodes have the label of an antecedent, and one copy serves them all. */
static struct label *keep_result(struct network *network, uint32_t last_to_add)
{
    if (last_to_add != NONE)
        index_each_literal (item, network->index, last_to_add) {
            const struct node *antecedent = antecedent_at(network, item);
            struct label *label = antecedent ? antecedent->label : NULL;
            if (label && draft_equals(&network->result, label)) {
                label->references++;
                return label;
            }
        }
    return draft_keep(network->pool, &network->shelf, &network->result);
}

static _Noreturn void give_up(struct network *network, struct node *node)
{
    node->is_unfit = true;
    budget_stop(pool_budget(network->pool), STOP_LIMIT);
}

/* Applies a node's stale rules once, and says whether its label grew. */
static bool extend(struct network *network, uint32_t number)
{
    struct node *node = node_at(network, number);
    lit self = lit_make(number, false);
    draft_load(network->pool, &network->result, node->label);
    bool has_grown =
        index_is_assumed(network->index, self) &&
        draft_add_union(network->pool, &network->result, (struct set){&self, 1}, no_members);
    uint32_t last_to_add = NONE;
    for (uint32_t rule = node->stale_rules; rule; rule = rule_at(network, rule)->next_stale) {
        spend(network, 2);
        if (pool_budget(network->pool)->ticks > network->give_up_at)
            budget_stop(pool_budget(network->pool), STOP_LIMIT);
        uint32_t clause = rule_at(network, rule)->clause;
        if (!index_is_alive(network->index, clause))
            continue;
        enum growth growth = apply(network, clause);
        if (growth == TOO_LARGE)
            give_up(network, node);
        if (growth == GROWN)
            last_to_add = clause;
        has_grown |= growth == GROWN;
    }
    if (draft_is_too_large(&network->result))
        give_up(network, node);
    if (has_grown) {
        struct label *label = keep_result(network, last_to_add);
        label_release(&network->shelf, node->label);
        node->label = label;
    }
    return has_grown;
}

static void call_settled(struct network *network, struct node *node)
{
    while (node->stale_rules) {
        struct rule *rule = rule_at(network, node->stale_rules);
        node->stale_rules = rule->next_stale;
        rule->next_stale = FRESH;
    }
    node->is_settled = true;
}

/* The component is `root` and the nodes opened after it. Sweeps go both ways in turn, so that sets
 * travel quickly along a path whichever way it runs. */
static void settle_component(struct network *network, uint32_t root)
{
    numbers *open = &network->open_nodes;
    size_t start = open->size - 1;
    while (open->at[start] != root)
        start--;
    size_t size = open->size - start;
    for (bool has_grown = true, backwards = true; has_grown; backwards = !backwards) {
        has_grown = false;
        for (size_t i = 0; i < size; i++)
            has_grown |= extend(network, open->at[start + (backwards ? size - 1 - i : i)]);
        has_grown &= size > 1; /* a rule that needs its own head adds nothing to it */
    }
    while (open->size > start)
        call_settled(network, node_at(network, array_pop(open)));
}

static void enter(struct network *network, uint32_t number)
{
    struct node *node = node_at(network, number);
    if (node->is_unfit)
        give_up(network, node);
    network_prepare(network, number);
    node->visit = ++network->visits;
    array_push(network->pool, &network->open_nodes, number);
    array_push(network->pool, &network->path,
               (struct frame){number, node->stale_rules, 0, node->visit});
}

/* The next antecedent of the frame's stale rules that is not settled, or NO_VAR. */
static uint32_t next_unsettled(struct network *network, struct frame *frame)
{
    for (; frame->rule;
         frame->rule = rule_at(network, frame->rule)->next_stale, frame->antecedent = 0) {
        spend(network, 2);
        const struct index *index = network->index;
        uint32_t id = rule_at(network, frame->rule)->clause;
        if (!index_is_alive(index, id))
            continue;
        network->give_up_at += frame->antecedent ? 0 : TICKS_PER_RULE;
        if (!frame->antecedent && !network_is_horn(network, id))
            give_up(network, node_at(network, frame->node));
        const struct clause *clause = &index->clauses.at[id];
        while (frame->antecedent < clause->size) {
            lit literal = index->occurrences.at[clause->start + frame->antecedent++].literal;
            if (lit_is_negated(literal) && !node_at(network, lit_var(literal))->is_settled)
                return lit_var(literal);
        }
    }
    return NO_VAR;
}

static void reach_back_to(struct frame *frame, uint32_t visit)
{
    if (visit < frame->lowest_visit)
        frame->lowest_visit = visit;
}

struct settling {
    struct network *network;
    uint32_t var;
};

static void settle(void *argument)
{
    struct network *network = ((struct settling *)argument)->network;
    uint32_t number = ((struct settling *)argument)->var;
    uint32_t earlier_visits = network->visits;
    network->path.size = network->open_nodes.size = 0;
    enter(network, number);
    while (network->path.size) {
        struct frame *frame = &array_last(&network->path);
        uint32_t next = next_unsettled(network, frame);
        if (next == NO_VAR) {
            network->path.size--;
            if (frame->lowest_visit == node_at(network, frame->node)->visit)
                settle_component(network, frame->node);
            else
                reach_back_to(frame - 1, frame->lowest_visit);
        } else if (node_at(network, next)->visit > earlier_visits) {
            reach_back_to(frame, node_at(network, next)->visit);
        } else {
            enter(network, next);
        }
    }
}

/* Gives back what one deep search needed. */
static void trim_scratch(struct network *network)
{
    if (network->path.capacity > KEPT_SCRATCH || network->open_nodes.capacity > KEPT_SCRATCH) {
        array_free(network->pool, &network->path);
        array_free(network->pool, &network->open_nodes);
    }
    if (network->marks.capacity > KEPT_SCRATCH)
        array_free(network->pool, &network->marks);
}

bool network_find_label(struct index *index, uint32_t var, const struct label **label)
{
    struct network *network = index->memo;
    if (!network) {
        network = index->memo = pool_make(index->pool, struct network, 1);
        network->pool = index->pool;
        network->index = index;
        network->next_clause = (uint32_t)index->clauses.size;
    }
    assert(network->next_clause == index->clauses.size && !network->marks.size);
    struct budget *budget = pool_budget(index->pool);
    if (network->allowance <= TICKS_PER_CLAUSE * (uint64_t)index->clauses.size)
        network->allowance += TICKS_PER_QUESTION;
    if (!node_at(network, var)->is_settled) {
        network->give_up_at = budget->ticks + network->allowance;
        enum stop stop = budget_try(budget, settle, &(struct settling){network, var});
        if (stop && stop != STOP_LIMIT)
            budget_stop(budget, stop);
        trim_scratch(network);
    }
    *label = node_at(network, var)->label;
    return node_at(network, var)->is_settled;
}
