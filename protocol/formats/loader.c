#include "protocol/formats/loader.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_WARNINGS = 20, LONGEST_NUMBER = 400, LONGEST_WHOLE = 20, SPARE_MARKS = 1024 };

enum { USUAL_EXPANSION = 50000000, STEPS_PER_BYTE = 4 };

/* Past this, `#k` is no longer taken for a numbered assumption. */
#define HIGHEST_NUMBERED UINT64_C(9999999999999999999)

struct loader loader_make(struct change *change, struct load *load, const struct source *sources,
                          size_t count)
{
    struct pool *pool = change_pool(change);
    struct scanner *scanners = pool_make(pool, struct scanner, count);
    uint64_t steps = load->max_expansion ? load->max_expansion : USUAL_EXPANSION;
    for (size_t i = 0; i < count; i++) {
        scanners[i] = scanner_make(pool, sources[i].text, sources[i].length);
        steps += STEPS_PER_BYTE * sources[i].length;
    }
    return (struct loader){.scanner = scanners[0],
                           .texts = scanners,
                           .text_count = count,
                           .steps_left = steps,
                           .pool = pool,
                           .change = change,
                           .load = load,
                           .highest_numbered = change_highest_numbered(change)};
}

bool loader_next_text(struct loader *loader)
{
    if (loader->text_index + 1 == loader->text_count)
        return false;
    loader->scanner = loader->texts[++loader->text_index];
    return true;
}

/* One text may end where the next starts. Only the one being read can have a place at its end. */
static size_t text_of(const struct loader *loader, const char *place)
{
    for (size_t i = 0; place != loader->scanner.end && i < loader->text_count; i++)
        if ((uintptr_t)place >= (uintptr_t)loader->texts[i].start &&
            (uintptr_t)place < (uintptr_t)loader->texts[i].end)
            return i;
    return loader->text_index;
}

static _Noreturn void stop_at(struct loader *loader, const char *place)
{
    struct budget *budget = pool_budget(loader->pool);
    loader->text_index = text_of(loader, place);
    scanner_locate(&loader->texts[loader->text_index], place, &budget->error.line,
                   &budget->error.column);
    budget_stop(budget, STOP_ERROR);
}

void loader_fail(struct loader *loader, const char *place, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    error_set_list(&pool_budget(loader->pool)->error, ERROR_SYNTAX, format, values);
    va_end(values);
    stop_at(loader, place);
}

void loader_fail_limit(struct loader *loader, const char *place, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    error_set_list(&pool_budget(loader->pool)->error, ERROR_TOO_LARGE, format, values);
    va_end(values);
    stop_at(loader, place);
}

void loader_check_nesting(struct loader *loader, const char *place, size_t depth)
{
    if (depth > loader->load->max_nesting)
        loader_fail_limit(loader, place, "this nests deeper than %zu levels (setting max_nesting)",
                          loader->load->max_nesting);
}

void loader_expand(struct loader *loader, const char *place, uint64_t steps)
{
    size_t most = loader->load->max_expansion;
    if (steps > loader->steps_left)
        loader_fail_limit(
            loader, place,
            "written out, the model is too large: the limit is %zu bits, operators and "
            "events, and %d more for each byte of its text",
            most ? most : USUAL_EXPANSION, STEPS_PER_BYTE);
    loader->steps_left -= steps;
    budget_spend(pool_budget(loader->pool), steps);
}

bool loader_mark(struct loader *loader, uint32_t symbol, enum mark mark)
{
    if (symbol >= loader->mark_count) {
        size_t count = symbol + loader->mark_count + SPARE_MARKS;
        uint8_t *marks = pool_make(loader->pool, uint8_t, count);
        array_copy_bytes(marks, loader->marks, loader->mark_count);
        pool_free(loader->pool, loader->marks);
        loader->marks = marks;
        loader->mark_count = count;
    }
    bool is_new = !(loader->marks[symbol] & mark);
    loader->marks[symbol] |= mark;
    return is_new;
}

void loader_warn(struct loader *loader, const char *place, const char *format, ...)
{
    if (++loader->warnings > MOST_WARNINGS) {
        if (loader->warnings == MOST_WARNINGS + 1)
            array_push(loader->pool, &loader->load->warnings, "further warnings are left out");
        return;
    }
    struct error words, warning;
    va_list values;
    va_start(values, format);
    error_set_list(&words, ERROR_NONE, format, values);
    va_end(values);
    warning = words;
    if (place) {
        size_t text = text_of(loader, place);
        scanner_locate(&loader->texts[text], place, &words.line, &words.column);
        if (loader->text_count > 1)
            error_set(&warning, ERROR_NONE, "text %zu, line %zu: %s", text + 1, words.line,
                      words.message);
        else
            error_set(&warning, ERROR_NONE, "line %zu: %s", words.line, words.message);
    }
    array_push(loader->pool, &loader->load->warnings,
               pool_copy(loader->pool, warning.message, strlen(warning.message)));
}

