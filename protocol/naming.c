#include "protocol/naming.h"

enum { RECENT_BITS = 11, READ_BEFORE_REMEMBERING = 512 };

/* A literal that was read before. Test vectors name the same few hundreds of times. */
struct recent {
    const char *text;
    uint32_t size;
    lit literal;
};

static uint32_t find_or_add(struct namer *namer, const char *name, size_t length)
{
    struct naming *naming = (struct naming *)namer;
    struct query *query = naming->query;
    budget_spend(pool_budget(query->pool), 10);
    uint32_t symbol = snapshot_find_symbol(query->snapshot, name, length);
    if (symbol == NO_VAR) {
        uint32_t own = names_intern(query->pool, &naming->own, &naming->heap, name, length);
        if (own == query->own_symbols.size)
            array_push(query->pool, &query->own_symbols, names_at(&naming->own, own)->text);
        symbol = snapshot_symbol_slots(query->snapshot) + own;
    }
    if (!snapshot_knows(query->snapshot, symbol))
        array_push(query->pool, &naming->unknown, symbol);
    return symbol;
}

void naming_start(struct naming *naming, struct query *query, const uint64_t secret[2])
{
    *naming = (struct naming){
        .namer = {find_or_add}, .query = query, .own = {.key = {secret[0], secret[1]}}};
}

/* Checks that `value` is a symbol, or a literal if `may_be_negated`, and says whether it is
 * negated.
 */
static bool check_name(const struct naming *naming, const struct json *value, bool may_be_negated)
{
    const char *what = may_be_negated ? "literal" : "symbol";
    if (value->kind != JSON_KIND_STRING)
        json_fail(naming->document, value, "must be a %s, as a string", what);
    bool negated = may_be_negated && value->text[0] == '-';
    const char *fault = symbol_fault(value->text + negated, value->size - negated);
    if (fault)
        json_fail(naming->document, value, "is not a %s: its name %s", what, fault);
    return negated;
}

uint32_t naming_symbol(struct naming *naming, const struct json *value)
{
    check_name(naming, value, false);
    return find_or_add(&naming->namer, value->text, value->size);
}

static lit look_literal_up(struct naming *naming, const struct json *value)
{
    bool negated = check_name(naming, value, true);
    return lit_make(find_or_add(&naming->namer, value->text + negated, value->size - negated),
                    negated);
}

static struct recent *place_of(const struct naming *naming, const struct json *value)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < value->size; i++)
        hash = (hash ^ (unsigned char)value->text[i]) * 0x9E3779B1;
    return &naming->recent[hash >> (32 - RECENT_BITS)];
}

static lit read_literal(struct naming *naming, const struct json *value)
{
    if (++naming->literals_read == READ_BEFORE_REMEMBERING)
        naming->recent = pool_make(naming->query->pool, struct recent, 1 << RECENT_BITS);
    if (!naming->recent || value->kind != JSON_KIND_STRING)
        return look_literal_up(naming, value);
    struct recent *recent = place_of(naming, value);
    if (!recent->text || recent->size != value->size ||
        memcmp(recent->text, value->text, value->size) != 0)
        *recent = (struct recent){value->text, value->size, look_literal_up(naming, value)};
    return recent->literal;
}

struct set naming_symbols(struct naming *naming, const struct json *list)
{
    numbers symbols = {0};
    if (list)
        json_each (item, json_as_list(naming->document, list))
            array_push(naming->query->pool, &symbols, naming_symbol(naming, item));
    return set_of(&symbols);
}

void naming_append_literals(struct naming *naming, const struct json *list, numbers *literals)
{
    if (list)
        json_each (item, json_as_list(naming->document, list))
            array_push(naming->query->pool, literals, read_literal(naming, item));
}

struct set naming_literals(struct naming *naming, const struct json *list)
{
    numbers literals = {0};
    naming_append_literals(naming, list, &literals);
    return set_of(&literals);
}

