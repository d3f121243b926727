#include "protocol/formats/recognize.h"
#include "tests/unit/writes.h"

static struct recognition recognized(struct pool *pool, const char *file, const char *text)
{
    /* With nothing after it, so that the sanitizer sees any reading past the end. */
    char *bare = pool_resize(pool, NULL, strlen(text), 1);
    array_copy_bytes(bare, text, strlen(text));
    return recognize(scanner_make(pool, bare, strlen(text)), file);
}

static void goes_by_the_text(struct pool *pool)
{
    static const char *const cases[][2] = {
        {"base", ""},
        {"base", "p q -> r;"},
        {"base", "c a -> b;\n1 2 -> 3;"},
        {"base", "#1 a -> b;\nx=f(y) -> z;"},
        {"base", "x=f(y)\n -> z;"},
        {"base", "/* We\nassume that\ntoplevel x; */ a /* and */ /*\nendmodule */ -> b;"},
        {"base", "assume -> b;\ntoplevel x -> y;"},
        {"base", "-----\n-> a;"},
        {"dimacs", "\xEF\xBB\xBF"
                   "c a; b\r% note\rp  cnf 1 1\r1 0"},
        {"wcnf", "c\n5 1 0\nh 1 0"},
        {"gcnf", "{1} 1 0"},
        {"json", " {\n\"statements\": []}"},
        {"json", "{}"},
        {"bench", "# c17; -> six gates\ninput (a)"},
        {"bench", "y = not(a)"},
        {"blif", "# by abc\n.model m"},
        {"verilog", "/* a -> b */\nmodule m(a);\ninput a;\nendmodule"},
        {"verilog", "module m(a); input a; endmodule"},
        {"openpsa", "<?xml version=\"1.0\"?>"},
        {"openpsa", "<!-- a -> b -->\n<opsa-mef/>"},
        {"galileo", "// x\n\"A\" prob=0.1;\ntoplevel \"A\";"},
        {"rules", "# why /* not\nrain -> wet\nassume rain 5%"},
        {"rules", "choice valve: ok, shut"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_string_equal(recognized(pool, "x.txt", cases[i][1]).format, cases[i][0]);
    assert_null(recognized(pool, NULL, "c no header\n1 2 0\n%\n0").format);
}

static void only_a_sure_sign_overrules_the_name(struct pool *pool)
{
    assert_string_equal(recognized(pool, "a.b/X.WCNF.xz", "1 2 0").format, "wcnf");
    assert_string_equal(recognized(pool, "x.kb", "assume a").format, "base");
    assert_null(recognized(pool, "x.cnf", "p cnf 1 1").overruled);

    struct base *base = base_new(NULL);
    struct load load = {"auto", "c\np wcnf 1 1 9\n3 1 0", .file = "x.cnf.gz", .soft = true};
    assert_int_equal(writes_try_load(base, pool, &load), STOP_NONE);
    assert_string_equal(load.format, "wcnf");
    assert_int_equal(load.warnings.size, 1);
    assert_string_equal(load.warnings.at[0],
                        "line 2: this is wcnf, and was read so, though the name says dimacs");
    base_delete(base);
}

int main(void)
{
    const struct CMUnitTest tests[] = {pool_unit_test(goes_by_the_text),
                                       pool_unit_test(only_a_sure_sign_overrules_the_name)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
