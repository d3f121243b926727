/* Trusts nothing in a record: whatever it lets in, the rest of the core may rely on. */
#include "core/base/formula.h"
#include "core/base/ledger.h"
#include "core/base/record.h"
#include "core/base/scanner.h"

#include <math.h>

struct replay {
    struct change *change;
    const uint8_t *at, *end;
    const char *informant;
    uint64_t last_id;
};

static void require(const struct replay *replay, bool condition, const char *otherwise)
{
    if (!condition)
        budget_fail(pool_budget(replay->change->scratch), ERROR_STORAGE, "%s", otherwise);
}

static uint64_t take_number(struct replay *replay, uint64_t most)
{
    uint64_t number = 0;
    for (int shift = 0;; shift += 7) {
        require(replay, replay->at < replay->end && shift < 64, "a number does not end");
        uint8_t byte = *replay->at++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            break;
    }
    require(replay, number <= most, "a number is out of range");
    return number;
}

static struct word take_text(struct replay *replay)
{
    const uint8_t *end = memchr(replay->at, '\0', replay->end - replay->at);
    require(replay, end, "a text does not end");
    struct word text = {(const char *)replay->at, end - replay->at};
    require(replay, is_utf8(text.at, text.length), "a text is not UTF-8");
    replay->at = end + 1;
    return text;
}

