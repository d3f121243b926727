/* libatms against a real daemon: the one in the folder above this program. */
#include "clients/c/atms.h"
#include "tests/unit/harness.h"

#include <ftw.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static char folder[] = "/tmp/atms-XXXXXX", address[64];
static pid_t server;
static atms *client;

static int start_daemon(void **state)
{
    (void)state;
    char own[PATH_MAX] = "", program[PATH_MAX + 16];
    assert_true(readlink("/proc/self/exe", own, sizeof own - 1) > 0 && mkdtemp(folder));
    snprintf(program, sizeof program, "%.*s/../atmsd", (int)(strrchr(own, '/') - own), own);
    snprintf(address, sizeof address, "%s/socket", folder);
    if (!(server = fork())) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        execl(program, program, "--socket", address, "--state-dir", folder, "--log-level=error",
              "--max-line=4K", "--max-output=16K", NULL);
        _exit(127);
    }
    while (atms_error(client = atms_connect(address, NULL))) {
        atms_close(client);
        assert_int_equal(waitpid(server, NULL, WNOHANG), 0);
        poll(NULL, 0, 5);
    }
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static int stop_daemon(void **state)
{
    (void)state;
    int status;
    atms_close(client);
    kill(server, SIGTERM);
    waitpid(server, &status, 0);
    return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) || status;
}

static int make_garden(void **state)
{
    (void)state;
    atms_drop(client, "test");
    assert_false(atms_create(client, "test", false) || atms_use(client, "test"));
    atms_assume(client, ATMS_LIST("Rain", "Sprinkler", "Sun", "Frost"));
    atms_justify(client, ATMS_LIST("Rain"), "wet", "weather");
    atms_justify(client, ATMS_LIST("Sprinkler"), "wet", NULL);
    atms_justify(client, ATMS_LIST("wet", "Frost"), "slippery", NULL);
    assert_int_equal(atms_justify(client, ATMS_LIST("Rain", "Sun"), NULL, "weather"), 4);
    return 0;
}

static const char *show(const struct atms_sets *answer)
{
    static char text[512];
    FILE *out = fmemopen(text, sizeof text, "w");
    text[0] = '\0';
    for (size_t i = 0; i < answer->size; i++) {
        fputc('{', out);
        for (const char *const *member = answer->sets[i].members; *member; member++)
            fprintf(out, "%s%s", member == answer->sets[i].members ? "" : " ", *member);
        fputc('}', out);
    }
    fclose(out);
    return text;
}

static void expect(struct atms_sets *answer, const char *sets)
{
    assert_string_equal(answer ? show(answer) : atms_error(client)->message, sets);
    atms_free(answer);
}

static void expect_within(char *json, const char *part)
{
    assert_true(json && strstr(json, part));
    atms_free(json);
}

static void set_queries(void **state)
{
    (void)state;
    expect(atms_label(client, "slippery", NULL), "{Frost Rain}{Frost Sprinkler}");
    expect(atms_label(client, "wet", &(struct atms_query){.given = ATMS_LIST("Sun")}),
           "{Sprinkler}");
    expect(atms_nogoods(client, NULL), "{Rain Sun}");
    expect(atms_diagnoses(client, &(struct atms_query){.more = "{\"excluding\": [\"Sun\"]}"}),
           "{Rain}");
    expect(atms_interpretations(client, NULL), "{Frost Rain Sprinkler}{Frost Sprinkler Sun}");
    expect(atms_query_sets(client, "minimal_models", NULL), "{}");
    expect(atms_context(client, ATMS_LIST("Rain"), NULL), "{Rain wet}");
    expect(atms_context(client, ATMS_LIST("Rain", "Sun"), NULL), "");

    atms_assume_weighted(client, "Rain", -1, 2.5, -1);
    struct atms_sets *best = atms_label(client, "slippery", &(struct atms_query){.order = "cost"});
    assert_true(best->complete && best->sets[0].score == 2 && best->sets[1].score == 3.5);
    expect(best, "{Frost Sprinkler}{Frost Rain}");
    struct atms_sets *counted = atms_label(client, "wet", &(struct atms_query){.count_only = true});
    assert_true(counted->count == 2 && counted->revision > 0);
    expect(counted, "");
}

