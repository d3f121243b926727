/* The three operations call each other, so they run as one loop over a stack of calls. */
#include "core/diagram/minimal.h"

/* An AND's limit is added to its operation. */
enum { WITHOUT = FIRST_OWN_OPERATION + 8, OR, AND };

enum { STEPS_PER_SPENDING = 256 };

struct task {
    uint32_t operation, a, b;
};

struct frame {
    struct task task;
    uint32_t stage, level;
    uint32_t a0, a1, b0, b1; /* the operands' sets without the top variable, and with it */
    uint32_t low, kept;      /* results so far */
};

/* The sizes of a family's smallest and largest sets, up to MINIMAL_MOST_SIZE. */
struct span {
    uint8_t least, most;
};

struct minimal {
    struct nodes *nodes;
    const uint32_t *sizes;
    ARRAY(struct frame) frames;
    ARRAY(struct span) spans; /* for the nodes so far */
    uint64_t collected;       /* the store's count when those were worked out */
};

struct minimal *minimal_new(struct nodes *nodes, const uint32_t *sizes)
{
    struct minimal *minimal = pool_make(nodes->pool, struct minimal, 1);
    *minimal = (struct minimal){nodes, sizes, .collected = nodes->collected};
    array_push(nodes->pool, &minimal->spans, (struct span){MINIMAL_MOST_SIZE, 0});
    array_push(nodes->pool, &minimal->spans, (struct span){0, 0});
    return minimal;
}

static uint8_t grown(uint8_t size, uint32_t more)
{
    return more < (uint32_t)(MINIMAL_MOST_SIZE - size) ? (uint8_t)(size + more) : MINIMAL_MOST_SIZE;
}

static struct span span_of(struct minimal *minimal, uint32_t family)
{
    while (minimal->spans.size <= family) {
        struct node node = minimal->nodes->at[minimal->spans.size];
        struct span low = minimal->spans.at[node.low], high = minimal->spans.at[node.high];
        uint8_t least = grown(high.least, minimal->sizes[node.level]);
        uint8_t most = grown(high.most, minimal->sizes[node.level]);
        array_push(minimal->nodes->pool, &minimal->spans,
                   (struct span){low.least < least ? low.least : least,
                                 low.most > most ? low.most : most});
    }
    return minimal->spans.at[family];
}

static uint32_t plain_without(const struct nodes *nodes, struct task *task)
{
    if (task->a == NODE_FALSE || task->b == NODE_TRUE)
        return NODE_FALSE;
    if (task->a == NODE_TRUE)
        return NODE_TRUE;
    while (nodes->at[task->b].level < nodes->at[task->a].level)
        task->b = nodes->at[task->b].low;
    return task->b == NODE_FALSE ? task->a : task->a == task->b ? NODE_FALSE : NO_NODE;
}

/* A limit that cuts nothing off is lowered until it just does not, for the cache's sake. */
static uint32_t plain_and(struct minimal *minimal, struct task *task)
{
    uint32_t limit = task->operation - AND;
    task->a = task->a == task->b ? NODE_TRUE : task->a;
    struct span b = span_of(minimal, task->b), a = span_of(minimal, task->a);
    if (a.least > limit || b.least > limit)
        return NODE_FALSE;
    if (task->a == NODE_TRUE && b.most <= limit)
        return task->b;
    if ((uint32_t)a.most + b.most < limit)
        task->operation = AND + a.most + b.most;
    return NO_NODE;
}

/* The result where it takes no work, or else NO_NODE. It may put the task in a simpler form. */
static uint32_t known_result(struct minimal *minimal, struct task *task)
{
    uint32_t result;
    if (task->operation != WITHOUT && task->a > task->b)
        *task = (struct task){task->operation, task->b, task->a};
    if (task->operation == WITHOUT)
        result = plain_without(minimal->nodes, task);
    else if (task->operation > OR)
        result = plain_and(minimal, task);
    else
        result = task->a == NODE_FALSE || task->a == task->b ? task->b
                 : task->a == NODE_TRUE                      ? NODE_TRUE
                                                             : NO_NODE;
    return result == NO_NODE ? nodes_recall(minimal->nodes, task->operation, task->a, task->b)
                             : result;
}

