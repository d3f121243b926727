/* The answers of queries, and what must be said about them. */
#include "clients/cli/meaning.h"
#include "clients/cli/print.h"
#include "clients/cli/table.h"

#include <math.h>

enum { MOST_UNKNOWN_NAMED = 5 };

struct digits amount_digits(const json_t *amount)
{
    struct digits digits;
    const char *text = json_string_value(amount);
    double number = json_number_value(amount);
    if (text)
        snprintf(digits.text, sizeof digits.text, "%.*s", (int)strspn(text, "0123456789"), text);
    else if (number == floor(number) && fabs(number) <= 0x1p53)
        snprintf(digits.text, sizeof digits.text, "%.0f", number);
    else
        snprintf(digits.text, sizeof digits.text, "%.15g", number);
    return digits;
}

struct digits chance_digits(const json_t *chance, const json_t *logarithm, int precision)
{
    struct digits digits;
    double power = json_number_value(logarithm) / M_LN10, exponent = floor(power);
    if (json_number_value(chance) > 1e-300 || !json_is_number(logarithm))
        snprintf(digits.text, sizeof digits.text, "%.*g", precision, json_number_value(chance));
    else
        snprintf(digits.text, sizeof digits.text, "%.6ge%.0f", pow(10, power - exponent), exponent);
    return digits;
}

struct digits score_digits(const json_t *score)
{
    bool is_small = json_is_real(score) && json_real_value(score) < 1;
    return is_small ? chance_digits(score, NULL, 6) : amount_digits(score);
}

struct digits score_of_set(const json_t *result, size_t index, int precision)
{
    const json_t *score = json_array_get(json_object_get(result, "scores"), index);
    const json_t *logarithm = json_array_get(json_object_get(result, "log_scores"), index);
    return logarithm ? chance_digits(score, logarithm, precision) : amount_digits(score);
}

void print_set_lines(const json_t *result)
{
    const json_t *sets = json_object_get(result, "sets");
    const json_t *scores = json_object_get(result, "scores");
    const json_t *contexts = json_object_get(result, "contexts");
    for (size_t i = 0; i < json_array_size(sets); i++) {
        print_set(stdout, json_array_get(sets, i));
        if (scores)
            printf("  %s", score_of_set(result, i, 6).text);
        if (contexts) {
            fputs(": ", stdout);
            print_set(stdout, json_array_get(contexts, i));
        }
        putchar('\n');
    }
}

const char *count_digits(struct cli *cli, const json_t *count)
{
    const char *text = json_string_value(count);
    return text ? pool_copy(cli->pool, text, strspn(text, "0123456789"))
                : cli_format(cli, "%.0f", json_number_value(count));
}

void print_sets(struct cli *cli, const json_t *result)
{
    if (cli->json)
        print_json(result);
    else if (json_object_get(result, "sets") && cli->csv)
        table_print_sets(cli, result);
    else if (json_object_get(result, "sets"))
        print_set_lines(result);
    else
        puts(count_digits(cli, json_object_get(result, "count")));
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

static const char *no_such_symbol(struct cli *cli, const char *symbol)
{
    return cli_format(cli, "the base has no symbol %s%s", symbol, symbol_suggestion(cli, symbol));
}

void refuse_unknown(struct cli *cli, const json_t *result)
{
    const char *symbol = json_string_value(json_array_get(json_object_get(result, "unknown"), 0));
    if (symbol)
        cli_fail(cli, EXIT_FAILED, "%s", no_such_symbol(cli, symbol));
}

static void remark_on_unknown(struct cli *cli, const json_t *unknown)
{
    for (size_t i = 0; i < json_array_size(unknown) && i < MOST_UNKNOWN_NAMED; i++)
        print_remark(cli, "%s", no_such_symbol(cli, json_string_value(json_array_get(unknown, i))));
    if (json_array_size(unknown) > MOST_UNKNOWN_NAMED)
        print_remark(cli, "it lacks %zu more", json_array_size(unknown) - MOST_UNKNOWN_NAMED);
}

/* It may not be a member of the answer, so it never looks like one of the sets. */
static void print_best_so_far(struct cli *cli, const json_t *result)
{
    const json_t *best = json_object_get(result, "best"), *bound = json_object_get(result, "bound");
    FILE *out = cli->csv ? stderr : stdout;
    if (json_is_array(best) && !cli->json) {
        print_style(out, STYLE_YELLOW);
        fputs("Best so far, not proven best: ", out);
        print_style(out, STYLE_PLAIN);
        print_set(out, best);
        fprintf(out, "  %s\n", score_digits(json_object_get(result, "best_score")).text);
    }
    if (bound && !cli->json)
        print_remark(cli, "no set scores better than %s", score_digits(bound).text);
}

static const char *extent_of(struct cli *cli, const json_t *result)
{
    const char *count = count_digits(cli, json_object_get(result, "count"));
    return json_object_get(result, "count")
               ? cli_format(cli, " after %s set%s", count, strcmp(count, "1") ? "s" : "")
               : "";
}

void print_caveats(struct cli *cli, const json_t *result)
{
    remark_on_unknown(cli, json_object_get(result, "unknown"));
    if (json_is_true(json_object_get(result, "repeated")))
        print_remark(cli, "a write with this key was made before, so nothing has changed");
    if (!json_is_false(json_object_get(result, "complete")))
        return;
    const char *stopped = json_string_value(json_object_get(result, "stopped"));
    const char *reason = json_string_value(json_object_get(result, "reason"));
    if (!stopped || !strcmp(stopped, "timeout"))
        reason = "time ran out, and --timeout gives more";
    else if (!reason)
        reason = !strcmp(stopped, "memory") ? "memory ran out" : "the limit was reached";
    print_best_so_far(cli, result);
    print_remark(cli, "the answer is cut short%s: %s", extent_of(cli, result), reason);
    cli->status = EXIT_CUT_SHORT;
}
