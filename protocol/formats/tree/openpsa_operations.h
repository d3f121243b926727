/* The operations, built-ins and random deviates of Open-PSA's expressions. */
#ifndef PROTOCOL_FORMATS_TREE_OPENPSA_OPERATIONS_H
#define PROTOCOL_FORMATS_TREE_OPENPSA_OPERATIONS_H

#include <stddef.h>

/* It has just one of the three functions. The second is applied from the left to any number. */
struct operation {
    const char *tag;
    size_t least, most; /* operands */
    double (*of_one)(double);
    double (*of_two)(double, double);
    double (*of_all)(const double *operands, size_t count);
};

/* The one with this tag, or NULL. */
const struct operation *operation_find(const char *tag);

/* NAN if the operands are out of its range. A histogram's are its lowest bound, and then the upper
 * bound and the weight of each bin. */
double operation_apply(const struct operation *operation, const double *operands, size_t count);

#endif
