/* Probabilities with an exponent of their own, so that no product of them underflows. There is no
 * subtraction: each is a sum of products, and so keeps nearly all its digits. Zeroed, it is 0. */
#ifndef CORE_DIAGRAM_CHANCE_H
#define CORE_DIAGRAM_CHANCE_H

#include <math.h>
#include <stdint.h>

enum { CHANCE_STEP = 256 };

/* It is fraction / 2^(CHANCE_STEP * steps), where the fraction is 0 or at least 2^-CHANCE_STEP. */
struct chance {
    double fraction;
    int64_t steps;
};

static inline struct chance chance_scaled(double fraction, int64_t steps)
{
    for (; fraction > 0 && fraction < 0x1p-256; steps++)
        fraction *= 0x1p256;
    for (; fraction >= 0x1p64; steps--)
        fraction *= 0x1p-256;
    return (struct chance){fraction, steps};
}

static inline struct chance chance_of(double probability)
{
    return chance_scaled(probability, 0);
}

static inline struct chance chance_times(struct chance a, struct chance b)
{
    return chance_scaled(a.fraction * b.fraction, a.steps + b.steps);
}

/* fraction / 2^(CHANCE_STEP * steps) as a plain number, which may underflow. */
static inline double chance_shift(double fraction, int64_t steps)
{
    return !steps ? fraction : steps > 8 ? 0 : ldexp(fraction, -CHANCE_STEP * (int)steps);
}

static inline struct chance chance_plus(struct chance a, struct chance b)
{
    if (a.fraction == 0 || b.fraction == 0)
        return a.fraction == 0 ? b : a;
    int64_t steps = a.steps < b.steps ? a.steps : b.steps;
    return chance_scaled(chance_shift(a.fraction, a.steps - steps) +
                             chance_shift(b.fraction, b.steps - steps),
                         steps);
}

/* Its natural logarithm, which is -INFINITY for 0. */
static inline double chance_log(struct chance chance)
{
    return log(chance.fraction) - (double)chance.steps * CHANCE_STEP * log(2);
}

/* The chance of `part` given `whole`, which holds it and is not 0. */
static inline double chance_given(struct chance part, struct chance whole)
{
    if (part.fraction == 0)
        return 0;
    return fmin(1, chance_shift(part.fraction / whole.fraction, part.steps - whole.steps));
}

#endif
