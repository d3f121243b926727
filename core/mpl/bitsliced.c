#include "core/mpl/bitsliced.h"

/* Returns the clauses with each long one cut into links, which share a new variable. */
static struct family chain_long_clauses(struct pool *pool, const struct family *clauses,
                                        uint32_t *vars)
{
    struct family chained = {0};
    numbers link = {0};
    for (size_t i = 0; i < family_size(clauses); i++) {
        struct set clause = family_at(clauses, i);
        link.size = 0;
        for (size_t j = 0; j < clause.size; j++) {
            if (link.size == LONGEST_SLICED_CLAUSE - 1 && j + 1 < clause.size) {
                array_push(pool, &link, lit_make(*vars, false));
                family_add(pool, &chained, set_of(&link));
                link.size = 0;
                array_push(pool, &link, lit_make((*vars)++, true));
            }
            array_push(pool, &link, clause.at[j]);
        }
        family_add(pool, &chained, set_of(&link));
    }
    array_free(pool, &link);
    return chained;
}

static slice bit_of(size_t clause)
{
    slice bit = {0};
    bit[clause / 64 % SLICE_WORDS] = UINT64_C(1) << clause % 64;
    return bit;
}

static void enter_clause(struct bitsliced *cnf, size_t index, struct set lits)
{
    struct sliced_clause *clause = &cnf->clauses[index];
    struct tally *tally = &cnf->empty.tallies[index / SLICE_CLAUSES];
    slice bit = bit_of(index), none = {0};
    clause->size = (uint16_t)lits.size;
    clause->lits[0] = clause->lits[1] = clause->lits[2] = (uint16_t)lit_make(cnf->vars, true);
    for (size_t i = 0; i < lits.size; i++) {
        clause->lits[i] = (uint16_t)lits.at[i];
        cnf->occurrences[lits.at[i] * cnf->count + index / SLICE_CLAUSES] |= bit;
    }
    tally->holds &= ~bit;
    tally->ones |= lits.size & 1 ? bit : none;
    tally->twos |= lits.size & 2 ? bit : none;
    tally->fours |= lits.size & 4 ? bit : none;
}

static size_t valuation_bytes(const struct bitsliced *cnf)
{
    return cnf->count * sizeof(struct tally) + cnf->vars + 1;
}

static struct valuation allocate_valuation(const struct bitsliced *cnf)
{
    struct tally *tallies = pool_alloc(cnf->pool, valuation_bytes(cnf), 1);
    return (struct valuation){tallies, (uint8_t *)(tallies + cnf->count)};
}

struct bitsliced bitsliced_make(struct pool *pool, const struct family *clauses, uint32_t vars)
{
    struct family chained = chain_long_clauses(pool, clauses, &vars);
    size_t size = family_size(&chained), count = (size + SLICE_CLAUSES - 1) / SLICE_CLAUSES;
    assert(lit_make(vars, true) <= UINT16_MAX);
    struct bitsliced cnf = {.pool = pool,
                            .vars = vars,
                            .count = (uint32_t)count,
                            .clauses = pool_make(pool, struct sliced_clause, size),
                            .occurrences = pool_make(pool, slice, 2 * vars * count),
                            .units = pool_make(pool, lit, size)};
    array_reserve(pool, &cnf.implied, vars);
    cnf.empty = allocate_valuation(&cnf);
    cnf.empty.values[vars] = 1;
    for (size_t i = 0; i < count; i++)
        cnf.empty.tallies[i].holds = ~(slice){0};
    for (size_t i = 0; i < size; i++)
        enter_clause(&cnf, i, family_at(&chained, i));
    family_free(pool, &chained);
    return cnf;
}

struct valuation bitsliced_new_valuation(const struct bitsliced *cnf)
{
    struct valuation valuation = allocate_valuation(cnf);
    bitsliced_copy(cnf, valuation, cnf->empty);
    return valuation;
}

void bitsliced_copy(const struct bitsliced *cnf, struct valuation to, struct valuation from)
{
    memcpy(to.tallies, from.tallies, valuation_bytes(cnf));
}

static inline void assign(const slice *occurrences, size_t count, struct valuation valuation,
                          lit literal)
{
    assert(valuation_is_free(valuation, literal));
    const slice *satisfied = occurrences + literal * count;
    const slice *shortened = occurrences + lit_not(literal) * count;
    valuation.values[lit_var(literal)] = 1 + lit_is_negated(literal);
    for (size_t i = 0; i < count; i++) {
        struct tally *tally = &valuation.tallies[i];
        slice borrow = shortened[i];
        tally->holds |= satisfied[i];
        borrow &= tally->ones ^= borrow;
        borrow &= tally->twos ^= borrow;
        tally->fours ^= borrow;
    }
}

void bitsliced_assign(struct bitsliced *cnf, struct valuation valuation, lit literal)
{
    assign(cnf->occurrences, cnf->count, valuation, literal);
    cnf->assignments++;
}

