/* The reader of the scripts of `atms run`. */
#include "clients/cli/commands/script/script.h"
#include "core/base/scanner.h"
#include "tests/fuzz/fuzz.h"

static struct pool *json_pool;

static void *allocate(size_t size)
{
    return pool_alloc(json_pool, 1, size);
}

static void release(void *block)
{
    pool_free(json_pool, block);
}

static void read_script(void *argument)
{
    struct trial *trial = argument;
    struct script script =
        script_read(trial->pool, pool_copy(trial->pool, trial->text, trial->size));
    insist(script.base_size <= trial->size + 1);
}

static void try_script(void *argument)
{
    struct trial *trial = argument;
    json_pool = trial->pool;
    json_set_alloc_funcs(allocate, release);
    if (!fuzz_accepts(trial, read_script, trial))
        fuzz_check_place(trial);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* The command line has decoded the file by the time that the reader sees it. */
    if (is_utf8((const char *)bytes, size) && !memchr(bytes, '\0', size) &&
        !memchr(bytes, '\r', size))
        fuzz_run(try_script, bytes, size);
    return 0;
}
