#include "tests/unit/text_base.h"

#include "core/base/formula.h"
#include "protocol/formats/formats.h"

#include <stdio.h>

enum { DEEPEST = 1000 };

static void load_text(struct change *change, void *load)
{
    format_load(change, load);
}

void text_base_add(struct text_base *kb, const char *format, const char *text)
{
    struct pool *scratch = pool_child(kb->pool);
    struct load load = {
        .format = format, .text = text, .length = strlen(text), .max_nesting = DEEPEST};
    base_write(kb->base, scratch, load_text, &load);
    pool_delete(scratch);
}

static void add_formula(struct change *change, void *statement)
{
    change_add_formula(change, statement, DEEPEST);
}

void text_base_add_formula(struct text_base *kb, const char *formula)
{
    base_write(kb->base, kb->pool, add_formula,
               &(struct statement){.form = STATEMENT_FORMULA, .head = NO_LIT, .text = formula});
}

struct text_base text_base_load(struct pool *pool, const char *format, const char *text)
{
    struct text_base kb = {pool, base_new(NULL)};
    if (!kb.base)
        budget_stop(pool_budget(pool), STOP_MEMORY);
    text_base_add(&kb, format, text);
    return kb;
}

struct query text_base_query(const struct text_base *kb)
{
    return (struct query){.pool = kb->pool, .snapshot = base_view(kb->base)};
}

static uint32_t find(const struct text_base *kb, const char *name, size_t length)
{
    uint32_t symbol = snapshot_find_symbol(base_view(kb->base), name, length);
    if (symbol == NO_VAR)
        budget_fail(pool_budget(kb->pool), ERROR_NOT_FOUND, "no symbol %.*s", (int)length, name);
    return symbol;
}

static struct set read_names(const struct text_base *kb, const char *names, bool as_literals)
{
    numbers list = {0};
    for (names += strspn(names, " "); *names; names += strspn(names, " ")) {
        bool negated = *names == '-';
        size_t length = strcspn(names, " ");
        uint32_t symbol = find(kb, names + negated, length - negated);
        array_push(kb->pool, &list, as_literals ? lit_make(symbol, negated) : symbol);
        names += length;
    }
    return set_of(&list);
}

struct set text_base_literals(const struct text_base *kb, const char *names)
{
    return read_names(kb, names, true);
}

struct set text_base_symbols(const struct text_base *kb, const char *names)
{
    return read_names(kb, names, false);
}

struct text_base_namer {
    struct namer namer;
    const struct text_base *kb;
};

static uint32_t name_symbol(struct namer *namer, const char *name, size_t length)
{
    return find(((struct text_base_namer *)namer)->kb, name, length);
}

struct set text_base_formula(const struct text_base *kb, const char *text)
{
    numbers code = {0};
    struct text_base_namer namer = {{name_symbol}, kb};
    formula_parse(kb->pool, text, strlen(text), DEEPEST, &namer.namer, &code);
    return set_of(&code);
}

void text_base_print(struct pool *pool, script *text, const char *format, ...)
{
    va_list values, again;
    va_start(values, format);
    va_copy(again, values);
    size_t length = (size_t)vsnprintf(NULL, 0, format, values);
    array_reserve(pool, text, text->size + length + 1);
    vsnprintf(text->at + text->size, length + 1, format, again);
    text->size += length;
    va_end(again);
    va_end(values);
}

const char *text_base_spell(const struct query *query, struct set literals)
{
    script text = {0};
    for (size_t i = 0; i < literals.size; i++)
        text_base_print(query->pool, &text, "%s%s%s", i ? " " : "",
                        lit_is_negated(literals.at[i]) ? "-" : "",
                        query_name(query, lit_var(literals.at[i])));
    return text.at ? text.at : "";
}

const char *text_base_spell_sets(const struct query *query, const struct family *sets)
{
    script text = {0};
    for (size_t i = 0; i < family_size(sets); i++)
        text_base_print(query->pool, &text, "%s{%s}", i ? " " : "",
                        text_base_spell(query, family_at(sets, i)));
    return text.at ? text.at : "";
}

static void append_number(struct pool *pool, script *text, uint32_t number)
{
    uint32_t scale = 1;
    while (number / scale >= 10)
        scale *= 10;
    for (; scale; scale /= 10)
        array_push(pool, text, (char)('0' + number / scale % 10));
}

const char *text_base_repeat(struct pool *pool, const char *pattern, uint32_t count)
{
    script text = {0};
    for (uint32_t number = 1; number <= count; number++)
        for (const char *next = pattern; *next; next++)
            if (*next == '@' || *next == '+')
                append_number(pool, &text, number + (*next == '+'));
            else
                array_push(pool, &text, *next);
    array_push(pool, &text, '\0');
    return text.at;
}
