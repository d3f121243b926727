#include "core/reasoning/parts.h"

#include "core/reasoning/prover.h"
#include "core/sets/renumbering.h"
#include "core/sets/transpose.h"
#include "core/util/radix_sort.h"

struct splitter {
    struct pool *pool;
    const struct problem *whole;
    struct family clauses; /* none is empty */
    uint32_t *parents;     /* a forest of variables, with a tree for each part */
    struct family clauses_by_root, members_by_root;
    struct renumbering renumbering;
};

static void simplify(struct splitter *s, const struct sat *sat)
{
    numbers rest = {0};
    for (lit literal = 0; literal < 2 * s->whole->vars; literal++)
        if (sat_is_fixed(sat, literal))
            family_add(s->pool, &s->clauses, (struct set){&literal, 1});
    for (size_t index = 0; index < family_size(&s->whole->clauses); index++) {
        struct set clause = family_at(&s->whole->clauses, index);
        bool holds = false;
        rest.size = 0;
        for (size_t i = 0; i < clause.size; i++) {
            holds |= sat_is_fixed(sat, clause.at[i]);
            if (!sat_is_fixed(sat, lit_not(clause.at[i])))
                array_push(s->pool, &rest, clause.at[i]);
        }
        if (!holds && clause_tidy(&rest))
            family_add(s->pool, &s->clauses, set_of(&rest));
        budget_spend(pool_budget(s->pool), 2 + clause.size);
    }
}

static uint32_t root_of(struct splitter *s, lit literal)
{
    uint32_t var = lit_var(literal);
    while (s->parents[var] != var)
        var = s->parents[var] = s->parents[s->parents[var]];
    return var;
}

static void add_root(struct splitter *s, struct family *roots, lit literal)
{
    uint32_t root = root_of(s, literal);
    family_add(s->pool, roots, (struct set){&root, 1});
}

static void connect(struct splitter *s)
{
    uint32_t vars = s->whole->vars;
    s->parents = pool_make(s->pool, uint32_t, vars);
    for (uint32_t var = 0; var < vars; var++)
        s->parents[var] = var;
    for (size_t index = 0; index < family_size(&s->clauses); index++) {
        struct set clause = family_at(&s->clauses, index);
        for (size_t i = 1; i < clause.size; i++) {
            uint32_t root = root_of(s, clause.at[i]);
            s->parents[root] = root_of(s, clause.at[0]);
        }
    }
    struct family clause_roots = {0}, member_roots = {0};
    for (size_t index = 0; index < family_size(&s->clauses); index++)
        add_root(s, &clause_roots, family_at(&s->clauses, index).at[0]);
    for (size_t member = 0; member < s->whole->assumed.size; member++)
        add_root(s, &member_roots, s->whole->assumed.at[member]);
    s->clauses_by_root = family_transpose(s->pool, &clause_roots, vars);
    s->members_by_root = family_transpose(s->pool, &member_roots, vars);
}

static bool has_goal(struct splitter *s, uint32_t root)
{
    return s->whole->goal != NO_LIT && root_of(s, s->whole->goal) == root;
}

static struct part cut_out(struct splitter *s, uint32_t root)
{
    struct pool *pool = pool_child(s->pool);
    struct set clauses = family_at(&s->clauses_by_root, root);
    struct set members = family_at(&s->members_by_root, root);
    struct problem problem = {.kind = s->whole->kind, .goal = NO_LIT};
    s->renumbering.old.size = 0; /* no variable comes twice, so the old entries do no harm */
    for (size_t index = 0; index < clauses.size; index++) {
        struct set clause = family_at(&s->clauses, clauses.at[index]);
        for (size_t i = 0; i < clause.size; i++)
            array_push(pool, &problem.clauses.items, renumber(&s->renumbering, clause.at[i]));
        array_push(pool, &problem.clauses.ends, problem.clauses.items.size);
    }
    lit *assumed = pool_make(pool, lit, members.size);
    for (size_t i = 0; i < members.size; i++)
        assumed[i] = renumber(&s->renumbering, s->whole->assumed.at[members.at[i]]);
    if (has_goal(s, root))
        problem.goal = renumber(&s->renumbering, s->whole->goal);
    problem.assumed = (struct set){assumed, members.size};
    problem.vars = (uint32_t)s->renumbering.old.size;
    budget_spend(pool_budget(pool), 100 + problem.clauses.items.size);
    return (struct part){pool, problem, s->renumbering.old.at, members.at};
}

static struct radix_word size_key(const void *clauses_by_root, uint32_t root, size_t depth)
{
    (void)depth;
    return (struct radix_word){family_at(clauses_by_root, root).size, true};
}

bool parts_visit(struct pool *pool, const struct problem *problem, struct engine_report *report,
                 part_visitor *visitor, void *argument)
{
    struct splitter s = {.pool = pool_child(pool), .whole = problem};
    struct sat *sat = prover_load(s.pool, problem, report);
    if (!sat_solve(sat, (struct set){0})) {
        pool_delete(s.pool);
        return false;
    }
    simplify(&s, sat);
    sat_delete(sat);
    connect(&s);
    s.renumbering = renumbering_make(s.pool, problem->vars);
    numbers roots = {0};
    for (uint32_t root = 0; root < problem->vars; root++)
        if (family_at(&s.members_by_root, root).size || has_goal(&s, root))
            array_push(s.pool, &roots, root);
    radix_sort(s.pool, roots.at, roots.size, size_key, &s.clauses_by_root);
    array_each (root, &roots) {
        struct part part = cut_out(&s, *root);
        visitor(&part, argument);
        pool_delete(part.pool);
    }
    pool_delete(s.pool);
    return true;
}
