#include "core/theory/clausify.h"

/* A subformula is multiplied out while its clauses hold no more literals than this allows. */
enum { LITERALS_PER_LEAF = 8, SPARE_LITERALS = 32 };

/* An edge points to a node as a literal does to a variable. Node 0 is the constant. */
typedef uint32_t edge;
enum { EDGE_TRUE, EDGE_FALSE };

#define NO_LINK UINT32_MAX

struct extent {
    double clauses, literals;
};

struct node {
    uint32_t operation; /* FORMULA_AND, FORMULA_OR or FORMULA_XOR; 0 for a leaf */
    edge left, right;
    lit name; /* a leaf's literal, the helper that stands for the node, or NO_LIT */
    uint32_t leaves;
    bool needed[2];          /* as it is, and negated */
    struct extent extent[2]; /* likewise */
};

/* The disjuncts that the clause at hand still lacks, as lists that share their tails. */
struct link {
    edge disjunct;
    uint32_t next;
};

/* Where another clause branches off. */
struct fork {
    uint32_t pending, links, literals;
};

struct clausifier {
    struct pool *pool;
    ARRAY(struct node) nodes;
    ARRAY(struct link) links;
    ARRAY(struct fork) forks;
    numbers operands, clause;
};

struct clausifier *clausifier_new(struct pool *pool)
{
    struct clausifier *c = pool_make(pool, struct clausifier, 1);
    c->pool = pool;
    return c;
}

static struct node *node_at(const struct clausifier *c, edge to)
{
    return &c->nodes.at[lit_var(to)];
}

static edge add_node(struct clausifier *c, uint32_t operation, edge left, edge right, lit name)
{
    array_push(c->pool, &c->nodes,
               (struct node){.operation = operation, .left = left, .right = right, .name = name});
    return lit_make((uint32_t)c->nodes.size - 1, false);
}

/* Folds constants away, so that only a whole formula can be one. */
static edge combine(struct clausifier *c, uint32_t operation, edge left, edge right)
{
    edge low = left < right ? left : right, high = left < right ? right : left;
    if (low > EDGE_FALSE)
        return add_node(c, operation, left, right, NO_LIT);
    if (operation == FORMULA_XOR)
        return low == EDGE_TRUE ? lit_not(high) : high;
    return (low == EDGE_TRUE) == (operation == FORMULA_AND) ? high : low;
}

static edge read_word(struct clausifier *c, uint32_t word)
{
    if (formula_is_literal(word))
        return add_node(c, 0, 0, 0, word);
    if (word == FORMULA_TRUE || word == FORMULA_FALSE)
        return word == FORMULA_TRUE ? EDGE_TRUE : EDGE_FALSE;
    edge right = array_pop(&c->operands);
    if (word == FORMULA_NOT)
        return lit_not(right);
    edge left = array_pop(&c->operands);
    if (word == FORMULA_IMPLIES)
        return combine(c, FORMULA_OR, lit_not(left), right);
    if (word == FORMULA_EQUIVALENT)
        return lit_not(combine(c, FORMULA_XOR, left, right));
    return combine(c, word, left, right);
}

static edge read_code(struct clausifier *c, struct set code)
{
    c->nodes.size = c->operands.size = 0;
    add_node(c, 0, 0, 0, NO_LIT);
    for (size_t i = 0; i < code.size; i++) {
        edge operand = read_word(c, code.at[i]);
        array_push(c->pool, &c->operands, operand);
    }
    return array_last(&c->operands);
}

static void need(struct clausifier *c, edge to)
{
    node_at(c, to)->needed[lit_is_negated(to)] = true;
}

static void mark_needed_signs(struct clausifier *c, edge root)
{
    need(c, root);
    for (size_t i = c->nodes.size; i--;) {
        const struct node *node = &c->nodes.at[i];
        bool both = node->operation == FORMULA_XOR && (node->needed[0] || node->needed[1]);
        for (uint32_t sign = 0; node->operation && sign < 2; sign++)
            if (both || node->needed[sign]) {
                need(c, node->left ^ sign);
                need(c, node->right ^ sign);
            }
    }
}

static bool is_conjunction(const struct node *node, uint32_t sign)
{
    return node->operation == (sign ? FORMULA_OR : FORMULA_AND);
}

static struct extent extent_of(const struct clausifier *c, edge to)
{
    const struct node *node = node_at(c, to);
    return node->name == NO_LIT ? node->extent[lit_is_negated(to)] : (struct extent){1, 1};
}

static uint32_t leaves_of(const struct clausifier *c, edge to)
{
    return node_at(c, to)->name == NO_LIT ? node_at(c, to)->leaves : 1;
}

static struct extent sum(struct extent a, struct extent b)
{
    return (struct extent){a.clauses + b.clauses, a.literals + b.literals};
}

static struct extent product(struct extent a, struct extent b)
{
    return (struct extent){a.clauses * b.clauses, a.literals * b.clauses + b.literals * a.clauses};
}

