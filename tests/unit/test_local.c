/* Local questions against the whole base, through seeded histories of writes. Each is asked once in
 * a hurry, which may stop it anywhere, and some are kept as watchers that must be woken in time. */
#include "protocol/changes.h"
#include "protocol/results.h"
#include "tests/unit/writes.h"

#include <math.h>
#include <stdio.h>

enum { WATCHERS = 8, STEPS = 60, LONGEST = 1024 };

struct question {
    const struct method *method;
    char params[LONGEST];
};

struct watcher {
    struct question question;
    struct pool *pool;
    struct sent_answer *sent; /* or NULL */
    bool is_anchored, is_woken;
};

struct history {
    struct random_writes writes;
    bool is_layered;
    struct base *base;
    struct shared_index *index;
    size_t most_bytes;
    struct watcher watchers[WATCHERS];
    size_t sliced, asked, spared;
};

static uint32_t roll(struct history *history, uint32_t bound)
{
    return random_below(&history->writes.seed, bound);
}

static lit literal_of(struct change *change, uint32_t number)
{
    char name[16];
    return change_literal(change, name, snprintf(name, sizeof name, "s%u", number));
}

/* As an engine writes: every third symbol is an assumption, and rules lead mostly onwards. */
static void write_layered(struct change *change, void *argument)
{
    struct history *history = argument;
    uint32_t symbols = history->writes.symbols, head = roll(history, symbols);
    bool is_horn = history->writes.horn;
    assert(symbols);
    if (!change_next_id(change) || !snapshot_assumption_slots(change_before(change)))
        for (uint32_t number = 0; number < symbols; number += 3)
            change_assume(change, (struct assumption){literal_of(change, number), 1 + number % 2,
                                                      0.5 + 0.1 * (number % 5), 1 + number % 4});
    for (uint32_t count = 1 + roll(history, 3); count--; head = roll(history, symbols)) {
        lit body[3];
        size_t size = roll(history, 25) ? 1 + roll(history, 3) : 0;
        for (size_t i = 0; i < size; i++)
            body[i] = literal_of(change, (head + symbols + 1 - roll(history, 8)) % symbols) ^
                      (!is_horn && !roll(history, 10));
        struct statement statement = {.body = {body, size}, .head = NO_LIT};
        if (size < 2 ? roll(history, 12) : roll(history, 5))
            statement.head = literal_of(change, head) ^ (!is_horn && !roll(history, 10));
        else if (!size)
            continue;
        change_add(change, &statement);
    }
}

static void retract_some(struct history *history, struct pool *pool)
{
    const struct snapshot *snapshot = base_view(history->base);
    struct statement statement;
    size_t slots = snapshot_statement_slots(snapshot);
    if (slots && snapshot_statement(snapshot, roll(history, slots), &statement))
        writes_retract(history->base, pool, statement.id);
}

static void write_some(struct history *history, struct pool *pool)
{
    if (!history->is_layered || !roll(history, 12)) {
        base_write(history->base, pool, writes_at_random, &history->writes);
    } else if (!history->writes.horn && !roll(history, 20)) {
        char text[80];
        uint32_t first = roll(history, history->writes.symbols);
        snprintf(text, sizeof text, "{\"statements\":[{\"formula\":\"%s(2,s%u,s%u,!s%u)\"}]}",
                 roll(history, 2) ? "atmost" : "exactly", first, first + 1, first + 3);
        writes_load(history->base, pool, "json", text);
    } else if (roll(history, 2)) {
        base_write(history->base, pool, write_layered, history);
    } else {
        retract_some(history, pool);
    }
}

#define append(question, ...)                                                                      \
    snprintf((question)->params + strlen((question)->params),                                      \
             LONGEST - strlen((question)->params), __VA_ARGS__)

enum draw { SYMBOLS, LITERALS, ASSUMED };

static void append_list(struct history *history, struct question *question, const char *name,
                        enum draw draw, uint32_t most)
{
    const struct snapshot *snapshot = base_view(history->base);
    const char *comma = "";
    append(question, "%s[", name);
    for (uint32_t count = 1 + roll(history, most); count--;) {
        struct assumption assumption;
        size_t slots = snapshot_assumption_slots(snapshot);
        if (draw != ASSUMED)
            append(question, "%s\"%ss%u\"", comma, draw == LITERALS && !roll(history, 4) ? "-" : "",
                   roll(history, history->writes.symbols + 1));
        else if (slots && snapshot_assumption(snapshot, roll(history, slots), &assumption))
            append(question, "%s\"%s%s\"", comma, lit_is_negated(assumption.literal) ? "-" : "",
                   snapshot_name(snapshot, lit_var(assumption.literal)));
        else
            continue;
        comma = ",";
    }
    append(question, "]");
}

