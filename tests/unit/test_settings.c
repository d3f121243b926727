#include "server/settings/table.h"
#include "server/settings/tokens.h"
#include "tests/unit/harness.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char scratch[] = "/tmp/atms-settings-XXXXXX";
static struct settings settings;
static struct error error;

#define ARGUMENTS(...)                                                                             \
    (int)(sizeof((char *[]){"atmsd", __VA_ARGS__}) / sizeof(char *)), (char *[])                   \
    {                                                                                              \
        "atmsd", __VA_ARGS__                                                                       \
    }
#define read_with(...) settings_read(&settings, ARGUMENTS(__VA_ARGS__), &error)

static void write_scratch(const char *text)
{
    FILE *file = fopen(scratch, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void assert_error_holds(const char *words)
{
    if (!strstr(error.message, words))
        fail_msg("\"%s\" is not in: %s", words, error.message);
}

static void defaults_follow_the_xdg_variables(void **state)
{
    (void)state;
    setenv("HOME", "/home/u", 1);
    setenv("XDG_RUNTIME_DIR", "/run/user/7", 1);
    setenv("XDG_STATE_HOME", "/state", 1);
    assert_int_equal(read_with(), SETTINGS_RUN);
    assert_string_equal(settings.socket, "/run/user/7/atmsd.sock");
    assert_string_equal(settings.state_dir, "/state/atmsd");
    assert_int_equal(settings.socket_mode, 0600);
    assert_int_equal(settings.max_line, 64 << 20);
    assert_true(settings.workers >= 1);

    setenv("XDG_RUNTIME_DIR", "relative", 1);
    setenv("XDG_STATE_HOME", "", 1);
    assert_int_equal(read_with(), SETTINGS_RUN);
    assert_string_equal(settings.socket, "/home/u/.local/state/atmsd/atmsd.sock");
    assert_string_equal(settings.state_dir, "/home/u/.local/state/atmsd");
}

static void flags_win_over_the_file(void **state)
{
    (void)state;
    write_scratch("\xef\xbb\xbf# a comment\r\nmax_sets = 5 # few\r\n\r\n  max_line: 2 MiB\r\n"
                  "\tworkers=3 ; three\ntoken_file = tokens\nlog_level = DEBUG");
    assert_int_equal(
        read_with("--in-memory", "--max-sets=9", "--config", scratch, "--check-config"),
        SETTINGS_CHECK);
    assert_true(settings.in_memory);
    assert_int_equal(settings.max_sets, 9);
    assert_int_equal(settings.max_line, 2 << 20);
    assert_int_equal(settings.workers, 3);
    assert_int_equal(settings.log_level, LOG_LEVEL_DEBUG);
    assert_string_equal(settings.token_file, "/tmp/tokens");
}

static void a_fault_in_the_file_names_its_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"\n\nmax_set = 1\n", ":3: unknown key \"max_set\""},
        {"max_sets = 0\n", ":1: max_sets: \"0\" is not a whole number from 1"},
        {"max_sets = -1\n", ":1: max_sets"},
        {"max_sets =\n", ":1: max_sets"},
        {"max_sets = 18446744073709551617\n", ":1: max_sets"},
        {"max_line = 12Q\n", ":1: max_line: \"12Q\" is not a size"},
        {"max_line = 1\n", ":1: max_line: 1 is not between 1K and 1G"},
        {"max_memory = 16777217T\n", ":1: max_memory"},
        {"max_memory = 101%\n", ":1: max_memory"},
        {"socket_mode = 0668\n", ":1: socket_mode"},
        {"socket_group = no such group\n", ":1: socket_group: there is no group"},
        {"tcp = 7411\n", ":1: tcp: \"7411\" is not HOST:PORT"},
        {"http = 127.0.0.1:65536\n", ":1: http"},
        {"in_memory = maybe\n", ":1: in_memory"},
        {"log_level = loud\n", ":1: log_level"},
        {"workers = 1\nworkers = 2\n", ":2: workers was already set on line 1"},
        {"# fine\nworkers\nnonsense = 1\n", ":2: expected KEY = VALUE"},
        {"[limits]\n", ":1: this file has no [sections]"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_scratch(cases[i][0]);
        assert_int_equal(read_with("--config", scratch), SETTINGS_BAD);
        assert_error_holds(scratch);
        assert_error_holds(cases[i][1]);
    }
}

