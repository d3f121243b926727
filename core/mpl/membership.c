#include "core/mpl/membership.h"

#include "core/mpl/checker.h"
#include "core/sets/transpose.h"
#include "core/simplify/simplify.h"
#include "core/util/random.h"

enum {
    CONFLICTS_BETWEEN_CHECKS = 100,
    LONGEST_REMEMBERED = 64,
    WIDE_REPAIR_ODDS = 6, /* one in so many */
};

/* A literal of the proposer which says that a clause is false everywhere but in some places.
 * Repairs overlap, and sharing these lets what is learned about one serve for others. */
struct failure {
    uint64_t places;
    lit literal;
    uint32_t next; /* of the same clause, plus one; or 0 */
};

struct membership {
    struct pool *pool;
    const struct problem *problem;
    struct sat_statistics *statistics;
    struct checker *checker;
    uint32_t *selectors;
    struct family occurrences;
    numbers innocent;  /* the literals of members in no nogood, which every best model has */
    numbers reference; /* by variable: a model that lacks few members */
    uint64_t random;

    struct sat *proposer;
    ARRAY(struct failure) failures;
    uint32_t *first_failure; /* by clause, plus one; or 0 */

    numbers aim;      /* what a repair comes as near to as it can */
    bool *holds;      /* by literal: the proposed model, as repaired so far */
    bool *is_changed; /* by variable */
    numbers change;   /* the literals that the repair makes true */
    numbers clause;
};

static lit value_in(const struct sat *sat, uint32_t var)
{
    return lit_make(var, !sat_holds(sat, lit_make(var, false)));
}

static bool is_member(const struct membership *self, uint32_t var)
{
    return self->checker->member_of[var] != NO_VAR;
}

struct membership *membership_new(struct pool *pool, const struct problem *problem,
                                  struct sat_statistics *statistics)
{
    assert(!family_size(&problem->scenarios));
    size_t literals = 2 * (size_t)problem->vars;
    struct membership *self = pool_make(pool, struct membership, 1);
    *self = (struct membership){.pool = pool,
                                .problem = problem,
                                .statistics = statistics,
                                .checker = checker_new(pool, problem, statistics),
                                .selectors = simplify_selectors(pool, problem),
                                .occurrences = family_transpose(pool, &problem->clauses, literals),
                                .first_failure =
                                    pool_make(pool, uint32_t, family_size(&problem->clauses)),
                                .holds = pool_make(pool, bool, literals),
                                .is_changed = pool_make(pool, bool, problem->vars)};
    sat_prefer(self->checker->sat, problem->assumed, SAT_BY_ACTIVITY);
    sat_solve(self->checker->sat, (struct set){0});
    for (uint32_t var = 0; var < problem->vars; var++)
        array_push(pool, &self->reference, value_in(self->checker->sat, var));
    return self;
}

/* Its models have all the members that they can, or most repairs would be trivial. */
static void start_proposer(struct membership *self, lit wanted)
{
    const struct problem *problem = self->problem;
    self->proposer = sat_new(self->pool, problem->vars);
    sat_report_to(self->proposer, self->statistics);
    self->failures.size = 0;
    memset(self->first_failure, 0, family_size(&problem->clauses) * sizeof *self->first_failure);
    array_each (literal, &self->innocent)
        sat_add_lits(self->proposer, *literal);
    sat_add_lits(self->proposer, lit_not(wanted));
    sat_add_all(self->proposer, &problem->clauses);
    sat_prefer(self->proposer, problem->assumed, SAT_BY_ACTIVITY);
}

/* Looks for a model that has `member` too, near the proposed one or else near the reference. */
static bool is_repaired(struct membership *self, uint32_t member, bool is_wide, numbers *members)
{
    const struct problem *problem = self->problem;
    self->aim.size = self->change.size = members->size = 0;
    for (uint32_t var = 0; var < problem->vars; var++) {
        lit literal = value_in(self->proposer, var);
        array_push(self->pool, &self->aim,
                   is_wide && !is_member(self, var) ? self->reference.at[var] : literal);
        self->holds[literal] = true;
        self->holds[lit_not(literal)] = self->is_changed[var] = false;
    }
    random_shuffle(&self->random, self->aim.at, self->aim.size);
    sat_prefer(self->checker->sat, set_of(&self->aim), SAT_AS_LISTED);
    for (uint32_t other = 0; other < problem->assumed.size; other++)
        if (self->holds[problem->assumed.at[other]] || other == member)
            array_push(self->pool, members, other);
    return checker_allows(self->checker, set_of(members));
}

