#include "protocol/formats/cnf.h"

#include <inttypes.h>

struct cnf cnf_start(struct loader *loader, const char *kind)
{
    return (struct cnf){.loader = loader,
                        .kind = kind,
                        .recent =
                            pool_make(loader->pool, struct recent_variable, RECENT_VARIABLES)};
}

/* Moves past `word` if it comes next, with a gap after it. */
static bool take_word(struct scanner *scanner, const char *word)
{
    const char *start = scanner->at;
    if (scanner_take(scanner, word) && scanner_at_gap(scanner))
        return true;
    scanner->at = start;
    return false;
}

/* Moves to the next word that counts, and returns false if there is none. A comment starts a line,
 * or is a lone `c` between clauses: elsewhere a stray word must not hide the rest of a clause. */
static bool skip_comments(struct scanner *scanner, bool between_clauses)
{
    for (bool starts_line = scanner->at == scanner->start;;) {
        scanner_skip_blanks(scanner);
        if (scanner->at == scanner->end || *scanner->at == '%')
            return false;
        if (*scanner->at >= '-' && *scanner->at <= '9')
            return true;
        size_t line_end = scanner_line_end(scanner);
        scanner->at += line_end;
        if (line_end)
            starts_line = true;
        else if (starts_line ? (*scanner->at | 0x20) == 'c'
                             : between_clauses && take_word(scanner, "c"))
            scanner_skip_line(scanner);
        else
            return true;
    }
}

static void read_header_kind(struct cnf *cnf)
{
    static const char *const kinds[][2] = {{"cnf", "dimacs"}, {"gcnf", "gcnf"}, {"wcnf", "wcnf"}};
    struct scanner *scanner = &cnf->loader->scanner;
    scanner_skip_blanks(scanner);
    const char *place = scanner->at;
    if (take_word(scanner, cnf->kind))
        return;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (take_word(scanner, kinds[i][0]))
            scanner_fail(scanner, place, "the header says %s: load this text as the format %s",
                         kinds[i][0], kinds[i][1]);
    scanner_expected(scanner, cnf->kind);
}

static void read_header(struct cnf *cnf, const char *place)
{
    struct loader *loader = cnf->loader;
    struct scanner *scanner = &loader->scanner;
    if (cnf->header || cnf->clauses)
        loader_warn(loader, place, "a header should come once, before the clauses");
    cnf->header = place;
    read_header_kind(cnf);
    size_t most = strcmp(cnf->kind, "cnf") ? 3 : 2;
    for (cnf->declared_count = 0; cnf->declared_count < most; cnf->declared_count++) {
        scanner_skip_blanks(scanner);
        if (scanner_at_gap(scanner))
            return;
        const char *number = scanner->at;
        if (take_word(scanner, "c")) {
            scanner_skip_line(scanner);
            return;
        }
        if (!take_whole(scanner, &cnf->declared[cnf->declared_count]) || !scanner_at_gap(scanner)) {
            scanner->at = number;
            scanner_expected(scanner, "a whole number below 2^64");
        }
    }
}

bool cnf_next_clause(struct cnf *cnf)
{
    struct scanner *scanner = &cnf->loader->scanner;
    while (skip_comments(scanner, true)) {
        const char *place = scanner->at;
        if (!take_word(scanner, "p"))
            return true;
        read_header(cnf, place);
    }
    return false;
}

/* `digits` spell `variable`, and end at the scanner. */
static uint32_t symbol_of(struct cnf *cnf, uint64_t variable, const char *digits)
{
    struct recent_variable *recent = &cnf->recent[variable % RECENT_VARIABLES];
    if (recent->variable != variable) {
        while (*digits == '0')
            digits++;
        size_t length = cnf->loader->scanner.at - digits;
        *recent =
            (struct recent_variable){variable, change_symbol(cnf->loader->change, digits, length)};
        if (variable > cnf->highest_variable)
            cnf->highest_variable = variable;
    }
    return recent->symbol;
}

void cnf_read_literals(struct cnf *cnf)
{
    struct loader *loader = cnf->loader;
    struct scanner *scanner = &loader->scanner;
    cnf->clauses++;
    const char *place = scanner->at;
    while (skip_comments(scanner, false)) {
        place = scanner->at;
        bool negated = *place == '-';
        const char *digits = scanner->at += negated || *place == '+';
        uint64_t variable;
        if (!take_whole(scanner, &variable) || !scanner_at_gap(scanner)) {
            scanner->at = place;
            scanner_expected(scanner, "a literal or 0");
        }
        if (!variable)
            return;
        array_push(loader->pool, &loader->body,
                   lit_make(symbol_of(cnf, variable, digits), negated));
    }
    if (!loader->body.size)
        scanner_expected(scanner, "a literal or 0");
    loader_warn(loader, place, "the last clause does not end with 0");
}

void cnf_finish(struct cnf *cnf, bool needs_header)
{
    struct loader *loader = cnf->loader;
    if (!cnf->header) {
        if (needs_header)
            loader_warn(loader, NULL, "the header, 'p %s', is missing", cnf->kind);
        return;
    }
    if (cnf->declared_count < 2) {
        loader_warn(loader, cnf->header, "the header does not count the variables and clauses");
        return;
    }
    if (cnf->highest_variable > cnf->declared[0])
        loader_warn(loader, cnf->header,
                    "the header counts %" PRIu64 " variables, but the text uses variable %" PRIu64,
                    cnf->declared[0], cnf->highest_variable);
    if (cnf->clauses != cnf->declared[1])
        loader_warn(loader, cnf->header,
                    "the header counts %" PRIu64 " clauses, but the text has %" PRIu64,
                    cnf->declared[1], cnf->clauses);
}
