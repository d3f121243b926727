#include "protocol/formats/cnf.h"

#include <inttypes.h>

struct cnf cnf_start(struct loader *loader, const char *kind)
{
    return (struct cnf){.loader = loader,
                        .kind = kind,
                        .recent =
                            pool_make(loader->pool, struct recent_variable, RECENT_VARIABLES)};
}

enum gap { GAP_TO_END, GAP_IN_LINE, GAP_ACROSS_LINES };

static bool is_alone_on_line(struct scanner ahead)
{
    ahead.at++;
    scanner_skip_blanks(&ahead);
    return scanner_at_gap(&ahead);
}

/* Moves to the next word that counts. A comment starts a line, or is a lone `c` between clauses:
 * elsewhere a stray word must not hide the rest of a clause. */
static enum gap skip_comments(struct cnf *cnf, bool between_clauses)
{
    struct scanner *scanner = &cnf->loader->scanner;
    for (bool starts_line = scanner->at == scanner->start;;) {
        scanner_skip_blanks(scanner);
        if (scanner->at == scanner->end)
            return GAP_TO_END;
        char first = *scanner->at;
        if (first >= '-' && first <= '9')
            return starts_line ? GAP_ACROSS_LINES : GAP_IN_LINE;
        size_t line_end = scanner_line_end(scanner);
        scanner->at += line_end;
        budget_spend(pool_budget(scanner->pool), 2);
        if (line_end) {
            starts_line = true;
        } else if (first == '%' && starts_line && is_alone_on_line(*scanner)) {
            return GAP_TO_END;
        } else if (starts_line && cnf->notes && cnf_read_note(cnf->notes)) {
            continue;
        } else if (first == '%' || (starts_line ? (first | 0x20) == 'c'
                                                : between_clauses && cnf_take_word(scanner, "c"))) {
            scanner_skip_line(scanner);
        } else {
            return starts_line ? GAP_ACROSS_LINES : GAP_IN_LINE;
        }
    }
}

static void read_header_kind(struct cnf *cnf)
{
    static const char *const kinds[][2] = {{"cnf", "dimacs"}, {"gcnf", "gcnf"}, {"wcnf", "wcnf"}};
    struct scanner *scanner = &cnf->loader->scanner;
    scanner_skip_blanks(scanner);
    const char *place = scanner->at;
    if (cnf_take_word(scanner, cnf->kind))
        return;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (cnf_take_word(scanner, kinds[i][0]))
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
        if (cnf_take_word(scanner, "c")) {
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
    while (!cnf->has_ended && skip_comments(cnf, true) != GAP_TO_END) {
        const char *place = cnf->clause = scanner->at;
        if (!cnf_take_word(scanner, "p"))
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
        struct word number = {digits, cnf->loader->scanner.at - digits};
        struct word name = cnf->notes ? cnf_name_of(cnf->notes, number) : number;
        *recent = (struct recent_variable){
            variable, change_symbol(cnf->loader->change, name.at, name.length)};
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
    bool is_broken = false;
    for (enum gap gap; (gap = skip_comments(cnf, false)) != GAP_TO_END;) {
        place = scanner->at;
        bool negated = *place == '-', breaks = gap == GAP_ACROSS_LINES && place > cnf->clause;
        const char *digits = scanner->at += negated || *place == '+';
        uint64_t variable;
        if (!take_whole(scanner, &variable) || !scanner_at_gap(scanner)) {
            scanner->at = place;
            scanner_expected(scanner, breaks ? "a literal or 0 (has the line before lost its 0?)"
                                             : "a literal or 0");
        }
        if (!variable)
            return;
        if (breaks && !is_broken && !cnf->broken_clauses++)
            cnf->first_break = cnf->clause;
        is_broken |= breaks;
        array_push(loader->pool, &loader->body,
                   lit_make(symbol_of(cnf, variable, digits), negated));
    }
    if (!loader->body.size)
        scanner_expected(scanner, "a literal or 0");
    loader_warn(loader, place, "the last clause does not end with 0");
    cnf->has_ended = true;
}

/* SATLIB's files end with a `%` and a 0. Anything else after one was probably meant to be read. */
static void warn_of_unread_text(struct cnf *cnf)
{
    struct scanner rest = cnf->loader->scanner;
    if (!scanner_take(&rest, "%"))
        return;
    scanner_skip_space(&rest);
    scanner_take(&rest, "0");
    scanner_skip_space(&rest);
    if (rest.at < rest.end)
        loader_warn(cnf->loader, cnf->loader->scanner.at,
                    "a '%%' alone on its line ends the text, so the rest was not read");
}

/* A clause may well take several lines. A header that counts the clauses shows that it was meant.
 */
static void warn_of_lost_zeros(struct cnf *cnf)
{
    if (!cnf->broken_clauses || (cnf->declared_count >= 2 && cnf->declared[1] <= cnf->clauses))
        return;
    if (cnf->broken_clauses == 1)
        loader_warn(cnf->loader, cnf->first_break,
                    "this clause goes on into the next line; has it lost its 0?");
    else
        loader_warn(cnf->loader, cnf->first_break,
                    "this clause goes on into the next line, as %" PRIu64
                    " do in all; has it lost its 0?",
                    cnf->broken_clauses);
}

void cnf_finish(struct cnf *cnf, bool needs_header)
{
    struct loader *loader = cnf->loader;
    warn_of_unread_text(cnf);
    warn_of_lost_zeros(cnf);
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
