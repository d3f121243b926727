/* Sets of beliefs, shown with their statements. */
#include "clients/cli/commands/clauses/beliefs.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"

/* The literals of a clause or justification, in their order, less its "-#k". */
static json_t *unguarded_clause(struct cli *cli, const json_t *statement)
{
    json_t *all = literals_opposite(cli, json_object_get(statement, "antecedents"));
    json_array_extend(all, json_object_get(statement, "clause"));
    if (member_text(statement, "consequent"))
        json_array_append(all, json_object_get(statement, "consequent"));
    json_t *clause = json_array();
    each_item (literal, all) {
        const char *text = json_string_value(literal);
        if (text[0] != '-' || !literal_names_clause(text + 1))
            json_array_append(clause, literal);
    }
    json_decref(all);
    return clause;
}

void beliefs_print_statement(struct cli *cli, const struct beliefs *beliefs,
                             const json_t *statement)
{
    if (!statement_is_clause(statement)) {
        print_statement(stdout, statement);
        return;
    }
    json_t *plain = json_pack("{so}", "clause", unguarded_clause(cli, statement));
    if (beliefs->numbered) {
        each_item (literal, json_object_get(plain, "clause"))
            printf("%s ", json_string_value(literal));
        putchar('0');
    } else {
        print_statement(stdout, plain);
    }
    json_decref(plain);
}

static void print_attributes(const struct beliefs *beliefs, const char *member)
{
    json_t *assumption = json_object_get(beliefs->assumptions, member);
    print_style(stdout, STYLE_DIM);
    if (assumption && beliefs->levels_differ)
        printf("  (level %.0f)", json_number_value(json_object_get(assumption, "level")));
    if (assumption && beliefs->costs_differ)
        printf("  (cost %s)", amount_digits(json_object_get(assumption, "cost")).text);
    print_style(stdout, STYLE_PLAIN);
}

static void print_members(struct cli *cli, const struct beliefs *beliefs, const json_t *set)
{
    size_t widest = 0;
    each_item (member, set)
        if (json_string_length(member) > widest)
            widest = json_string_length(member);
    each_item (member, set) {
        const char *name = json_string_value(member);
        each_item (statement, json_object_get(beliefs->guarded, name)) {
            fputs("  ", stdout);
            print_name(stdout, name);
            printf("%*s", (int)(widest - strlen(name) + 2), "");
            beliefs_print_statement(cli, beliefs, statement);
            print_attributes(beliefs, name);
            putchar('\n');
        }
    }
}

void beliefs_print_sets(struct cli *cli, const struct beliefs *beliefs, const json_t *result)
{
    json_t *sets = json_object_get(result, "sets"), *scores = json_object_get(result, "scores");
    for (size_t i = 0; i < json_array_size(sets); i++) {
        cli_check_interrupt(cli);
        print_style(stdout, STYLE_BOLD);
        print_set(stdout, json_array_get(sets, i));
        print_style(stdout, STYLE_PLAIN);
        if (scores)
            printf("  %s", score_of_set(result, i, 6).text);
        putchar('\n');
        print_members(cli, beliefs, json_array_get(sets, i));
    }
}

json_t *beliefs_annotate(const struct beliefs *beliefs, json_t *result)
{
    json_t *clauses = json_object();
    each_item (set, json_object_get(result, "sets"))
        each_item (member, set) {
            const char *name = json_string_value(member);
            json_object_set(clauses, name, json_object_get(beliefs->guarded, name));
        }
    json_object_set_new(result, "clauses", clauses);
    return result;
}

void beliefs_check(struct cli *cli, const struct beliefs *beliefs, const json_t *result)
{
    json_t *now = link_call(cli, "kb.info", NULL);
    if (json_integer_value(json_object_get(now, "revision")) != beliefs->revision)
        print_remark(cli, "the base changed meanwhile, so the clauses shown may be out of date");
    print_caveats(cli, result);
}

void beliefs_print_section(struct cli *cli, const struct beliefs *beliefs, const char *heading,
                           const json_t *result)
{
    bool is_empty = !json_array_size(json_object_get(result, "sets"));
    bool is_complete = json_is_true(json_object_get(result, "complete"));
    print_text(stdout, heading);
    puts(!is_empty ? ":" : is_complete ? ": none" : ": none found");
    beliefs_print_sets(cli, beliefs, result);
    beliefs_check(cli, beliefs, result);
}
