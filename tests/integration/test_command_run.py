"""`atms run`: each command on a base with a known answer, and scripts that must not run."""
import pytest

from compound import EXAMPLES, atms, atms_json, family, sets_of

HORN = "A -> x; B C -> x; D E -> x; x F -> y; A F ->; B C D E G ->; C G F ->;\n"
CHOICE = "-> r; r -> A h; q -> B; h -> p; -> q z;\n"
TRIPLE = "A B ->; B C ->; -> A B C;\n"


@pytest.fixture
def script(tmp_path):
    def write(text):
        path = tmp_path / "test.script"
        path.write_text(text, "utf-8")
        return path
    return write


def results(path, *flags):
    return [step["result"] for step in atms_json("run", path, *flags)]


def check_sets(script, base, expected):
    steps = atms_json("run", script(base + "\n".join(expected)))
    assert [step["command"] for step in steps] == [title.rstrip(";") for title in expected]
    assert all(step["result"]["complete"] for step in steps)
    assert {title: family(step["result"]["sets"]) for title, step in zip(expected, steps)} == {
        title: sets_of(sets) for title, sets in expected.items()}


def test_goals(script):
    check_sets(script, HORN + "_Goal\n", {
        "_NOGOODS": "A F, C F G, B C D E G",
        "-> x;": "A, B C, D E",
        "F -> y;": "A, B C, D E, C G",
        "[x F]": "B C F, D E F",
        "[-A x];": "B C F, D E F",
        "_CARD -> x;": "A",
        "_CARD [y]": "B C F, D E F",
        "_CARD _NOGOODS": "A F",
        "_1CARD _NOGOODS": "A F",
        "-> y;": "B C F, D E F",
        "[A F]": "",
    })


def test_one_of_the_smallest_is_a_whole_answer(script):
    [result] = results(script(HORN + "_Goal _1CARD [y]"))
    assert result["complete"] and len(result["sets"]) == 1
    assert family(result["sets"]) < sets_of("B C F, D E F")


def test_a_cover_is_disjoint_and_exact(script):
    cover, smallest, one = results(script("-> a b; _Goal _IMPLCVR _CARD _IMPLCVR _1CARD _IMPLCVR"))
    for model in ({"a", "b"}, {"a", "-b"}, {"-a", "b"}, {"-a", "-b"}):
        assert sum(set(cube) <= model for cube in cover["sets"]) == (model != {"-a", "-b"})
    least = min(map(len, cover["sets"]))
    assert smallest["sets"] == [cube for cube in cover["sets"] if len(cube) == least]
    assert one["sets"] == smallest["sets"][:1]


def test_closed_worlds_and_minimal_models(script):
    check_sets(script, CHOICE + "_CWR\n", {
        "_CWA": "A, B, h, p, q, z",
        "_GCWA": "",
        "_EGCWA": "A h, A p, q z, B z",
        "_CCWA": "A, B",
        "_ECWA": "A, B",
        "_MODMIN": "r A q B, r A z, r h p q B, r h p z",
        "_MODPMIN": "-",
        "q h _PQZMIN": "A, h, A B q, B h q",
        "A _PQZMIN": "-, A",
    })


def test_the_last_two_closed_worlds_minimise_assumptions(script):
    check_sets(script, "-> A B; C -> d; e -> d;\n", {
        "_GCWA": "C, d, e", "_CCWA": "C", "_ECWA": "C, A B", "_MODPMIN": "A, B"})


def test_entailment_in_minimal_models(script):
    answers = results(script(CHOICE + """
        _MINENTAILS A h ->;  _MINENTAILS -> h;  _MINPENTAILS -> h
        _MINPENTAILS [-B z]  _MINPENTAILS [q]"""))
    assert [answer["entailed"] for answer in answers] == [True, False, True, True, False]


def test_decisions_name_their_step():
    optimistic, pessimistic = results(EXAMPLES / "commute.script")
    assert (optimistic["step"], family(optimistic["sets"])) == ("best", sets_of("Bike, Bus"))
    assert (pessimistic["step"], family(pessimistic["sets"])) == ("good", sets_of("Taxi"))


def test_a_preference_may_be_a_cube_and_come_first(script):
    path = script("""_PREFERENCES
        ===== very good // a comment
        [a -b]
        ===== bad
        _KNOWLEDGE ===== very good
        Go -> a; Stay b ->
        ===== bad
        _PESSIMISTIC_DECISION""")
    assert atms("run", path).stdout == "_PESSIMISTIC_DECISION\nutility: very good\n{Go, Stay}\n"


def test_text_output(script):
    path = script('_ECHO Before: été // all\n"x y" A -> b _ECHO "a;\\u001b" _THIS\n'
                  '_ECHO two; _Goal "x y"  -> /* so */ b _MINENTAILS b ->')
    lines = atms("run", path).stdout.splitlines()
    assert lines[0] == "Before: été // all"
    assert lines[1].startswith("a;\\") and "\x1b" not in lines[1]
    assert lines[2] == "_THIS" and any('"x y"' in line and "-> b;" in line for line in lines[3:-7])
    assert lines[-7:] == ["", "two", '"x y" -> b', "{A}", "", "_MINENTAILS b ->", "entailed"]


