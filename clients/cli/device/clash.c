#include "clients/cli/device/clash.h"

#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"

void spell_out_session(struct cli *cli, json_t *params, bool takes_scenarios)
{
    json_t *session = json_object_get(params, "session");
    if (!session)
        return;
    json_t *info = link_call(cli, "session.info", json_pack("{sO}", "session", session));
    json_t *observed = json_array(), *focus = json_object_get(info, "focus");
    json_t *scenarios = json_object_get(info, "scenarios");
    each_item (observation, json_object_get(info, "observations"))
        json_array_extend(observed, observation);
    if (takes_scenarios && json_array_size(scenarios)) {
        json_array_append(scenarios, observed);
        json_object_set(params, "scenarios", scenarios);
    } else {
        json_array_extend(observed, json_object_get(params, "given"));
        json_object_set(params, "given", observed);
    }
    if (json_is_object(focus) && !json_object_get(params, "focus"))
        json_object_set(params, "focus", focus);
    json_object_del(params, "session");
}

struct reading {
    size_t list; /* 0 for the given literals, and then each scenario's number */
    json_t *literal;
};

struct trial {
    struct cli *cli;
    const json_t *params;
    bool among_states;
    ARRAY(struct reading) readings;
};

/* The readings outside the `size` from `start` on. With `keeps_places`, empty scenarios stay. */
static json_t *gather(const struct trial *trial, size_t start, size_t size, bool keeps_places)
{
    json_t *lists = json_array(), *scenarios = json_array();
    for (size_t i = json_array_size(json_object_get(trial->params, "scenarios")) + 1; i--;)
        json_array_append_new(lists, json_array());
    for (size_t i = 0; i < trial->readings.size; i++)
        if (i < start || i >= start + size)
            json_array_append(json_array_get(lists, trial->readings.at[i].list),
                              trial->readings.at[i].literal);
    for (size_t i = 1; i < json_array_size(lists); i++)
        if (keeps_places || json_array_size(json_array_get(lists, i)))
            json_array_append(scenarios, json_array_get(lists, i));
    json_t *gathered =
        json_pack("{sOso}", "given", json_array_get(lists, 0), "scenarios", scenarios);
    json_decref(lists);
    return gathered;
}

static bool clashes_without(const struct trial *trial, size_t start, size_t size)
{
    json_t *params = gather(trial, start, size, false);
    json_object_set(params, "focus", json_object_get(trial->params, "focus"));
    json_object_set(params, "timeout_ms", json_object_get(trial->params, "timeout_ms"));
    if (trial->among_states)
        json_object_set_new(params, "limit", json_integer(1));
    else
        json_object_set_new(params, "witness", json_false());
    json_t *result = link_call(trial->cli, trial->among_states ? "states" : "consistent", params);
    bool clashes =
        json_is_false(json_object_get(result, "consistent")) ||
        (member_number(result, "count") == 0 && json_is_true(json_object_get(result, "complete")));
    json_decref(params);
    json_decref(result);
    return clashes;
}

static void add_readings(struct trial *trial, size_t list, const json_t *literals)
{
    each_item (literal, literals)
        array_push(trial->cli->pool, &trial->readings, (struct reading){list, literal});
}

/* Leaves out halves, then quarters and so on, so the calls grow as the logarithm of the readings.
 */
static void shrink(struct trial *trial)
{
    struct reading *at = trial->readings.at;
    for (size_t step = trial->readings.size; step; step = step > 1 ? (step + 1) / 2 : 0)
        for (size_t start = 0; start < trial->readings.size;) {
            size_t left = trial->readings.size - start, size = step < left ? step : left;
            if (clashes_without(trial, start, size)) {
                memmove(at + start, at + start + size, (left - size) * sizeof *at);
                trial->readings.size -= size;
            } else {
                start += size;
            }
        }
}

json_t *clash_find(struct cli *cli, const json_t *params, bool among_states)
{
    struct trial trial = {cli, params, among_states, {0}};
    const json_t *scenarios = json_object_get(params, "scenarios");
    add_readings(&trial, 0, json_object_get(params, "given"));
    for (size_t i = 0; i < json_array_size(scenarios); i++)
        add_readings(&trial, i + 1, json_array_get(scenarios, i));
    if (!clashes_without(&trial, 0, 0))
        return NULL;
    shrink(&trial);
    return gather(&trial, 0, 0, true);
}

static const char *add_list(struct cli *cli, const char *text, const json_t *literals,
                            size_t vector)
{
    const char *separator = *text ? "; " : "";
    each_item (literal, literals) {
        text = cli_format(cli, "%s%s%s", text, separator, json_string_value(literal));
        separator = ", ";
    }
    return vector && json_array_size(literals)
               ? cli_format(cli, "%s in test vector %zu", text, vector)
               : text;
}

bool clash_remark(struct cli *cli, const json_t *params, bool among_states)
{
    json_t *own = json_copy((json_t *)params);
    spell_out_session(cli, own, true);
    json_t *clash = clash_find(cli, own, among_states);
    if (!clash)
        return false;
    json_t *scenarios = json_object_get(clash, "scenarios");
    const char *text = add_list(cli, "", json_object_get(clash, "given"), 0);
    for (size_t i = 0; i < json_array_size(scenarios); i++)
        text = add_list(cli, text, json_array_get(scenarios, i), i + 1);
    if (*text)
        print_remark(cli, "no state allows these readings together: %s", text);
    else
        print_remark(cli, "the base allows no state, whatever the readings");
    return true;
}
