/* The order of the passes, and the way in and out of a draft. */
#include "core/simplify/simplify.h"

#include "core/simplify/draft.h"

/* Another round must promise to remove one variable for this many clauses that it reads. */
enum { CLAUSES_FOR_A_VARIABLE = 100, MOST_ROUNDS = 40 };

static void add_units(struct draft *draft, struct set lits)
{
    for (size_t i = 0; i < lits.size; i++)
        family_add(draft->pool, &draft->clauses, (struct set){lits.at + i, 1});
}

static struct draft draft_of(struct pool *pool, const struct problem *problem)
{
    struct draft draft =
        draft_make(pool, &problem->clauses, problem->vars, problem->vars + problem->assumed.size);
    const struct family *scenarios = &problem->scenarios;
    array_append(draft.pool, &draft.assumed, problem->assumed.at, problem->assumed.size);
    add_units(&draft, problem->facts);
    if (family_size(scenarios) == 1)
        add_units(&draft, family_at(scenarios, 0));
    else
        array_each (literal, &scenarios->items)
            draft.roles[lit_var(*literal)] = ROLE_PINNED;
    if (problem->kind == PROBLEM_LABEL)
        draft.roles[lit_var(problem->goal)] = ROLE_PINNED;
    draft_rewrite(&draft, draft_identity(&draft));
    return draft;
}

/* A member that always holds is as harmless as one in no clause, so it gets no unit. */
static void restore_fixed_literals(struct draft *draft)
{
    draft_mark(draft, set_of(&draft->assumed), true);
    array_each (literal, &draft->fixed)
        if (!draft->marks[*literal] || draft->roles[lit_var(*literal)] & ROLE_PINNED)
            add_units(draft, (struct set){literal, 1});
}

static numbers renumbered(struct pool *pool, const lit *map, struct set lits)
{
    numbers copy = {0};
    array_append(pool, &copy, lits.at, lits.size);
    array_each (literal, &copy)
        *literal = lit_image(map, *literal);
    return copy;
}

static struct family renumbered_family(struct pool *pool, const lit *map,
                                       const struct family *family)
{
    struct family copy = {.items = renumbered(pool, map, set_of(&family->items))};
    array_append(pool, &copy.ends, family->ends.at, family->ends.size);
    return copy;
}

/* Numbers the variables that are left without gaps, turns the members positive, and ends the draft.
 */
static struct problem problem_of(struct pool *pool, struct draft *draft, const struct problem *from)
{
    restore_fixed_literals(draft);
    struct problem problem = {.kind = from->kind};
    lit *map = pool_make(draft->pool, lit, draft->vars);
    array_each (literal, &draft->clauses.items)
        map[lit_var(*literal)] = true;
    for (uint32_t var = 0; var < draft->vars; var++)
        if (map[var] || draft->roles[var])
            map[var] = lit_make(problem.vars++, false);
    array_each (assumed, &draft->assumed)
        map[lit_var(*assumed)] ^= lit_is_negated(*assumed);
    problem.clauses = renumbered_family(pool, map, &draft->clauses);
    numbers assumed = renumbered(pool, map, set_of(&draft->assumed));
    problem.assumed = set_of(&assumed);
    if (family_size(&from->scenarios) > 1)
        problem.scenarios = renumbered_family(pool, map, &from->scenarios);
    if (from->kind == PROBLEM_LABEL)
        problem.goal = lit_image(map, from->goal);
    pool_delete(draft->pool);
    return problem;
}

static bool has_only_members(const struct draft *draft)
{
    array_each (literal, &draft->clauses.items)
        if (!(draft->roles[lit_var(*literal)] & ROLE_MEMBER))
            return false;
    return true;
}

static void shrink(struct draft *draft)
{
    if (!draft_propagate(draft))
        return;
    draft_merge_equivalents(draft);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (!draft_propagate(draft))
            return;
        size_t gone = draft_eliminate(draft, 0);
        if (gone * CLAUSES_FOR_A_VARIABLE <= family_size(&draft->clauses))
            break;
        draft_subsume(draft, false);
    }
    draft_propagate(draft);
}

struct problem simplify(struct pool *pool, const struct problem *problem)
{
    struct draft draft = draft_of(pool, problem);
    draft_separate_members(&draft);
    shrink(&draft);
    return problem_of(pool, &draft, problem);
}

struct problem simplify_fully(struct pool *pool, const struct problem *problem)
{
    struct draft draft = draft_of(pool, problem);
    draft_select_all(&draft);
    for (size_t slack = 0; draft_propagate(&draft) && !has_only_members(&draft);) {
        if (!draft_eliminate(&draft, slack))
            slack = 2 * slack + 1;
        draft_subsume(&draft, true);
    }
    draft_subsume(&draft, true);
    return problem_of(pool, &draft, problem);
}

uint32_t *simplify_selectors(struct pool *pool, const struct problem *problem)
{
    uint32_t *members = pool_make(pool, uint32_t, problem->vars);
    memset(members, 0xFF, problem->vars * sizeof *members);
    for (uint32_t member = 0; member < problem->assumed.size; member++)
        members[lit_var(problem->assumed.at[member])] = member;
    array_each (literal, &problem->clauses.items) {
        uint32_t *member = &members[lit_var(*literal)];
        if (*member != NO_VAR && problem->assumed.at[*member] == *literal)
            *member = NO_VAR;
    }
    array_each (literal, &problem->scenarios.items)
        members[lit_var(*literal)] = NO_VAR;
    if (problem->kind == PROBLEM_LABEL)
        members[lit_var(problem->goal)] = NO_VAR;
    return members;
}

bool simplify_read_nogoods(struct pool *pool, const struct problem *problem, struct family *nogoods)
{
    const struct family *clauses = &problem->clauses;
    uint32_t *members = simplify_selectors(pool, problem);
    bool is_plain = !family_size(&problem->scenarios);
    for (size_t i = 0; is_plain && i < clauses->items.size; i++)
        is_plain = members[lit_var(clauses->items.at[i])] != NO_VAR;
    if (is_plain && nogoods) {
        *nogoods = (struct family){0};
        array_reserve(pool, &nogoods->items, clauses->items.size);
        array_each (literal, &clauses->items)
            array_push(pool, &nogoods->items, members[lit_var(*literal)]);
        array_append(pool, &nogoods->ends, clauses->ends.at, clauses->ends.size);
    }
    pool_free(pool, members);
    return is_plain;
}
