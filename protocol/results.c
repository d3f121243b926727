#include "protocol/results.h"

#include <math.h>

static void write_scores(struct writer *writer, const struct answer *answer, bool from_logarithms)
{
    write_open(writer, '[');
    array_each (score, &answer->scores)
        write_number(writer, from_logarithms ? exp(*score) : *score);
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

void result_sets(struct rpc_query *rpc, struct writer *writer)
{
    const struct answer *answer = &rpc->answer;
    if (!answer->count_only && !rpc->streams)
        result_batch(rpc, writer);
    write_count(write_name(writer, "count"), rpc->query.pool, &answer->count);
    write_flag(write_name(writer, "complete"), !rpc->stop);
    if (rpc->stop)
        write_why_stopped(rpc, writer);
    if (method_takes(rpc->method, P_ENGINE) && answer->report.engine)
        write_text(write_name(writer, "engine"), parameters[P_ENGINE].words[answer->report.engine]);
    if (rpc->is_recalled)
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
    write_literals(rpc, writer, "assumptions");
}

void result_belief(struct rpc_query *rpc, struct writer *writer)
{
    write_number(write_name(writer, "belief"), rpc->answer.belief);
    write_number(write_name(writer, "plausibility"), rpc->answer.plausibility);
    write_number(write_name(writer, "conflict"), rpc->answer.conflict);
}

void result_probe(struct rpc_query *rpc, struct writer *writer)
{
    write_open(write_name(writer, "probes"), '[');
    array_each (probe, &rpc->answer.probes) {
        write_open(writer, '{');
        write_text(write_name(writer, "symbol"), query_name(&rpc->query, probe->symbol));
        write_number(write_name(writer, "p_true"), probe->p_true);
        write_number(write_name(writer, "gain"), probe->gain);
        write_close(writer, '}');
    }
    write_close(writer, ']');
    write_family(rpc, write_name(writer, "diagnoses"), &rpc->answer.sets);
    write_scores(write_name(writer, "weights"), &rpc->answer, false);
}

void result_cone(struct rpc_query *rpc, struct writer *writer)
{
    write_literals(rpc, writer, "symbols");
}
