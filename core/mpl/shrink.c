/* Shrinking an inconsistent set to a nogood: by deletion, with cores and model rotation. */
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
