/* gzip, bzip2, xz and zstd. A file's first bytes say whether it is packed, not its name. */
#include "clients/cli/input/steps.h"

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

/* No text within the bound on a file's size needs a larger window. */
enum { WINDOW_BITS = 31 };

struct unpacker {
    const struct packing *packing;
    bool is_open;
    char *from, *to;
    size_t left, room;
    const char *fault;
    union {
        z_stream gzip;
        bz_stream bzip2;
        lzma_stream xz;
        ZSTD_DCtx *zstd;
    };
};

struct packing {
    const char *name;
    bool (*starts)(const bytes *content);
    bool (*open)(struct unpacker *unpacker); /* false without memory */
    bool (*step)(struct unpacker *unpacker); /* true at a stream's end; it may set `fault` */
    void (*close)(struct unpacker *unpacker);
};

static bool holds_at(const bytes *content, size_t offset, const char *mark, size_t size)
{
    return content->size >= offset + size && !memcmp(content->at + offset, mark, size);
}

static void advance(struct unpacker *unpacker, size_t left, size_t room)
{
    unpacker->from += unpacker->left - left;
    unpacker->to += unpacker->room - room;
    unpacker->left = left;
    unpacker->room = room;
}

static bool gzip_starts(const bytes *content)
{
    return holds_at(content, 0, "\x1f\x8b", 2);
}

static bool gzip_open(struct unpacker *unpacker)
{
    unpacker->gzip = (z_stream){0};
    return inflateInit2(&unpacker->gzip, 16 + MAX_WBITS) == Z_OK;
}

static bool gzip_step(struct unpacker *unpacker)
{
    z_stream *stream = &unpacker->gzip;
    stream->next_in = (unsigned char *)unpacker->from;
    stream->avail_in = (unsigned)unpacker->left;
    stream->next_out = (unsigned char *)unpacker->to;
    stream->avail_out = (unsigned)unpacker->room;
    int outcome = inflate(stream, Z_NO_FLUSH);
    advance(unpacker, stream->avail_in, stream->avail_out);
    unpacker->fault = stream->msg;
    return outcome == Z_STREAM_END;
}

static void gzip_close(struct unpacker *unpacker)
{
    inflateEnd(&unpacker->gzip);
}

/* A text may start with BZh too, so the mark of the first block, or of the end, must follow. */
static bool bzip2_starts(const bytes *content)
{
    return holds_at(content, 0, "BZh", 3) && (holds_at(content, 4, "1AY&SY", 6) ||
                                              holds_at(content, 4, "\x17\x72\x45\x38\x50\x90", 6));
}

static bool bzip2_open(struct unpacker *unpacker)
{
    unpacker->bzip2 = (bz_stream){0};
    return BZ2_bzDecompressInit(&unpacker->bzip2, 0, 0) == BZ_OK;
}

static bool bzip2_step(struct unpacker *unpacker)
{
    bz_stream *stream = &unpacker->bzip2;
    stream->next_in = unpacker->from;
    stream->avail_in = (unsigned)unpacker->left;
    stream->next_out = unpacker->to;
    stream->avail_out = (unsigned)unpacker->room;
    int outcome = BZ2_bzDecompress(stream);
    advance(unpacker, stream->avail_in, stream->avail_out);
    if (outcome < 0)
        unpacker->fault = outcome == BZ_MEM_ERROR ? "out of memory" : "its data is corrupt";
    return outcome == BZ_STREAM_END;
}

static void bzip2_close(struct unpacker *unpacker)
{
    BZ2_bzDecompressEnd(&unpacker->bzip2);
}

/* The second mark is that of its forerunner, .lzma, in which older SAT competitions came. */
static bool xz_starts(const bytes *content)
{
    return holds_at(content, 0, "\3757zXZ\0", 6) || holds_at(content, 0, "\x5d\0\0", 3);
}

static bool xz_open(struct unpacker *unpacker)
{
    unpacker->xz = (lzma_stream)LZMA_STREAM_INIT;
    return lzma_auto_decoder(&unpacker->xz, (uint64_t)1 << WINDOW_BITS, LZMA_CONCATENATED) ==
           LZMA_OK;
}

static bool xz_step(struct unpacker *unpacker)
{
    lzma_stream *stream = &unpacker->xz;
    stream->next_in = (uint8_t *)unpacker->from;
    stream->avail_in = unpacker->left;
    stream->next_out = (uint8_t *)unpacker->to;
    stream->avail_out = unpacker->room;
    lzma_ret outcome = lzma_code(stream, LZMA_FINISH);
    advance(unpacker, stream->avail_in, stream->avail_out);
    if (outcome == LZMA_MEM_ERROR || outcome == LZMA_MEMLIMIT_ERROR)
        unpacker->fault = "it asks for too much memory";
    else if (outcome != LZMA_OK && outcome != LZMA_STREAM_END && outcome != LZMA_BUF_ERROR)
        unpacker->fault = "its data is corrupt";
    return outcome == LZMA_STREAM_END;
}

