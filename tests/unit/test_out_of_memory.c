/* Fails each allocation in turn, through a load and a query. The sanitizers see leaks and crashes.
 */
#include "core/theory/workspace.h"
#include "tests/unit/harness.h"
#include "tests/unit/text_base.h"

#include <math.h>

/* The linker sends the daemon's calls here (tests/unit/build.mk). */
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size), *__wrap_realloc(void *block, size_t size);

static struct {
    size_t countdown; /* 0 when nothing is to fail */
    bool is_lasting;  /* whether all later allocations fail too */
    bool has_come;
} famine;

static bool should_fail(void)
{
    if (!famine.countdown || --famine.countdown)
        return false;
    famine.countdown = famine.is_lasting;
    return famine.has_come = true;
}

void *__wrap_malloc(size_t size)
{
    return should_fail() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return should_fail() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size)
{
    return should_fail() ? NULL : __real_realloc(block, size);
}

static const char *const HORN = "A B -> p; C -> p; p D -> q; E q ->; A C ->; q -> p; B E -> q;"
                                "_EXTRA _MASS .9 A B C _MASS .6 D E _EXTRA";
static const char *const CIRCUIT = "INPUT(a)\nINPUT(b)\nOUTPUT(q)\n"
                                   "n = nand(a, b)\np = xor(n, b)\nr = or(n, a)\nq = and(p, r)\n";

struct load_job {
    struct text_base kb;
    const char *format, *text;
};

static void load(void *argument)
{
    struct load_job *job = argument;
    text_base_add(&job->kb, job->format, job->text);
}

static void starve_load(struct pool *pool, const char *format, const char *text)
{
    for (size_t failing = 1;; failing++) {
        famine.countdown = failing;
        famine.is_lasting = failing % 2;
        famine.has_come = false;
        struct load_job job = {{pool, base_new(NULL)}, format, text};
        enum stop stop = job.kb.base ? budget_try(pool_budget(pool), load, &job) : STOP_MEMORY;
        famine.countdown = 0;
        assert_true(stop == STOP_NONE || (stop == STOP_MEMORY && famine.has_come));
        if (job.kb.base && stop == STOP_MEMORY) {
            assert_int_equal(snapshot_revision(base_view(job.kb.base)), 0);
            assert_int_equal(snapshot_statement_count(base_view(job.kb.base)), 0);
            load(&job);
        }
        assert_true(!job.kb.base || snapshot_statement_count(base_view(job.kb.base)));
        base_delete(job.kb.base);
        if (!famine.has_come) {
            assert_true(failing > 10);
            return;
        }
    }
}

static void loads_fail_whole(struct pool *pool)
{
    starve_load(pool, "base", HORN);
    starve_load(pool, "bench", CIRCUIT);
    starve_load(pool, "wcnf", "h 1 2 0\n5 -1 0\n3 -2 3 0\n");
}

static bool has_set(const struct family *sets, struct set set)
{
    for (size_t i = 0; i < family_size(sets); i++)
        if (family_at(sets, i).size == set.size &&
            (!set.size || !memcmp(family_at(sets, i).at, set.at, set.size * sizeof *set.at)))
            return true;
    return false;
}

static void check_answer(const struct answer *got, const struct answer *wanted, enum stop stop)
{
    assert_true(stop == STOP_NONE || (stop == STOP_MEMORY && famine.has_come));
    assert_int_equal(count_clamped(&got->count), family_size(&got->sets));
    assert_true(!wanted->scores.size || got->scores.size == family_size(&got->sets));
    for (size_t i = 0; i < family_size(&got->sets); i++)
        assert_true(has_set(&wanted->sets, family_at(&got->sets, i)));
    if (stop == STOP_MEMORY)
        return;
    assert_int_equal(family_size(&got->sets), family_size(&wanted->sets));
    assert_int_equal(got->holds, wanted->holds);
    assert_int_equal(got->literals.size, wanted->literals.size);
    assert_int_equal(got->steps.size, wanted->steps.size);
    assert_int_equal(got->probes.size, wanted->probes.size);
    assert_true(fabs(got->belief - wanted->belief) < 1e-12);
}

/* The workspace lives through all the failures, and must serve the last, whole run. */
static void starve(query_function *function, struct query query)
{
    struct pool *pool = query.pool;
    struct answer wanted = {0};
    assert_int_equal(query_run(function, &query, &wanted), STOP_NONE);
    query.workspace = workspace_new(NULL);
    famine.has_come = true;
    for (size_t failing = 1; famine.has_come; failing++) {
        struct answer answer = {0};
        query.pool = pool_child(pool);
        famine.countdown = failing;
        famine.is_lasting = failing % 2;
        famine.has_come = false;
        enum stop stop = query_run(function, &query, &answer);
        famine.countdown = 0;
        check_answer(&answer, &wanted, stop);
        assert_true(famine.has_come || failing > 1);
        pool_delete(query.pool);
    }
    workspace_release(query.workspace);
}

static void each_engine_survives(struct pool *pool)
{
    struct text_base kb = text_base_load(pool, "base", HORN);
    for (enum engine engine = ENGINE_AUTO; engine <= ENGINE_DIAGRAM; engine++) {
        struct query query = text_base_query(&kb);
        query.engine = engine;
        starve(query_nogoods, query);
        starve(query_interpretations, query);
        query.choice.order = MEASURE_PROBABILITY;
        starve(query_diagnoses, query);
        query.choice = (struct choice){.preference = PREFERENCE_ELITIST};
        query.goal = text_base_literals(&kb, "q");
        starve(query_label, query);
    }
    base_delete(kb.base);
}

static void every_other_query_survives(struct pool *pool)
{
    struct text_base kb = text_base_load(pool, "bench", CIRCUIT);
    struct query plain = text_base_query(&kb);
    plain.given = text_base_literals(&kb, "a b -q");
    struct query query = plain;
    query_function *const functions[] = {query_extensions,     query_suspects,
                                         query_probe,          query_kernel_diagnoses,
                                         query_minimal_models, query_implicates};
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
        starve(functions[i], query);
    query.environment = text_base_literals(&kb, "ok(n) ok(p) ok(q) ok(r)");
    starve(query_consistent, query);
    starve(query_explain, query);
    query.environment.size = 2;
    starve(query_context, query);
    query = plain;
    query.goal = text_base_formula(&kb, "n | !p");
    starve(query_belief, query);
    for (query.policy = POLICY_CWA; query.policy <= POLICY_EGCWA; query.policy++) {
        starve(query_entails, query);
        starve(query_closed_world, query);
    }
    query = plain;
    query.over_all = true;
    starve(query_nogoods, query);
    query.kind = IMPLICANTS_PRIME;
    starve(query_implicants, query);
    query = plain;
    query.levels = 2;
    starve(query_decide, query);
    query.symbols = (struct optional_set){true, text_base_symbols(&kb, "q")};
    starve(query_cone, query);
    base_delete(kb.base);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(loads_fail_whole),
        pool_unit_test(each_engine_survives),
        pool_unit_test(every_other_query_survives),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
