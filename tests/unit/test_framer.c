/* Messages with headers come out the same, however their bytes arrive. */
#include "protocol/framer.h"
#include "protocol/json/writer.h"
#include "tests/unit/harness.h"

#include <stdio.h>

enum { LIMIT = 100000 };

/* Makes messages of many sizes, and what a framer must make of them: each, or a ! for a long one.
 */
static void make_messages(uint64_t *seed, struct writer *stream, struct writer *expected)
{
    static const size_t sizes[] = {0, 1, 40, 4070, 4096, 70000, LIMIT, LIMIT + 1, 300000};
    for (int i = 0; i < 12; i++) {
        size_t size = sizes[random_below(seed, sizeof sizes / sizeof *sizes)];
        char *body = memset(pool_alloc(stream->pool, size, 1), i ? 'a' + i : '\n', size);
        char headers[80];
        snprintf(headers, sizeof headers, "%sContent-Length: %zu\r\n\r\n",
                 random_below(seed, 2) ? "Content-Type: a\n" : "", size);
        write_raw(stream, headers);
        write_bytes(stream, body, size);
        write_bytes(expected, size > LIMIT ? "!" : body, size > LIMIT ? 1 : size);
        write_raw(expected, "|");
    }
}

static void take_messages(struct framer *framer, bool at_end, struct writer *got)
{
    const char *body;
    size_t size;
    for (enum frame frame; (frame = framer_next(framer, LIMIT, at_end, &body, &size));) {
        assert_int_not_equal(frame, FRAME_BROKEN);
        write_bytes(got, frame == FRAME_LINE ? body : "!", frame == FRAME_LINE ? size : 1);
        write_raw(got, "|");
    }
}

static void messages_are_the_same_however_they_are_cut(struct pool *parent)
{
    uint64_t seed = 3;
    for (long round = harness_rounds(40); round--;) {
        struct pool *pool = pool_child(parent);
        struct writer stream = {.pool = pool}, expected = {.pool = pool}, got = {.pool = pool};
        make_messages(&seed, &stream, &expected);
        struct framer framer = {.pool = pool};
        for (size_t fed = 0, size; fed < stream.bytes.size;) {
            char *to = framer_room(&framer, &size);
            size = 1 + random_below(&seed, random_below(&seed, 2) && size > 9 ? 9 : size);
            size = size < stream.bytes.size - fed ? size : stream.bytes.size - fed;
            memcpy(to, stream.bytes.at + fed, size);
            framer_add(&framer, size);
            fed += size;
            take_messages(&framer, fed == stream.bytes.size, &got);
        }
        assert_int_equal(got.bytes.size, expected.bytes.size);
        assert_memory_equal(got.bytes.at, expected.bytes.at, got.bytes.size);
        pool_delete(pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {pool_unit_test(messages_are_the_same_however_they_are_cut)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
