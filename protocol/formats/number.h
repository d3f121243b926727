/* Costs and probabilities as people write them. Whole costs never pass through a double. */
#ifndef PROTOCOL_FORMATS_NUMBER_H
#define PROTOCOL_FORMATS_NUMBER_H

#include "core/base/scanner.h"
#include "core/base/statement.h"
#include "protocol/json/writer.h"

/* The value of digits alone, below 2^64; or NAN. */
amount number_whole(struct word word);

/* The same, or else as decimal_value has it. */
amount number_value(struct word word);

/* A hundredth of the decimal number, as near as if it had been written so; or NAN. */
double number_per_cent(struct word word);

/* The cost in digits that read back as the same, with no comma before them. */
void write_cost(struct writer *writer, const struct assumption *assumption);

#endif
