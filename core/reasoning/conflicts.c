#include "core/reasoning/conflicts.h"

#include "core/reasoning/cubes.h"
#include "core/reasoning/parts.h"
#include "core/reasoning/prover.h"
#include "core/reasoning/search.h"
#include "core/reasoning/trimmer.h"

/* The engines cope with a few pairs, unless those make up most of the members. */
enum { FEW_PAIRS = 3, MANY_PAIRS = 12 };

struct destination {
    const struct query *query;
    struct sink *sink;
    struct answer *answer;
};

static size_t count_pairs(struct pool *pool, const struct problem *problem)
{
    struct family pairs = cubes_opposites(pool, problem);
    size_t count = family_size(&pairs);
    family_free(pool, &pairs);
    return count;
}

bool conflicts_suit(struct pool *pool, const struct problem *problem)
{
    if (problem->kind == PROBLEM_DIAGNOSES || family_size(&problem->scenarios))
        return false;
    size_t pairs = count_pairs(pool, problem);
    return pairs >= MANY_PAIRS || (pairs >= FEW_PAIRS && 4 * pairs >= problem->assumed.size);
}

bool *conflicts_flag_contested(struct pool *pool, const struct problem *problem)
{
    bool *flags = pool_make(pool, bool, 2 * (size_t)problem->vars);
    for (size_t i = 0; i < problem->clauses.items.size; i++)
        flags[lit_not(problem->clauses.items.at[i])] = true;
    for (size_t i = 0; i < problem->facts.size; i++)
        flags[problem->facts.at[i]] = false;
    for (size_t i = 0; i < problem->facts.size; i++)
        flags[lit_not(problem->facts.at[i])] = true;
    return flags;
}

struct consistency {
    struct judge judge;
    struct pool *pool;
    struct set members;
    struct sat *sat;
    struct trimmer *trimmer;
};

/* A cube that contradicts no literal that the model needs is consistent too. */
static bool is_consistent(struct judge *judge, struct set literals, numbers *escapes)
{
    struct consistency *self = (struct consistency *)judge;
    if (!sat_solve(self->sat, literals))
        return false;
    trimmer_start(self->trimmer, self->sat);
    for (uint32_t member = 0; member < self->members.size; member++) {
        lit opposite = lit_not(self->members.at[member]);
        if (sat_holds(self->sat, opposite) && !trimmer_drop(self->trimmer, opposite))
            array_push(self->pool, escapes, member);
    }
    return true;
}

static void list_in_part(const struct part *part, void *argument)
{
    struct destination *to = argument;
    struct pool *pool = part->pool;
    struct problem problem = part->problem;
    bool *contested = conflicts_flag_contested(pool, &problem);
    numbers assumed = {0}, members = {0};
    for (size_t member = 0; member < problem.assumed.size; member++)
        if (contested[problem.assumed.at[member]]) {
            array_push(pool, &assumed, problem.assumed.at[member]);
            array_push(pool, &members, part->members[member]);
        }
    if (!members.size)
        return;
    problem.assumed = set_of(&assumed);
    struct renamer sink = renamer_make(pool, members.at, to->sink);
    if (members.size > MANY_PAIRS / 2 && !count_pairs(pool, &problem)) {
        search_problem(to->query, &problem, &sink.sink, to->answer);
        return;
    }
    struct engine_report *report = &to->answer->report;
    struct consistency consistency = {{is_consistent},
                                      pool,
                                      problem.assumed,
                                      prover_load(pool, &problem, report),
                                      trimmer_new(pool, &problem)};
    cubes_list_impossible(pool, &problem, &consistency.judge, &sink.sink, report);
}

void conflicts_list(const struct query *query, const struct problem *problem, struct sink *sink,
                    struct answer *answer)
{
    struct destination to = {query, sink, answer};
    answer->report.engine = ENGINE_DUAL;
    if (!count_pairs(query->pool, problem))
        search_problem(query, problem, sink, answer);
    else if (!parts_visit(query->pool, problem, &answer->report, list_in_part, &to))
        sink->take(sink, (struct set){0});
}

/* Passes on the sets that are consistent. */
struct consistency_filter {
    struct sink sink;
    struct prover prover;
    struct set members;
    struct sink *next;
};

static void take_if_consistent(struct sink *sink, struct set members)
{
    struct consistency_filter *filter = (struct consistency_filter *)sink;
    filter->prover.assumed.size = 0;
    for (size_t i = 0; i < members.size; i++)
        array_push(filter->prover.pool, &filter->prover.assumed, filter->members.at[members.at[i]]);
    if (prover_solve(&filter->prover))
        filter->next->take(filter->next, members);
}

static void label_in_part(const struct part *part, void *argument)
{
    struct destination *to = argument;
    if (part->problem.goal == NO_LIT)
        return;
    struct renamer sink = renamer_make(part->pool, part->members, to->sink);
    struct problem denial = part->problem;
    struct consistency_filter filter = {
        {.take = take_if_consistent},
        {.pool = part->pool, .sat = prover_load(part->pool, &denial, &to->answer->report)},
        denial.assumed,
        &sink.sink};
    lit denied = lit_not(denial.goal);
    denial.kind = PROBLEM_NOGOODS;
    denial.facts = (struct set){&denied, 1};
    denial.goal = NO_LIT;
    conflicts_list(to->query, &denial, &filter.sink, to->answer);
}

/* Notes the nogoods that keep a pair of opposites from being one. */
struct lookout {
    struct sink sink;
    struct sink *next;
    bool *is_nogood; /* for each member */
    bool has_no_model;
};

static void look_out(struct sink *sink, struct set members)
{
    struct lookout *lookout = (struct lookout *)sink;
    lookout->has_no_model |= !members.size;
    if (members.size == 1)
        lookout->is_nogood[members.at[0]] = true;
    lookout->next->take(lookout->next, members);
}

void conflicts_solve(const struct query *query, const struct problem *problem, struct sink *sink,
                     struct answer *answer)
{
    answer->report.engine = ENGINE_DUAL;
    if (problem->kind == PROBLEM_LABEL) {
        struct destination to = {query, sink, answer};
        parts_visit(query->pool, problem, &answer->report, label_in_part, &to);
        return;
    }
    struct lookout lookout = {
        {.take = look_out}, sink, pool_make(query->pool, bool, problem->assumed.size), false};
    conflicts_list(query, problem, &lookout.sink, answer);
    struct family pairs = cubes_opposites(query->pool, problem);
    for (size_t i = 0; !lookout.has_no_model && i < family_size(&pairs); i++) {
        struct set pair = family_at(&pairs, i);
        if (!lookout.is_nogood[pair.at[0]] && !lookout.is_nogood[pair.at[1]])
            sink->take(sink, pair);
    }
}
