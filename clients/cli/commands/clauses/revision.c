#include "clients/cli/commands/clauses/revision.h"

#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"

#include <math.h>
#include <stdlib.h>

static const char informant[] = "revise";

json_t *revision_new(void)
{
    return json_pack("{s[]s[]s[]s[]}", "statements", "retract", "assumptions", "unassume");
}

json_t *revision_statements(const json_t *fact)
{
    json_t *statements = json_deep_copy(goal_statements(fact));
    each_item (statement, statements)
        json_object_set_new(statement, "informant", json_string(informant));
    return statements;
}

static bool hard_clauses_hold(struct cli *cli, const json_t *params)
{
    json_t *own = json_pack(
        "{sbsO*sO*sO*}", "witness", false, "given", json_object_get(params, "given"), "focus",
        json_object_get(params, "focus"), "timeout_ms", json_object_get(params, "timeout_ms"));
    return json_is_true(json_object_get(link_call(cli, "consistent", own), "consistent"));
}

/* A listed statement as `add` takes it. */
static json_t *as_sent(const json_t *statement)
{
    json_t *copy = json_deep_copy(statement);
    json_object_del(copy, "id");
    json_object_del(copy, "symbols");
    return copy;
}

static json_t *retract_old_facts(struct cli *cli, json_int_t first_id)
{
    json_t *facts = json_array(), *ids = json_array();
    each_item (statement, link_list(cli, "statements", NULL)) {
        const char *source = member_text(statement, "informant");
        json_t *id = json_object_get(statement, "id");
        if (source && !strcmp(source, informant) && json_integer_value(id) < first_id) {
            json_array_append(facts, statement);
            json_array_append(ids, id);
        }
    }
    if (json_array_size(ids))
        link_call(cli, "retract", json_pack("{so}", "ids", ids));
    return facts;
}

json_t *revision_drop_old_facts(struct cli *cli, const json_t *params, json_int_t first_id)
{
    if (hard_clauses_hold(cli, params))
        return json_array();
    json_t *facts = retract_old_facts(cli, first_id), *dropped = json_array();
    if (!hard_clauses_hold(cli, params))
        return NULL;
    for (size_t i = json_array_size(facts); i--;) {
        json_t *fact = json_array_get(facts, i);
        json_t *added = link_call(cli, "add", json_pack("{s[o]}", "statements", as_sent(fact)));
        if (hard_clauses_hold(cli, params))
            continue;
        link_call(cli, "retract", json_pack("{sO}", "ids", json_object_get(added, "ids")));
        json_array_insert(dropped, 0, fact);
    }
    return dropped;
}

/* The statements that the "#k" among the members stand for, each once, by id. */
static json_t *statements_of(struct cli *cli, const struct beliefs *beliefs, const json_t *members)
{
    json_t *by_id = json_object();
    each_item (member, members) {
        const char *name = json_string_value(member);
        each_item (statement,
                   literal_names_clause(name) ? json_object_get(beliefs->guarded, name) : NULL)
            json_object_set(by_id, cli_format(cli, "%.0f", member_number(statement, "id")),
                            statement);
    }
    return by_id;
}

json_t *revision_maxichoice(struct cli *cli, struct beliefs *beliefs, const json_t *params,
                            json_t *write)
{
    json_t *own = json_copy((json_t *)params), *statement;
    json_object_set_new(own, "limit", json_integer(1));
    json_t *result = link_call(cli, "diagnoses", own);
    json_t *diagnosis = json_array_get(json_object_get(result, "sets"), 0);
    if (!diagnosis) {
        print_caveats(cli, result);
        cli_fail(cli, EXIT_CUT_SHORT, "nothing was revised");
    }
    result = json_pack("{s[O]}", "sets", diagnosis);
    beliefs_fetch(cli, beliefs, result);
    json_array_extend(json_object_get(write, "unassume"), diagnosis);
    const char *id;
    json_t *statements = statements_of(cli, beliefs, diagnosis);
    json_object_foreach (statements, id, statement)
        json_array_append(json_object_get(write, "retract"), json_object_get(statement, "id"));
    return result;
}

