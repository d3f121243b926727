/* From a query to its result. */
#include "protocol/rpc_query.h"

#include "protocol/recall.h"
#include "protocol/results.h"

#include <stdlib.h>

static bool returns_sets(const struct question *question)
{
    return method_takes(question->method, P_COUNT_ONLY);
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
    if (question->memo)
        recall_at_length(question, question->memo);
    if (question->is_recalled)
        return recall_finish(question);
    return query_run(question->method->query, &question->query, &question->answer);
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
    if (function)
        budget->deadline = 0;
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

struct result {
    struct question *question;
    struct writer *writer;
};

static void write_result(void *argument)
{
    struct question *question = ((struct result *)argument)->question;
    struct writer *writer = ((struct result *)argument)->writer;
    array_reserve(writer->pool, &writer->bytes, 192);
    question->method->result(question, writer);
    question_write_revisions(question, writer);
    write_unknown(question, writer);
    if (question->wants_statistics)
        write_statistics(question, writer);
}

static void shrink_family(struct pool *pool, struct family *family, size_t size)
{
    if (family_size(family) <= size)
        return;
    family_truncate(family, size);
    array_trim(pool, &family->items);
    array_trim(pool, &family->ends);
}

/* The sets are in order, so the first of them are still an answer. */
static void drop_a_third(struct question *question)
{
    struct answer *answer = &question->answer;
    size_t kept = family_size(&answer->sets) * 2 / 3;
    question->stop = STOP_MEMORY;
    question->reason = pool_budget(question->query.pool)->error;
    shrink_family(question->query.pool, &answer->sets, kept);
    shrink_family(question->query.pool, &answer->contexts, kept);
    answer->scores.size = answer->scores.size ? kept : 0;
    count_set(question->query.pool, &answer->count, kept);
}

void question_write(struct question *question, struct writer *writer)
{
    struct budget *budget = pool_budget(writer->pool);
    for (;;) {
        bool has_sets = family_size(&question->answer.sets) && returns_sets(question);
        /* A result with no sets must get out, even though the search used up all the memory. */
        bool is_bare = !has_sets && returns_sets(question);
        pool_count_beside(writer->pool, is_bare ? 0 : pool_bytes(question->query.pool));
        enum stop stop = budget_try(budget, write_result, &(struct result){question, writer});
        if (!stop)
            return;
        if (stop != STOP_MEMORY || !has_sets)
            budget_stop(budget, stop);
        array_free(writer->pool, &writer->bytes);
        drop_a_third(question);
    }
}

bool question_is_repeatable(const struct question *question)
{
    return !question->stop || question->stop == STOP_LIMIT;
}
