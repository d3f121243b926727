#include "protocol/formats/cnf_notes.h"

#include "core/base/names.h"

#include <math.h>

struct variable {
    struct word name;    /* empty if it has none */
    double weights[2];   /* of it and of its negation; NAN if not given */
    const char *weighed; /* where it last was, or NULL */
};

struct cnf_notes {
    struct loader *loader;
    struct names numbers, names;
    struct heap heap;
    ARRAY(struct variable) variables; /* in the order of `numbers` */
    const char *first_name;           /* among those that were not asked for */
    size_t unused_names;
};

bool cnf_take_word(struct scanner *scanner, const char *word)
{
    const char *start = scanner->at;
    if (scanner_take(scanner, word) && scanner_at_gap(scanner))
        return true;
    scanner->at = start;
    return false;
}

static bool take_next(struct scanner *line, const char *word)
{
    scanner_skip_blanks(line);
    return cnf_take_word(line, word);
}

/* Reads a variable's number, without its leading zeros. */
static bool take_variable(struct scanner *line, struct word *number)
{
    uint64_t variable;
    number->at = line->at;
    if (!take_whole(line, &variable) || !variable)
        return false;
    while (*number->at == '0')
        number->at++;
    number->length = line->at - number->at;
    return true;
}

static struct variable *variable_of(struct cnf_notes *notes, struct word number)
{
    struct pool *pool = notes->loader->pool;
    uint32_t index = names_intern(pool, &notes->numbers, &notes->heap, number.at, number.length);
    if (index == notes->variables.size)
        array_push(pool, &notes->variables, (struct variable){.weights = {NAN, NAN}});
    budget_spend(pool_budget(pool), 20);
    return &notes->variables.at[index];
}

/* Reads `c 7 Roof Rack`, or `c 7$ Roof Rack` as FeatureIDE marks a variable that it made up. */
static bool read_name(struct scanner line, struct word *number, struct word *name)
{
    if (!cnf_take_word(&line, "c"))
        return false;
    scanner_skip_blanks(&line);
    if (!take_variable(&line, number))
        return false;
    scanner_take(&line, "$");
    if (!scanner_blank(&line))
        return false;
    scanner_skip_blanks(&line);
    *name = (struct word){line.at, 0};
    bool is_clause = true; /* that has been commented out */
    for (; !scanner_at_gap(&line); scanner_skip_blanks(&line)) {
        for (; !scanner_at_gap(&line); line.at++)
            is_clause &= *line.at == '-' || (*line.at >= '0' && *line.at <= '9');
        name->length = line.at - name->at;
    }
    if (name->length > 2 && *name->at == '"' && name->at[name->length - 1] == '"')
        *name = (struct word){name->at + 1, name->length - 2};
    return name->length && !(is_clause && name->at[name->length - 1] == '0' &&
                             (name->length == 1 || name->at[name->length - 2] <= ' '));
}

/* Why the name cannot stand for a variable, or NULL. Two variables must never become one symbol. */
static const char *name_fault(const struct cnf_notes *notes, struct word name)
{
    const char *fault = symbol_fault(name.at, name.length);
    struct scanner rest = {.at = name.at + (*name.at == '#'), .end = name.at + name.length};
    uint64_t number;
    if (fault)
        return fault;
    if (take_whole(&rest, &number) && rest.at == rest.end)
        return "is a number, as other symbols are";
    return names_find(&notes->names, name.at, name.length) == NO_VAR ? NULL : "is another's too";
}

static void give_name(struct cnf_notes *notes, struct word number, struct word name)
{
    struct variable *variable = variable_of(notes, number);
    struct word old = variable->name.length ? variable->name : number;
    if (old.length == name.length && !memcmp(old.at, name.at, name.length))
        return;
    const char *fault = name_fault(notes, name);
    if (fault) {
        loader_warn(notes->loader, name.at, "variable %.*s does not take this name, which %s",
                    (int)number.length, number.at, fault);
        return;
    }
    if (variable->name.length)
        loader_warn(notes->loader, name.at, "variable %.*s is named again, and is no longer %.*s",
                    (int)number.length, number.at, (int)old.length, old.at);
    names_intern(notes->loader->pool, &notes->names, &notes->heap, name.at, name.length);
    variable->name = name;
}

static void read_all_names(struct cnf_notes *notes)
{
    struct scanner text = notes->loader->scanner;
    for (scanner_skip_space(&text); text.at < text.end; scanner_skip_space(&text)) {
        struct word number, name;
        if (read_name(text, &number, &name))
            give_name(notes, number, name);
        budget_spend(pool_budget(text.pool), 5);
        scanner_skip_line(&text);
    }
    if (!notes->variables.size)
        loader_warn(notes->loader, NULL, "no comment names a variable, as 'c 7 Roof Rack' would");
}

