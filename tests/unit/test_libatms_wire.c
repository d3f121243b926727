/* libatms against a server that the test plays by hand, and its JSON against jansson's. */
#include "clients/c/atms.h"
#include "clients/c/scan.h"
#include "clients/c/text.h"
#include "tests/unit/harness.h"

#include <arpa/inet.h>
#include <jansson.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/un.h>
#include <unistd.h>

struct stage {
    char folder[32], address[108];
    int listener, server;
    atms *client;
    int replies, code;
    char last[256];
};

static int open_stage(void **state, bool http)
{
    struct stage *stage = *state = calloc(1, sizeof *stage);
    struct sockaddr_un path = {.sun_family = AF_UNIX};
    struct sockaddr_in port = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct sockaddr *address = http ? (struct sockaddr *)&port : (struct sockaddr *)&path;
    socklen_t size = http ? sizeof port : sizeof path;
    snprintf(stage->folder, sizeof stage->folder, "/tmp/atms-XXXXXX");
    assert_non_null(mkdtemp(stage->folder));
    snprintf(path.sun_path, sizeof path.sun_path, "%s/socket", stage->folder);
    stage->listener = socket(address->sa_family, SOCK_STREAM, 0);
    assert_false(bind(stage->listener, address, size) || listen(stage->listener, 4) ||
                 getsockname(stage->listener, address, &size));
    if (http)
        snprintf(stage->address, sizeof stage->address, "http://127.0.0.1:%d/",
                 ntohs(port.sin_port));
    else
        snprintf(stage->address, sizeof stage->address, "%s", path.sun_path);
    stage->client = atms_connect(stage->address, "secret");
    assert_null(atms_error(stage->client));
    stage->server = accept(stage->listener, NULL, NULL);
    if (http) { /* that one only showed that the server is there */
        close(stage->server);
        stage->server = -1;
    }
    return 0;
}

static int open_socket(void **state)
{
    return open_stage(state, false);
}

static int open_http(void **state)
{
    return open_stage(state, true);
}

static int close_stage(void **state)
{
    struct stage *stage = *state;
    atms_close(stage->client);
    close(stage->server);
    close(stage->listener);
    if (stage->address[0] == '/')
        unlink(stage->address);
    rmdir(stage->folder);
    free(stage);
    return 0;
}

static void say(struct stage *stage, const char *text)
{
    assert_int_equal(write(stage->server, text, strlen(text)), strlen(text));
}

static bool is_ready(int fd, int timeout_ms)
{
    return poll(&(struct pollfd){fd, POLLIN, 0}, 1, timeout_ms) > 0;
}

static const char *hear(struct stage *stage)
{
    static char heard[4096];
    size_t size = 0;
    for (int turn = 0; !size || !strchr("}\n", heard[size - 1]) || heard[size - 2] == '\r';
         turn++) {
        assert_in_range(turn, 0, 10000);
        atms_process(stage->client, 1);
        if (stage->server < 0 && is_ready(stage->listener, 0))
            stage->server = accept(stage->listener, NULL, NULL);
        if (is_ready(stage->server, 0))
            size += read(stage->server, heard + size, sizeof heard - 1 - size);
    }
    heard[size] = '\0';
    return heard;
}

static void note(void *context, const struct atms_message *message)
{
    struct stage *stage = context;
    stage->replies++;
    stage->code = message->error ? message->error->code : 0;
    snprintf(stage->last, sizeof stage->last, "%s",
             message->error ? message->error->message : message->json);
}

static void replies_may_come_in_any_order_and_in_pieces(void **state)
{
    struct stage *stage = *state;
    atms_send(stage->client, "ping", NULL, note, stage);
    atms_send(stage->client, "ping", "{\n}", note, stage);
    const char *replies =
        "  {\"result\": {\"id\": 1}, \"id\": 2}\r\n\n{\"id\":1,\"result\":\"}\"}\n";
    for (; *replies; replies++) {
        say(stage, (char[]){*replies, 0});
        int64_t unanswered = atms_process(stage->client, -1);
        assert_int_equal(unanswered, 2 - stage->replies);
        if (stage->replies == 1)
            assert_string_equal(stage->last, "{\"id\": 1}");
    }
    assert_string_equal(stage->last, "\"}\"");
}

static void a_write_is_not_sent_again_and_raises_no_signal(void **state)
{
    struct stage *stage = *state;
    shutdown(stage->server, SHUT_RDWR);
    for (int i = 0; i < 2; i++) {
        assert_int_equal(atms_justify(stage->client, NULL, "p", NULL), -1);
        assert_int_equal(atms_error(stage->client)->code, ATMS_DISCONNECTED);
    }
    assert_false(is_ready(stage->listener, 0));
    assert_int_equal(atms_fd(stage->client), -1);
}

