/* Reading lines: through libedit from a terminal, and plainly from anything else. */
#include "clients/cli/characters.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/print.h"
#include "clients/cli/prompt/prompt.h"
#include "clients/cli/run.h"

#include <errno.h>
#include <histedit.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wchar.h>

enum { HISTORY_LINES = 1000, SCREEN_WIDTH = 80 };

/* There is one terminal, and libedit's callbacks take no argument. */
static struct {
    EditLine *line;
    History *history;
    char history_path[PATH_MAX];
    const char *prompt;
    struct cli *completing; /* NULL while the line is not a command */
} editor;

bool editor_is_interactive(void)
{
    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
}

static const char *show_prompt(EditLine *line)
{
    (void)line;
    return editor.prompt;
}

static size_t count_characters(const char *text)
{
    size_t count = 0;
    for (; *text; count++)
        next_character(&text);
    return count;
}

/* The longest start that all the names have, in whole characters. */
static const char *common_start(struct cli *cli, const json_t *names)
{
    const char *first = json_string_value(json_array_get(names, 0));
    size_t size = strlen(first);
    each_item (name, names)
        while (strncmp(first, json_string_value(name), size) != 0 || (first[size] & 0xc0) == 0x80)
            size--;
    return pool_copy(cli->pool, first, size);
}

static void list_names(const struct completion *completion)
{
    size_t width = 0, column = 0;
    each_item (name, completion->names)
        if (count_characters(json_string_value(name)) + 2 > width)
            width = count_characters(json_string_value(name)) + 2;
    putchar('\n');
    each_item (name, completion->names) {
        print_text(stdout, json_string_value(name));
        column = column + 2 * width > SCREEN_WIDTH ? 0 : column + width;
        printf(column ? "%*s" : "%.*s\n", (int)(width - count_characters(json_string_value(name))),
               "");
    }
    fputs(completion->has_more ? "...\n" : column ? "\n" : "", stdout);
    fflush(stdout);
}

static void replace_typed(const struct completion *completion, const char *text)
{
    el_deletestr(editor.line, (int)count_characters(completion->typed));
    el_insertstr(editor.line, text);
}

static void complete_at_cursor(struct cli *cli, void *argument)
{
    unsigned char *outcome = argument;
    const LineInfo *line = el_line(editor.line);
    struct completion completion =
        complete(cli, pool_copy(cli->pool, line->buffer, line->cursor - line->buffer));
    size_t count = json_array_size(completion.names);
    const char *start = count ? common_start(cli, completion.names) : "";
    const char *spelt = completion_spell(cli, &completion, start);
    *outcome = count ? CC_REFRESH : CC_REFRESH_BEEP;
    if (count == 1) {
        bool is_folder = completion.kind == NAME_PLAIN && start[strlen(start) - 1] == '/';
        replace_typed(&completion, cli_format(cli, "%s%s", spelt, is_folder ? "" : " "));
    } else if (count && !completion.has_more && strlen(start) > strlen(completion.typed) &&
               (spelt == start || (!strpbrk(start, " \"';,") && is_safe_text(start)))) {
        replace_typed(&completion, start);
    } else if (count) {
        list_names(&completion);
        *outcome = CC_REDISPLAY;
    }
}

static unsigned char press_tab(EditLine *line, int key)
{
    (void)line, (void)key;
    unsigned char outcome = CC_REFRESH_BEEP;
    if (editor.completing && run_apart(editor.completing->link, complete_at_cursor, &outcome))
        return CC_REDISPLAY;
    return outcome;
}

/* libedit's own reader misses a Ctrl-C that comes between its echo of a key and its next read. */
static int read_key(EditLine *line, wchar_t *key)
{
    (void)line;
    mbstate_t state = {0};
    while (signals_wait_for_input(STDIN_FILENO)) {
        char byte;
        ssize_t size = read(STDIN_FILENO, &byte, 1);
        if (size <= 0)
            return (int)size;
        size_t used = mbrtowc(key, &byte, 1, &state);
        if (used == (size_t)-1) { /* the byte may still start the next character */
            state = (mbstate_t){0};
            used = mbrtowc(key, &byte, 1, &state);
        }
        if (used <= 1)
            return 1;
    }
    errno = EINTR;
    return -1;
}

