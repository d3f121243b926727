/* The binary operations on diagrams, as one loop over a stack of calls. */
#include "core/diagram/nodes.h"

#define INLINE static inline __attribute__((always_inline))

enum { STEPS_PER_SPENDING = 256 };

static inline bool commutes(enum operation operation)
{
    return operation == BDD_AND || operation == BDD_OR || operation == ZDD_UNION;
}

/* The result where it takes no work, or else NO_NODE. Operands that commute come with a <= b. */
INLINE uint32_t plain_result(enum operation operation, uint32_t a, uint32_t b)
{
    switch (operation) {
    case BDD_AND:
        return a == NODE_FALSE ? a : a == NODE_TRUE || a == b ? b : NO_NODE;
    case BDD_OR:
        return a == NODE_TRUE ? a : a == NODE_FALSE || a == b ? b : NO_NODE;
    case BDD_AND_NOT:
        return a == NODE_FALSE || b == NODE_FALSE ? a
               : a == b || b == NODE_TRUE         ? NODE_FALSE
                                                  : NO_NODE;
    case ZDD_UNION:
        return a == NODE_FALSE || a == b ? b : NO_NODE;
    case ZDD_DIFFERENCE:
        return a == NODE_FALSE || b == NODE_FALSE ? a : a == b ? NODE_FALSE : NO_NODE;
    case ZDD_APPEND:
        return a == NODE_FALSE ? a : a == NODE_TRUE ? b : NO_NODE;
    default:
        return b == NODE_TRUE ? NODE_FALSE : a <= NODE_TRUE || b == NODE_FALSE ? a : NO_NODE;
    }
}

/* Fills `call` with the high halves of its operands, and leaves the low halves in a and b. */
INLINE void split(const struct nodes *nodes, enum operation operation, struct call *call,
                  uint32_t *a, uint32_t *b)
{
    struct node x = nodes->at[*a], y = nodes->at[*b];
    uint32_t level = x.level < y.level ? x.level : y.level;
    bool a_is_family = operation >= ZDD_UNION;
    bool b_is_family = operation == ZDD_UNION || operation == ZDD_DIFFERENCE;
    *call = (struct call){
        .a = *a,
        .b = *b,
        .level = level,
        .high_a = x.level == level ? x.high
                  : a_is_family    ? NODE_FALSE
                                   : *a,
        .high_b = y.level == level ? y.high
                  : b_is_family    ? NODE_FALSE
                                   : *b,
        .low = NO_NODE,
    };
    *a = x.level == level ? x.low : *a;
    *b = y.level == level ? y.low : *b;
}

INLINE uint32_t apply(struct nodes *nodes, enum operation operation, uint32_t a, uint32_t b)
{
    uint64_t steps_with_this_cache = 0;
    uint32_t steps = 0;
    for (size_t depth = 0;;) {
        if (commutes(operation)) {
            uint32_t least = a < b ? a : b;
            b ^= a ^ least;
            a = least;
        }
        uint32_t result = plain_result(operation, a, b);
        if (result == NO_NODE)
            result = nodes_recall(nodes, operation, a, b);
        if (result == NO_NODE) {
            if (++steps % STEPS_PER_SPENDING == 0)
                nodes_count_steps(nodes, STEPS_PER_SPENDING, &steps_with_this_cache);
            array_reserve(nodes->pool, &nodes->calls, depth + 1);
            split(nodes, operation, &nodes->calls.at[depth++], &a, &b);
            continue;
        }
        for (; depth && nodes->calls.at[depth - 1].low != NO_NODE; depth--) {
            const struct call *call = &nodes->calls.at[depth - 1];
            result = operation >= ZDD_UNION ? zdd_node(nodes, call->level, call->low, result)
                                            : bdd_node(nodes, call->level, call->low, result);
            nodes_remember(nodes, operation, call->a, call->b, result);
        }
        if (!depth) {
            budget_spend(nodes->budget, 1 + steps % STEPS_PER_SPENDING * nodes->step_ticks);
            return result;
        }
        struct call *call = &nodes->calls.at[depth - 1];
        call->low = result;
        a = call->high_a;
        b = call->high_b;
    }
}

uint32_t nodes_apply(struct nodes *nodes, enum operation operation, uint32_t a, uint32_t b)
{
    switch (operation) {
    case BDD_AND:
        return apply(nodes, BDD_AND, a, b);
    case BDD_OR:
        return apply(nodes, BDD_OR, a, b);
    case ZDD_DIFFERENCE:
        return apply(nodes, ZDD_DIFFERENCE, a, b);
    default:
        return apply(nodes, operation, a, b);
    }
}
