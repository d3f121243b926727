/* The JSON reader and writer, against jansson; the checks' messages; and the framer. */
#include "core/util/spelling.h"
#include "protocol/framer.h"
#include "protocol/json/writer.h"
#include "tests/unit/harness.h"

#include <jansson.h>
#include <math.h>

struct attempt {
    struct pool *pool;
    const char *text;
    size_t size;
    struct document document;
};

static void read_text(void *argument)
{
    struct attempt *attempt = argument;
    attempt->document = json_read(attempt->pool, attempt->text, attempt->size, ERROR_PARSE);
}

static void agree_on(struct pool *parent, const char *text, size_t size)
{
    enum { FLAGS = JSON_DECODE_ANY | JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL };
    json_error_t fault;
    json_t *theirs = json_loadb(text, size, FLAGS, &fault);
    /* These are limits of jansson's, and no faults in the text. */
    if (!theirs && (json_error_code(&fault) == json_error_numeric_overflow ||
                    json_error_code(&fault) == json_error_null_byte_in_key))
        return;
    struct attempt attempt = {.pool = pool_child(parent), .text = text, .size = size};
    assert_int_equal(!budget_try(pool_budget(parent), read_text, &attempt), theirs != NULL);
    if (theirs) {
        struct writer writer = {.pool = attempt.pool};
        write_value(&writer, attempt.document.root);
        json_t *again = json_loadb(writer.bytes.at, writer.bytes.size, FLAGS, NULL);
        assert_true(json_equal(theirs, again));
        json_decref(again);
    }
    json_decref(theirs);
    pool_delete(attempt.pool);
}

static void damaged_texts_are_read_as_jansson_reads_them(struct pool *pool)
{
    static const char whole[] =
        "{\"a\":[1,-0.5e+3,true,false,null,[],{}], \"\\u00e9\\ud83d\\ude00\\n\\\"\":"
        "\"\xC3\xA9\xE2\x82\xAC\xF0\x9F\x98\x80\\u0000\",\"c\":{\"d\":[[\"\\/\"],20]}}";
    static const char marks[] = "\"\\,:[]{}0189.eE+-ud \t\x01\x80\xBF\xC0\xE0\xED\xA0\xF4\x90";
    uint64_t seed = 1;
    agree_on(pool, whole, sizeof whole - 1);
    for (long round = harness_rounds(20000); round--;) {
        char text[sizeof whole];
        size_t size = sizeof whole - 1, place = random_below(&seed, size);
        memcpy(text, whole, size);
        if (round % 4 == 0)
            size = place;
        else if (round % 4 == 1)
            memmove(text + place, text + place + 1, --size - place);
        for (long changes = round % 4 - 1; changes > 0; changes--)
            text[random_below(&seed, size)] = marks[random_below(&seed, sizeof marks - 1)];
        agree_on(pool, text, size);
    }
}

static void a_fault_has_its_line_and_column(struct pool *pool)
{
    struct budget *budget = pool_budget(pool);
    const char *text = "[1,\r\n \"\xC3\xA9\", oops]";
    struct attempt attempt = {.pool = pool, .text = text, .size = strlen(text)};
    assert_int_equal(budget_try(budget, read_text, &attempt), STOP_ERROR);
    assert_int_equal(budget->error.line, 2);
    assert_int_equal(budget->error.column, 7);
}

static void check_last_level(void *argument)
{
    const struct document *document = argument;
    json_as_whole(document, json_after(document->root) - 1, 1, 9);
}

static void a_failed_check_names_its_place(struct pool *pool)
{
    const char *text = "{\"a\":[[1],{}],\"list\":[{\"x\":[]},{\"level\":10}]}";
    struct document document = json_read(pool, text, strlen(text), ERROR_PARSE);
    struct budget *budget = pool_budget(pool);
    assert_int_equal(budget_try(budget, check_last_level, &document), STOP_ERROR);
    assert_string_equal(budget->error.message, "list[1].level must be a whole number from 1 to 9");
}

