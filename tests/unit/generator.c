#include "tests/unit/generator.h"

#include "core/base/change.h"
#include "core/base/formula.h"
#include "core/theory/workspace.h"
#include "tests/unit/harness.h"

#include <math.h>

/* They sort before and after a minus sign, past ASCII, and only after eight equal bytes. */
static const char *const names[] = {"B", "A", "+x", "long_name_2", "long_name_10", "\xC3\xA9", "p"};
enum { NAMES = sizeof names / sizeof *names, ASSUMABLE = 5 };

uint32_t dice_below(struct dice *dice, uint32_t bound)
{
    return random_below(&dice->seed, bound);
}

static lit name_literal(struct dice *dice, struct change *change, uint32_t name, bool may_negate)
{
    return lit_make(change_symbol(change, names[name], strlen(names[name])),
                    may_negate && !dice->is_horn && !dice_below(dice, 3));
}

/* Appends a formula of `leaves` leaves, which are drawn from `literals`. */
static void add_formula(struct dice *dice, numbers *code, uint32_t leaves, struct set literals)
{
    for (uint32_t depth = 0; leaves || depth > 1;) {
        if (leaves && (depth < 2 || dice_below(dice, 2))) {
            uint32_t constant = FORMULA_FALSE + dice_below(dice, 2);
            array_push(dice->pool, code,
                       dice_below(dice, 30) ? literals.at[dice_below(dice, literals.size)]
                                            : constant);
            leaves--;
            depth++;
        } else {
            array_push(dice->pool, code, FORMULA_AND + dice_below(dice, 5));
            depth--;
        }
        if (!dice_below(dice, 5))
            array_push(dice->pool, code, FORMULA_NOT);
    }
}

static void add_statement(struct dice *dice, struct change *change)
{
    struct statement statement = {.head = NO_LIT, .level = 1 + dice_below(dice, 3)};
    numbers literals = {0}, code = {0};
    uint32_t kind = dice_below(dice, dice->is_horn ? 6 : 10);
    uint32_t size = kind >= 8 ? 5 : dice_below(dice, 25) ? 2 + dice_below(dice, 2) : kind % 2;
    for (uint32_t i = 0; i < size; i++)
        array_push(dice->pool, &literals,
                   name_literal(dice, change, dice_below(dice, NAMES), true));
    statement.body = set_of(&literals);
    if (kind < 4 || (kind < 6 && !size)) {
        statement.head = name_literal(dice, change, NAMES - 1 - dice_below(dice, 3), true);
    } else if (kind >= 8) {
        statement.form = STATEMENT_FORMULA;
        statement.text = "";
        array_push(dice->pool, &code, literals.at[0]);
        add_formula(dice, &code, 1 + dice_below(dice, dice_below(dice, 3) ? 4 : 20),
                    set_of(&literals));
        array_push(dice->pool, &code, FORMULA_IMPLIES);
        statement.body = set_of(&code);
        statement.head = dice_below(dice, 2) ? literals.at[0] & ~1U : NO_LIT;
    } else if (kind >= 6) {
        statement.form = STATEMENT_CLAUSE;
    }
    change_add(change, &statement);
}

static void add_assumption(struct dice *dice, struct change *change, uint32_t name)
{
    static const double probabilities[] = {0.3, 0.5, 0.5, 0.9, 0.9, 0.99, 0.99, 0, 1, NAN};
    static const double costs[] = {1, 1, 2, 3, 4, 0.1, 0.2, 0.3};
    struct assumption assumption = {.literal = name_literal(dice, change, name, true)};
    assumption.level = 1 + dice_below(dice, 3);
    assumption.probability = probabilities[dice_below(dice, dice_below(dice, 3) ? 7 : 10)];
    assumption.cost = costs[dice_below(dice, dice_below(dice, 2) ? 5 : 8)];
    change_assume(change, assumption);
}

static void fill(struct change *change, void *argument)
{
    struct dice *dice = argument;
    uint32_t assumptions = dice_below(dice, 8) ? ASSUMABLE + dice_below(dice, 3) : 0;
    for (uint32_t i = 0; i < assumptions; i++)
        add_assumption(dice, change, i < ASSUMABLE ? i : dice_below(dice, NAMES));
    for (uint32_t i = dice_below(dice, 12); i; i--)
        add_statement(dice, change);
}

static void alter(struct change *change, void *argument)
{
    struct dice *dice = argument;
    const struct snapshot *before = change_before(change);
    uint32_t kind = dice_below(dice, 6), slots = (uint32_t)snapshot_statement_slots(before);
    struct statement statement;
    struct set assumptions = dice_assumptions(dice, 3);
    if (kind < 2 && slots && snapshot_statement(before, dice_below(dice, slots), &statement))
        change_retract(change, statement.id);
    else if (kind == 2 && assumptions.size)
        change_unassume(change, assumptions.at[0]);
    else if (kind == 3)
        add_assumption(dice, change, dice_below(dice, NAMES));
    else
        add_statement(dice, change);
}

struct set dice_literals(struct dice *dice, uint32_t most)
{
    uint32_t bound = 2 * (snapshot_symbol_slots(base_view(dice->base)) + 1);
    numbers literals = {0};
    for (uint32_t i = dice_below(dice, most + 1); i; i--)
        array_push(dice->pool, &literals, dice_below(dice, bound));
    return set_of(&literals);
}

