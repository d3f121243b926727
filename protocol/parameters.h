/* Every parameter of every method: its name, its type and what it is for. A name that means
 * different things to different methods has an entry for each. */
#ifndef PROTOCOL_PARAMETERS_H
#define PROTOCOL_PARAMETERS_H

#include <stdint.h>

enum parameter_id {
    P_END, /* ends a list of them */
    P_KB,
    P_IF_REVISION,
    P_KEY,

    P_TOKEN,
    P_REQUEST_ID,
    P_PATH,
    P_DURABLE,
    P_FROM,

    P_ASSUMPTIONS,
    P_UNASSUMED,
    P_ANTECEDENTS,
    P_CONSEQUENT,
    P_INFORMANT,
    P_LEVEL,
    P_AT_LEAST,
    P_STATEMENTS,
    P_RETRACT,
    P_UNASSUME,
    P_IDS,
    P_RETRACTED_INFORMANT,
    P_LOAD_FORMAT,
    P_TEXT,
    P_TEXTS,
    P_FILE,
    P_SOFT,
    P_NAMES,
    P_MISSION_TIME,
    P_TOP,
    P_REPLACE,
    P_MORE,

    P_EXPORT_FORMAT,
    P_OFFSET,
    P_PAGE_LIMIT,
    P_SYMBOL,
    P_ROLE,
    P_FORM,
    P_WITH_SYMBOLS,
    P_ON_SYMBOLS,
    P_PREFIX,
    P_SEARCH,
    P_NEAR,

    P_GIVEN,
    P_FOCUS,
    P_IN_SESSION,
    P_TIMEOUT_MS,
    P_STATISTICS,
    P_LIMIT,
    P_COUNT_ONLY,
    P_STREAM,
    P_PROGRESS,
    P_PARTIAL,
    P_CONTAINING,
    P_EXCLUDING,
    P_MAX_SIZE,
    P_WHERE,
    P_PREFER,
    P_ORDER,
    P_ENGINE,
    P_OVER,
    P_SCENARIOS,
    P_GOAL,
    P_ENVIRONMENT,
    P_WITNESS,
    P_LOCAL_SEARCH,
    P_NEGATIVE,
    P_KIND,
    P_POLICY,
    P_MINIMIZE,
    P_FIXED,
    P_ATTITUDE,
    P_LEVELS,
    P_PREFERENCES,
    P_CANDIDATES,
    P_LEADING,
    P_PROBE_LIMIT,
    P_ROOTS,
    P_CHOICES,
    P_DEFAULTS,
    P_GOALS,
    P_PROVED,
    P_UNPROVED,
    P_AMONG,
    P_BAYES,
    P_COSTS,
    P_CONTROLS,
    P_OUTPUTS,

    P_SESSION,
    P_LITERALS,
    P_WATCHED_METHOD,
    P_WATCH,
    PARAMETER_COUNT,
};

enum parameter_type {
    TYPE_FLAG,
    TYPE_WHOLE,
    TYPE_TEXT,
    TYPE_NAME, /* of a base or a session */
    TYPE_WORD,
    TYPE_LIST,  /* its items are checked by the code that reads them */
    TYPE_OTHER, /* and so is all of this */
};

struct parameter {
    const char *name;
    enum parameter_type type;
    const char *summary;
    const char *fallback; /* the default as JSON, or NULL */
    const char *schema;   /* a JSON Schema: of a list's items, or of a TYPE_OTHER */
    const char *title;    /* for generated code, of a list whose items have many forms; or NULL */
    const char *const *words; /* the choices of a TYPE_WORD, ending with NULL */
    uint64_t least, most;     /* of a TYPE_WHOLE; a `most` of 0 is no bound */
    const uint8_t *brings; /* the fields that it may add to a result, ending with F_END; or NULL */
};

enum { LONGEST_NAME = 255 };

extern const struct parameter parameters[PARAMETER_COUNT];

#endif
