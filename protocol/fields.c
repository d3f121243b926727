#include "protocol/fields.h"

#include "protocol/schemas.h"

// clang-format off
#define WORD(...) JSON({"type":"string","enum":[__VA_ARGS__]})
#define FLAG JSON({"type":"boolean"})
#define NUMBER JSON({"type":"number"})
#define NUMBER_OR_NULL JSON({"type":["number","null"]})
#define TEXT_OR_NULL JSON({"type":["string","null"]})
#define ANY_OBJECT JSON({"type":"object"})
#define WHOLES "{\"type\":\"object\",\"additionalProperties\":" WHOLE "}"
#define COUNT JSON({"type":["integer","string"],"minimum":0,"pattern":"^[0-9]+$"})
#define SCORE JSON({"type":["number","string","null"],"pattern":"^[0-9]+$"})
#define SYMBOLS LIST_OF(SYMBOL)
#define SETS LIST_OF(LITERALS)
#define DIFFERENCE "{\"anyOf\":[" SETS "," LITERALS "]}"
#define FOCUS_OR_NULL "{\"oneOf\":[" FOCUS "," JSON({"type":"null"}) "]}"

#define STATISTICS RECORD(statistics, \
    FIELD(decisions, WHOLE) "," FIELD(propagations, WHOLE) "," FIELD(conflicts, WHOLE) "," \
    FIELD(milliseconds, NUMBER), JSON("decisions","propagations","conflicts","milliseconds"))
#define STEP RECORD(step, \
    FIELD(literal, CONSEQUENT) "," FIELD(statement, FROM_ONE) "," FIELD(from, LITERALS), \
    JSON("literal","statement","from"))
#define ESTIMATE RECORD(estimate, \
    FIELD(goal, GOAL) "," FIELD(probability, NUMBER_OR_NULL) "," FIELD(upper, NUMBER_OR_NULL), \
    JSON("goal","probability","upper"))
#define IMPORTANCE RECORD(assumption importance, \
    FIELD(literal, LITERAL) "," FIELD(probability, NUMBER_OR_NULL) "," \
    FIELD(with, NUMBER_OR_NULL) "," FIELD(without, NUMBER_OR_NULL), \
    JSON("literal","probability","with","without"))
#define SHARES "{\"type\":\"object\",\"additionalProperties\":" NUMBER "}"
#define PROBE RECORD(measurement, \
    FIELD(symbol, SYMBOL) "," FIELD(p_true, NUMBER) "," FIELD(values, SHARES) "," \
    FIELD(gain, NUMBER), JSON("symbol","gain"))

#define STORED(title, fields, ...) RECORD(title, \
    FIELD(id, FROM_ONE) "," fields "," FIELD(informant, TEXT) "," FIELD(level, FROM_ONE), \
    JSON("id",__VA_ARGS__))
#define STORED_STATEMENT ONE_OF(stored statement, \
    STORED(stored justification, JUSTIFICATION_FIELDS, "antecedents","consequent") "," \
    STORED(stored clause, FIELD(clause, LITERALS), "clause") "," \
    STORED(stored formula, FORMULA_FIELDS "," FIELD(symbols, SYMBOLS), "formula") "," \
    STORED(stored choice, CHOICE_FIELDS, "one_of"))
#define STORED_ASSUMPTION RECORD(stored assumption, ASSUMPTION_FIELDS, JSON("literal","cost","level"))

