#include "clients/cli/commands/diagnose/outlook.h"

#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/device/clash.h"
#include "clients/cli/link.h"
#include "clients/cli/words.h"

enum { PROBES_KEPT = 5, USUAL_LEADING = 100, USUAL_TEST_MS = 5000 };
static const double usual_confidence = 0.999, least_gain = 1e-9;

static json_t *find_clash(const struct session *session)
{
    const struct move *focus = session_focus(session);
    json_t *params = options_params(session->cli);
    json_object_update(params,
                       json_pack("{sososo}", "given", session_gather(session, MOVE_TRUST),
                                 "scenarios", session_vectors(session), "focus",
                                 json_pack("{sO*}", "symbols", focus ? focus->cone : NULL)));
    return clash_find(session->cli, params, session->among_states);
}

static int compare_chances(const json_t *one, const json_t *other)
{
    /* Rounded, so that candidates which tie keep their order. */
    float first = (float)member_number(one, "probability"),
          second = (float)member_number(other, "probability");
    return (first < second) - (first > second);
}

/* They come in the order of their priors, which Bayes's rule may upset. */
static void rank_candidates(struct cli *cli, const json_t *result, struct outlook *outlook)
{
    json_t *sets = json_object_get(result, "diagnoses"), *candidates = json_array();
    for (size_t i = 0; i < json_array_size(sets); i++)
        json_array_append_new(candidates,
                              json_pack("{sOsO}", "set", json_array_get(sets, i), "probability",
                                        json_array_get(json_object_get(result, "weights"), i)));
    each_item (candidate, items_sorted(cli, candidates, compare_chances)) {
        json_array_append(outlook->diagnoses, json_object_get(candidate, "set"));
        json_array_append(outlook->weights, json_object_get(candidate, "probability"));
    }
}

static void add_to(json_t *object, const char *key, double weight)
{
    json_object_set_new(object, key,
                        json_real(json_number_value(json_object_get(object, key)) + weight));
}

static json_t *weigh_parts(const struct session *session, const struct outlook *outlook)
{
    json_t *by_name = json_object(), *parts = json_array();
    for (size_t i = 0; i < json_array_size(outlook->diagnoses); i++)
        each_item (fault, json_array_get(outlook->diagnoses, i)) {
            const char *name = session_part_of(session, json_string_value(fault));
            if (!json_object_get(by_name, name)) {
                json_object_set_new(
                    by_name, name,
                    json_pack("{sssfs{}}", "part", name, "probability", 0.0, "faults"));
                json_array_append(parts, json_object_get(by_name, name));
            }
            json_t *part = json_object_get(by_name, name);
            double weight = json_number_value(json_array_get(outlook->weights, i));
            add_to(part, "probability", weight);
            add_to(json_object_get(part, "faults"), json_string_value(fault), weight);
        }
    return items_sorted(session->cli, parts, compare_chances);
}

/* The chance of all the leader's faults. States that have further faults count for it too. */
static double chance_of_leader(const struct outlook *outlook)
{
    double chance = 0;
    for (size_t i = 0; i < json_array_size(outlook->diagnoses); i++) {
        json_t *faults = names_index(json_array_get(outlook->diagnoses, i));
        bool has_all = true;
        each_item (fault, json_array_get(outlook->diagnoses, 0))
            has_all &= json_object_get(faults, json_string_value(fault)) != NULL;
        chance += has_all ? json_number_value(json_array_get(outlook->weights, i)) : 0;
        json_decref(faults);
    }
    return chance;
}

static enum state judge(const struct session *session, const struct outlook *outlook)
{
    json_t *confidence = option_value(session->cli, "confidence");
    double enough = confidence ? json_number_value(confidence) : usual_confidence;
    if (!json_array_size(outlook->diagnoses))
        return outlook->clash ? STATE_CLASH : STATE_IMPOSSIBLE;
    if (!json_array_size(json_array_get(outlook->diagnoses, 0)))
        return STATE_NO_FAULT;
    if (json_array_size(outlook->diagnoses) == 1 || chance_of_leader(outlook) > enough)
        return STATE_FOUND;
    if (json_array_size(outlook->probes))
        return STATE_PROBE;
    bool is_blank = !json_array_size(session_readings(session));
    return is_blank || json_array_size(session_unread(session, session->device.inputs))
               ? STATE_WAITING
               : STATE_TIE;
}

