/* Filters, scores and preferences, by comparing every set with every other. */
#include "tests/unit/truth.h"

static bool gives_up(query_function *function)
{
    return function == query_diagnoses || function == query_interpretations;
}

static cube judged(const struct truth *truth, query_function *function, cube set)
{
    return function == query_interpretations ? truth->h & ~set : set;
}

double truth_score(const struct truth *truth, query_function *function, enum measure measure,
                   cube set)
{
    set = judged(truth, function, set);
    double cost = 0, chance = 1;
    for (cube rest = truth->h; rest; rest &= rest - 1) {
        struct assumption assumption = truth_attributes(truth, (lit)__builtin_ctz(rest));
        bool is_in = set >> assumption.literal & 1;
        cost += is_in ? assumption.cost : 0;
        if (is_in || gives_up(function))
            chance *=
                is_in && gives_up(function) ? 1 - assumption.probability : assumption.probability;
    }
    return measure == MEASURE_SIZE   ? __builtin_popcount(set)
           : measure == MEASURE_COST ? cost
                                     : chance;
}

/* A bit for each level that the set touches, and the worst one highest. */
static uint32_t levels_of(const struct truth *truth, query_function *function, cube set)
{
    uint32_t levels = 0;
    for (; set; set &= set - 1) {
        uint32_t level = truth_attributes(truth, (lit)__builtin_ctz(set)).level;
        levels |= 1U << (gives_up(function) ? 31 - level : level);
    }
    return levels;
}

static bool has_lower_top(uint32_t mine, uint32_t theirs)
{
    return mine < theirs && mine < (mine ^ theirs);
}

static bool beats(const struct truth *truth, query_function *function, cube e, cube f)
{
    const struct choice *choice = &truth->query->choice;
    if (choice->preference == PREFERENCE_WEIGHTS) {
        double a = truth_score(truth, function, choice->preferred, e);
        double b = truth_score(truth, function, choice->preferred, f);
        return choice->preferred == MEASURE_PROBABILITY ? a > b * (1 + 1e-9) : a < b * (1 - 1e-9);
    }
    e = judged(truth, function, e);
    f = judged(truth, function, f);
    cube shared = choice->preference == PREFERENCE_ELITIST ? e & f : 0;
    uint32_t mine = levels_of(truth, function, e & ~shared);
    uint32_t theirs = levels_of(truth, function, f & ~shared);
    return choice->preference == PREFERENCE_WEAK_WORST_IN ? mine < theirs
                                                          : has_lower_top(mine, theirs);
}

static bool passes(const struct truth *truth, query_function *function, cube set)
{
    const struct choice *choice = &truth->query->choice;
    for (size_t i = 0; i < family_size(&choice->where_in); i++)
        if (!(cube_of(family_at(&choice->where_in, i)) & set) &&
            !(cube_of(family_at(&choice->where_out, i)) & ~set))
            return false;
    size_t size = (size_t)__builtin_popcount(judged(truth, function, set));
    return !(cube_of(choice->containing) & ~set) && !(cube_of(choice->excluding) & set) &&
           (!choice->has_max_size || size <= choice->max_size);
}

numbers truth_choose(const struct truth *truth, query_function *function, numbers sets)
{
    numbers passed = {0}, best = {0};
    array_each (set, &sets)
        if (passes(truth, function, *set))
            array_push(truth->pool, &passed, *set);
    if (!truth->query->choice.preference)
        return passed;
    array_each (set, &passed) {
        bool is_beaten = false;
        array_each (other, &passed)
            is_beaten = is_beaten || beats(truth, function, *other, *set);
        if (!is_beaten)
            array_push(truth->pool, &best, *set);
    }
    return best;
}
