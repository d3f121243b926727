/* Costs as text. Whole ones below 2^64 never pass through a double. */
#ifndef PROTOCOL_FORMATS_COST_H
#define PROTOCOL_FORMATS_COST_H

#include "core/base/scanner.h"
#include "core/base/statement.h"
#include "protocol/json/writer.h"

/* Gives the assumption the cost that `word` spells, for change_assume, and says whether it spells
 * one. The first takes only digits; the second any decimal number with no sign. */
bool cost_read_whole(struct word word, struct assumption *assumption);
bool cost_read(struct word word, struct assumption *assumption);

/* The cost in digits that read back as the same, with no comma before them. */
void cost_write(struct writer *writer, const struct assumption *assumption);

#endif
