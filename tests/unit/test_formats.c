#include "core/base/formula.h"
#include "tests/unit/writes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const char *exported(struct pool *pool, const struct base *base, const char *format)
{
    size_t length;
    return format_export(pool, base_view(base), format, &length);
}

/* What a text loads as, written in the format `shown`, after its warnings. Or else its error. */
static const char *outcome(struct pool *pool, struct load load, const char *shown)
{
    char *text = pool_make(pool, char, 4000);
    struct base *base = base_new(NULL);
    if (writes_try_load(base, pool, &load)) {
        const struct error *error = &pool_budget(pool)->error;
        assert_int_equal(error->kind, ERROR_SYNTAX);
        assert_int_equal(snapshot_revision(base_view(base)), 0);
        snprintf(text, 4000, "%zu:%zu %s", error->line, error->column, error->message);
    } else {
        assert_int_equal(load.statements, snapshot_statement_count(base_view(base)));
        assert_int_equal(load.assumptions, snapshot_assumption_count(base_view(base)));
        array_each (warning, &load.warnings)
            snprintf(text + strlen(text), 4000 - strlen(text), "(%s) ", *warning);
        snprintf(text + strlen(text), 4000 - strlen(text), "%s", exported(pool, base, shown));
        for (char *end = text; (end = strchr(end, '\n'));)
            *end = end[1] ? ' ' : '\0';
    }
    base_delete(base);
    return text;
}

static void check_cases(struct pool *pool, const char *format, const char *const (*cases)[2],
                        size_t count)
{
    for (size_t i = 0; i < count; i++)
        assert_string_equal(
            outcome(pool, (struct load){.format = format, .text = cases[i][0]}, "base"),
            cases[i][1]);
}

static void reads_base(struct pool *pool)
{
    static const char *const cases[][2] = {
        {"", ""},
        {"a B->c d;->;;", "a B -> c d; ->;"},
        {"/* x\n*/ Ωa \"Q\" \"p q\"->6-eggs; // c\n%% d", "Ωa \"Q\" \"p q\" -> 6-eggs;"},
        {"-a -> -B;", "-a -> -B;"},
        {"-> a", "(line 1: the clause does not end with ';') -> a;"},
        {"-> a//b;", "(line 1: 'a//b' is read as a name; a comment sign inside a name is part of "
                     "it, and a space would "
                     "part them (if a name was meant, quote it)) -> \"a//b\";"},
        {"-> a;\n-----\n-> b;\n------ // c\n-----\nb ->;",
         "-> a; #1 -> b; b #2 ->; _EXTRA _ASSUME #1 _LEVEL 3 #2 _EXTRA"},
        {"-> a;\n===== x\n-> b;\n=====\n===== z\n-> c;",
         "===== 1 -> a; -> b; ===== 2 ===== 3 -> c;"},
        {"_EXTRA _MASS .25 A -B _MASS 1 c; _MASS 2.5 A _EXTRA",
         "_EXTRA _MASS 0.25 -\"B\" _MASS 1 c _MASS 0.25 A _MASS 2.5 A _EXTRA"},
        {"-> a;\nb c;", "2:4 expected '->' (a fact is written '-> a;'), found ';'"},
        {"-> a;\nb c\n\n", "2:1 this clause has no '->'"},
        {"a -> b\nc -> d;", "2:3 a second '->' in one clause; is a ';' missing before it?"},
        {"é -> [b];", "1:6 expected a name, '->' or ';', found '[b];'"},
        {"a - b -> c;", "1:4 expected a name after '-', found a space"},
        {"\n /* a", "2:2 this comment is not closed"},
        {"===== x a -> b;", "1:11 expected the end of the line, found '->'"},
        {"_MASS .5 A", "1:1 _MASS belongs between two _EXTRA"},
        {"_EXTRA _MASS -1 A _EXTRA", "1:14 expected a probability, or a cost above 1, found '-1'"},
        {"_EXTRA _MASS nan A _EXTRA",
         "1:14 expected a probability, or a cost above 1, found 'nan'"},
        {"_EXTRA _MASS .5 _EXTRA", "1:17 expected an assumption's name, found '_EXTRA'"},
    };
    check_cases(pool, "base", cases, COUNT(cases));
}

