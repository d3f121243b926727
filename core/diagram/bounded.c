#include "core/diagram/bounded.h"

enum { STEPS_PER_SPENDING = 256 };

struct task {
    uint32_t a, b, limit;
};

/* A task that waits for its free half, and then for the half that adds to the size. */
struct frame {
    struct task task, dear;
    uint32_t level;
    uint32_t free; /* NO_NODE until it is known */
};

struct bounded {
    struct nodes *nodes;
    const uint32_t *sizes;
    const bool *is_inverted;
    ARRAY(struct frame) frames;
};

struct bounded *bounded_new(struct nodes *nodes, const uint32_t *sizes, const bool *is_inverted)
{
    struct bounded *bounded = pool_make(nodes->pool, struct bounded, 1);
    *bounded = (struct bounded){nodes, sizes, .is_inverted = is_inverted};
    return bounded;
}

static uint32_t half_of(const struct nodes *nodes, uint32_t bdd, uint32_t level, bool is_high)
{
    const struct node *node = &nodes->at[bdd];
    return node->level != level ? bdd : is_high ? node->high : node->low;
}

static uint32_t code_of(enum operation operation, struct task task)
{
    return FIRST_OWN_OPERATION + 2 * task.limit + (operation == BDD_AND);
}

/* The result where it takes no work, or else NO_NODE. */
static uint32_t known_result(const struct nodes *nodes, enum operation operation, struct task *task)
{
    if (task->a > task->b)
        *task = (struct task){task->b, task->a, task->limit};
    if (task->a == (operation == BDD_AND ? NODE_FALSE : NODE_TRUE))
        return task->a;
    if (task->a <= NODE_TRUE || task->a == task->b)
        return task->b;
    return nodes_recall(nodes, code_of(operation, *task), task->a, task->b);
}

/* Pushes the task's frame, and returns its free half. */
static struct task split(struct bounded *bounded, struct task task)
{
    struct nodes *nodes = bounded->nodes;
    uint32_t a = nodes->at[task.a].level, b = nodes->at[task.b].level, level = a < b ? a : b;
    bool side = bounded->is_inverted[level];
    struct task dear = {half_of(nodes, task.a, level, !side), half_of(nodes, task.b, level, !side),
                        task.limit - bounded->sizes[level]};
    array_push(nodes->pool, &bounded->frames, (struct frame){task, dear, level, NO_NODE});
    return (struct task){half_of(nodes, task.a, level, side), half_of(nodes, task.b, level, side),
                         task.limit};
}

uint32_t bounded_apply(struct bounded *bounded, enum operation operation, uint32_t a, uint32_t b,
                       uint32_t limit)
{
    struct nodes *nodes = bounded->nodes;
    struct task task = {a, b, limit};
    bounded->frames.size = 0;
    for (uint64_t steps = 0, tally = 0;;) {
        uint32_t result = known_result(nodes, operation, &task);
        if (result == NO_NODE) {
            if (++steps % STEPS_PER_SPENDING == 0)
                nodes_count_steps(nodes, STEPS_PER_SPENDING, &tally);
            task = split(bounded, task);
            continue;
        }
        for (; bounded->frames.size; bounded->frames.size--) {
            struct frame *frame = &array_last(&bounded->frames);
            if (frame->free != NO_NODE) {
                result = bounded->is_inverted[frame->level]
                             ? bdd_node(nodes, frame->level, result, frame->free)
                             : bdd_node(nodes, frame->level, frame->free, result);
            } else if (bounded->sizes[frame->level] <= frame->task.limit) {
                frame->free = result;
                task = frame->dear;
                break;
            }
            nodes_remember(nodes, code_of(operation, frame->task), frame->task.a, frame->task.b,
                           result);
        }
        if (!bounded->frames.size) {
            budget_spend(nodes->budget, 2 + steps % STEPS_PER_SPENDING * nodes->step_ticks);
            return result;
        }
    }
}