static void numbers_and_bad_bytes_are_written_safely(struct pool *pool)
{
    struct writer writer = {.pool = pool};
    write_open(&writer, '[');
    write_number(&writer, 0.1);
    write_number(&writer, 0.1 + 0.2);
    write_number(&writer, -0.0);
    write_number(&writer, -INFINITY);
    write_whole(&writer, UINT64_MAX);
    write_sized_text(&writer, "a\xFF\xE2\x82\xAC", 4);
    write_literal(&writer, "[", true);
    write_bytes(&writer, "]", 2);
    assert_string_equal(writer.bytes.at, "[0.1,0.30000000000000004,0,null,18446744073709551615,"
                                         "\"a\xEF\xBF\xBD\xEF\xBF\xBD\xEF\xBF\xBD\",\"-[\"]");
}

static const char *nearest(const char *typed)
{
    struct spelling spelling = {.typed = typed};
    spelling_offer(&spelling, "labels");
    spelling_offer(&spelling, "label");
    spelling_offer(&spelling, "load");
    return spelling.nearest;
}

static void the_nearest_spelling_is_suggested(struct pool *pool)
{
    (void)pool;
    assert_string_equal(nearest("lable"), "label");
    assert_string_equal(nearest("LOAD"), "load");
    assert_null(nearest("retract"));
    assert_null(nearest(""));
}

enum { LINE_LIMIT = 100000 };

/* Makes lines of many sizes, and what a framer must make of them: each, or a ! for a long one. */
static void make_lines(uint64_t *seed, struct writer *stream, struct writer *expected)
{
    static const size_t sizes[] = {0, 1, 40, 4095, 4096, 70000, LINE_LIMIT, LINE_LIMIT + 1, 300000};
    for (int i = 0; i < 12; i++) {
        size_t size = sizes[random_below(seed, sizeof sizes / sizeof *sizes)];
        char *line = memset(pool_alloc(stream->pool, size, 1), 'a' + i, size);
        write_bytes(stream, line, size);
        write_raw(stream, i == 11 ? "" : random_below(seed, 2) ? "\r\n" : "\n \n");
        write_bytes(expected, size > LINE_LIMIT ? "!" : line, size > LINE_LIMIT ? 1 : size);
        write_raw(expected, size ? "|" : "");
    }
}

static void lines_are_the_same_however_they_are_cut(struct pool *parent)
{
    uint64_t seed = 2;
    for (long round = harness_rounds(40); round--;) {
        struct pool *pool = pool_child(parent);
        struct writer stream = {.pool = pool}, expected = {.pool = pool}, got = {.pool = pool};
        make_lines(&seed, &stream, &expected);
        struct framer framer = {.pool = pool};
        for (size_t fed = 0, size; fed < stream.bytes.size;) {
            char *to = framer_room(&framer, &size);
            size = 1 + random_below(&seed, size);
            size = size < stream.bytes.size - fed ? size : stream.bytes.size - fed;
            memcpy(to, stream.bytes.at + fed, size);
            framer_add(&framer, size);
            fed += size;
            const char *line;
            for (enum frame frame; (frame = framer_next(&framer, LINE_LIMIT,
                                                        fed == stream.bytes.size, &line, &size));) {
                write_bytes(&got, frame == FRAME_LINE ? line : "!", frame == FRAME_LINE ? size : 1);
                write_raw(&got, "|");
            }
        }
        assert_int_equal(got.bytes.size, expected.bytes.size);
        assert_memory_equal(got.bytes.at, expected.bytes.at, got.bytes.size);
        pool_delete(pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(damaged_texts_are_read_as_jansson_reads_them),
        pool_unit_test(a_fault_has_its_line_and_column),
        pool_unit_test(a_failed_check_names_its_place),
        pool_unit_test(numbers_and_bad_bytes_are_written_safely),
        pool_unit_test(the_nearest_spelling_is_suggested),
        pool_unit_test(lines_are_the_same_however_they_are_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