uint32_t loader_symbol(struct loader *loader, const char *place, struct word name)
{
    const char *fault = symbol_fault(name.at, name.length);
    if (fault)
        loader_fail(loader, place, "this name cannot be a symbol: it %s", fault);
    return change_symbol(loader->change, name.at, name.length);
}

bool loader_count_assumption(struct loader *loader, lit literal)
{
    bool is_new = loader_mark(loader, lit_var(literal),
                              lit_is_negated(literal) ? MARK_NEGATION_ASSUMED : MARK_ASSUMED);
    loader->load->assumptions += is_new;
    return is_new;
}

void loader_assume(struct loader *loader, struct assumption assumption)
{
    bool has_fields = assumption.level || assumption.cost != 0 || !isnan(assumption.probability);
    if (loader_count_assumption(loader, assumption.literal) || has_fields)
        change_assume(loader->change, assumption);
}

/* Writes the digits so that they stop at `end`, and returns where they start. */
static char *spell(uint64_t whole, char *end)
{
    do
        *--end = (char)('0' + whole % 10);
    while (whole /= 10);
    return end;
}

void write_digits(struct writer *writer, uint64_t whole)
{
    char room[LONGEST_WHOLE], *start = spell(whole, room + sizeof room);
    write_bytes(writer, start, room + sizeof room - start);
}

/* Takes out the comma that the JSON writer may have put at `place`, before a value. */
static void drop_comma(struct writer *writer, size_t place)
{
    char *at = writer->bytes.at + place;
    if (*at == ',')
        memmove(at, at + 1, --writer->bytes.size - place);
}

void write_quoted(struct writer *writer, struct word name)
{
    size_t place = writer->bytes.size;
    write_sized_text(writer, name.at, name.length);
    drop_comma(writer, place);
}

void write_decimal(struct writer *writer, double number)
{
    size_t place = writer->bytes.size;
    write_number(writer, number);
    drop_comma(writer, place);
}

void loader_soften(struct loader *loader, uint64_t k, uint32_t level, amount cost)
{
    if (k > HIGHEST_NUMBERED - loader->highest_numbered)
        scanner_fail(&loader->scanner, loader->scanner.at,
                     "the number of this clause's assumption would pass 19 digits");
    char room[1 + LONGEST_WHOLE], *name = spell(loader->highest_numbered + k, room + sizeof room);
    *--name = '#';
    lit literal = lit_make(change_symbol(loader->change, name, room + sizeof room - name), false);
    loader_assume(loader, (struct assumption){literal, level, NAN, cost});
    array_push(loader->pool, &loader->body, lit_not(literal));
}

void loader_add(struct loader *loader, enum statement_form form, lit head, const char *text)
{
    loader_add_statement(loader, (struct statement){.form = form, .head = head, .text = text});
}

void loader_add_statement(struct loader *loader, struct statement statement)
{
    budget_spend(pool_budget(loader->pool), 10 + 5 * loader->body.size);
    statement.body = set_of(&loader->body);
    statement.level = loader->level;
    statement.informant = loader->load->informant;
    change_add(loader->change, &statement);
    loader->body.size = 0;
    loader->load->statements++;
}

void loader_list_name(struct loader *loader, texts *list, uint32_t symbol)
{
    const char *name = change_name(loader->change, symbol);
    array_push(loader->pool, list, pool_copy(loader->pool, name, strlen(name)));
}

bool take_whole(struct scanner *scanner, uint64_t *value)
{
    const char *at = scanner->at;
    uint64_t whole = 0;
    for (; at < scanner->end && *at >= '0' && *at <= '9'; at++)
        if (__builtin_mul_overflow(whole, 10, &whole) ||
            __builtin_add_overflow(whole, *at - '0', &whole))
            return false;
    if (at == scanner->at)
        return false;
    scanner->at = at;
    *value = whole;
    return true;
}

int hex_value(char digit)
{
    char letter = (char)(digit | 0x20);
    return digit >= '0' && digit <= '9'     ? digit - '0'
           : letter >= 'a' && letter <= 'f' ? letter - 'a' + 10
                                            : -1;
}

double decimal_value(struct word word)
{
    char text[LONGEST_NUMBER], *end;
    if (!word.length || word.length >= sizeof text || *word.at == '-' || *word.at == '+')
        return NAN;
    memcpy(text, word.at, word.length);
    text[word.length] = '\0';
    if (strspn(text, "0123456789.eE+-") != word.length)
        return NAN;
    double value = strtod(text, &end);
    return *end || !isfinite(value) ? NAN : value;
}

void refuse_export(const struct writer *writer, const char *format, const char *words, ...)
{
    struct error what;
    va_list values;
    va_start(values, words);
    error_set_list(&what, ERROR_NONE, words, values);
    va_end(values);
    budget_fail(pool_budget(writer->pool), ERROR_UNSUPPORTED,
                "the %s format cannot hold %s; json holds any base", format, what.message);
}
