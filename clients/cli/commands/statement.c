#include "clients/cli/commands/statement.h"

#include <math.h>
#include <stdlib.h>

double member_number(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

struct sorting {
    const json_t *items;
    int (*compare)(const json_t *one, const json_t *other);
};

static int compare_places(const void *left, const void *right, void *argument)
{
    const struct sorting *sorting = argument;
    size_t one = *(const size_t *)left, other = *(const size_t *)right;
    int order = sorting->compare(json_array_get(sorting->items, one),
                                 json_array_get(sorting->items, other));
    return order ? order : (one > other) - (one < other);
}

json_t *items_sorted(struct cli *cli, const json_t *items,
                     int (*compare)(const json_t *one, const json_t *other))
{
    size_t count = json_array_size(items), *places = pool_make(cli->pool, size_t, count + 1);
    for (size_t i = 0; i < count; i++)
        places[i] = i;
    qsort_r(places, count, sizeof *places, compare_places, &(struct sorting){items, compare});
    json_t *sorted = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append(sorted, json_array_get(items, places[i]));
    pool_free(cli->pool, places);
    return sorted;
}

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

const char *choice_value(const json_t *choice, const char *literal)
{
    const char *name = member_text(choice, "name");
    size_t size = name ? strlen(name) : 0;
    bool is_named =
        name && !strncmp(literal, name, size) && literal[size] == '=' && literal[size + 1];
    return is_named ? literal + size + 1 : literal;
}

bool statement_is_clause(const json_t *statement)
{
    return json_object_get(statement, "clause") ||
           (json_object_get(statement, "antecedents") && !json_object_get(statement, "at_least"));
}

struct sides statement_sides(struct cli *cli, const json_t *statement)
{
    struct sides sides = {json_array(), json_array()};
    json_t *head = json_object_get(statement, "head");
    if (json_is_string(head))
        json_array_append(sides.conclusions, head);
    each_item (symbol, json_object_get(statement, "symbols"))
        if (!json_equal(symbol, head))
            json_array_append(sides.conditions, symbol);
    json_array_extend(sides.conditions, json_object_get(statement, "one_of"));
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
