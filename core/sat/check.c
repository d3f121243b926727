/* For the checking flavour: each model is held against the clauses as they were given. */
#include "core/sat/internal.h"

#ifdef ATMS_CHECK
void sat_check_model(const struct sat *sat)
{
    array_each (assumption, &sat->assumptions)
        assert(sat_holds(sat, *assumption));
    for (size_t i = 0; i < family_size(&sat->originals); i++) {
        struct set clause = family_at(&sat->originals, i);
        size_t false_ones = 0;
        while (false_ones < clause.size && !sat_holds(sat, clause.at[false_ones]))
            false_ones++;
        assert(false_ones < clause.size);
    }
}
#endif