static void reads_dimacs(struct pool *pool)
{
    static const char *const cases[][2] = {
        {"c p cnf 9 9\np cnf 2 3\n1\nc 5\n-2 0 0 c 7\n+01 0\n%\n0", "2 -> 1; ->; -> 1;"},
        {"2000000000 -4097 1 0", "(the header, 'p cnf', is missing) 4097 -> 2000000000 1;"},
        {"p cnf 1 2\n1 2", "(line 2: the last clause does not end with 0) (line 1: the header "
                           "counts 1 variables, but the text uses variable 2) (line 1: the header "
                           "counts 2 clauses, but the text has 1) -> 1 2;"},
        {"1 0\n1 cat 0", "2:3 expected a literal or 0, found 'cat'"},
        {"1-2 0", "1:1 expected a literal or 0, found '1-2'"},
        {"99999999999999999999 0", "1:1 expected a literal or 0, found '99999999999999999999'"},
        {"p wcnf 1 1", "1:3 the header says wcnf: load this text as the format wcnf"},
        {"p cnf x 1", "1:7 expected a whole number below 2^64, found 'x'"},
    };
    check_cases(pool, "dimacs", cases, COUNT(cases));
}

static void reads_gcnf_and_wcnf(struct pool *pool)
{
    static const char *const groups[][2] = {
        {"p gcnf 2 3 5\n{0} 1 0\n{5} 2 0 { 5 }0", "-> 1; #5 -> 2; #5 ->; _EXTRA _ASSUME #5 _EXTRA"},
        {"p gcnf 1 1 1\n1 0", "2:1 expected a group, such as {1}, found '1'"},
        {"p gcnf 1 1 1\n{1}", "2:4 expected a literal or 0, found the end of the text"},
    };
    check_cases(pool, "gcnf", groups, COUNT(groups));
    static const char *const weights[][2] = {
        {"h 1 0\n5 -1 0\n.5 0", "-> 1; 1 #1 ->; #2 ->; _EXTRA _MASS 5 #1 _COST 0.5 #2 _EXTRA"},
        {"p wcnf 1 2 9\n10 1 0\n1 1 0", "-> 1; #1 -> 1; _EXTRA _ASSUME #1 _EXTRA"},
        {"p wcnf 1 1\n9 1 0", "#1 -> 1; _EXTRA _MASS 9 #1 _EXTRA"},
        {"p wcnf 1 1 9007199254740993\n9007199254740992 1 0",
         "#1 -> 1; _EXTRA _MASS 9007199254740992 #1 _EXTRA"},
        {"0 1 0", "#1 -> 1; _EXTRA _COST 0 #1 _EXTRA"},
        {"-3 1 0", "1:1 expected a weight of 0 or more, or h, found '-3'"},
    };
    check_cases(pool, "wcnf", weights, COUNT(weights));
}

static void refuses_bad_netlists_and_json(struct pool *pool)
{
    static const char *const netlists[][2] = {
        {"b = not(a, c)", "1:12 a not gate takes one input"},
        {"b = and()", "1:9 expected a signal's name, found ')'"},
        {"b = and(a\n\nc = not(b)", "1:10 expected ',' or ')', found the end of the line"},
        {"INPUT(a)\na = not(b)", "2:1 a is already an input or a gate's output"},
        {"OUTPUT(z",
         "(line 1: the last ')' is missing) (line 1: z is neither an input nor a gate's output) "},
    };
    check_cases(pool, "bench", netlists, COUNT(netlists));
    static const char *const documents[][2] = {
        {"{\"statements\": [{\"consequent\": \"a\"}], \"assumptions\": [\"b\"]}",
         "-> a; _EXTRA _ASSUME b _EXTRA"},
        {"{\"version\": 2, \"new\": 1}",
         "1:13 version is newer than this release reads, which is 1"},
        {"{\"statements\": [\r{\"formula\": \"a &\"}]}",
         "2:13 statements[0].formula has a fault at its column 4: expected a name, '!' or '(', "
         "found the end of the text"},
        {"{\"statements\": [{\"antecedents\": []}]}",
         "1:17 statements[0] needs a consequent, or null for a contradiction"},
        {"{\"statements\": [{\"clause\": [\"--a\"]}]}",
         "1:29 statements[0].clause[0] names a symbol that starts with '-'"},
        {"{\"statements\": [{\"clause\": [], \"id\": 4}, {\"clause\": [], \"id\": 4}]}",
         "1:63 statements[1].id must be above the id before it, 4"},
        {"{\"assumptions\": [{\"literal\": \"a\", \"cost\": -1}]}",
         "1:43 assumptions[0].cost must be 0 or more"},
    };
    check_cases(pool, "json", documents, COUNT(documents));
}

