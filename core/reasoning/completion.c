#include "core/reasoning/completion.h"

#define NO_RULE UINT32_MAX

enum progress { UNSEEN, OPEN, DONE };

struct node {
    uint32_t newest_rule;
    lit adopted, derived; /* or NO_LIT */
    enum progress progress;
};

struct completion {
    struct pool *pool;
    struct problem *problem;
    struct node *nodes;
    uint32_t *next_rule;
    numbers clause;
};

static lit new_literal(struct completion *c)
{
    return lit_make(c->problem->vars++, false);
}

static void add_implication(struct completion *c, lit from, lit to)
{
    family_add(c->pool, &c->problem->clauses, (struct set){(lit[]){lit_not(from), to}, 2});
}

static void index_rules(struct completion *c)
{
    const struct family *clauses = &c->problem->clauses;
    c->next_rule = pool_make(c->pool, uint32_t, family_size(clauses));
    for (uint32_t rule = 0; rule < family_size(clauses); rule++) {
        struct set clause = family_at(clauses, rule);
        for (size_t i = 0; i < clause.size; i++)
            if (!lit_is_negated(clause.at[i])) {
                c->next_rule[rule] = c->nodes[lit_var(clause.at[i])].newest_rule;
                c->nodes[lit_var(clause.at[i])].newest_rule = rule;
            }
    }
}

/* A literal that implies that all of a rule's antecedents are derived. */
static lit complete_rule(struct completion *c, uint32_t rule)
{
    size_t size = family_at(&c->problem->clauses, rule).size;
    lit body = size == 2 ? NO_LIT : new_literal(c);
    for (size_t i = 0; i < size; i++) {
        lit literal = family_at(&c->problem->clauses, rule).at[i];
        if (lit_is_negated(literal) && size == 2)
            return c->nodes[lit_var(literal)].derived;
        if (lit_is_negated(literal))
            add_implication(c, body, c->nodes[lit_var(literal)].derived);
    }
    return body;
}

static void complete_node(struct completion *c, struct node *node)
{
    node->progress = DONE;
    if (node->newest_rule == NO_RULE && node->adopted != NO_LIT) {
        node->derived = node->adopted;
        return;
    }
    node->derived = new_literal(c);
    c->clause.size = 0;
    array_push(c->pool, &c->clause, lit_not(node->derived));
    if (node->adopted != NO_LIT)
        array_push(c->pool, &c->clause, node->adopted);
    for (uint32_t rule = node->newest_rule; rule != NO_RULE; rule = c->next_rule[rule]) {
        lit body = complete_rule(c, rule);
        array_push(c->pool, &c->clause, body);
    }
    family_add(c->pool, &c->problem->clauses, set_of(&c->clause));
}

/* A node stays on the stack while it is open, so the open ones are the path to the present one. */
static bool complete_cone(struct completion *c, uint32_t goal)
{
    numbers stack = {0};
    for (array_push(c->pool, &stack, goal); stack.size;) {
        struct node *node = &c->nodes[array_last(&stack)];
        if (node->progress == OPEN)
            complete_node(c, node);
        if (node->progress == DONE) {
            stack.size--;
            continue;
        }
        node->progress = OPEN;
        for (uint32_t rule = node->newest_rule; rule != NO_RULE; rule = c->next_rule[rule]) {
            struct set clause = family_at(&c->problem->clauses, rule);
            budget_spend(pool_budget(c->pool), 4 * clause.size);
            for (size_t i = 0; i < clause.size; i++) {
                if (!lit_is_negated(clause.at[i]))
                    continue;
                if (c->nodes[lit_var(clause.at[i])].progress == OPEN)
                    return false;
                array_push(c->pool, &stack, lit_var(clause.at[i]));
            }
        }
    }
    return true;
}

bool completion_pose(struct pool *pool, const struct problem *label, struct problem *diagnoses)
{
    assert(label->kind == PROBLEM_LABEL);
    if (lit_is_negated(label->goal) || !problem_is_horn(label))
        return false;
    *diagnoses = (struct problem){PROBLEM_DIAGNOSES, label->vars, .goal = NO_LIT};
    struct completion c = {pool, diagnoses, .nodes = pool_make(pool, struct node, label->vars)};
    for (uint32_t var = 0; var < label->vars; var++)
        c.nodes[var] = (struct node){NO_RULE, NO_LIT, NO_LIT, UNSEEN};
    for (size_t i = 0; i < family_size(&label->clauses); i++)
        family_add(pool, &diagnoses->clauses, family_at(&label->clauses, i));
    for (size_t i = 0; i < label->facts.size; i++)
        family_add(pool, &diagnoses->clauses, (struct set){label->facts.at + i, 1});
    index_rules(&c);

    /* An assumption that a rule derives may be true without being adopted. */
    lit *unadopted = pool_make(pool, lit, label->assumed.size);
    for (size_t member = 0; member < label->assumed.size; member++) {
        lit literal = label->assumed.at[member];
        struct node *node = &c.nodes[lit_var(literal)];
        node->adopted = node->newest_rule == NO_RULE ? literal : new_literal(&c);
        if (node->adopted != literal)
            add_implication(&c, node->adopted, literal);
        unadopted[member] = lit_not(node->adopted);
    }
    diagnoses->assumed = (struct set){unadopted, label->assumed.size};
    if (!complete_cone(&c, lit_var(label->goal)))
        return false;
    family_add(pool, &diagnoses->clauses, (struct set){&c.nodes[lit_var(label->goal)].derived, 1});
    return true;
}
