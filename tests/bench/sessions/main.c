/* Times diagnosis sessions, focus and closed worlds, in the core and on one thread. With netlist
 * files as arguments, it times sessions on just those. */
#include "tests/bench/sessions/timing.h"

#include <stdio.h>

struct run {
    struct pool *pool;
    char **paths;
};

static const char *read_file(struct pool *pool, const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        budget_fail(pool_budget(pool), ERROR_NOT_FOUND, "cannot open %s", path);
    script text = {0};
    for (int byte; (byte = getc(file)) != EOF;)
        array_push(pool, &text, (char)byte);
    fclose(file);
    array_push(pool, &text, '\0');
    return text.at;
}

static void run_all(void *argument)
{
    struct run *run = argument;
    struct pool *pool = run->pool;
    printf("%-22s %6s %6s %9s %9s %9s %12s\n", "a session's step, ms", "gates", "steps", "median",
           "90%", "worst", "no session");
    for (char **path = run->paths; *path; path++)
        bench_steps(pool, *path, read_file(pool, *path));
    if (*run->paths)
        return;
    bench_steps(pool, "random circuit", make_netlist(pool, "n", 400, 1));
    bench_steps(pool, "random circuit", make_netlist(pool, "n", 3500, 2));
    bench_focus(pool);
    bench_closed_worlds(pool);
}

int main(int count, char **arguments)
{
    struct budget budget = {0};
    struct run run = {pool_new(&budget, NULL), arguments + (count > 0)};
    bool is_done = run.pool && budget_try(&budget, run_all, &run) == STOP_NONE;
    if (!is_done)
        fprintf(stderr, "the benchmark failed: %s\n", budget.error.message);
    pool_delete(run.pool);
    return !is_done;
}