def test_statistics_are_turned_on_and_off(script):
    path = script(HORN + "_NOGOODS _INFOS _NOGOODS _NOINFOS _NOGOODS")
    assert ["statistics" in result for result in results(path)] == [False, True, False]
    assert atms("run", path).stdout.count("decisions") == 1


def test_the_line_parts_a_clause_from_fixed_symbols(script):
    [result] = results(script("q -> A B\nq _PQZMIN"))
    assert family(result["sets"]) == sets_of("-, A q, B q")


def test_masses_stay_in_the_base(script):
    [result] = results(script("a b ->\n_EXTRA _MASS .5 a b _EXTRA _NOGOODS"))
    assert result["sets"] == [["a", "b"]]


def test_a_missing_semicolon_moves_no_column(script):
    path = script("a b -> _EXTRA _MASS oops a _EXTRA _NOGOODS")
    assert f"{path}:1:21: " in atms("run", path, status=1).stderr


def counts(path, *flags):
    return [[row["count"] for row in result["rows"]] for result in results(path, *flags)]


@pytest.mark.parametrize("restriction, expected", [
    ("", {"MPL": 2, "PIP": 2, "PIPQNTP": 0, "Castell": 0, "Niemela": 2, "IncompleteMPL 1": 1,
          "ModelMinimisation 5": 2, "AnytimeMPL 60000": 2, "ILDSMPL": 1, "DistanceSAT 0": 0,
          "DistanceSAT 1": 1, "DavPut": 1, "WSAT 100": 1, "MPLNoHeur": 2, "MPLNoNPLP": 2,
          "LDS 0": 0, "LDS 1": 1, "DistanceSATPL 0": 0, "DistanceSATPLOrd 1": 1}),
    ("_RESTRICTION PositiveLiteral", {"MPL": 3, "PIP": 1, "Niemela": 3, "IncompleteMPL 2": 2,
                                      "ILDSMPL": 3, "ILDS": 1, "ModelMinimisation": 1,
                                      "ModelMinimisation WSAT 2": 2})])
def test_algorithms(script, restriction, expected):
    path = script(TRIPLE + restriction + "".join(f" _TEST {name}" for name in expected))
    assert dict(zip(expected, counts(path))) == {name: [n] for name, n in expected.items()}


def test_prime_implicants_and_inconsistency(script):
    assert counts(script("A B ->; B C ->; _TEST PIPQNTP _TEST Castell")) == [[2], [2]]
    tests = "".join(f" _TEST {name}" for name in [
        "DavPut", "SimpleDavPut", "DavPutModel", "DavPutPreProcess", "GSAT", "WSAT", "Novelty"])
    assert counts(script("-> a b; a -> b; b -> a;" + tests)) == [[1]] * 7
    assert counts(script("-> a b; a -> b; b -> a; a b ->;" + tests)) == [[0]] * 7
    assert counts(script("-> a b; -> c d; _TEST Niemela")) == [[4]]


def test_a_setting_goes_to_the_test_before_it_unless_that_has_one(script):
    after = "_TEST MPL _RESTRICTION PositiveLiteral _TEST MPL _RESTRICTION NegativeLiteral"
    before = "_RESTRICTION PositiveLiteral _TEST MPL _RESTRICTION NegativeLiteral _TEST MPL"
    assert counts(script(TRIPLE + after)) == counts(script(TRIPLE + before)) == [[3], [2]]


def test_a_test_prints_its_effort(script):
    title, heading, row = atms("run", script(TRIPLE + "_TEST MPL")).stdout.splitlines()
    assert title == "_TEST MPL _RESTRICTION NegativeLiteral"
    assert heading.split() == ["count", "milliseconds", "decisions", "propagations"]
    assert row.split()[0] == "2" and len(row.split()) == 4


def test_anytime_stops_as_planned_and_a_timeout_says_so(script):
    endless = " _PRECISION 1 _VAR 1000 _RATIO 2"
    [result] = results(script("_TEST AnytimeMPL 50" + endless))
    assert result["rows"][0]["cut_short"] == 0
    done = atms("run", script("_TEST MPL" + endless), "--timeout", 0.05, status=3)
    assert "cut short" in done.stderr


def test_a_script_goes_on_after_a_timeout(script):
    path = script("_TEST DavPut _PRECISION 1 _VAR 2000 _RATIO 5 _ECHO on")
    done = atms("run", path, "--timeout", 0.05, status=3)
    assert "1 of 1 runs were cut short" in done.stderr and done.stdout.endswith("\non\n")


