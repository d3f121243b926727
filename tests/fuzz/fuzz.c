#include "tests/fuzz/fuzz.h"

#include "core/base/scanner.h"
#include "protocol/formats/formats.h"

#include <stdio.h>
#include <stdlib.h>

void fuzz_fail(const char *condition, const char *file, int line)
{
    /* The fuzzer may have closed standard error, and shows only what the sanitizers report. */
    printf("%s:%d: broken promise: %s\n", file, line, condition);
    fflush(stdout);
    abort();
}

void fuzz_run(budget_work *work, const uint8_t *bytes, size_t size)
{
    struct budget budget = {0};
    struct meter meter = {0};
    struct trial trial = {pool_new(&budget, &meter), (const char *)bytes, size, base_new(&meter),
                          base_new(&meter)};
    if (budget_try(&budget, work, &trial))
        fuzz_fail(budget.error.message, __FILE__, __LINE__);
    base_delete(trial.base);
    base_delete(trial.other);
    pool_delete(trial.pool);
    insist(!meter.used);
}

bool fuzz_accepts(struct trial *trial, budget_work *step, void *argument)
{
    struct budget *budget = pool_budget(trial->pool);
    enum stop stop = budget_try(budget, step, argument);
    const char *message = budget->error.message;
    insist(!stop || (stop == STOP_ERROR && *message && is_utf8(message, strlen(message))));
    return !stop;
}

void fuzz_check_place(const struct trial *trial)
{
    const struct error *error = &pool_budget(trial->pool)->error;
    insist(error->kind == ERROR_SYNTAX || error->kind == ERROR_TOO_LARGE);
    insist(error->line && error->column && error->line + error->column <= trial->size + 2);
}

const char *fuzz_json(const struct trial *trial, const struct base *base)
{
    size_t length;
    return format_export(trial->pool, base_view(base), "json", &length);
}