static struct frame frame_of(const struct nodes *nodes, struct task task)
{
    struct node a = nodes->at[task.a], b = nodes->at[task.b];
    uint32_t level = a.level < b.level ? a.level : b.level;
    return (struct frame){task,
                          .level = level,
                          .a0 = a.level == level ? a.low : task.a,
                          .a1 = a.level == level ? a.high : NODE_FALSE,
                          .b0 = b.level == level ? b.low : task.b,
                          .b1 = b.level == level ? b.high : NODE_FALSE};
}

/* These two are given the result of the frame's last task, from its second on. Each sets the next
 * task, or returns false if that result is the frame's high half. */

static bool resume_without_or(struct frame *frame, uint32_t result, struct task *next)
{
    uint32_t operation = frame->task.operation;
    if (frame->stage == 1)
        *next = (struct task){operation, frame->a1, frame->b1};
    else
        *next = (struct task){WITHOUT, result, operation == OR ? frame->low : frame->b0};
    return frame->stage < 3;
}

/* With the top variable, a AND b is a1 b1 + a1 b0 + a0 b1. */
static bool resume_and(const struct minimal *minimal, struct frame *frame, uint32_t result,
                       struct task *next)
{
    uint32_t size = minimal->sizes[frame->level], lower = frame->task.operation - size;
    switch (frame->stage) {
    case 1:
        frame->stage = size > frame->task.operation - AND ? 5 : 1;
        *next = frame->stage == 1 ? (struct task){lower, frame->a1, frame->b1}
                                  : (struct task){OR, NODE_FALSE, NODE_FALSE};
        return true;
    case 2:
    case 4:
        frame->kept = result;
        *next = frame->stage == 2 ? (struct task){lower, frame->a1, frame->b0}
                                  : (struct task){lower, frame->a0, frame->b1};
        return true;
    case 3:
    case 5:
        *next = (struct task){OR, frame->kept, result};
        return true;
    default:
        *next = (struct task){WITHOUT, result, frame->low};
        return frame->stage == 6;
    }
}

static uint32_t run(struct minimal *minimal, struct task task)
{
    struct nodes *nodes = minimal->nodes;
    if (minimal->collected != nodes->collected)
        minimal->spans.size = NODE_TRUE + 1;
    minimal->collected = nodes->collected;
    minimal->frames.size = 0;
    budget_spend(nodes->budget, 2);
    for (uint64_t steps = 0, tally = 0;;) {
        uint32_t result = known_result(minimal, &task);
        if (result == NO_NODE) {
            if (++steps % STEPS_PER_SPENDING == 0)
                nodes_count_steps(nodes, STEPS_PER_SPENDING, &tally);
            array_push(nodes->pool, &minimal->frames, frame_of(nodes, task));
            task.a = array_last(&minimal->frames).a0;
            task.b = array_last(&minimal->frames).b0;
            continue;
        }
        for (; minimal->frames.size; minimal->frames.size--) {
            struct frame *frame = &array_last(&minimal->frames);
            frame->low = ++frame->stage == 1 ? result : frame->low;
            if (frame->task.operation > OR ? resume_and(minimal, frame, result, &task)
                                           : resume_without_or(frame, result, &task))
                break;
            result = zdd_node(nodes, frame->level, frame->low, result);
            nodes_remember(nodes, frame->task.operation, frame->task.a, frame->task.b, result);
        }
        if (!minimal->frames.size) {
            budget_spend(nodes->budget, steps % STEPS_PER_SPENDING * nodes->step_ticks);
            return result;
        }
    }
}

uint32_t minimal_without(struct minimal *minimal, uint32_t a, uint32_t b)
{
    return run(minimal, (struct task){WITHOUT, a, b});
}

uint32_t minimal_or(struct minimal *minimal, uint32_t a, uint32_t b)
{
    return run(minimal, (struct task){OR, a, b});
}

uint32_t minimal_and(struct minimal *minimal, uint32_t a, uint32_t b, uint32_t limit)
{
    assert(limit < MINIMAL_MOST_SIZE && minimal->sizes);
    return run(minimal, (struct task){AND + limit, a, b});
}
