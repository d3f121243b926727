#include "clients/cli/commands/script/test.h"

#include "clients/cli/command.h"
#include "clients/cli/commands/script/random_base.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/input.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"

#include <math.h>
#include <stdlib.h>

enum measure { COUNT, MILLISECONDS, DECISIONS, PROPAGATIONS, MEASURES };
static const char *const measure_names[] = {"count", "milliseconds", "decisions", "propagations"};

struct totals {
    double sums[MEASURES];
    size_t runs, cut_short;
    const char *exact_count; /* of the last run, when a double cannot hold it */
};

static bool is_positive(const struct test *test)
{
    return test->settings[SETTING_RESTRICTION].from != 0;
}

const char *test_title(struct cli *cli, const struct test *test)
{
    const char *restriction =
        is_positive(test) ? " _RESTRICTION PositiveLiteral" : " _RESTRICTION NegativeLiteral";
    return cli_format(cli, "_TEST %s%s%s%s", test->algorithm,
                      test->generator ? cli_format(cli, " %s", test->generator) : "",
                      test->bound < 0 ? "" : cli_format(cli, " %lld", test->bound),
                      test->question == QUESTION_CONSISTENCY ? "" : restriction);
}

static bool all_are_symbols(const json_t *literals)
{
    each_item (literal, literals)
        if (json_string_value(literal)[0] == '-')
            return false;
    return true;
}

struct query {
    const char *method;
    json_t *params;
    const char *planned_stop; /* the way of being cut short that the question asks for */
};

static struct query implicants(const char *kind, json_t *literals)
{
    return (struct query){"implicants", json_pack("{sssO}", "kind", kind, "over", literals), NULL};
}

static struct query minimal_models(json_t *literals)
{
    /* A model that is minimal on negative literals is known by its trace on them. */
    if (!all_are_symbols(literals))
        return implicants("restricted", literals);
    json_t *minimized = json_array_size(literals) ? literals : NULL;
    return (struct query){"minimal_models", json_pack("{sO*}", "minimize", minimized), NULL};
}

/* A minimal trace on some literals is a diagnosis over their opposites, and those can be bounded.
 */
static struct query question_query(struct cli *cli, const struct test *test, json_t *literals)
{
    struct query query = implicants("restricted", literals);
    switch (test->question) {
    case QUESTION_RESTRICTED:
        break;
    case QUESTION_IMPLICATES:
        return (struct query){"implicates", json_pack("{sO}", "over", literals), NULL};
    case QUESTION_PRIME:
        return implicants("prime", literals);
    case QUESTION_MINIMAL_MODELS:
        return minimal_models(literals);
    case QUESTION_FIRST_FEW:
        json_object_set_new(query.params, "limit", json_integer(test->bound < 0 ? 1 : test->bound));
        query.planned_stop = "limit";
        break;
    case QUESTION_ANYTIME:
        json_object_set_new(query.params, "timeout_ms", json_integer(test->bound));
        query.planned_stop = "timeout";
        break;
    case QUESTION_SMALLEST:
        return (struct query){
            "diagnoses",
            json_pack("{soss}", "over", literals_opposite(cli, literals), "prefer", "cardinality"),
            NULL};
    case QUESTION_ONE_SMALLEST:
        return (struct query){"diagnoses",
                              json_pack("{sosssi}", "over", literals_opposite(cli, literals),
                                        "prefer", "cardinality", "limit", 1),
                              "limit"};
    case QUESTION_DISTANCE:
        return (struct query){"diagnoses",
                              json_pack("{sosIsi}", "over", literals_opposite(cli, literals),
                                        "max_size", test->bound, "limit", 1),
                              "limit"};
    case QUESTION_CONSISTENCY:
        return (struct query){"consistent", json_pack("{sb}", "local_search", test->walks_first),
                              NULL};
    }
    return query;
}

static struct query test_query(struct cli *cli, const struct test *test, json_t *assumptions)
{
    json_t *literals = is_positive(test) ? assumptions : literals_opposite(cli, assumptions);
    struct query query = question_query(cli, test, literals);
    json_object_update_missing(query.params, options_params(cli));
    json_object_set_new(query.params, "statistics", json_true());
    if (test->question != QUESTION_CONSISTENCY)
        json_object_set_new(query.params, "count_only", json_true());
    return query;
}

