#include "protocol/formats/cost.h"

#include "protocol/formats/loader.h"

#include <math.h>

bool cost_read_whole(struct word word, struct assumption *assumption)
{
    struct scanner digits = {.at = word.at, .end = word.at + word.length};
    uint64_t whole;
    if (!take_whole(&digits, &whole) || digits.at != digits.end)
        return false;
    assumption->cost = stated_cost(whole);
    return true;
}

bool cost_read(struct word word, struct assumption *assumption)
{
    if (cost_read_whole(word, assumption))
        return true;
    double cost = decimal_value(word);
    if (!isnan(cost))
        assumption->cost = stated_cost(cost);
    return !isnan(cost);
}

void cost_write(struct writer *writer, const struct assumption *assumption)
{
    uint64_t whole;
    if (assumption_whole_cost(assumption, &whole))
        write_digits(writer, whole);
    else
        write_decimal(writer, (double)assumption->cost);
}