static void a_refusal_without_an_id_reaches_every_request(void **state)
{
    struct stage *stage = *state;
    atms_send(stage->client, "ping", NULL, note, stage);
    atms_send(stage->client, "ping", NULL, note, stage);
    say(stage, "{\"id\":null,\"error\":{\"code\":-32010,\"message\":\"max_connections\"}}\n");
    assert_int_equal(atms_wait(stage->client, 0), -1);
    assert_int_equal(stage->replies, 2);
    assert_int_equal(stage->code, ATMS_EXHAUSTED);
    assert_string_equal(stage->last, "max_connections");
}

static void another_protocol_is_a_bad_reply(void **state)
{
    struct stage *stage = *state;
    say(stage, "220 mail is ready\r\n");
    assert_null(atms_call(stage->client, "ping", NULL));
    assert_int_equal(atms_error(stage->client)->code, ATMS_BAD_REPLY);
}

static void bad_arguments_send_nothing(void **state)
{
    struct stage *stage = *state;
    assert_null(atms_call(stage->client, "ping", "{}}\n{\"method\":\"kb.drop\"}"));
    assert_int_equal(atms_error(stage->client)->code, ATMS_MISUSE);
    assert_int_equal(atms_assume(stage->client, ATMS_LIST("caf\xe9")), -1);
    assert_int_equal(atms_drop(stage->client, NULL), -1);
    assert_int_equal(atms_pipeline_end(stage->client), -1);
    atms_use(stage->client, "b");
    atms_send(stage->client, "ping", NULL, NULL, NULL);
    assert_string_equal(
        hear(stage),
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"ping\",\"params\":{\"kb\":\"b\"}}\n");
}

static void http_posts_one_at_a_time_to_the_path_of_the_base(void **state)
{
    struct stage *stage = *state;
    atms_send(stage->client, "ping", "{\"kb\": \"a/\\u00e9 b\"}", note, stage);
    atms_send(stage->client, "ping", NULL, note, stage);
    const char *post = hear(stage);
    assert_non_null(strstr(post, "POST /rpc/a%2F%C3%A9%20b HTTP/1.1\r\n"));
    assert_non_null(strstr(post, "Authorization: Bearer secret\r\n"));
    assert_null(strstr(post, "/rpc/default"));
    say(stage, "HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n"
               "8\r\n{\"id\":1,\r\nb\r\n\"result\":7}\r\n0\r\n\r\n");
    atms_wait(stage->client, 1);
    assert_string_equal(stage->last, "7");
    assert_non_null(strstr(hear(stage), "POST /rpc/default "));
    say(stage, "HTTP/1.1 503 Unavailable\r\nContent-Length: 6\r\n\r\n<html>");
    atms_wait(stage->client, 0);
    assert_int_equal(stage->code, ATMS_DISCONNECTED);
    assert_non_null(strstr(stage->last, "503"));
}

static void a_gateway_that_lost_the_daemon_leaves_a_write_in_doubt(void **state)
{
    struct stage *stage = *state;
    atms_send(stage->client, "justify", NULL, note, stage);
    hear(stage);
    say(stage, "HTTP/1.1 502 Bad Gateway\r\nContent-Length: 49\r\n\r\n"
               "{\"id\":null,\"error\":{\"code\":-32603,\"message\":\"x\"}}");
    atms_wait(stage->client, 0);
    assert_int_equal(stage->code, ATMS_DISCONNECTED);
    assert_non_null(strstr(stage->last, "may or may not"));
}

static void http_does_not_post_again_after_a_hang_up(void **state)
{
    struct stage *stage = *state;
    atms_send(stage->client, "justify", NULL, note, stage);
    hear(stage);
    shutdown(stage->server, SHUT_RDWR);
    atms_wait(stage->client, 0);
    assert_int_equal(stage->code, ATMS_DISCONNECTED);
    assert_int_equal(atms_process(stage->client, 0), 0);
    assert_false(is_ready(stage->listener, 0));
}

/* Left to itself, libcurl takes this for an idle connection that timed out, and posts again. */
static void http_does_not_post_again_when_a_reused_connection_dies(void **state)
{
    struct stage *stage = *state;
    atms_send(stage->client, "ping", NULL, note, stage);
    hear(stage);
    say(stage, "HTTP/1.1 200 OK\r\nContent-Length: 19\r\n\r\n{\"id\":1,\"result\":7}");
    atms_send(stage->client, "justify", NULL, note, stage);
    assert_non_null(strstr(hear(stage), "justify"));
    shutdown(stage->server, SHUT_RDWR);
    atms_wait(stage->client, 0);
    assert_int_equal(stage->code, ATMS_DISCONNECTED);
    char heard[1024] = "";
    if (is_ready(stage->listener, 0)) {
        int again = accept(stage->listener, NULL, NULL);
        assert_true(read(again, heard, sizeof heard - 1) >= 0);
        close(again);
    }
    assert_null(strstr(heard, "justify"));
}

