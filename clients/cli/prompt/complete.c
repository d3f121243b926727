/* What the word before the cursor could become. */
#include "clients/cli/characters.h"
#include "clients/cli/methods/methods.h"
#include "clients/cli/options.h"
#include "clients/cli/prompt/prompt.h"

#include <glob.h>

enum { MOST_SYMBOLS = 200 };

static const char watched_methods[] = "label|nogoods|diagnoses|interpretations|context|supported";

static void offer(struct completion *completion, const char *name)
{
    if (!strncmp(name, completion->typed, strlen(completion->typed)))
        json_array_append_new(completion->names, json_string(name));
}

static void offer_all(struct completion *completion, const json_t *names)
{
    each_item (name, names)
        offer(completion, json_string_value(name));
}

static void offer_choices(struct cli *cli, struct completion *completion, const char *choices)
{
    for (size_t size; *(choices += strspn(choices, "[|")) && !strchr("] ", *choices);
         choices += size)
        offer(completion, pool_copy(cli->pool, choices, size = strcspn(choices, "|] ")));
}

static void offer_from_daemon(struct cli *cli, struct completion *completion, const char *method,
                              const char *key)
{
    struct atms_error error;
    offer_all(completion, json_object_get(link_try(cli, method, NULL, &error), key));
}

static void offer_files(struct cli *cli, struct completion *completion)
{
    glob_t found;
    if (!glob(cli_format(cli, "%s*", completion->typed), GLOB_MARK, NULL, &found))
        for (size_t i = 0; i < found.gl_pathc; i++)
            offer(completion, found.gl_pathv[i]);
    globfree(&found);
}

static void offer_symbols(struct cli *cli, struct completion *completion)
{
    const char *at = completion->typed;
    for (size_t size; at[size = words_span(at, ",&|^[{ ")];)
        at += size + 1;
    completion->typed = at += strspn(at, "-!~");
    struct atms_error error;
    json_t *params =
        json_pack("{s:s,s:i}", "prefix", at + strspn(at, "'\""), "limit", MOST_SYMBOLS);
    json_t *result = params ? link_try(cli, "symbols", params, &error) : NULL;
    json_array_extend(completion->names, json_object_get(result, "symbols"));
    completion->has_more = json_integer_value(json_object_get(result, "total")) > MOST_SYMBOLS;
}

/* Completes a value by its placeholder in the help. */
static void offer_value(struct cli *cli, struct completion *completion, const char *placeholder,
                        bool is_first, bool of_session)
{
    if (strchr(placeholder, '|') && !strstr(placeholder, "GOAL")) {
        offer_choices(cli, completion, placeholder);
    } else if (strstr(placeholder, "FILE") || strstr(placeholder, "DEVICE")) {
        offer_files(cli, completion);
    } else if (strstr(placeholder, "[METHOD]")) {
        offer_choices(cli, completion, is_first ? watched_methods : "");
        completion->kind = NAME_SYMBOL;
        offer_symbols(cli, completion);
    } else if (strstr(placeholder, "COMMAND") ||
               !strncmp(placeholder, "METHOD", strlen("METHOD"))) {
        offer_all(completion, command_names(cli));
    } else if (of_session) {
        offer_from_daemon(cli, completion, "kb.info", "sessions");
    } else if (strstr(placeholder, "BASE") || !strcmp(placeholder, "NAME") ||
               !strcmp(placeholder, "[NAME]")) {
        offer_from_daemon(cli, completion, "kb.list", "kbs");
    } else {
        completion->kind = NAME_SYMBOL;
        offer_symbols(cli, completion);
    }
}

static void offer_for_command(struct cli *cli, struct completion *completion,
                              const struct command *command, const char *previous, bool is_first)
{
    option_list options = options_of(cli, command);
    for (const struct command_option *option = common_options; option->name; option++)
        array_push(cli->pool, &options, option);
    bool wants_option = !strncmp(completion->typed, "--", 2);
    array_each (option, &options) {
        const char *name = cli_format(cli, "--%s", (*option)->name);
        if (wants_option) {
            offer(completion, name);
        } else if ((*option)->value && !strcmp(name, previous)) {
            offer_value(cli, completion, (*option)->value, false, !strcmp(name, "--session"));
            return;
        }
    }
    if (!wants_option && command->arguments)
        offer_value(cli, completion, command->arguments, is_first,
                    is_first && !strncmp(command->name, "session", strlen("session")));
}

struct completion complete(struct cli *cli, const char *line)
{
    struct typed_words typed = split_line(cli, line);
    struct completion completion = {.typed = typed.last, .names = json_array()};
    size_t before = typed.words.size - (*typed.last != '\0'), used;
    const struct command *command = command_find(cli, typed.words.at, before, &used);
    if (command)
        offer_for_command(cli, &completion, command, typed.words.at[before - 1], before == used);
    else if (!before)
        offer_all(&completion, command_names(cli));
    if (!command && !json_array_size(completion.names)) {
        completion.kind = NAME_IN_STATEMENT;
        offer_symbols(cli, &completion);
    }
    return completion;
}

const char *completion_spell(struct cli *cli, const struct completion *completion, const char *name)
{
    struct typed_words alone = split_line(cli, name);
    bool is_one_word = alone.words.size == 1 && !alone.open && !strcmp(alone.words.at[0], name);
    json_t *string = json_string(name);
    bool is_safe = is_safe_text(name);
    const char *quoted = json_dumps(string, JSON_ENCODE_ANY | (is_safe ? 0 : JSON_ENSURE_ASCII));
    if (completion->kind == NAME_PLAIN)
        return is_one_word && is_safe ? name : quoted;
    if (completion->kind == NAME_IN_STATEMENT)
        return is_safe && !strpbrk(name, " ;[]\"") && !strstr(name, "->") ? name : quoted;
    if (is_one_word && is_safe && !strpbrk(name, "&|^!~[{\"") && !strstr(name, "->") &&
        !name[words_span(name, ",")])
        return name;
    return cli_format(cli, "'%s'", quoted);
}