static void append_goal(struct history *history, struct question *question)
{
    uint32_t symbols = history->writes.symbols, form = roll(history, 10);
    if (form < 7) {
        append(question, ",\"goal\":\"%ss%u\"", form ? "" : "-", roll(history, symbols));
    } else if (form == 7) {
        append(question, ",\"goal\":{\"formula\":\"(s%u ^ s%u) | (s%u -> s%u)\"}",
               roll(history, symbols), roll(history, symbols), roll(history, symbols),
               roll(history, symbols));
    } else {
        append_list(history, question,
                    form == 8 ? ",\"goal\":{\"cube\":" : ",\"goal\":{\"clause\":", LITERALS, 3);
        append(question, "}");
    }
}

static bool wants(struct history *history, const struct question *question, enum parameter_id id,
                  uint32_t one_in)
{
    return method_takes(question->method, id) && !roll(history, one_in);
}

static void append_subject(struct history *history, struct question *question)
{
    if (!roll(history, 4))
        append_list(history, question, ",\"given\":", roll(history, 2) ? LITERALS : ASSUMED, 2);
    uint32_t focus = roll(history, 12);
    if (focus < 3) {
        append_list(history, question,
                    focus ? ",\"focus\":{\"assumptions\":" : ",\"focus\":{\"symbols\":",
                    focus ? ASSUMED : SYMBOLS, focus ? 6 : 50);
        append(question, focus == 2 ? ",\"others\":\"trusted\"}" : "}");
    } else if (wants(history, question, P_OVER, 4)) {
        append_list(history, question, ",\"over\":", roll(history, 3) ? ASSUMED : LITERALS, 8);
    }
    if (wants(history, question, P_SCENARIOS, 6)) {
        append_list(history, question, ",\"scenarios\":[", LITERALS, 2);
        append_list(history, question, ",", LITERALS, 2);
        append(question, "]");
    }
}

static void append_choice(struct history *history, struct question *question)
{
    static const char *const measures[] = {"size", "cost", "probability"};
    if (wants(history, question, P_CONTAINING, question->method->query == query_nogoods ? 2 : 8))
        append_list(history, question, ",\"containing\":", ASSUMED, 2);
    if (wants(history, question, P_EXCLUDING, 10))
        append_list(history, question, ",\"excluding\":", ASSUMED, 2);
    if (wants(history, question, P_ORDER, 6))
        append(question, ",\"order\":\"%s\"", measures[roll(history, 3)]);
    if (wants(history, question, P_PREFER, 8))
        append(question, ",\"prefer\":\"%s\"", parameters[P_PREFER].words[roll(history, 6)]);
}

static struct question make_question(struct history *history, bool is_watched)
{
    static const char *const names[] = {
        "label", "label",      "nogoods", "context", "supported", "diagnoses", "interpretations",
        "label", "consistent", "entails", "explain", "belief",    "choose"};
    const char *name = names[roll(history, is_watched ? 7 : sizeof names / sizeof *names)];
    struct question question = {method_find(name, strlen(name)), "{\"kb\":\"k\""};
    if (wants(history, &question, P_GOAL, 1) && (strcmp(name, "explain") != 0 || roll(history, 3)))
        append_goal(history, &question);
    append_subject(history, &question);
    append_choice(history, &question);
    if (wants(history, &question, P_ENVIRONMENT, 1))
        append_list(history, &question, ",\"environment\":", ASSUMED, 6);
    if (wants(history, &question, P_NEGATIVE, 3))
        append(&question, ",\"negative\":true");
    if (wants(history, &question, P_PREFIX, 3))
        append(&question, ",\"prefix\":\"s1\"");
    if (wants(history, &question, P_WITNESS, 1))
        append(&question, ",\"witness\":false");
    if (wants(history, &question, P_DEFAULTS, 2))
        append_list(history, &question, ",\"defaults\":", roll(history, 3) ? ASSUMED : LITERALS, 4);
    if (wants(history, &question, P_CHOICES, 1)) {
        append_list(history, &question, ",\"choices\":[", LITERALS, 3);
        append_list(history, &question, ",", LITERALS, 3);
        append(&question, "]");
    }
    append(&question, "}");
    return question;
}

static struct rpc_query *read_question(struct pool *pool, const struct history *history,
                                       const struct question *question)
{
    static const uint64_t secret[2] = {1, 2};
    struct document document =
        json_read(pool, question->params, strlen(question->params), ERROR_PARAMS);
    struct request request;
    request_read(&request, &document, question->method, document.root);
    struct rpc_query_terms terms = {base_view(history->base), NULL, 100000, 10, secret, true};
    struct rpc_query *rpc = rpc_query_new(pool, &request, &terms);
    rpc_query_read(rpc);
    return rpc;
}

