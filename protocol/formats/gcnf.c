/* Group CNF: each clause starts with its group, as in {2}. */
#include "protocol/formats/cnf.h"

#include <inttypes.h>

static uint64_t read_group(struct loader *loader)
{
    struct scanner *scanner = &loader->scanner;
    uint64_t group;
    if (!scanner_take(scanner, "{"))
        scanner_expected(scanner, "a group, such as {1}");
    scanner_skip_blanks(scanner);
    if (!take_whole(scanner, &group))
        scanner_expected(scanner, "the group's number");
    scanner_skip_blanks(scanner);
    if (!scanner_take(scanner, "}"))
        scanner_expected(scanner, "'}'");
    return group;
}

void read_gcnf(struct loader *loader)
{
    struct cnf cnf = cnf_start(loader, "gcnf");
    uint64_t highest_group = 0;
    while (cnf_next_clause(&cnf)) {
        uint64_t group = read_group(loader);
        if (group > highest_group)
            highest_group = group;
        cnf_read_literals(&cnf);
        if (group)
            loader_soften(loader, group, 0, 0);
        loader_add(loader, STATEMENT_CLAUSE, NO_LIT, NULL);
    }
    cnf_finish(&cnf, true);
    if (cnf.declared_count == 3 && highest_group > cnf.declared[2])
        loader_warn(loader, cnf.header,
                    "the header counts %" PRIu64 " groups, but the text uses group %" PRIu64,
                    cnf.declared[2], highest_group);
}
