/* Weighted CNF: each clause starts with its weight, or with `h` if it is hard. */
#include "protocol/formats/cnf.h"

#include <math.h>

#define HARD INFINITY

static double read_weight(struct cnf *cnf)
{
    struct scanner *scanner = &cnf->loader->scanner;
    const char *place = scanner->at;
    bool has_top = cnf->declared_count == 3;
    /* Whole weights meet the top as integers: as doubles, large ones would round up to it. */
    uint64_t whole;
    if (take_whole(scanner, &whole) && whole && scanner_at_gap(scanner))
        return has_top && whole >= cnf->declared[2] ? HARD : (double)whole;
    while (!scanner_at_gap(scanner))
        scanner->at++;
    struct word word = {place, scanner->at - place};
    if (word.length == 1 && *place == 'h')
        return HARD;
    double weight = decimal_value(word);
    if (weight > 0)
        return has_top && weight >= (double)cnf->declared[2] ? HARD : weight;
    scanner->at = place;
    scanner_expected(scanner, "a weight above 0, or h");
}

void read_wcnf(struct loader *loader)
{
    struct cnf cnf = cnf_start(loader, "wcnf");
    uint64_t soft_clauses = 0;
    while (cnf_next_clause(&cnf)) {
        double weight = read_weight(&cnf);
        cnf_read_literals(&cnf);
        if (weight < HARD)
            loader_soften(loader, ++soft_clauses, 0, weight);
        loader_add(loader, STATEMENT_CLAUSE, NO_LIT, NULL);
    }
    cnf_finish(&cnf, false);
}
