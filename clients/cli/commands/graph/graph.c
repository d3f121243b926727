/* `atms graph`: draws the network. Nodes have made-up names, so users' text is only ever a label.
 */
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/graph/dot.h"
#include "clients/cli/commands/graph/network.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/meaning.h"
#include "clients/cli/print.h"

#define RED "color=\"#b3261e\", fontcolor=\"#b3261e\""

static void add_set(struct dot_label *label, const json_t *set)
{
    const char *separator = "";
    dot_label_add(label, "{");
    each_item (member, set) {
        dot_label_add(label, separator);
        dot_label_add(label, json_string_value(member));
        separator = ", ";
    }
    dot_label_add(label, "}");
}

static void add_sets(struct dot_label *label, const json_t *result)
{
    each_item (set, json_object_get(result, "sets")) {
        dot_label_break(label);
        add_set(label, set);
    }
    if (json_is_false(json_object_get(result, "complete"))) {
        dot_label_break(label);
        dot_label_add(label, "...");
    }
}

static const char *symbol_look(const json_t *node)
{
    json_t *result = json_object_get(node, "label");
    if (json_array_size(json_object_get(node, "assumed")))
        return "style=filled, fillcolor=\"#dbe9fb\"";
    if (json_is_true(json_object_get(result, "complete")) &&
        !json_array_size(json_object_get(result, "sets")))
        return "color=gray55, fontcolor=gray40";
    return "color=black";
}

static void draw_symbol(const json_t *node, size_t number)
{
    printf("    n%zu [", number);
    struct dot_label label = dot_label_open();
    dot_label_add(&label, member_text(node, "symbol"));
    json_t *assumed = json_object_get(node, "assumed");
    each_item (literal, assumed)
        if (json_string_value(literal)[0] == '-') {
            dot_label_break(&label);
            dot_label_add(&label, json_array_size(assumed) > 1 ? "(assumed either way)"
                                                               : "(assumed false)");
        }
    add_sets(&label, json_object_get(node, "label"));
    dot_label_close();
    printf(", %s%s];\n", symbol_look(node),
           json_is_true(json_object_get(node, "goal")) ? ", penwidth=3" : "");
    if (json_is_true(json_object_get(node, "more")))
        printf("    m%zu [label=\"...\", shape=plain];\n    m%zu -> n%zu [style=dotted];\n", number,
               number, number);
}

static json_int_t number_of(const json_t *numbering, const json_t *literal)
{
    const char *symbol = literal_symbol(json_string_value(literal));
    return json_integer_value(json_object_get(numbering, symbol));
}

static bool is_negative(const json_t *literal)
{
    return json_string_value(literal)[0] == '-';
}

static bool is_contradiction(const json_t *statement)
{
    return !member_text(statement, "formula") && !json_object_get(statement, "one_of") &&
           !json_array_size(json_object_get(statement, "conclusions"));
}

static const char *caption(struct cli *cli, const json_t *statement)
{
    const char *name = member_text(statement, "name");
    const json_t *threshold = json_object_get(statement, "at_least");
    if (member_text(statement, "formula"))
        return member_text(statement, "formula");
    if (json_object_get(statement, "one_of"))
        return name ? cli_format(cli, "%s: one of", name) : "one of";
    if (threshold)
        return cli_format(cli, "%sat least %lld", is_contradiction(statement) ? "false: " : "",
                          json_integer_value(threshold));
    return is_contradiction(statement)                                      ? "false"
           : json_array_size(json_object_get(statement, "conclusions")) > 1 ? "or"
                                                                            : "";
}

static void draw_statement_node(struct cli *cli, const json_t *statement, json_int_t id)
{
    const char *informant = member_text(statement, "informant");
    printf("    s%lld [", id);
    struct dot_label label = dot_label_open();
    dot_label_add(&label, caption(cli, statement));
    if (informant && label.column)
        dot_label_break(&label);
    dot_label_add(&label, informant ? informant : "");
    dot_label_close();
    if (label.bytes)
        printf(", style=solid, fontsize=10, height=0.25, width=0.3%s];\n",
               is_contradiction(statement) ? ", " RED : "");
    else
        puts(", shape=point, width=0.1, style=filled];");
}

