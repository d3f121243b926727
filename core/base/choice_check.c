/* What a choice must be, to get into a base. */
#include "core/base/change.h"

#include <math.h>
#include <stdio.h>

/* The protocol's 1e-6, with room for the rounding of a sum that is just that far off. */
#define PRIORS_TOLERANCE 1.000001e-6

/* A literal whose symbol comes twice, or NO_LIT. `opposed` says whether the two differ in sign. */
static lit find_repeat(struct pool *pool, struct set literals, bool *opposed)
{
    numbers sorted = {0};
    array_append(pool, &sorted, literals.at, literals.size);
    numbers_sort(sorted.at, sorted.size);
    lit repeat = NO_LIT;
    for (size_t i = 1; i < sorted.size && repeat == NO_LIT; i++)
        if (lit_var(sorted.at[i]) == lit_var(sorted.at[i - 1])) {
            repeat = sorted.at[i - 1];
            *opposed = sorted.at[i] != repeat;
        }
    array_free(pool, &sorted);
    return repeat;
}

static const char *sign_of(lit literal)
{
    return lit_is_negated(literal) ? "-" : "";
}

static bool find_fault_in_priors(const struct change *change, const struct statement *choice,
                                 struct error *why)
{
    double sum = 0;
    for (size_t i = 0; i < choice->body.size; i++) {
        lit value = choice->body.at[i];
        if (!(choice->priors[i] >= 0 && choice->priors[i] <= 1)) {
            error_set(why, ERROR_PARAMS, "gives \"%s%s\" the prior %.10g, which is not from 0 to 1",
                      sign_of(value), change_name(change, lit_var(value)), choice->priors[i]);
            return true;
        }
        sum += choice->priors[i];
    }
    if (fabs(sum - 1) <= PRIORS_TOLERANCE)
        return false;
    error_set(why, ERROR_PARAMS, "has priors that sum to %.10g, not to 1", sum);
    return true;
}

static bool find_fault(struct change *change, const struct statement *choice, struct error *why)
{
    const char *fault = choice->name ? symbol_fault(choice->name, strlen(choice->name)) : NULL;
    if (fault) {
        error_set(why, ERROR_PARAMS, "has a name that %s", fault);
        return true;
    }
    bool opposed = false;
    lit repeat = find_repeat(change_pool(change), choice->body, &opposed);
    if (repeat == NO_LIT)
        return choice->priors && find_fault_in_priors(change, choice, why);
    error_set(why, ERROR_PARAMS, "has the value \"%s%s\" %s", sign_of(repeat),
              change_name(change, lit_var(repeat)),
              opposed ? "and its negation, but its symbols must be distinct" : "twice");
    return true;
}

bool change_find_choice_fault(struct change *change, const struct statement *choice,
                              struct error *fault)
{
    assert(choice->form == STATEMENT_CHOICE);
    struct error why;
    if (!find_fault(change, choice, &why))
        return false;
    if (choice->name && !symbol_fault(choice->name, strlen(choice->name)))
        error_set(fault, ERROR_PARAMS, "the choice \"%s\" %s", choice->name, why.message);
    else if (choice->body.size)
        error_set(fault, ERROR_PARAMS, "the choice that starts with \"%s%s\" %s",
                  sign_of(choice->body.at[0]), change_name(change, lit_var(choice->body.at[0])),
                  why.message);
    else
        error_set(fault, ERROR_PARAMS, "the choice with no values %s", why.message);
    return true;
}