static void writes(void **state)
{
    (void)state;
    assert_int_equal(atms_add_clause(client, ATMS_LIST("-Sun", "\"é\n"), NULL), 5);
    assert_int_equal(atms_add_formula(client, "Frost -> wet", "dew"), 6);
    expect(atms_label(client, "\"é\n", NULL), "{Sun}");
    assert_int_equal(atms_retract_informant(client, "weather"), 2);
    assert_false(atms_retract(client, 6) || atms_unassume(client, ATMS_LIST("Sun")));
    expect(atms_label(client, "wet", NULL), "{Sprinkler}");
    assert_int_equal(atms_retract(client, 6), -1);
    assert_int_equal(atms_error(client)->code, ATMS_NOT_FOUND);
    assert_int_equal(atms_add_formula(client, "a & & b", NULL), -1);
    assert_int_equal(atms_error(client)->column, 5);
}

static void the_operations_of_the_classic_atms(void **state)
{
    (void)state;
    assert_int_equal(atms_consistent_with(client, NULL, "wet", NULL), 1);
    assert_int_equal(atms_consistent_with(client, NULL, "dry", NULL), 0);
    assert_int_equal(atms_entails(client, ATMS_LIST("Rain"), "wet", NULL), 1);
    assert_int_equal(atms_entails(client, NULL, "wet", NULL), 0);
    assert_int_equal(atms_consistent(client, ATMS_LIST("Rain", "Sun"), NULL), 0);
    assert_int_equal(atms_consistent_with(client, ATMS_LIST("Sun"), "wet", NULL), 1);
    assert_int_equal(atms_consistent_with(client, ATMS_LIST("Sun"), "Rain", NULL), 0);
    expect_within(atms_explain(client, ATMS_LIST("Rain", "Frost"), "slippery", NULL),
                  "\"statements\":[1,3]");

    const char *const *const choices[] = {ATMS_LIST("wet"), ATMS_LIST("Sun", "Frost"), NULL};
    expect(atms_choose(client, choices, NULL, NULL),
           "{Frost Rain}{Frost Sprinkler}{Sprinkler Sun}");
    expect(atms_choose(client, choices, ATMS_LIST("Sun", "Frost"), NULL),
           "{Frost Rain}{Frost Sprinkler Sun}");
    expect(atms_choose(client, NULL, ATMS_LIST("Rain", "Sun"), NULL), "{Rain}{Sun}");
    expect(atms_choose(client, choices, NULL,
                       &(struct atms_query){.over = ATMS_LIST("Rain", "Frost")}),
           "{Frost Rain}");
    expect(atms_supported(client, "s", NULL), "{slippery}");
    expect(atms_context_prefixed(client, ATMS_LIST("Rain", "Frost"), "w", NULL), "{wet}");

    atms_justify(client, NULL, "daytime", NULL);
    expect(atms_label(client, "daytime", NULL), "{}");
    assert_int_equal(atms_entails(client, NULL, "daytime", NULL), 1);
}

static void expect_near(double found, double wanted)
{
    assert_true(fabs(found - wanted) < 1e-9);
}

static void make_tap(void)
{
    const char *text = "assume Full 0.9\nflow=some <-> Full & (v=open | v=ok & command)";
    expect_within(atms_load(client, "rules", text, strlen(text), "{\"replace\": true}"), "rules");
    assert_true(atms_add_choice(client, "v", ATMS_LIST("v=ok", "v=shut", "v=open"),
                                (double[]){0.9, 0.06, 0.04}, NULL) > 0);
    assert_true(atms_add_choice(client, "flow", ATMS_LIST("flow=none", "flow=some"), NULL, NULL) >
                0);
}

