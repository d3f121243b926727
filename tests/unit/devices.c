#include "tests/unit/devices.h"

#include "tests/unit/harness.h"

enum { WORDS = sizeof(struct worlds) / sizeof(uint64_t) };

struct worlds worlds_of(lit literal)
{
    static const uint64_t stripes[] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
                                       0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};
    uint32_t symbol = lit_var(literal);
    struct worlds set;
    for (uint64_t w = 0; w < WORDS; w++)
        set.words[w] = symbol < 6 ? stripes[symbol] : 0 - (w >> (symbol - 6) & 1);
    return lit_is_negated(literal) ? worlds_not(set) : set;
}

struct worlds worlds_and(struct worlds a, struct worlds b)
{
    for (size_t w = 0; w < WORDS; w++)
        a.words[w] &= b.words[w];
    return a;
}

struct worlds worlds_not(struct worlds a)
{
    for (size_t w = 0; w < WORDS; w++)
        a.words[w] = ~a.words[w];
    return a;
}

bool worlds_any(struct worlds a)
{
    return memcmp(&a, &(struct worlds){0}, sizeof a) != 0;
}

static struct worlds implies(struct worlds a, struct worlds b)
{
    return worlds_not(worlds_and(a, worlds_not(b)));
}

static struct worlds equals(struct worlds a, struct worlds b)
{
    return worlds_and(implies(a, b), implies(b, a));
}

static uint32_t below(struct device *device, uint32_t bound)
{
    return random_below(&device->seed, bound);
}

static struct worlds write_literal(struct device *device, script *text, lit literal)
{
    text_base_print(device->kb.pool, text, "%s%c", lit_is_negated(literal) ? "!" : "",
                    'a' + lit_var(literal));
    return worlds_of(literal);
}

/* Over the symbols below `bound`. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as `depth`
static struct worlds write_formula(struct device *device, script *text, uint32_t bound, int depth)
{
    if (!depth || !below(device, 5)) {
        uint32_t symbol = below(device, bound);
        return write_literal(device, text, lit_make(symbol, !below(device, 4)));
    }
    uint32_t operation = below(device, 5);
    text_base_print(device->kb.pool, text, "(");
    struct worlds left = write_formula(device, text, bound, depth - 1);
    text_base_print(device->kb.pool, text, " %c ", "&&||^"[operation]);
    struct worlds right = write_formula(device, text, bound, depth - 1);
    text_base_print(device->kb.pool, text, ")");
    return operation < 2   ? worlds_and(left, right)
           : operation < 4 ? implies(worlds_not(left), right)
                           : worlds_not(equals(left, right));
}

static void state(struct device *device, script *text, struct worlds meaning)
{
    text_base_add_formula(&device->kb, text->at);
    device->statements = worlds_and(device->statements, meaning);
    text->size = 0;
}

static struct die roll_die(struct device *device, uint32_t first, uint32_t size)
{
    struct die die = {.size = size};
    double sum = 0;
    for (uint32_t i = 0; i < size; i++) {
        die.values[i] = lit_make(first + i, !below(device, 8));
        sum += die.priors[i] = below(device, 7) + (i == 0);
    }
    for (uint32_t i = 0; i < size; i++)
        die.priors[i] /= sum;
    return die;
}

static void add_choice(struct device *device, const struct die *die, const char *name)
{
    struct pool *pool = device->kb.pool;
    struct worlds none = worlds_not((struct worlds){0}), one = {0};
    script text = {0};
    text_base_print(pool, &text, "{\"statements\": [{\"name\": \"%s\", \"one_of\": [", name);
    for (uint32_t i = 0; i < die->size; i++) {
        struct worlds holds = worlds_of(die->values[i]);
        text_base_print(pool, &text, "%s\"%s%c\"", i ? "," : "",
                        lit_is_negated(die->values[i]) ? "-" : "", 'a' + lit_var(die->values[i]));
        one = implies(implies(one, holds), worlds_and(none, holds));
        none = worlds_and(none, worlds_not(holds));
    }
    for (uint32_t i = 0; i < die->size && die != &device->dial; i++)
        text_base_print(pool, &text, "%s%.17g", i ? "," : "], \"priors\": [", die->priors[i]);
    text_base_print(pool, &text, "]}]}");
    text_base_add(&device->kb, "json", text.at);
    device->statements = worlds_and(device->statements, one);
}

static void add_assumption(struct device *device, uint32_t symbol)
{
    static const double chances[] = {0.5, 0.9, 0.99, 0.25, 1e-9, 1, 0.7, 0.1};
    double chance = chances[below(device, 8)];
    bool negated = !below(device, 4);
    script text = {0};
    text_base_print(device->kb.pool, &text,
                    "{\"assumptions\": [{\"literal\": \"%s%c\", \"probability\": %.17g}]}",
                    negated ? "-" : "", 'a' + symbol, chance);
    text_base_add(&device->kb, "json", text.at);
    device->random[device->random_count++] =
        (struct die){2,
                     {lit_make(symbol, false), lit_make(symbol, true)},
                     {negated ? 1 - chance : chance, negated ? chance : 1 - chance}};
}

/* "`mode` -> (`output` <-> some formula)", or with an arrow alone. `mode` may be NO_LIT. */
static void add_behaviour(struct device *device, lit mode, lit output, bool is_gate)
{
    script text = {0};
    struct worlds condition = worlds_not((struct worlds){0});
    if (mode != NO_LIT) {
        condition = write_literal(device, &text, mode);
        text_base_print(device->kb.pool, &text, " -> ");
    }
    text_base_print(device->kb.pool, &text, "(");
    uint32_t bound = below(device, 6) ? lit_var(output) : DEVICE_SYMBOLS;
    struct worlds input = write_formula(device, &text, bound, 1 + (int)below(device, 3));
    text_base_print(device->kb.pool, &text, is_gate ? " <-> " : " -> ");
    struct worlds own = write_literal(device, &text, output);
    text_base_print(device->kb.pool, &text, ")");
    state(device, &text, implies(condition, is_gate ? equals(input, own) : implies(input, own)));
}

