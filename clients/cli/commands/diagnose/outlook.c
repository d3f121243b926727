#include "clients/cli/commands/diagnose/outlook.h"

#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"

enum { PROBES_KEPT = 5, USUAL_LEADING = 100 };
static const double usual_confidence = 0.999, least_gain = 1e-9;

/* Each test vector is a world of its own, so a clash lies within one. */
static void find_clash(const struct session *session, struct outlook *outlook)
{
    const struct move *focus = session_focus(session);
    json_t *vectors = session_vectors(session), *params = options_params(session->cli);
    json_object_set_new(params, "limit", json_integer(1));
    if (focus)
        json_object_set_new(params, "focus", json_pack("{sO}", "symbols", focus->cone));
    for (size_t i = json_array_size(vectors); i > 0 && !outlook->clash; i--) {
        json_t *told = json_array_get(vectors, i - 1);
        json_array_extend(told, session_gather(session, MOVE_TRUST));
        json_object_set(params, "over", told);
        json_t *result = link_call(session->cli, "nogoods", params);
        outlook->clash = json_array_get(json_object_get(result, "sets"), 0);
        outlook->clash_vector = i;
    }
}

static enum state judge(const struct session *session, const struct outlook *outlook)
{
    json_t *confidence = option_value(session->cli, "confidence");
    double enough = confidence ? json_number_value(confidence) : usual_confidence;
    if (!json_array_size(outlook->diagnoses))
        return outlook->clash ? STATE_CLASH : STATE_IMPOSSIBLE;
    if (!json_array_size(json_array_get(outlook->diagnoses, 0)))
        return STATE_NO_FAULT;
    if (json_array_size(outlook->diagnoses) == 1 ||
        json_number_value(json_array_get(outlook->weights, 0)) > enough)
        return STATE_FOUND;
    if (json_array_size(outlook->probes))
        return STATE_PROBE;
    bool is_blank = !json_array_size(session_readings(session));
    return is_blank || json_array_size(session_unread(session, session->inputs)) ? STATE_WAITING
                                                                                 : STATE_TIE;
}

struct outlook outlook_compute(struct session *session)
{
    struct cli *cli = session->cli;
    json_int_t leading = option_integer(cli, "leading", USUAL_LEADING);
    json_t *params =
        json_pack("{sssIsiso}", "session", session_name(session), "leading", leading, "limit",
                  PROBES_KEPT, "candidates", session_unread(session, session->wires));
    json_object_update(params, options_params(cli));
    json_t *result = link_call(cli, "probe", params);
    json_decref(params);
    struct outlook outlook = {.diagnoses = json_object_get(result, "diagnoses"),
                              .weights = json_object_get(result, "weights"),
                              .probes = json_array()};
    outlook.may_be_more = (json_int_t)json_array_size(outlook.diagnoses) == leading;
    each_item (probe, json_object_get(result, "probes"))
        if (json_number_value(json_object_get(probe, "gain")) > least_gain)
            json_array_append(outlook.probes, probe);
    if (!json_array_size(outlook.diagnoses))
        find_clash(session, &outlook);
    outlook.state = judge(session, &outlook);
    return outlook;
}

const char *outlook_probe(const struct outlook *outlook)
{
    json_t *best = outlook->state == STATE_PROBE ? json_array_get(outlook->probes, 0) : NULL;
    return member_text(best, "symbol");
}