static void open_editor(struct cli *cli)
{
    HistEvent event;
    if (!(editor.history = history_init()) ||
        !(editor.line = el_init("atms", stdin, stdout, stderr)))
        cli_fail(cli, EXIT_FAILED, "out of memory");
    history(editor.history, &event, H_SETSIZE, HISTORY_LINES);
    history(editor.history, &event, H_SETUNIQUE, 1);
    el_set(editor.line, EL_EDITOR, "emacs");
    el_set(editor.line, EL_GETCFN, read_key);
    el_set(editor.line, EL_PROMPT, show_prompt);
    el_set(editor.line, EL_HIST, history, editor.history);
    el_set(editor.line, EL_ADDFN, "complete", "complete a word", press_tab);
    el_set(editor.line, EL_BIND, "^I", "complete", NULL);
    el_set(editor.line, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(editor.line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_set(editor.line, EL_BIND, "\033[3~", "ed-delete-next-char", NULL);
    el_source(editor.line, NULL);
}

/* Without a home, or one that can be written, there is simply no history between runs. */
static void load_history(void)
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    char *path = editor.history_path;
    if (state && *state == '/')
        snprintf(path, sizeof editor.history_path, "%s/atms/history", state);
    else if (home && *home)
        snprintf(path, sizeof editor.history_path, "%s/.local/state/atms/history", home);
    else
        return;
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    HistEvent event;
    history(editor.history, &event, H_LOAD, path);
}

static char *without_line_end(char *line)
{
    size_t size = strlen(line);
    while (size && (line[size - 1] == '\n' || line[size - 1] == '\r'))
        line[--size] = '\0';
    return line;
}

static const char *read_edited(struct cli *cli, const char *prompt, bool is_command)
{
    if (!editor.line)
        open_editor(cli);
    if (is_command && !*editor.history_path)
        load_history();
    editor.prompt = prompt;
    editor.completing = is_command ? cli : NULL;
    fflush(stdout);
    signals_take_interrupt();
    el_resize(editor.line);
    el_set(editor.line, EL_PREP_TERM, 1); /* before the prompt shows, or a quick key is misread */
    int size;
    const char *typed = el_gets(editor.line, &size);
    if (!typed) {
        el_reset(editor.line);
        bool interrupted = !signals_ending() && signals_take_interrupt();
        puts(interrupted ? "^C" : "");
        return interrupted ? "" : NULL;
    }
    const char *line = without_line_end(cli_format(cli, "%s", typed));
    HistEvent event;
    if (*line)
        history(editor.history, &event, H_ENTER, line);
    if (*line && is_command && *editor.history_path)
        history(editor.history, &event, H_SAVE, editor.history_path);
    return line;
}

static const char *read_plain(struct cli *cli, const char *prompt)
{
    if (isatty(STDIN_FILENO)) {
        fflush(stdout);
        fputs(prompt, stderr);
    }
    ARRAY(char) line = {0};
    for (int byte = 0; byte != '\n' && (byte = getchar()) != EOF;)
        array_push(cli->pool, &line, byte ? (char)byte : ' ');
    cli_check_interrupt(cli);
    if (!line.size)
        return NULL;
    array_push(cli->pool, &line, '\0');
    return without_line_end(line.at + (strncmp(line.at, "\ufeff", 3) ? 0 : 3));
}

const char *cli_read_line(struct cli *cli, const char *prompt)
{
    return editor_is_interactive() ? read_edited(cli, prompt, false) : read_plain(cli, prompt);
}

const char *editor_read_command(struct cli *cli, const char *prompt)
{
    return editor_is_interactive() ? read_edited(cli, prompt, true) : read_plain(cli, prompt);
}