static void probabilities_and_states(void **state)
{
    (void)state;
    make_tap();
    struct atms_query dry = {.given = ATMS_LIST("command", "flow=none")};
    struct atms_chances *answer = atms_probability(client, ATMS_LIST("v=shut", "-Full"), &dry);
    assert_int_equal(answer->size, 2);
    assert_string_equal(answer->chances[1].goal, "-Full");
    expect_near(answer->chances[0].probability, 0.06 / 0.154);
    expect_near(answer->log_evidence, log(0.154));
    atms_free(answer);

    answer = atms_probability(client, NULL,
                              &(struct atms_query){.given = ATMS_LIST("v=shut", "flow=some")});
    assert_true(answer->size == 5 && answer->evidence == 0 && isnan(answer->chances[4].upper));
    atms_free(answer);

    dry.limit = 2;
    struct atms_sets *states = atms_states(client, &dry);
    expect_near(atms_log_score(&states->sets[1]), log(0.054));
    expect(states, "{-Full}{v=shut}");
}

static void what_to_measure_and_apply_next(void **state)
{
    (void)state;
    make_tap();
    struct atms_query query = {.more = "{\"among\": \"states\"}"};
    expect_within(atms_probe(client, ATMS_LIST("flow"), &query), "\"values\":{\"flow=none\":");
    struct atms_sets *test =
        atms_next_test(client, ATMS_LIST("command"), ATMS_LIST("flow"), &query);
    expect_near(test->sets[0].score, -0.154 * log2(0.154) - 0.846 * log2(0.846));
    expect(test, "{command}");
    query.given = ATMS_LIST("v=shut", "flow=some");
    expect(atms_next_test(client, ATMS_LIST("command"), ATMS_LIST("flow"), &query), "");
}

static void a_threshold_and_its_importances(void **state)
{
    (void)state;
    const char *const *sensors = ATMS_LIST("A", "B", "C");
    atms_unassume(client, ATMS_LIST("Rain", "Sprinkler", "Sun", "Frost"));
    for (const char *const *name = sensors; *name; name++)
        atms_assume_weighted(client, *name, 0.1, -1, -1);
    assert_true(atms_add_threshold(client, 2, sensors, "trip", NULL) > 0);
    struct atms_importances *answer = atms_importance(client, "trip", NULL);
    assert_int_equal(answer->size, 3);
    expect_near(answer->probability, 0.028);
    assert_string_equal(answer->importances[2].literal, "C");
    expect_near(answer->importances[2].with, 0.19);
    expect_near(answer->importances[2].without, 0.01);
    atms_free(answer);
}

static void preferences_and_exact_costs(void **state)
{
    (void)state;
    atms_assume_cost(client, "Rain", (UINT64_C(1) << 53) + 2);
    atms_assume_cost(client, "Sun", (UINT64_C(1) << 53) + 1);
    struct atms_sets *cheapest = atms_diagnoses(client, &(struct atms_query){.order = "cost"});
    assert_string_equal(atms_exact_score(&cheapest->sets[0]), "9007199254740993");
    expect(cheapest, "{Sun}{Rain}");
    assert_int_equal(atms_accepted(client, "Rain", NULL), ATMS_IN_SOME);
    assert_int_equal(atms_accepted(client, "Rain", &(struct atms_query){.prefer = "cost"}),
                     ATMS_IN_SOME | ATMS_IN_ALL);
    expect(atms_suspects(client, true, NULL), "{Rain Sun}");
}

