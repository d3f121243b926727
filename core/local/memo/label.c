#include "core/local/memo/label.h"

/* A label takes 2^class words, with its header. An unused one holds the address of the next. */
static unsigned class_of(size_t words)
{
    return 32 - __builtin_clz(words + sizeof(struct label) / sizeof(uint32_t) - 1);
}

void label_release(struct shelf *shelf, struct label *label)
{
    if (!label || --label->references)
        return;
    struct label **unused = &shelf->unused[class_of(label->size)];
    memcpy((void *)label, unused, sizeof(void *));
    *unused = label;
}

struct label *draft_keep(struct pool *pool, struct shelf *shelf, const struct draft *draft)
{
    unsigned class = class_of(draft->words);
    struct label *label = shelf->unused[class];
    if (label)
        memcpy(&shelf->unused[class], (void *)label, sizeof(void *));
    else
        label = heap_take(pool, &shelf->heap, sizeof(uint32_t) << class);
    *label = (struct label){1, draft->words};
    uint32_t *word = label->words;
    for (size_t i = 0; i < draft->sets.size; i++) {
        struct set set = draft_at(draft, i);
        *word++ = set.size;
        array_copy_bytes(word, set.at, set.size * sizeof *word);
        word += set.size;
    }
    return label;
}

bool draft_equals(const struct draft *draft, const struct label *label)
{
    if (draft->words != (label ? label->size : 0))
        return false;
    size_t index = 0;
    label_each (offset, label) {
        struct set kept = label_set(label, offset), set = draft_at(draft, index++);
        if (kept.size != set.size || memcmp(kept.at, set.at, set.size * sizeof *set.at) != 0)
            return false;
    }
    return true;
}

bool is_subset(struct set part, struct set whole)
{
    size_t found = 0;
    for (size_t i = 0; found < part.size && whole.size - i >= part.size - found; i++) {
        if (whole.at[i] > part.at[found])
            return false;
        found += whole.at[i] == part.at[found];
    }
    return found == part.size;
}

/* Writes the union after the draft's members, without making it one of its sets. */
static struct draft_set unite(struct pool *pool, struct draft *draft, struct set a, struct set b)
{
    array_reserve(pool, &draft->members, draft->members.size + a.size + b.size);
    array_reserve(pool, &draft->sets, draft->sets.size + 1);
    struct draft_set set = {.start = draft->members.size};
    for (size_t i = 0, j = 0; i < a.size || j < b.size;) {
        uint32_t left = i < a.size ? a.at[i] : UINT32_MAX,
                 right = j < b.size ? b.at[j] : UINT32_MAX;
        uint32_t member = left < right ? left : right;
        i += left == member;
        j += right == member;
        draft->members.at[set.start + set.size++] = member;
        set.signature |= UINT64_C(1) << (member * 0x9E3779B1U >> 26);
    }
    return set;
}

static void accept(struct draft *draft, struct draft_set set)
{
    draft->sets.at[draft->sets.size++] = set;
    draft->members.size += set.size;
    draft->words += 1 + set.size;
}

void draft_load(struct pool *pool, struct draft *draft, const struct label *label)
{
    draft->members.size = draft->sets.size = draft->words = 0;
    label_each (offset, label)
        accept(draft, unite(pool, draft, label_set(label, offset), (struct set){0}));
    budget_spend(pool_budget(pool), 1 + draft->words / 4);
}

static bool lies_in(const struct draft *draft, struct draft_set part, struct draft_set whole,
                    size_t *steps)
{
    if (part.signature & ~whole.signature)
        return false;
    *steps += whole.size;
    return is_subset((struct set){draft->members.at + part.start, part.size},
                     (struct set){draft->members.at + whole.start, whole.size});
}

bool draft_add_union(struct pool *pool, struct draft *draft, struct set a, struct set b)
{
    struct draft_set set = unite(pool, draft, a, b);
    size_t steps = 8 + 2 * set.size + draft->sets.size, kept = 0;
    bool is_minimal = true;
    for (size_t i = 0; i < draft->sets.size && is_minimal; i++)
        is_minimal = !lies_in(draft, draft->sets.at[i], set, &steps);
    if (is_minimal) {
        array_each (other, &draft->sets) {
            if (lies_in(draft, set, *other, &steps))
                draft->words -= 1 + other->size;
            else
                draft->sets.at[kept++] = *other;
        }
        draft->sets.size = kept;
        accept(draft, set);
    }
    budget_spend(pool_budget(pool), steps / 6);
    return is_minimal;
}
