/* The JSON reader, beside jansson; and the reader of a stored session, which is JSON too. */
#include "protocol/session_state.h"
#include "tests/fuzz/fuzz.h"

#include <jansson.h>

struct reading {
    struct trial *trial;
    struct writer rewritten;
};

static void read_and_rewrite(void *argument)
{
    struct reading *reading = argument;
    const struct trial *trial = reading->trial;
    write_value(&reading->rewritten,
                json_read(trial->pool, trial->text, trial->size, ERROR_SYNTAX).root);
}

static void read_session(void *argument)
{
    struct trial *trial = argument;
    struct session_state *state =
        session_state_read(trial->pool, NULL, NULL, trial->text, trial->size);
    session_state_describe(&(struct writer){.pool = trial->pool}, state);
    session_state_release(state);
}

static json_t *ask_jansson(const char *text, size_t size, json_error_t *error)
{
    return json_loadb(text, size, JSON_DECODE_ANY | JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL,
                      error);
}

static void try_json(void *argument)
{
    struct trial *trial = argument;
    struct reading reading = {trial, {.pool = trial->pool}};
    json_error_t error;
    json_t *theirs = ask_jansson(trial->text, trial->size, &error);
    if (!fuzz_accepts(trial, read_and_rewrite, &reading)) {
        fuzz_check_place(trial);
        /* jansson overlooks a NUL byte after a number or a word. */
        insist(!theirs || memchr(trial->text, 0, trial->size) ||
               strstr(pool_budget(trial->pool)->error.message, "deep"));
    } else if (theirs) {
        json_t *ours =
            ask_jansson(reading.rewritten.bytes.at, reading.rewritten.bytes.size, &error);
        insist(json_equal(ours, theirs));
        json_decref(ours);
    } else {
        insist(json_error_code(&error) == json_error_numeric_overflow ||
               json_error_code(&error) == json_error_null_byte_in_key ||
               (trial->size >= 3 && !memcmp(trial->text, "\xEF\xBB\xBF", 3)));
    }
    json_decref(theirs);
    fuzz_accepts(trial, read_session, trial);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_run(try_json, bytes, size);
    return 0;
}