struct set naming_assumptions(struct naming *naming, const struct json *list, bool forgiving)
{
    const struct query *query = naming->query;
    numbers literals = {0};
    if (!list)
        return set_of(&literals);
    json_each (item, json_as_list(naming->document, list)) {
        budget_spend(pool_budget(query->pool), 10);
        bool negated = check_name(naming, item, true);
        uint32_t symbol =
            snapshot_find_symbol(query->snapshot, item->text + negated, item->size - negated);
        lit literal = lit_make(symbol, negated);
        if (symbol != NO_VAR && snapshot_find_assumption(query->snapshot, literal, NULL))
            array_push(query->pool, &literals, literal);
        else if (!forgiving)
            budget_fail(pool_budget(query->pool), ERROR_NOT_FOUND, "\"%s\" is not an assumption",
                        item->text);
        else
            naming->is_provisional = true;
    }
    return set_of(&literals);
}

static void join_literals(struct naming *naming, const struct json *list, uint32_t joint,
                          numbers *code)
{
    struct pool *pool = naming->query->pool;
    json_each (item, json_as_list(naming->document, list)) {
        array_push(pool, code, read_literal(naming, item));
        if (code->size > 1)
            array_push(pool, code, joint);
    }
    if (!code->size)
        array_push(pool, code, joint == FORMULA_AND ? FORMULA_TRUE : FORMULA_FALSE);
}

struct goal_namer {
    struct namer namer;
    struct naming *naming;
    struct formula_reader reader;
    numbers *code, denied; /* the places in the code of each `a=0` */
};

static bool is_known(const struct snapshot *snapshot, const char *name, size_t length)
{
    return snapshot_knows(snapshot, snapshot_find_symbol(snapshot, name, length));
}

/* Without quotes, `a=1` and `a=0` are readings of `a`, if the base has that and not them. */
static uint32_t name_in_goal(struct namer *namer, const char *name, size_t length)
{
    struct goal_namer *goal = (struct goal_namer *)namer;
    const struct query *query = goal->naming->query;
    bool may_be_reading = *goal->reader.place != '"' && length > 2 && name[length - 2] == '=' &&
                          (name[length - 1] | 1) == '1';
    goal->naming->is_provisional |= may_be_reading;
    if (may_be_reading && !is_known(query->snapshot, name, length) &&
        is_known(query->snapshot, name, length - 2)) {
        if (name[length - 1] == '0')
            array_push(query->pool, &goal->denied, goal->code->size);
        length -= 2;
    }
    return find_or_add(&goal->naming->namer, name, length);
}

static void read_formula(struct naming *naming, const struct json *value, numbers *code)
{
    struct scanner scanner =
        scanner_make(naming->query->pool, json_as_text(naming->document, value), value->size);
    struct goal_namer goal = {{name_in_goal}, naming, .code = code};
    goal.reader = (struct formula_reader){
        .scanner = &scanner, .namer = &goal.namer, .max_nesting = naming->max_nesting};
    formula_read(&goal.reader, code);
    array_each (place, &goal.denied)
        code->at[*place] = lit_not(code->at[*place]);
}

struct set naming_goal(struct naming *naming, const struct json *value)
{
    static const char *const forms[] = {"clause", "cube", "formula", NULL};
    struct pool *pool = naming->query->pool;
    numbers code = {0};
    if (value->kind == JSON_KIND_STRING) {
        array_push(pool, &code, read_literal(naming, value));
        return set_of(&code);
    }
    if (value->kind != JSON_KIND_OBJECT || value->size != 1)
        json_fail(naming->document, value,
                  "must be a literal, or an object with one of clause, cube and formula");
    const struct json *given[3];
    json_as_fields(naming->document, value, forms, given);
    if (given[2])
        read_formula(naming, given[2], &code);
    else
        join_literals(naming, value + 2, given[0] ? FORMULA_OR : FORMULA_AND, &code);
    return set_of(&code);
}

struct focus naming_focus(struct naming *naming, const struct json *value, bool forgiving)
{
    static const char *const names[] = {"symbols", "assumptions", "others", NULL};
    static const char *const treatments[] = {"ignored", "trusted", NULL};
    struct focus focus = {0};
    if (!value || value->kind == JSON_KIND_NULL)
        return focus;
    const struct json *fields[3];
    json_as_fields(naming->document, value, names, fields);
    focus.symbols = (struct optional_set){fields[0], naming_symbols(naming, fields[0])};
    focus.assumptions =
        (struct optional_set){fields[1], naming_assumptions(naming, fields[1], forgiving)};
    focus.others_trusted = fields[2] && json_as_word(naming->document, fields[2], treatments);
    return focus;
}
