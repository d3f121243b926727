/* From a query to its result. */
#include "protocol/question.h"

#include "protocol/results.h"

#include <stdlib.h>

static bool returns_sets(const struct question *question)
{
    return method_takes(question->method, P_COUNT_ONLY);
}

bool question_suits_memo(const struct question *question)
{
    const struct query *query = &question->query;
    if (!question->is_plain || !snapshot_is_horn(query->snapshot))
        return false;
    if (question->method->query == query_nogoods)
        return true;
    return question->method->query == query_label && query->goal.size == 1 &&
           formula_is_literal(query->goal.at[0]) && !lit_is_negated(query->goal.at[0]) &&
           !query->own_symbols.size;
}

static uint32_t symbol_for_memo(const struct query *query)
{
    return query->goal.size ? lit_var(query->goal.at[0]) : NO_VAR;
}

bool question_recall(struct question *question, struct memo *memo)
{
    const struct query *query = &question->query;
    struct family *sets = &question->answer.sets;
    question->is_recalled =
        query->goal.size
            ? memo_label(memo, query->snapshot, symbol_for_memo(query), query->pool, sets)
            : memo_nogoods(memo, query->snapshot, query->pool, sets);
    return question->is_recalled;
}

/* Makes an answer of the memo's sets. */
static enum stop finish_recalled(struct question *question)
{
    struct answer *answer = &question->answer;
    bool is_cut = answer->has_limit && family_size(&answer->sets) > answer->limit;
    if (!answer->count_only)
        query_sort_sets(&question->query, &answer->sets);
    if (is_cut)
        family_truncate(&answer->sets, answer->limit);
    count_set(question->query.pool, &answer->count, family_size(&answer->sets));
    answer->report.engine = ENGINE_DIAGRAM;
    return is_cut ? STOP_LIMIT : STOP_NONE;
}

static void check_budget(void *budget)
{
    budget_check(budget);
}

void question_give_up(struct question *question)
{
    struct budget *budget = pool_budget(question->query.pool);
    family_truncate(&question->answer.sets, 0);
    question->stop = budget_try(budget, check_budget, budget);
}

static enum stop find_answer(struct question *question)
{
    const struct query *query = &question->query;
    if (question->memo)
        question->is_recalled =
            memo_persist(question->memo, query->snapshot, symbol_for_memo(query), query->pool,
                         &question->answer.sets);
    if (question->is_recalled)
        return finish_recalled(question);
    return query_run(question->method->query, query, &question->answer);
}

static void read_question(void *question)
{
    question_read(question);
}

void question_search(struct question *question)
{
    struct budget *budget = pool_budget(question->query.pool);
    query_function *function = question->method->query;
    if (!question->is_read && !question->stop)
        question->stop = budget_try(budget, read_question, question);
    if (function && !question->stop) {
        double start = budget_now();
        question->stop = find_answer(question);
        question->seconds = budget_now() - start;
    }
    enum stop stop = question->stop;
    bool leaves_sets = stop == STOP_LIMIT || stop == STOP_TIMEOUT || stop == STOP_MEMORY;
    if (stop && !(leaves_sets && returns_sets(question)))
        budget_stop(budget, stop);
    if (stop == STOP_LIMIT)
        error_set(&question->reason, ERROR_TOO_LARGE,
                  "there are more sets than an answer may hold (setting max_sets)");
    else if (stop)
        question->reason = budget->error;
    if (function) {
        budget->deadline = 0;
        budget->memory_limit = 0;
    }
}

static int compare_names(const void *left, const void *right, void *query)
{
    return strcmp(query_name(query, *(const uint32_t *)left),
                  query_name(query, *(const uint32_t *)right));
}

static void write_unknown(struct question *question, struct writer *writer)
{
    numbers *unknown = &question->naming.unknown;
    numbers_make_set(unknown);
    if (unknown->size)
        qsort_r(unknown->at, unknown->size, sizeof *unknown->at, compare_names, &question->query);
    write_open(write_name(writer, "unknown"), '[');
    array_each (symbol, unknown)
        write_text(writer, query_name(&question->query, *symbol));
    write_close(writer, ']');
}

static void write_statistics(const struct question *question, struct writer *writer)
{
    const struct sat_statistics *statistics = &question->answer.report.statistics;
    write_open(write_name(writer, "statistics"), '{');
    write_whole(write_name(writer, "decisions"), statistics->decisions);
    write_whole(write_name(writer, "propagations"), statistics->propagations);
    write_whole(write_name(writer, "conflicts"), statistics->conflicts);
    write_number(write_name(writer, "milliseconds"),
                 (double)(uint64_t)(1e6 * question->seconds) / 1e3);
    write_close(writer, '}');
}

void question_write_revisions(const struct question *question, struct writer *writer)
{
    write_whole(write_name(writer, "revision"), snapshot_revision(question->query.snapshot));
    if (question->has_session)
        write_whole(write_name(writer, "session_revision"), question->session_revision);
}

void question_write(struct question *question, struct writer *writer)
{
    array_reserve(writer->pool, &writer->bytes, 192);
    question->method->result(question, writer);
    question_write_revisions(question, writer);
    write_unknown(question, writer);
    if (question->wants_statistics)
        write_statistics(question, writer);
}

bool question_is_repeatable(const struct question *question)
{
    return !question->stop || question->stop == STOP_LIMIT;
}
