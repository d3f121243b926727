"""The rules format, and the spellings of formulas, held against truth tables."""
import itertools
import random

import pytest

SPELLINGS = {
    "and": (["&", "&&", "∧", "and", "AND"], lambda a, b: a and b),
    "or": (["|", "||", "∨", "or", "Or"], lambda a, b: a or b),
    "xor": (["^", "⊕", "xor", "XOR"], lambda a, b: a != b),
    "implies": (["->", "=>", "→", "⇒"], lambda a, b: b or not a),
    "iff": (["<->", "<=>", "↔", "⇔"], lambda a, b: a == b),
}
COUNTS = {"atleast": int.__ge__, "atmost": int.__le__, "exactly": int.__eq__}
NAMES = "abcd"
ROWS = [dict(zip(NAMES, row)) for row in itertools.product((False, True), repeat=len(NAMES))]


def load(client, text, **options):
    return client.call("load", format="rules", text=text, **{"replace": True, **options})


def statements(client):
    return [{key: value for key, value in each.items() if key != "id"}
            for each in client.call("statements")["statements"]]


def table(client):
    return [client.call("consistent", given=[name if row[name] else "-" + name for name in NAMES])
            ["consistent"] for row in ROWS]


def random_formula(rng, depth):
    """Its text, and its value in each row."""
    kind = rng.choice([*SPELLINGS, "and", "implies", "not", rng.choice(list(COUNTS))])
    if not depth or rng.random() < 0.2:
        name = rng.choice(NAMES)
        return name, [row[name] for row in ROWS]
    texts, columns = zip(*(random_formula(rng, depth - 1) for _ in range(3)))
    if kind == "not":
        sign = rng.choice(["!", "~", "¬", "-", "not ", "NOT "])
        return sign + texts[0], [not value for value in columns[0]]
    if kind in COUNTS:
        bound = rng.randrange(5)
        return (f"{kind}({bound}, {', '.join(texts)})",
                [COUNTS[kind](sum(values), bound) for values in zip(*columns)])
    signs, function = SPELLINGS[kind]
    gap = rng.choice([" ", "\n", " # a comment\n"])
    return f"({texts[0]} {rng.choice(signs)}{gap}{texts[1]})", list(map(function, *columns[:2]))


def test_a_line_means_its_formula_however_it_is_stored_and_exported(client):
    rng, forms = random.Random(1), set()
    for _ in range(80):
        text, values = random_formula(rng, rng.randint(1, 3))
        assert load(client, text)["warnings"] == []
        assert table(client) == values, text
        stored = statements(client)
        forms |= {key for each in stored for key in each}
        load(client, client.call("export", format="rules")["text"])
        assert statements(client) == stored, text
    assert {"formula", "antecedents"} <= forms


def test_horn_lines_make_a_horn_base(client):
    load(client, "assume A, B, C\nA or B => x;\nx and\n  C -> y & z  // both\nnot (A && C)\n"
                 "atleast(2, A, B, C) -> trip\nlower -> Capital")
    assert client.call("kb.info")["horn"]
    assert client.call("label", goal="z")["sets"] == [["B", "C"]]
    assert client.call("label", goal="trip")["sets"] == [["A", "B"], ["B", "C"]]
    assert [each["literal"] for each in client.call("assumptions")["assumptions"]] == list("ABC")


def test_declarations_come_back_from_an_export(client):
    text = ('assume Power 99%, "old pipe" 1e-3 level 2,\n  !leak cost 18446744073709551615\n'
            "choice valve: ok 0.9, shut 6%, open 0.04\none_of: hot, cold\n"
            "input Power\noutput valve\nvalve=ok <-> hot [head hot, level 3]\n"
            "hot -> cold | leak [clause]\n")
    for _ in range(2):
        result = load(client, text)
        assert (result["warnings"], result["inputs"], result["outputs"]) == (
            [], ["Power"], ["valve"])
        assert {each.pop("literal"): each for each in client.call("assumptions")["assumptions"]
                if "=" not in each["literal"]} == {
            "Power": {"probability": 0.99, "cost": 1, "level": 1},
            "old pipe": {"probability": 0.001, "cost": 1, "level": 2},
            "-leak": {"cost": "18446744073709551615", "level": 1}}
        valve, heat, formula, clause = statements(client)
        assert valve["one_of"] == ["valve=ok", "valve=shut", "valve=open"]
        assert valve["priors"] == [0.9, 0.06, 0.04] and heat["one_of"] == ["hot", "cold"]
        assert (formula["head"], formula["level"]) == ("hot", 3)
        assert clause["clause"] == ["-hot", "cold", "leak"]
        text = client.call("export", format="rules")["text"]


def test_faults_have_their_place_and_load_nothing(client):
    revision = load(client, "choice flow: none, some")["revision"]
    for text, place, words in [
        ("choice v: ok, shut\nv=shot -> dry", (2, 1), "did you mean v=shut?"),
        ("a\nb & flow=sone", (2, 5), "the choice flow has no value sone"),
        ("choice v: ok 0.9, shut 0.2", (1, 8), "1.1"),
        ("choice v: ok, ok", (1, 8), "v=ok"),
        ("choice v: ok 0.9, shut", (1, 19), "every value"),
        ("assume A 1.5", (1, 10), "at most 1"),
        ("assume A 0,5", (1, 10), "no comma"),
        ("assume A B", (1, 10), "expected ','"),
        ("a b -> c", (1, 3), "expected"),
        ("a & b\n-> c", (2, 1), "needs a formula before it"),
        ("a; b", (1, 4), "each statement has its own"),
        ("a & (b\nc -> d", (1, 5), "not closed"),
        ("atleast(x, a) -> b", (1, 9), "a whole number"),
    ]:
        error = client.error("load", format="rules", text=text)
        assert (error.data["line"], error.data["column"]) == place and words in error.message, text
    assert client.call("kb.info")["revision"] == revision


@pytest.mark.parametrize("text, words", [
    ("choice valve: ok, shut\nvalue=ok -> x", "did you mean valve?"),
    ("choice valve: ok, shut\nvalve -> x", "its values are written as valve=ok"),
    ("a -> b\nb=1 -> c", "says nothing of b"),
    ("a\na & b -> False", "small letters"),
    ("a\na ^ b -> c.", "no full stop"),
    ("a\nchoice v: ok, shut.", "no full stop"),
])
def test_a_likely_slip_is_warned_of_until_it_is_quoted(client, text, words):
    [warning] = load(client, text)["warnings"]
    assert warning.startswith("line 2: ") and words in warning
    assert load(client, client.call("export", format="rules")["text"])["warnings"] == []


def test_a_goal_takes_readings_unless_the_base_has_the_symbol(client):
    client.call("load", format="base", text='A -> a; B -> -b; C -> "a=0"; D -> "or"; E -> "not";')

    def label(formula):
        return client.call("label", goal={"formula": formula})["sets"]

    assert label("a=1 and b=0") == [["A", "B"]]
    assert label("a=0") == [["C"]]
    assert label("or & not") == [["D", "E"]]
    assert label("or or not b") == [["B"], ["D"]]
