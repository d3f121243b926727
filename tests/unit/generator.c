#include "tests/unit/generator.h"

#include "core/base/change.h"
#include "core/base/formula.h"
#include "core/theory/workspace.h"
#include "tests/unit/harness.h"

#include <math.h>

/* They sort before and after a minus sign, past ASCII, and only after eight equal bytes. */
static const char *const names[] = {"B", "A", "+x", "long_name_2", "long_name_10", "\xC3\xA9", "p"};
enum { NAMES = sizeof names / sizeof *names, ASSUMABLE = 5 };

uint32_t generator_below(struct generator *random, uint32_t bound)
{
    return random_below(&random->seed, bound);
}

static lit name_literal(struct generator *random, struct change *change, uint32_t name,
                        bool may_negate)
{
    return lit_make(change_symbol(change, names[name], strlen(names[name])),
                    may_negate && !random->is_horn && !generator_below(random, 3));
}

/* Appends a formula of `leaves` leaves, which are drawn from `literals`. */
static void add_formula(struct generator *random, numbers *code, uint32_t leaves,
                        struct set literals)
{
    for (uint32_t depth = 0; leaves || depth > 1;) {
        if (leaves && (depth < 2 || generator_below(random, 2))) {
            uint32_t constant = FORMULA_FALSE + generator_below(random, 2);
            array_push(random->pool, code,
                       generator_below(random, 30)
                           ? literals.at[generator_below(random, literals.size)]
                           : constant);
            leaves--;
            depth++;
        } else {
            array_push(random->pool, code, FORMULA_AND + generator_below(random, 5));
            depth--;
        }
        if (!generator_below(random, 5))
            array_push(random->pool, code, FORMULA_NOT);
    }
}

static void add_statement(struct generator *random, struct change *change)
{
    struct statement statement = {.head = NO_LIT, .level = 1 + generator_below(random, 3)};
    numbers literals = {0}, code = {0};
    uint32_t kind = generator_below(random, random->is_horn ? 6 : 10);
    uint32_t size = kind >= 8                     ? 5
                    : generator_below(random, 25) ? 2 + generator_below(random, 2)
                                                  : kind % 2;
    for (uint32_t i = 0; i < size; i++)
        array_push(random->pool, &literals,
                   name_literal(random, change, generator_below(random, NAMES), true));
    statement.body = set_of(&literals);
    if (kind < 4 || (kind < 6 && !size)) {
        statement.head = name_literal(random, change, NAMES - 1 - generator_below(random, 3), true);
    } else if (kind >= 8) {
        statement.form = STATEMENT_FORMULA;
        statement.text = "";
        array_push(random->pool, &code, literals.at[0]);
        add_formula(random, &code, 1 + generator_below(random, generator_below(random, 3) ? 4 : 20),
                    set_of(&literals));
        array_push(random->pool, &code, FORMULA_IMPLIES);
        statement.body = set_of(&code);
        statement.head = generator_below(random, 2) ? literals.at[0] & ~1U : NO_LIT;
    } else if (kind >= 6) {
        statement.form = STATEMENT_CLAUSE;
    }
    change_add(change, &statement);
}

static void add_assumption(struct generator *random, struct change *change, uint32_t name)
{
    static const double probabilities[] = {0.3, 0.5, 0.5, 0.9, 0.9, 0.99, 0.99, 0, 1, NAN};
    static const double costs[] = {1, 1, 2, 3, 4, 0.1, 0.2, 0.3};
    struct assumption assumption = {.literal = name_literal(random, change, name, true)};
    assumption.level = 1 + generator_below(random, 3);
    assumption.probability =
        probabilities[generator_below(random, generator_below(random, 3) ? 7 : 10)];
    assumption.cost = costs[generator_below(random, generator_below(random, 2) ? 5 : 8)];
    change_assume(change, assumption);
}

static void fill(struct change *change, void *argument)
{
    struct generator *random = argument;
    uint32_t assumptions = generator_below(random, 8) ? ASSUMABLE + generator_below(random, 3) : 0;
    for (uint32_t i = 0; i < assumptions; i++)
        add_assumption(random, change, i < ASSUMABLE ? i : generator_below(random, NAMES));
    for (uint32_t i = generator_below(random, 12); i; i--)
        add_statement(random, change);
}

static void alter(struct change *change, void *argument)
{
    struct generator *random = argument;
    const struct snapshot *before = change_before(change);
    uint32_t kind = generator_below(random, 6), slots = (uint32_t)snapshot_statement_slots(before);
    struct statement statement;
    struct set assumptions = generator_assumptions(random, 3);
    if (kind < 2 && slots && snapshot_statement(before, generator_below(random, slots), &statement))
        change_retract(change, statement.id);
    else if (kind == 2 && assumptions.size)
        change_unassume(change, assumptions.at[0]);
    else if (kind == 3)
        add_assumption(random, change, generator_below(random, NAMES));
    else
        add_statement(random, change);
}

struct set generator_literals(struct generator *random, uint32_t most)
{
    uint32_t bound = 2 * (snapshot_symbol_slots(base_view(random->base)) + 1);
    numbers literals = {0};
    for (uint32_t i = generator_below(random, most + 1); i; i--)
        array_push(random->pool, &literals, generator_below(random, bound));
    return set_of(&literals);
}

