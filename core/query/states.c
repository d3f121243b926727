/* The possible states, the most probable first; or their number. */
#include "core/answer/gather.h"
#include "core/chance/events.h"
#include "core/chance/likeliest.h"

struct state_relay {
    struct relay relay;
    const struct variables *variables;
    amount log_prior;
};

static void take_state(struct sink *sink, struct set state)
{
    struct state_relay *own = (struct state_relay *)sink;
    struct answer *answer = own->relay.answer;
    if (!gather_admit(answer))
        return;
    array_push(answer->pool, &answer->scores,
               (double)(own->log_prior - likeliest_shortfall(own->variables, state)));
    gather_keep(answer, (struct finding){.set = relay_name(&own->relay, state)});
}

static void count_states(const struct variables *variables, struct answer *answer)
{
    answer->report.engine = ENGINE_DIAGRAM;
    const struct mdd *mdd =
        events_compile(&(struct events){.variables = variables, .report = &answer->report});
    struct count count = mdd_count(mdd, variables->priors.at, mdd->roots.at[0]);
    gather_many(answer, &count);
}

void query_states(const struct query *query, struct answer *answer)
{
    enum { MOST_COUNTED_BY_LISTING = 1000 };
    struct variables variables = variables_find(chance_theory(query, true));
    if (answer->count_only && !(answer->has_limit && answer->limit <= MOST_COUNTED_BY_LISTING)) {
        count_states(&variables, answer);
        return;
    }
    struct state_relay own = {relay_make(answer, likeliest_names(&variables)), &variables,
                              likeliest_log_prior(&variables)};
    own.relay.sink = (struct sink){.take = take_state, .most = own.relay.sink.most};
    answer->gathering->arrangement = ARRANGE_HIGHEST_SCORE_FIRST;
    likeliest_list(&variables, &own.relay.sink, answer);
}
