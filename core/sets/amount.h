/* The type of weights, costs and scores. */
#ifndef CORE_SETS_AMOUNT_H
#define CORE_SETS_AMOUNT_H

#include <float.h>

/* It holds fractions and infinity, and every whole number below AMOUNT_EXACT_BELOW exactly. That is
 * 2^64 on all but a few 32-bit machines, whose long double is no longer than a double. */
typedef long double amount;

#define AMOUNT_EXACT_BELOW (LDBL_MANT_DIG >= 64 ? 0x1p64L : 0x1p53L)

static inline amount amount_min(amount a, amount b)
{
    return a < b ? a : b;
}

static inline amount amount_max(amount a, amount b)
{
    return a > b ? a : b;
}

#endif
