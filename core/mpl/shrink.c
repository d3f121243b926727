/* Shrinking an inconsistent set to a nogood, by deletion with cores and model rotation; and a set
 * to give up to a diagnosis. */
#include "core/mpl/checker.h"
#include "core/mpl/rotation.h"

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

void checker_shrink(struct checker *checker, numbers *set, const uint8_t *known)
{
    struct pool *pool = checker->pool;
    uint8_t *standings = checker->standings;
    numbers undecided = {0}, trial = {0};
    array_append(pool, &undecided, set->at, set->size);
    set->size = 0;
    array_each (member, &undecided) {
        standings[*member] = known ? known[*member] : STANDING_IN;
        if (standings[*member] == STANDING_NECESSARY)
            set->at[set->size++] = *member;
    }
    for (drop_decided(standings, &undecided); undecided.size; drop_decided(standings, &undecided)) {
        uint32_t member = array_pop(&undecided);
        trial.size = 0;
        array_append(pool, &trial, set->at, set->size);
        array_append(pool, &trial, undecided.at, undecided.size);
        if (checker_allows(checker, set_of(&trial))) {
            checker_note_necessary(checker, member, standings, set);
        } else {
            standings[member] = STANDING_OUT;
            keep_only_core(checker, &undecided, &trial);
        }
    }
    array_each (member, set)
        standings[*member] = STANDING_OUT;
    array_free(pool, &undecided);
    array_free(pool, &trial);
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