/* Works out the node's extent, and says whether that is small enough. */
static bool measure(const struct clausifier *c, struct node *node)
{
    node->leaves = leaves_of(c, node->left) + leaves_of(c, node->right);
    double most = (double)LITERALS_PER_LEAF * node->leaves + SPARE_LITERALS;
    for (uint32_t sign = 0; sign < 2; sign++) {
        if (!node->needed[sign])
            continue;
        edge left = node->left ^ sign, right = node->right ^ sign;
        if (is_conjunction(node, sign)) {
            node->extent[sign] = sum(extent_of(c, left), extent_of(c, right));
            continue;
        }
        if (node->operation == FORMULA_XOR)
            node->extent[sign] =
                sum(product(extent_of(c, node->left), extent_of(c, right)),
                    product(extent_of(c, lit_not(node->left)), extent_of(c, lit_not(right))));
        else
            node->extent[sign] = product(extent_of(c, left), extent_of(c, right));
        if (node->extent[sign].literals > most)
            return false;
    }
    return true;
}

static double bulk_of(const struct clausifier *c, edge to)
{
    const struct node *node = node_at(c, to);
    return node->name == NO_LIT ? node->extent[0].clauses + node->extent[1].clauses : 0;
}

static void name_bulky_nodes(struct clausifier *c, struct clause_target *target)
{
    array_each (node, &c->nodes)
        while (node->operation && !measure(c, node)) {
            bool left = bulk_of(c, node->left) >= bulk_of(c, node->right);
            node_at(c, left ? node->left : node->right)->name = lit_make(target->vars++, false);
        }
}

static uint32_t prepend(struct clausifier *c, edge disjunct, uint32_t rest)
{
    array_push(c->pool, &c->links, (struct link){disjunct, rest});
    return (uint32_t)c->links.size - 1;
}

static void branch_off(struct clausifier *c, uint32_t pending)
{
    array_push(c->pool, &c->forks,
               (struct fork){pending, (uint32_t)c->links.size, (uint32_t)c->clause.size});
}

/* Puts the operands of an operation before `rest`. */
static uint32_t unfold(struct clausifier *c, edge to, uint32_t rest)
{
    const struct node *node = node_at(c, to);
    uint32_t sign = lit_is_negated(to);
    edge left = node->left ^ sign, right = node->right ^ sign;
    if (is_conjunction(node, sign)) {
        branch_off(c, prepend(c, right, rest));
        return prepend(c, left, rest);
    }
    if (node->operation == FORMULA_XOR) {
        left = node->left;
        branch_off(c, prepend(c, lit_not(left), prepend(c, lit_not(right), rest)));
    }
    return prepend(c, left, prepend(c, right, rest));
}

static void multiply_out(struct clausifier *c, lit escape, edge root, struct clause_target *target)
{
    c->links.size = c->forks.size = c->clause.size = 0;
    if (escape != NO_LIT)
        array_push(c->pool, &c->clause, escape);
    if (root == EDGE_FALSE)
        branch_off(c, NO_LINK);
    else if (root != EDGE_TRUE)
        branch_off(c, node_at(c, root)->operation ? unfold(c, root, NO_LINK)
                                                  : prepend(c, root, NO_LINK));
    while (c->forks.size) {
        struct fork fork = array_pop(&c->forks);
        c->links.size = fork.links;
        c->clause.size = fork.literals;
        for (uint32_t pending = fork.pending; pending != NO_LINK;) {
            struct link link = c->links.at[pending];
            lit name = node_at(c, link.disjunct)->name;
            pending = name == NO_LIT ? unfold(c, link.disjunct, link.next) : link.next;
            if (name != NO_LIT)
                array_push(c->pool, &c->clause, name ^ lit_is_negated(link.disjunct));
        }
        family_add(target->pool, target->clauses, set_of(&c->clause));
        budget_spend(pool_budget(c->pool), c->clause.size + 1);
    }
}

void clausify(struct clausifier *c, struct set code, bool negated, lit escape,
              struct clause_target *target)
{
    edge root = read_code(c, code) ^ negated;
    uint32_t first_helper = target->vars;
    mark_needed_signs(c, root);
    name_bulky_nodes(c, target);
    multiply_out(c, escape, root, target);
    for (uint32_t i = 1; target->vars > first_helper && i < c->nodes.size; i++) {
        const struct node *node = &c->nodes.at[i];
        for (uint32_t sign = 0; node->operation && node->name != NO_LIT && sign < 2; sign++)
            if (node->needed[sign])
                multiply_out(c, lit_not(node->name) ^ sign, lit_make(i, sign), target);
    }
}

void clausify_statement(struct clausifier *c, const struct statement *statement,
                        struct clause_target *target)
{
    if (statement->form == STATEMENT_FORMULA) {
        clausify(c, statement->body, false, NO_LIT, target);
        return;
    }
    bool is_rule = statement->form == STATEMENT_JUSTIFICATION;
    array_reserve(c->pool, &c->clause, statement->body.size + 1);
    for (c->clause.size = 0; c->clause.size < statement->body.size; c->clause.size++)
        c->clause.at[c->clause.size] = statement->body.at[c->clause.size] ^ is_rule;
    if (statement->head != NO_LIT)
        c->clause.at[c->clause.size++] = statement->head;
    family_add(target->pool, target->clauses, set_of(&c->clause));
}