static void a_gate_is_the_formula_that_its_text_says(struct pool *pool)
{
    struct base *base = base_new(NULL), *again = base_new(NULL);
    struct load load =
        writes_load(base, pool, "bench",
                    "INPUT(a) input(true) # c\nOUTPUT(x[1])\nx[1] = XNOR(a, true, input)\n"
                    "input = nAnd(a)\nc = or(a,a)\nd = NOT(c)\ne = BUFF(d)");
    assert_true(load.inputs.size == 2 && load.outputs.size == 1 && !load.warnings.size);
    assert_string_equal(load.outputs.at[0], "x[1]");
    struct statement gate = snapshot_slot(base_view(base), 0);
    assert_string_equal(gate.text, "\"ok(x[1])\" -> (\"x[1]\" <-> !(a ^ \"true\" ^ input))");
    assert_int_equal(gate.head, lit_make(writes_symbol(base, "x[1]"), false));
    struct assumption health;
    assert_true(
        snapshot_find_assumption(base_view(base), 2 * writes_symbol(base, "ok(e)"), &health));
    assert_true(health.probability == 0.99);

    writes_load(again, pool, "json", exported(pool, base, "json"));
    for (size_t slot = 0; slot < 5; slot++) {
        struct set built = snapshot_slot(base_view(base), slot).body;
        struct set parsed = snapshot_slot(base_view(again), slot).body;
        assert_int_equal(built.size, parsed.size);
        for (size_t i = 0; i < built.size; i++)
            assert_int_equal(
                parsed.at[i],
                !formula_is_literal(built.at[i])
                    ? built.at[i]
                    : 2 * writes_symbol(again, snapshot_name(base_view(base), built.at[i] / 2)));
    }
    base_delete(base);
    base_delete(again);
}

static const char *respelled(struct pool *pool, const char *text, const char *space,
                             const char *line_end)
{
    char *copy = pool_make(pool, char, 8 * strlen(text) + 4), *end = stpcpy(copy, "\xEF\xBB\xBF");
    for (; *text; text++)
        end = stpcpy(end, *text == ' ' ? space : *text == '\n' ? line_end : (char[]){*text, 0});
    return copy;
}

static void any_spaces_and_line_ends_give_the_same_base_and_the_same_places(struct pool *pool)
{
    static const char *const samples[][2] = {
        {"base", "// c\nA b -> c;\n-----\n-> b;\n===== top\n_EXTRA _MASS .5 A _EXTRA\n"},
        {"dimacs", "c x\np cnf 2 2\n1 -2 0\n\n 2 0\n"},
        {"gcnf", "c x\np gcnf 2 1 1\n{1} 1 -2 0\n"},
        {"wcnf", "c x\nh 1 0\n3 -1 2 0\n"},
        {"bench", "# x\nINPUT( a )\nb = AND(a, a)\n"},
        {"json", "{ \"statements\": [\n{\"clause\": [\"a\\\"\"]}\n]}\n"},
    };
    static const char *const spaces[] = {"\t", "\xC2\xA0", "\xE2\x80\xAF", "\xE3\x80\x80"};
    static const char *const line_ends[] = {"\r\n", "\r", "\xC2\x85", "\xE2\x80\xA8"};
    for (size_t i = 0; i < 2 * COUNT(samples); i++) {
        char text[200];
        snprintf(text, sizeof text, "%s%s", samples[i / 2][1], i % 2 ? " ]" : "");
        struct load clean = {.format = samples[i / 2][0], .text = text}, odd = clean;
        for (size_t j = 0; j < COUNT(spaces); j++) {
            odd.text = respelled(pool, text, spaces[j], line_ends[j]);
            assert_string_equal(outcome(pool, odd, "json"), outcome(pool, clean, "json"));
        }
    }
}

