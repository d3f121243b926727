/* What DIMACS files say beside their clauses: the names of variables, as feature models give them,
 * and the weights of literals, as model counters take them. */
#ifndef PROTOCOL_FORMATS_CNF_NOTES_H
#define PROTOCOL_FORMATS_CNF_NOTES_H

#include "protocol/formats/loader.h"

struct cnf_notes;

/* If the load asks for names, it reads those at once, wherever in the text they stand. */
struct cnf_notes *cnf_notes_new(struct loader *loader);

/* Reads the line that starts at the loader's scanner, if it is a note, and says whether it is. */
bool cnf_read_note(struct cnf_notes *notes);

/* The symbol's name for the variable with this number, which has no leading 0. */
struct word cnf_name_of(const struct cnf_notes *notes, struct word number);

/* Makes assumptions of the variables with weights, and warns of names that were not asked for. */
void cnf_finish_notes(struct cnf_notes *notes, uint64_t highest_variable);

/* Moves past `word` if it comes next, with a gap after it. */
bool cnf_take_word(struct scanner *scanner, const char *word);

#endif
