/* _TEST and its settings. */
#include "clients/cli/commands/script/reader.h"
#include "core/util/spelling.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { MOST_VALUES = 10000, MOST_VARIABLES = 1000000, MOST_CLAUSES = 10000000 };

static const struct algorithm {
    const char *name;
    enum question question;
    bool walks_first, takes_generator;
} algorithms[] = {
    {.name = "MPL", QUESTION_RESTRICTED},
    {.name = "MPLNoHeur", QUESTION_RESTRICTED},
    {.name = "MPLNoNPLP", QUESTION_RESTRICTED},
    {.name = "PIP", QUESTION_IMPLICATES},
    {.name = "PIPQNTP", QUESTION_PRIME},
    {.name = "Castell", QUESTION_PRIME},
    {.name = "Niemela", QUESTION_MINIMAL_MODELS},
    {.name = "IncompleteMPL", QUESTION_FIRST_FEW},
    {.name = "ModelMinimisation", QUESTION_FIRST_FEW, .takes_generator = true},
    {.name = "AnytimeMPL", QUESTION_ANYTIME},
    {.name = "ILDSMPL", QUESTION_SMALLEST},
    {.name = "ILDS", QUESTION_ONE_SMALLEST},
    {.name = "DistanceSAT", QUESTION_DISTANCE},
    {.name = "DistanceSATPL", QUESTION_DISTANCE},
    {.name = "DistanceSATPLOrd", QUESTION_DISTANCE},
    {.name = "LDS", QUESTION_DISTANCE},
    {.name = "DavPut", QUESTION_CONSISTENCY},
    {.name = "SimpleDavPut", QUESTION_CONSISTENCY},
    {.name = "DavPutModel", QUESTION_CONSISTENCY},
    {.name = "DavPutPreProcess", QUESTION_CONSISTENCY},
    {.name = "GSAT", QUESTION_CONSISTENCY, .walks_first = true},
    {.name = "WSAT", QUESTION_CONSISTENCY, .walks_first = true},
    {.name = "Novelty", QUESTION_CONSISTENCY, .walks_first = true},
};

struct domain {
    const char *name;
    double least, most;
    bool is_whole;
};

static const struct domain domains[SETTING_COUNT] = {
    [SETTING_PRECISION] = {"_PRECISION", 1, 1e9, true},
    [SETTING_VAR] = {"_VAR", 3, MOST_VARIABLES, true},
    [SETTING_SUB] = {"_SUB", 0, 1, false},
    [SETTING_RATIO] = {"_RATIO", 0, 1000, false},
    [SETTING_CLAUSES] = {"_CLAUSES", 0, MOST_CLAUSES, true},
};

double range_value(const struct range *range, size_t i)
{
    return range->from + (double)i * range->step;
}

static bool is_on_number(const struct lexer *lexer, double *value)
{
    if (lexer->token.kind != TOKEN_NAME || !strchr("0123456789.-", *lexer->token.start))
        return false;
    char *end;
    *value = strtod(lexer->token.start, &end);
    return end == lexer->token.end;
}

/* Reads the number after the present token. */
static double read_number(struct lexer *lexer, struct domain domain)
{
    struct place command = lexer->token.place;
    double value;
    lexer_advance(lexer);
    if (!is_on_number(lexer, &value) || !(value >= domain.least && value <= domain.most) ||
        (domain.is_whole && value != floor(value)))
        lexer_fail_at(lexer, lexer->token.kind == TOKEN_NAME ? lexer->token.place : command,
                      "%s takes a %s from %.10g to %.10g", domain.name,
                      domain.is_whole ? "whole number" : "number", domain.least, domain.most);
    lexer_advance(lexer);
    return value;
}

static bool is_on(const struct lexer *lexer, const char *word)
{
    return !strcasecmp(lexer_word(lexer), word);
}

