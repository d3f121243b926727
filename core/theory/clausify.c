#include "core/theory/clausify.h"

#include "core/theory/cardinality.h"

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
    bool is_shared;          /* among several needed nodes, as the gates of a count are */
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
    struct gate_maker gates;
    struct pool *pool;
    ARRAY(struct node) nodes;
    ARRAY(struct link) links;
    ARRAY(struct fork) forks;
    numbers operands, clause;
    numbers code, antecedents, chosen; /* of a choice or a threshold */
};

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

static edge join(struct gate_maker *gates, bool is_and, edge a, edge b)
{
    budget_spend(pool_budget(gates->pool), 2);
    return combine((struct clausifier *)gates, is_and ? FORMULA_AND : FORMULA_OR, a, b);
}

struct clausifier *clausifier_new(struct pool *pool)
{
    struct clausifier *c = pool_make(pool, struct clausifier, 1);
    c->pool = pool;
    c->gates = (struct gate_maker){pool, {EDGE_FALSE, EDGE_TRUE}, join};
    return c;
}

static edge read_count(struct clausifier *c, struct set code, size_t index)
{
    size_t bound = formula_bound(code, index), size = formula_operands(code, index);
    c->operands.size -= size;
    struct set operands = {c->operands.at + c->operands.size, size};
    if (code.at[index] == FORMULA_AT_MOST)
        return lit_not(cardinality_count(&c->gates, operands, bound + 1, false).reached);
    bool is_exact = code.at[index] != FORMULA_AT_LEAST;
    struct thresholds count = cardinality_count(&c->gates, operands, bound, is_exact);
    return is_exact ? combine(c, FORMULA_AND, count.reached, lit_not(count.passed)) : count.reached;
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
    array_reserve(c->pool, &c->operands, 1);
    for (size_t i = 0; i < code.size; i++) {
        if (formula_is_number(code.at[i]))
            continue;
        edge operand =
            formula_is_count(code.at[i]) ? read_count(c, code, i) : read_word(c, code.at[i]);
        array_push(c->pool, &c->operands, operand);
    }
    return array_last(&c->operands);
}

static bool is_needed(const struct node *node)
{
    return node->needed[0] || node->needed[1];
}

static void need_operand(struct clausifier *c, const struct node *user, edge to)
{
    struct node *operand = node_at(c, to);
    operand->is_shared |= is_needed(operand);
    for (uint32_t sign = 0; sign < 2; sign++)
        operand->needed[sign ^ lit_is_negated(to)] |=
            user->needed[sign] || user->operation == FORMULA_XOR;
}