/* By the contract's words, and so by no code that the local way uses. */
static void find_supported(const struct query *query, struct answer *answer)
{
    size_t symbols = snapshot_symbol_slots(query->snapshot) + query->own_symbols.size;
    for (lit goal = 0; goal < 2 * symbols; goal += 2) {
        bool is_in_s = snapshot_knows(query->snapshot, lit_var(goal));
        for (size_t i = 0; i < query->given.size; i++)
            is_in_s |= lit_var(query->given.at[i]) == lit_var(goal);
        const char *prefix = query->prefix ? query->prefix : "";
        if (!is_in_s || strncmp(query_name(query, lit_var(goal)), prefix, strlen(prefix)) != 0)
            continue;
        struct query of_goal = *query;
        struct answer label = {.has_limit = true, .limit = 1};
        of_goal.goal = (struct set){&goal, 1};
        of_goal.engine = ENGINE_MPL;
        query_run(query_label, &of_goal, &label);
        if (family_size(&label.sets))
            array_push(answer->pool, &answer->literals, goal);
    }
}

static struct rpc_query *ask_whole(struct pool *pool, const struct history *history,
                                   const struct question *question)
{
    struct rpc_query *rpc = read_question(pool, history, question);
    query_function *function = question->method->query;
    rpc->query.engine = method_takes(question->method, P_ENGINE) ? ENGINE_MPL : ENGINE_AUTO;
    rpc->stop = query_run(function == query_supported ? find_supported : function, &rpc->query,
                          &rpc->answer);
    return rpc;
}

static struct rpc_query *ask_locally(struct pool *pool, struct history *history,
                                     const struct question *question, uint32_t watcher)
{
    struct rpc_query *rpc = read_question(pool, history, question);
    struct local *local = rpc->query.local = &rpc->local;
    local->shared = history->index;
    local->watcher = watcher;
    local->starts_afresh = watcher != NO_WATCHER && !history->watchers[watcher].is_anchored;
    local->is_held = shared_index_hold(history->index, history->most_bytes);
    assert_true(local->is_held);
    pool_budget(pool)->next_check = 0;
    pool_budget(pool)->haste = roll(history, 2) ? 0 : 1 + roll(history, 7); /* as on a large base */
    if (!rpc_query_attempt(rpc, 1 + roll(history, 1U << roll(history, 14))))
        rpc->stop = query_run(question->method->query, &rpc->query, &rpc->answer);
    pool_budget(pool)->haste = 0;
    local_let_go(local);
    history->asked++;
    history->sliced += local->was_sliced;
    return rpc;
}

static void require(bool condition, struct pool *pool, const struct history *history,
                    const struct question *question, const char *what)
{
    if (!condition)
        fail_msg("%s: %s %s on\n%s", what, question->method->name, question->params,
                 writes_describe(pool, base_view(history->base)));
}

static bool is_near(double a, double b)
{
    return isnan(a) ? isnan(b) : fabs(a - b) < 1e-9;
}

static bool are_alike(struct pool *pool, struct rpc_query *whole, struct rpc_query *local)
{
    const struct answer *a = &whole->answer, *b = &local->answer;
    if (whole->stop || local->stop)
        return whole->stop == local->stop;
    bool is_same = a->scores.size == b->scores.size && is_near(a->belief, b->belief) &&
                   is_near(a->plausibility, b->plausibility) && is_near(a->conflict, b->conflict);
    for (size_t i = 0; is_same && i < a->scores.size; i++)
        is_same = a->scores.at[i] == b->scores.at[i] ||
                  is_near((double)a->scores.at[i], (double)b->scores.at[i]);
    return is_same && family_size(&a->sets) == family_size(&b->sets) &&
           a->literals.size == b->literals.size &&
           !sent_answer_compare(sent_answer_make(pool, whole), sent_answer_make(pool, local), whole,
                                &(struct writer){.pool = pool});
}

/* The statements must prove the goal by themselves, and no fewer of them. */
static bool explains(struct pool *pool, const struct rpc_query *rpc)
{
    size_t count = rpc->answer.statements.size;
    for (size_t spared = 0; rpc->answer.holds && spared <= count; spared++) {
        struct query query = rpc->query;
        query.local = NULL;
        struct theory *theory = theory_new(&query);
        theory_translate(theory, query.environment, &theory->facts);
        lit goal = query.goal.size ? theory_goal(theory, query.goal, false) : NO_LIT;
        const struct encoding *encoding = theory->encoding;
        struct sat *sat = sat_new(pool, theory_vars(theory));
        for (size_t i = 0; i < family_size(&encoding->clauses); i++) {
            bool is_kept = i >= encoding->origins.size;
            for (size_t j = 0; !is_kept && j < count; j++)
                is_kept =
                    j != spared && rpc->answer.statements.at[j] ==
                                       snapshot_slot(query.snapshot, encoding->origins.at[i]).id;
            if (is_kept)
                sat_add(sat, family_at(&encoding->clauses, i));
        }
        if (goal != NO_LIT)
            array_push(pool, &theory->facts, lit_not(goal));
        if (sat_solve(sat, set_of(&theory->facts)) != (spared < count))
            return false;
    }
    return true;
}

