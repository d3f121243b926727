/* What the parts of the reader of `rules` share. */
#ifndef PROTOCOL_FORMATS_RULES_READER_H
#define PROTOCOL_FORMATS_RULES_READER_H

#include "protocol/formats/rules.h"
#include "protocol/formats/rules_choices.h"
#include "protocol/formats/rules_forms.h"

struct first_use {
    uint32_t symbol;
    const char *place;
};

struct port_use {
    const char *name, *place;
};

struct rules {
    struct namer namer;
    struct loader *loader;
    struct scanner *scanner;
    struct formula_reader formulas;
    struct recaster recaster;
    struct choice_list choices;
    ARRAY(struct first_use) uses; /* of each symbol in the text */
    ARRAY(struct port_use) ports;
    ARRAY(double) priors;
    struct writer text;
};

/* Why a name with no quotes was probably not meant as it is read, or NULL. */
const char *rules_doubt(struct word name);

/* Once all is read: fails on a value that its choice does not have, and warns of names that are
 * probably not what was meant. */
void rules_check_names(struct rules *rules);

/* Appends a formula's text on one line: with no comments, and single spaces outside its quotes. */
void rules_write_on_one_line(struct writer *writer, struct word text);

#endif
