#include "clients/cli/commands/clauses/beliefs.h"

#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/input.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"

static void load_as_beliefs(struct cli *cli, const char *path)
{
    struct input input = input_read(cli, path);
    const char *format = input_format(cli, &input);
    input_load(cli, &input,
               json_pack("{sssb}", "format", format, "soft", !strcmp(format, "dimacs")));
}

bool beliefs_load(struct cli *cli, const char *path)
{
    json_t *files = option_value(cli, "file");
    if (!path && !files)
        return false;
    link_use_scratch_base(cli);
    each_item (file, files)
        load_as_beliefs(cli, json_string_value(file));
    if (path)
        load_as_beliefs(cli, path);
    return true;
}

static bool all_are_numbered(const json_t *literals)
{
    each_item (literal, literals) {
        const char *symbol = literal_symbol(json_string_value(literal));
        if (!literal_names_clause(symbol) &&
            (symbol[0] == '0' || symbol[strspn(symbol, "0123456789")]))
            return false;
    }
    return true;
}

static bool attribute_differs(const json_t *one, const json_t *other, const char *name)
{
    return json_number_value(json_object_get(one, name)) !=
           json_number_value(json_object_get(other, name));
}

static void read_assumptions(struct cli *cli, struct beliefs *beliefs)
{
    json_t *list = link_list(cli, "assumptions", NULL), *first = json_array_get(list, 0);
    beliefs->all_have_probability = first != NULL;
    each_item (assumption, list) {
        const char *literal = member_text(assumption, "literal");
        json_object_set(beliefs->assumptions, literal, assumption);
        json_object_set_new(beliefs->guarded, literal, json_array());
        beliefs->levels_differ |= attribute_differs(assumption, first, "level");
        beliefs->costs_differ |= attribute_differs(assumption, first, "cost");
        beliefs->all_have_probability &= json_is_number(json_object_get(assumption, "probability"));
    }
}

static void file_statement(struct cli *cli, struct beliefs *beliefs, json_t *statement)
{
    struct sides sides = statement_sides(cli, statement);
    beliefs->numbered &= !member_text(statement, "formula") && all_are_numbered(sides.conditions) &&
                         all_are_numbered(sides.conclusions);
    each_item (condition, sides.conditions) {
        json_t *guarded = json_object_get(beliefs->guarded, json_string_value(condition));
        if (guarded && json_array_get(guarded, json_array_size(guarded) - 1) != statement)
            json_array_append(guarded, statement);
    }
    json_decref(sides.conditions);
    json_decref(sides.conclusions);
}

struct beliefs beliefs_read(struct cli *cli)
{
    struct beliefs beliefs = {.assumptions = json_object(), .guarded = json_object()};
    json_t *info = link_call(cli, "kb.info", NULL);
    beliefs.revision = json_integer_value(json_object_get(info, "revision"));
    read_assumptions(cli, &beliefs);
    beliefs.statements = link_list(cli, "statements", NULL);
    beliefs.numbered = true;
    each_item (statement, beliefs.statements)
        file_statement(cli, &beliefs, statement);
    return beliefs;
}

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
    if (member_text(statement, "formula")) {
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
        printf("  (cost %.15g)", json_number_value(json_object_get(assumption, "cost")));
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
            printf("  %.6g", json_number_value(json_array_get(scores, i)));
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
    if (json_integer_value(json_object_get(result, "revision")) != beliefs->revision)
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
