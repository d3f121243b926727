#include "core/mpl/checker.h"

struct checker *checker_new(struct pool *pool, const struct problem *problem,
                            struct sat_statistics *statistics)
{
    struct checker *checker = pool_make(pool, struct checker, 1);
    *checker = (struct checker){.pool = pool,
                                .problem = problem,
                                .sat = sat_new(pool, problem->vars),
                                .member_of = pool_make(pool, uint32_t, problem->vars),
                                .standings = pool_make(pool, uint8_t, problem->assumed.size),
                                .marks = pool_make(pool, bool, problem->assumed.size)};
    sat_report_to(checker->sat, statistics);
    sat_add_all(checker->sat, &problem->clauses);
    memset(checker->member_of, 0xFF, problem->vars * sizeof(uint32_t));
    for (uint32_t member = 0; member < problem->assumed.size; member++)
        checker->member_of[lit_var(problem->assumed.at[member])] = member;
    for (uint32_t i = 0; !i || i < family_size(&problem->scenarios); i++)
        array_push(pool, &checker->scenarios, i);
    array_reserve(pool, &checker->assumptions, problem->assumed.size);
    checker_favour_giving_up(checker);
    return checker;
}

void checker_favour_giving_up(struct checker *checker)
{
    numbers denied = {0};
    array_append(checker->pool, &denied, checker->problem->assumed.at,
                 checker->problem->assumed.size);
    array_each (literal, &denied)
        *literal = lit_not(*literal);
    sat_prefer(checker->sat, set_of(&denied), SAT_PHASE_ONLY);
    array_free(checker->pool, &denied);
}

void checker_adopt(struct checker *checker, struct set members)
{
    for (size_t i = 0; i < members.size; i++)
        checker->assumptions.at[i] = checker->problem->assumed.at[members.at[i]];
    checker->adopted = members.size;
}

void checker_adopt_all_but(struct checker *checker, struct set members)
{
    struct set assumed = checker->problem->assumed;
    for (size_t i = 0; i < members.size; i++)
        checker->marks[members.at[i]] = true;
    checker->adopted = 0;
    for (size_t member = 0; member < assumed.size; member++) {
        if (!checker->marks[member])
            checker->assumptions.at[checker->adopted++] = assumed.at[member];
        checker->marks[member] = false;
    }
    budget_spend(pool_budget(checker->pool), assumed.size / 4);
}

/* The members go first, so that the scenarios share their part of the trail. */
struct set checker_assumptions(struct checker *checker, uint32_t scenario)
{
    checker->assumptions.size = checker->adopted;
    if (family_size(&checker->problem->scenarios)) {
        struct set lits = family_at(&checker->problem->scenarios, scenario);
        array_append(checker->pool, &checker->assumptions, lits.at, lits.size);
    }
    return set_of(&checker->assumptions);
}

uint32_t checker_find_refuting(struct checker *checker, const bool *skipped)
{
    uint32_t *order = checker->scenarios.at;
    for (size_t i = 0; i < checker->scenarios.size; i++) {
        uint32_t scenario = order[i];
        if ((skipped && skipped[scenario]) ||
            sat_solve(checker->sat, checker_assumptions(checker, scenario)))
            continue;
        memmove(order + 1, order, i * sizeof *order);
        return order[0] = scenario;
    }
    return NO_VAR;
}

bool checker_allows(struct checker *checker, struct set members)
{
    checker_adopt(checker, members);
    return checker_find_refuting(checker, NULL) == NO_VAR;
}

static void keep_generous_model(struct checker *checker)
{
    enum { MOST_CONFLICTS = 30 };
    struct set assumed = checker->problem->assumed;
    if (!checker->in_last_model)
        checker->in_last_model = pool_make(checker->pool, bool, assumed.size);
    sat_prefer(checker->sat, assumed, SAT_PHASE_ONLY);
    if (sat_solve_within(checker->sat, checker_assumptions(checker, 0), MOST_CONFLICTS) ==
        SAT_SATISFIABLE)
        for (size_t member = 0; member < assumed.size; member++)
            checker->in_last_model[member] = sat_holds(checker->sat, assumed.at[member]);
    checker_favour_giving_up(checker);
}

bool checker_allows_small(struct checker *checker, struct set members)
{
    size_t held = 0;
    while (checker->in_last_model && held < members.size &&
           checker->in_last_model[members.at[held]])
        held++;
    if (held && held == members.size)
        return true;
    if (!checker_allows(checker, members))
        return false;
    /* At each power of two, so that models which answer for nothing cost next to nothing. */
    uint32_t asked = ++checker->small_sets;
    if (asked > 2 && !(asked & (asked - 1)) && checker_scenario_count(checker) == 1)
        keep_generous_model(checker);
    return true;
}

/* A scenario may assume a member's literal too, so the core is met with what was adopted. */
void checker_core(struct checker *checker, numbers *core)
{
    struct set lits = sat_core(checker->sat);
    array_reserve(checker->pool, core, lits.size);
    core->size = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < lits.size; i++) {
            uint32_t member = checker->member_of[lit_var(lits.at[i])];
            if (member != NO_VAR && checker->problem->assumed.at[member] == lits.at[i])
                checker->marks[member] = !pass;
        }
        for (size_t i = 0; !pass && i < checker->adopted; i++) {
            uint32_t member = checker->member_of[lit_var(checker->assumptions.at[i])];
            if (checker->marks[member])
                core->at[core->size++] = member;
        }
    }
}
