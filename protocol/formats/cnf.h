/* What DIMACS CNF, group CNF and weighted CNF have in common: comments, the header, and clauses. */
#ifndef PROTOCOL_FORMATS_CNF_H
#define PROTOCOL_FORMATS_CNF_H

#include "protocol/formats/cnf_notes.h"

enum { RECENT_VARIABLES = 4096 };

struct cnf {
    struct loader *loader;
    const char *kind;   /* the header's word */
    const char *header; /* where it is, or NULL */
    /* The header's numbers: the variables, the clauses, and the last group or the top weight. */
    uint64_t declared[3];
    size_t declared_count;
    uint64_t clauses, highest_variable;
    const char *clause;      /* where the present one starts */
    const char *first_break; /* the first that has literals on a later line, or NULL */
    uint64_t broken_clauses; /* how many do */
    bool has_ended;          /* in the midst of a clause */
    struct cnf_notes *notes; /* or NULL, in a format that has none */
    /* Spares most literals a search by name. */
    struct recent_variable {
        uint64_t variable;
        uint32_t symbol;
    } * recent;
};

struct cnf cnf_start(struct loader *loader, const char *kind);

/* Moves to the next clause, past comments and the header. Returns false at the end. */
bool cnf_next_clause(struct cnf *cnf);

/* Reads literals up to their 0 into the loader's `body`. */
void cnf_read_literals(struct cnf *cnf);

/* Warns if the header disagrees with the body, or is missing though `needs_header`; and of what
 * suggests that clauses were lost. */
void cnf_finish(struct cnf *cnf, bool needs_header);

#endif
