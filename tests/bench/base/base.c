/* Times the base, its index, the readers and the store, with no socket in the way. Each figure
 * stands beside a baseline from the same run. */
#include "core/answer/answer.h"
#include "core/local/local.h"
#include "protocol/formats/loader.h"
#include "server/store/store.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ASSUMPTIONS = 16, STEPS = 5000, LOADS = 20 };

static uint64_t seed = 1;

static unsigned below(size_t bound)
{
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (seed >> 33) % bound;
}

static void require(bool condition, const char *otherwise)
{
    if (!condition) {
        fprintf(stderr, "bench-base: %s\n", otherwise);
        exit(1);
    }
}

static lit named(struct change *change, char letter, unsigned number)
{
    char name[16];
    return change_literal(change, name, snprintf(name, sizeof name, "%c%u", letter, number));
}

/* A new symbol follows from an assumption and one of the last hundred, so its cone runs deep. */
static void justify(struct change *change, void *head)
{
    unsigned id = change_next_id(change);
    lit body[2] = {named(change, 'A', below(ASSUMPTIONS)),
                   named(change, 'n', id - 1 - below(id < 100 ? id : 100))};
    for (unsigned i = 0; id == 1 && i <= ASSUMPTIONS; i++)
        change_assume(change, (struct assumption){i < ASSUMPTIONS ? named(change, 'A', i) : body[1],
                                                  1, 0.5, 1});
    *(lit *)head = named(change, 'n', id);
    change_add(change, &(struct statement){.body = {body, 2}, .head = *(lit *)head});
}

static bool keep_base(void *kept, const char *kb, struct base *base, struct error *error)
{
    (void)kb, (void)error;
    *(struct base **)kept = base;
    return true;
}

static double seconds_to_open(const struct base *base)
{
    char folder[] = "/tmp/atms-bench-XXXXXX", path[64];
    require(mkdtemp(folder), "cannot make a folder");
    struct error error = {0};
    struct base *loaded = NULL;
    struct store_reader reader = {.base = keep_base, .argument = &loaded};
    struct store *store = store_open(folder, &reader, &error);
    struct store_step step = {STORE_SAVE_BASE, "kb", .snapshot = base_view(base)};
    require(store && store_commit(store, &step, 1, &error), error.message);
    store_close(store);
    double start = budget_now();
    store = store_open(folder, &reader, &error);
    double seconds = budget_now() - start;
    require(loaded, error.message);
    store_close(store);
    base_delete(loaded);
    snprintf(path, sizeof path, "%s/" STORE_FILE, folder);
    unlink(path);
    rmdir(folder);
    return seconds;
}

static void ask_label(struct pool *outer, const struct base *base, struct shared_index *index,
                      lit goal)
{
    struct pool *pool = pool_child(outer);
    struct local local = {index, shared_index_hold(index, 0), pool, .watcher = NO_WATCHER};
    struct query query = {pool, base_view(base), .local = &local, .goal = {&goal, 1}};
    require(!query_run(query_label, &query, &(struct answer){0}) && local.was_sliced,
            "the index gave no label");
    pool_delete(pool);
}

static void time_size(struct pool *pool, size_t size)
{
    struct base *base = base_new(NULL);
    struct shared_index *index = shared_index_new(NULL);
    lit head = 0;
    double start = budget_now();
    for (size_t i = 0; i < size; i++)
        base_write(base, pool, justify, &head);
    double written = budget_now();
    size_t bytes = base_bytes(base);
    ask_label(pool, base, index, head);
    double warmed = budget_now();
    for (int i = 0; i < STEPS; i++) {
        base_write(base, pool, justify, &head);
        ask_label(pool, base, index, head);
    }
    double stepped = budget_now();
    printf("%14zu %9.2f %15.2f %15.1f %12zu %13zu %7.3f\n", size, (written - start) / size * 1e6,
           (stepped - warmed) / STEPS * 1e6, (warmed - written) * 1e3, bytes / size,
           shared_index_bytes(index) / size, seconds_to_open(base));
    shared_index_release(index);
    base_delete(base);
}

static void apply(struct change *change, void *load)
{
    format_load(change, load);
}

/* The baseline only looks at each line, with the C library. */
static void time_load(struct pool *pool, const char *format, const char *line, int lines)
{
    struct writer text = {.pool = pool};
    for (int i = 1; i <= lines; i++) {
        char one[80];
        write_bytes(&text, one, snprintf(one, sizeof one, line, i, 1 + below(i), 1 + below(i)));
    }
    double best = 1e9, baseline = 1e9;
    for (int round = 0; round < LOADS; round++) {
        struct base *base = base_new(NULL);
        double start = budget_now();
        base_write(
            base, pool, apply,
            &(struct load){.format = format, .text = text.bytes.at, .length = text.bytes.size});
        double loaded = budget_now();
        FILE *stream = fmemopen(text.bytes.at, text.bytes.size, "r");
        for (unsigned a, b, c; fscanf(stream, line, &a, &b, &c) == 3;)
            ;
        fclose(stream);
        double scanned = budget_now();
        best = loaded - start < best ? loaded - start : best;
        baseline = scanned - loaded < baseline ? scanned - loaded : baseline;
        base_delete(base);
    }
    printf("%-8s %8d %10.2f %12.2f\n", format, lines, best * 1e3, baseline * 1e3);
}

static void run(void *pool)
{
    puts("justifications  write us  write+label us  first label ms  base B each  index B "
         "each  open s");
    for (size_t size = 10000; size <= 1000000; size *= 10)
        time_size(pool, size);
    puts("\nformat      lines    load ms    fscanf ms");
    time_load(pool, "bench", "g%u = NAND(g%u, g%u)\n", 3500);
    time_load(pool, "wcnf", "1 %u -%u %u 0\n", 9000);
    time_load(pool, "base", "A%u n%u -> n%u;\n", 9000);
}

int main(void)
{
    struct budget budget = {0};
    struct pool *pool = pool_new(&budget, NULL);
    require(pool && !budget_try(&budget, run, pool), budget.error.message);
    pool_delete(pool);
    return 0;
}