static inline lit if_free(struct valuation valuation, lit literal)
{
    return literal & -(lit)valuation_is_free(valuation, literal);
}

/* With no branch for the first three, since nothing predicts which one it is. */
static inline lit only_free_literal(const struct sliced_clause *clause, struct valuation valuation)
{
    lit literal = if_free(valuation, clause->lits[0]) | if_free(valuation, clause->lits[1]) |
                  if_free(valuation, clause->lits[2]);
    for (size_t i = 3; i < clause->size; i++)
        literal |= if_free(valuation, clause->lits[i]);
    return literal;
}

static inline slice under_two_left(const struct tally *tally)
{
    return ~(tally->holds | tally->twos | tally->fours);
}

static inline slice two_left(const struct tally *tally)
{
    return tally->twos & ~(tally->holds | tally->ones | tally->fours);
}

static bool has_false_clause(const struct bitsliced *cnf, struct valuation valuation)
{
    slice is_false = {0};
    for (size_t i = 0; i < cnf->count; i++)
        is_false |= under_two_left(&valuation.tallies[i]) & ~valuation.tallies[i].ones;
    return is_false[0] | is_false[1];
}

/* Up to 64 words at a time go through one loop, whose end is then the only branch to miss. */
static size_t gather_units(const struct bitsliced *cnf, struct valuation valuation)
{
    size_t found = 0;
    for (size_t first = 0; first < cnf->count; first += 64 / SLICE_WORDS) {
        uint64_t words[64], filled = 0;
        for (size_t i = 0; i < 64 / SLICE_WORDS && first + i < cnf->count; i++) {
            slice units = under_two_left(&valuation.tallies[first + i]);
            memcpy(words + SLICE_WORDS * i, &units, sizeof units);
            filled |= (uint64_t)((units[0] != 0) | (units[1] != 0) << 1) << SLICE_WORDS * i;
        }
        const struct sliced_clause *clauses = cnf->clauses + first * SLICE_CLAUSES;
        while (filled) {
            int word = __builtin_ctzll(filled), bit = __builtin_ctzll(words[word]);
            cnf->units[found++] = only_free_literal(&clauses[64 * word + bit], valuation);
            words[word] &= words[word] - 1;
            filled ^= (uint64_t)!words[word] << word;
        }
    }
    return found;
}

bool bitsliced_propagate(struct bitsliced *cnf, struct valuation valuation)
{
    const slice *occurrences = cnf->occurrences;
    const lit *units = cnf->units;
    lit *implied = cnf->implied.at;
    size_t count = cnf->count, assigned = 0;
    bool holds = true;
    for (size_t found = 1; holds && found;) {
        holds = !has_false_clause(cnf, valuation);
        found = holds ? gather_units(cnf, valuation) : 0;
        for (size_t i = 0; holds && i < found; i++) {
            lit unit = units[i];
            if (valuation_is_free(valuation, unit))
                assign(occurrences, count, valuation, implied[assigned++] = unit);
            else
                holds = valuation_holds(valuation, unit);
        }
    }
    cnf->implied.size = assigned;
    cnf->assignments += assigned;
    return holds;
}

static void add_weight(const struct sliced_clause *clauses, uint64_t chosen, uint32_t weight,
                       uint32_t *weights)
{
    for (; chosen; chosen &= chosen - 1) {
        const struct sliced_clause *clause = &clauses[__builtin_ctzll(chosen)];
        weights[clause->lits[0]] += weight;
        weights[clause->lits[1]] += weight;
        weights[clause->lits[2]] += weight;
        for (size_t i = 3; i < clause->size; i++)
            weights[clause->lits[i]] += weight;
    }
}

void bitsliced_weigh(const struct bitsliced *cnf, struct valuation valuation, uint32_t binary,
                     uint32_t *weights)
{
    memset(weights, 0, 2 * (cnf->vars + 1) * sizeof *weights);
    for (size_t i = 0; i < cnf->count; i++) {
        slice binaries = two_left(&valuation.tallies[i]);
        slice others = ~(valuation.tallies[i].holds | binaries);
        for (size_t word = 0; word < SLICE_WORDS; word++) {
            const struct sliced_clause *clauses = cnf->clauses + i * SLICE_CLAUSES + 64 * word;
            add_weight(clauses, binaries[word], binary, weights);
            add_weight(clauses, others[word], 1, weights);
        }
    }
}

uint32_t bitsliced_count_new_binaries(const struct bitsliced *cnf, struct valuation before,
                                      struct valuation after)
{
    uint32_t count = 0;
    for (size_t i = 0; i < cnf->count; i++) {
        slice fresh = two_left(&after.tallies[i]) & ~two_left(&before.tallies[i]);
        count += (uint32_t)(__builtin_popcountll(fresh[0]) + __builtin_popcountll(fresh[1]));
    }
    return count;
}
