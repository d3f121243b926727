#include "protocol/methods.h"

#include "protocol/listing.h"
#include "protocol/results.h"
#include "protocol/session_state.h"
#include "protocol/writes.h"

// clang-format off
#define LIST(...) ((const uint8_t[]){__VA_ARGS__, P_END})
#define NONE ((const uint8_t[]){P_END})
#define EXAMPLE(...) .example = #__VA_ARGS__

#define SUBJECT P_GIVEN, P_FOCUS, P_IN_SESSION, P_KB, P_TIMEOUT_MS
#define ANY_QUERY SUBJECT, P_STATISTICS
#define SET_QUERY P_LIMIT, P_COUNT_ONLY, P_STREAM, P_PROGRESS, ANY_QUERY
#define FILTERS P_CONTAINING, P_EXCLUDING, P_MAX_SIZE, P_WHERE, P_PREFER
#define CHOOSING_QUERY FILTERS, P_ORDER, SET_QUERY
#define ATMS_QUERY P_OVER, P_ENGINE, CHOOSING_QUERY
#define ANY_WRITE P_KB, P_IF_REVISION, P_KEY
#define PAGE P_OFFSET, P_PAGE_LIMIT, P_KB

#define QUERY(id, fields) \
    .name = #id, .tag = "query", .action = ACTION_READ, .query = query_##id, .result = (fields)
#define READ(id) .name = #id, .tag = "read", .action = ACTION_READ, .result = list_##id
#define WRITE(id, what) \
    .name = #id, .tag = "write", .action = (what), .needs_write_access = true, .change = apply_##id
#define SESSION(id, what) \
    .name = "session." #id, .tag = "session", .action = (what), .needs_write_access = true, \
    .returns = "revision, session_revision"
#define OTHER(text, group, what) .name = (text), .tag = (group), .action = (what)
#define SETS "sets, count, complete"

