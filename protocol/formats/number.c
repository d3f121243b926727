#include "protocol/formats/number.h"

#include "protocol/formats/loader.h"

#include <math.h>
#include <stdio.h>

enum { LONGEST_PER_CENT = 60 };

amount number_whole(struct word word)
{
    struct scanner digits = {.at = word.at, .end = word.at + word.length};
    uint64_t whole;
    return take_whole(&digits, &whole) && digits.at == digits.end ? (amount)whole : NAN;
}

amount number_value(struct word word)
{
    amount whole = number_whole(word);
    return isnan(whole) ? decimal_value(word) : whole;
}

double number_per_cent(struct word word)
{
    double value = decimal_value(word);
    if (isnan(value) || word.length > LONGEST_PER_CENT)
        return value / 100;
    char text[LONGEST_PER_CENT + sizeof "e-2"];
    size_t length = snprintf(text, sizeof text, "%.*se-2", (int)word.length, word.at);
    double exact = decimal_value((struct word){text, length});
    return isnan(exact) ? value / 100 : exact; /* it had an exponent already */
}

void write_cost(struct writer *writer, const struct assumption *assumption)
{
    uint64_t whole;
    if (assumption_whole_cost(assumption, &whole))
        write_digits(writer, whole);
    else
        write_decimal(writer, (double)assumption->cost);
}