static void sessions(void **state)
{
    (void)state;
    struct atms_query query = {.session = "s"};
    assert_false(atms_session_open(client, "s", NULL) ||
                 atms_session_observe(client, "s", ATMS_LIST("-wet")));
    expect(atms_nogoods(client, &query), "{Rain}{Sprinkler}");
    assert_false(atms_session_next(client, "s") || atms_session_undo(client, "s"));
    assert_false(atms_session_focus(client, "s", "{\"assumptions\": [\"Rain\"]}"));
    expect(atms_nogoods(client, &query), "{Rain}");
    assert_false(atms_session_focus(client, "s", NULL) || atms_session_undo(client, "s"));
    expect(atms_nogoods(client, &query), "{Rain Sun}");
    assert_false(atms_session_close(client, "s"));
    assert_null(atms_nogoods(client, &query));
}

static void a_long_pipeline_reports_its_first_failure(void **state)
{
    (void)state;
    char from[16] = "Sun", to[16];
    atms_pipeline_begin(client);
    for (int i = 1; i <= 20000; i++, memcpy(from, to, sizeof to)) {
        snprintf(to, sizeof to, "n%d", i);
        assert_int_equal(atms_justify(client, ATMS_LIST(from), to, NULL), 0);
        if (i % 7000 == 0)
            atms_retract(client, 100000 + i);
    }
    expect(atms_label(client, "n20000", NULL), "{Sun}");
    assert_int_equal(atms_pipeline_end(client), -1);
    assert_non_null(strstr(atms_error(client)->message, "107000"));
}

static void a_text_past_the_line_limit_loads_whole_or_not_at_all(void **state)
{
    (void)state;
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    for (int i = 0; i < 2000; i++)
        fprintf(out, "\"é%d\"\t-> \"é%d\";\n", i, i + 1);
    fputs("]", out);
    fclose(out);
    assert_null(atms_load(client, "base", text, size, NULL));
    assert_int_equal(atms_error(client)->line, 2001);
    assert_null(atms_load(client, "base", text, size - 1, "{\"sofft\": true}"));
    assert_non_null(strstr(atms_error(client)->message, "sofft"));
    expect_within(atms_load(client, "base", text, size - 1, NULL), "\"statements\":2000");
    expect_within(atms_call(client, "kb.info", NULL), "\"statements\":2004");
    free(text);
}

static void add_pairs(int pairs)
{
    for (int i = 0; i < pairs; i++) {
        char text[32];
        atms_free(atms_load(client, "base", text, snprintf(text, sizeof text, "A%d B%d -> ;", i, i),
                            NULL));
    }
}

static void stop_at_first_progress(void *context, const struct atms_progress *progress)
{
    *(double *)context = progress->count;
    atms_interrupt(client);
}

static bool take_all(void *context, const struct atms_set *set)
{
    (void)context, (void)set;
    return true;
}

static void a_long_search_reports_its_progress(void **state)
{
    (void)state;
    double count = 0;
    add_pairs(40);
    atms_on_progress(client, stop_at_first_progress, &count);
    assert_null(atms_diagnoses(client, &(struct atms_query){.each = take_all}));
    assert_int_equal(atms_error(client)->code, ATMS_CANCELLED);
    atms_on_progress(client, NULL, NULL);
    assert_true(count > 0);
}

static bool take_some(void *context, const struct atms_set *set)
{
    int *left = context;
    assert_int_equal(atms_assume(client, set->members), -1);
    assert_int_equal(atms_error(client)->code, ATMS_MISUSE);
    return --*left > 0;
}

static void a_stream_ends_when_its_handler_has_enough(void **state)
{
    (void)state;
    int left = 3;
    struct atms_query query = {.each = take_some, .context = &left};
    struct atms_sets *answer = atms_diagnoses(client, &query);
    assert_true(answer->complete && answer->count == 2 && left == 1);
    expect(answer, "");
    add_pairs(40);
    left = 1000;
    answer = atms_diagnoses(client, &query);
    assert_true(!answer->complete && answer->count == 1000 && !left);
    expect(answer, "");
}

static void *interrupt_client(void *argument)
{
    atms_interrupt(client);
    return argument;
}

