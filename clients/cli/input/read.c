/* Reads a file, and takes it through the steps to its text. */
#include "clients/cli/input/steps.h"

#include <errno.h>
#include <fcntl.h>
#include <strings.h>
#include <unistd.h>

static const size_t most_bytes = (size_t)2 << 30;

void input_make_room(struct cli *cli, const char *name, bytes *content)
{
    cli_check_interrupt(cli);
    if (content->size > most_bytes)
        cli_fail(cli, EXIT_FAILED, "%s holds more than 2 GiB", name);
    array_reserve(cli->pool, content, content->size + READ_STEP);
}

static void close_file(struct cli *cli, void *argument)
{
    (void)cli;
    int *fd = argument;
    if (*fd > STDIN_FILENO)
        close(*fd);
    *fd = -1;
}

static bytes read_all(struct cli *cli, const char *path, const char *name)
{
    int *fd = pool_make(cli->pool, int, 1);
    cli_defer(cli, close_file, fd);
    if (strcmp(path, "-") != 0 && (*fd = open(path, O_RDONLY | O_CLOEXEC)) < 0)
        cli_fail(cli, EXIT_FAILED, "cannot read %s: %s", name, strerror(errno));
    bytes content = {0};
    for (ssize_t size = 1; size;) {
        input_make_room(cli, name, &content);
        if ((size = read(*fd, content.at + content.size, READ_STEP)) > 0)
            content.size += size;
        else if (size && errno != EINTR)
            cli_fail(cli, EXIT_FAILED, "cannot read %s: %s", name, strerror(errno));
    }
    close_file(cli, fd);
    return content;
}

struct input input_read(struct cli *cli, const char *path)
{
    const char *name = strcmp(path, "-") ? path : "<stdin>";
    bytes content = read_all(cli, path, name);
    input_unpack(cli, name, &content);
    input_decode(cli, name, &content);
    array_push(cli->pool, &content, '\0');
    return (struct input){name, content.at, content.size - 1};
}

struct input *input_read_all(struct cli *cli, const json_t *paths)
{
    struct input *inputs = pool_make(cli->pool, struct input, json_array_size(paths) + 1);
    for (size_t i = 0; i < json_array_size(paths); i++)
        inputs[i] = input_read(cli, json_string_value(json_array_get(paths, i)));
    return inputs;
}

static bool ends_with(const char *name, size_t size, const char *ending)
{
    return size > strlen(ending) &&
           !strncasecmp(name + size - strlen(ending), ending, strlen(ending));
}

bool input_has_extension(const struct input *input, const char *extension)
{
    static const char *const packed[] = {"", ".gz", ".bz2", ".xz", ".zst"};
    size_t size = strlen(input->name);
    for (size_t i = 0; i < sizeof packed / sizeof *packed; i++)
        if (ends_with(input->name, size, packed[i]) &&
            ends_with(input->name, size - strlen(packed[i]), extension))
            return true;
    return false;
}
