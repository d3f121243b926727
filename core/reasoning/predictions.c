#include "core/reasoning/predictions.h"

#include "core/reasoning/backbone.h"

struct predictor {
    const struct theory *theory;
    struct prover prover;
    struct backbone backbone;
    size_t depth;     /* of the assumptions that all diagnoses share */
    numbers disputed; /* the members that some diagnosis gives up */
    bool *given_up;   /* for each member; all false between uses */
};

/* What no diagnosis gives up is assumed once and for all. The first diagnoses' members go last, so
 * that each search keeps the work on those of the later ones. */
static void assume_undisputed(struct predictor *p, const struct family *diagnoses)
{
    const struct theory *theory = p->theory;
    size_t scenarios = family_size(&theory->scenarios);
    if (scenarios)
        prover_assume(&p->prover, family_at(&theory->scenarios, scenarios - 1));
    for (size_t i = diagnoses->items.size; i--;) {
        uint32_t member = diagnoses->items.at[i];
        if (!p->given_up[member])
            array_push(p->prover.pool, &p->disputed, member);
        p->given_up[member] = true;
    }
    for (size_t member = 0; member < theory->assumed.size; p->given_up[member++] = false)
        if (!p->given_up[member])
            array_push(p->prover.pool, &p->prover.assumed, theory->assumed.at[member]);
    p->depth = p->prover.assumed.size;
}

static bool predict(struct predictor *p, struct set diagnosis)
{
    for (size_t i = 0; i < diagnosis.size; i++)
        p->given_up[diagnosis.at[i]] = true;
    p->prover.assumed.size = p->depth;
    array_each (member, &p->disputed) {
        if (!p->given_up[*member])
            array_push(p->prover.pool, &p->prover.assumed, p->theory->assumed.at[*member]);
        p->given_up[*member] = false;
    }
    return backbone_find(&p->backbone);
}

/* A new test vector may show no fault yet. What is open even with nothing given up is then open
 * under every diagnosis, and need not be asked about again. */
static void forget_what_is_always_open(struct predictor *p)
{
    if (family_size(&p->theory->scenarios) < 2 || !predict(p, (struct set){0}))
        return;
    memset(p->backbone.wanted, 0, 2 * (size_t)p->backbone.vars * sizeof(bool));
    array_each (literal, &p->backbone.literals)
        p->backbone.wanted[*literal] = true;
}

struct predictions predictions_tally(const struct theory *theory, const struct family *diagnoses,
                                     const double *weights, struct set candidates,
                                     struct answer *answer)
{
    struct pool *pool = theory->query->pool;
    struct predictor p = {.theory = theory,
                          .prover = prover_make(theory, answer),
                          .given_up = pool_make(pool, bool, theory->assumed.size)};
    p.backbone = backbone_make(&p.prover, theory_vars(theory));
    for (size_t i = 0; i < candidates.size; i++)
        if (encoding_find(theory->encoding, lit_var(candidates.at[i])) != NO_VAR) {
            lit literal = theory_literal(theory, candidates.at[i]);
            p.backbone.wanted[literal] = p.backbone.wanted[lit_not(literal)] = true;
        }
    assume_undisputed(&p, diagnoses);
    forget_what_is_always_open(&p);
    struct predictions tally = {pool_make(pool, double, 2 * (size_t)p.backbone.vars),
                                pool_make(pool, size_t, 2 * (size_t)p.backbone.vars), 0};
    for (; tally.voters < family_size(diagnoses) && weights[tally.voters] > 0; tally.voters++) {
        predict(&p, family_at(diagnoses, tally.voters));
        array_each (literal, &p.backbone.literals) {
            tally.support[*literal] += weights[tally.voters];
            tally.votes[*literal]++;
        }
    }
    return tally;
}
