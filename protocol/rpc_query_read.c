/* From a request's parameters to a query. */
#include "protocol/rpc_query.h"

static struct optional_set optional_symbols(struct naming *naming, const struct json *list)
{
    return (struct optional_set){list, naming_symbols(naming, list)};
}

static void add_literals(struct naming *naming, struct family *family, const struct json *list)
{
    struct pool *pool = naming->query->pool;
    array_reserve(pool, &family->items, family->items.size);
    naming_append_literals(naming, list, &family->items);
    array_push(pool, &family->ends, family->items.size);
}

static void read_where(struct naming *naming, const struct json *list, struct choice *choice)
{
    static const char *const names[] = {"in", "out", NULL};
    json_each (entry, list) {
        const struct json *fields[2];
        json_as_fields(naming->document, entry, names, fields);
        add_literals(naming, &choice->where_in, fields[0]);
        add_literals(naming, &choice->where_out, fields[1]);
    }
}

static void read_choice(struct naming *naming, const struct request *request, struct choice *choice)
{
    static const struct {
        enum preference preference;
        enum measure measure;
    } preferences[] = {
        {PREFERENCE_NONE, MEASURE_NONE},     {PREFERENCE_WEIGHTS, MEASURE_SIZE},
        {PREFERENCE_WEIGHTS, MEASURE_COST},  {PREFERENCE_WEIGHTS, MEASURE_PROBABILITY},
        {PREFERENCE_WORST_IN, MEASURE_NONE}, {PREFERENCE_WEAK_WORST_IN, MEASURE_NONE},
        {PREFERENCE_ELITIST, MEASURE_NONE},
    };
    choice->containing = naming_literals(naming, request->values[P_CONTAINING]);
    choice->excluding = naming_literals(naming, request->values[P_EXCLUDING]);
    if (request->values[P_WHERE])
        read_where(naming, request->values[P_WHERE], choice);
    choice->has_max_size = request->values[P_MAX_SIZE];
    uint64_t max_size = request_whole(request, P_MAX_SIZE, 0);
    choice->max_size = max_size < SIZE_MAX ? max_size : SIZE_MAX;
    int prefer = request_word(request, P_PREFER) + 1;
    choice->preference = preferences[prefer].preference;
    choice->preferred = preferences[prefer].measure;
}

/* The cubes of a cover are an answer only together. */
static void refuse_choice_of_cover(const struct request *request)
{
    static const uint8_t ids[] = {P_CONTAINING, P_EXCLUDING, P_MAX_SIZE,
                                  P_WHERE,      P_PREFER,    P_ORDER};
    for (size_t i = 0; i < sizeof ids; i++)
        if (request->values[ids[i]])
            json_fail(&request->document, request->values[ids[i]],
                      "goes only with the kinds \"restricted\" and \"prime\"");
}

static void read_preferences(struct naming *naming, const struct json *list, struct query *query)
{
    static const char *const names[] = {"goal", "level", NULL};
    numbers levels = {0};
    json_each (entry, list) {
        const struct json *fields[2];
        json_as_fields(naming->document, entry, names, fields);
        if (!fields[0])
            json_fail(naming->document, entry, "needs a goal");
        family_add(query->pool, &query->preferences, naming_goal(naming, fields[0]));
        array_push(query->pool, &levels,
                   fields[1] ? json_as_whole(naming->document, fields[1], 1, query->levels) : 1);
    }
    query->preference_levels = set_of(&levels);
}

/* Reads a list of literals; or returns true for "all". */
static bool read_all_or(struct naming *naming, const struct json *value, struct set *literals)
{
    if (json_equals(value, "all"))
        return true;
    if (value->kind != JSON_KIND_LIST)
        json_fail(naming->document, value, "must be a list of literals, or \"all\"");
    *literals = naming_literals(naming, value);
    return false;
}

static void read_over(struct naming *naming, const struct json *over, struct query *query)
{
    if (query->focus.assumptions.present)
        json_fail(naming->document, over, "cannot be combined with focus.assumptions");
    query->over_all = read_all_or(naming, over, &query->over.set);
    query->over.present = !query->over_all;
}

static void read_lists(struct naming *naming, const struct json *lists, struct family *family)
{
    if (lists)
        json_each (list, lists)
            add_literals(naming, family, list);
}

static void read_goals(struct naming *naming, const struct json *list, struct family *goals)
{
    if (list)
        json_each (goal, list)
            family_add(naming->query->pool, goals, naming_goal(naming, goal));
}