static double take_double(struct replay *replay)
{
    uint64_t bits = __builtin_bswap64(take_number(replay, UINT64_MAX));
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint64_t literal_count(const struct replay *replay)
{
    return 2 * (uint64_t)replay->change->ledger->symbols.entries.size;
}

static lit take_literal(struct replay *replay)
{
    uint64_t literal = take_number(replay, UINT32_MAX);
    require(replay, literal < literal_count(replay), "a literal has no symbol");
    return literal;
}

static uint32_t take_level(struct replay *replay)
{
    uint32_t level = take_number(replay, UINT32_MAX);
    require(replay, level, "a level is 0");
    return level;
}

static void replay_symbol(struct replay *replay)
{
    struct word name = take_text(replay);
    uint64_t expected = literal_count(replay) / 2;
    require(replay, change_symbol(replay->change, name.at, name.length) == expected,
            "a symbol comes twice");
}

static void replay_assumption(struct replay *replay, bool has_whole_cost)
{
    struct assumption assumption = {.literal = take_literal(replay)};
    assumption.level = take_level(replay);
    assumption.probability = take_double(replay);
    require(replay, !(assumption.probability < 0 || assumption.probability > 1),
            "a probability is out of range");
    amount cost = has_whole_cost ? (amount)take_number(replay, UINT64_MAX) : take_double(replay);
    require(replay, cost >= 0 && isfinite(cost), "a cost is out of range");
    assumption.cost = stated_cost(cost);
    change_assume(replay->change, assumption);
}

/* Each item of a list takes a byte at least. */
static size_t take_size(struct replay *replay)
{
    return take_number(replay, replay->end - replay->at);
}

static void replay_ports(struct replay *replay, enum port_kind kind)
{
    struct pool *pool = replay->change->scratch;
    size_t size = take_size(replay);
    const char **names = pool_make(pool, const char *, size);
    for (size_t i = 0; i < size; i++)
        names[i] = take_text(replay).at;
    change_add_ports(replay->change, kind, (struct ports){names, size});
    pool_free(pool, names);
}

static struct set take_body(struct replay *replay, bool is_formula, uint32_t first_literal)
{
    struct pool *pool = replay->change->scratch;
    numbers *body = &replay->change->code;
    size_t size = take_size(replay), operands = 0;
    array_reserve(pool, body, size);
    for (body->size = 0; body->size < size;) {
        uint32_t number = take_number(replay, literal_count(replay) + first_literal - 1);
        uint32_t word = number < first_literal ? number + FORMULA_FALSE : number - first_literal;
        if (formula_is_count(word)) {
            uint32_t bound = take_number(replay, FORMULA_HIGHEST_NUMBER);
            formula_append_count(pool, body, word, bound, take_number(replay, operands));
        } else {
            body->at[body->size++] = word;
        }
        size_t takes = formula_operands(set_of(body), body->size - 1);
        require(replay,
                is_formula ? word <= FORMULA_EXACTLY && operands >= takes
                           : formula_is_literal(word),
                "an operator is out of place");
        operands += 1 - takes;
    }
    require(replay, body->size == size && (!is_formula || operands == 1), "a formula is not whole");
    return set_of(body);
}

/* Reads what follows a choice's literals. The caller frees the priors. */
static double *take_name_and_priors(struct replay *replay, struct statement *choice)
{
    struct word name = take_text(replay);
    choice->name = name.length ? name.at : NULL;
    if (!take_number(replay, 1))
        return NULL;
    double *priors = pool_make(replay->change->scratch, double, choice->body.size);
    for (size_t i = 0; i < choice->body.size; i++)
        priors[i] = take_double(replay);
    choice->priors = priors;
    return priors;
}

static enum statement_form form_of(const struct replay *replay, unsigned code)
{
    switch (code) {
    case RECORD_JUSTIFICATION:
        return STATEMENT_JUSTIFICATION;
    case RECORD_CLAUSE:
        return STATEMENT_CLAUSE;
    case RECORD_THRESHOLD:
        return STATEMENT_THRESHOLD;
    case RECORD_CHOICE:
        return STATEMENT_CHOICE;
    default:
        require(replay, code == RECORD_FORMULA || code == RECORD_COUNTING_FORMULA,
                "a step has no meaning");
        return STATEMENT_FORMULA;
    }
}

static void replay_statement(struct replay *replay, unsigned code)
{
    struct statement statement = {.states_level = code & RECORD_WITH_LEVEL,
                                  .informant = replay->informant};
    code &= ~RECORD_WITH_LEVEL;
    statement.form = form_of(replay, code);
    bool is_formula = statement.form == STATEMENT_FORMULA;
    statement.id = replay->last_id += take_number(replay, HIGHEST_ID);
    statement.level = statement.states_level ? take_level(replay) : 1;
    statement.head = (lit)take_number(replay, literal_count(replay)) - 1;
    require(replay,
            statement.head == NO_LIT || statement_is_rule(&statement) ||
                (is_formula && !lit_is_negated(statement.head)),
            "a head is out of place");
    statement.body = take_body(replay, is_formula,
                               code == RECORD_COUNTING_FORMULA ? RECORD_FIRST_LITERAL_WITH_COUNTS
                                                               : RECORD_FIRST_LITERAL);
    statement.text = is_formula ? take_text(replay).at : NULL;
    if (code == RECORD_THRESHOLD)
        statement.at_least = take_number(replay, FORMULA_HIGHEST_NUMBER);
    double *priors = code == RECORD_CHOICE ? take_name_and_priors(replay, &statement) : NULL;
    require(replay, statement.id, "an id is 0");
    change_add(replay->change, &statement);
    pool_free(replay->change->scratch, priors);
}

static void replay_step(struct replay *replay)
{
    struct change *change = replay->change;
    unsigned code = take_number(replay, RECORD_OUTPUTS);
    switch (code) {
    case RECORD_SYMBOL:
        replay_symbol(replay);
        break;
    case RECORD_INFORMANT:
        replay->informant = take_text(replay).at;
        break;
    case RECORD_NO_INFORMANT:
        replay->informant = NULL;
        break;
    case RECORD_RETRACT:
        require(replay, change_retract(change, take_number(replay, HIGHEST_ID)),
                "a statement is retracted twice");
        break;
    case RECORD_ASSUME:
    case RECORD_ASSUME_WHOLE:
        replay_assumption(replay, code == RECORD_ASSUME_WHOLE);
        break;
    case RECORD_INPUTS:
    case RECORD_OUTPUTS:
        replay_ports(replay, code - RECORD_INPUTS);
        break;
    case RECORD_UNASSUME:
        change_unassume(change, take_literal(replay));
        break;
    case RECORD_NEXT_ID:
        change_skip_ids(change, take_number(replay, HIGHEST_ID + 1));
        break;
    default:
        replay_statement(replay, code);
    }
}

static void replay_record(struct change *change, void *argument)
{
    struct replay *replay = argument;
    replay->change = change;
    change->revision = take_number(replay, INT64_MAX);
    require(replay, change->revision >= change->before->revision, "the revision goes back");
    while (replay->at < replay->end)
        replay_step(replay);
}

void record_replay(struct base *base, struct pool *pool, const void *bytes, size_t size)
{
    const uint8_t *start = size ? bytes : (const uint8_t *)"";
    /* Compacting would renumber the symbols that the next record speaks of. */
    base_write_in_place(base, pool, replay_record,
                        &(struct replay){.at = start, .end = start + size});
}
