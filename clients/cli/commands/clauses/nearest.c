/* `atms nearest`: the smallest diagnoses over a reference assignment, shown as models. */
#include "clients/cli/commands/clauses/beliefs.h"
#include "clients/cli/commands/clauses/reference.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"

/* How many of the literals hold, or with `fails` how many have an opposite that does. */
static size_t count_holding(struct cli *cli, const json_t *holding, const json_t *literals,
                            bool fails)
{
    size_t count = 0;
    each_item (literal, literals) {
        const char *text = json_string_value(literal);
        count += json_object_get(holding, fails ? literal_opposite(cli, text) : text) ||
                 (!fails && literal_names_clause(text));
    }
    return count;
}

/* It leaves aside the "#k" that a statement holds under. A formula is not judged. */
static bool is_broken(struct cli *cli, const json_t *holding, const json_t *statement)
{
    struct sides sides = statement_sides(cli, statement);
    const json_t *threshold = json_object_get(statement, "at_least");
    size_t size = json_array_size(sides.conditions);
    size_t met = count_holding(cli, holding, sides.conditions, false);
    bool broken = json_object_get(statement, "one_of")
                      ? met > 1 || count_holding(cli, holding, sides.conditions, true) == size
                      : !member_text(statement, "formula") &&
                            met >= (threshold ? (size_t)json_integer_value(threshold) : size) &&
                            count_holding(cli, holding, sides.conclusions, true) ==
                                json_array_size(sides.conclusions);
    json_decref(sides.conditions);
    json_decref(sides.conclusions);
    return broken;
}

static json_t *broken_by(struct cli *cli, const struct beliefs *beliefs, const json_t *literals)
{
    json_t *holding = names_index(literals), *broken = json_array();
    each_item (statement, beliefs->statements)
        if (is_broken(cli, holding, statement))
            json_array_append(broken, statement);
    json_decref(holding);
    return broken;
}

/* The parameters that say what the models must satisfy. */
static json_t *theory_params(struct cli *cli, const struct beliefs *beliefs)
{
    json_t *params = options_params(cli), *given = json_array(), *attributes;
    const char *literal;
    json_array_extend(given, json_object_get(params, "given"));
    json_object_foreach (beliefs->assumptions, literal, attributes)
        if (literal_names_clause(literal) && !option_flag(cli, "hard"))
            json_array_append_new(given, json_string(literal));
    json_object_set(params, "given", given);
    json_object_del(params, "limit");
    return params;
}

/* So that each symbol has the same place in every model, and 2 comes before 10. */
static int compare_symbols(const json_t *one, const json_t *other)
{
    return strverscmp(literal_symbol(json_string_value(one)),
                      literal_symbol(json_string_value(other)));
}

/* One model that departs from the reference in `changed` alone. */
static json_t *complete_model(struct cli *cli, const json_t *theory, const json_t *reference,
                              const json_t *changed)
{
    json_t *params = json_deep_copy(theory), *given = json_object_get(params, "given");
    json_t *is_changed = names_index(changed), *model = json_array();
    each_item (literal, reference)
        if (!json_object_get(is_changed, json_string_value(literal)))
            json_array_append(given, literal);
    json_t *result = link_call(cli, "consistent", params);
    if (!json_is_true(json_object_get(result, "consistent")))
        cli_fail(cli, EXIT_FAILED, "the base changed meanwhile; try again");
    each_item (literal, json_object_get(result, "model"))
        if (!literal_names_clause(literal_symbol(json_string_value(literal))))
            json_array_append(model, literal);
    json_decref(params);
    json_decref(is_changed);
    json_decref(result);
    return json_pack("{soso}", "changes",
                     items_sorted(cli, literals_opposite(cli, changed), compare_symbols), "model",
                     items_sorted(cli, model, compare_symbols));
}

static void print_nearest(struct cli *cli, const struct beliefs *beliefs, const json_t *result)
{
    json_t *broken = json_object_get(result, "broken"), *models = json_object_get(result, "models");
    if (json_array_size(broken))
        puts("The reference breaks:");
    each_item (statement, broken) {
        fputs("  ", stdout);
        beliefs_print_statement(cli, beliefs, statement);
        putchar('\n');
    }
    if (json_array_size(models))
        printf("Distance %lld:\n", json_integer_value(json_object_get(result, "distance")));
    else if (!json_is_true(json_object_get(result, "complete")))
        puts("No model was found.");
    else if (option_value(cli, "within"))
        printf("There is no model within distance %lld.\n", option_integer(cli, "within", 0));
    else if (json_object_get(beliefs->assumptions, "#1") && !option_flag(cli, "hard"))
        puts("There is no model of all the clauses; --hard would leave out the soft ones.");
    else
        puts("There is no model.");
    each_item (nearest, models) {
        print_set(stdout, json_object_get(nearest, "model"));
        if (json_array_size(json_object_get(nearest, "changes"))) {
            fputs("  changed to ", stdout);
            print_set(stdout, json_object_get(nearest, "changes"));
        }
        putchar('\n');
    }
}

static void run_nearest(struct cli *cli)
{
    json_t *reference = reference_read(cli);
    struct beliefs beliefs = beliefs_read(cli);
    beliefs_fetch_all(cli, &beliefs);
    json_t *theory = theory_params(cli, &beliefs), *params = json_copy(theory);
    json_object_set(params, "over", reference);
    json_object_set_new(params, "prefer", json_string("cardinality"));
    json_object_set(params, "max_size", option_value(cli, "within"));
    json_object_set(params, "limit", option_value(cli, "limit"));
    json_t *result = link_call(cli, "diagnoses", params), *models = json_array();
    each_item (changed, json_object_get(result, "sets")) {
        json_array_append_new(models, complete_model(cli, theory, reference, changed));
        json_object_set_new(result, "distance", json_integer((json_int_t)json_array_size(changed)));
    }
    json_object_del(result, "sets");
    json_object_set(result, "models", models);
    json_object_set(result, "broken", broken_by(cli, &beliefs, reference));
    if (cli->json)
        print_json(result);
    else
        print_nearest(cli, &beliefs, result);
    beliefs_check(cli, &beliefs, result);
}

const struct command nearest_command = {
    .name = "nearest",
    .arguments = "[LITERAL...]",
    .most = ANY_NUMBER,
    .summary = "the models closest to a reference assignment",
    .details = "The distance is the number of the reference's literals that a model makes false.\n"
               "Models that differ only outside the reference are shown once. They satisfy the\n"
               "soft clauses too, unless --hard is given.",
    .examples = "atms -f problem.cnf nearest 1,-2,3\n"
                "atms -f problem.wcnf nearest --hard --reference solution.txt --within 2",
    .shared = "given focus focus-cone timeout timeout-ms limit",
    .options =
        (const struct command_option[]){
            {"within", OPTION_INTEGER, "N", "only models at this distance or less", NULL},
            {"reference", OPTION_TEXT, "FILE", "read literals, or a SAT or MaxSAT solver's model",
             NULL},
            {"hard", OPTION_FLAG, NULL, "satisfy the hard clauses only", NULL},
            {0},
        },
    .run = run_nearest,
};
