/* Fetches and prints the sets of a query. They are streamed even when they are printed at the end,
 * so that the count so far can be shown, and kept as libatms decodes them, which takes a tenth of
 * the memory of JSON values. */
#include "clients/cli/device/device.h"
#include "clients/cli/methods/methods.h"
#include "clients/cli/state.h"

#include <stdlib.h>

struct gathered {
    ARRAY(struct atms_sets *) parts;
    ARRAY(const struct atms_set *) sets;
};

static void free_parts(struct cli *cli, void *argument)
{
    (void)cli;
    struct gathered *gathered = argument;
    array_each (part, &gathered->parts)
        atms_free(*part);
}

static size_t gather(struct cli *cli, const struct atms_message *message, void *argument)
{
    struct gathered *gathered = argument;
    array_push(cli->pool, &gathered->parts, atms_message_sets(message));
    const struct atms_sets *part = array_last(&gathered->parts);
    if (!part)
        cli_fail(cli, EXIT_FAILED, "out of memory");
    for (size_t i = 0; i < part->size; i++)
        array_push(cli->pool, &gathered->sets, &part->sets[i]);
    return part->size;
}

static int compare_sets(const void *left, const void *right)
{
    return atms_compare_sets(*(const struct atms_set *const *)left,
                             *(const struct atms_set *const *)right);
}

static json_t *print_sorted(struct cli *cli, const char *method, json_t *params)
{
    struct gathered *gathered = pool_make(cli->pool, struct gathered, 1);
    cli_defer(cli, free_parts, gathered);
    json_object_set_new(params, "stream", json_true());
    json_t *result = link_stream_raw(cli, method, params, gather, gathered);
    if (gathered->sets.size)
        qsort(gathered->sets.at, gathered->sets.size, sizeof *gathered->sets.at, compare_sets);
    array_each (set, &gathered->sets) {
        cli_check_interrupt(cli);
        print_list(stdout, (*set)->members, (*set)->size);
        putchar('\n');
    }
    return result;
}

static void print_part(struct cli *cli, json_t *part, void *argument)
{
    (void)argument;
    if (cli->json)
        print_json(part);
    else
        print_set_lines(part);
    fflush(stdout);
}

/* These two know only of assumptions, so an answer of "no fault" may mislead. */
static void remark_on_what_is_left_out(struct cli *cli, const char *method, const json_t *params)
{
    if (json_object_get(params, "over") ||
        (strcmp(method, "nogoods") != 0 && strcmp(method, "diagnoses") != 0))
        return;
    if (device_has_modes(cli))
        print_remark(cli, "%s leaves the modes of choices open; states ranks them", method);
    else if (option_value(cli, "file") &&
             !json_integer_value(json_object_get(link_call(cli, "kb.info", NULL), "assumptions")))
        print_remark(cli,
                     "the base has no assumptions; in a DIMACS file, --soft makes each clause one");
}

json_t *ask_for_sets(struct cli *cli, const char *method, json_t *params)
{
    bool counted = option_flag(cli, "count"), streamed = option_flag(cli, "stream") && !counted;
    bool annotated = json_object_get(params, "order") || !strcmp(method, "extensions") ||
                     !strcmp(method, "states");
    json_t *result;
    if (!streamed && (cli->json || cli->csv || counted || annotated)) {
        print_sets(cli, result = link_call(cli, method, params));
    } else {
        result = streamed ? link_stream(cli, method, params, print_part, NULL)
                          : print_sorted(cli, method, params);
        if (cli->json)
            print_json(result);
        print_caveats(cli, result);
    }
    if (cli->json || cli->csv)
        return result;
    if (json_is_integer(json_object_get(result, "utility")))
        print_fields(cli, json_pack("{s:O}", "utility", json_object_get(result, "utility")));
    const json_t *count = json_object_get(result, "count");
    remark_on_what_is_left_out(cli, method, params);
    if (cli->at_prompt && !counted && json_is_integer(count) && !json_integer_value(count))
        puts("none");
    return result;
}
