/* The answers of queries, and what must be said about them. */
#include "clients/cli/link.h"
#include "clients/cli/print.h"
#include "clients/cli/words.h"

#include <math.h>

enum { MOST_UNKNOWN_NAMED = 5 };

/* A probability too small for a double is written from its logarithm. */
static void print_score(const json_t *score, const json_t *logarithm)
{
    if (json_number_value(score) > 1e-300 || !json_is_number(logarithm)) {
        printf("  %.*g", logarithm ? 6 : 15, json_number_value(score));
        return;
    }
    double power = json_number_value(logarithm) / M_LN10, exponent = floor(power);
    printf("  %.6ge%.0f", pow(10, power - exponent), exponent);
}

void print_set_lines(const json_t *result)
{
    const json_t *sets = json_object_get(result, "sets");
    const json_t *scores = json_object_get(result, "scores");
    const json_t *logarithms = json_object_get(result, "log_scores");
    const json_t *contexts = json_object_get(result, "contexts");
    for (size_t i = 0; i < json_array_size(sets); i++) {
        print_set(stdout, json_array_get(sets, i));
        if (scores)
            print_score(json_array_get(scores, i), json_array_get(logarithms, i));
        if (contexts) {
            fputs(": ", stdout);
            print_set(stdout, json_array_get(contexts, i));
        }
        putchar('\n');
    }
}

static const char *count_of(struct cli *cli, const json_t *result)
{
    const json_t *count = json_object_get(result, "count");
    return json_is_string(count) ? json_string_value(count)
                                 : cli_format(cli, "%.0f", json_number_value(count));
}

void print_sets(struct cli *cli, const json_t *result)
{
    if (cli->json)
        print_json(result);
    else if (json_object_get(result, "sets"))
        print_set_lines(result);
    else
        puts(count_of(cli, result));
    print_caveats(cli, result);
}

void print_verdict(const json_t *result)
{
    static const char *const witnesses[] = {"model", "nogood", "countermodel"};
    const json_t *entailed = json_object_get(result, "entailed");
    bool yes = json_is_true(entailed ? entailed : json_object_get(result, "consistent"));
    print_style(stdout, yes ? STYLE_GREEN : STYLE_RED);
    fputs(yes ? "" : entailed ? "not " : "in", stdout);
    fputs(entailed ? "entailed" : "consistent", stdout);
    print_style(stdout, STYLE_PLAIN);
    putchar('\n');
    for (size_t i = 0; i < sizeof witnesses / sizeof *witnesses; i++) {
        if (!json_is_array(json_object_get(result, witnesses[i])))
            continue;
        printf("%s: ", witnesses[i]);
        print_set(stdout, json_object_get(result, witnesses[i]));
        putchar('\n');
    }
}

static void remark_on_unknown(struct cli *cli, const json_t *unknown)
{
    for (size_t i = 0; i < json_array_size(unknown) && i < MOST_UNKNOWN_NAMED; i++) {
        const char *symbol = json_string_value(json_array_get(unknown, i));
        struct atms_error error;
        json_t *near =
            link_try(cli, "symbols", json_pack("{s:s,s:i}", "near", symbol, "limit", 5), &error);
        print_remark(cli, "the base has no symbol %s%s", symbol,
                     words_suggestion(cli, symbol, json_object_get(near, "symbols")));
    }
    if (json_array_size(unknown) > MOST_UNKNOWN_NAMED)
        print_remark(cli, "it lacks %zu more", json_array_size(unknown) - MOST_UNKNOWN_NAMED);
}

void print_caveats(struct cli *cli, const json_t *result)
{
    remark_on_unknown(cli, json_object_get(result, "unknown"));
    if (!json_is_false(json_object_get(result, "complete")))
        return;
    const char *stopped = json_string_value(json_object_get(result, "stopped"));
    const char *reason = json_string_value(json_object_get(result, "reason"));
    const char *count = count_of(cli, result);
    if (stopped && !strcmp(stopped, "timeout"))
        reason = "time ran out, and --timeout gives more";
    else if (!reason)
        reason = stopped && !strcmp(stopped, "memory") ? "memory ran out" : "the limit was reached";
    print_remark(cli, "the answer is cut short after %s set%s: %s", count,
                 strcmp(count, "1") ? "s" : "", reason);
    cli->status = EXIT_CUT_SHORT;
}
