/* Shrinking an inconsistent set to a nogood, by deletion with cores and model rotation; and a set
 * to give up to a diagnosis. */
#include "core/mpl/checker.h"
#include "core/mpl/rotation.h"
#include "core/simplify/restrict.h"

void checker_note_necessary(struct checker *checker, uint32_t member, uint8_t *standings,
                            numbers *found)
{
    standings[member] = STANDING_NECESSARY;
    array_push(checker->pool, found, member);
    if (family_size(&checker->problem->scenarios))
        return;
    if (!checker->rotation)
        checker->rotation = rotation_new(checker->pool, checker->problem);
    rotation_run(checker->rotation, checker->sat, member, standings, found);
}

/* Puts out the undecided members that the last refutation did not use. */
static void keep_only_core(struct checker *checker, numbers *undecided, numbers *core)
{
    checker_core(checker, core);
    array_each (member, undecided)
        if (checker->standings[*member] == STANDING_IN)
            checker->standings[*member] = STANDING_OUT;
    array_each (member, core)
        if (checker->standings[*member] == STANDING_OUT)
            checker->standings[*member] = STANDING_IN;
}

static void drop_decided(const uint8_t *standings, numbers *undecided)
{
    size_t kept = 0;
    array_each (member, undecided)
        if (standings[*member] == STANDING_IN)
            undecided->at[kept++] = *member;
    undecided->size = kept;
}

/* With `is_last_use`, a member that is found necessary becomes a fact. */
static void shrink(struct checker *checker, numbers *set, struct shrinker *shrinker,
                   bool is_last_use)
{
    struct pool *pool = checker->pool;
    uint8_t *standings = checker->standings;
    numbers undecided = {0}, trial = {0};
    array_append(pool, &undecided, set->at, set->size);
    array_each (member, &undecided)
        standings[*member] = STANDING_IN;
    set->size = 0;
    if (shrinker)
        shrinker->recall(shrinker, standings, set);
    size_t facts = 0;
    for (drop_decided(standings, &undecided); undecided.size; drop_decided(standings, &undecided)) {
        uint32_t member = array_pop(&undecided);
        for (; is_last_use && facts < set->size; facts++)
            sat_add_lits(checker->sat, checker->problem->assumed.at[set->at[facts]]);
        trial.size = 0;
        array_append(pool, &trial, set->at + facts, set->size - facts);
        array_append(pool, &trial, undecided.at, undecided.size);
        budget_spend(pool_budget(pool), trial.size / 4);
        if (shrinker ? shrinker->allows(shrinker, set_of(&trial))
                     : checker_allows(checker, set_of(&trial))) {
            checker_note_necessary(checker, member, standings, set);
            continue;
        }
        standings[member] = STANDING_OUT;
        keep_only_core(checker, &undecided, &trial);
        if (shrinker)
            shrinker->recall(shrinker, standings, set);
    }
    array_each (member, set)
        standings[*member] = STANDING_OUT;
    array_free(pool, &undecided);
    array_free(pool, &trial);
}

void checker_shrink(struct checker *checker, numbers *set, struct shrinker *shrinker)
{
    shrink(checker, set, shrinker, false);
}

/* Moves to the front the members that `shrinker` knows to be necessary, and counts them. */
static size_t recall_necessary(struct checker *checker, numbers *set, struct shrinker *shrinker)
{
    numbers sorted = {0};
    array_each (member, set)
        checker->standings[*member] = STANDING_IN;
    shrinker->recall(shrinker, checker->standings, &sorted);
    size_t necessary = sorted.size;
    array_each (member, set) {
        if (checker->standings[*member] == STANDING_IN)
            array_push(checker->pool, &sorted, *member);
        checker->standings[*member] = STANDING_OUT;
    }
    set->size = 0;
    array_append(checker->pool, set, sorted.at, sorted.size);
    array_free(checker->pool, &sorted);
    return necessary;
}

void checker_shrink_apart(struct checker *checker, numbers *set, struct shrinker *shrinker,
                          const uint32_t *selectors, struct sat_statistics *statistics)
{
    size_t necessary = shrinker ? recall_necessary(checker, set, shrinker) : 0;
    if (necessary == set->size)
        return;
    struct pool *pool = pool_child(checker->pool);
    struct problem part = restrict_problem(pool, checker->problem, selectors, set_of(set));
    for (size_t i = 0; i < necessary; i++)
        family_add(pool, &part.clauses, (struct set){part.assumed.at + i, 1});
    part.assumed = (struct set){part.assumed.at + necessary, set->size - necessary};
    numbers kept = {0};
    for (uint32_t member = 0; member < part.assumed.size; member++)
        array_push(pool, &kept, member);
    shrink(checker_new(pool, &part, statistics), &kept, NULL, true);
    array_each (member, &kept)
        *member = set->at[necessary + *member];
    set->size = necessary;
    array_append(checker->pool, set, kept.at, kept.size);
    pool_delete(pool);
}

/* By MPL's rule, one model adopts as many of the members as can be. */
static void adopt_greedily(struct checker *checker, numbers *set)
{
    checker_adopt_all_but(checker, set_of(set));
    array_each (member, set)
        *member = checker->problem->assumed.at[*member];
    sat_prefer(checker->sat, set_of(set), SAT_BY_ACTIVITY);
    sat_solve(checker->sat, checker_assumptions(checker, 0));
    struct set denied = sat_denied(checker->sat);
    for (set->size = 0; set->size < denied.size; set->size++)
        set->at[set->size] = checker->member_of[lit_var(denied.at[set->size])];
    checker_favour_giving_up(checker);
}

/* Moves to the front the members that propagation shows must stay given up, and counts them. */
static size_t find_refuted(struct checker *checker, numbers *set)
{
    size_t count = 0;
    checker_adopt_all_but(checker, set_of(set));
    for (uint32_t scenario = 0; scenario < checker_scenario_count(checker); scenario++) {
        sat_propagate(checker->sat, checker_assumptions(checker, scenario));
        for (size_t i = count; i < set->size; i++) {
            uint32_t member = set->at[i];
            if (sat_holds(checker->sat, lit_not(checker->problem->assumed.at[member]))) {
                set->at[i] = set->at[count];
                set->at[count++] = member;
            }
        }
    }
    return count;
}

void checker_shrink_diagnosis(struct checker *checker, numbers *set)
{
    if (checker_scenario_count(checker) == 1) {
        adopt_greedily(checker, set);
        return;
    }
    /* The last `step` members are tried at once, and twice as many after each success. */
    for (size_t needed = find_refuted(checker, set), step = 1; needed < set->size;) {
        step = step < set->size - needed ? step : set->size - needed;
        checker_adopt_all_but(checker, (struct set){set->at, set->size - step});
        if (checker_find_refuting(checker, NULL) == NO_VAR) {
            set->size -= step;
            step *= 2;
        } else if (step > 1) {
            step /= 2;
        } else {
            uint32_t member = array_last(set);
            array_last(set) = set->at[needed];
            set->at[needed++] = member;
        }
    }
}