const struct field result_fields[FIELD_COUNT] = {
    [F_REVISION] = {"revision", WHOLE, "The base's revision."},
    [F_SESSION_REVISION] = {"session_revision", WHOLE, "The session's own revision."},
    [F_REPEATED] = {"repeated", FLAG, "The key was known, and this is the first write's result."},
    [F_UNKNOWN] = {"unknown", SYMBOLS,
        "The symbols that the query named and the base does not have."},
    [F_STATISTICS] = {"statistics", STATISTICS, "The work that the search did."},

    [F_ID] = {"id", FROM_ONE, "The new statement's id."},
    [F_IDS] = {"ids", LIST_OF(FROM_ONE), "The new statements' ids, in order."},
    [F_RETRACTED] = {"retracted", WHOLE, "How many statements were taken back."},
    [F_HELD] = {"held", WHOLE,
        "For a part: the bytes held so far. The other fields come with the last part."},
    [F_FORMAT] = {"format", TEXT, "What the text was read as."},
    [F_STATEMENT_COUNT] = {"statements", WHOLE, "How many statements."},
    [F_ASSUMPTION_COUNT] = {"assumptions", WHOLE, "How many assumptions."},
    [F_SYMBOL_COUNT] = {"symbols", WHOLE, "How many symbols."},
    [F_WARNINGS] = {"warnings", LIST_OF(TEXT), "What may not have been read as it was meant."},
    [F_SCALE] = {"scale", LIST_OF(TEXT), "The names of the levels of statements."},
    [F_INPUTS] = {"inputs", SYMBOLS, "The device's inputs."},
    [F_OUTPUTS] = {"outputs", SYMBOLS, "The device's outputs."},
    [F_TOPS] = {"tops", SYMBOLS, "The top events of a fault tree."},
    [F_MISSION_TIME] = {"mission_time", NUMBER,
        "The time at which a fault tree's rates were read."},

    [F_SETS] = {"sets", SETS, "The sets, unless they were only counted or streamed."},
    [F_COUNT] = {"count", COUNT, "How many were found. Past 2^53 it is a string of digits."},
    [F_COMPLETE] = {"complete", FLAG, "False if it was cut short."},
    [F_STOPPED] = {"stopped", WORD("limit","timeout","memory"), "What cut it short."},
    [F_REASON] = {"reason", TEXT, "The same in words, with the setting to raise."},
    [F_ENGINE] = {"engine", WORD("mpl","dual","diagram"), "The engine that ran."},
    [F_INCREMENTAL] = {"incremental", FLAG,
"It came from the index that the server keeps, and not from a search of the whole base."},
    [F_SCORES] = {"scores", LIST_OF(SCORE), "The cost or the probability of each set."},
    [F_LOG_SCORES] = {"log_scores", LIST_OF(NUMBER_OR_NULL),
        "The natural logarithm of each probability, or null for 0."},
    [F_BOUND] = {"bound", SCORE, "While an optimum is sought: no set has a better score."},
    [F_BEST] = {"best", LITERALS, "The best set yet, which is not proven best."},
    [F_BEST_SCORE] = {"best_score", SCORE, "The score of that set."},
    [F_CONTEXTS] = {"contexts", SETS, "What holds in each of the sets."},
    [F_UTILITY] = {"utility", FROM_ONE, "The level that the best decisions reach."},

    [F_CONSISTENT] = {"consistent", FLAG, "Whether the environment has a model."},
    [F_LITERALS] = {"literals", LITERALS, "The literals that hold."},
    [F_MODEL] = {"model", LITERALS, "A model, with a literal for each symbol."},
    [F_NOGOOD] = {"nogood", LITERALS, "A minimal inconsistent part of the environment."},
    [F_ENTAILED] = {"entailed", FLAG, "Whether the goal follows."},
    [F_COUNTERMODEL] = {"countermodel", LITERALS, "A model in which the goal is false."},
    [F_IN_ALL] = {"in_all", FLAG, "Whether every preferred interpretation entails the goal."},
    [F_IN_SOME] = {"in_some", FLAG, "Whether at least one does."},
    [F_REASONS] = {"statements", LIST_OF(FROM_ONE),
        "The ids of a minimal set of statements that is enough."},
    [F_STEPS] = {"steps", LIST_OF(STEP), "The derivation, where unit propagation gives one."},
    [F_SUSPECTS] = {"assumptions", LITERALS, "The assumptions that are in some nogood."},
    [F_SYMBOLS] = {"symbols", SYMBOLS, "The symbols."},
    [F_BELIEF] = {"belief", NUMBER_OR_NULL,
        "The chance that a consistent environment entails the goal."},
    [F_PLAUSIBILITY] = {"plausibility", NUMBER_OR_NULL,
        "The chance that it does not entail the negation."},
    [F_CONFLICT] = {"conflict", NUMBER, "The chance of an inconsistent environment."},
    [F_PROBABILITIES] = {"probabilities", LIST_OF(ESTIMATE), "The chance of each goal, in order."},
    [F_EVIDENCE] = {"evidence", NUMBER, "The sum of the priors of the states that were kept."},
    [F_LOG_EVIDENCE] = {"log_evidence", NUMBER_OR_NULL, "Its natural logarithm, or null for 0."},
    [F_PROBABILITY] = {"probability", NUMBER_OR_NULL, "The chance of the goal."},
    [F_IMPORTANCES] = {"importances", LIST_OF(IMPORTANCE),
        "That chance with each assumption, and with its negation."},
    [F_PROBES] = {"probes", LIST_OF(PROBE), "The measurements, the best first."},
    [F_DIAGNOSES] = {"diagnoses", SETS, "The leading candidates."},
    [F_WEIGHTS] = {"weights", LIST_OF(NUMBER), "The weight of each, to a sum of 1."},
    [F_TEST] = {"literals", LITERALS, "A value for each control."},
    [F_GAIN] = {"gain", NUMBER_OR_NULL, "What reading the outputs would then tell, in bits."},

    [F_STATEMENTS] = {"statements", LIST_OF(STORED_STATEMENT),
        "The statements, as they were sent, with their ids."},
    [F_ASSUMPTIONS] = {"assumptions", LIST_OF(STORED_ASSUMPTION), "The assumptions."},
    [F_TOTAL] = {"total", WHOLE, "How many entries match, on all pages."},
    [F_TEXT] = {"text", TEXT, "The base as a text."},

    [F_KBS] = {"kbs", LIST_OF(TEXT), "The names of the bases."},
    [F_DURABLE] = {"durable", FLAG, "Whether the base is stored."},
    [F_HORN] = {"horn", FLAG, "Whether it is Horn."},
    [F_SESSIONS] = {"sessions", LIST_OF(TEXT), "The names of its sessions."},
    [F_DAEMON] = {"daemon", TEXT, "On a shared store, the daemon that has the base."},
    [F_FOCUS] = {"focus", FOCUS_OR_NULL, "The session's focus."},
    [F_OBSERVATIONS] = {"observations", SETS,
        "The observations of the present test vector, in order."},
    [F_SCENARIOS] = {"scenarios", SETS, "The earlier test vectors."},

    [F_WATCH] = {"watch", WHOLE, "The watch's id."},
    [F_ADDED] = {"added", DIFFERENCE, "The sets, or the literals, that have come in."},
    [F_REMOVED] = {"removed", DIFFERENCE, "Those that have gone."},
    [F_ENDING] = {"reason", WORD("limit","timeout","memory","gone","moved","error"),
        "Why it ended. After moved, open it again."},
    [F_MESSAGE] = {"message", TEXT, "The same in words."},
    [F_REQUEST_ID] = {"id", JSON({"type":["number","string","null"]}),
        "The id of the query's request."},

    [F_READ_ONLY] = {"read_only", FLAG, "Whether the token allows no writes."},
    [F_CANCELLED] = {"cancelled", FLAG, "Whether there was such a query in hand."},
    [F_PATH] = {"path", TEXT, "Where the copy is."},
    [F_VERSION] = {"version", TEXT, "The daemon's version."},
    [F_WORKERS] = {"workers", WHOLE, "How many queries may run at once."},
    [F_TCP] = {"tcp", TEXT_OR_NULL, "The address for TCP."},
    [F_HTTP] = {"http", TEXT_OR_NULL, "The address for HTTP."},
    [F_STORE] = {"store", TEXT_OR_NULL, "The kind of store: sqlite or postgresql."},
    [F_PEER] = {"peer", TEXT_OR_NULL, "The address at which other daemons reach this one."},
    [F_LIMITS] = {"limits", WHOLES, "The limits, by the names of their settings."},
    [F_COUNTERS] = {"counters", WHOLES, "What the daemon has done, and what it holds."},
    [F_OPENRPC] = {"openrpc", TEXT, "The version of OpenRPC."},
    [F_INFO] = {"info", ANY_OBJECT, "About this interface."},
    [F_METHODS] = {"methods", LIST_OF(ANY_OBJECT), "The methods."},
    [F_COMPONENTS] = {"components", ANY_OBJECT, "The errors, and the schema of an error."},
};
// clang-format on