static void xz_close(struct unpacker *unpacker)
{
    lzma_end(&unpacker->xz);
}

/* The second mark is that of a frame to skip, with which pzstd starts. */
static bool zstd_starts(const bytes *content)
{
    return holds_at(content, 0, "\x28\xb5\x2f\xfd", 4) ||
           (holds_at(content, 1, "\x2a\x4d\x18", 3) && (content->at[0] & 0xf0) == 0x50);
}

static bool zstd_open(struct unpacker *unpacker)
{
    if (!(unpacker->zstd = ZSTD_createDCtx()))
        return false;
    ZSTD_DCtx_setParameter(unpacker->zstd, ZSTD_d_windowLogMax, WINDOW_BITS);
    return true;
}

static bool zstd_step(struct unpacker *unpacker)
{
    ZSTD_inBuffer from = {unpacker->from, unpacker->left, 0};
    ZSTD_outBuffer to = {unpacker->to, unpacker->room, 0};
    size_t outcome = ZSTD_decompressStream(unpacker->zstd, &to, &from);
    advance(unpacker, from.size - from.pos, to.size - to.pos);
    if (ZSTD_isError(outcome))
        unpacker->fault = ZSTD_getErrorName(outcome);
    return !outcome;
}

static void zstd_close(struct unpacker *unpacker)
{
    ZSTD_freeDCtx(unpacker->zstd);
}

static const struct packing packings[] = {
    {"gzip", gzip_starts, gzip_open, gzip_step, gzip_close},
    {"bzip2", bzip2_starts, bzip2_open, bzip2_step, bzip2_close},
    {"xz", xz_starts, xz_open, xz_step, xz_close},
    {"zstd", zstd_starts, zstd_open, zstd_step, zstd_close},
};

static void close_stream(struct cli *cli, void *argument)
{
    (void)cli;
    struct unpacker *unpacker = argument;
    if (unpacker->is_open)
        unpacker->packing->close(unpacker);
    unpacker->is_open = false;
}

static void unpack_stream(struct cli *cli, const char *name, struct unpacker *unpacker, bytes *text)
{
    if (!(unpacker->is_open = unpacker->packing->open(unpacker)))
        cli_fail(cli, EXIT_FAILED, "out of memory");
    for (bool has_ended = false; !has_ended;) {
        size_t left = unpacker->left;
        input_make_room(cli, name, text);
        unpacker->to = text->at + text->size;
        unpacker->room = READ_STEP;
        has_ended = unpacker->packing->step(unpacker);
        text->size += READ_STEP - unpacker->room;
        bool is_stuck = !has_ended && unpacker->left == left && unpacker->room == READ_STEP;
        if (unpacker->fault || is_stuck)
            cli_fail(cli, EXIT_FAILED, "%s is a damaged %s file: %s", name, unpacker->packing->name,
                     unpacker->fault ? unpacker->fault : "it ends too soon");
    }
    close_stream(cli, unpacker);
}

static bool is_padding(const char *at, size_t size)
{
    while (size && !*at)
        at++, size--;
    return !size;
}

static void unpack(struct cli *cli, const char *name, const struct packing *packing, bytes *content)
{
    struct unpacker *unpacker = pool_make(cli->pool, struct unpacker, 1);
    *unpacker = (struct unpacker){.packing = packing, .from = content->at, .left = content->size};
    cli_defer(cli, close_stream, unpacker);
    bytes text = {0};
    while (!is_padding(unpacker->from, unpacker->left)) /* files joined by cat are one file */
        unpack_stream(cli, name, unpacker, &text);
    array_free(cli->pool, content);
    *content = text;
}

static const struct packing *find_packing(const bytes *content)
{
    for (size_t i = 0; i < sizeof packings / sizeof *packings; i++)
        if (packings[i].starts(content))
            return &packings[i];
    return NULL;
}

void input_unpack(struct cli *cli, const char *name, bytes *content)
{
    const struct packing *packing = find_packing(content);
    if (packing)
        unpack(cli, name, packing, content);
    if (find_packing(content))
        cli_fail(cli, EXIT_FAILED, "%s is packed twice; unpack it once first", name);
    if (holds_at(content, 0, "PK\3\4", 4))
        cli_fail(cli, EXIT_FAILED,
                 "%s is a zip archive; take the file out first, or save a spreadsheet as CSV",
                 name);
    if (holds_at(content, 257, "ustar", 5) && memchr(content->at, '\0', 257))
        cli_fail(cli, EXIT_FAILED, "%s is a tar archive; take the file out first", name);
}
