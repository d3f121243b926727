#include "protocol/formats/tree/openpsa_operations.h"

#include "protocol/formats/tree/laws.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#define OF_TWO(name, value)                                                                        \
    static double name(double a, double b)                                                         \
    {                                                                                              \
        return value;                                                                              \
    }

// clang-format off
OF_TWO(sum, a + b)
OF_TWO(difference, a - b)
OF_TWO(product, a * b)
OF_TWO(quotient, a / b)
OF_TWO(whole_remainder, fmod(trunc(a), trunc(b)))
OF_TWO(both, a != 0 && b != 0)
OF_TWO(either, a != 0 || b != 0)
OF_TWO(equal, a == b)
OF_TWO(unequal, a != b)
OF_TWO(below, a < b)
OF_TWO(above, a > b)
OF_TWO(at_most, a <= b)
OF_TWO(at_least, a >= b)
OF_TWO(uniform_mean, a <= b ? (a + b) / 2 : NAN)
OF_TWO(normal_mean, b >= 0 ? a : NAN)
OF_TWO(gamma_mean, a > 0 && b > 0 ? a * b : NAN)
OF_TWO(beta_mean, a > 0 && b > 0 ? a / (a + b) : NAN)
// clang-format on

static double negative(double x)
{
    return -x;
}

static double is_zero(double x)
{
    return x == 0;
}

static double pi(const double *x, size_t count)
{
    (void)x, (void)count;
    return M_PI;
}

static double mean(const double *x, size_t count)
{
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += x[i];
    return total / (double)count;
}

static double glm(const double *x, size_t count)
{
    (void)count;
    return law_repairable(x[0], x[1], x[2], x[3]);
}

static double weibull(const double *x, size_t count)
{
    (void)count;
    return law_weibull(x[0], x[1], x[2], x[3]);
}

static double periodic(const double *x, size_t count)
{
    struct periodic_test test = {.rate = x[0],
                                 .repair_rate = count == 5 ? x[1] : INFINITY,
                                 .period = x[count - 3],
                                 .first_test = x[count - 2],
                                 .coverage = 1};
    if (count == 11)
        test =
            (struct periodic_test){x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7] != 0, x[8], x[9]};
    return count <= 5 || count == 11 ? law_periodic_test(&test, x[count - 1]) : NAN;
}

/* Its operands are the mean, an error factor and its level; or else the logarithm's mean and
 * deviation. */
static double lognormal_mean(const double *x, size_t count)
{
    if (count == 3)
        return x[0] >= 0 ? x[0] : NAN;
    return x[1] >= 0 ? exp(x[0] + x[1] * x[1] / 2) : NAN;
}

static double histogram_mean(const double *x, size_t count)
{
    double lower = x[0], total = 0, weights = 0;
    for (size_t i = 1; i + 1 < count; lower = x[i], i += 2) {
        if (x[i] <= lower || x[i + 1] < 0)
            return NAN;
        total += (lower + x[i]) / 2 * x[i + 1];
        weights += x[i + 1];
    }
    return total / weights;
}

#define MANY SIZE_MAX

static const struct operation operations[] = {
    {"exponential", 2, 2, .of_two = law_exponential},
    {"GLM", 4, 4, .of_all = glm},
    {"Weibull", 4, 4, .of_all = weibull},
    {"periodic-test", 4, 11, .of_all = periodic},
    {"lognormal-deviate", 2, 3, .of_all = lognormal_mean},
    {"histogram", 2, MANY, .of_all = histogram_mean},
    {"uniform-deviate", 2, 2, .of_two = uniform_mean},
    {"normal-deviate", 2, 2, .of_two = normal_mean},
    {"gamma-deviate", 2, 2, .of_two = gamma_mean},
    {"beta-deviate", 2, 2, .of_two = beta_mean},
    {"add", 1, MANY, .of_two = sum},
    {"sub", 1, MANY, .of_two = difference},
    {"mul", 1, MANY, .of_two = product},
    {"div", 1, MANY, .of_two = quotient},
    {"min", 1, MANY, .of_two = fmin},
    {"max", 1, MANY, .of_two = fmax},
    {"and", 1, MANY, .of_two = both},
    {"or", 1, MANY, .of_two = either},
    {"mean", 1, MANY, .of_all = mean},
    {"pi", 0, 0, .of_all = pi},
    {"mod", 2, 2, .of_two = whole_remainder},
    {"pow", 2, 2, .of_two = pow},
    {"eq", 2, 2, .of_two = equal},
    {"df", 2, 2, .of_two = unequal},
    {"lt", 2, 2, .of_two = below},
    {"gt", 2, 2, .of_two = above},
    {"leq", 2, 2, .of_two = at_most},
    {"geq", 2, 2, .of_two = at_least},
    {"neg", 1, 1, .of_one = negative},
    {"not", 1, 1, .of_one = is_zero},
    {"abs", 1, 1, .of_one = fabs},
    {"acos", 1, 1, .of_one = acos},
    {"asin", 1, 1, .of_one = asin},
    {"atan", 1, 1, .of_one = atan},
    {"cos", 1, 1, .of_one = cos},
    {"cosh", 1, 1, .of_one = cosh},
    {"exp", 1, 1, .of_one = exp},
    {"log", 1, 1, .of_one = log},
    {"log10", 1, 1, .of_one = log10},
    {"sin", 1, 1, .of_one = sin},
    {"sinh", 1, 1, .of_one = sinh},
    {"tan", 1, 1, .of_one = tan},
    {"tanh", 1, 1, .of_one = tanh},
    {"sqrt", 1, 1, .of_one = sqrt},
    {"ceil", 1, 1, .of_one = ceil},
    {"floor", 1, 1, .of_one = floor},
};

const struct operation *operation_find(const char *tag)
{
    for (size_t i = 0; i < sizeof operations / sizeof *operations; i++)
        if (!strcmp(operations[i].tag, tag))
            return &operations[i];
    return NULL;
}

double operation_apply(const struct operation *operation, const double *operands, size_t count)
{
    if (operation->of_all)
        return operation->of_all(operands, count);
    double value = operation->of_one ? operation->of_one(operands[0]) : operands[0];
    for (size_t i = 1; i < count; i++)
        value = operation->of_two(value, operands[i]);
    return value;
}
