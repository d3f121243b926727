/* Almost anything is a name in the `base` format, so what was meant as logic can pass for one. */
#ifndef PROTOCOL_FORMATS_BASE_DOUBTS_H
#define PROTOCOL_FORMATS_BASE_DOUBTS_H

#include "protocol/formats/base_tokens.h"

bool is_and_sign(struct word name);
bool is_or_sign(struct word name);

/* Whether an unquoted name may well have been meant as something else. If so, `doubt` says what,
 * and how to write that. Quotes remove the doubt. */
bool base_find_doubt(const struct token *token, struct error *doubt);

#endif
