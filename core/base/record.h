/* Records: the difference between two snapshots in a compact binary form, which docs/store.md
 * describes. Replaying a base's records in order, from a new base, gives that base again. */
#ifndef CORE_BASE_RECORD_H
#define CORE_BASE_RECORD_H

#include "core/base/base.h"

/* The codes that start the steps of a record. A statement's has RECORD_WITH_LEVEL added to it if it
 * states a level. Those from RECORD_THRESHOLD on came with version 2 of the store. */
enum record_code {
    RECORD_SYMBOL = 1,
    RECORD_INFORMANT,
    RECORD_NO_INFORMANT,
    RECORD_RETRACT,
    RECORD_ASSUME,
    RECORD_UNASSUME,
    RECORD_NEXT_ID,
    RECORD_JUSTIFICATION,
    RECORD_CLAUSE,
    RECORD_FORMULA,
    RECORD_THRESHOLD,
    RECORD_CHOICE = 16,
    RECORD_COUNTING_FORMULA,
    RECORD_ASSUME_WHOLE = 24,
    RECORD_INPUTS,
    RECORD_OUTPUTS,
    RECORD_WITH_LEVEL = 4,
};

/* In a statement's words the constants and operators take the numbers below the first literal's. */
enum { RECORD_FIRST_LITERAL = 8, RECORD_FIRST_LITERAL_WITH_COUNTS = 16 };

/* Takes one record. The bytes last for the call. It may unwind. */
typedef void record_taker(void *argument, const void *bytes, size_t size);

/* Whether `to` can be recorded as a difference from `from`, an earlier snapshot of its base. It
 * cannot once the base has been cleared or compacted. */
bool record_can_follow(const struct snapshot *from, const struct snapshot *to);

/* Gives `take` the records that lead from `from` to `to`: at least one, and each of about a
 * megabyte at most. With `from` NULL they start from a new base. Safe on any thread. */
void record_write(struct pool *pool, const struct snapshot *from, const struct snapshot *to,
                  record_taker *take, void *argument);

/* Applies a record, all or nothing. Bytes that are no record, or none that fits this base, fail
 * with STOP_ERROR. No one may hold a snapshot of the base until its last record is in. */
void record_replay(struct base *base, struct pool *pool, const void *bytes, size_t size);

#endif