static void a_long_line_is_never_split(void **state)
{
    (void)state;
    char text[2000];
    snprintf(text, sizeof text, "# %0900d\nstate_dir = /%0900d\n", 0, 0);
    write_scratch(text);
    assert_int_equal(read_with("--config", scratch), SETTINGS_RUN);
    assert_int_equal(strlen(settings.state_dir), 901);
}

static void any_line_ends_and_quotes_are_read(void **state)
{
    (void)state;
    write_scratch("# mine\rmax_sets = 5\r\nstate_dir = \"/a #b\" ; why\rsocket: '/s'\n"
                  "max_load = 4097M");
    assert_int_equal(read_with("--config", scratch), SETTINGS_RUN);
    assert_int_equal(settings.max_sets, 5);
    assert_string_equal(settings.state_dir, "/a #b");
    assert_string_equal(settings.socket, "/s");
    assert_true((size_t)settings.max_load == settings.max_load && settings.max_load >= UINT32_MAX);
    write_scratch("\r\rstate_dir = \"/a\n");
    assert_int_equal(read_with("--config", scratch), SETTINGS_BAD);
    assert_error_holds(":3: the quote is not closed");
    write_scratch("state_dir = \"/a\" b\n");
    assert_int_equal(read_with("--config", scratch), SETTINGS_BAD);
    assert_error_holds(":1: there is more after the closing quote");
}

static void bad_flags_are_named(void **state)
{
    (void)state;
    assert_int_equal(read_with("--sockets", "x"), SETTINGS_BAD);
    assert_error_holds("unknown flag \"--sockets\"");
    assert_int_equal(read_with("--workers"), SETTINGS_BAD);
    assert_error_holds("--workers needs a value");
    assert_int_equal(read_with("--config", "/no/such/file"), SETTINGS_BAD);
    assert_error_holds("cannot read /no/such/file");
    assert_int_equal(read_with("--config", "/"), SETTINGS_BAD);
    assert_error_holds("Is a directory");
    assert_int_equal(read_with("--tcp", "127.0.0.1:1"), SETTINGS_BAD);
    assert_error_holds("tcp needs a token file");
    assert_int_equal(read_with("--http", "127.0.0.1:1"), SETTINGS_BAD);
    assert_error_holds("http needs a token file");
    char path[200];
    snprintf(path, sizeof path, "/%0107d", 0);
    assert_int_equal(read_with("--socket", path), SETTINGS_BAD);
    assert_error_holds("longer than the system's 107 bytes");
}

static void what_is_printed_reads_back_the_same(void **state)
{
    (void)state;
    assert_int_equal(read_with("--tcp", "[::1]:80", "--token-file", "/t", "--max-cache", "1025",
                               "--socket-group", "0", "--socket-mode", "660"),
                     SETTINGS_RUN);
    char text[64];
    endpoint_format((const struct sockaddr *)&settings.tcp.address, text, sizeof text);
    assert_string_equal(text, "[::1]:80");
    static struct settings before;
    before = settings;
    FILE *file = fopen(scratch, "w");
    settings_print(&settings, file);
    fclose(file);
    assert_int_equal(read_with("--config", scratch), SETTINGS_RUN);
    memset(settings.config, 0, sizeof settings.config);
    assert_memory_equal(&before, &settings, sizeof settings);
}

static void a_reload_keeps_what_is_fixed(void **state)
{
    (void)state;
    static struct settings next;
    write_scratch("workers = 2\nmax_sets = 7\ntcp = 127.0.0.1:0\ntoken_file = /t\n");
    assert_int_equal(read_with("--config", scratch), SETTINGS_RUN);
    write_scratch("workers = 5\ntoken_file = /u\nmax_queued = 3\n");
    assert_true(settings_reload(&settings, &next, ARGUMENTS("--config", scratch), &error));
    assert_int_equal(next.workers, 2);
    assert_int_equal(next.max_queued, 3);
    assert_int_equal(next.max_sets, 1000000);
    assert_string_equal(next.token_file, "/u");
    write_scratch("");
    assert_false(settings_reload(&settings, &next, ARGUMENTS("--config", scratch), &error));
    assert_error_holds("tcp needs a token file");
}

