#include "clients/cli/commands/clauses/beliefs.h"

#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/input.h"
#include "clients/cli/link.h"

enum { PAGE = 10000, MOST_FETCHED_SINGLY = 1000 };

bool beliefs_load(struct cli *cli, const char *path)
{
    json_t *files = json_array();
    json_array_extend(files, option_value(cli, "file"));
    if (path)
        json_array_append_new(files, json_string_nocheck(path));
    if (!json_array_size(files))
        return false;
    struct input *inputs = input_read_all(cli, files);
    link_use_scratch_base(cli);
    input_load_all(cli, inputs, json_array_size(files), json_pack("{sb}", "soft", true));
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
    return !json_equal(json_object_get(one, name), json_object_get(other, name));
}

struct beliefs beliefs_read(struct cli *cli)
{
    struct beliefs beliefs = {.assumptions = json_object(),
                              .guarded = json_object(),
                              .numbered = true,
                              .all_have_probability = true};
    json_t *first = NULL;
    for (size_t size = 1, total = 1; size && beliefs.count < total; beliefs.count += size) {
        json_t *params = json_pack("{sIsi}", "offset", (json_int_t)beliefs.count, "limit", PAGE);
        json_t *page = link_call(cli, "assumptions", params),
               *list = json_object_get(page, "assumptions");
        if (!beliefs.count) {
            beliefs.revision = json_integer_value(json_object_get(page, "revision"));
            first = json_incref(json_array_get(list, 0));
        }
        each_item (assumption, list) {
            beliefs.levels_differ |= attribute_differs(assumption, first, "level");
            beliefs.costs_differ |= attribute_differs(assumption, first, "cost");
            beliefs.all_have_probability &=
                json_is_number(json_object_get(assumption, "probability"));
        }
        size = json_array_size(list);
        total = (size_t)json_integer_value(json_object_get(page, "total"));
        json_decref(page);
    }
    return beliefs;
}

static void file_assumptions(struct beliefs *beliefs, const json_t *assumptions)
{
    each_item (assumption, assumptions)
        json_object_set(beliefs->assumptions, member_text(assumption, "literal"), assumption);
}

/* Adds each statement to the array that `guarded` has for any of its conditions. */
static void file_statements(struct cli *cli, struct beliefs *beliefs, const json_t *statements,
                            const json_t *guarded)
{
    each_item (statement, statements) {
        struct sides sides = statement_sides(cli, statement);
        beliefs->numbered &= statement_is_clause(statement) && all_are_numbered(sides.conditions) &&
                             all_are_numbered(sides.conclusions);
        each_item (condition, sides.conditions) {
            json_t *list = json_object_get(guarded, json_string_value(condition));
            if (list && json_array_get(list, json_array_size(list) - 1) != statement)
                json_array_append(list, statement);
        }
        json_decref(sides.conditions);
        json_decref(sides.conclusions);
    }
}

void beliefs_fetch_all(struct cli *cli, struct beliefs *beliefs)
{
    json_t *assumptions = link_list(cli, "assumptions", NULL);
    file_assumptions(beliefs, assumptions);
    each_item (assumption, assumptions)
        json_object_set_new(beliefs->guarded, member_text(assumption, "literal"), json_array());
    beliefs->statements = link_list(cli, "statements", json_pack("{sb}", "with_symbols", true));
    file_statements(cli, beliefs, beliefs->statements, beliefs->guarded);
}

static void fetch_one(struct cli *cli, struct beliefs *beliefs, const char *member)
{
    const char *symbol = literal_symbol(member);
    json_t *guarded = json_pack("{s[]}", member);
    file_assumptions(beliefs,
                     link_list(cli, "assumptions", json_pack("{s[s]}", "symbols", symbol)));
    json_t *params = json_pack("{sssb}", "symbol", symbol, "with_symbols", true);
    file_statements(cli, beliefs, link_list(cli, "statements", params), guarded);
    json_object_update(beliefs->guarded, guarded);
}

void beliefs_fetch(struct cli *cli, struct beliefs *beliefs, const json_t *result)
{
    json_t *missing = json_object(), *ignored;
    const char *name;
    each_item (set, beliefs->statements ? NULL : json_object_get(result, "sets"))
        each_item (member, set)
            if (!json_object_get(beliefs->guarded, json_string_value(member)))
                json_object_set(missing, json_string_value(member), member);
    if (json_object_size(missing) > MOST_FETCHED_SINGLY)
        beliefs_fetch_all(cli, beliefs);
    else
        json_object_foreach (missing, name, ignored)
            fetch_one(cli, beliefs, name);
}
