#include "protocol/parameters.h"

#include <stddef.h>

#define JSON(...) #__VA_ARGS__
#define WORDS(...) .words = ((const char *const[]){__VA_ARGS__, NULL})

// clang-format off
#define SYMBOL JSON({"title":"symbol","type":"string","pattern":"^[^-]","maxLength":1024})
#define LITERAL JSON({"title":"literal","type":"string","minLength":1})
#define LIST_OF(items) "{\"type\":\"array\",\"items\":" items "}"
#define LITERALS LIST_OF(LITERAL)
#define TEXT JSON({"type":"string"})
#define FROM_ONE JSON({"type":"integer","minimum":1})
#define FIELD(name, schema) "\"" #name "\":" schema
#define OBJECT(fields, required) \
    "{\"type\":\"object\",\"additionalProperties\":false,\"properties\":{" fields "}," \
    "\"required\":[" required "]}"
#define ONE_OF(title, choices) "{\"title\":\"" #title "\",\"oneOf\":[" choices "]}"
#define ONLY(name, schema) OBJECT(FIELD(name, schema), "\"" #name "\"")

#define CONSEQUENT JSON({"title":"literal","type":["string","null"]})
#define ORIGIN "," FIELD(informant, TEXT) "," FIELD(level, FROM_ONE)
#define CHANCE JSON({"type":"number","minimum":0,"maximum":1})
#define STATEMENT ONE_OF(statement, \
    OBJECT(FIELD(antecedents, LITERALS) "," FIELD(consequent, CONSEQUENT) "," \
           FIELD(at_least, JSON({"type":"integer","minimum":0})) ORIGIN, \
           JSON("antecedents","consequent")) "," \
    OBJECT(FIELD(clause, LITERALS) ORIGIN, JSON("clause")) "," \
    OBJECT(FIELD(formula, TEXT) "," FIELD(head, SYMBOL) ORIGIN, JSON("formula")) "," \
    OBJECT(FIELD(one_of, LITERALS) "," FIELD(name, SYMBOL) "," FIELD(priors, LIST_OF(CHANCE)) ORIGIN, \
           JSON("one_of")))
#define COST JSON({"type":["number","string"],"minimum":0,"pattern":"^[0-9]+$"})
#define ASSUMPTION ONE_OF(assumption, LITERAL "," \
    OBJECT(FIELD(literal, LITERAL) "," FIELD(probability, CHANCE) "," FIELD(cost, COST) "," \
           FIELD(level, FROM_ONE), JSON("literal")))
#define GOAL ONE_OF(goal, \
    LITERAL "," ONLY(clause, LITERALS) "," ONLY(cube, LITERALS) "," ONLY(formula, TEXT))
#define OTHERS JSON({"type":"string","enum":["ignored","trusted"],"default":"ignored"})
#define FOCUS \
    "{\"title\":\"focus\",\"type\":\"object\",\"additionalProperties\":false,\"properties\":{" \
    FIELD(symbols, LIST_OF(SYMBOL)) "," FIELD(assumptions, LITERALS) "," FIELD(others, OTHERS) "}}"
#define OVER ONE_OF(over, LITERALS "," JSON({"type":"string","enum":["all"]}))
#define WHERE OBJECT(FIELD(in, LITERALS) "," FIELD(out, LITERALS), "")
#define PREFERENCE OBJECT(FIELD(goal, GOAL) "," FIELD(level, FROM_ONE), JSON("goal"))
#define SOURCE ONE_OF(source, TEXT "," OBJECT(FIELD(text, TEXT) "," FIELD(file, TEXT) "," \
    FIELD(size, JSON({"type":"integer","minimum":0})), ""))
#define COSTS JSON({"type":"object","additionalProperties":{"type":"number","exclusiveMinimum":0}})
#define REQUEST_ID JSON({"type":["integer","string"]})

