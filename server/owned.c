#include "server/owned.h"

struct order {
    struct pool *pool;
    size_t size;
    void *block;
};

static void allocate(void *argument)
{
    struct order *order = argument;
    order->block = pool_alloc(order->pool, 1, order->size);
}

void *owned_try(struct budget *budget, struct meter *meter, size_t size, struct pool **pool)
{
    struct order order = {pool_new(budget, meter), size, NULL};
    if (!order.pool)
        error_set(&budget->error, ERROR_EXHAUSTED, "out of memory");
    else if (budget_try(budget, allocate, &order))
        pool_delete(order.pool);
    *pool = order.block ? order.pool : NULL;
    return order.block;
}

void *owned_make(struct budget *budget, struct meter *meter, size_t size, struct pool **pool)
{
    void *block = owned_try(budget, meter, size, pool);
    if (!block)
        budget_stop(budget, STOP_MEMORY);
    return block;
}

void run_out_of_memory(struct budget *budget)
{
    error_set(&budget->error, ERROR_EXHAUSTED,
              "out of memory for the whole server (setting max_memory)");
    budget_stop(budget, STOP_MEMORY);
}