const struct method methods[MOST_METHODS] = {
    {OTHER("ping", "server", ACTION_PING), .summary = "Check that the server answers.",
     .required = NONE, .optional = NONE, .returns = "an empty object", EXAMPLE({})},

    {WRITE(justify, ACTION_WRITE), .summary = "Add one justification.",
     .required = LIST(P_ANTECEDENTS, P_CONSEQUENT),
     .optional = LIST(P_AT_LEAST, P_INFORMANT, P_LEVEL, ANY_WRITE), .returns = "id, revision",
     EXAMPLE({"antecedents":["Power","Bulb"],"consequent":"light"})},
    {WRITE(assume, ACTION_WRITE), .summary = "Declare assumptions, or change their fields.",
     .required = LIST(P_ASSUMPTIONS), .optional = LIST(ANY_WRITE), .returns = "revision",
     EXAMPLE({"assumptions":["Power",{"literal":"Bulb","probability":0.9}]})},
    {WRITE(unassume, ACTION_WRITE), .frees_memory = true,
     .summary = "Make assumptions ordinary literals again.",
     .required = LIST(P_UNASSUMED), .optional = LIST(ANY_WRITE), .returns = "revision",
     EXAMPLE({"assumptions":["Power"]})},
    {WRITE(add, ACTION_WRITE), .summary = "Add statements and assumptions, and retract, in one step.",
     .required = NONE, .optional = LIST(P_STATEMENTS, P_ASSUMPTIONS, P_RETRACT, P_UNASSUME, ANY_WRITE),
     .returns = "ids, revision",
     EXAMPLE({"statements":[{"clause":["-light","warm"]},{"formula":"!(light & dark)"}]})},
    {WRITE(retract, ACTION_WRITE), .frees_memory = true,
     .summary = "Take statements back, by id or by informant.",
     .required = NONE, .optional = LIST(P_IDS, P_RETRACTED_INFORMANT, ANY_WRITE),
     .returns = "retracted, revision", EXAMPLE({"ids":[1]})},
    {WRITE(load, ACTION_LOAD), .summary = "Add the contents of a text to the base.",
     .required = LIST(P_TEXT),
     .optional = LIST(P_LOAD_FORMAT, P_FILE, P_TEXTS, P_SOFT, P_NAMES, P_MISSION_TIME, P_TOP,
                      P_REPLACE, P_INFORMANT, P_MORE, ANY_WRITE),
     .returns = "statements, assumptions, warnings, scale, revision; for bench also inputs, outputs",
     EXAMPLE({"format":"base","text":"Power Bulb -> light;"})},

    {QUERY(label, result_sets), .summary = "List the minimal environments in which a goal holds.",
     .required = LIST(P_GOAL), .optional = LIST(ATMS_QUERY), .returns = SETS ", engine",
     EXAMPLE({"goal":"light"})},
    {QUERY(nogoods, result_sets), .summary = "List the minimal inconsistent environments.",
     .required = NONE, .optional = LIST(P_SCENARIOS, ATMS_QUERY), .returns = SETS ", engine",
     EXAMPLE({"given":["-light"]})},
    {QUERY(diagnoses, result_sets), .summary = "List the minimal sets of assumptions to give up.",
     .required = NONE, .optional = LIST(P_SCENARIOS, ATMS_QUERY), .returns = SETS ", engine",
     EXAMPLE({"given":["-light"],"order":"size","limit":10})},
    {QUERY(interpretations, result_sets), .summary = "List the maximal consistent environments.",
     .required = NONE, .optional = LIST(P_SCENARIOS, ATMS_QUERY), .returns = SETS ", engine",
     EXAMPLE({"given":["-light"]})},
    {QUERY(extensions, result_sets), .summary = "List the interpretations, each with its context.",
     .required = NONE, .optional = LIST(P_NEGATIVE, SET_QUERY), .returns = SETS ", contexts",
     EXAMPLE({"negative":true})},
    {QUERY(context, result_context), .summary = "List what holds in an environment.",
     .required = NONE, .optional = LIST(P_ENVIRONMENT, P_NEGATIVE, ANY_QUERY),
     .returns = "consistent, literals", EXAMPLE({"environment":["Power","Bulb"]})},
    {QUERY(consistent, result_consistent),
     .summary = "Say whether an environment is consistent, with a model or a nogood.",
     .required = NONE, .optional = LIST(P_ENVIRONMENT, P_SCENARIOS, P_WITNESS, P_LOCAL_SEARCH, ANY_QUERY),
     .returns = "consistent, and model or nogood",
     EXAMPLE({"environment":["Power","Bulb"],"given":["-light"]})},
    {QUERY(entails, result_entails), .summary = "Say whether a goal holds in an environment.",
     .required = LIST(P_GOAL),
     .optional = LIST(P_ENVIRONMENT, P_POLICY, P_MINIMIZE, P_FIXED, P_WITNESS, ANY_QUERY),
     .returns = "entailed, and if not countermodel",
     EXAMPLE({"goal":"light","environment":["Power","Bulb"]})},
    {QUERY(accepted, result_accepted),
     .summary = "Say whether a goal holds in all, and in some, of the preferred interpretations.",
     .required = LIST(P_GOAL), .optional = LIST(P_PREFER, P_OVER, ANY_QUERY),
     .returns = "in_all, in_some", EXAMPLE({"goal":"light","prefer":"cardinality"})},
    {QUERY(explain, result_explain),
     .summary = "Show why a goal, or with none the contradiction, holds in an environment.",
     .required = NONE, .optional = LIST(P_GOAL, P_ENVIRONMENT, ANY_QUERY),
     .returns = "entailed, statements, steps",
     EXAMPLE({"goal":"light","environment":["Power","Bulb"]})},
    {QUERY(suspects, result_suspects), .summary = "List the assumptions that are in some nogood.",
     .required = NONE, .optional = LIST(P_SCENARIOS, P_PARTIAL, P_PROGRESS, ANY_QUERY), .returns = "assumptions",
     EXAMPLE({"given":["-light"]})},
    {QUERY(belief, result_belief), .summary = "Compute the probability that a goal can be proved.",
     .required = LIST(P_GOAL), .optional = LIST(ANY_QUERY),
     .returns = "belief, plausibility, conflict", EXAMPLE({"goal":"light"})},
    {QUERY(probe, result_probe), .summary = "Rank the measurements that best tell diagnoses apart.",
     .required = NONE,
     .optional = LIST(P_CANDIDATES, P_LEADING, P_PROBE_LIMIT, P_SCENARIOS, ANY_QUERY),
     .returns = "probes, diagnoses, weights", EXAMPLE({"given":["-light"],"limit":3})},
    {QUERY(cone, result_cone), .summary = "List all that some symbols depend on, to focus on.",
     .required = LIST(P_ROOTS), .optional = LIST(ANY_QUERY), .returns = "symbols",
     EXAMPLE({"symbols":["light"]})},
    {QUERY(kernel_diagnoses, result_sets),
     .summary = "List the minimal partial states whose every completion is consistent.",
     .required = NONE, .optional = LIST(SET_QUERY), .returns = SETS, EXAMPLE({"given":["-light"]})},
    {QUERY(implicants, result_sets), .summary = "List restricted or prime implicants, or a cover.",
     .required = NONE, .optional = LIST(P_OVER, P_KIND, CHOOSING_QUERY), .returns = SETS,
     EXAMPLE({"over":"all","kind":"prime"})},
    {QUERY(implicates, result_sets), .summary = "List the minimal clauses that the base entails.",
     .required = NONE, .optional = LIST(P_OVER, CHOOSING_QUERY), .returns = SETS,
     EXAMPLE({"over":"all"})},
    {QUERY(minimal_models, result_sets), .summary = "List the models that make the least true.",
     .required = NONE, .optional = LIST(P_MINIMIZE, P_FIXED, CHOOSING_QUERY), .returns = SETS,
     EXAMPLE({"given":["Power"]})},
    {QUERY(closed_world, result_sets),
     .summary = "List the conjunctions that a closed-world policy takes to be false.",
     .required = LIST(P_POLICY), .optional = LIST(P_MINIMIZE, P_FIXED, SET_QUERY), .returns = SETS,
     EXAMPLE({"policy":"gcwa"})},
    {QUERY(decide, result_decide), .summary = "Find the best decisions under ranked preferences.",
     .required = LIST(P_ATTITUDE, P_LEVELS, P_PREFERENCES), .optional = LIST(SET_QUERY),
     .returns = SETS ", utility",
     EXAMPLE({"attitude":"pessimistic","levels":2,"preferences":[{"goal":"light","level":1}]})},

    {READ(statements), .summary = "List statements, by rising id.", .required = NONE,
     .optional = LIST(P_IDS, P_SYMBOL, P_ROLE, P_FORM, P_WITH_SYMBOLS, PAGE), .returns = "statements, total",
     EXAMPLE({"symbol":"light"})},
    {READ(assumptions), .summary = "List assumptions, with their fields.", .required = NONE,
     .optional = LIST(P_ON_SYMBOLS, P_PREFIX, P_SEARCH, PAGE), .returns = "assumptions, total",
     EXAMPLE({"limit":20})},
    {READ(symbols), .summary = "List the symbols in use.", .required = NONE,
     .optional = LIST(P_PREFIX, P_SEARCH, P_NEAR, PAGE), .returns = "symbols, total",
     EXAMPLE({"prefix":"li"})},
    {READ(export), .summary = "Write the base as a text that load reads.", .required = NONE,
     .optional = LIST(P_EXPORT_FORMAT, P_KB), .returns = "text", EXAMPLE({"format":"json"})},

    {OTHER("kb.create", "kb", ACTION_KB_CREATE), .needs_write_access = true,
     .summary = "Create a base.", .required = NONE, .optional = LIST(P_DURABLE, P_FROM, ANY_WRITE),
     .returns = "revision", EXAMPLE({"kb":"scratch","durable":false})},
    {OTHER("kb.drop", "kb", ACTION_KB_DROP), .needs_write_access = true, .frees_memory = true,
     .summary = "Delete a base and its sessions. The default base is only emptied.",
     .required = NONE, .optional = LIST(P_KB, P_IF_REVISION), .returns = "revision",
     EXAMPLE({"kb":"scratch"})},
    {OTHER("kb.list", "kb", ACTION_KB_LIST), .summary = "List the bases.", .required = NONE,
     .optional = NONE, .returns = "kbs", EXAMPLE({})},
    {OTHER("kb.info", "kb", ACTION_KB_INFO), .summary = "Describe a base.", .required = NONE,
     .optional = LIST(P_KB),
     .returns = "revision, durable, horn, sessions, symbols, assumptions, statements", EXAMPLE({})},

    {SESSION(open, ACTION_SESSION_OPEN), .edit = session_edit_focus, .summary = "Open a session.",
     .required = LIST(P_SESSION), .optional = LIST(P_FOCUS, ANY_WRITE), EXAMPLE({"session":"lamp"})},
    {SESSION(observe, ACTION_SESSION_CHANGE), .edit = session_edit_observe,
     .summary = "Add an observation to a session.", .required = LIST(P_SESSION, P_LITERALS),
     .optional = LIST(ANY_WRITE), EXAMPLE({"session":"lamp","literals":["-light"]})},
    {SESSION(next, ACTION_SESSION_CHANGE), .edit = session_edit_next,
     .summary = "Keep the observations so far as a scenario, and start a new test vector.",
     .required = LIST(P_SESSION), .optional = LIST(ANY_WRITE), EXAMPLE({"session":"lamp"})},
    {SESSION(undo, ACTION_SESSION_CHANGE), .edit = session_edit_undo, .frees_memory = true,
     .summary = "Take back the last observe or next.", .required = LIST(P_SESSION),
     .optional = LIST(ANY_WRITE), EXAMPLE({"session":"lamp"})},
    {SESSION(focus, ACTION_SESSION_CHANGE), .edit = session_edit_focus,
     .summary = "Replace a session's focus, or with none clear it.", .required = LIST(P_SESSION),
     .optional = LIST(P_FOCUS, ANY_WRITE),
     EXAMPLE({"session":"lamp","focus":{"assumptions":["Bulb"],"others":"trusted"}})},
    {OTHER("session.info", "session", ACTION_SESSION_INFO), .summary = "Describe a session.",
     .required = LIST(P_SESSION), .optional = LIST(P_KB),
     .returns = "focus, observations, scenarios, revision, session_revision",
     EXAMPLE({"session":"lamp"})},
    {SESSION(close, ACTION_SESSION_CLOSE), .frees_memory = true, .summary = "Close a session.",
     .required = LIST(P_SESSION), .optional = LIST(ANY_WRITE), EXAMPLE({"session":"lamp"})},

    {OTHER("watch", "watch", ACTION_WATCH), .summary = "Follow an answer as the base changes.",
     .required = NONE,
     .optional = LIST(P_WATCHED_METHOD, P_GOAL, P_SCENARIOS, P_OVER, FILTERS, P_ENGINE, SUBJECT),
     .returns = "watch, " SETS, EXAMPLE({"goal":"light"})},
    {OTHER("watch.sync", "watch", ACTION_ON_WATCH),
     .summary = "Wait until a watch has sent every change so far.", .required = LIST(P_WATCH),
     .optional = NONE, .returns = "revision", EXAMPLE({"watch":1})},
    {OTHER("unwatch", "watch", ACTION_ON_WATCH), .summary = "End a watch.", .required = LIST(P_WATCH),
     .optional = NONE, .returns = "an empty object", EXAMPLE({"watch":1})},

    {OTHER("auth", "server", ACTION_AUTH), .summary = "Present a token, as TCP clients must first.",
     .required = LIST(P_TOKEN), .optional = NONE, .returns = "read_only",
     EXAMPLE({"token":"from-the-token-file"})},
    {OTHER("cancel", "server", ACTION_CANCEL), .summary = "Stop a query of this connection.",
     .required = LIST(P_REQUEST_ID), .optional = NONE, .returns = "cancelled", EXAMPLE({"id":7})},
    {OTHER("server.info", "server", ACTION_SERVER_INFO),
     .summary = "Show the server's version, limits and counters.", .required = NONE,
     .optional = NONE, .returns = "version, workers, tcp, http, limits, counters", EXAMPLE({})},
    {OTHER("rpc.discover", "server", ACTION_DISCOVER), .summary = "Describe every method.",
     .required = NONE, .optional = NONE, .returns = "an OpenRPC document", EXAMPLE({})},
    {OTHER("backup", "server", ACTION_BACKUP), .needs_write_access = true,
     .summary = "Copy the store, with every durable base, to a new file.", .required = NONE,
     .optional = LIST(P_PATH), .returns = "path", EXAMPLE({})},
    {0},
};
// clang-format on

const struct method *method_find(const char *name, size_t length)
{
    methods_each (method)
        if (method->name[0] == name[0] && !strcmp(method->name, name))
            return strlen(name) == length ? method : NULL;
    return NULL;
}

bool method_takes(const struct method *method, enum parameter_id parameter)
{
    return strchr((const char *)method->required, (int)parameter) ||
           strchr((const char *)method->optional, (int)parameter);
}