static void check_question(struct pool *pool, struct history *history)
{
    struct question question = make_question(history, false);
    struct rpc_query *whole = ask_whole(pool, history, &question);
    struct rpc_query *local = ask_locally(pool, history, &question, NO_WATCHER);
    require(are_alike(pool, whole, local), pool, history, &question, "another answer");
    if (question.method->query == query_explain)
        require(explains(pool, local), pool, history, &question, "a bad explanation");
}

static void wake(void *history, uint32_t watcher)
{
    ((struct history *)history)->watchers[watcher].is_woken = true;
}

static void wake_watchers(struct history *history)
{
    enum waking waking;
    assert_true(shared_index_hold(history->index, history->most_bytes));
    do
        waking = shared_index_wake(history->index, base_view(history->base),
                                   50 + roll(history, 900), wake, history);
    while (waking == WOKE_SO_FAR);
    shared_index_let_go(history->index);
    for (uint32_t watcher = 0; waking == WOKE_NONE && watcher < WATCHERS; watcher++)
        wake(history, watcher);
}

static void check_watcher(struct pool *pool, struct history *history, uint32_t number)
{
    struct watcher *watcher = &history->watchers[number];
    struct writer news = {.pool = pool};
    if (!watcher->sent || !roll(history, 30))
        *watcher = (struct watcher){make_question(history, true), .pool = watcher->pool};
    struct rpc_query *whole = ask_whole(pool, history, &watcher->question);
    if (watcher->is_anchored && !watcher->is_woken) {
        history->spared++;
        require(!whole->stop, pool, history, &watcher->question, "not woken for an error");
    } else {
        struct rpc_query *local = ask_locally(pool, history, &watcher->question, number);
        require(local->stop == whole->stop, pool, history, &watcher->question, "another end");
        watcher->is_woken = false;
        watcher->is_anchored = local->local.is_anchored && !local->naming.is_provisional;
        if (local->stop)
            watcher->sent = NULL;
        else if (local->local.is_partial)
            sent_answer_amend(watcher->sent, local, &news);
        else
            watcher->sent = sent_answer_make(watcher->pool, local);
    }
    if (watcher->sent &&
        sent_answer_compare(watcher->sent, sent_answer_make(pool, whole), whole, &news))
        require(false, pool, history, &watcher->question,
                pool_copy(pool, news.bytes.at, news.bytes.size));
}

static struct history follow(struct pool *outer, uint64_t seed, size_t most_bytes)
{
    struct pool *lasting = pool_child(outer);
    uint32_t symbols = 6 + seed % 31;
    struct history history = {{seed, symbols, symbols * (2 + seed % 3) / 4, .horn = seed % 4 == 0},
                              .is_layered = seed % 5,
                              .base = base_new(NULL),
                              .index = shared_index_new(NULL),
                              .most_bytes = most_bytes};
    for (uint32_t watcher = 0; watcher < WATCHERS; watcher++)
        history.watchers[watcher].pool = lasting;
    for (int step = 0; step < STEPS; step++) {
        struct pool *pool = pool_child(lasting);
        for (uint32_t writes = roll(&history, 8) ? 1 : 4; writes--;)
            write_some(&history, pool);
        for (uint32_t questions = roll(&history, 4); questions--;)
            check_question(pool, &history);
        wake_watchers(&history);
        for (uint32_t watcher = 0; watcher < WATCHERS; watcher++)
            check_watcher(pool, &history, watcher);
        pool_delete(pool);
    }
    shared_index_release(history.index);
    base_delete(history.base);
    pool_delete(lasting);
    return history;
}

static void answers_and_watchers_agree_with_the_whole_base(struct pool *pool)
{
    size_t asked = 0, sliced = 0, spared = 0;
    for (long seed = 1; seed <= harness_rounds(60); seed++) {
        struct history history = follow(pool, seed, 0);
        asked += history.asked;
        sliced += history.sliced;
        spared += history.spared;
    }
    assert_true(sliced > asked / 2);
    assert_true(spared > asked / 4);
}

static void they_agree_when_the_index_runs_out_of_room(struct pool *pool)
{
    for (long seed = 1; seed <= harness_rounds(12); seed++)
        follow(pool, 1000 + seed, 3000 + 1500 * (seed % 12));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(answers_and_watchers_agree_with_the_whole_base),
        pool_unit_test(they_agree_when_the_index_runs_out_of_room),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
