#include "protocol/results.h"

#include <math.h>

static void write_scores(struct writer *writer, const struct answer *answer, bool from_logarithms)
{
    write_open(writer, '[');
    array_each (score, &answer->scores)
        write_number(writer, from_logarithms ? exp(*score) : *score);
    write_close(writer, ']');
}

void result_batch(struct question *question, struct writer *writer)
{
    const struct answer *answer = &question->answer;
    enum measure order = question->query.choice.order;
    write_family(question, write_name(writer, "sets"), &answer->sets);
    if (question->method->query == query_extensions)
        write_family(question, write_name(writer, "contexts"), &answer->contexts);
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

static void write_why_stopped(const struct question *question, struct writer *writer)
{
    static const char *const words[] = {
        [STOP_LIMIT] = "limit", [STOP_TIMEOUT] = "timeout", [STOP_MEMORY] = "memory"};
    write_text(write_name(writer, "stopped"), words[question->stop]);
    if (question->stop != STOP_LIMIT || question->is_capped)
        write_text(write_name(writer, "reason"), question->reason.message);
}

void result_sets(struct question *question, struct writer *writer)
{
    const struct answer *answer = &question->answer;
    if (!answer->count_only && !question->streams)
        result_batch(question, writer);
    write_count(write_name(writer, "count"), question->query.pool, &answer->count);
    write_flag(write_name(writer, "complete"), !question->stop);
    if (question->stop)
        write_why_stopped(question, writer);
    if (method_takes(question->method, P_ENGINE) && answer->report.engine)
        write_text(write_name(writer, "engine"), parameters[P_ENGINE].words[answer->report.engine]);
    if (question->is_recalled)
        write_flag(write_name(writer, "incremental"), true);
}

void result_decide(struct question *question, struct writer *writer)
{
    result_sets(question, writer);
    if (question->answer.utility)
        write_whole(write_name(writer, "utility"), question->answer.utility);
}

static void write_literals(struct question *question, struct writer *writer, const char *name)
{
    write_set(question, write_name(writer, name), set_of(&question->answer.literals));
}

void result_consistent(struct question *question, struct writer *writer)
{
    write_flag(write_name(writer, "consistent"), question->answer.holds);
    if (!question->query.omits_witness)
        write_literals(question, writer, question->answer.holds ? "model" : "nogood");
}

void result_entails(struct question *question, struct writer *writer)
{
    write_flag(write_name(writer, "entailed"), question->answer.holds);
    if (!question->answer.holds && !question->query.omits_witness)
        write_literals(question, writer, "countermodel");
}

void result_context(struct question *question, struct writer *writer)
{
    write_flag(write_name(writer, "consistent"), question->answer.holds);
    write_literals(question, writer, "literals");
}

static void write_step(struct question *question, struct writer *writer, const struct step *step)
{
    write_open(writer, '{');
    write_name(writer, "literal");
    if (step->literal == NO_LIT)
        write_null(writer);
    else
        write_literal(writer, query_name(&question->query, lit_var(step->literal)),
                      lit_is_negated(step->literal));
    write_whole(write_name(writer, "statement"), step->statement);
    write_set(question, write_name(writer, "from"), step->from);
    write_close(writer, '}');
}

void result_explain(struct question *question, struct writer *writer)
{
    const struct answer *answer = &question->answer;
    write_flag(write_name(writer, "entailed"), answer->holds);
    write_open(write_name(writer, "statements"), '[');
    array_each (id, &answer->statements)
        write_whole(writer, *id);
    write_close(writer, ']');
    write_open(write_name(writer, "steps"), '[');
    array_each (step, &answer->steps)
        write_step(question, writer, step);
    write_close(writer, ']');
}

void result_suspects(struct question *question, struct writer *writer)
{
    write_literals(question, writer, "assumptions");
}

void result_belief(struct question *question, struct writer *writer)
{
    write_number(write_name(writer, "belief"), question->answer.belief);
    write_number(write_name(writer, "plausibility"), question->answer.plausibility);
    write_number(write_name(writer, "conflict"), question->answer.conflict);
}

void result_probe(struct question *question, struct writer *writer)
{
    write_open(write_name(writer, "probes"), '[');
    array_each (probe, &question->answer.probes) {
        write_open(writer, '{');
        write_text(write_name(writer, "symbol"), query_name(&question->query, probe->symbol));
        write_number(write_name(writer, "p_true"), probe->p_true);
        write_number(write_name(writer, "gain"), probe->gain);
        write_close(writer, '}');
    }
    write_close(writer, ']');
    write_family(question, write_name(writer, "diagnoses"), &question->answer.sets);
    write_scores(write_name(writer, "weights"), &question->answer, false);
}

void result_cone(struct question *question, struct writer *writer)
{
    write_literals(question, writer, "symbols");
}
