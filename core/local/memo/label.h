/* Small families of minimal sets: as they are kept, and as they are worked on. */
#ifndef CORE_LOCAL_MEMO_LABEL_H
#define CORE_LOCAL_MEMO_LABEL_H

#include "core/base/column.h"
#include "core/sets/family.h"

/* Past either, the engines are the better tool. */
enum { MOST_SETS = 512, MOST_WORDS = 16384, SIZE_CLASSES = 16 };

/* A kept label never changes, and may be shared. NULL is the label with no sets. */
struct label {
    uint32_t references, size;
    uint32_t words[]; /* each set as its size and then its members, rising */
};

/* The set that starts at `offset`. The next starts after its size and members. */
static inline struct set label_set(const struct label *label, uint32_t offset)
{
    return (struct set){label->words + offset + 1, label->words[offset]};
}

// NOLINTBEGIN(bugprone-macro-parentheses): a new name cannot be in parentheses
#define label_each(offset, label)                                                                  \
    for (uint32_t offset = 0; (label) && offset < (label)->size;                                   \
         offset += 1 + (label)->words[offset])
// NOLINTEND(bugprone-macro-parentheses)

/* Where labels are kept. A block from the pool would cost more than most labels hold. */
struct shelf {
    struct heap heap;
    struct label *unused[SIZE_CLASSES];
};

void label_release(struct shelf *shelf, struct label *label);

struct draft_set {
    uint64_t signature; /* a bit for each member, to rule out most inclusions at a glance */
    uint32_t start, size;
};

/* A label being worked on. Zeroed, it is empty. */
struct draft {
    numbers members;
    ARRAY(struct draft_set) sets;
    size_t words; /* that it would take as a label */
};

static inline struct set draft_at(const struct draft *draft, size_t index)
{
    return (struct set){draft->members.at + draft->sets.at[index].start,
                        draft->sets.at[index].size};
}

static inline bool draft_is_too_large(const struct draft *draft)
{
    return draft->sets.size > MOST_SETS || draft->words > MOST_WORDS;
}

/* Whether all of `part` is in `whole`. Both are rising. */
bool is_subset(struct set part, struct set whole);

/* Makes the draft equal to `label`. */
void draft_load(struct pool *pool, struct draft *draft, const struct label *label);

/* Adds the union of two sets unless it holds a set of the draft's, drops the sets that hold it, and
 * says whether it was added. Neither set may lie in the draft. */
bool draft_add_union(struct pool *pool, struct draft *draft, struct set a, struct set b);

/* Whether the draft has the same sets as `label`, in the same order. */
bool draft_equals(const struct draft *draft, const struct label *label);

/* A new label with one reference, from a draft that is not too large. */
struct label *draft_keep(struct pool *pool, struct shelf *shelf, const struct draft *draft);

#endif