const struct parameter parameters[PARAMETER_COUNT] = {
    [P_KB] = {"kb", TYPE_NAME, "The base.", .fallback = "\"default\""},
    [P_IF_REVISION] = {"if_revision", TYPE_WHOLE,
        .summary = "Fail with conflict unless the base is at this revision."},
    [P_KEY] = {"key", TYPE_TEXT,
        .summary = "Up to 128 bytes that name this write, so that repeating it changes nothing."},

    [P_TOKEN] = {"token", TYPE_TEXT, .summary = "A token from the server's token file."},
    [P_REQUEST_ID] = {"id", TYPE_OTHER, "The id of a request of this connection.",
        .schema = REQUEST_ID},
    [P_PATH] = {"path", TYPE_TEXT,
        .summary = "The absolute path of a new file. Without it the copy goes to the state folder."},
    [P_DURABLE] = {"durable", TYPE_FLAG, "Keep the base on disk.", .fallback = "true"},
    [P_FROM] = {"from", TYPE_NAME, .summary = "A base to start as a copy of."},

    [P_ASSUMPTIONS] = {"assumptions", TYPE_LIST,
        "Literals to declare as assumptions, bare or with a probability, a cost and a level.",
        .schema = ASSUMPTION},
    [P_UNASSUMED] = {"assumptions", TYPE_LIST, "The assumptions to withdraw.", .schema = LITERAL},
    [P_ANTECEDENTS] = {"antecedents", TYPE_LIST, "The literals that together imply the consequent.",
        .schema = LITERAL},
    [P_CONSEQUENT] = {"consequent", TYPE_OTHER, "The literal implied, or null for a contradiction.",
        .schema = CONSEQUENT},
    [P_INFORMANT] = {"informant", TYPE_TEXT,
        .summary = "A mark of where it came from, by which it can be retracted."},
    [P_LEVEL] = {"level", TYPE_WHOLE, "How certain it is, from 1. Only decide reads it.", "1",
        .least = 1, .most = INT32_MAX},
    [P_AT_LEAST] = {"at_least", TYPE_WHOLE,
        "How many of the antecedents are enough. The default is all of them.", .most = 2000000000},
    [P_STATEMENTS] = {"statements", TYPE_LIST, "Justifications, clauses, formulas and choices.",
        .schema = STATEMENT},
    [P_RETRACT] = {"retract", TYPE_LIST, "Ids of statements to retract in the same step.",
        .schema = FROM_ONE},
    [P_UNASSUME] = {"unassume", TYPE_LIST, "Assumptions to withdraw in the same step.",
        .schema = LITERAL},
    [P_IDS] = {"ids", TYPE_LIST, "Ids of statements.", .schema = FROM_ONE},
    [P_RETRACTED_INFORMANT] = {"informant", TYPE_TEXT,
        .summary = "Retract every statement with this mark."},
    [P_LOAD_FORMAT] = {"format", TYPE_WORD, "The format of the text. A part with more may omit it.",
        WORDS("auto", "rules", "base", "dimacs", "gcnf", "wcnf", "bench", "verilog", "blif",
              "openpsa", "galileo", "json")},
    [P_TEXTS] = {"texts", TYPE_LIST, "In place of text, the files of one model.", .schema = SOURCE},
    [P_FILE] = {"file", TYPE_TEXT,
        .summary = "The name of the text's file, whose extension guides the format auto."},
    [P_NAMES] = {"names", TYPE_FLAG, "For dimacs: take the symbols from the comments.",
        .fallback = "false"},
    [P_MISSION_TIME] = {"mission_time", TYPE_OTHER,
        "For fault trees: the time at which failure rates become probabilities.",
        .schema = JSON({"type":"number","minimum":0,"default":8760})},
    [P_TOP] = {"top", TYPE_TEXT, .summary = "For verilog and blif: the module that is the design."},
    [P_TEXT] = {"text", TYPE_OTHER, "The text, or a part of it.", .schema = TEXT},
    [P_SOFT] = {"soft", TYPE_FLAG, "For dimacs: put the k-th clause under the assumption #k.",
        .fallback = "false"},
    [P_REPLACE] = {"replace", TYPE_FLAG, "Empty the base first.", .fallback = "false"},
    [P_MORE] = {"more", TYPE_FLAG, "Only hold this part: more of the text follows.",
        .fallback = "false"},

    [P_EXPORT_FORMAT] = {"format", TYPE_WORD, "The format. Only json holds everything.", "\"json\"",
        WORDS("json", "rules", "base", "dimacs")},
    [P_OFFSET] = {"offset", TYPE_WHOLE, "How many entries to skip.", .fallback = "0"},
    [P_PAGE_LIMIT] = {"limit", TYPE_WHOLE, "The most entries to return.", .fallback = "1000"},
    [P_SYMBOL] = {"symbol", TYPE_OTHER, "Only the statements that mention this symbol.",
        .schema = SYMBOL},
    [P_ROLE] = {"role", TYPE_WORD, "Only where the symbol has this role.",
        WORDS("head", "antecedent")},
    [P_FORM] = {"form", TYPE_WORD, "Only the statements of this form.",
        WORDS("justification", "clause", "formula", "threshold", "choice")},
    [P_WITH_SYMBOLS] = {"with_symbols", TYPE_FLAG, "List the symbols of each formula too.",
        .fallback = "false"},
    [P_ON_SYMBOLS] = {"symbols", TYPE_LIST, "Only the assumptions on these symbols.",
        .schema = SYMBOL},
    [P_PREFIX] = {"prefix", TYPE_TEXT, .summary = "Only the symbols that start with this text."},
    [P_SEARCH] = {"search", TYPE_TEXT, .summary = "Only the symbols that hold this text."},
    [P_NEAR] = {"near", TYPE_TEXT,
        .summary = "Only the symbols spelt nearly like this, the nearest first."},

    [P_GIVEN] = {"given", TYPE_LIST, "Literals that hold for this query alone.", .schema = LITERAL},
    [P_FOCUS] = {"focus", TYPE_OTHER, "The symbols and the assumptions to attend to.",
        .schema = FOCUS},
    [P_IN_SESSION] = {"session", TYPE_NAME,
        .summary = "A session whose focus and observations apply."},
    [P_TIMEOUT_MS] = {"timeout_ms", TYPE_WHOLE,
        .summary = "The most time to take, in milliseconds. The default is a setting."},
    [P_STATISTICS] = {"statistics", TYPE_FLAG, "Report the work that the search did.",
        .fallback = "false"},
    [P_LIMIT] = {"limit", TYPE_WHOLE, .summary = "The most sets to return."},
    [P_COUNT_ONLY] = {"count_only", TYPE_FLAG, "Count the sets, and return none.",
        .fallback = "false"},
    [P_STREAM] = {"stream", TYPE_FLAG, "Send the sets as they are found.", .fallback = "false"},
    [P_PROGRESS] = {"progress", TYPE_FLAG, "Report from time to time how far the search has come.",
        .fallback = "false"},
    [P_PARTIAL] = {"partial", TYPE_FLAG, "When time runs out, return those found so far.",
        .fallback = "false"},
    [P_CONTAINING] = {"containing", TYPE_LIST, "Only sets that hold all of these.",
        .schema = LITERAL},
    [P_EXCLUDING] = {"excluding", TYPE_LIST, "Only sets that hold none of these.",
        .schema = LITERAL},
    [P_MAX_SIZE] = {"max_size", TYPE_WHOLE, .summary = "Only sets of at most this size."},
    [P_WHERE] = {"where", TYPE_LIST,
        "Only sets that, for each entry, hold one of its in or lack one of its out.",
        .schema = WHERE},
    [P_PREFER] = {"prefer", TYPE_WORD, "Only the sets that no other beats in this way.",
        WORDS("cardinality", "cost", "probability", "worst_in", "weak_worst_in", "elitist")},
    [P_ORDER] = {"order", TYPE_WORD, "Return the best sets first, by this measure.",
        WORDS("size", "cost", "probability")},
    [P_ENGINE] = {"engine", TYPE_WORD, "The way to search. All give the same sets.", "\"auto\"",
        WORDS("auto", "mpl", "dual", "diagram")},
    [P_OVER] = {"over", TYPE_OTHER,
        "Literals to use in place of the assumptions, or \"all\" for both of each symbol.",
        .schema = OVER},
    [P_SCENARIOS] = {"scenarios", TYPE_LIST,
        "Lists of literals, such as test vectors, each of which must be possible.",
        .schema = LITERALS},
    [P_GOAL] = {"goal", TYPE_OTHER, "A literal, a clause, a cube or a formula.", .schema = GOAL},
    [P_ENVIRONMENT] = {"environment", TYPE_LIST, "The assumptions to adopt.", "[]",
        .schema = LITERAL},
    [P_WITNESS] = {"witness", TYPE_FLAG, "Return the model or the nogood that shows the answer.",
        .fallback = "true"},
    [P_LOCAL_SEARCH] = {"local_search", TYPE_FLAG,
        "Start with the local search. The full search decides where that finds nothing.",
        .fallback = "false"},
    [P_NEGATIVE] = {"negative", TYPE_FLAG, "List the negative literals of a context too.",
        .fallback = "false"},
    [P_KIND] = {"kind", TYPE_WORD, "Which implicants.", "\"restricted\"",
        WORDS("restricted", "prime", "cover")},
    [P_POLICY] = {"policy", TYPE_WORD, "The closed-world assumption.",
        WORDS("cwa", "gcwa", "egcwa", "ccwa", "ecwa")},
    [P_MINIMIZE] = {"minimize", TYPE_LIST,
        "The symbols to minimise. The default is all that are not fixed.", .schema = SYMBOL},
    [P_FIXED] = {"fixed", TYPE_LIST, "The symbols on which models must agree to be compared.",
        .schema = SYMBOL},
    [P_ATTITUDE] = {"attitude", TYPE_WORD, "Whether the preferences may hold, or must.",
        WORDS("optimistic", "pessimistic")},
    [P_LEVELS] = {"levels", TYPE_WHOLE, "The steps of the scale.", .least = 1, .most = INT32_MAX},
    [P_PREFERENCES] = {"preferences", TYPE_LIST, "Goals, each with the level of its priority.",
        .schema = PREFERENCE},
    [P_CANDIDATES] = {"candidates", TYPE_LIST,
        "The symbols and choices that can be measured. The default is all but the assumptions'.",
        .schema = SYMBOL},
    [P_LEADING] = {"leading", TYPE_WHOLE, "How many of the most probable candidates to weigh.", "100",
        .least = 1},
    [P_PROBE_LIMIT] = {"limit", TYPE_WHOLE, .summary = "The most probes to return."},
    [P_ROOTS] = {"symbols", TYPE_LIST, "The symbols to start from.", .schema = SYMBOL},

    [P_CHOICES] = {"choices", TYPE_LIST, "Lists of literals, one of each of which must hold.",
        .schema = LITERALS},
    [P_DEFAULTS] = {"defaults", TYPE_OTHER, "Literals of which to adopt as many as can be.",
        .schema = OVER},
    [P_GOALS] = {"goals", TYPE_LIST,
        "The goals to weigh. The default is every value of every random variable.", .schema = GOAL},
    [P_PROVED] = {"proved", TYPE_LIST, "Keep only the states that entail each of these.",
        .schema = GOAL},
    [P_UNPROVED] = {"unproved", TYPE_LIST, "Keep only the states that entail none of these.",
        .schema = GOAL},
    [P_AMONG] = {"among", TYPE_WORD, "What the leading candidates are.", "\"diagnoses\"",
        WORDS("diagnoses", "states")},
    [P_BAYES] = {"bayes", TYPE_FLAG, "Weigh each candidate by how well it predicted the readings.",
        .fallback = "false"},
    [P_COSTS] = {"costs", TYPE_OTHER, "What each measurement costs, by name. The default is 1.",
        .schema = COSTS},
    [P_CONTROLS] = {"controls", TYPE_LIST, "The symbols that a test can set.", .schema = SYMBOL},
    [P_OUTPUTS] = {"outputs", TYPE_LIST, "The symbols and choices that a test reads.",
        .schema = SYMBOL},

    [P_SESSION] = {"session", TYPE_NAME, .summary = "The session."},
    [P_LITERALS] = {"literals", TYPE_LIST, "What was observed.", .schema = LITERAL},
    [P_WATCHED_METHOD] = {"method", TYPE_WORD,
        "The query to follow. The default is label with a goal, and nogoods without.",
        WORDS("label", "nogoods", "diagnoses", "interpretations", "context", "supported")},
    [P_WATCH] = {"watch", TYPE_WHOLE, .summary = "The id that watch returned."},
};
// clang-format on