static void a_failed_connection_says_why_at_every_call(void **state)
{
    struct stage *stage = *state;
    const char *const addresses[] = {stage->folder, "127.0.0.1:99999", "ftp://127.0.0.1"};
    for (size_t i = 0; i < 3; i++) {
        atms *client = atms_connect(addresses[i], "secret");
        assert_null(atms_nogoods(client, NULL));
        assert_int_equal(atms_error(client)->code, ATMS_DISCONNECTED);
        assert_non_null(strstr(atms_error(client)->message, addresses[i]));
        atms_close(client);
    }
    assert_int_equal(atms_assume(NULL, NULL), -1);
    assert_int_equal(atms_error(NULL)->code, ATMS_NO_MEMORY);
}

/* Damaged JSON lies in a block of its exact size, so that the sanitizer sees any read past it. */
static void damaged_json_is_judged_as_jansson_judges_it(void **state)
{
    (void)state;
    const char sample[] =
        "{\"sets\": [[\"a\\\"\", \"\\n\"], []], \"scores\": [-0.5e1, 10], \"x\": {\"y\": null}}";
    const char bytes[] = "{}[]\",:\\ 0.-eu";
    uint64_t seed = 1;
    size_t accepted = 0;
    for (int round = 0; round < 20000; round++) {
        size_t size = round % 8 ? sizeof sample - 1 : 1 + random_below(&seed, sizeof sample - 1);
        char *text = memcpy(malloc(size), sample, size);
        for (int changes = round % 3; changes; changes--)
            text[random_below(&seed, size)] = bytes[random_below(&seed, sizeof bytes - 1)];
        json_t *tree = json_loadb(text, size, 0, NULL);
        assert_int_equal(atms__scan_is_object((struct span){text, text + size}),
                         json_is_object(tree));
        accepted += json_is_object(tree);
        atms_free(atms_message_sets(&(struct atms_message){.json = text, .size = size}));
        json_decref(tree);
        free(text);
    }
    assert_in_range(accepted, 5000, 15000);
}

static void strings_are_written_and_read_as_jansson_does(void **state)
{
    (void)state;
    const char *const pieces[] = {"a", "\"", "\\", "\n",   "\x01",
                                  "é", "→",  "😀",  "\xc3", "\xed\xa0\x80"};
    uint64_t seed = 2;
    for (int round = 0; round < 2000; round++) {
        struct text name = {0}, written = {0};
        for (int i = round % 6; i; i--)
            text_put(&name, pieces[random_below(&seed, sizeof pieces / sizeof *pieces)]);
        json_t *string = json_string(atms__text_string(&name));
        assert_int_equal(atms__text_put_quoted(&written, name.at, name.size), string != NULL);
        if (string) {
            json_t *again = json_loads(atms__text_string(&written), JSON_DECODE_ANY, NULL);
            assert_true(json_equal(again, string));
            char *escaped = json_dumps(string, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
            char *decoded = atms__scan_new_string(span_of(escaped));
            assert_string_equal(decoded, name.at);
            free(decoded);
            free(escaped);
            json_decref(again);
        }
        json_decref(string);
        free(name.at);
        free(written.at);
    }
}

#define ON_SOCKET(test) cmocka_unit_test_setup_teardown(test, open_socket, close_stage)
#define ON_HTTP(test) cmocka_unit_test_setup_teardown(test, open_http, close_stage)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_SOCKET(replies_may_come_in_any_order_and_in_pieces),
        ON_SOCKET(a_write_is_not_sent_again_and_raises_no_signal),
        ON_SOCKET(a_refusal_without_an_id_reaches_every_request),
        ON_SOCKET(another_protocol_is_a_bad_reply),
        ON_SOCKET(bad_arguments_send_nothing),
        ON_SOCKET(a_failed_connection_says_why_at_every_call),
        ON_HTTP(http_posts_one_at_a_time_to_the_path_of_the_base),
        ON_HTTP(http_does_not_post_again_after_a_hang_up),
        ON_HTTP(http_does_not_post_again_when_a_reused_connection_dies),
        ON_HTTP(a_gateway_that_lost_the_daemon_leaves_a_write_in_doubt),
        cmocka_unit_test(damaged_json_is_judged_as_jansson_judges_it),
        cmocka_unit_test(strings_are_written_and_read_as_jansson_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
