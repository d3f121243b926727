#include "clients/cli/commands/statement.h"

#include "clients/cli/characters.h"
#include "clients/cli/print.h"

#include <ctype.h>
#include <wchar.h>

const char *member_text(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

json_t *names_index(const json_t *names)
{
    json_t *index = json_object();
    each_item (name, names)
        json_object_set(index, json_string_value(name), name);
    return index;
}

const char *literal_symbol(const char *literal)
{
    return literal + (literal[0] == '-');
}

const char *literal_opposite(struct cli *cli, const char *literal)
{
    return literal[0] == '-' ? literal + 1 : cli_format(cli, "-%s", literal);
}

json_t *literals_opposite(struct cli *cli, const json_t *literals)
{
    json_t *opposites = json_array();
    each_item (literal, literals) {
        const char *opposite = literal_opposite(cli, json_string_value(literal));
        json_array_append_new(opposites, json_string(opposite));
    }
    return opposites;
}

bool literal_names_clause(const char *literal)
{
    return literal[0] == '#' && literal[1] && !literal[1 + strspn(literal + 1, "0123456789")];
}

static bool is_in_name(const char *at)
{
    if ((unsigned char)*at < 0x80)
        return isalnum(*at) || *at == '_' || *at == '.';
    return !space_length(at) && !wcschr(L"¬∧∨→↔", next_character(&at));
}

/* Moves past one token of a valid formula, and returns it if it is a symbol. */
static json_t *next_formula_symbol(const char **cursor)
{
    const char *start = *cursor, *at = start;
    if (*start == '"' && end_of_quoted(start)) {
        *cursor = end_of_quoted(start);
        return json_loadb(start, (size_t)(*cursor - start), JSON_DECODE_ANY, NULL);
    }
    while (is_in_name(at))
        at += character_length(at);
    size_t length = (size_t)(at - start);
    *cursor = length ? at : start + character_length(start);
    bool is_constant =
        (length == 4 && !memcmp(start, "true", 4)) || (length == 5 && !memcmp(start, "false", 5));
    return length && !is_constant ? json_stringn(start, length) : NULL;
}

static void add_formula_sides(struct sides sides, const char *formula, const char *head)
{
    json_t *seen = json_object();
    if (head) {
        json_array_append_new(sides.conclusions, json_string(head));
        json_object_set_new(seen, head, json_true());
    }
    while (*formula) {
        json_t *symbol = next_formula_symbol(&formula);
        if (symbol && !json_object_get(seen, json_string_value(symbol))) {
            json_object_set_new(seen, json_string_value(symbol), json_true());
            json_array_append(sides.conditions, symbol);
        }
        json_decref(symbol);
    }
    json_decref(seen);
}

struct sides statement_sides(struct cli *cli, const json_t *statement)
{
    struct sides sides = {json_array(), json_array()};
    const char *formula = member_text(statement, "formula");
    if (formula)
        add_formula_sides(sides, formula, member_text(statement, "head"));
    each_item (literal, json_object_get(statement, "clause")) {
        const char *text = json_string_value(literal);
        if (text[0] == '-')
            json_array_append_new(sides.conditions, json_string(literal_opposite(cli, text)));
        else
            json_array_append(sides.conclusions, literal);
    }
    json_array_extend(sides.conditions, json_object_get(statement, "antecedents"));
    if (member_text(statement, "consequent"))
        json_array_append(sides.conclusions, json_object_get(statement, "consequent"));
    return sides;
}

json_t *goal_negation(struct cli *cli, const json_t *goal)
{
    if (json_is_string(goal))
        return json_string(literal_opposite(cli, json_string_value(goal)));
    if (member_text(goal, "formula"))
        return json_pack("{ss}", "formula", cli_format(cli, "!(%s)", member_text(goal, "formula")));
    json_t *cube = json_object_get(goal, "cube");
    return json_pack("{so}", cube ? "clause" : "cube",
                     literals_opposite(cli, cube ? cube : json_object_get(goal, "clause")));
}

json_t *goal_statements(const json_t *goal)
{
    if (json_is_string(goal))
        return json_pack("[{s[O]}]", "clause", goal);
    json_t *cube = json_object_get(goal, "cube"), *units = json_array();
    if (!cube)
        return json_pack("[O]", goal);
    each_item (literal, cube)
        json_array_append_new(units, json_pack("{s[O]}", "clause", literal));
    return units;
}
