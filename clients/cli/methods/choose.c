/* `atms choose`: interpretations over choice sets with defaults, as libatms works them out. */
#include "clients/cli/methods/methods.h"
#include "clients/cli/state.h"

static const char *const *as_list(struct cli *cli, const json_t *names)
{
    const char **list = pool_make(cli->pool, const char *, json_array_size(names) + 1);
    for (size_t i = 0; i < json_array_size(names); i++)
        list[i] = json_string_value(json_array_get(names, i));
    return list;
}

static json_t *as_result(const struct atms_sets *answer)
{
    json_t *sets = json_array();
    for (size_t i = 0; i < answer->size; i++) {
        json_t *set = json_array();
        for (const char *const *member = answer->sets[i].members; *member; member++)
            json_array_append_new(set, json_string(*member));
        json_array_append_new(sets, set);
    }
    return json_pack("{s:o,s:I,s:b,s:s*,s:I}", "sets", sets, "count", (json_int_t)answer->size,
                     "complete", answer->complete, "stopped", answer->stopped, "revision",
                     (json_int_t)answer->revision);
}

static void free_answer(struct cli *cli, void *answer)
{
    (void)cli;
    atms_free(answer);
}

void run_choose(struct cli *cli)
{
    const char *const **choices =
        pool_make(cli->pool, const char *const *, cli->argument_count + 1);
    for (size_t i = 0; i < cli->argument_count; i++)
        choices[i] = as_list(cli, words_add_names(cli, json_array(), cli->arguments[i]));
    if (!option_integer(cli, "limit", 1))
        cli_fail(cli, EXIT_USAGE, "--limit must be 1 or more here");
    json_t *more = options_params(cli);
    json_object_del(more, "given");
    json_object_del(more, "limit");
    struct atms_query query = {.given = as_list(cli, option_value(cli, "given")),
                               .limit = option_integer(cli, "limit", 0),
                               .more = json_dumps(more, JSON_COMPACT)};
    if (!query.more)
        cli_fail(cli, EXIT_USAGE, "an argument is not UTF-8");
    json_t *named = words_argument_names(cli, 0);
    json_array_extend(named, option_value(cli, "defaults"));
    json_array_extend(named, option_value(cli, "given"));
    json_t *check = json_pack("{s:o,s:{s:[]}}", "given", named, "focus", "symbols");
    print_caveats(cli, link_call(cli, "consistent", check)); /* only to hear of unknown symbols */

    atms *client = link_client(cli);
    struct atms_sets *answer =
        atms_choose(client, choices, as_list(cli, option_value(cli, "defaults")), &query);
    if (!answer)
        link_fail(cli, atms_error(client));
    cli_defer(cli, free_answer, answer);
    print_sets(cli, as_result(answer));
}
