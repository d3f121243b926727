#include "tests/unit/writes.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

struct attempt {
    struct base *base;
    struct pool *pool;
    change_work *work;
    void *argument;
};

static void attempt_write(void *argument)
{
    struct attempt *attempt = argument;
    base_write(attempt->base, attempt->pool, attempt->work, attempt->argument);
}

enum stop writes_try(struct base *base, struct pool *pool, change_work *work, void *argument)
{
    return budget_try(pool_budget(pool), attempt_write,
                      &(struct attempt){base, pool, work, argument});
}

static void load_text(struct change *change, void *load)
{
    format_load(change, load);
}

enum stop writes_try_load(struct base *base, struct pool *pool, struct load *load)
{
    load->length = load->length ? load->length : strlen(load->text);
    load->max_nesting = load->max_nesting ? load->max_nesting : 100;
    return writes_try(base, pool, load_text, load);
}

struct load writes_load(struct base *base, struct pool *pool, const char *format, const char *text)
{
    struct load load = {.format = format, .text = text};
    if (writes_try_load(base, pool, &load))
        fail_msg("%s, in:\n%.2000s", pool_budget(pool)->error.message, text);
    return load;
}

static void retract(struct change *change, void *id)
{
    change_retract(change, *(uint64_t *)id);
}

void writes_retract(struct base *base, struct pool *pool, uint64_t id)
{
    base_write(base, pool, retract, &id);
}

uint32_t writes_symbol(const struct base *base, const char *name)
{
    uint32_t symbol = snapshot_find_symbol(base_view(base), name, strlen(name));
    assert_int_not_equal(symbol, NO_VAR);
    return symbol;
}

static uint32_t roll(struct random_writes *writes, uint32_t bound)
{
    return random_below(&writes->seed, bound);
}

static lit any_literal(struct change *change, struct random_writes *writes, bool may_negate)
{
    char name[16];
    int length = snprintf(name, sizeof name, "s%u", roll(writes, writes->symbols));
    return lit_make(change_symbol(change, name, length), may_negate && roll(writes, 2));
}

/* Makes a clause, and then perhaps writes it as a justification. */
static void add_clause(struct change *change, struct random_writes *writes,
                       struct statement statement)
{
    lit body[4];
    size_t size = roll(writes, 20) ? 1 + roll(writes, 3) : 0;
    for (size_t i = 0; i < size; i++)
        body[i] = lit_not(any_literal(change, writes, !writes->horn));
    if (size < 2 ? roll(writes, 20) : roll(writes, 5))
        body[size++] = any_literal(change, writes, false);
    if (size && !roll(writes, 6)) {
        lit last = body[size - 1];
        body[size - 1] = body[0];
        body[0] = last;
    }
    statement.form = roll(writes, 3) ? STATEMENT_JUSTIFICATION : STATEMENT_CLAUSE;
    if (statement.form == STATEMENT_JUSTIFICATION) {
        if (size && (!lit_is_negated(body[size - 1]) || roll(writes, 2)))
            statement.head = body[--size];
        for (size_t i = 0; i < size; i++)
            body[i] = lit_not(body[i]);
    }
    statement.body = (struct set){body, size};
    change_add(change, &statement);
}

static const char *const informants[] = {NULL, NULL, "rule", "the \"user\"", ""};

static void add_statement(struct change *change, struct random_writes *writes)
{
    struct statement statement = {.head = NO_LIT, .level = roll(writes, 3)};
    statement.states_level = statement.level;
    statement.informant = informants[roll(writes, 5)];
    if (writes->horn || writes->no_formulas || roll(writes, 5)) {
        add_clause(change, writes, statement);
        return;
    }
    char text[64];
    uint32_t first = roll(writes, writes->symbols);
    snprintf(text, sizeof text, "s%u -> !(s%u ^ true)", first, roll(writes, writes->symbols));
    statement.text = text;
    if (roll(writes, 2))
        statement.head = any_literal(change, writes, false);
    change_add_formula(change, &statement, 10);
}

static void retract_any(struct change *change, struct random_writes *writes)
{
    const struct snapshot *before = change_before(change);
    size_t slots = snapshot_statement_slots(before), start = roll(writes, slots);
    struct statement statement;
    for (size_t i = 0; i < slots; i++)
        if (snapshot_statement(before, (start + i) % slots, &statement)) {
            change_retract(change, statement.id);
            return;
        }
}

static void assume_or_unassume(struct change *change, struct random_writes *writes)
{
    static const double probabilities[] = {NAN, NAN, 0, 0.1, 1}, costs[] = {0, 0, 0.25, 1, 7};
    struct assumption assumption = {.literal = any_literal(change, writes, !writes->horn)};
    assumption.level = roll(writes, 3);
    assumption.probability = probabilities[roll(writes, 5)];
    assumption.cost = costs[roll(writes, 5)];
    if (snapshot_find_assumption(change_before(change), assumption.literal, NULL) &&
        roll(writes, 3))
        change_unassume(change, assumption.literal);
    else
        change_assume(change, assumption);
}

void writes_at_random(struct change *change, void *argument)
{
    struct random_writes *writes = argument;
    bool is_full = snapshot_statement_count(change_before(change)) > writes->statements;
    for (uint32_t steps = 1 + roll(writes, 3); steps--;) {
        uint32_t kind = roll(writes, 100);
        if (!kind)
            change_retract_informant(change, informants[2 + roll(writes, 3)]);
        else if (kind < 25)
            assume_or_unassume(change, writes);
        else if (kind < (is_full ? 80 : 35))
            retract_any(change, writes);
        else
            add_statement(change, writes);
    }
}

const char *writes_describe(struct pool *pool, const struct snapshot *snapshot)
{
    size_t length;
    char *json = (char *)format_export(pool, snapshot, "json", &length);
    char *text = pool_make(pool, char, length + 200);
    snprintf(text, length + 200, "revision %" PRIu64 ", horn %d, counts %zu %zu %zu\n%s",
             snapshot_revision(snapshot), snapshot_is_horn(snapshot),
             snapshot_symbol_count(snapshot), snapshot_assumption_count(snapshot),
             snapshot_statement_count(snapshot), json);
    pool_free(pool, json);
    return text;
}
