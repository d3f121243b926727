/* The chance that a component is failed at time `t`, under the usual laws of failure. Each gives
 * NAN for a parameter that is out of its range. */
#ifndef PROTOCOL_FORMATS_TREE_LAWS_H
#define PROTOCOL_FORMATS_TREE_LAWS_H

#include <stdbool.h>

double law_exponential(double rate, double t);

/* Open-PSA's GLM: it fails to start with `on_demand`, then fails and is repaired at those rates. */
double law_repairable(double on_demand, double rate, double repair_rate, double t);

double law_weibull(double scale, double shape, double shift, double t);

/* A component whose failures stay hidden until a test finds them. */
struct periodic_test {
    double rate, rate_in_test;
    double repair_rate; /* INFINITY if a repair takes no time */
    double period, first_test;
    double harm; /* the chance that starting a test breaks it */
    double duration;
    bool works_in_test;
    double coverage;    /* the chance that a test finds a failure */
    double bad_restart; /* the chance that it is failed after a test or a repair */
};

double law_periodic_test(const struct periodic_test *test, double t);

#endif