static json_t *weighing_params(const struct session *session)
{
    struct cli *cli = session->cli;
    json_t *params = session_params(session);
    json_object_update(params, json_pack("{sIsssb}", "leading",
                                         option_integer(cli, "leading", USUAL_LEADING), "among",
                                         session->among_states ? "states" : "diagnoses", "bayes",
                                         !option_flag(cli, "no-bayes")));
    return params;
}

static json_t *in_order_of(const struct device *device, const json_t *wires, const json_t *literals)
{
    json_t *by_wire = json_object(), *ordered = json_array();
    each_item (literal, literals)
        json_object_set(by_wire, device_wire_of(device, json_string_value(literal)), literal);
    each_item (wire, wires)
        json_array_append(ordered, json_object_get(by_wire, json_string_value(wire)));
    return ordered;
}

static json_t *ask_for_test(const struct session *session, json_t *controls, json_t *outputs)
{
    if (!json_array_size(controls) || !json_array_size(outputs))
        return NULL;
    json_t *params = weighing_params(session);
    json_object_update_missing(params, json_pack("{sOsOsosi}", "controls", controls, "outputs",
                                                 outputs, "scenarios", session_vectors(session),
                                                 "timeout_ms", USUAL_TEST_MS));
    json_t *result = link_call_in_time(session->cli, "next_test", params);
    return member_number(result, "gain") > least_gain
               ? json_pack(
                     "{sosO}", "literals",
                     in_order_of(&session->device, controls, json_object_get(result, "literals")),
                     "gain", json_object_get(result, "gain"))
               : NULL;
}

/* Inner wires take work to reach, so they are counted on only where the outputs tell nothing. */
json_t *outlook_test(const struct session *session)
{
    const struct device *device = &session->device;
    json_t *controls = session_in_focus(session, device->inputs), *inner = json_array();
    json_t *outputs = session_in_reach(session, device->outputs);
    json_t *test = ask_for_test(session, controls, outputs),
           *is_input = names_index(device->inputs);
    each_item (wire, test ? NULL : session_in_reach(session, device->wires))
        if (!json_object_get(is_input, json_string_value(wire)))
            json_array_append(inner, wire);
    return json_array_size(inner) > json_array_size(outputs)
               ? ask_for_test(session, controls, inner)
               : test;
}

static json_t *ask_for_probes(struct session *session)
{
    json_t *params = weighing_params(session);
    json_object_del(params, "focus"); /* the session has it */
    json_object_update(
        params, json_pack("{sssisoso*}", "session", session_name(session), "limit", PROBES_KEPT,
                          "candidates", session_unread(session, session->device.wires), "costs",
                          words_costs(session->cli, option_value(session->cli, "costs"))));
    json_t *result = link_call(session->cli, "probe", params);
    json_decref(params);
    return result;
}

struct outlook outlook_compute(struct session *session)
{
    json_t *result = ask_for_probes(session);
    struct outlook outlook = {
        .diagnoses = json_array(), .weights = json_array(), .probes = json_array()};
    rank_candidates(session->cli, result, &outlook);
    outlook.may_be_more = (json_int_t)json_array_size(outlook.diagnoses) ==
                          option_integer(session->cli, "leading", USUAL_LEADING);
    outlook.faulty = weigh_parts(session, &outlook);
    each_item (probe, json_object_get(result, "probes"))
        if (member_number(probe, "gain") > least_gain)
            json_array_append(outlook.probes, probe);
    if (!json_array_size(outlook.diagnoses))
        outlook.clash = find_clash(session);
    outlook.state = judge(session, &outlook);
    if (outlook.state == STATE_TIE)
        outlook.test = outlook_test(session);
    return outlook;
}

const char *outlook_probe(const struct outlook *outlook)
{
    json_t *best = outlook->state == STATE_PROBE ? json_array_get(outlook->probes, 0) : NULL;
    return member_text(best, "symbol");
}