/* The result repeats the goals, and is written when the request is gone. */
static void keep_goals_as_sent(const struct json *list, struct query *query)
{
    json_each (goal, list) {
        struct writer writer = {.pool = query->pool};
        write_value(&writer, goal);
        write_bytes(&writer, "", 1);
        array_push(query->pool, &query->goals_as_sent, writer.bytes.at);
    }
}

static void read_costs(struct naming *naming, const struct json *costs, struct query *query)
{
    if (costs->kind != JSON_KIND_OBJECT)
        json_fail(naming->document, costs, "must be an object of names and their costs");
    size_t unknown = naming->unknown.size;
    json_each_name (name, costs) {
        struct probe_cost cost = {naming_symbol(naming, name),
                                  json_as_number(naming->document, name + 1)};
        if (cost.cost <= 0)
            json_fail(naming->document, name + 1, "must be above 0");
        array_push(query->pool, &query->costs, cost);
    }
    naming->unknown.size = unknown; /* a name that is no candidate is ignored */
}

static void read_chance(struct naming *naming, const struct request *request, struct query *query)
{
    const struct json *const *values = request->values;
    query->has_goals = values[P_GOALS];
    read_goals(naming, values[P_GOALS], &query->goals);
    if (query->has_goals)
        keep_goals_as_sent(values[P_GOALS], query);
    read_goals(naming, values[P_PROVED], &query->proved);
    read_goals(naming, values[P_UNPROVED], &query->unproved);
    query->leading = request_whole(request, P_LEADING, 100);
    query->among_states = request_word(request, P_AMONG) == 1;
    query->bayes = request_flag(request, P_BAYES, false);
    if (values[P_COSTS])
        read_costs(naming, values[P_COSTS], query);
    query->controls = naming_symbols(naming, values[P_CONTROLS]);
    query->outputs = naming_symbols(naming, values[P_OUTPUTS]);
}

/* Has the naming read from a part of the session, and returns the part's value. */
static const struct json *turn_to(struct naming *naming, struct document *document,
                                  const struct session_part *part)
{
    *document = part->document;
    document->pool = naming->query->pool;
    naming->document = document;
    return document->root;
}

/* Adds the session's observations: to `given`, or as scenarios once there are test vectors, which
 * it then says. They must not bind the controls of a new test, so for that they always are. */
static bool read_steps(struct rpc_query *rpc, const struct session_state *session, numbers *given)
{
    struct query *query = &rpc->query;
    struct naming *naming = &rpc->naming;
    struct family *scenarios = &query->scenarios;
    session_steps steps =
        session_state_steps(query->pool, session, !method_takes(rpc->method, P_SCENARIOS));
    bool has_vectors = false;
    array_each (step, &steps)
        has_vectors |= session_step_starts_vector(*step);
    bool are_scenarios = has_vectors || method_takes(rpc->method, P_CONTROLS);
    struct document document;
    array_each (step, &steps)
        if (session_step_starts_vector(*step))
            array_push(query->pool, &scenarios->ends, scenarios->items.size);
        else
            naming_append_literals(naming, turn_to(naming, &document, *step),
                                   are_scenarios ? &scenarios->items : given);
    if (!are_scenarios)
        return false;
    array_reserve(query->pool, &scenarios->items, 1);
    array_push(query->pool, &scenarios->ends, scenarios->items.size);
    size_t size = scenarios->items.size;
    query->observed =
        (struct set){pool_copy(query->pool, scenarios->items.at, size * sizeof(lit)), size};
    return has_vectors;
}

/* Reads what the query is about: its focus, its given literals and its scenarios. */
static void read_subject(struct rpc_query *rpc, const struct request *request,
                         const struct rpc_query_terms *terms)
{
    struct query *query = &rpc->query;
    struct naming *naming = &rpc->naming;
    const struct json *focus = request->values[P_FOCUS], *scenarios = request->values[P_SCENARIOS];
    numbers given = {0};
    query->focus = naming_focus(naming, focus, terms->forgiving);
    bool has_vectors = false;
    if (terms->session) {
        struct document document;
        if (!focus || focus->kind == JSON_KIND_NULL)
            query->focus =
                naming_focus(naming, turn_to(naming, &document, terms->session->focus), true);
        has_vectors = read_steps(rpc, terms->session, &given);
        naming->document = &request->document;
    }
    naming_append_literals(naming, request->values[P_GIVEN], &given);
    query->given = set_of(&given);
    if (scenarios && scenarios->size && has_vectors)
        json_fail(naming->document, scenarios,
                  "cannot be given: the session has test vectors of its own");
    read_lists(naming, scenarios, &query->scenarios);
    if (request->values[P_OVER])
        read_over(naming, request->values[P_OVER], query);
}

