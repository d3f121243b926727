#include "protocol/formats/tree/laws.h"

#include <math.h>
#include <stdint.h>

static bool is_chance(double value)
{
    return value >= 0 && value <= 1;
}

double law_exponential(double rate, double t)
{
    return rate >= 0 && t >= 0 ? -expm1(-rate * t) : NAN;
}

double law_repairable(double on_demand, double rate, double repair_rate, double t)
{
    if (!is_chance(on_demand) || rate < 0 || repair_rate < 0)
        return NAN;
    double both = rate + repair_rate, settled = law_exponential(both, t);
    return on_demand * (1 - settled) + (both > 0 ? rate / both * settled : 0);
}

double law_weibull(double scale, double shape, double shift, double t)
{
    if (scale <= 0 || shape <= 0 || shift < 0 || t < 0)
        return NAN;
    return t <= shift ? 0 : -expm1(-pow((t - shift) / scale, shape));
}

/* A tested component is a Markov chain. A passage gives the chance of each state after it, from
 * each state before it. */
enum { WORKING, FAILED, IN_REPAIR, STATES };

struct passage {
    double chance[STATES][STATES];
};

static struct passage followed_by(struct passage first, struct passage second)
{
    struct passage both = {0};
    for (int from = 0; from < STATES; from++)
        for (int through = 0; through < STATES; through++)
            for (int to = 0; to < STATES; to++)
                both.chance[from][to] += first.chance[from][through] * second.chance[through][to];
    return both;
}

/* The chance that a repair has ended within `t`, and no failure has followed. */
static double mended_and_working(const struct periodic_test *test, double t)
{
    double slower = fmin(test->rate, test->repair_rate), gap = fabs(test->rate - test->repair_rate);
    if (isinf(test->repair_rate))
        return exp(-slower * t);
    return test->repair_rate * exp(-slower * t) * (gap > 0 ? law_exponential(gap, t) / gap : t);
}

static struct passage running(const struct periodic_test *test, double t)
{
    double fails = law_exponential(test->rate, t);
    double repaired = isinf(test->repair_rate) ? 1 : law_exponential(test->repair_rate, t);
    double works = (1 - test->bad_restart) * mended_and_working(test, t);
    return (struct passage){
        {{1 - fails, fails, 0}, {0, 1, 0}, {works, fmax(repaired - works, 0), 1 - repaired}}};
}

/* One that is in repair is not tested. */
static struct passage testing(const struct periodic_test *test, double t)
{
    double fails = test->harm + (1 - test->harm) * law_exponential(test->rate_in_test, t);
    struct passage passage = running(test, t);
    passage.chance[WORKING][WORKING] = 1 - fails;
    passage.chance[WORKING][FAILED] = fails;
    return passage;
}

static struct passage whole_test(const struct periodic_test *test)
{
    struct passage passage = testing(test, test->duration);
    for (int from = WORKING; from <= FAILED; from++) {
        double *to = passage.chance[from];
        to[IN_REPAIR] = to[FAILED] * test->coverage;
        to[FAILED] = to[FAILED] * (1 - test->coverage) + to[WORKING] * test->bad_restart;
        to[WORKING] *= 1 - test->bad_restart;
    }
    return passage;
}

static bool is_sound(const struct periodic_test *test, double t)
{
    return test->rate >= 0 && test->rate_in_test >= 0 && test->repair_rate >= 0 &&
           test->period > 0 && test->first_test >= 0 && is_chance(test->harm) &&
           test->duration >= 0 && test->duration <= test->period && is_chance(test->coverage) &&
           is_chance(test->bad_restart) && t >= 0 && t / test->period < 0x1p53;
}

double law_periodic_test(const struct periodic_test *test, double t)
{
    if (!is_sound(test, t))
        return NAN;
    if (t <= test->first_test)
        return law_exponential(test->rate, t);
    /* At the very moment of a test, it has not yet begun. */
    double rest = fmod(t - test->first_test, test->period);
    rest = rest > 0 ? rest : test->period;
    uint64_t periods = llround((t - test->first_test - rest) / test->period);
    struct passage so_far = running(test, test->first_test);
    struct passage period =
        followed_by(whole_test(test), running(test, test->period - test->duration));
    for (; periods; periods /= 2, period = followed_by(period, period))
        if (periods % 2)
            so_far = followed_by(so_far, period);
    bool is_in_test = rest <= test->duration;
    struct passage last = is_in_test
                              ? testing(test, rest)
                              : followed_by(whole_test(test), running(test, rest - test->duration));
    if (is_in_test && !test->works_in_test) {
        last.chance[WORKING][WORKING] = 0;
        last.chance[WORKING][FAILED] = 1;
    }
    so_far = followed_by(so_far, last);
    return fmin(so_far.chance[WORKING][FAILED] + so_far.chance[WORKING][IN_REPAIR], 1);
}
