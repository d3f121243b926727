/* The reader of the format that the program is named after. A text is refused with a place and no
 * trace, or else gives a base that each export brings back. */
#include "core/base/scanner.h"
#include "protocol/formats/formats.h"
#include "tests/fuzz/fuzz.h"

static const char *format;

struct loading {
    struct pool *pool;
    struct base *base;
    struct load load;
    const struct base *source; /* of a round trip */
};

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc;
    format = basename(**argv);
    return 0;
}

static void apply(struct change *change, void *load)
{
    format_load(change, load);
}

static void load(void *argument)
{
    struct loading *loading = argument;
    loading->load.max_nesting = 20;
    loading->load.max_expansion = 5000;
    base_write(loading->base, loading->pool, apply, &loading->load);
}

static void export(void *argument)
{
    struct loading *loading = argument;
    loading->load.text = format_export(loading->pool, base_view(loading->source),
                                       loading->load.format, &loading->load.length);
}

/* No quotes can stop names from looking alike. */
static bool is_about_looks(const char *warning)
{
    return strstr(warning, "look alike") || strstr(warning, "invisible character") ||
           strstr(warning, "further warnings");
}

static void check_round_trip(struct trial *trial, const char *through)
{
    struct loading loading = {trial->pool, trial->other, {through, .replace = true}, trial->base};
    if (!fuzz_accepts(trial, export, &loading)) {
        insist(strcmp(through, "json") != 0 &&
               pool_budget(trial->pool)->error.kind == ERROR_UNSUPPORTED);
        return;
    }
    load(&loading);
    const struct snapshot *before = base_view(trial->base), *after = base_view(trial->other);
    array_each (warning, &loading.load.warnings)
        insist(is_about_looks(*warning));
    insist(snapshot_symbol_count(after) == snapshot_symbol_count(before));
    insist(snapshot_statement_count(after) == snapshot_statement_count(before));
    insist(snapshot_assumption_count(after) == snapshot_assumption_count(before));
    for (uint32_t symbol = 0; symbol < snapshot_symbol_slots(after); symbol++) {
        const char *name = snapshot_name(after, symbol);
        insist(snapshot_knows(before, snapshot_find_symbol(before, name, strlen(name))));
    }
}

static void try_text(void *argument)
{
    struct trial *trial = argument;
    struct loading loading = {trial->pool, trial->base,
                              .load = {format, trial->text, trial->size, .soft = trial->size % 2,
                                       .names = !strcmp(format, "dimacs") && trial->size % 3}};
    if (!fuzz_accepts(trial, load, &loading)) {
        /* A text whose format stays in doubt has no one place to blame. */
        if (strcmp(loading.load.format, "auto") != 0)
            fuzz_check_place(trial);
        insist(!strcmp(fuzz_json(trial, trial->base), fuzz_json(trial, trial->other)));
        return;
    }
    insist(loading.load.statements == snapshot_statement_count(base_view(trial->base)));
    insist(loading.load.assumptions == snapshot_assumption_count(base_view(trial->base)));
    array_each (warning, &loading.load.warnings)
        insist(is_utf8(*warning, strlen(*warning)));
    check_round_trip(trial, "json");
    insist(!strcmp(fuzz_json(trial, trial->base), fuzz_json(trial, trial->other)));
    /* A loaded id may be the last there is, which leaves none for a further load. */
    if (snapshot_next_id(base_view(trial->other)) < HIGHEST_ID / 2) {
        check_round_trip(trial, "rules");
        check_round_trip(trial, "base");
        check_round_trip(trial, "dimacs");
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_run(try_text, bytes, size);
    return 0;
}