static void read_own_parameters(struct naming *naming, const struct request *request,
                                bool forgiving, struct query *query)
{
    const struct json *const *values = request->values;
    if (values[P_GOAL])
        query->goal = naming_goal(naming, values[P_GOAL]);
    query->environment = naming_assumptions(naming, values[P_ENVIRONMENT], forgiving);
    query->engine = values[P_ENGINE] ? request_word(request, P_ENGINE) : ENGINE_AUTO;
    query->omits_witness = !request_flag(request, P_WITNESS, true);
    query->walks_first = request_flag(request, P_LOCAL_SEARCH, false);
    query->negative = request_flag(request, P_NEGATIVE, false);
    query->symbols = optional_symbols(naming, values[values[P_ROOTS] ? P_ROOTS : P_CANDIDATES]);
    if (values[P_PREFIX])
        query->prefix = pool_copy(query->pool, values[P_PREFIX]->text, values[P_PREFIX]->size);
    read_lists(naming, values[P_CHOICES], &query->choices);
    if (values[P_DEFAULTS])
        query->defaults_all = read_all_or(naming, values[P_DEFAULTS], &query->defaults);
    query->kind = values[P_KIND] ? request_word(request, P_KIND) : IMPLICANTS_RESTRICTED;
    if (query->kind == IMPLICANTS_COVER)
        refuse_choice_of_cover(request);
    query->policy = request_word(request, P_POLICY) + 1;
    query->minimize = optional_symbols(naming, values[P_MINIMIZE]);
    query->fixed = naming_symbols(naming, values[P_FIXED]);
    query->pessimistic = request_word(request, P_ATTITUDE) == 1;
    query->levels = request_whole(request, P_LEVELS, 0);
    if (values[P_PREFERENCES])
        read_preferences(naming, values[P_PREFERENCES], query);
}

static void read_limit(struct rpc_query *rpc, const struct request *request, uint64_t max_sets)
{
    struct answer *answer = &rpc->answer;
    enum parameter_id id = request->values[P_PROBE_LIMIT] ? P_PROBE_LIMIT : P_LIMIT;
    answer->count_only = request_flag(request, P_COUNT_ONLY, false);
    answer->has_limit = request->values[id];
    answer->limit = request_whole(request, id, UINT64_MAX);
    rpc->streams = request_flag(request, P_STREAM, false) && !answer->count_only;
    if (answer->limit > max_sets && !answer->count_only && method_takes(request->method, P_LIMIT)) {
        rpc->is_capped = answer->has_limit = true;
        answer->limit = max_sets;
    }
    if (request_whole(request, P_LEADING, 0) > max_sets)
        request_fail(request, ERROR_TOO_LARGE,
                     "leading is more than the sets that an answer may hold (setting max_sets)");
}

struct rpc_query *rpc_query_new(struct pool *pool, const struct request *request,
                                const struct rpc_query_terms *terms)
{
    struct rpc_query *rpc = pool_make(pool, struct rpc_query, 1);
    rpc->method = request->method;
    rpc->request = *request;
    rpc->request.document.pool = pool;
    rpc->terms = *terms;
    rpc->local = (struct local){.pool = pool, .watcher = NO_WATCHER};
    rpc->query.pool = pool;
    rpc->query.snapshot = terms->snapshot;
    rpc->query.choice.order = request->method->order;
    if (request->values[P_ORDER])
        rpc->query.choice.order = request_word(&rpc->request, P_ORDER) + 1;
    rpc->query.allows_partial = request_flag(request, P_PARTIAL, false);
    rpc->answer.wants_progress = request_flag(request, P_PROGRESS, false);
    rpc->has_session = terms->session;
    rpc->session_revision = terms->session ? terms->session->revision : 0;
    rpc->wants_statistics = request_flag(request, P_STATISTICS, false);
    read_limit(rpc, &rpc->request, terms->max_sets);
    return rpc;
}

void rpc_query_read(struct rpc_query *rpc)
{
    assert(!rpc->is_read);
    const struct request *request = &rpc->request;
    const struct rpc_query_terms *terms = &rpc->terms;
    struct naming *naming = &rpc->naming;
    naming_start(naming, &rpc->query, terms->secret);
    naming->document = &request->document;
    naming->max_nesting = terms->max_nesting;
    if (request->method->query) {
        read_subject(rpc, request, terms);
        read_own_parameters(naming, request, terms->forgiving, &rpc->query);
        read_chance(naming, request, &rpc->query);
        read_choice(naming, request, &rpc->query.choice);
    } else {
        listing_read(&rpc->listing, request, naming, terms->max_sets);
    }
    rpc->is_read = true;
}
