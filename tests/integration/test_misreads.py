"""Texts as people type them: each is read as it was meant, or a warning says how it was read."""
import pytest


def load(client, text, format="base", **options):
    return client.call("load", format=format, text=text, replace=True, **options)["warnings"]


def exported(client, format="json"):
    return client.call("export", format=format)["text"]


def contents(client):
    statements = client.call("statements")["statements"]
    return [dict(each, id=0) for each in statements], client.call("assumptions")["assumptions"]


def symbols(client):
    return sorted(client.call("symbols")["symbols"])


def masses(text):
    return f"A B -> c;\n_EXTRA _MASS {text} _EXTRA"


@pytest.mark.parametrize("typed, meant, said", [
    ("A & b && C ∧ d -> e;", "A b C d -> e;", "line 1: '&' is read as \"and\""),
    ("A -> b | c ∨ d;", "A -> b c d;", "line 1: '|' is read as \"or\""),
    ("-> a;\nA, b,c , -d -> e;", "-> a; A b c -d -> e;", "line 2: a comma"),
    ("# it's wet; so\nA -> b;\n  % and\nb -> c;", "A -> b; b -> c;", "line 1: a lone '#'"),
    ("A -> b; # why\nb -> c;", "A -> b; b -> c;", "line 1: a lone '#'"),
    (masses("0.3 A 0.4 B"), masses("0.3 A _MASS 0.4 B"), "line 2: 0.4 is in no clause"),
    (masses("5 % A"), masses("0.05 A"), "line 2: '%' is read as per cent"),
])
def test_a_sign_that_was_a_name_is_read_as_meant_and_says_so(client, typed, meant, said):
    assert load(client, meant) == []
    expected = contents(client)
    [warning] = load(client, typed)
    assert contents(client) == expected
    assert warning.startswith(said) and "quotes make it" in warning


@pytest.mark.parametrize("typed, meant", [
    ("A → b; b=>c; c ⇒ ;", "A -> b; b -> c; c -> ;"),
    ("b <- A c; d :- b;", "A c -> b; b -> d;"),
    (masses("0,5 A _MASS 7% B"), masses("0.5 A _MASS 0.07 B")),
])
def test_what_was_refused_is_read_as_meant(client, typed, meant):
    load(client, meant)
    expected = client.call("implicates")["sets"], contents(client)[1]
    assert load(client, typed) == []
    assert (client.call("implicates")["sets"], contents(client)[1]) == expected


@pytest.mark.parametrize("clause, name, advice", [
    ("A and B -> c;", "and", "a space means \"and\""),
    ("not a -> c;", "not", "-x"),
    ("A -> Not(b);", "Not(b)", "-x"),
    ("A，B -> c;", "A，B", "full-width"),
    ("A -> false;", "false", "nothing on the right"),
    ("!warm -> c;", "!warm", "-warm"),
    ("a <-> c;", "<", "rules format"),
    ("a | b -> c;", "|", "its own clause"),
    ("a -> b & c;", "&", "its own clause"),
    ("a -> b, c;", "b,", "a clause for each"),
    ("a&b -> c;", "a&b", "only spaces part names"),
    ("1,5 -> c;", "1,5", "spaces part names"),
    ("“wet” -> c;", "“wet”", "straight double quotes"),
    ("a -> on(a, b);", "on(a,", "leave the spaces out"),
    ("a => b -> c;", "=>", "';' missing"),
])
def test_what_could_be_a_name_stays_one_and_is_exported_in_quotes(client, clause, name, advice):
    warnings = load(client, "-> x;\n" + clause)
    assert warnings and all(each.startswith("line 2: ") for each in warnings)
    assert advice in warnings[0] and name in symbols(client)
    before = contents(client)
    assert load(client, exported(client, "base")) == []
    assert contents(client) == before


@pytest.mark.parametrize("line, advice", [
    ("; why it is wet", "//"), ("A -> b; why", "//"), ("The lawn\n", "//"),
    ("assume B", "rules format"),
])
def test_words_that_run_into_the_next_clause_are_warned_of(client, line, advice):
    [warning] = load(client, f"-> x;\n{line}\nB -> c;")
    assert warning.startswith("line 2: the words here are read as part of") and advice in warning


