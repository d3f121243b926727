/* The reader of the scripts of `atms run`. What it takes must be fit to run: nothing may be left
 * for the daemon to refuse but the base, whose every character must be where the file has it. */
#include "clients/cli/commands/script/script.h"
#include "clients/cli/characters.h"
#include "core/base/scanner.h"
#include "tests/fuzz/fuzz.h"

static struct pool *json_pool;

static void *allocate(size_t size)
{
    return pool_alloc(json_pool, 1, size);
}

static void release(void *block)
{
    pool_free(json_pool, block);
}

static void check_base(const struct script *script, const char *text)
{
    insist(strlen(script->base) == script->base_size);
    for (const char *at = script->base; *at;
         at += character_length(at), text += character_length(text)) {
        bool is_kept = !strncmp(at, text, character_length(at));
        insist(*text &&
               (is_kept || (line_end_length(text) ? *at == '\n' : *at == ' ' || *at == ';')));
    }
}

static void check_goal(const json_t *goal)
{
    const json_t *cube = json_object_get(goal, "cube");
    const json_t *literals = cube ? cube : json_object_get(goal, "clause");
    insist(json_is_array(literals));
    for (size_t i = 0; i < json_array_size(literals); i++) {
        const char *literal = json_string_value(json_array_get(literals, i));
        insist(literal);
        literal += *literal == '-';
        insist(!symbol_fault(literal, strlen(literal)));
    }
}

static void check_random_test(const struct range *settings)
{
    const struct range *share = &settings[SETTING_SUB];
    insist(settings[SETTING_PRECISION].from >= 1 && settings[SETTING_VAR].from >= 3);
    insist(share->count && range_value(share, share->count - 1) < 1 + 1e-8);
    insist(!settings[SETTING_RATIO].count != !settings[SETTING_CLAUSES].count);
}

static void read_script(void *argument)
{
    struct trial *trial = argument;
    const char *text = pool_copy(trial->pool, trial->text, trial->size);
    struct script script = script_read(trial->pool, text);
    check_base(&script, text);
    for (size_t i = 0; i < json_array_size(script.preferences); i++)
        check_goal(json_object_get(json_array_get(script.preferences, i), "goal"));
    array_each (step, &script.steps) {
        insist(is_utf8(step->title, strlen(step->title)));
        if (step->kind == STEP_ENTAILS || json_object_get(step->params, "goal"))
            check_goal(json_object_get(step->params, "goal"));
        if (step->kind == STEP_TEST && !script.has_base)
            check_random_test(step->test.settings);
    }
}

static void try_script(void *argument)
{
    struct trial *trial = argument;
    json_pool = trial->pool;
    json_set_alloc_funcs(allocate, release);
    if (!fuzz_accepts(trial, read_script, trial))
        fuzz_check_place(trial);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* The command line has decoded the file by the time that the reader sees it. */
    if (is_utf8((const char *)bytes, size) && !memchr(bytes, '\0', size) &&
        !memchr(bytes, '\r', size))
        fuzz_run(try_script, bytes, size);
    return 0;
}
