#include "clients/cli/print.h"
#include "clients/cli/run.h"
#include "clients/cli/state.h"

#include <errno.h>

/* jansson's allocator takes no argument. */
static struct pool *json_pool;

static void *allocate_json(size_t size)
{
    return pool_resize(json_pool, NULL, size, 1);
}

static void free_json(void *block)
{
    pool_free(json_pool, block);
}

static char *format_list(struct cli *cli, const char *format, va_list values)
{
    va_list again;
    va_copy(again, values);
    int size = vsnprintf(NULL, 0, format, again);
    va_end(again);
    char *text = pool_make(cli->pool, char, size > 0 ? size + 1 : 1);
    if (size > 0)
        vsnprintf(text, size + 1, format, values);
    return text;
}

char *cli_format(struct cli *cli, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    char *text = format_list(cli, format, values);
    va_end(values);
    return text;
}

void print_remark(struct cli *cli, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    char *text = format_list(cli, format, values);
    va_end(values);
    print_notice(STYLE_YELLOW, text);
    pool_free(cli->pool, text);
}

void run_fail_silently(struct cli *cli, enum exit_status status)
{
    cli->status = status;
    cli->failure = NULL;
    budget_stop(&cli->budget, STOP_ERROR);
}

void cli_fail(struct cli *cli, enum exit_status status, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    cli->failure = format_list(cli, format, values);
    va_end(values);
    cli->status = status;
    budget_stop(&cli->budget, STOP_ERROR);
}

void cli_check_interrupt(struct cli *cli)
{
    if (signals_ending())
        run_fail_silently(cli, EXIT_INTERRUPTED);
    if (signals_take_interrupt())
        cli_fail(cli, EXIT_INTERRUPTED, "interrupted");
}

struct attempt {
    struct cli *cli;
    cli_work *work;
    void *argument;
};

static void make_attempt(void *argument)
{
    struct attempt *attempt = argument;
    attempt->work(attempt->cli, attempt->argument);
}

enum exit_status cli_try(struct cli *cli, cli_work *work, void *argument)
{
    enum exit_status before = cli->status;
    enum stop stop = budget_try(&cli->budget, make_attempt, &(struct attempt){cli, work, argument});
    if (stop == STOP_NONE)
        return EXIT_ANSWERED;
    enum exit_status status = stop == STOP_ERROR ? cli->status : EXIT_FAILED;
    const char *message = stop == STOP_ERROR ? cli->failure : cli->budget.error.message;
    if (message)
        print_notice(STYLE_RED, message);
    cli->status = before;
    return status;
}

void cli_defer(struct cli *cli, cli_work *work, void *argument)
{
    array_push(cli->pool, &cli->deferred, (struct deferred){work, argument});
}

static enum exit_status check_output(enum exit_status status)
{
    bool failed = fflush(stdout) || ferror(stdout);
    int cause = errno;
    clearerr(stdout);
    if (!failed || signals_ending() || status == EXIT_INTERRUPTED)
        return status;
    fprintf(stderr, "atms: the answer could not be written: %s\n", strerror(cause));
    return EXIT_FAILED;
}

enum exit_status run_apart(struct link *link, cli_work *work, void *argument)
{
    struct cli cli = {.link = link, .at_prompt = link->at_prompt};
    if (!(cli.pool = pool_new(&cli.budget, NULL))) {
        print_notice(STYLE_RED, "out of memory");
        return EXIT_FAILED;
    }
    struct pool *outer = json_pool;
    json_pool = cli.pool;
    json_set_alloc_funcs(allocate_json, free_json);
    enum exit_status status = cli_try(&cli, work, argument);
    status = check_output(status ? status : cli.status);
    while (cli.deferred.size) {
        struct deferred last = array_pop(&cli.deferred);
        cli_try(&cli, last.work, last.argument);
    }
    json_pool = outer;
    pool_delete(cli.pool);
    return status;
}