static void the_shipped_file_shows_each_default(void **state)
{
    (void)state;
    FILE *file = fopen("conf/atmsd.conf", "r");
    assert_non_null(file);
    size_t row = 0;
    for (char line[200], expected[200]; fgets(line, sizeof line, file);) {
        assert_true(*line == '#' || *line == '\n');
        if (*line != '#' || line[1] < 'a')
            continue;
        assert_true(row < setting_count);
        const struct setting *setting = &setting_table[row++];
        snprintf(expected, sizeof expected, "#%s =%s%s\n", setting->name,
                 *setting->fallback ? " " : "", setting->fallback);
        assert_string_equal(line, expected);
    }
    fclose(file);
    assert_int_equal(row, setting_count);
}

static void only_a_whole_token_opens(void **state)
{
    (void)state;
    write_scratch("\xef\xbb\xbfwriter\r\n# reader\n\n  looker\tread-only");
    struct tokens *tokens = tokens_read(scratch, &error);
    assert_non_null(tokens);
    assert_int_equal(tokens_check(tokens, "writer", 6), ACCESS_WRITE);
    assert_int_equal(tokens_check(tokens, "looker", 6), ACCESS_READ);
    static const char *const wrong[] = {"", "write", "writers", "Writer", "read-only", "#"};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        assert_int_equal(tokens_check(tokens, wrong[i], strlen(wrong[i])), ACCESS_NONE);
    static const char padded[TOKEN_MAX_BYTES + 1] = "writer";
    assert_int_equal(tokens_check(tokens, padded, 7), ACCESS_NONE);
    assert_int_equal(tokens_check(tokens, padded, sizeof padded), ACCESS_NONE);
    assert_int_equal(tokens_check(NULL, "writer", 6), ACCESS_NONE);
    tokens_delete(tokens);
}

static void a_bad_token_file_is_refused_without_quoting_it(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"# none\n", "holds no token"},
        {"good\nSECRET SECRET\n", ":2: only the word read-only"},
        {"SECRET read-only SECRET\n", ":1: only the word read-only"},
        {"SECRET\nSECRET read-only\n", ":2: this token is also"},
        {"SECRET\xc3\xa9\n", ":1: a token is at most"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_scratch(cases[i][0]);
        assert_null(tokens_read(scratch, &error));
        assert_error_holds(cases[i][1]);
        assert_null(strstr(error.message, "SECRET"));
    }
}

static void the_log_escapes_what_could_mislead(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"caf\xc3\xa9 \xf0\x9f\x94\xa7", "caf\xc3\xa9 \xf0\x9f\x94\xa7"},
        {"a\nb\x1b[2J\\n", "a\\x0ab\\x1b[2J\\\\n"},
        {"\xc2\x9b\xe2\x80\xa8", "\\xc2\\x9b\\xe2\\x80\\xa8"},
        {"\xc0\x8a\xed\xa0\x80\xe2", "\\xc0\\x8a\\xed\\xa0\\x80\\xe2"},
    };
    char text[32];
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(log_escape(text, sizeof text, cases[i][0]), strlen(cases[i][1]));
        assert_string_equal(text, cases[i][1]);
    }
    log_escape(text, 8, "1234567");
    assert_string_equal(text, "1234567");
    log_escape(text, 8, "123\n5");
    assert_string_equal(text, "123...");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_follow_the_xdg_variables),
        cmocka_unit_test(flags_win_over_the_file),
        cmocka_unit_test(a_fault_in_the_file_names_its_line),
        cmocka_unit_test(a_long_line_is_never_split),
        cmocka_unit_test(any_line_ends_and_quotes_are_read),
        cmocka_unit_test(bad_flags_are_named),
        cmocka_unit_test(what_is_printed_reads_back_the_same),
        cmocka_unit_test(a_reload_keeps_what_is_fixed),
        cmocka_unit_test(the_shipped_file_shows_each_default),
        cmocka_unit_test(only_a_whole_token_opens),
        cmocka_unit_test(a_bad_token_file_is_refused_without_quoting_it),
        cmocka_unit_test(the_log_escapes_what_could_mislead),
    };
    close(mkstemp(scratch));
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    unlink(scratch);
    return failed;
}
