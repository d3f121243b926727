/* Weighted CNF: each clause starts with its weight, or with `h` if it is hard. */
#include "protocol/formats/cnf.h"
#include "protocol/formats/number.h"

#include <math.h>

#define HARD INFINITY

static amount read_weight(struct cnf *cnf)
{
    struct scanner *scanner = &cnf->loader->scanner;
    const char *place = scanner->at;
    while (!scanner_at_gap(scanner))
        scanner->at++;
    struct word word = {place, scanner->at - place};
    if (word_is(word, "h"))
        return HARD;
    amount weight = number_value(word);
    if (!isnan(weight))
        return cnf->declared_count == 3 && weight >= (amount)cnf->declared[2] ? HARD : weight;
    scanner->at = place;
    scanner_expected(scanner, "a weight of 0 or more, or h");
}

void read_wcnf(struct loader *loader)
{
    struct cnf cnf = cnf_start(loader, "wcnf");
    uint64_t soft_clauses = 0;
    amount sum = 0;
    while (cnf_next_clause(&cnf)) {
        amount weight = read_weight(&cnf);
        cnf_read_literals(&cnf);
        if (weight < HARD) {
            loader_soften(loader, ++soft_clauses, 0, stated_cost(weight));
            sum += weight;
        }
        loader_add(loader, STATEMENT_CLAUSE, NO_LIT, NULL);
    }
    cnf_finish(&cnf, false);
    if (sum >= AMOUNT_EXACT_BELOW)
        loader_warn(loader, NULL,
                    "the weights sum to too much to be exact, so costs within 1e-9 of each other "
                    "will tie");
}
