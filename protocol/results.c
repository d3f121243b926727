#include "protocol/results.h"

#include "core/answer/gather.h"

#include <math.h>
#include <stdio.h>

/* A whole cost that a double would round goes as a string, as a large count does. */
static void write_amount(struct writer *writer, amount value)
{
    if (value <= 0x1p53L || value >= 0x1p64L || value != floorl(value)) {
        write_number(writer, (double)value);
        return;
    }
    char digits[24];
    snprintf(digits, sizeof digits, "%.0Lf", value);
    write_text(writer, digits);
}

static void write_score(struct writer *writer, amount score, bool from_logarithm)
{
    write_amount(writer, from_logarithm ? exp((double)score) : score);
}

static void write_scores(struct writer *writer, const struct answer *answer, bool from_logarithms)
{
    write_open(writer, '[');
    array_each (score, &answer->scores)
        write_score(writer, *score, from_logarithms);
    write_close(writer, ']');
}

void result_batch(struct rpc_query *rpc, struct writer *writer)
{
    const struct answer *answer = &rpc->answer;
    enum measure order = rpc->query.choice.order;
    write_family(rpc, write_name(writer, "sets"), &answer->sets);
    if (rpc->method->query == query_extensions)
        write_family(rpc, write_name(writer, "contexts"), &answer->contexts);
    if (order == MEASURE_COST || order == MEASURE_PROBABILITY)
        write_scores(write_name(writer, "scores"), answer, order == MEASURE_PROBABILITY);
    if (order == MEASURE_PROBABILITY)
        write_scores(write_name(writer, "log_scores"), answer, false);
}

static void write_count(struct writer *writer, struct pool *pool, const struct count *count)
{
    if (count_clamped(count) <= UINT64_C(1) << 53)
        write_whole(writer, count_clamped(count));
    else
        write_text(writer, count_text(pool, count));
}

static void write_why_stopped(const struct rpc_query *rpc, struct writer *writer)
{
    static const char *const words[] = {
        [STOP_LIMIT] = "limit", [STOP_TIMEOUT] = "timeout", [STOP_MEMORY] = "memory"};
    write_text(write_name(writer, "stopped"), words[rpc->stop]);
    if (rpc->stop != STOP_LIMIT || rpc->is_capped)
        write_text(write_name(writer, "reason"), rpc->reason.message);
}

static void write_optimum_so_far(struct rpc_query *rpc, struct writer *writer)
{
    struct optimum_so_far *so_far = &rpc->answer.so_far;
    if (!so_far->measure)
        return;
    bool is_probability = so_far->measure == MEASURE_PROBABILITY;
    write_score(write_name(writer, "bound"), so_far->bound, is_probability);
    if (!so_far->has_best)
        return;
    struct query scratch = rpc->query;
    scratch.pool = writer->pool;
    arrange_literals(&scratch, so_far->best.at, so_far->best.size);
    write_set(rpc, write_name(writer, "best"), set_of(&so_far->best));
    write_score(write_name(writer, "best_score"), so_far->best_score, is_probability);
}

void result_progress(struct rpc_query *rpc, struct writer *writer)
{
    struct count found = {0};
    uint64_t count = gather_count(&rpc->answer);
    count_set(writer->pool, &found, count + rpc->answer.literals.size);
    write_count(write_name(writer, "count"), writer->pool, &found);
    if (!count)
        write_optimum_so_far(rpc, writer);
}

void result_sets(struct rpc_query *rpc, struct writer *writer)
{
    const struct answer *answer = &rpc->answer;
    if (!answer->count_only && !rpc->streams)
        result_batch(rpc, writer);
    write_count(write_name(writer, "count"), rpc->query.pool, &answer->count);
    write_flag(write_name(writer, "complete"), !rpc->stop);
    if (rpc->stop)
        write_why_stopped(rpc, writer);
    if (rpc->stop && !count_clamped(&answer->count))
        write_optimum_so_far(rpc, writer);
    if (method_takes(rpc->method, P_ENGINE) && answer->report.engine)
        write_text(write_name(writer, "engine"), parameters[P_ENGINE].words[answer->report.engine]);
    if (rpc->local.was_sliced)
        write_flag(write_name(writer, "incremental"), true);
}

void result_decide(struct rpc_query *rpc, struct writer *writer)
{
    result_sets(rpc, writer);
    if (rpc->answer.utility)
        write_whole(write_name(writer, "utility"), rpc->answer.utility);
}

static void write_literals(struct rpc_query *rpc, struct writer *writer, const char *name)
{
    write_set(rpc, write_name(writer, name), set_of(&rpc->answer.literals));
}

void result_consistent(struct rpc_query *rpc, struct writer *writer)
{
    write_flag(write_name(writer, "consistent"), rpc->answer.holds);
    if (!rpc->query.omits_witness)
        write_literals(rpc, writer, rpc->answer.holds ? "model" : "nogood");
}

void result_entails(struct rpc_query *rpc, struct writer *writer)
{
    write_flag(write_name(writer, "entailed"), rpc->answer.holds);
    if (!rpc->answer.holds && !rpc->query.omits_witness)
        write_literals(rpc, writer, "countermodel");
}

void result_context(struct rpc_query *rpc, struct writer *writer)
{
    write_flag(write_name(writer, "consistent"), rpc->answer.holds);
    write_literals(rpc, writer, "literals");
}

void result_supported(struct rpc_query *rpc, struct writer *writer)
{
    write_literals(rpc, writer, "literals");
}

void result_accepted(struct rpc_query *rpc, struct writer *writer)
{
    write_flag(write_name(writer, "in_all"), rpc->answer.holds);
    write_flag(write_name(writer, "in_some"), rpc->answer.holds_in_some);
}