struct cnf_notes *cnf_notes_new(struct loader *loader)
{
    struct cnf_notes *notes = pool_make(loader->pool, struct cnf_notes, 1);
    notes->loader = loader;
    notes->numbers.key[0] = notes->names.key[0] = snapshot_lineage(change_before(loader->change));
    if (loader->load->names)
        read_all_names(notes);
    return notes;
}

struct word cnf_name_of(const struct cnf_notes *notes, struct word number)
{
    if (!notes->names.entries.size)
        return number;
    uint32_t index = names_find(&notes->numbers, number.at, number.length);
    return index != NO_VAR && notes->variables.at[index].name.length
               ? notes->variables.at[index].name
               : number;
}

/* A decimal number, or a fraction such as 3/10; or NAN. */
static double take_weight(struct scanner *line)
{
    scanner_skip_blanks(line);
    double sign = scanner_take(line, "-") ? -1 : 1;
    const char *start = line->at;
    while (!scanner_at_gap(line))
        line->at++;
    const char *stroke = memchr(start, '/', line->at - start);
    if (!stroke)
        return sign * decimal_value((struct word){start, line->at - start});
    double weight = sign * decimal_value((struct word){start, stroke - start}) /
                    decimal_value((struct word){stroke + 1, line->at - stroke - 1});
    return isfinite(weight) ? weight : NAN;
}

/* Reads from the literal on, and says whether the line has the right shape. */
static bool read_weight(struct cnf_notes *notes, struct scanner line, bool is_cachets)
{
    struct word number;
    scanner_skip_blanks(&line);
    bool negated = scanner_take(&line, "-");
    if (!take_variable(&line, &number) || !scanner_blank(&line))
        return false;
    double weight = take_weight(&line);
    take_next(&line, "0");
    scanner_skip_blanks(&line);
    if (isnan(weight) || !scanner_at_gap(&line))
        return false;
    if (is_cachets && weight == -1) /* how Cachet marks a variable that has none */
        return true;
    struct variable *variable = variable_of(notes, number);
    if (!isnan(variable->weights[negated]) && variable->weights[negated] != weight)
        loader_warn(notes->loader, number.at,
                    "this literal has another weight above; this one holds");
    variable->weights[negated] = weight;
    variable->weighed = number.at;
    return true;
}

bool cnf_read_note(struct cnf_notes *notes)
{
    struct loader *loader = notes->loader;
    struct scanner *scanner = &loader->scanner, line = *scanner;
    struct word number, name;
    bool is_cachets = cnf_take_word(&line, "w");
    if (is_cachets ||
        (cnf_take_word(&line, "c") && take_next(&line, "p") && take_next(&line, "weight"))) {
        if (!loader->load->soft && !read_weight(notes, line, is_cachets)) {
            if (is_cachets)
                scanner_fail(scanner, scanner->at, "a weight is written 'w LITERAL NUMBER'");
            loader_warn(
                loader, scanner->at,
                "this is read as a comment: a weight is written 'c p weight LITERAL NUMBER 0'");
        }
    } else if (!loader->load->names && read_name(*scanner, &number, &name)) {
        if (!word_starts(name, "variables") && !word_starts(name, "clauses") &&
            !notes->unused_names++)
            notes->first_name = scanner->at;
    } else {
        return false;
    }
    scanner_skip_line(scanner);
    return true;
}

static void assume_by_weight(struct cnf_notes *notes, size_t index)
{
    struct loader *loader = notes->loader;
    const struct variable *variable = &notes->variables.at[index];
    const struct name *number = names_at(&notes->numbers, index);
    amount holding = variable->weights[0], failing = variable->weights[1];
    holding = isnan(holding) ? 1 - failing : holding;
    failing = isnan(failing) ? 1 - holding : failing;
    if (holding < 0 || failing < 0 || holding + failing == 0) {
        loader_warn(
            loader, variable->weighed,
            "variable %s is no assumption, since its weights, %g and %g, give no probability",
            number->text, (double)holding, (double)failing);
        return;
    }
    /* Weights such as 0.3 and 0.7 are meant to sum to 1, and are kept as they are. */
    amount sum = (double)(holding + failing);
    struct word name = cnf_name_of(notes, (struct word){number->text, number->length});
    lit literal = lit_make(change_symbol(loader->change, name.at, name.length), false);
    double share = (double)(holding / (isfinite(sum) ? sum : holding + failing));
    loader_assume(loader, (struct assumption){literal, 0, fabs(share), 0});
}

void cnf_finish_notes(struct cnf_notes *notes, uint64_t highest_variable)
{
    for (size_t i = 0; i < notes->variables.size; i++) {
        budget_spend(pool_budget(notes->loader->pool), 20);
        if (notes->variables.at[i].weighed)
            assume_by_weight(notes, i);
    }
    /* One such comment may just say "c 3 colours". */
    if (notes->unused_names > (highest_variable > 1))
        loader_warn(notes->loader, notes->first_name,
                    "comments name the variables; to use those names, load with names: true "
                    "(atms --names)");
}
