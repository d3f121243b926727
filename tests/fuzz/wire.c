/* Framing, dispatch and all behind them: a whole daemon runs on a thread of this process, with no
 * store and small limits, and each input is what one client sends before it stops sending. */
#include "protocol/json/json.h"
#include "protocol/json/writer.h"
#include "protocol/methods.h"
#include "server/loop.h"
#include "tests/fuzz/fuzz.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/un.h>
#include <unistd.h>

#define REQUEST(method, params)                                                                    \
    "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"" method "\",\"params\":" params "}\n"

/* Gives each input the same base to start from, and asks which bases the last one left. */
static const char prelude[] =
    REQUEST("kb.drop", "{}") REQUEST("load", "{\"format\":\"base\",\"text\":\"A -> a; B a -> b; C "
                                             "-> b; A C ->; _EXTRA _MASS .9 A B C _EXTRA\"}")
        REQUEST("session.open", "{\"session\":\"s\"}") REQUEST("kb.list", "{}");

static struct loop loop;
static pthread_t thread;
static char folder[] = "/tmp/atms-fuzz-XXXXXX";
static struct sockaddr_un address = {.sun_family = AF_UNIX};

static void *serve(void *argument)
{
    struct error error;
    (void)argument;
    if (!loop_run(&loop, &(struct inherited_sockets){-1, -1, -1}, &error))
        fuzz_fail(error.message, __FILE__, __LINE__);
    return NULL;
}

static void stop_serving(void)
{
    raise(SIGTERM);
    pthread_join(thread, NULL);
    rmdir(folder);
}

static int connect_to_server(void)
{
    for (;;) {
        int peer = socket(AF_UNIX, SOCK_STREAM, 0);
        if (!connect(peer, (struct sockaddr *)&address, sizeof address))
            return peer;
        close(peer);
        usleep(1000);
    }
}

/* Each method's example is a seed, so that a new method needs no new file. */
static void write_seeds(const char *corpus)
{
    for (size_t i = 0; methods[i].name; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", corpus, methods[i].name);
        FILE *seed = fopen(path, "w");
        insist(seed);
        fprintf(seed, REQUEST("%s", "%s"), methods[i].name,
                methods[i].example ? methods[i].example : "{}");
        fclose(seed);
    }
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    if (getenv("FUZZ_CORPUS"))
        write_seeds(getenv("FUZZ_CORPUS"));
    insist(mkdtemp(folder));
    snprintf(address.sun_path, sizeof address.sun_path, "%s/socket", folder);
    static char *arguments[] = {"atmsd", "--socket", address.sun_path, "--state-dir", folder, NULL};
    struct settings *settings = &loop.server.settings;
    struct error error;
    insist(settings_read(settings, loop.argc = 5, loop.argv = arguments, &error) == SETTINGS_RUN);
    settings->in_memory = true;
    settings->workers = 2;
    settings->max_line = 3000;
    settings->max_nesting = 20;
    settings->max_sets = 200;
    settings->max_query_memory = 16 << 20;
    settings->query_timeout_ms = 200;
    log_set_level(LOG_LEVEL_ERROR);
    signal(SIGPIPE, SIG_IGN);
    insist(!pthread_create(&thread, NULL, serve, NULL));
    atexit(stop_serving);
    return 0;
}

static void check_reply(const struct json *reply)
{
    const struct json *error = json_member(reply, "error");
    insist(!!error + !!json_member(reply, "result") + !!json_member(reply, "method") == 1);
    insist(!error || memcmp(json_member(error, "code")->text, "-32603", 6) != 0);
}

/* How many bytes of headers come first, in which case they must give the length of the line. */
static size_t check_headers(const char *text, size_t size)
{
    static const char name[] = "Content-Length: ";
    if (size < strlen(name) || memcmp(text, name, strlen(name)) != 0)
        return 0;
    const char *blank = memmem(text, size, "\r\n\r\n", 4);
    insist(blank);
    const char *body = blank + 4, *end = memchr(body, '\n', size - (body - text));
    insist(end && strtol(text + strlen(name), NULL, 10) == end + 1 - body);
    return body - text;
}

/* Sends the text, reads until the server closes, checks each line, and returns the last. */
static const struct json *converse(struct pool *pool, const char *text, size_t size)
{
    int peer = connect_to_server();
    send(peer, text, size, 0); /* the socket's buffer holds any input */
    shutdown(peer, SHUT_WR);
    struct writer replies = {.pool = pool};
    char block[16384];
    for (ssize_t got; (got = read(peer, block, sizeof block)) > 0 || (got && errno == EINTR);)
        write_bytes(&replies, block, got > 0 ? got : 0);
    close(peer);
    const struct json *last = NULL;
    for (size_t start = 0; start < replies.bytes.size;) {
        start += check_headers(replies.bytes.at + start, replies.bytes.size - start);
        const char *line = replies.bytes.at + start,
                   *end = memchr(line, '\n', replies.bytes.size - start);
        insist(end);
        last = json_read(pool, line, end - line, ERROR_PARSE).root;
        if (last->kind == JSON_KIND_LIST) {
            json_each (reply, last)
                check_reply(reply);
        } else {
            check_reply(last);
        }
        start += end - line + 1;
    }
    return last;
}

static void try_conversation(void *argument)
{
    struct trial *trial = argument;
    const struct json *listed = converse(trial->pool, prelude, strlen(prelude));
    const struct json *kbs = json_member(json_member(listed, "result"), "kbs");
    insist(kbs);
    struct writer drops = {.pool = trial->pool};
    json_each (name, kbs) {
        if (json_equals(name, "default"))
            continue;
        write_raw(&drops, "{\"jsonrpc\":\"2.0\",\"method\":\"kb.drop\",\"params\":{\"kb\":");
        write_value(&drops, name);
        write_raw(&drops, "}}\n");
    }
    write_bytes(&drops, trial->text, trial->size);
    converse(trial->pool, drops.bytes.at, drops.bytes.size);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_run(try_conversation, bytes, size);
    return 0;
}