static void write_step(struct rpc_query *rpc, struct writer *writer, const struct step *step)
{
    write_open(writer, '{');
    write_name(writer, "literal");
    if (step->literal == NO_LIT)
        write_null(writer);
    else
        write_literal(writer, query_name(&rpc->query, lit_var(step->literal)),
                      lit_is_negated(step->literal));
    write_whole(write_name(writer, "statement"), step->statement);
    write_set(rpc, write_name(writer, "from"), step->from);
    write_close(writer, '}');
}

void result_explain(struct rpc_query *rpc, struct writer *writer)
{
    const struct answer *answer = &rpc->answer;
    write_flag(write_name(writer, "entailed"), answer->holds);
    write_open(write_name(writer, "statements"), '[');
    array_each (id, &answer->statements)
        write_whole(writer, *id);
    write_close(writer, ']');
    write_open(write_name(writer, "steps"), '[');
    array_each (step, &answer->steps)
        write_step(rpc, writer, step);
    write_close(writer, ']');
}

void result_suspects(struct rpc_query *rpc, struct writer *writer)
{
    struct answer *answer = &rpc->answer;
    if (rpc->stop)
        arrange_literals(&rpc->query, answer->literals.at, answer->literals.size);
    write_literals(rpc, writer, "assumptions");
    if (rpc->query.allows_partial)
        write_flag(write_name(writer, "complete"), !rpc->stop);
    if (rpc->stop)
        write_why_stopped(rpc, writer);
}

void result_belief(struct rpc_query *rpc, struct writer *writer)
{
    write_number(write_name(writer, "belief"), rpc->answer.belief);
    write_number(write_name(writer, "plausibility"), rpc->answer.plausibility);
    write_number(write_name(writer, "conflict"), rpc->answer.conflict);
}

static void write_one_literal(struct rpc_query *rpc, struct writer *writer, lit literal)
{
    write_literal(writer, query_name(&rpc->query, lit_var(literal)), lit_is_negated(literal));
}

void result_probability(struct rpc_query *rpc, struct writer *writer)
{
    const struct answer *answer = &rpc->answer;
    write_open(write_name(writer, "probabilities"), '[');
    for (size_t i = 0; i < answer->estimates.size; i++) {
        const struct estimate *estimate = &answer->estimates.at[i];
        budget_spend_finishing(pool_budget(writer->pool), 100);
        write_open(writer, '{');
        if (estimate->value == NO_LIT)
            write_raw(write_name(writer, "goal"), rpc->query.goals_as_sent.at[i]);
        else
            write_one_literal(rpc, write_name(writer, "goal"), estimate->value);
        write_number(write_name(writer, "probability"), estimate->probability);
        write_number(write_name(writer, "upper"), estimate->upper);
        write_close(writer, '}');
    }
    write_close(writer, ']');
    write_number(write_name(writer, "evidence"), answer->evidence);
    write_number(write_name(writer, "log_evidence"), answer->log_evidence);
}

void result_importance(struct rpc_query *rpc, struct writer *writer)
{
    write_number(write_name(writer, "probability"), rpc->answer.probability);
    write_open(write_name(writer, "importances"), '[');
    array_each (importance, &rpc->answer.importances) {
        budget_spend_finishing(pool_budget(writer->pool), 100);
        write_open(writer, '{');
        write_one_literal(rpc, write_name(writer, "literal"), importance->literal);
        write_number(write_name(writer, "probability"), importance->probability);
        write_number(write_name(writer, "with"), importance->with);
        write_number(write_name(writer, "without"), importance->without);
        write_close(writer, '}');
    }
    write_close(writer, ']');
}

/* The name of a choice is no symbol of the base, yet the base knows it. */
static void know_named_choices(struct rpc_query *rpc)
{
    numbers *unknown = &rpc->naming.unknown, *known = &rpc->answer.named_choices;
    numbers_make_set(unknown);
    numbers_make_set(known);
    size_t kept = 0, next = 0;
    array_each (symbol, unknown) {
        while (next < known->size && known->at[next] < *symbol)
            next++;
        if (next == known->size || known->at[next] != *symbol)
            unknown->at[kept++] = *symbol;
    }
    unknown->size = kept;
}

void result_next_test(struct rpc_query *rpc, struct writer *writer)
{
    know_named_choices(rpc);
    write_literals(rpc, writer, "literals");
    write_number(write_name(writer, "gain"), rpc->answer.gain);
    write_flag(write_name(writer, "complete"), !rpc->answer.is_cut_short);
}

static void write_probe(struct rpc_query *rpc, struct writer *writer, const struct probe *probe)
{
    write_open(writer, '{');
    write_text(write_name(writer, "symbol"),
               probe->choice ? probe->choice : query_name(&rpc->query, probe->symbol));
    if (probe->choice) {
        write_open(write_name(writer, "values"), '{');
        for (size_t i = 0; i < probe->values.size; i++) {
            write_one_literal(rpc, writer, probe->values.at[i]);
            write_raw(writer, ":");
            write_number(writer, probe->shares[i]);
        }
        write_close(writer, '}');
    } else {
        write_number(write_name(writer, "p_true"), probe->p_true);
    }
    write_number(write_name(writer, "gain"), probe->gain);
    write_close(writer, '}');
}

void result_probe(struct rpc_query *rpc, struct writer *writer)
{
    know_named_choices(rpc);
    write_open(write_name(writer, "probes"), '[');
    array_each (probe, &rpc->answer.probes)
        write_probe(rpc, writer, probe);
    write_close(writer, ']');
    write_family(rpc, write_name(writer, "diagnoses"), &rpc->answer.sets);
    write_scores(write_name(writer, "weights"), &rpc->answer, false);
}

void result_cone(struct rpc_query *rpc, struct writer *writer)
{
    write_literals(rpc, writer, "symbols");
}