static void make_true(struct membership *self, lit literal)
{
    self->holds[literal] = self->is_changed[lit_var(literal)] = true;
    self->holds[lit_not(literal)] = false;
    array_push(self->pool, &self->change, literal);
}

/* Takes from the checker's model only as much as adopting `wanted` needs. A wide repair also takes
 * all that agrees with the reference: it undoes any faults there that merely cancel one another,
 * of which narrow repairs would meet every combination. */
static void find_change(struct membership *self, lit wanted, bool is_wide)
{
    make_true(self, wanted);
    for (uint32_t var = 0; is_wide && var < self->problem->vars; var++)
        if (!is_member(self, var) && sat_holds(self->checker->sat, self->reference.at[var]))
            make_true(self, self->reference.at[var]);
    for (size_t next = 0; next < self->change.size; next++) {
        struct set hurt = family_at(&self->occurrences, lit_not(self->change.at[next]));
        for (size_t index = 0; index < hurt.size; index++) {
            struct set clause = family_at(&self->problem->clauses, hurt.at[index]);
            lit mender = NO_LIT;
            size_t i = 0;
            for (; i < clause.size && !self->holds[clause.at[i]]; i++)
                if (sat_holds(self->checker->sat, clause.at[i]))
                    mender = clause.at[i];
            if (i == clause.size)
                make_true(self, mender);
        }
        budget_spend(pool_budget(self->pool), 1 + 2 * hurt.size);
    }
}

/* A literal that says that the change breaks a clause, or NO_LIT if it satisfies it. */
static lit failure_of(struct membership *self, uint32_t index)
{
    struct set clause = family_at(&self->problem->clauses, index);
    struct failure failure = {.next = self->first_failure[index]};
    for (size_t i = 0; i < clause.size; i++) {
        if (self->is_changed[lit_var(clause.at[i])] && self->holds[clause.at[i]])
            return NO_LIT;
        failure.places |= (uint64_t)self->is_changed[lit_var(clause.at[i])]
                          << i % LONGEST_REMEMBERED;
    }
    for (uint32_t old = failure.next; old; old = self->failures.at[old - 1].next)
        if (self->failures.at[old - 1].places == failure.places)
            return self->failures.at[old - 1].literal;
    failure.literal = lit_make(sat_add_vars(self->proposer, 1), false);
    for (size_t i = 0; i < clause.size; i++)
        if (!self->is_changed[lit_var(clause.at[i])])
            sat_add_lits(self->proposer, lit_not(failure.literal), lit_not(clause.at[i]));
    if (clause.size <= LONGEST_REMEMBERED) {
        array_push(self->pool, &self->failures, failure);
        self->first_failure[index] = (uint32_t)self->failures.size;
    }
    return failure.literal;
}

/* A change makes no member false, so it repairs any model in which it breaks no clause. */
static void demand_failure(struct membership *self)
{
    self->clause.size = 0;
    array_each (literal, &self->change) {
        struct set hurt = family_at(&self->occurrences, lit_not(*literal));
        for (size_t i = 0; i < hurt.size; i++) {
            lit failure = failure_of(self, hurt.at[i]);
            if (failure != NO_LIT)
                array_push(self->pool, &self->clause, failure);
        }
    }
    sat_add(self->proposer, set_of(&self->clause));
}

enum membership_verdict membership_decide(struct membership *self, uint32_t member, uint64_t ticks,
                                          numbers *nogood)
{
    const struct budget *budget = pool_budget(self->pool);
    lit wanted = self->problem->assumed.at[member];
    enum membership_verdict verdict = MEMBERSHIP_OPEN;
    start_proposer(self, wanted);
    for (uint64_t end = budget->ticks + ticks; verdict == MEMBERSHIP_OPEN && budget->ticks < end;) {
        enum sat_result result =
            sat_solve_within(self->proposer, (struct set){0}, CONFLICTS_BETWEEN_CHECKS);
        bool is_wide = !random_pick(&self->random, WIDE_REPAIR_ODDS);
        if (result == SAT_UNSATISFIABLE) {
            array_push(self->pool, &self->innocent, wanted);
            verdict = MEMBERSHIP_OUT;
        } else if (result == SAT_SATISFIABLE && is_repaired(self, member, is_wide, nogood)) {
            find_change(self, wanted, is_wide);
            demand_failure(self);
        } else if (result == SAT_SATISFIABLE) {
            checker_core(self->checker, nogood);
            checker_shrink_apart(self->checker, nogood, NULL, self->selectors, self->statistics);
            verdict = MEMBERSHIP_IN;
        }
    }
    sat_delete(self->proposer);
    return verdict;
}