struct set dice_symbols(struct dice *dice, uint32_t most)
{
    struct set literals = dice_literals(dice, most);
    numbers symbols = {0};
    for (size_t i = 0; i < literals.size; i++)
        array_push(dice->pool, &symbols, lit_var(literals.at[i]));
    return set_of(&symbols);
}

struct set dice_assumptions(struct dice *dice, uint32_t most)
{
    const struct snapshot *snapshot = base_view(dice->base);
    uint32_t slots = (uint32_t)snapshot_assumption_slots(snapshot);
    numbers literals = {0};
    struct assumption assumption;
    for (uint32_t i = dice_below(dice, most + 1); slots && i; i--)
        if (snapshot_assumption(snapshot, dice_below(dice, slots), &assumption))
            array_push(dice->pool, &literals, assumption.literal);
    return set_of(&literals);
}

struct set dice_goal(struct dice *dice)
{
    struct set literals = {0};
    while (!literals.size)
        literals = dice_literals(dice, 8);
    numbers code = {0};
    if (dice_below(dice, 2))
        array_push(dice->pool, &code, literals.at[0] & ~dice_below(dice, 2));
    else
        add_formula(dice, &code, 1 + dice_below(dice, dice_below(dice, 4) ? 3 : 16), literals);
    return set_of(&code);
}

static struct focus draw_focus(struct dice *dice)
{
    struct focus focus = {0};
    if (!dice_below(dice, 3))
        focus.symbols = (struct optional_set){true, dice_symbols(dice, 24)};
    if (!dice_below(dice, 4)) {
        focus.assumptions = (struct optional_set){true, dice_assumptions(dice, 12)};
        focus.others_trusted = dice_below(dice, 2);
    }
    return focus;
}

struct dice dice_make(struct pool *pool, uint64_t seed)
{
    struct dice dice = {
        .pool = pool, .seed = seed, .base = base_new(NULL), .workspace = workspace_new(NULL)};
    assert_true(dice.base && dice.workspace);
    dice_below(&dice, 1);
    dice.is_horn = !dice_below(&dice, 3);
    base_write(dice.base, pool, fill, &dice);
    dice.focus = draw_focus(&dice);
    return dice;
}

void dice_free(struct dice *dice)
{
    workspace_release(dice->workspace);
    base_delete(dice->base);
}

void dice_move_on(struct dice *dice)
{
    uint32_t kind = dice_below(dice, 12);
    uint64_t lineage = snapshot_lineage(base_view(dice->base));
    struct set literals = dice_literals(dice, 1);
    if (kind < 3)
        base_write(dice->base, dice->pool, alter, dice);
    else if (kind < 7 && dice->observed.size < 3)
        array_append(dice->pool, &dice->observed, literals.at, literals.size);
    else if (kind < 9 && dice->observed.size)
        dice->observed.size--;
    if (lineage != snapshot_lineage(base_view(dice->base)))
        dice->observed.size = 0;
    if (kind == 9 || lineage != snapshot_lineage(base_view(dice->base)))
        dice->focus = draw_focus(dice);
}

struct query dice_query(struct dice *dice)
{
    struct query query = {.pool = dice->pool,
                          .snapshot = base_view(dice->base),
                          .workspace = dice->workspace,
                          .focus = dice->focus,
                          .given = set_of(&dice->observed)};
    array_push(dice->pool, &query.own_symbols, "Own");
    if (!dice_below(dice, 3)) {
        query.workspace = dice_below(dice, 4) ? NULL : dice->workspace;
        query.focus = draw_focus(dice);
        query.given = dice_literals(dice, dice_below(dice, 3));
    }
    return query;
}

void dice_add_over(struct dice *dice, struct query *query)
{
    uint32_t kind = query->focus.assumptions.present ? 20 : dice_below(dice, 20);
    query->over_all = !kind;
    if (kind && kind < 6)
        query->over = (struct optional_set){true, dice_literals(dice, 14)};
}

void dice_add_scenarios(struct dice *dice, struct query *query)
{
    for (uint32_t i = dice_below(dice, 4) ? 0 : 1 + dice_below(dice, 3); i; i--)
        family_add(dice->pool, &query->scenarios, dice_literals(dice, 2));
    if (family_size(&query->scenarios) && dice_below(dice, 2)) {
        family_add(dice->pool, &query->scenarios, query->given);
        query->observed = set_of(&query->scenarios.items);
        query->given = (struct set){0};
    }
}

static struct set draw_members(struct dice *dice, uint32_t most)
{
    return dice_below(dice, 4) ? dice_assumptions(dice, most) : dice_literals(dice, most);
}

void dice_add_choice(struct dice *dice, struct query *query)
{
    struct choice *choice = &query->choice;
    if (!dice_below(dice, 6))
        choice->containing = draw_members(dice, 2);
    if (!dice_below(dice, 6))
        choice->excluding = draw_members(dice, 2);
    while (!dice_below(dice, 6)) {
        family_add(dice->pool, &choice->where_in, draw_members(dice, 3));
        family_add(dice->pool, &choice->where_out, draw_members(dice, 2));
    }
    choice->has_max_size = !dice_below(dice, 6);
    choice->max_size = dice_below(dice, 4);
    uint32_t preference = dice_below(dice, 10);
    if (preference < 6)
        choice->preference = preference < 3 ? PREFERENCE_WEIGHTS : preference - 1;
    choice->preferred = preference < 3 ? MEASURE_SIZE + preference : MEASURE_NONE;
    choice->order = dice_below(dice, 2) ? dice_below(dice, 4) : MEASURE_NONE;
}