static const struct algorithm *find_algorithm(const struct lexer *lexer)
{
    struct spelling spelling = {.typed = lexer_word(lexer)};
    for (size_t i = 0; i < sizeof algorithms / sizeof *algorithms; i++) {
        if (!strcasecmp(spelling.typed, algorithms[i].name))
            return &algorithms[i];
        spelling_offer(&spelling, algorithms[i].name);
    }
    if (spelling.nearest)
        lexer_fail(lexer, "no algorithm is called %s; did you mean %s?", spelling.typed,
                   spelling.nearest);
    lexer_fail(lexer, "no algorithm is called %s", spelling.typed);
}

/* If a name follows the present token, moves to it. It must be that of a search for one model. */
static const char *read_generator(struct lexer *lexer)
{
    struct lexer ahead = *lexer;
    double value;
    lexer_advance(&ahead);
    if (ahead.token.kind != TOKEN_NAME || is_on_number(&ahead, &value) ||
        ahead.token.place.line != lexer->token.place.line)
        return NULL;
    const struct algorithm *generator = find_algorithm(&ahead);
    if (generator->question != QUESTION_CONSISTENCY)
        lexer_fail(&ahead, "%s generates no models, as DavPut and WSAT do", generator->name);
    *lexer = ahead;
    return generator->name;
}

/* Reads the n after the present token, or gives -1. */
static json_int_t read_bound(struct lexer *lexer, const struct algorithm *algorithm)
{
    enum question question = algorithm->question;
    bool counts = question == QUESTION_FIRST_FEW || question == QUESTION_ANYTIME;
    struct lexer ahead = *lexer;
    double value;
    lexer_advance(&ahead);
    if (is_on_number(&ahead, &value))
        return (json_int_t)read_number(lexer, (struct domain){algorithm->name, counts, 1e9, true});
    if (question == QUESTION_ANYTIME || question == QUESTION_DISTANCE)
        lexer_fail(lexer, "%s needs %s after it", algorithm->name,
                   counts ? "a number of milliseconds" : "a distance");
    *lexer = ahead;
    return -1;
}

/* Reads `ALGO [GENERATOR] [n]`. With no ALGO it is the first. */
static struct test read_algorithm(struct lexer *lexer)
{
    bool is_named = lexer->token.kind == TOKEN_NAME;
    const struct algorithm *algorithm = is_named ? find_algorithm(lexer) : algorithms;
    struct test test = {.algorithm = algorithm->name,
                        .question = algorithm->question,
                        .walks_first = algorithm->walks_first};
    test.generator = algorithm->takes_generator ? read_generator(lexer) : NULL;
    test.bound = is_named ? read_bound(lexer, algorithm) : -1;
    return test;
}

void read_test(struct reader *reader)
{
    struct place place = reader->lexer.token.place;
    lexer_advance(&reader->lexer);
    struct test test = read_algorithm(&reader->lexer);
    memcpy(test.settings, reader->settings, sizeof test.settings);
    size_t open_tests = reader->open_tests;
    reader_add_step(reader, STEP_TEST, place, "_TEST")->test = test;
    reader->open_tests = open_tests + 1;
    memcpy(reader->was_given, reader->is_waiting, sizeof reader->was_given);
    memset(reader->is_waiting, 0, sizeof reader->is_waiting);
}

static struct range read_restriction(struct lexer *lexer)
{
    lexer_advance(lexer);
    bool is_positive = is_on(lexer, "PositiveLiteral");
    if (!is_positive && !is_on(lexer, "NegativeLiteral"))
        lexer_fail(lexer, "_RESTRICTION takes NegativeLiteral or PositiveLiteral");
    lexer_advance(lexer);
    return (struct range){is_positive, 0, 1};
}

static void skip_semicolons(struct lexer *lexer)
{
    while (lexer->token.kind == TOKEN_SEMICOLON)
        lexer_advance(lexer);
}

