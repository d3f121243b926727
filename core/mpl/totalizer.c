#include "core/mpl/totalizer.h"

/* The tree is balanced, so recursion over it is shallow. */
struct totalizer {
    struct totalizer *left, *right;
    size_t inputs;
    numbers outputs; /* at[k - 1] stands for "at least k" */
};

static struct totalizer *build(struct pool *pool, struct totalizer **next, struct set inputs)
{
    struct totalizer *tree = (*next)++;
    tree->inputs = inputs.size;
    if (inputs.size == 1) {
        array_push(pool, &tree->outputs, inputs.at[0]);
    } else {
        size_t half = inputs.size / 2;
        tree->left = build(pool, next, (struct set){inputs.at, half});
        tree->right = build(pool, next, (struct set){inputs.at + half, inputs.size - half});
    }
    return tree;
}

struct totalizer *totalizer_new(struct pool *pool, struct set inputs)
{
    struct totalizer *nodes = pool_make(pool, struct totalizer, 2 * inputs.size - 1);
    return build(pool, &nodes, inputs);
}

static void add_output(struct pool *pool, struct sat *sat, struct totalizer *tree)
{
    const numbers *left = &tree->left->outputs, *right = &tree->right->outputs;
    size_t count = tree->outputs.size + 1;
    lit output = lit_make(sat_add_vars(sat, 1), false);
    for (size_t from_left = 0; from_left <= count && from_left <= left->size; from_left++) {
        size_t from_right = count - from_left, size = 1;
        if (from_right > right->size)
            continue;
        lit clause[3] = {output};
        if (from_left)
            clause[size++] = lit_not(left->at[from_left - 1]);
        if (from_right)
            clause[size++] = lit_not(right->at[from_right - 1]);
        sat_add(sat, (struct set){clause, size});
    }
    array_push(pool, &tree->outputs, output);
    budget_spend(pool_budget(pool), 4 + count);
}

static void extend(struct pool *pool, struct sat *sat, struct totalizer *tree, size_t count)
{
    if (count > tree->inputs)
        count = tree->inputs;
    if (tree->outputs.size >= count)
        return;
    extend(pool, sat, tree->left, count);
    extend(pool, sat, tree->right, count);
    while (tree->outputs.size < count)
        add_output(pool, sat, tree);
}

lit totalizer_at_least(struct pool *pool, struct sat *sat, struct totalizer *tree, size_t count)
{
    if (count > tree->inputs)
        return NO_LIT;
    extend(pool, sat, tree, count);
    return tree->outputs.at[count - 1];
}
