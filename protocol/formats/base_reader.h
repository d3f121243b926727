/* What the parts of the reader of `base` share. */
#ifndef PROTOCOL_FORMATS_BASE_READER_H
#define PROTOCOL_FORMATS_BASE_READER_H

#include "core/base/names.h"
#include "protocol/formats/base_tokens.h"
#include "protocol/formats/loader.h"

/* What was not taken as a name. Each gets one warning in a text. */
enum reading { READ_AS_AND = 1, READ_AS_OR = 2, READ_AS_COMMA = 4, READ_AS_COMMENT = 8 };

struct base_reader {
    struct loader *loader;
    struct lexer lexer, ahead;
    uint32_t stratum;
    uint64_t beliefs;
    unsigned readings;
    /* The names in all of the text's clauses, gathered only once a reading depends on them. */
    bool has_gathered;
    struct names gathered;
    struct heap heap;
};

void base_advance(struct base_reader *reader);

/* Moves past any commas, and on to a whole name such as `a,b` if the text or the base has it. */
void base_pass_commas(struct base_reader *reader);

/* Whether the present name is a sign that says what a space does on this side, and so is no name.
 */
bool base_pass_joint(struct base_reader *reader, bool is_left);

/* A copy of the lexer, which lasts until the next. */
struct lexer *base_look_ahead(struct base_reader *reader);

/* Whether a clause anywhere in the text, or a statement of the base, has this name. */
bool base_has_in_clause(struct base_reader *reader, struct word name);

/* The literal that the present token names. It warns if that may not have been meant. */
lit base_literal(struct base_reader *reader);

/* Fails at the present token with "expected `what`". */
_Noreturn void base_refuse_token(struct base_reader *reader, const char *what);

/* Reads from one _EXTRA up to the next. */
void base_read_extra(struct base_reader *reader);

#endif