@pytest.mark.parametrize("text, names", [
    ("a b\nc\n  -> d; e\n-> f;", list("abcdef")),
    ('"&" "#" "a,b" -> "|" "and";', ["#", "&", "a,b", "and", "|"]),
    ("on(a,b) x<-1 -> at(1,2) x>=2;", ["at(1,2)", "on(a,b)", "x<-1", "x>=2"]),
    ("#3 -> 6-eggs 5%;", ["#3", "5%", "6-eggs"]),
    ("A 2 -> c;\n_EXTRA _MASS 0.5 A 2 B _EXTRA", ["2", "A", "B", "c"]),
    ("x² x2 Straße Strasse -> é e;", ["Strasse", "Straße", "e", "x2", "x²", "é"]),
])
def test_names_that_were_meant_draw_no_warning(client, text, names):
    assert load(client, text) == []
    assert symbols(client) == names


@pytest.mark.parametrize("first, second", [
    ("mouill\u00e9", "mouille\u0301"), ("wet", "we\u200bt"), ("cat", "c\u0430t"),
    ("fix", "\ufb01x"), ("q\u0323\u0307", "q\u0307\u0323"),
])
def test_names_that_look_alike_stay_apart_with_a_warning(client, first, second):
    [warning] = load(client, f"A -> {first};\n{second} -> z;")
    assert warning.startswith("line 2: two names look alike") and "\\u" in warning
    assert client.call("label", goal="z")["sets"] == []
    load(client, f"A -> {first};")
    assert client.call("symbols", near=second)["symbols"][0] == first
    [warning] = client.call("load", format="rules", text=f'"{second}" -> z')["warnings"]
    assert "look alike" in warning


def test_comments_name_variables_on_request(client):
    text = "c 1 Roof Rack\nc 2$ Basic\nc 3 Basic\nc 4 -1 0\np cnf 4 1\n-1 2 3 4 0\n"
    [warning] = load(client, text, "dimacs")
    assert "--names" in warning and symbols(client) == ["1", "2", "3", "4"]
    [warning] = load(client, text, "dimacs", names=True)
    assert warning.startswith("line 3: variable 3 does not take this name")
    assert symbols(client) == ["3", "4", "Basic", "Roof Rack"]


def test_weight_lines_give_probabilities(client):
    text = ("p cnf 5 1\nc p weight 1 0.3 0\nc p weight -1 0.7 0\nc p weight 2 3 0\n"
            "c p weight -2 1 0\nc p weight -3 1/4 0\nw 4 0.2\nw 5 -1\n1 2 3 4 5 0\n")
    assert load(client, text, "dimacs") == []
    assert {each["literal"]: each["probability"] for each in contents(client)[1]} == {
        "1": 0.3, "2": 0.75, "3": 0.75, "4": 0.2}
    assert load(client, text, "dimacs", soft=True) == []
    assert [each["literal"] for each in contents(client)[1]] == ["#1"]


@pytest.mark.parametrize("format, text, statements, said", [
    ("dimacs", "% by hand\np cnf 1 2\n1 0\n% more\n-1 0\n%\n0\n", 2, None),
    ("dimacs", "p cnf 1 1\n1 0\n%\n-1 0\n", 1, "line 3: a '%' alone"),
    ("dimacs", "c 2 variables\nc 1 clauses\np cnf 2 1\n1\n2 0\n", 1, None),
    ("dimacs", "p cnf 2 3\n1 0\n1 2\n-2 0\n", 2, "line 3: this clause goes on"),
    ("wcnf", "h 1 2\n5 -1 0\n3 -2 0\n", 2, "line 1: this clause goes on"),
])
def test_where_clauses_end(client, format, text, statements, said):
    warnings = load(client, text, format)
    assert len(contents(client)[0]) == statements
    assert warnings[0].startswith(said) if said else not warnings