static struct range read_range(struct lexer *lexer, struct domain domain, bool may_go_on)
{
    struct range range = {read_number(lexer, domain), 1, 1};
    skip_semicolons(lexer);
    if (!may_go_on || !is_on(lexer, "_TO"))
        return range;
    struct place place = lexer->token.place;
    double to =
        read_number(lexer, (struct domain){"_TO", range.from, domain.most, domain.is_whole});
    skip_semicolons(lexer);
    if (is_on(lexer, "_STEP"))
        range.step = read_number(lexer, (struct domain){"_STEP", domain.is_whole ? 1 : 1e-6,
                                                        domain.most, domain.is_whole});
    else if (!domain.is_whole)
        lexer_fail_at(lexer, place, "this range needs a _STEP");
    /* The margin keeps the last value where rounding would lose it, as in .1 _TO .3 _STEP .1. */
    double steps = floor((to - range.from) / range.step + 1e-9);
    if (steps >= MOST_VALUES)
        lexer_fail_at(lexer, place, "a range has at most %d values", MOST_VALUES);
    range.count = (size_t)steps + 1;
    return range;
}

/* _RATIO and _CLAUSES say the same thing, so each replaces the other. */
static enum setting rival_of(enum setting setting)
{
    return setting == SETTING_RATIO     ? SETTING_CLAUSES
           : setting == SETTING_CLAUSES ? SETTING_RATIO
                                        : setting;
}

static void put_setting(struct range *settings, enum setting setting, struct range range)
{
    settings[rival_of(setting)].count = 0;
    settings[setting] = range;
}

void read_setting(struct reader *reader, enum setting setting)
{
    struct lexer *lexer = &reader->lexer;
    bool is_size = setting != SETTING_RESTRICTION;
    if (is_size && reader->script.has_base)
        lexer_fail(lexer, "%s is for random bases, and this script has a base of its own",
                   domains[setting].name);
    struct range range = is_size ? read_range(lexer, domains[setting], setting != SETTING_PRECISION)
                                 : read_restriction(lexer);
    put_setting(reader->settings, setting, range);
    if (!reader->open_tests || reader->was_given[setting]) {
        reader->is_waiting[setting] = reader->is_waiting[rival_of(setting)] = true;
        reader->open_tests = 0;
        return;
    }
    reader->was_given[setting] = reader->was_given[rival_of(setting)] = true;
    struct step *step = &array_last(&reader->script.steps);
    put_setting(step->test.settings, setting, range);
    /* Tests in a row share the sizes that follow the last of them. */
    for (size_t i = 1; is_size && i < reader->open_tests; i++) {
        struct range *settings = (step - i)->test.settings;
        if (settings[setting].count || settings[rival_of(setting)].count)
            break;
        settings[setting] = range;
    }
}

static double last_value(const struct range *range)
{
    return range->count ? range_value(range, range->count - 1) : 0;
}

static void finish_test(const struct reader *reader, struct step *step)
{
    static const double defaults[] = {
        [SETTING_RESTRICTION] = 0, [SETTING_PRECISION] = 10, [SETTING_SUB] = 1};
    struct range *settings = step->test.settings;
    for (enum setting setting = 0; setting <= SETTING_SUB; setting++)
        if (!settings[setting].count && setting != SETTING_VAR)
            settings[setting] = (struct range){defaults[setting], 0, 1};
    if (reader->script.has_base)
        return;
    if (!settings[SETTING_VAR].count ||
        !(settings[SETTING_RATIO].count || settings[SETTING_CLAUSES].count))
        lexer_fail_at(&reader->lexer, step->place,
                      "with no base, _TEST needs _VAR, and _RATIO or _CLAUSES");
    if (last_value(&settings[SETTING_VAR]) * last_value(&settings[SETTING_RATIO]) > MOST_CLAUSES)
        lexer_fail_at(&reader->lexer, step->place, "a random base has at most %d clauses",
                      MOST_CLAUSES);
}

void finish_tests(struct reader *reader)
{
    array_each (step, &reader->script.steps)
        if (step->kind == STEP_TEST)
            finish_test(reader, step);
}
