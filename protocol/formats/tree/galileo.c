/* Static fault trees in the Galileo format, as Storm and DFTCalc also read it. */
#include "protocol/formats/tree/laws.h"
#include "protocol/formats/tree/tree.h"

#include <ctype.h>
#include <math.h>

struct galileo {
    struct loader *loader;
    struct scanner *scanner;
    struct tree tree;
    struct tree_input top;
    const char *first_rate;
    bool has_warned_of_coverage;
};

/* What a basic event says of itself. A dormancy factor matters only to a spare gate. */
enum { PROB, LAMBDA, REPAIR, DORM, COV, RES, REPL, PHASES, ATTRIBUTES };

static const struct {
    const char *name;
    double neutral; /* the only value that is read; or NAN for any */
} attributes[ATTRIBUTES] = {{"prob", NAN}, {"lambda", NAN}, {"repair", NAN}, {"dorm", NAN},
                            {"cov", 1},    {"res", 0},      {"repl", 1},     {"phases", 1}};

static const char *const dynamic_gates[] = {"pand", "por",  "wsp",  "hsp",  "csp",  "spare",
                                            "seq",  "fdep", "pdep", "rdep", "mutex"};

static void skip_comments(struct scanner *scanner)
{
    for (;;) {
        budget_spend(pool_budget(scanner->pool), 3);
        scanner_skip_space(scanner);
        const char *start = scanner->at;
        if (scanner_take(scanner, "//") || scanner_take(scanner, "#")) {
            scanner_skip_line(scanner);
            continue;
        }
        if (!scanner_take(scanner, "/*"))
            return;
        const char *end = memmem(scanner->at, scanner->end - scanner->at, "*/", 2);
        if (!end)
            scanner_fail(scanner, start, "this comment is not closed");
        scanner->at = end + strlen("*/");
    }
}

static bool take_sign(struct scanner *scanner, const char *sign)
{
    skip_comments(scanner);
    return scanner_take(scanner, sign);
}

static struct word read_word(struct scanner *scanner, const char *what)
{
    skip_comments(scanner);
    const char *start = scanner->at;
    while (!scanner_at_gap(scanner) && !strchr(";=\"", *scanner->at) &&
           !scanner_sees(scanner, "//") && !scanner_sees(scanner, "/*"))
        scanner->at++;
    if (scanner->at == start)
        scanner_expected(scanner, what);
    return (struct word){start, scanner->at - start};
}

/* Within quotes, a backslash is itself. */
static struct tree_input read_event(struct galileo *galileo, const char *what)
{
    struct scanner *scanner = galileo->scanner;
    skip_comments(scanner);
    const char *place = scanner->at;
    struct word name = {place + 1, 0};
    if (!scanner_take(scanner, "\""))
        name = read_word(scanner, what);
    else
        for (; !scanner_take(scanner, "\""); name.length++, scanner->at++)
            if (scanner->at == scanner->end || scanner_line_end(scanner))
                scanner_fail(scanner, place, "this name's quotes are not closed");
    return (struct tree_input){loader_symbol(galileo->loader, place, name), place};
}

static bool take_end(struct galileo *galileo)
{
    const char *after_word = galileo->scanner->at;
    if (take_sign(galileo->scanner, ";"))
        return true;
    bool is_last = galileo->scanner->at == galileo->scanner->end;
    if (is_last)
        loader_warn(galileo->loader, after_word, "the last ';' is missing");
    return is_last;
}

static void refuse_if_dynamic(struct galileo *galileo, struct tree_input gate, struct word kind)
{
    size_t letters = 0;
    while (letters < kind.length && isalpha((unsigned char)kind.at[letters]))
        letters++;
    for (size_t i = 0; i < sizeof dynamic_gates / sizeof *dynamic_gates; i++)
        if (word_is_in_any_case((struct word){kind.at, letters}, dynamic_gates[i]))
            scanner_fail(galileo->scanner, kind.at,
                         "%s is a %s gate, which is dynamic; only static trees are read",
                         change_name(galileo->loader->change, gate.event), dynamic_gates[i]);
}

/* Reads votK or KofN. The first leaves `inputs` as it is. */
static bool read_vote(struct word kind, uint64_t *least, uint64_t *inputs)
{
    struct scanner scanner = {.at = kind.at, .end = kind.at + kind.length};
    bool is_vote = scanner_take(&scanner, "vot") || scanner_take(&scanner, "VOT")
                       ? take_whole(&scanner, least)
                       : take_whole(&scanner, least) &&
                             (scanner_take(&scanner, "of") || scanner_take(&scanner, "OF")) &&
                             take_whole(&scanner, inputs);
    return is_vote && scanner.at == scanner.end;
}

static void read_gate(struct galileo *galileo, struct tree_input gate, struct word kind)
{
    struct terms *terms = &galileo->tree.terms;
    uint64_t least = 0, stated = UINT64_MAX, count = 0;
    enum term_kind joint = word_is_in_any_case(kind, "and")   ? TERM_AND
                           : word_is_in_any_case(kind, "or")  ? TERM_OR
                           : word_is_in_any_case(kind, "xor") ? TERM_XOR
                           : word_is_in_any_case(kind, "not") ? TERM_NOT
                                                              : TERM_COMMA;
    if (joint == TERM_COMMA && !read_vote(kind, &least, &stated)) {
        galileo->scanner->at = kind.at;
        scanner_expected(galileo->scanner,
                         "a gate such as and, or, 2of3 or vot2, or an attribute such as prob=0.1");
    }
    term all = NO_TERM;
    do {
        struct tree_input input =
            read_event(galileo, count++ ? "an event's name, or ';'" : "an event's name");
        all = term_chain(terms, joint, all, tree_input(&galileo->tree, input.place, input.event));
    } while (!take_end(galileo));
    if (least > count || (stated != UINT64_MAX && stated != count) ||
        (joint == TERM_NOT && count > 1))
        scanner_fail(galileo->scanner, kind.at, "a %.*s gate cannot have %zu inputs",
                     WORD_SHOWN(kind), (size_t)count);
    if (joint == TERM_COMMA || joint == TERM_NOT)
        all = term_make(terms, joint == TERM_NOT ? TERM_NOT : TERM_AT_LEAST, all, least);
    tree_add_gate(&galileo->tree, gate.place, gate.event, all, true);
}