static void numbering_goes_on_from_the_highest_in_use(struct pool *pool)
{
    struct base *base = base_new(NULL);
    writes_load(base, pool, "base", "-> #2 #07 #9x; -> #40;");
    writes_retract(base, pool, 2);
    struct load soft = {"dimacs", "1 0", .soft = true}, replacing = soft;
    assert_int_equal(writes_try_load(base, pool, &soft), STOP_NONE);
    writes_load(base, pool, "gcnf", "{2} 2 0");
    assert_string_equal(
        exported(pool, base, "base"),
        "-> #2 #07 #9x;\n#3 -> 1;\n#5 -> 2;\n_EXTRA\n_ASSUME #3\n_ASSUME #5\n_EXTRA\n");
    replacing.replace = true;
    assert_int_equal(writes_try_load(base, pool, &replacing), STOP_NONE);
    assert_string_equal(exported(pool, base, "base"), "#1 -> 1;\n_EXTRA\n_ASSUME #1\n_EXTRA\n");
    assert_int_equal(snapshot_slot(base_view(base), 0).id, 5);
    base_delete(base);
}

static int compare_lines(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

static void describe_statement(FILE *line, const struct snapshot *snapshot,
                               const struct statement *statement)
{
    /* The literals as a clause: the negative ones and then the positive, each kind in order. */
    for (int negated = 1; negated >= 0; negated--)
        for (size_t i = 0; i <= statement->body.size; i++) {
            lit literal =
                i == statement->body.size
                    ? statement->head
                    : statement->body.at[i] ^ (statement->form == STATEMENT_JUSTIFICATION);
            if (literal != NO_LIT && lit_is_negated(literal) == negated)
                fprintf(line, "%d%s|", negated, snapshot_name(snapshot, lit_var(literal)));
        }
    fprintf(line, "level %u", statement->level);
}

/* What the base says, apart from ids, informants, forms and order. */
static texts meaning_of(struct pool *pool, const struct base *base)
{
    const struct snapshot *snapshot = base_view(base);
    size_t statements = snapshot_statement_slots(snapshot);
    texts lines = {0};
    array_push(pool, &lines, "");
    for (size_t i = 0; i < statements + snapshot_assumption_slots(snapshot); i++) {
        char *text = pool_make(pool, char, 200);
        FILE *line = fmemopen(text, 200, "w");
        struct statement statement;
        struct assumption found;
        if (i < statements && snapshot_statement(snapshot, i, &statement))
            describe_statement(line, snapshot, &statement);
        if (i >= statements && snapshot_assumption(snapshot, i - statements, &found))
            fprintf(line, "%d%s %a %a %u", lit_is_negated(found.literal),
                    snapshot_name(snapshot, lit_var(found.literal)), found.probability,
                    (double)found.cost, found.level);
        fclose(line);
        if (*text)
            array_push(pool, &lines, text);
    }
    qsort(lines.at, lines.size, sizeof *lines.at, compare_lines);
    return lines;
}

static void check_round_trip(struct pool *pool, const struct base *base, const char *format)
{
    struct base *again = base_new(NULL);
    assert_int_equal(writes_load(again, pool, format, exported(pool, base, format)).warnings.size,
                     0);
    if (!strcmp(format, "json")) {
        assert_string_equal(exported(pool, again, "json"), exported(pool, base, "json"));
    } else {
        texts before = meaning_of(pool, base), after = meaning_of(pool, again);
        assert_int_equal(after.size, before.size);
        for (size_t i = 0; i < before.size; i++)
            assert_string_equal(after.at[i], before.at[i]);
    }
    base_delete(again);
}

static void exports_load_back_as_the_same_base(struct pool *pool)
{
    for (uint64_t seed = 0; seed < 60; seed++) {
        struct base *base = base_new(NULL);
        struct random_writes writes = {seed, 8, 12, .no_formulas = seed % 2};
        writes_load(base, pool, "base",
                    "\"Big\" \"_EXTRA\" \"a->b\" \"=====\" -\">\" -> \"\\\"\\n\"; Ok \"%%\" "
                    "\"a\\u00a0\" x- -> Ok;"
                    "_EXTRA _ASSUME -Neg Idle \"A b\" _MASS 1e-300 \"_MASS\" _EXTRA");
        for (int i = 0; i < 30; i++)
            base_write(base, pool, writes_at_random, &writes);
        check_round_trip(pool, base, "json");
        if (writes.no_formulas)
            check_round_trip(pool, base, "base");
        base_delete(base);
    }
    struct base *base = base_new(NULL);
    writes_load(base, pool, "base", "1 -20 -> 3; ->; 3 -> 1 2;");
    assert_string_equal(exported(pool, base, "dimacs"), "p cnf 20 3\n-1 20 3 0\n0\n-3 1 2 0\n");
    check_round_trip(pool, base, "dimacs");
    base_delete(base);
}

struct export_case {
    const char *from, *text, *to, *message;
    struct pool *pool;
    struct base *base;
};

static void export_it(void *argument)
{
    struct export_case *export = argument;
    exported(export->pool, export->base, export->to);
}

static void an_export_that_would_lose_something_is_refused(struct pool *pool)
{
    struct export_case cases[] = {
        {"bench", "b = not(a)", "base", .message = "statement 1, a formula"},
        {"base", "-> a;", "dimacs", .message = "the symbol \"a\""},
        {"base", "-> 07;", "dimacs", .message = "the symbol \"07\""},
        {"base", "=====\n=====\n-> 1;", "dimacs", .message = "the level of statement 1"},
        {"wcnf", "1 1 0", "dimacs", .message = "assumptions"},
    };
    for (struct export_case *export = cases; export < cases + COUNT(cases); export ++) {
        export->pool = pool;
        export->base = base_new(NULL);
        writes_load(export->base, pool, export->from, export->text);
        assert_int_equal(budget_try(pool_budget(pool), export_it, export), STOP_ERROR);
        assert_int_equal(pool_budget(pool)->error.kind, ERROR_UNSUPPORTED);
        assert_non_null(strstr(pool_budget(pool)->error.message, export->message));
        base_delete(export->base);
    }
}

static void json_keeps_ids_only_in_a_base_never_written(struct pool *pool)
{
    static const char text[] = "{\"next_id\": 12, \"statements\": [{\"id\": 7, \"clause\": []}]}";
    struct base *base = base_new(NULL);
    writes_load(base, pool, "json", text);
    writes_load(base, pool, "json", text);
    assert_int_equal(snapshot_slot(base_view(base), 0).id, 7);
    assert_int_equal(snapshot_slot(base_view(base), 1).id, 12);
    base_delete(base);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(reads_base),
        pool_unit_test(reads_dimacs),
        pool_unit_test(reads_gcnf_and_wcnf),
        pool_unit_test(refuses_bad_netlists_and_json),
        pool_unit_test(a_gate_is_the_formula_that_its_text_says),
        pool_unit_test(any_spaces_and_line_ends_give_the_same_base_and_the_same_places),
        pool_unit_test(numbering_goes_on_from_the_highest_in_use),
        pool_unit_test(exports_load_back_as_the_same_base),
        pool_unit_test(an_export_that_would_lose_something_is_refused),
        pool_unit_test(json_keeps_ids_only_in_a_base_never_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