static void draw_values(const json_t *choice, json_int_t id, const json_t *numbering)
{
    const json_t *literals = json_object_get(choice, "one_of");
    for (size_t i = 0; i < json_array_size(literals); i++) {
        const json_t *literal = json_array_get(literals, i);
        const json_t *prior = json_array_get(json_object_get(choice, "priors"), i);
        printf("    s%lld -> n%lld [style=dashed, arrowhead=%s", id, number_of(numbering, literal),
               is_negative(literal) ? "odot" : "none");
        if (prior)
            printf(", fontname=Helvetica, fontsize=10, label=\"%g\"", json_number_value(prior));
        puts("];");
    }
}

static void draw_statement(struct cli *cli, const json_t *statement, const json_t *numbering)
{
    json_int_t id = json_integer_value(json_object_get(statement, "id"));
    draw_statement_node(cli, statement, id);
    if (json_object_get(statement, "one_of")) {
        draw_values(statement, id, numbering);
        return;
    }
    each_item (literal, json_object_get(statement, "conditions"))
        printf("    n%lld -> s%lld [arrowhead=%s];\n", number_of(numbering, literal), id,
               is_negative(literal) ? "odot" : "none");
    each_item (literal, json_object_get(statement, "conclusions"))
        printf("    s%lld -> n%lld%s;\n", id, number_of(numbering, literal),
               is_negative(literal) ? " [arrowhead=odotnormal]" : "");
}

static void draw_nogoods(const json_t *result)
{
    if (!json_array_size(json_object_get(result, "sets")) &&
        !json_is_false(json_object_get(result, "complete")))
        return;
    fputs("    nogoods [", stdout);
    struct dot_label label = dot_label_open();
    dot_label_add(&label, "nogoods");
    add_sets(&label, result);
    dot_label_close();
    puts(", shape=note, style=filled, fillcolor=\"#fdecea\", " RED "];");
}

static void draw(struct cli *cli, const json_t *network)
{
    puts("digraph atms {\n"
         "    rankdir=LR;\n"
         "    node [shape=box, style=rounded, fontname=Helvetica, fontsize=12];\n"
         "    edge [color=gray35, arrowsize=0.8];");
    json_t *numbering = json_object();
    each_item (node, json_object_get(network, "symbols")) {
        size_t number = json_object_size(numbering) + 1;
        json_object_set_new(numbering, member_text(node, "symbol"),
                            json_integer((json_int_t)number));
        draw_symbol(node, number);
    }
    each_item (statement, json_object_get(network, "statements"))
        draw_statement(cli, statement, numbering);
    draw_nogoods(json_object_get(network, "nogoods"));
    puts("}");
}

static void run_graph(struct cli *cli)
{
    if (option_value(cli, "depth") && !cli->argument_count)
        cli_fail(cli, EXIT_USAGE, "--depth counts back from a GOAL, so it needs one");
    json_t *goal = cli->argument_count ? meant_goal(cli, cli->arguments[0]) : NULL;
    json_t *network = network_fetch(cli, goal);
    if (cli->json)
        print_json(network);
    else
        draw(cli, network);
}

const struct command graph_command = {
    .name = "graph",
    .arguments = "[GOAL]",
    .most = 1,
    .summary = "the justification network, with labels and nogoods, as Graphviz DOT",
    .details = "Assumptions are blue, and symbols with an empty label grey. A dot joins the\n"
               "antecedents of a justification, and a ring on an edge negates. With GOAL it\n"
               "draws only what leads there, and the nogoods among those assumptions.",
    .examples = "atms -f lamp.rules graph | dot -Tsvg > lamp.svg\n"
                "atms graph light --depth 2 --labels 1",
    .shared = "given session timeout timeout-ms",
    .options =
        (const struct command_option[]){
            {"depth", OPTION_INTEGER, "N", "go back at most N statements from the goal", NULL},
            {"labels", OPTION_INTEGER, "N", "the N smallest sets of each label (default 4)", NULL},
            {"nogoods", OPTION_INTEGER, "N", "the N smallest nogoods (default 20)", NULL},
            {0},
        },
    .run = run_graph,
};
