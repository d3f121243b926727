/* A decision tree, walked depth first. A model under the present path is trimmed to a cube, whose
 * further literals lengthen the path. Then the deepest literal not yet flipped is flipped. */
#include "core/query/cover.h"

#include "core/answer/gather.h"
#include "core/reasoning/prover.h"
#include "core/reasoning/trimmer.h"

struct walk {
    const struct theory *theory;
    struct prover prover; /* what it assumes is the path */
    struct trimmer *trimmer;
    bool *on_path, *is_flipped; /* for each variable */
    numbers further, cube;
};

static void extend_path(struct walk *walk)
{
    struct prover *prover = &walk->prover;
    struct set model = sat_trail(prover->sat);
    trimmer_start(walk->trimmer, prover->sat);
    for (size_t i = model.size; i--;) {
        lit literal = model.at[i];
        if (!walk->on_path[lit_var(literal)] && !theory_is_helper(walk->theory, lit_var(literal)) &&
            !trimmer_drop(walk->trimmer, literal))
            array_push(prover->pool, &walk->further, literal);
    }
    while (walk->further.size) {
        lit literal = array_pop(&walk->further);
        array_push(prover->pool, &prover->assumed, literal);
        walk->on_path[lit_var(literal)] = true;
        walk->is_flipped[lit_var(literal)] = sat_is_fixed(prover->sat, literal);
    }
}

static void gather_path(struct walk *walk, struct answer *answer)
{
    walk->cube.size = 0;
    array_each (literal, &walk->prover.assumed)
        array_push(walk->prover.pool, &walk->cube, theory_symbolic(walk->theory, *literal));
    gather_set(answer, set_of(&walk->cube));
}

/* False when the whole tree has been walked. */
static bool flip_deepest(struct walk *walk)
{
    numbers *path = &walk->prover.assumed;
    while (path->size && walk->is_flipped[lit_var(array_last(path))])
        walk->on_path[lit_var(array_pop(path))] = false;
    if (!path->size)
        return false;
    array_last(path) = lit_not(array_last(path));
    walk->is_flipped[lit_var(array_last(path))] = true;
    return true;
}

void cover_list(const struct theory *theory, struct answer *answer)
{
    struct pool *pool = theory->query->pool;
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    struct walk walk = {.theory = theory,
                        .prover = {pool, prover_load(pool, &problem, &answer->report), {0}},
                        .trimmer = trimmer_new(pool, &problem),
                        .on_path = pool_make(pool, bool, problem.vars),
                        .is_flipped = pool_make(pool, bool, problem.vars)};
    do {
        if (prover_solve(&walk.prover)) {
            extend_path(&walk);
            gather_path(&walk, answer);
        }
    } while (flip_deepest(&walk));
}