static const char *next_clause_name(struct cli *cli)
{
    unsigned long long highest = 0;
    each_item (symbol, link_list(cli, "symbols", json_pack("{ss}", "prefix", "#"))) {
        const char *name = json_string_value(symbol);
        if (literal_names_clause(name) && strlen(name) < 19 &&
            strtoull(name + 1, NULL, 10) > highest)
            highest = strtoull(name + 1, NULL, 10);
    }
    return cli_format(cli, "#%llu", highest + 1);
}

/* It weighs what its members did together. */
static json_t *joint_assumption(struct cli *cli, const struct beliefs *beliefs, const char *name,
                                const json_t *members)
{
    double level = 1, probability = 1;
    long double cost = 0;
    each_item (member, members) {
        json_t *assumption = json_object_get(beliefs->assumptions, json_string_value(member));
        level = fmax(level, member_number(assumption, "level"));
        probability *= member_number(assumption, "probability");
        cost += strtold(amount_digits(json_object_get(assumption, "cost")).text, NULL);
    }
    json_t *sum = cost > 0x1p53L && cost < 0x1p64L ? json_string(cli_format(cli, "%.0Lf", cost))
                                                   : json_real((double)cost);
    return json_pack("{sssIso*so*}", "literal", name, "level", (json_int_t)level, "cost", sum,
                     "probability", json_real(probability));
}

/* A copy of a clause with `name` in place of each of its conditions that is `replaced`. */
static json_t *under_new_name(struct cli *cli, const json_t *statement, const json_t *replaced,
                              const char *name)
{
    json_t *copy = as_sent(statement), *kept = json_array();
    bool is_clause = json_object_get(copy, "clause");
    const char *key = is_clause ? "clause" : "antecedents";
    each_item (literal, json_object_get(copy, key)) {
        const char *text = json_string_value(literal);
        if (!json_object_get(replaced, is_clause ? literal_opposite(cli, text) : text))
            json_array_append(kept, literal);
    }
    json_array_append_new(kept, json_string(is_clause ? literal_opposite(cli, name) : name));
    json_object_set_new(copy, key, kept);
    return copy;
}

static bool names_only_clauses(const struct beliefs *beliefs, const char *member)
{
    each_item (statement, json_object_get(beliefs->guarded, member))
        if (!statement_is_clause(statement))
            return false;
    return literal_names_clause(member);
}

/* A "#k" is replaced in its clauses. Any other member stays where it is, and follows from `name`.
 */
static void gather_under(struct cli *cli, const struct beliefs *beliefs, const json_t *members,
                         const char *name, json_t *write)
{
    json_t *added = json_object_get(write, "statements"), *replaced = json_array(), *statement;
    each_item (member, members)
        if (names_only_clauses(beliefs, json_string_value(member)))
            json_array_append(replaced, member);
        else
            json_array_append_new(added,
                                  json_pack("{s[s]sO}", "antecedents", name, "consequent", member));
    const char *id;
    json_t *statements = statements_of(cli, beliefs, replaced),
           *is_replaced = names_index(replaced);
    json_object_foreach (statements, id, statement) {
        json_array_append(json_object_get(write, "retract"), json_object_get(statement, "id"));
        json_array_append_new(added, under_new_name(cli, statement, is_replaced, name));
    }
}

json_t *revision_full_meet(struct cli *cli, struct beliefs *beliefs, const json_t *params,
                           json_t *write)
{
    json_t *own = json_copy((json_t *)params);
    json_object_del(own, "prefer");
    json_t *members = json_object_get(link_call(cli, "suspects", own), "assumptions");
    json_t *result = json_pack("{s[O]}", "sets", members);
    if (!json_array_size(members))
        return result;
    beliefs_fetch(cli, beliefs, result);
    const char *name = next_clause_name(cli);
    json_array_extend(json_object_get(write, "unassume"), members);
    json_array_append_new(json_object_get(write, "assumptions"),
                          joint_assumption(cli, beliefs, name, members));
    gather_under(cli, beliefs, members, name, write);
    json_object_set_new(result, "assumption", json_string(name));
    return result;
}