static bool interrupt_from_a_thread(void *context, const struct atms_set *set)
{
    (void)set;
    pthread_t thread;
    if (!(*(int *)context)++ && !pthread_create(&thread, NULL, interrupt_client, NULL))
        pthread_join(thread, NULL);
    return true;
}

static void an_interrupt_cancels_one_query(void **state)
{
    (void)state;
    int seen = 0;
    add_pairs(40);
    assert_null(atms_diagnoses(
        client, &(struct atms_query){.each = interrupt_from_a_thread, .context = &seen}));
    assert_int_equal(atms_error(client)->code, ATMS_CANCELLED);
    atms_interrupt(client);
    expect(atms_label(client, "wet", NULL), "{Rain}{Sprinkler}");
}

static void cancel_at_first_sets(void *context, const struct atms_message *message)
{
    if (message->notification)
        atms_cancel(client, message->request);
    else
        *(int *)context = message->error ? message->error->code : 1;
}

static void the_callers_own_loop_drives_requests(void **state)
{
    (void)state;
    int outcomes[2] = {0};
    add_pairs(40);
    atms_send(client, "diagnoses", "{\"stream\": true}", cancel_at_first_sets, &outcomes[0]);
    atms_send(client, "nogoods", NULL, cancel_at_first_sets, &outcomes[1]);
    do
        assert_int_equal(poll(&(struct pollfd){atms_fd(client), atms_events(client), 0}, 1, 60000),
                         1);
    while (atms_process(client, 0) > 0);
    assert_int_equal(outcomes[0], ATMS_CANCELLED);
    assert_int_equal(outcomes[1], 1);
}

static void log_change(void *context, const struct atms_change *change)
{
    fprintf(context, "+%s", show(change->added));
    fprintf(context, "-%s%s;", show(change->removed), change->ended ? "ended" : "");
    fflush(context);
}

static void a_watch_tells_of_changes(void **state)
{
    (void)state;
    char log[256];
    FILE *out = fmemopen(log, sizeof log, "w");
    atms *watcher = atms_connect(address, NULL);
    atms_use(watcher, "test");
    int64_t watch = atms_watch(watcher, "label", "wet", NULL, log_change, out);
    assert_false(
        atms_unwatch(watcher, atms_watch(watcher, "nogoods", NULL, NULL, log_change, out)));
    atms_retract_informant(client, "weather");
    assert_false(atms_watch_sync(watcher, watch));
    atms_close(watcher);
    fclose(out);
    assert_string_equal(log, "+{Rain}{Sprinkler}-;+{Rain Sun}-;+-{Rain};+-ended;");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(set_queries, make_garden),
        cmocka_unit_test_setup(writes, make_garden),
        cmocka_unit_test_setup(the_operations_of_the_classic_atms, make_garden),
        cmocka_unit_test_setup(probabilities_and_states, make_garden),
        cmocka_unit_test_setup(what_to_measure_and_apply_next, make_garden),
        cmocka_unit_test_setup(a_threshold_and_its_importances, make_garden),
        cmocka_unit_test_setup(preferences_and_exact_costs, make_garden),
        cmocka_unit_test_setup(a_long_search_reports_its_progress, make_garden),
        cmocka_unit_test_setup(sessions, make_garden),
        cmocka_unit_test_setup(a_long_pipeline_reports_its_first_failure, make_garden),
        cmocka_unit_test_setup(a_text_past_the_line_limit_loads_whole_or_not_at_all, make_garden),
        cmocka_unit_test_setup(a_stream_ends_when_its_handler_has_enough, make_garden),
        cmocka_unit_test_setup(an_interrupt_cancels_one_query, make_garden),
        cmocka_unit_test_setup(the_callers_own_loop_drives_requests, make_garden),
        cmocka_unit_test_setup(a_watch_tells_of_changes, make_garden),
    };
    return cmocka_run_group_tests(tests, start_daemon, stop_daemon);
}