struct set generator_symbols(struct generator *random, uint32_t most)
{
    struct set literals = generator_literals(random, most);
    numbers symbols = {0};
    for (size_t i = 0; i < literals.size; i++)
        array_push(random->pool, &symbols, lit_var(literals.at[i]));
    return set_of(&symbols);
}

struct set generator_assumptions(struct generator *random, uint32_t most)
{
    const struct snapshot *snapshot = base_view(random->base);
    uint32_t slots = (uint32_t)snapshot_assumption_slots(snapshot);
    numbers literals = {0};
    struct assumption assumption;
    for (uint32_t i = generator_below(random, most + 1); slots && i; i--)
        if (snapshot_assumption(snapshot, generator_below(random, slots), &assumption))
            array_push(random->pool, &literals, assumption.literal);
    return set_of(&literals);
}

struct set generator_goal(struct generator *random)
{
    struct set literals = {0};
    while (!literals.size)
        literals = generator_literals(random, 8);
    numbers code = {0};
    if (generator_below(random, 2))
        array_push(random->pool, &code, literals.at[0] & ~generator_below(random, 2));
    else
        add_formula(random, &code, 1 + generator_below(random, generator_below(random, 4) ? 3 : 16),
                    literals);
    return set_of(&code);
}

static struct focus draw_focus(struct generator *random)
{
    struct focus focus = {0};
    if (!generator_below(random, 3))
        focus.symbols = (struct optional_set){true, generator_symbols(random, 24)};
    if (!generator_below(random, 4)) {
        focus.assumptions = (struct optional_set){true, generator_assumptions(random, 12)};
        focus.others_trusted = generator_below(random, 2);
    }
    return focus;
}

struct generator generator_make(struct pool *pool, uint64_t seed)
{
    struct generator random = {
        .pool = pool, .seed = seed, .base = base_new(NULL), .workspace = workspace_new(NULL)};
    assert_true(random.base && random.workspace);
    generator_below(&random, 1);
    random.is_horn = !generator_below(&random, 3);
    base_write(random.base, pool, fill, &random);
    random.focus = draw_focus(&random);
    return random;
}

void generator_free(struct generator *random)
{
    workspace_release(random->workspace);
    base_delete(random->base);
}

void generator_move_on(struct generator *random)
{
    uint32_t kind = generator_below(random, 12);
    uint64_t lineage = snapshot_lineage(base_view(random->base));
    struct set literals = generator_literals(random, 1);
    if (kind < 3)
        base_write(random->base, random->pool, alter, random);
    else if (kind < 7 && random->observed.size < 3)
        array_append(random->pool, &random->observed, literals.at, literals.size);
    else if (kind < 9 && random->observed.size)
        random->observed.size--;
    if (lineage != snapshot_lineage(base_view(random->base)))
        random->observed.size = 0;
    if (kind == 9 || lineage != snapshot_lineage(base_view(random->base)))
        random->focus = draw_focus(random);
}

struct query generator_query(struct generator *random)
{
    struct query query = {.pool = random->pool,
                          .snapshot = base_view(random->base),
                          .workspace = random->workspace,
                          .focus = random->focus,
                          .given = set_of(&random->observed)};
    array_push(random->pool, &query.own_symbols, "Own");
    if (!generator_below(random, 3)) {
        query.workspace = generator_below(random, 4) ? NULL : random->workspace;
        query.focus = draw_focus(random);
        query.given = generator_literals(random, generator_below(random, 3));
    }
    return query;
}

void generator_add_over(struct generator *random, struct query *query)
{
    uint32_t kind = query->focus.assumptions.present ? 20 : generator_below(random, 20);
    query->over_all = !kind;
    if (kind && kind < 6)
        query->over = (struct optional_set){true, generator_literals(random, 14)};
}

void generator_add_scenarios(struct generator *random, struct query *query)
{
    for (uint32_t i = generator_below(random, 4) ? 0 : 1 + generator_below(random, 3); i; i--)
        family_add(random->pool, &query->scenarios, generator_literals(random, 2));
    if (family_size(&query->scenarios) && generator_below(random, 2)) {
        family_add(random->pool, &query->scenarios, query->given);
        query->observed = set_of(&query->scenarios.items);
        query->given = (struct set){0};
    }
}

static struct set draw_members(struct generator *random, uint32_t most)
{
    return generator_below(random, 4) ? generator_assumptions(random, most)
                                      : generator_literals(random, most);
}

void generator_add_choice(struct generator *random, struct query *query)
{
    struct choice *choice = &query->choice;
    if (!generator_below(random, 6))
        choice->containing = draw_members(random, 2);
    if (!generator_below(random, 6))
        choice->excluding = draw_members(random, 2);
    while (!generator_below(random, 6)) {
        family_add(random->pool, &choice->where_in, draw_members(random, 3));
        family_add(random->pool, &choice->where_out, draw_members(random, 2));
    }
    choice->has_max_size = !generator_below(random, 6);
    choice->max_size = generator_below(random, 4);
    uint32_t preference = generator_below(random, 10);
    if (preference < 6)
        choice->preference = preference < 3 ? PREFERENCE_WEIGHTS : preference - 1;
    choice->preferred = preference < 3 ? MEASURE_SIZE + preference : MEASURE_NONE;
    choice->order = generator_below(random, 2) ? generator_below(random, 4) : MEASURE_NONE;
}
