#include "clients/cli/commands/clauses/goal.h"

#include "clients/cli/commands/statement.h"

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
