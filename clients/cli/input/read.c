/* Reads a file and unpacks it. Its first bytes say whether it is packed, not its name. */
#include "clients/cli/input/steps.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

enum { STEP = 256 * 1024 };

static const size_t most_bytes = (size_t)2 << 30;

static void make_room(struct cli *cli, const char *name, bytes *content)
{
    cli_check_interrupt(cli);
    if (content->size > most_bytes)
        cli_fail(cli, EXIT_FAILED, "%s holds more than 2 GiB", name);
    array_reserve(cli->pool, content, content->size + STEP);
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
        make_room(cli, name, &content);
        if ((size = read(*fd, content.at + content.size, STEP)) > 0)
            content.size += size;
        else if (size && errno != EINTR)
            cli_fail(cli, EXIT_FAILED, "cannot read %s: %s", name, strerror(errno));
    }
    close_file(cli, fd);
    return content;
}

static bool starts_packed(const void *at, size_t size)
{
    return size >= 2 && !memcmp(at, "\x1f\x8b", 2);
}

static void *allocate(void *pool, unsigned count, unsigned size)
{
    return pool_alloc(pool, count, size);
}

static void release(void *pool, void *block)
{
    pool_free(pool, block);
}

static bool is_padding(const unsigned char *at, size_t size)
{
    while (size && !at[size - 1])
        size--;
    return !size;
}

static bytes unpack(struct cli *cli, const char *name, bytes packed)
{
    z_stream stream = {.next_in = (unsigned char *)packed.at,
                       .avail_in = (unsigned)packed.size,
                       .zalloc = allocate,
                       .zfree = release,
                       .opaque = cli->pool};
    bytes content = {0};
    int outcome = inflateInit2(&stream, 16 + MAX_WBITS);
    while (outcome == Z_OK) {
        make_room(cli, name, &content);
        stream.next_out = (unsigned char *)content.at + content.size;
        stream.avail_out = STEP;
        outcome = inflate(&stream, Z_NO_FLUSH);
        content.size += STEP - stream.avail_out;
        if (outcome == Z_STREAM_END && !is_padding(stream.next_in, stream.avail_in))
            outcome = inflateReset(&stream); /* files joined by cat are one file */
    }
    if (outcome != Z_STREAM_END)
        cli_fail(cli, EXIT_FAILED, "%s is a damaged gzip file: %s", name,
                 stream.msg ? stream.msg : "it ends too soon");
    inflateEnd(&stream);
    array_free(cli->pool, &packed);
    return content;
}

static void refuse_other_packing(struct cli *cli, const char *name, bytes content)
{
    static const struct {
        const char *start, *tool;
    } kinds[] = {{"\3757zXZ", "xz"}, {"\x28\xb5\x2f\xfd", "zstd"}, {"PK\3\4", "zip"}};
    const char *tool =
        content.size > 10 && !memcmp(content.at, "BZh", 3) && !memcmp(content.at + 4, "1AY&SY", 6)
            ? "bzip2"
            : NULL;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (content.size > 10 && !memcmp(content.at, kinds[i].start, strlen(kinds[i].start)))
            tool = kinds[i].tool;
    if (tool)
        cli_fail(cli, EXIT_FAILED, "%s is packed with %s; unpack it first, or pack it with gzip",
                 name, tool);
}

struct input input_read(struct cli *cli, const char *path)
{
    const char *name = strcmp(path, "-") ? path : "<stdin>";
    bytes content = read_all(cli, path, name);
    if (starts_packed(content.at, content.size))
        content = unpack(cli, name, content);
    refuse_other_packing(cli, name, content);
    input_decode(cli, name, &content);
    array_push(cli->pool, &content, '\0');
    return (struct input){name, content.at, content.size - 1};
}
