#include "clients/cli/commands/tree/cut_sets.h"

#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"

#include <stdlib.h>

/* Up to here, listing the sets once is quicker than counting them for each order. */
enum { MOST_LISTED = 100000 };

/* With negation, a cut set is the failed events of a state that raises the gate: a minimal one. */
static const char *method_for(struct gate gate)
{
    return gate.is_equivalence ? "implicants" : "label";
}

static json_t *params_for(struct cli *cli, struct gate gate)
{
    json_t *params = options_params(cli);
    if (gate.is_equivalence)
        json_object_set_new(params, "given", json_pack("[s]", gate.name));
    else
        json_object_set_new(params, "goal", json_string(gate.name));
    json_object_set(params, "max_size", option_value(cli, "max-order"));
    return params;
}

/* A product that equals the cutoff on paper stays, however it was rounded. */
static bool is_cut_off(const struct cli *cli, const json_t *score)
{
    return score &&
           json_number_value(score) < json_number_value(option_value(cli, "cutoff")) * (1 - 1e-9);
}

static bool is_complete(const json_t *result)
{
    return !json_is_false(json_object_get(result, "complete"));
}

static json_t *summary_of(const json_t *result, json_t *count, json_t *orders)
{
    return json_pack("{sOsOsbsO*sO*}", "count", count, "orders", orders, "complete",
                     is_complete(result), "stopped", json_object_get(result, "stopped"), "reason",
                     json_object_get(result, "reason"));
}

typedef ARRAY(json_int_t) tally;

static void tally_part(struct cli *cli, json_t *part, void *argument)
{
    tally *by_order = argument;
    const json_t *sets = json_object_get(part, "sets");
    for (size_t i = 0; i < json_array_size(sets); i++) {
        if (is_cut_off(cli, json_array_get(json_object_get(part, "scores"), i))) {
            link_end_stream(cli);
            return;
        }
        size_t order = json_array_size(json_array_get(sets, i));
        while (by_order->size <= order)
            array_push(cli->pool, by_order, 0);
        by_order->at[order]++;
    }
}

static json_t *count_by_listing(struct cli *cli, struct gate gate)
{
    json_t *params = params_for(cli, gate), *orders = json_array();
    json_object_set_new(params, "stream", json_true());
    if (option_value(cli, "cutoff"))
        json_object_set_new(params, "order", json_string("probability"));
    tally by_order = {0};
    json_t *result = link_stream(cli, method_for(gate), params, tally_part, &by_order);
    json_int_t count = 0;
    for (size_t i = 0; i < by_order.size; count += by_order.at[i++])
        if (by_order.at[i])
            json_array_append_new(
                orders, json_pack("{sIsI}", "order", (json_int_t)i, "count", by_order.at[i]));
    return summary_of(result, json_integer(count), orders);
}

/* Of two counts in decimal, of any size. The first is no smaller. */
static json_t *difference(struct cli *cli, const char *larger, const char *smaller)
{
    char *digits = cli_format(cli, "%s", larger);
    int borrow = 0;
    for (size_t i = strlen(digits), j = strlen(smaller); i--;) {
        int digit = digits[i] - '0' - borrow - (j ? smaller[--j] - '0' : 0);
        borrow = digit < 0;
        digits[i] = (char)('0' + digit + 10 * borrow);
    }
    while (digits[0] == '0' && digits[1])
        digits++;
    return strtod(digits, NULL) < 0x1p53 ? json_integer(strtoll(digits, NULL, 10))
                                         : json_string(digits);
}

static json_t *count_each_order(struct cli *cli, struct gate gate, json_t *params, json_t *total)
{
    json_t *orders = json_array(), *below = json_integer(0), *result = NULL;
    for (json_int_t order = 0; !json_equal(below, total); order++) {
        json_object_set_new(params, "max_size", json_integer(order));
        result = link_call(cli, method_for(gate), params);
        json_t *count = json_object_get(result, "count");
        if (!is_complete(result))
            return summary_of(result, below, orders);
        if (!json_equal(count, below))
            json_array_append_new(orders, json_pack("{sIso}", "order", order, "count",
                                                    difference(cli, count_digits(cli, count),
                                                               count_digits(cli, below))));
        below = count;
    }
    return summary_of(result, total, orders);
}

json_t *cut_sets_count(struct cli *cli, struct gate gate)
{
    if (json_number_value(option_value(cli, "cutoff")) > 0)
        return count_by_listing(cli, gate);
    json_t *params = params_for(cli, gate);
    json_object_set_new(params, "count_only", json_true());
    json_t *result = link_call(cli, method_for(gate), params),
           *total = json_object_get(result, "count");
    if (!is_complete(result))
        return summary_of(result, total, json_array());
    return member_number(result, "count") <= MOST_LISTED
               ? count_by_listing(cli, gate)
               : count_each_order(cli, gate, params, total);
}

static void keep_part(struct cli *cli, json_t *part, void *best)
{
    const json_t *scores = json_object_get(part, "scores");
    for (size_t i = 0; i < json_array_size(scores); i++) {
        if (is_cut_off(cli, json_array_get(scores, i))) {
            link_end_stream(cli);
            return;
        }
        for (const char *const *key = ATMS_LIST("sets", "scores", "log_scores"); *key; key++)
            json_array_append(json_object_get(best, *key),
                              json_array_get(json_object_get(part, *key), i));
    }
}

json_t *cut_sets_best(struct cli *cli, struct gate gate, json_int_t most)
{
    json_t *params = params_for(cli, gate),
           *best = json_pack("{s[]s[]s[]}", "sets", "scores", "log_scores");
    json_object_update(params, json_pack("{sssb}", "order", "probability", "stream", true));
    if (most < INT64_MAX)
        json_object_set_new(params, "limit", json_integer(most));
    json_t *result = link_stream(cli, method_for(gate), params, keep_part, best);
    json_int_t count = (json_int_t)json_array_size(json_object_get(best, "sets"));
    json_object_update(best,
                       summary_of(count == most ? NULL : result, json_integer(count), json_null()));
    json_object_del(best, "orders");
    return best;
}