static void drive(struct device *device, uint32_t symbol)
{
    const struct die *modes = &device->random[below(device, device->random_count)];
    uint32_t style = below(device, 8);
    lit output = lit_make(symbol, false);
    if (style < 3)
        add_behaviour(device, NO_LIT, output, true);
    for (uint32_t i = 0; (style == 3 || style == 4) && i < modes->size; i++)
        if (below(device, 6))
            add_behaviour(device, modes->values[i], output, true);
    for (uint32_t i = 0; (style == 5 || style == 6) && i < 2; i++)
        add_behaviour(device, NO_LIT, output ^ !below(device, 4), false);
}

/* Each mode of a variable gives the dial a value, or its symbols are driven as wires are. */
static void drive_dial(struct device *device)
{
    const struct die *modes = &device->random[below(device, device->random_count)];
    bool is_table = below(device, 2);
    script text = {0};
    for (uint32_t i = 0; !is_table && i + 1 < device->dial.size; i++)
        drive(device, lit_var(device->dial.values[i]));
    for (uint32_t i = 0; is_table && i < modes->size; i++) {
        struct worlds mode = write_literal(device, &text, modes->values[i]);
        text_base_print(device->kb.pool, &text, " -> ");
        lit value = device->dial.values[below(device, device->dial.size)];
        struct worlds reading = write_literal(device, &text, value);
        state(device, &text, implies(mode, reading));
    }
}

static void add_readings(struct device *device, numbers *readings, uint32_t most)
{
    for (uint32_t count = below(device, most + 1); count; count--) {
        uint32_t back = below(device, below(device, 4) ? 5 : DEVICE_SYMBOLS);
        array_push(device->kb.pool, readings,
                   lit_make(DEVICE_SYMBOLS - 1 - back, below(device, 2)));
    }
}