/* The scanner is past the equals sign. */
static void read_attribute(struct galileo *galileo, struct word name, double *values)
{
    struct scanner *scanner = galileo->scanner;
    size_t i = 0;
    while (i < ATTRIBUTES && !word_is_in_any_case(name, attributes[i].name))
        i++;
    if (i == ATTRIBUTES)
        scanner_fail(scanner, name.at, "the attribute %.*s is not read; give prob, or lambda",
                     WORD_SHOWN(name));
    if (!isnan(values[i]))
        scanner_fail(scanner, name.at, "this event has %s twice", attributes[i].name);
    struct word number = read_word(scanner, "a number");
    if (isnan(values[i] = decimal_value(number))) {
        scanner->at = number.at;
        scanner_expected(scanner, "a number of 0 or more");
    }
    bool is_unread = !isnan(attributes[i].neutral) && values[i] != attributes[i].neutral;
    if (is_unread && i != COV && i != RES)
        scanner_fail(scanner, name.at, "%s is read only if it is %g", attributes[i].name,
                     attributes[i].neutral);
    if (is_unread && !galileo->has_warned_of_coverage)
        loader_warn(galileo->loader, name.at,
                    "cov and res were not read, here or below: each failure is permanent, and acts "
                    "only through its gates");
    galileo->has_warned_of_coverage |= is_unread;
    if (i == LAMBDA && values[i] > 0 && !galileo->first_rate)
        galileo->first_rate = name.at;
}

static void read_basic_event(struct galileo *galileo, struct tree_input event, struct word name)
{
    struct scanner *scanner = galileo->scanner;
    double values[ATTRIBUTES];
    for (size_t i = 0; i < ATTRIBUTES; i++)
        values[i] = NAN;
    for (read_attribute(galileo, name, values); !take_end(galileo);
         read_attribute(galileo, name, values)) {
        name = read_word(scanner, "an attribute, or ';'");
        if (!take_sign(scanner, "="))
            scanner_expected(scanner, "'='");
    }
    if (!isnan(values[PROB]) && (values[LAMBDA] > 0 || values[REPAIR] > 0))
        scanner_fail(scanner, event.place,
                     "tools disagree on an event with both prob and a rate; give one of them");
    double probability = values[PROB];
    if (isnan(probability) && !isnan(values[LAMBDA]))
        probability = law_repairable(0, values[LAMBDA], fmax(values[REPAIR], 0),
                                     galileo->loader->load->mission_time);
    tree_add_basic_event(&galileo->tree, event.place, event.event, probability);
}

static void read_top(struct galileo *galileo, const char *place)
{
    if (galileo->top.place)
        scanner_fail(galileo->scanner, place, "this is a second toplevel");
    galileo->top = read_event(galileo, "the top event's name");
    if (!take_end(galileo))
        scanner_expected(galileo->scanner, "';'");
}

static void read_statement(struct galileo *galileo)
{
    struct scanner *scanner = galileo->scanner;
    const char *place = scanner->at;
    if (*place != '"' && word_is_in_any_case(read_word(scanner, "an event's name"), "toplevel")) {
        read_top(galileo, place);
        return;
    }
    scanner->at = place;
    struct tree_input event = read_event(galileo, "an event's name");
    if (take_end(galileo)) {
        tree_add_basic_event(&galileo->tree, place, event.event, NAN);
        return;
    }
    struct word kind = read_word(scanner, "a gate or an attribute");
    if (*place != '"' && !strcmp(change_name(galileo->loader->change, event.event), "param") &&
        take_sign(scanner, ";"))
        scanner_fail(scanner, place, "parameters are not read; put their values in");
    refuse_if_dynamic(galileo, event, kind);
    (take_sign(scanner, "=") ? read_basic_event : read_gate)(galileo, event, kind);
}

void read_galileo(struct loader *loader)
{
    struct scanner *scanner = &loader->scanner;
    struct galileo galileo = {loader, scanner, .tree = tree_make(loader)};
    for (skip_comments(scanner); scanner->at < scanner->end; skip_comments(scanner))
        if (!scanner_take(scanner, ";"))
            read_statement(&galileo);
    if (!galileo.top.place)
        loader_warn(loader, NULL,
                    "there is no toplevel, so the tops are the gates that no gate uses");
    else if (loader_is_marked(loader, galileo.top.event, MARK_DEFINED))
        loader_list_name(loader, &loader->load->tops, galileo.top.event);
    else
        scanner_fail(scanner, galileo.top.place, "%s is not defined",
                     change_name(loader->change, galileo.top.event));
    if (galileo.first_rate && !loader->load->has_mission_time)
        loader_warn(loader, galileo.first_rate,
                    "rates were taken over a time of %g; for another, say mission_time (atms "
                    "--mission-time)",
                    loader->load->mission_time);
    tree_finish(&galileo.tree);
}
