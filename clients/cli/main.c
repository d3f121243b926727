/* atms: the command line of atmsd. */
#include "clients/cli/run.h"
#include "clients/cli/state.h"

#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <unistd.h>

struct command_line {
    const char *const *words;
    size_t count;
};

static void run_command_line(struct cli *cli, void *argument)
{
    const struct command_line *line = argument;
    run_words(cli, line->words, line->count);
}

/* Otherwise a socket could take the number of a closed stream, and be sent our output. */
static void fill_closed_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
            return;
}

/* Symbols are UTF-8 whatever the locale, and the line editor must know. Numbers stay as in C. */
static void use_utf8(void)
{
    if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "UTF-8") != 0)
        setlocale(LC_CTYPE, "C.UTF-8");
}

int main(int count, char **words)
{
    struct link link = {0};
    fill_closed_streams();
    use_utf8();
    signals_catch();
    struct command_line line = {(const char *const *)words + 1, count > 0 ? count - 1 : 0};
    enum exit_status status = run_apart(&link, run_command_line, &line);
    link_close(&link);
    signals_obey();
    return (int)status;
}
