/* `atms why`: derivations as trees. A literal is derived once; later uses point back to that. */
#include "clients/cli/methods/methods.h"

enum {
    DEFAULT_TREES = 5,
    DEEPEST = 24, /* a deeper branch is continued further down, at the margin */
};

struct tree {
    struct cli *cli;
    const json_t *environment, *statements;
    json_t *steps;     /* by the literal that each derives */
    json_t *shown;     /* the literals whose step has been printed */
    json_t *postponed; /* steps that lay too deep */
    bool is_last[DEEPEST + 1];
};

static void print_branches(const struct tree *tree, size_t depth)
{
    for (size_t level = 1; level < depth; level++)
        fputs(tree->is_last[level] ? "   " : "│  ", stdout);
    if (depth)
        fputs(tree->is_last[depth] ? "└─ " : "├─ ", stdout);
}

static void print_note(const char *note)
{
    print_style(stdout, STYLE_DIM);
    printf("  (%s)", note);
    print_style(stdout, STYLE_PLAIN);
    putchar('\n');
}

static bool is_adopted(const struct tree *tree, const json_t *literal)
{
    each_item (member, tree->environment)
        if (json_equal(member, literal))
            return true;
    return false;
}

static void print_step(struct tree *tree, const json_t *step, size_t depth);

static void print_premise(struct tree *tree, const json_t *literal, size_t depth)
{
    const char *name = json_string_value(literal);
    json_t *step = json_object_get(tree->steps, name);
    bool is_new = step && !json_object_get(tree->shown, name);
    if (is_new && depth < DEEPEST) {
        print_step(tree, step, depth);
        return;
    }
    if (is_new)
        json_array_append(tree->postponed, step);
    print_branches(tree, depth);
    print_name(stdout, name);
    print_note(is_new                      ? "see below"
               : step                      ? "see above"
               : is_adopted(tree, literal) ? "assumed"
                                           : "given");
}

/* It recurses no deeper than DEEPEST. */
static void print_step(struct tree *tree, const json_t *step, size_t depth)
{
    const char *literal = member_text(step, "literal");
    const json_t *from = json_object_get(step, "from");
    const json_t *statement =
        statement_with_id(tree->statements, json_object_get(step, "statement"));
    cli_check_interrupt(tree->cli);
    print_branches(tree, depth);
    if (literal) {
        print_name(stdout, literal);
        json_object_set_new(tree->shown, literal, json_true());
    } else {
        fputs("contradiction", stdout);
    }
    print_style(stdout, STYLE_DIM);
    if (statement) {
        fputs("  by ", stdout);
        print_numbered_statement(statement);
    } else {
        putchar('\n');
    }
    print_style(stdout, STYLE_PLAIN);
    for (size_t i = 0; i < json_array_size(from); i++) {
        tree->is_last[depth + 1] = i + 1 == json_array_size(from);
        print_premise(tree, json_array_get(from, i), depth + 1);
    }
}

static void print_unless_shown(struct tree *tree, const json_t *step)
{
    const char *literal = member_text(step, "literal");
    if (!literal || !json_object_get(tree->shown, literal))
        print_step(tree, step, 0);
}

/* The last step is the goal's. A goal of several literals has several roots. */
static void print_steps(struct tree *tree, const json_t *steps)
{
    each_item (step, steps)
        if (member_text(step, "literal"))
            json_object_set(tree->steps, member_text(step, "literal"), step);
    for (size_t i = json_array_size(steps); i--;) {
        print_unless_shown(tree, json_array_get(steps, i));
        each_item (step, tree->postponed)
            print_unless_shown(tree, step);
        json_array_clear(tree->postponed);
    }
}

static void print_explanation(struct cli *cli, const json_t *environment, const json_t *explanation)
{
    const json_t *steps = json_object_get(explanation, "steps");
    const json_t *ids = json_object_get(explanation, "statements");
    struct tree tree = {
        .cli = cli,
        .environment = environment,
        .statements = fetch_statements(cli, ids),
        .steps = json_object(),
        .shown = json_object(),
        .postponed = json_array(),
    };
    print_style(stdout, STYLE_BOLD);
    print_set(stdout, environment);
    print_style(stdout, STYLE_PLAIN);
    putchar('\n');
    if (!json_is_true(json_object_get(explanation, "entailed"))) {
        puts(cli->argument_count ? "it does not follow from these" : "these are consistent");
    } else if (json_array_size(steps)) {
        print_steps(&tree, steps);
    } else if (!json_array_size(ids)) {
        puts("it needs no statement: it follows from what is assumed or given");
    } else {
        print_text(stdout, cli->argument_count ? cli->arguments[0] : "contradiction");
        print_note("by these statements together");
        for (size_t i = 0; i < json_array_size(ids); i++) {
            tree.is_last[1] = i + 1 == json_array_size(ids);
            print_branches(&tree, 1);
            print_numbered_statement(statement_with_id(tree.statements, json_array_get(ids, i)));
        }
    }
}

/* The smallest environments of the label, or the smallest nogoods. It asks for one more than it
 * shows, to know whether any is left out. */
static json_t *find_environments(struct cli *cli, const json_t *params)
{
    json_int_t most = option_integer(cli, "limit", DEFAULT_TREES);
    json_t *own = json_copy((json_t *)params);
    json_object_set_new(own, "order", json_string("size"));
    json_object_set_new(own, "limit", json_integer(most < INT32_MAX ? most + 1 : most));
    json_t *found = link_call(cli, cli->argument_count ? "label" : "nogoods", own);
    if (!json_array_remove(json_object_get(found, "sets"), most))
        json_object_update(found, json_pack("{s:I,s:b,s:s,s:s}", "count", most, "complete", false,
                                            "stopped", "limit", "reason", "--limit shows more"));
    return found;
}

void run_why(struct cli *cli)
{
    json_t *params = params_with(cli, "goal", argument_goal(cli, 0));
    json_t *named = argument_literals(cli, 1), *explanations = json_array();
    json_array_extend(named, json_object_get(params, "environment"));
    bool is_named = json_array_size(named) || option_value(cli, "environment");
    json_t *found = is_named ? json_pack("{s:[o]}", "sets", named) : find_environments(cli, params);
    each_item (environment, json_object_get(found, "sets")) {
        json_object_set(params, "environment", environment);
        json_t *explanation = link_call(cli, "explain", params);
        if (is_named)
            json_object_set(found, "unknown", json_object_get(explanation, "unknown"));
        if (!cli->json) {
            fputs(json_array_size(explanations) ? "\n" : "", stdout);
            print_explanation(cli, environment, explanation);
        }
        json_object_set(explanation, "environment", environment);
        json_array_append(explanations, explanation);
    }
    json_object_set(found, "explanations", explanations);
    if (cli->json)
        print_json(found);
    else if (!json_array_size(explanations) && json_is_true(json_object_get(found, "complete")))
        puts(cli->argument_count ? "it holds in no consistent environment" : "there is no nogood");
    print_caveats(cli, found);
}