static void mark_needed_signs(struct clausifier *c, edge root)
{
    node_at(c, root)->needed[lit_is_negated(root)] = true;
    for (size_t i = c->nodes.size; i--;) {
        const struct node *node = &c->nodes.at[i];
        budget_spend(pool_budget(c->pool), 1);
        if (node->operation && is_needed(node)) {
            need_operand(c, node, node->left);
            need_operand(c, node, node->right);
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

/* Works out the node's extent, and says whether multiplying keeps that within `most` literals. */
static bool measure(const struct clausifier *c, struct node *node, double most)
{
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

static bool is_small_enough(const struct clausifier *c, struct node *node)
{
    node->leaves = leaves_of(c, node->left) + leaves_of(c, node->right);
    return measure(c, node, (double)LITERALS_PER_LEAF * node->leaves + SPARE_LITERALS);
}

static double bulk_of(const struct clausifier *c, edge to)
{
    const struct node *node = node_at(c, to);
    return node->name == NO_LIT ? node->extent[0].clauses + node->extent[1].clauses : 0;
}

static void name_bulky_nodes(struct clausifier *c, struct clause_target *target)
{
    array_each (node, &c->nodes) {
        budget_spend(pool_budget(c->pool), 1);
        while (node->operation && !is_small_enough(c, node)) {
            bool left = bulk_of(c, node->left) >= bulk_of(c, node->right);
            node_at(c, left ? node->left : node->right)->name = lit_make(target->vars++, false);
        }
        if (node->operation && node->is_shared)
            node->name = lit_make(target->vars++, false);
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

bool clausify_without_helpers(struct clausifier *c, struct set code, size_t most_literals,
                              struct clause_target *target)
{
    edge root = read_code(c, code);
    mark_needed_signs(c, root);
    array_each (node, &c->nodes)
        if (node->operation && !measure(c, node, (double)most_literals))
            return false;
    if (extent_of(c, root).literals > (double)most_literals)
        return false;
    multiply_out(c, NO_LIT, root, target);
    return true;
}

/* Whether a clause for each `bound` of `size` antecedents takes about linear room. */
static bool has_few_subsets(size_t size, size_t bound)
{
    double most = (double)LITERALS_PER_LEAF * (double)size + SPARE_LITERALS;
    double literals = (double)bound;
    for (size_t i = 0; i < bound && i < size - bound && literals <= most; i++)
        literals = literals * (double)(size - i) / (double)(i + 1);
    return literals <= most;
}

static void add_subsets(struct clausifier *c, struct set antecedents, size_t bound,
                        struct set consequents, struct clause_target *target)
{
    for (c->chosen.size = 0;;) {
        while (c->chosen.size < bound)
            array_push(c->pool, &c->chosen, c->chosen.size ? array_last(&c->chosen) + 1 : 0);
        c->clause.size = 0;
        array_each (index, &c->chosen)
            array_push(c->pool, &c->clause, lit_not(antecedents.at[*index]));
        array_append(c->pool, &c->clause, consequents.at, consequents.size);
        family_add(target->pool, target->clauses, set_of(&c->clause));
        budget_spend(pool_budget(c->pool), c->clause.size + 1);
        while (c->chosen.size &&
               array_last(&c->chosen) + bound - c->chosen.size + 1 == antecedents.size)
            c->chosen.size--;
        if (!c->chosen.size)
            return;
        array_last(&c->chosen)++;
    }
}

/* Any `bound` of the antecedents imply one of the consequents. */
static void add_threshold(struct clausifier *c, struct set antecedents, size_t bound,
                          struct set consequents, struct clause_target *target)
{
    if (bound > antecedents.size)
        return;
    if (has_few_subsets(antecedents.size, bound)) {
        add_subsets(c, antecedents, bound, consequents, target);
        return;
    }
    c->code.size = 0;
    array_append(c->pool, &c->code, antecedents.at, antecedents.size);
    formula_append_count(c->pool, &c->code, FORMULA_AT_MOST, bound - 1, antecedents.size);
    for (size_t i = 0; i < consequents.size; i++) {
        array_push(c->pool, &c->code, consequents.at[i]);
        array_push(c->pool, &c->code, FORMULA_OR);
    }
    clausify(c, set_of(&c->code), false, NO_LIT, target);
}

/* A Horn threshold may have one negated antecedent, however often. Counted with the rest, it would
 * give clauses that are not Horn, so its symbol goes among the consequents instead. */
static void clausify_threshold(struct clausifier *c, const struct statement *statement,
                               struct clause_target *target)
{
    lit heads[2] = {statement->head, NO_LIT};
    struct set consequent = {heads, statement->head != NO_LIT};
    bool is_horn = statement_is_horn(statement);
    c->antecedents.size = 0;
    for (size_t i = 0; i < statement->body.size; i++)
        if (is_horn && lit_is_negated(statement->body.at[i]))
            heads[consequent.size] = lit_not(statement->body.at[i]);
        else
            array_push(c->pool, &c->antecedents, statement->body.at[i]);
    size_t bound = statement->at_least, negated = statement->body.size - c->antecedents.size;
    add_threshold(c, set_of(&c->antecedents), bound, consequent, target);
    if (negated)
        add_threshold(c, set_of(&c->antecedents), bound > negated ? bound - negated : 0,
                      (struct set){heads, consequent.size + 1}, target);
}

void clausify_statement(struct clausifier *c, const struct statement *statement,
                        struct clause_target *target)
{
    struct set body = statement->body;
    if (statement->form == STATEMENT_FORMULA) {
        clausify(c, body, false, NO_LIT, target);
    } else if (statement->form == STATEMENT_THRESHOLD) {
        clausify_threshold(c, statement, target);
    } else if (statement->form == STATEMENT_CHOICE) {
        family_add(target->pool, target->clauses, body);
        add_threshold(c, body, 2, (struct set){0}, target);
    } else {
        bool is_rule = statement_is_rule(statement);
        array_reserve(c->pool, &c->clause, body.size + 1);
        for (c->clause.size = 0; c->clause.size < body.size; c->clause.size++)
            c->clause.at[c->clause.size] = body.at[c->clause.size] ^ is_rule;
        if (statement->head != NO_LIT)
            c->clause.at[c->clause.size++] = statement->head;
        family_add(target->pool, target->clauses, set_of(&c->clause));
    }
}
