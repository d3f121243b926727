/* The decoder of the store's records. The input is records, each after a byte that gives its size.
 * Whatever base they make must be recorded and replayed as itself. */
#include "core/base/record.h"
#include "tests/fuzz/fuzz.h"

struct piece {
    struct trial *trial;
    const char *bytes;
    size_t size;
};

static void replay(void *argument)
{
    struct piece *piece = argument;
    /* A block of its own lets the sanitizer see a read past the record's end. */
    char *copy = pool_make(piece->trial->pool, char, piece->size);
    memcpy(copy, piece->bytes, piece->size);
    record_replay(piece->trial->base, piece->trial->pool, copy, piece->size);
}

static void replay_in_other(void *argument, const void *bytes, size_t size)
{
    struct trial *trial = argument;
    record_replay(trial->other, trial->pool, bytes, size);
}

static void try_records(void *argument)
{
    struct trial *trial = argument;
    for (size_t at = 0; at < trial->size;) {
        size_t size = (uint8_t)trial->text[at++];
        struct piece piece = {trial, trial->text + at,
                              size < trial->size - at ? size : trial->size - at};
        size_t statements = snapshot_statement_count(base_view(trial->base));
        if (!fuzz_accepts(trial, replay, &piece))
            insist(snapshot_statement_count(base_view(trial->base)) == statements);
        at += size;
    }
    const struct snapshot *made = base_view(trial->base);
    record_write(trial->pool, NULL, made, replay_in_other, trial);
    insist(!strcmp(fuzz_json(trial, trial->base), fuzz_json(trial, trial->other)));
    insist(snapshot_symbol_count(made) == snapshot_symbol_count(base_view(trial->other)));
    insist(snapshot_is_horn(made) == snapshot_is_horn(base_view(trial->other)));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_run(try_records, bytes, size);
    return 0;
}