static void measure(struct cli *cli, struct query query, struct totals *totals)
{
    double started = budget_now();
    json_t *result = link_call_in_time(cli, query.method, query.params);
    json_t *statistics = json_object_get(result, "statistics");
    if (!statistics)
        totals->sums[MILLISECONDS] += 1000 * (budget_now() - started);
    const char *stopped = member_text(result, "stopped"), *large = member_text(result, "count");
    totals->sums[COUNT] += large ? strtod(large, NULL)
                                 : json_number_value(json_object_get(result, "count")) +
                                       json_is_true(json_object_get(result, "consistent"));
    for (enum measure i = MILLISECONDS; i < MEASURES; i++)
        totals->sums[i] += json_number_value(json_object_get(statistics, measure_names[i]));
    totals->exact_count = large ? cli_format(cli, "%s", large) : NULL;
    totals->cut_short += stopped && !(query.planned_stop && !strcmp(stopped, query.planned_stop));
    totals->runs++;
    json_decref(result);
}

static void print_heading(const struct cli *cli, const char *first_columns)
{
    if (cli->json)
        return;
    fputs(first_columns, stdout);
    for (enum measure i = COUNT; i < MEASURES; i++)
        printf("%14s", measure_names[i]);
    putchar('\n');
}

/* Adds the means to `row` and prints them, with `decimals` digits after the point. */
static json_t *finish_row(struct cli *cli, json_t *row, const struct totals *totals, int decimals)
{
    for (enum measure i = COUNT; i < MEASURES; i++) {
        double mean = totals->sums[i] / (double)totals->runs;
        bool is_exact = i == COUNT && totals->runs == 1 && totals->exact_count;
        json_object_set_new(row, measure_names[i],
                            is_exact ? json_string(totals->exact_count) : json_real(mean));
        if (!cli->json && is_exact)
            printf(" %13s", totals->exact_count);
        else if (!cli->json)
            printf(" %13.*f", i == MILLISECONDS ? 3 : decimals, mean);
    }
    if (!cli->json)
        putchar('\n');
    fflush(stdout);
    json_object_set_new(row, "cut_short", json_integer((json_int_t)totals->cut_short));
    if (totals->cut_short) {
        print_remark(cli, "%zu of %zu runs were cut short, so that count may be too low",
                     totals->cut_short, totals->runs);
        cli->status = EXIT_CUT_SHORT;
    }
    return row;
}

json_t *test_run_on_base(struct cli *cli, const struct test *test, const json_t *assumptions)
{
    struct totals totals = {0};
    measure(cli, test_query(cli, test, json_deep_copy(assumptions)), &totals);
    print_heading(cli, "");
    return json_pack("[o]", finish_row(cli, json_object(), &totals, 0));
}

static void replace_base(struct cli *cli, const char *dimacs)
{
    struct input input = {"a random base", dimacs, strlen(dimacs)};
    json_t *params = json_pack("{sssbsb}", "format", "dimacs", "soft", false, "replace", true);
    json_decref(input_load(cli, &input, params));
    json_decref(params);
}

static json_t *run_row(struct cli *cli, const struct test *test, size_t variables, size_t assumed,
                       size_t clauses)
{
    json_t *assumptions = json_array();
    for (size_t i = 1; i <= assumed; i++)
        json_array_append_new(assumptions, json_sprintf("%zu", i));
    struct query query = test_query(cli, test, assumptions);
    uint64_t seed = (uint64_t)option_integer(cli, "seed", 1);
    struct totals totals = {0};
    for (size_t i = 0; i < (size_t)test->settings[SETTING_PRECISION].from; i++) {
        char *text = random_base(cli->pool, seed, variables, clauses, i);
        replace_base(cli, text);
        pool_free(cli->pool, text);
        measure(cli, query, &totals);
    }
    if (!cli->json)
        printf("%9zu %12zu %8zu", variables, assumed, clauses);
    json_t *row = json_pack("{sIsIsI}", "variables", (json_int_t)variables, "assumptions",
                            (json_int_t)assumed, "clauses", (json_int_t)clauses);
    return finish_row(cli, row, &totals, 2);
}

json_t *test_run_on_random_bases(struct cli *cli, const struct test *test)
{
    const struct range *settings = test->settings;
    bool by_ratio = settings[SETTING_RATIO].count;
    const struct range *density = &settings[by_ratio ? SETTING_RATIO : SETTING_CLAUSES];
    json_t *rows = json_array();
    print_heading(cli, "variables  assumptions  clauses");
    for (size_t i = 0; i < settings[SETTING_VAR].count; i++) {
        double variables = range_value(&settings[SETTING_VAR], i);
        for (size_t j = 0; j < settings[SETTING_SUB].count; j++) {
            double assumed = round(variables * range_value(&settings[SETTING_SUB], j));
            for (size_t k = 0; k < density->count; k++) {
                double clauses = round(range_value(density, k) * (by_ratio ? variables : 1));
                json_array_append_new(
                    rows, run_row(cli, test, (size_t)variables, (size_t)assumed, (size_t)clauses));
            }
        }
    }
    replace_base(cli, "p cnf 0 0\n");
    return rows;
}
