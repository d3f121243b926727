/* Seeded random devices with modes, gates, tables and loose clauses, and their meaning by truth
 * tables. It shares no code with core/chance. */
#ifndef TESTS_UNIT_DEVICES_H
#define TESTS_UNIT_DEVICES_H

#include "tests/unit/text_base.h"

/* Symbol s is named by the letter 'a' + s, and literals here are over those numbers. */
enum { DEVICE_SYMBOLS = 11, MOST_VALUES = 4, MOST_RANDOM = 5, MOST_SCENARIOS = 3 };

/* A set of assignments. */
struct worlds {
    uint64_t words[(1 << DEVICE_SYMBOLS) / 64];
};

struct worlds worlds_of(lit literal);
struct worlds worlds_and(struct worlds a, struct worlds b);
struct worlds worlds_not(struct worlds a);
bool worlds_any(struct worlds a);

struct die {
    uint32_t size;
    lit values[MOST_VALUES];
    double priors[MOST_VALUES];
};

struct device {
    struct text_base kb; /* the caller deletes its base */
    uint64_t seed;
    struct die random[MOST_RANDOM], dial; /* the dial is a choice with no priors, named "dial" */
    uint32_t random_count, first_wire;    /* the symbols from the first wire on are in no choice */
    struct worlds statements;
    numbers given;
    struct family scenarios;
};

struct device device_make(struct pool *pool, uint64_t seed);

/* With the device's given literals and scenarios. */
struct query device_query(const struct device *device);

/* Between the device's literals and the base's. */
lit device_to_base(const struct device *device, lit literal);
lit device_from_base(const struct device *device, lit literal);

/* A random formula's code, and where it holds. */
struct set device_goal(struct device *device, struct worlds *meaning);

struct state {
    double prior;
    uint32_t departures; /* a bit for each literal that is not its variable's likeliest */
    struct worlds alone; /* its models with the statements */
    struct worlds now;   /* and with what is given, and the last scenario */
};

typedef ARRAY(struct state) states;

/* The possible states with a prior above 0. */
states device_states(const struct device *device);

#endif
