#include "core/simplify/gates.h"

enum { MOST_TERNARIES = 16 };

struct finder {
    struct draft *draft;
    const struct family *occurrences;
    bool *is_gate;
};

/* The other two literals of a clause of three. */
struct ternary {
    lit lits[2];
    uint32_t index;
};

static struct set clause_at(const struct finder *finder, uint32_t index)
{
    return family_at(&finder->draft->clauses, index);
}

/* Sets or clears the marks of the literals that `output` implies. */
static void mark_implied(struct finder *finder, lit output, bool mark)
{
    struct set indexes = family_at(finder->occurrences, lit_not(output));
    for (size_t i = 0; i < indexes.size; i++) {
        struct set clause = clause_at(finder, indexes.at[i]);
        if (clause.size == 2)
            finder->draft->marks[clause.at[0] ^ clause.at[1] ^ lit_not(output)] = mark;
    }
}

static bool has_only_implied_inputs(const struct finder *finder, struct set clause, lit output)
{
    for (size_t i = 0; i < clause.size; i++)
        if (clause.at[i] != output && !finder->draft->marks[lit_not(clause.at[i])])
            return false;
    return true;
}

static void flag_conjunction(struct finder *finder, uint32_t index, lit output)
{
    struct set indexes = family_at(finder->occurrences, lit_not(output));
    finder->is_gate[index] = true;
    draft_mark(finder->draft, clause_at(finder, index), true);
    for (size_t i = 0; i < indexes.size; i++) {
        struct set clause = clause_at(finder, indexes.at[i]);
        finder->is_gate[indexes.at[i]] =
            clause.size == 2 && finder->draft->marks[clause.at[0] ^ clause.at[1] ^ output];
    }
    draft_mark(finder->draft, clause_at(finder, index), false);
}

static bool find_conjunction(struct finder *finder, lit output)
{
    struct set indexes = family_at(finder->occurrences, output);
    size_t i = 0;
    mark_implied(finder, output, true);
    while (i < indexes.size &&
           !has_only_implied_inputs(finder, clause_at(finder, indexes.at[i]), output))
        i++;
    mark_implied(finder, output, false);
    if (i < indexes.size)
        flag_conjunction(finder, indexes.at[i], output);
    return i < indexes.size;
}

static size_t list_ternaries(const struct finder *finder, lit literal, struct ternary *found)
{
    struct set indexes = family_at(finder->occurrences, literal);
    size_t count = 0;
    for (size_t i = 0; i < indexes.size && count < MOST_TERNARIES; i++) {
        struct set clause = clause_at(finder, indexes.at[i]);
        if (clause.size == 3)
            found[count++] = (struct ternary){
                {clause.at[clause.at[0] == literal], clause.at[clause.at[2] == literal ? 1 : 2]},
                indexes.at[i]};
    }
    return count;
}

/* Two clauses that make the output equal to some literal, unless `escape` holds. */
struct branch {
    lit escape;
    uint32_t indexes[2];
};

static size_t list_branches(const struct finder *finder, uint32_t var, struct branch *found)
{
    struct ternary positive[MOST_TERNARIES], negative[MOST_TERNARIES];
    size_t positives = list_ternaries(finder, lit_make(var, false), positive);
    size_t negatives = list_ternaries(finder, lit_make(var, true), negative), count = 0;
    for (const struct ternary *p = positive; p < positive + positives; p++)
        for (const struct ternary *n = negative; n < negative + negatives; n++)
            for (unsigned sides = 0; sides < 4 && count < MOST_TERNARIES; sides++)
                if (p->lits[sides / 2] == n->lits[sides % 2] &&
                    p->lits[!(sides / 2)] == lit_not(n->lits[!(sides % 2)]))
                    found[count++] = (struct branch){p->lits[sides / 2], {p->index, n->index}};
    return count;
}

/* An XOR is an if-then-else whose branches are opposites. */
static bool find_if_then_else(struct finder *finder, uint32_t var)
{
    struct branch branches[MOST_TERNARIES];
    size_t count = list_branches(finder, var, branches);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++)
            if (branches[i].escape == lit_not(branches[j].escape)) {
                for (size_t side = 0; side < 2; side++)
                    finder->is_gate[branches[i].indexes[side]] =
                        finder->is_gate[branches[j].indexes[side]] = true;
                return true;
            }
    return false;
}

bool gates_find(struct draft *draft, const struct family *occurrences, uint32_t var, bool *is_gate)
{
    struct finder finder = {draft, occurrences, is_gate};
    return find_conjunction(&finder, lit_make(var, false)) ||
           find_conjunction(&finder, lit_make(var, true)) || find_if_then_else(&finder, var);
}
