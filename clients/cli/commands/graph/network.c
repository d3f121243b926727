#include "clients/cli/commands/graph/network.h"

#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/meaning.h"
#include "clients/cli/print.h"

enum {
    USUAL_SETS = 4,
    USUAL_NOGOODS = 20,
    USUAL_TIMEOUT_MS = 10000,
    SHARES_OF_TIME = 5,
    TOO_MANY_TO_READ = 1000
};

struct network {
    struct cli *cli;
    json_t *symbols, *statements; /* those to draw, in order */
    json_t *nodes;                /* symbol: its entry in `symbols` */
};

static json_t *add_symbol(struct network *network, const char *literal)
{
    const char *symbol = literal_symbol(literal);
    json_t *node = json_object_get(network->nodes, symbol);
    if (!node) {
        node = json_pack("{sss[]sbsb}", "symbol", symbol, "assumed", "goal", false, "more", false);
        json_object_set(network->nodes, symbol, node);
        json_array_append(network->symbols, node);
    }
    return node;
}

static void add_statement(struct network *network, json_t *statement)
{
    json_array_append(network->statements, statement);
    each_item (literal, json_object_get(statement, "conditions"))
        add_symbol(network, json_string_value(literal));
    each_item (literal, json_object_get(statement, "conclusions"))
        add_symbol(network, json_string_value(literal));
}

static json_t *list_statements(struct cli *cli)
{
    json_t *statements = link_list(cli, "statements", json_pack("{sb}", "with_symbols", true));
    each_item (statement, statements) {
        struct sides sides = statement_sides(cli, statement);
        json_object_set_new(statement, "conditions", sides.conditions);
        json_object_set_new(statement, "conclusions", sides.conclusions);
    }
    return statements;
}

/* For each symbol, the statements that it is a head of. */
static json_t *index_by_head(const json_t *statements)
{
    json_t *index = json_object();
    each_item (statement, statements) {
        bool is_headless = json_object_get(statement, "one_of") ||
                           (member_text(statement, "formula") && !member_text(statement, "head"));
        each_item (head, json_object_get(statement, is_headless ? "conditions" : "conclusions")) {
            const char *symbol = literal_symbol(json_string_value(head));
            if (!json_object_get(index, symbol))
                json_object_set_new(index, symbol, json_array());
            json_array_append(json_object_get(index, symbol), statement);
        }
    }
    return index;
}

/* Walks back from the symbols so far, a rank at a time. */
static void add_cone(struct network *network, const json_t *statements, json_int_t depth)
{
    json_t *by_head = index_by_head(statements), *taken = json_object();
    for (size_t next = 0; next < json_array_size(network->symbols); depth--) {
        for (size_t rank_end = json_array_size(network->symbols); next < rank_end; next++) {
            json_t *node = json_array_get(network->symbols, next);
            each_item (statement, json_object_get(by_head, member_text(node, "symbol"))) {
                const char *id = cli_format(network->cli, "%lld",
                                            json_integer_value(json_object_get(statement, "id")));
                if (json_object_get(taken, id))
                    continue;
                if (depth <= 0) {
                    json_object_set_new(node, "more", json_true());
                    break;
                }
                json_object_set(taken, id, statement);
                add_statement(network, statement);
            }
        }
    }
}

static void add_goal(struct network *network, const json_t *goal)
{
    struct cli *cli = network->cli;
    refuse_unknown(cli, link_call(cli, "label", json_pack("{sOs[]}", "goal", goal, "over")));
    each_item (symbol, goal_symbols(cli, goal))
        json_object_set_new(add_symbol(network, json_string_value(symbol)), "goal", json_true());
}

/* Returns the assumptions that are not drawn. */
static json_t *mark_assumptions(struct network *network, bool adds_all)
{
    json_t *outside = json_array();
    each_item (assumption, link_list(network->cli, "assumptions", NULL)) {
        const char *literal = member_text(assumption, "literal");
        json_t *node = adds_all ? add_symbol(network, literal)
                                : json_object_get(network->nodes, literal_symbol(literal));
        json_array_append_new(node ? json_object_get(node, "assumed") : outside,
                              json_string(literal));
    }
    return outside;
}

static json_int_t milliseconds_in_all(struct cli *cli)
{
    json_t *timeout = json_object_get(options_params(cli), "timeout_ms");
    return timeout ? json_integer_value(timeout) : USUAL_TIMEOUT_MS;
}

/* A query gets only a share of the time, so that one hard label does not cost all the others. */
static json_t *smallest_params(struct cli *cli, json_int_t limit)
{
    json_t *params = options_params(cli);
    json_int_t share = (milliseconds_in_all(cli) + SHARES_OF_TIME - 1) / SHARES_OF_TIME;
    json_object_update(params,
                       json_pack("{sssIsI}", "order", "size", "limit", limit, "timeout_ms", share));
    return params;
}

static bool ran_out(const json_t *result)
{
    const char *stopped = member_text(result, "stopped");
    return stopped && strcmp(stopped, "limit") != 0;
}

static void add_labels(struct network *network, json_int_t limit)
{
    struct cli *cli = network->cli;
    json_t *params = smallest_params(cli, limit);
    double deadline = budget_now() + (double)milliseconds_in_all(cli) / 1000;
    size_t unfinished = 0;
    each_item (node, network->symbols) {
        if (json_array_size(json_object_get(node, "assumed")))
            continue;
        json_object_set(params, "goal", json_object_get(node, "symbol"));
        json_t *label = budget_now() < deadline ? link_call(cli, "label", params)
                                                : json_pack("{s[]sbss}", "sets", "complete", false,
                                                            "stopped", "timeout");
        json_object_set_new(node, "label", label);
        unfinished += ran_out(label);
    }
    if (unfinished) {
        print_remark(cli, "%zu of the labels are cut short; --timeout gives more time", unfinished);
        cli->status = EXIT_CUT_SHORT;
    }
}

static json_t *find_nogoods(struct cli *cli, json_t *outside, json_int_t limit)
{
    json_t *params = smallest_params(cli, limit);
    if (json_array_size(outside))
        json_object_set(params, "excluding", outside);
    json_t *result = link_call(cli, "nogoods", params);
    if (ran_out(result))
        print_caveats(cli, result);
    return result;
}

json_t *network_fetch(struct cli *cli, const json_t *goal)
{
    struct network network = {cli, json_array(), json_array(), json_object()};
    json_t *statements = list_statements(cli);
    if (goal) {
        add_goal(&network, goal);
        add_cone(&network, statements, option_integer(cli, "depth", INT64_MAX));
    } else {
        each_item (statement, statements)
            add_statement(&network, statement);
    }
    json_t *outside = mark_assumptions(&network, !goal);
    if (json_array_size(network.symbols) > TOO_MANY_TO_READ)
        print_remark(cli, "this draws %zu symbols; a GOAL and --depth would pick out a part",
                     json_array_size(network.symbols));
    json_int_t sets = option_integer(cli, "labels", USUAL_SETS);
    json_int_t nogoods = option_integer(cli, "nogoods", USUAL_NOGOODS);
    if (sets)
        add_labels(&network, sets);
    return json_pack("{sososo*}", "symbols", network.symbols, "statements", network.statements,
                     "nogoods", nogoods ? find_nogoods(cli, outside, nogoods) : NULL);
}