def test_random_bases_sweep_each_size(script):
    [result] = results(script("""_TEST MPL _PRECISION 2 _VAR 10 _TO 20 _STEP 10
                                 _SUB .1 _TO .3 _STEP .1; _RATIO 0 _TO 1.5 _STEP 1.5"""))
    assert [(row["variables"], row["assumptions"], row["clauses"]) for row in result["rows"]] == [
        (n, n * tenths // 10, m) for n in (10, 20) for tenths in (1, 2, 3) for m in (0, n * 3 // 2)]
    assert all(row["count"] == 1 for row in result["rows"] if row["clauses"] == 0)


def test_random_bases_are_seeded_and_shared_among_tests(script):
    path = script("_TEST MPL _TEST Niemela _PRECISION 4 _VAR 12 _CLAUSES 20 _TO 24 _STEP 4")
    first, second = counts(path)
    assert first == second and min(first) > 1
    assert counts(path)[0] == first != counts(path, "--seed", 2)[0]


def test_random_clauses_have_three_different_variables(script):
    # Seven such clauses cannot exclude all eight models, and 200 of them nearly always do.
    path = script("_TEST DavPut _PRECISION 30 _VAR 3 _CLAUSES 7 _TO 200 _STEP 193")
    assert counts(path) == [[1, 0]]


SCALE = "_KNOWLEDGE\n===== hi\nA -> a;\n===== lo\n_PREFERENCES\n"


@pytest.mark.parametrize("text, place, words", [
    ("A -> é; _NOGOODS\n/* é */ _NOGOOD", "3:9", "did you mean _NOGOODS"),
    ("A -> b _Zzzzzz", "2:8", "unknown command _Zzzzzz"),
    ("_THIS _nogoods", "2:7", "did you mean _NOGOODS"),
    ("A -> b;\n b c;\n_NOGOODS", "3:5", "'->'"),
    ("_KNOWLEDGE é é -> a -> b", "2:21", "second '->'"),
    (SCALE + "===== hi\n===== low\n_OPTIMISTIC_DECISION", "8:1", "step 2 is low here, and lo on"),
    (SCALE + "===== hi\n_OPTIMISTIC_DECISION", "7:1", "the preferences lack step 2"),
    (SCALE + "===== hi\n===== lo\n===== mud\n", "9:1", "the knowledge lacks step 3"),
    ("A -> a; _OPTIMISTIC_DECISION", "2:9", "needs _PREFERENCES"),
    ("_PREFERENCES -> a _OPTIMISTIC_DECISION", "2:19", "needs a scale"),
    ("_THIS _KNOWLEDGE", "2:7", "before the commands"),
    ("_CWR -> a;", "2:6", "goals need _Goal"),
    ("_Goal a;", "2:7", "expected a clause"),
    ("_Goal [a b", "2:7", "has no ]"),
    ("_Goal [--a]", "2:8", "minus sign"),
    ("_Goal [" + "x" * 1025 + "]", "2:8", "1024 bytes"),
    ('_Goal ["\\u0000"]', "2:8", "escapes"),
    ("_Goal -> a\n-> b;", "3:1", "is a ; missing"),
    ("_Goal _CARD _CWA", "2:7", "a goal must follow"),
    ("_MINENTAILS", "2:12", "expected a clause"),
    ("-> a q _PQZMIN", "2:8", "end the clause with ;"),
    ("/* _THIS", "2:1", "comment"),
    ("-> a; _TEST Niemala", "2:13", "did you mean Niemela"),
    ("-> a; _TEST ModelMinimisation PIP 5", "2:31", "PIP generates no models"),
    ("-> a; _TEST DistanceSAT", "2:13", "needs a distance"),
    ("-> a; _TEST MPL _RESTRICTION Both", "2:30", "NegativeLiteral or PositiveLiteral"),
    ("-> a; _TEST MPL _VAR 10", "2:17", "has a base"),
    ("_TEST MPL _VAR 10", "2:1", "needs _VAR, and _RATIO or _CLAUSES"),
    ("_TEST MPL _VAR 2", "2:16", "whole number from 3"),
    ("_TEST MPL _SUB 1.5", "2:16", "from 0 to 1"),
    ("_TEST MPL _VAR 10 _TO 5", "2:23", "from 10"),
    ("_TEST MPL _VAR 10 _TO 20 _STEP 0", "2:32", "from 1"),
    ("_TEST MPL _RATIO 1 _TO 2", "2:20", "needs a _STEP"),
    ("_TEST MPL _STEP 2", "2:11", "after the number of _TO"),
], ids=lambda value: value[:24])
def test_a_bad_script_is_placed_and_nothing_runs(script, text, place, words):
    path = script("_ECHO this must not show\n" + text)
    done = atms("run", path, status=1)
    assert done.stdout == ""
    assert f"{path}:{place}: " in done.stderr and words in done.stderr


def test_a_shared_daemon_is_left_as_it_was(script, daemon, client):
    before = client.call("kb.list"), client.call("kb.info")
    assert results(script("A ->; _NOGOODS"), "--connect", daemon.path)[0]["sets"] == [["A"]]
    assert (client.call("kb.list"), client.call("kb.info")) == before
