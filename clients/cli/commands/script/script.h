/* A script, read and checked: a base, and the steps to run on it. docs/scripts.md has the language.
 * Reading needs no daemon. It leaves the base's own syntax for the daemon to check. */
#ifndef CLIENTS_CLI_COMMANDS_SCRIPT_SCRIPT_H
#define CLIENTS_CLI_COMMANDS_SCRIPT_SCRIPT_H

#include "core/util/array.h"

#include <jansson.h>

/* Both count from 1, and columns are in characters. */
struct place {
    size_t line, column;
};

/* The question that the algorithm of a _TEST answers. */
enum question {
    QUESTION_RESTRICTED,
    QUESTION_IMPLICATES,
    QUESTION_PRIME,
    QUESTION_MINIMAL_MODELS,
    QUESTION_FIRST_FEW,
    QUESTION_ANYTIME,
    QUESTION_SMALLEST,
    QUESTION_ONE_SMALLEST,
    QUESTION_DISTANCE,
    QUESTION_CONSISTENCY,
};

enum setting {
    SETTING_RESTRICTION, /* 1 for positive literals, 0 for negative ones */
    SETTING_PRECISION,
    SETTING_VAR,
    SETTING_SUB,
    SETTING_RATIO,
    SETTING_CLAUSES,
    SETTING_COUNT,
};

/* The values from + i * step, for i below count. A count of 0 means that it was not given. */
struct range {
    double from, step;
    size_t count;
};

struct test {
    const char *algorithm, *generator; /* the second may be NULL */
    enum question question;
    bool walks_first;                     /* the algorithm is a local search */
    json_int_t bound;                     /* the n of `_TEST ALGO n`, or -1 */
    struct range settings[SETTING_COUNT]; /* on random bases, all but one of RATIO and CLAUSES */
};

enum step_kind { STEP_ECHO, STEP_THIS, STEP_SETS, STEP_ENTAILS, STEP_DECIDE, STEP_TEST };
enum keep { KEEP_ALL, KEEP_SMALLEST, KEEP_ONE_SMALLEST };

struct step {
    enum step_kind kind;
    struct place place;
    const char *title; /* the command as it was written, or the text of _ECHO */
    const char *method;
    json_t *params;
    bool minimizes_assumptions; /* "minimize" is to be filled in from the base */
    bool shows_statistics;
    enum keep keep;
    struct test test;
};

struct script {
    char *base; /* the text with all else blanked out, so that each character keeps its place */
    size_t base_size;
    bool has_base;       /* if not, tests run on random bases */
    json_t *preferences; /* as `decide` takes them */
    ARRAY(struct step) steps;
};

/* Reads terminated UTF-8 text whose lines end with \n. It fails the pool's budget with ERROR_SYNTAX
 * and a place. jansson must be allocating from `pool`, since nothing is freed. */
struct script script_read(struct pool *pool, const char *text);

/* The i-th value of a range. */
double range_value(const struct range *range, size_t i);

#endif
