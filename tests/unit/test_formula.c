#include "core/base/formula.h"
#include "core/base/letters.h"
#include "tests/unit/harness.h"

#include <stdio.h>

struct parse {
    struct namer namer;
    struct pool *pool;
    const char *text;
    size_t max_nesting;
    ARRAY(char *) names;
    numbers code;
};

static uint32_t remember(struct namer *namer, const char *name, size_t length)
{
    struct parse *parse = (struct parse *)namer;
    array_push(parse->pool, &parse->names, pool_copy(parse->pool, name, length));
    return parse->names.size - 1;
}

static void run(void *argument)
{
    struct parse *parse = argument;
    formula_parse(parse->pool, parse->text, strlen(parse->text), parse->max_nesting, &parse->namer,
                  &parse->code);
}

/* The postfix code with a space after each word, or the error as "line:column message". */
static const char *outcome(struct pool *pool, const char *text, size_t max_nesting)
{
    static const char *const signs[] = {"F", "T", "!", "&", "^", "|", ">", "="};
    struct parse parse = {
        .namer = {remember}, .pool = pool, .text = text, .max_nesting = max_nesting};
    ARRAY(char) words = {0};
    array_reserve(pool, &words, 2000);
    if (budget_try(pool_budget(pool), run, &parse)) {
        const struct error *error = &pool_budget(pool)->error;
        snprintf(words.at, 2000, "%zu:%zu %s", error->line, error->column, error->message);
        return words.at;
    }
    array_each (word, &parse.code) {
        const char *name = formula_is_literal(*word) ? parse.names.at[lit_var(*word)]
                                                     : signs[*word - FORMULA_FALSE];
        array_append(pool, &words, name, strlen(name));
        array_push(pool, &words, ' ');
    }
    array_last(&words) = '\0';
    return words.at;
}

static void operators_bind_and_group_as_documented(struct pool *pool)
{
    static const char *const cases[][2] = {
        {"!a & b ^ c | d -> e <-> f", "a ! b & c ^ d | e > f ="},
        {"a <-> b -> c | d ^ e & !f", "a b c d e f ! & ^ | > ="},
        {"a -> b -> c", "a b c > >"},
        {"a <-> b <-> c", "a b = c ="},
        {"a & b & c", "a b & c &"},
        {"!(a | b) & ~~c", "a b | ! c ! ! &"},
        {"¬a∧b∨c→d↔e", "a ! b & c | d > e ="},
        {"true&false|truer|\"true\"", "T F & truer | true |"},
        {"été.2 & 中文 & हिन्दी & _1", "été.2 中文 & हिन्दी & _1 &"},
        {"\"x = \\\"1\\\"\\u00e9\\ud83d\\ude00\\\\\"", "x = \"1\"é😀\\"},
        {"\xEF\xBB\xBF a\r\n&\xC2\xA0\tb ", "a b &"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_string_equal(outcome(pool, cases[i][0], 10), cases[i][1]);
}

static void faults_have_a_cause_and_a_place(struct pool *pool)
{
    static const char *const cases[][2] = {
        {"", "1:1 expected a name, '!' or '(', found the end of the text"},
        {"a & & b", "1:5 expected a name, '!' or '(', found '&'"},
        {"é ∧\r\n é é", "2:4 expected an operator (&, ^, |, -> or <->), found 'é'"},
        {"a &\r(b", "2:1 this '(' is not closed"},
        {"a)", "1:2 this ')' closes nothing"},
        {"a | \"b", "1:5 this quote is not closed on its line"},
        {"\"\"", "1:1 this name cannot be a symbol: it is empty"},
        {"\"-a\"", "1:1 this name cannot be a symbol: it starts with '-'"},
        {"\"a\\u0000\"", "1:1 this name cannot be a symbol: it holds a NUL"},
        {"\"\\ud83d\"", "1:2 this escape is half of a surrogate pair"},
        {"\"\\u12\"", "1:2 \\u needs four hexadecimal digits"},
        {"\"\\q\"", "1:2 unknown escape; a backslash is written \\\\"},
        {"a & \xFF", "1:5 expected a name, '!' or '(', found the byte 0xFF"},
        {"a & €", "1:5 expected a name, '!' or '(', found '€'"},
        {"((!(a)))", "1:4 the formula nests deeper than 3 levels (setting max_nesting)"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_string_equal(outcome(pool, cases[i][0], 3), cases[i][1]);
    assert_int_equal(pool_budget(pool)->error.kind, ERROR_TOO_LARGE);
    assert_string_equal(outcome(pool, "(((a))) & !!!b", 3), "a b ! ! ! &");
}

static void depth_costs_no_stack(struct pool *pool)
{
    enum { DEPTH = 300000 };
    char *text = pool_make(pool, char, 2 * DEPTH + 2);
    memset(text, '(', DEPTH);
    text[DEPTH] = 'a';
    memset(text + DEPTH + 1, ')', DEPTH);
    assert_string_equal(outcome(pool, text, DEPTH), "a");
}

static void capitals_are_known_in_any_script(struct pool *pool)
{
    (void)pool;
    assert_true(is_capital('Z') && is_capital(0xC9) && is_capital(0x3A9) && is_capital(0x416));
    assert_false(is_capital('z') || is_capital('_') || is_capital(0xE9) || is_capital(0xD7) ||
                 is_capital(0x4E2D));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(operators_bind_and_group_as_documented),
        pool_unit_test(faults_have_a_cause_and_a_place),
        pool_unit_test(depth_costs_no_stack),
        pool_unit_test(capitals_are_known_in_any_script),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
