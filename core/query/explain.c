/* Why an environment entails a goal, or is inconsistent: a minimal set of statements, and the steps
 * by which unit propagation gets there, if it does. */
#include "core/answer/sort.h"
#include "core/local/local.h"
#include "core/reasoning/derivation.h"
#include "core/reasoning/shrink.h"

struct explanation {
    const struct theory *theory;
    struct answer *answer;
    lit goal;
    struct excerpt excerpt;
    struct derivation derivation;
};

/* Goes on with only the groups that have their flag. */
static void narrow(struct explanation *e, const bool *flags)
{
    numbers slots = excerpt_slots(&e->excerpt, flags, e->theory->query->pool);
    pool_delete(e->excerpt.pool);
    e->excerpt = excerpt_make(e->theory, set_of(&slots), e->goal);
}

static bool *flag_derivation(struct explanation *e)
{
    bool *flags = pool_make(e->excerpt.pool, bool, e->excerpt.slots.size);
    array_each (inference, &e->derivation.inferences)
        if (e->excerpt.groups.at[inference->clause] != NO_GROUP)
            flags[e->excerpt.groups.at[inference->clause]] = true;
    return flags;
}

/* In a derivation each literal has one clause that yields it, so none of these can be spared. That
 * proves no more if a statement has other clauses, or if denying the goal would be a short cut. */
static bool is_plainly_minimal(const struct explanation *e, const bool *flags)
{
    const struct excerpt *excerpt = &e->excerpt;
    if (excerpt->goal != NO_LIT && (array_last(&e->derivation.inferences).literal == NO_LIT ||
                                    theory_is_helper(e->theory, lit_var(e->goal))))
        return false;
    for (size_t i = 1; i < excerpt->groups.size; i++) {
        uint32_t group = excerpt->groups.at[i];
        if (group != NO_GROUP && flags[group] && group == excerpt->groups.at[i - 1])
            return false;
    }
    return true;
}

static uint64_t id_of(const struct explanation *e, uint32_t group)
{
    return snapshot_slot(e->theory->query->snapshot, e->excerpt.slots.at[group]).id;
}

static bool is_helper(const struct explanation *e, lit literal)
{
    return literal != NO_LIT && theory_is_helper(e->theory, e->excerpt.vars.at[lit_var(literal)]);
}

static lit symbolic(const struct explanation *e, lit literal)
{
    if (literal == NO_LIT)
        return NO_LIT;
    uint32_t var = e->excerpt.vars.at[lit_var(literal)];
    return theory_symbolic(e->theory, lit_make(var, lit_is_negated(literal)));
}

struct premises {
    numbers literals;  /* of all steps, end to end, in the answer's pool */
    numbers pending;   /* clauses */
    uint32_t *seen_by; /* for each variable, the last step that came upon it, from 1 */
};

/* Helpers never show: each gives way to the literals that it was derived from. */
static size_t list_premises(struct explanation *e, struct premises *p, struct inference inference)
{
    uint32_t step = (uint32_t)e->answer->steps.size + 1;
    size_t start = p->literals.size;
    if (inference.literal != NO_LIT)
        p->seen_by[lit_var(inference.literal)] = step;
    array_push(e->excerpt.pool, &p->pending, inference.clause);
    while (p->pending.size) {
        struct set clause = family_at(&e->excerpt.clauses, array_pop(&p->pending));
        budget_spend(pool_budget(e->excerpt.pool), 4 * clause.size);
        for (size_t i = 0; i < clause.size; i++) {
            uint32_t var = lit_var(clause.at[i]);
            if (p->seen_by[var] == step)
                continue;
            p->seen_by[var] = step;
            if (is_helper(e, clause.at[i]))
                array_push(e->excerpt.pool, &p->pending, e->derivation.reasons[var]);
            else
                array_push(e->answer->pool, &p->literals, symbolic(e, lit_not(clause.at[i])));
        }
    }
    return p->literals.size - start;
}

static void report_steps(struct explanation *e)
{
    struct answer *answer = e->answer;
    struct premises p = {.seen_by = pool_make(e->excerpt.pool, uint32_t, e->excerpt.vars.size)};
    array_reserve(answer->pool, &p.literals, 1);
    array_each (inference, &e->derivation.inferences) {
        uint32_t group = e->excerpt.groups.at[inference->clause];
        if (group == NO_GROUP || is_helper(e, inference->literal))
            continue;
        struct set from = {NULL, list_premises(e, &p, *inference)};
        array_push(answer->pool, &answer->steps,
                   (struct step){symbolic(e, inference->literal), id_of(e, group), from});
    }
    lit *next = p.literals.at;
    array_each (step, &answer->steps) {
        arrange_literals(e->theory->query, next, step->from.size);
        step->from.at = next;
        next += step->from.size;
    }
}

void query_explain(const struct query *query, struct answer *answer)
{
    struct theory *theory = local_theory(query, LOCAL_EXPLANATION);
    theory_translate(theory, query->environment, &theory->facts);
    struct explanation e = {.theory = theory, .answer = answer};
    e.goal = query->goal.size ? theory_goal(theory, query->goal, false) : NO_LIT;
    e.excerpt = excerpt_make(theory, set_of(&theory->encoding->statements), e.goal);
    e.derivation = derivation_find(&e.excerpt);
    bool is_derived = e.derivation.inferences.size;
    bool *flags = is_derived ? flag_derivation(&e) : shrink_to_core(&e.excerpt, &answer->report);
    answer->holds = flags;
    if (!flags)
        return;
    if (!is_derived || !is_plainly_minimal(&e, flags)) {
        narrow(&e, flags);
        narrow(&e, shrink_to_minimal(&e.excerpt, &answer->report));
        e.derivation = derivation_find(&e.excerpt);
        flags = NULL;
    }
    for (uint32_t group = 0; group < e.excerpt.slots.size; group++)
        if (!flags || flags[group])
            array_push(answer->pool, &answer->statements, id_of(&e, group));
    report_steps(&e);
}