struct device device_make(struct pool *pool, uint64_t seed)
{
    struct device device = {
        .kb = text_base_load(pool, "json",
                             "{\"statements\": [{\"formula\": \"a|b|c|d|e|f|g|h|i|j|k|true\"}]}"),
        .seed = seed * 0x9E3779B97F4A7C15};
    device.statements = worlds_not(device.statements);
    uint32_t symbol = 0;
    while (symbol < 4) {
        uint32_t size = below(&device, 2) ? 1 + below(&device, MOST_VALUES) : 0;
        if (size) {
            struct die *die = &device.random[device.random_count++];
            *die = roll_die(&device, symbol, size);
            add_choice(&device, die, (char[]){(char)('A' + symbol), 0});
        } else {
            add_assumption(&device, symbol);
        }
        symbol += size ? size : 1;
    }
    if (below(&device, 3) && symbol < 7) {
        device.dial = roll_die(&device, symbol, 2 + below(&device, 2));
        add_choice(&device, &device.dial, "dial");
        drive_dial(&device);
    }
    for (symbol = device.first_wire = symbol + device.dial.size; symbol < DEVICE_SYMBOLS; symbol++)
        drive(&device, symbol);
    add_readings(&device, &device.given, 2);
    array_reserve(pool, &device.scenarios.items, 1);
    for (uint32_t count = below(&device, 2) * below(&device, MOST_SCENARIOS + 1); count; count--) {
        add_readings(&device, &device.scenarios.items, 2);
        array_push(pool, &device.scenarios.ends, device.scenarios.items.size);
    }
    return device;
}

lit device_to_base(const struct device *device, lit literal)
{
    const char name[] = {(char)('a' + lit_var(literal)), 0};
    return text_base_literals(&device->kb, name).at[0] ^ lit_is_negated(literal);
}

lit device_from_base(const struct device *device, lit literal)
{
    const char *name = snapshot_name(base_view(device->kb.base), lit_var(literal));
    return lit_make((uint32_t)(name[0] - 'a'), lit_is_negated(literal));
}

static struct set to_base(const struct device *device, struct set literals)
{
    lit *own = pool_make(device->kb.pool, lit, literals.size);
    for (size_t i = 0; i < literals.size; i++)
        own[i] = device_to_base(device, literals.at[i]);
    return (struct set){own, literals.size};
}

struct query device_query(const struct device *device)
{
    struct query query = text_base_query(&device->kb);
    query.given = to_base(device, set_of(&device->given));
    for (size_t s = 0; s < family_size(&device->scenarios); s++)
        family_add(query.pool, &query.scenarios, to_base(device, family_at(&device->scenarios, s)));
    return query;
}

struct set device_goal(struct device *device, struct worlds *meaning)
{
    script text = {0};
    *meaning = write_formula(device, &text, DEVICE_SYMBOLS, (int)below(device, 6) / 2 * 2);
    return text_base_formula(&device->kb, text.at);
}

static struct worlds with_all(struct worlds worlds, struct set literals)
{
    for (size_t i = 0; i < literals.size; i++)
        worlds = worlds_and(worlds, worlds_of(literals.at[i]));
    return worlds;
}

/* The digits of `number` are its values. Its prior is 0 if it is not possible. */
static struct state nth_state(const struct device *device, uint32_t number)
{
    struct state state = {.prior = 1, .alone = device->statements};
    for (const struct die *die = device->random; die < device->random + device->random_count;
         die++) {
        uint32_t value = number % die->size, likeliest = 0;
        number /= die->size;
        for (uint32_t i = 0; i < die->size; i++)
            likeliest = die->priors[i] > die->priors[likeliest] ? i : likeliest;
        state.prior *= die->priors[value];
        state.departures |= (uint32_t)(value != likeliest) << die->values[value];
        state.alone = worlds_and(state.alone, worlds_of(die->values[value]));
    }
    struct worlds given = state.now = with_all(state.alone, set_of(&device->given));
    for (size_t s = 0; s < family_size(&device->scenarios) && worlds_any(state.now); s++)
        state.now = with_all(given, family_at(&device->scenarios, s));
    state.prior *= worlds_any(state.now);
    return state;
}

states device_states(const struct device *device)
{
    uint32_t count = 1;
    for (uint32_t i = 0; i < device->random_count; i++)
        count *= device->random[i].size;
    states possible = {0};
    for (uint32_t number = 0; number < count; number++) {
        struct state state = nth_state(device, number);
        if (state.prior > 0)
            array_push(device->kb.pool, &possible, state);
    }
    return possible;
}
