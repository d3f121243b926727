/* Every field of every result and notification: its name, its schema and what it holds. A name that
 * means different things to different methods has an entry for each. */
#ifndef PROTOCOL_FIELDS_H
#define PROTOCOL_FIELDS_H

enum field_id {
    F_END, /* ends a list of them */
    F_REVISION,
    F_SESSION_REVISION,
    F_REPEATED,
    F_UNKNOWN,
    F_STATISTICS,

    F_ID,
    F_IDS,
    F_RETRACTED,
    F_HELD,
    F_FORMAT,
    F_STATEMENT_COUNT,
    F_ASSUMPTION_COUNT,
    F_SYMBOL_COUNT,
    F_WARNINGS,
    F_SCALE,
    F_INPUTS,
    F_OUTPUTS,
    F_TOPS,
    F_MISSION_TIME,

    F_SETS,
    F_COUNT,
    F_COMPLETE,
    F_STOPPED,
    F_REASON,
    F_ENGINE,
    F_INCREMENTAL,
    F_SCORES,
    F_LOG_SCORES,
    F_BOUND,
    F_BEST,
    F_BEST_SCORE,
    F_CONTEXTS,
    F_UTILITY,

    F_CONSISTENT,
    F_LITERALS,
    F_MODEL,
    F_NOGOOD,
    F_ENTAILED,
    F_COUNTERMODEL,
    F_IN_ALL,
    F_IN_SOME,
    F_REASONS,
    F_STEPS,
    F_SUSPECTS,
    F_SYMBOLS,
    F_BELIEF,
    F_PLAUSIBILITY,
    F_CONFLICT,
    F_PROBABILITIES,
    F_EVIDENCE,
    F_LOG_EVIDENCE,
    F_PROBABILITY,
    F_IMPORTANCES,
    F_PROBES,
    F_DIAGNOSES,
    F_WEIGHTS,
    F_TEST,
    F_GAIN,

    F_STATEMENTS,
    F_ASSUMPTIONS,
    F_TOTAL,
    F_TEXT,

    F_KBS,
    F_DURABLE,
    F_HORN,
    F_SESSIONS,
    F_DAEMON,
    F_FOCUS,
    F_OBSERVATIONS,
    F_SCENARIOS,

    F_WATCH,
    F_ADDED,
    F_REMOVED,
    F_ENDING,
    F_MESSAGE,
    F_REQUEST_ID,

    F_READ_ONLY,
    F_CANCELLED,
    F_PATH,
    F_VERSION,
    F_WORKERS,
    F_TCP,
    F_HTTP,
    F_STORE,
    F_PEER,
    F_LIMITS,
    F_COUNTERS,
    F_OPENRPC,
    F_INFO,
    F_METHODS,
    F_COMPONENTS,
    FIELD_COUNT,
};

struct field {
    const char *name, *schema, *summary;
};

extern const struct field result_fields[FIELD_COUNT];

#endif
