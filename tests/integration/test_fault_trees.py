"""Open-PSA and Galileo trees, held against truth tables and the laws' closed forms."""
import itertools
import math
import random

import pytest


def tag(element, /, *inside, **attributes):
    pairs = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f"<{element}{pairs}>{''.join(map(content, inside))}</{element}>"


def content(value):
    return value if isinstance(value, str) else tag("float", value=value)


def event(name):
    return tag("event", name=name)


def gate(name, formula, **attributes):
    return tag("define-gate", formula, name=name, **attributes)


def basic(name, *expression):
    return tag("define-basic-event", *expression, name=name)


def model(*definitions):
    return tag("opsa-mef", *("\n" + each for each in definitions))


def load(client, text, **options):
    return client.call("load", format="auto", text=text, replace=True, **options)


def chances(client):
    return {each["literal"]: each["probability"]
            for each in client.call("assumptions")["assumptions"]}


def probability(client, goal):
    return client.call("probability", goals=[goal])["probabilities"][0]["probability"]


EVENTS = {"a": 0.1, "b": 0.25, "c": 0.5, "d": 0.7}
COHERENT = {"and": all, "or": any, "atleast": lambda x: sum(x) >= 2}
ANY = {**COHERENT, "nand": lambda x: not all(x), "nor": lambda x: not any(x),
       "xor": lambda x: sum(x) % 2, "not": lambda x: not x[0], "iff": lambda x: x[0] == x[1],
       "imply": lambda x: x[0] <= x[1], "cardinality": lambda x: 1 <= sum(x) <= 2}


def random_formula(rng, kinds, names, depth):
    """As XML, and as a function of the events' values."""
    if not depth or rng.random() < 0.2:
        name = rng.choice(names + ["true", "false"])
        if name in ("true", "false"):
            return tag("constant", value=name), lambda _: name == "true"
        return event(name), lambda values: values[name]
    kind = rng.choice(list(kinds))
    count = {"not": 1, "iff": 2, "imply": 2}.get(kind, 3)
    parts = [random_formula(rng, kinds, names, depth - 1) for _ in range(count)]
    bounds = {"atleast": {"min": 2}, "cardinality": {"min": 1, "max": 2}}.get(kind, {})
    return (tag(kind, *(text for text, _ in parts), **bounds),
            lambda values: bool(kinds[kind]([part(values) for _, part in parts])))


@pytest.mark.parametrize("kinds", [COHERENT, ANY])
def test_gates_give_the_probability_of_their_truth_table(client, kinds):
    rng = random.Random(7)
    for _ in range(25):
        names = [*EVENTS, *EVENTS, "on", "off"]
        lower, lower_value = random_formula(rng, kinds, names, 2)
        top, top_value = random_formula(rng, kinds, names + ["lower"] * 3, 3)
        text = model(gate("top", top), gate("lower", lower), tag("define-house-event", name="off"),
                     tag("define-house-event", tag("constant", value="true"), name="on"),
                     *(basic(name, chance) for name, chance in EVENTS.items()))
        assert load(client, text)["tops"][0] == "top"
        expected = 0
        for row in itertools.product((False, True), repeat=len(EVENTS)):
            values = dict(zip(EVENTS, row), on=True, off=False)
            expected += top_value({**values, "lower": lower_value(values)}) * math.prod(
                chance if values[name] else 1 - chance for name, chance in EVENTS.items())
        assert probability(client, "top") == pytest.approx(expected), text
        assert kinds is ANY or client.call("kb.info")["horn"]
        load(client, client.call("export", format="json")["text"])
        assert probability(client, "top") == pytest.approx(expected), text


def test_expressions_have_their_values(client):
    time, rate = tag("system-mission-time"), tag("parameter", name="rate")
    cases = [
        (tag("exponential", rate, time), 1 - math.exp(-0.2)),
        (tag("GLM", 0.1, rate, 0.008, time), 0.2 - 0.1 * math.exp(-1)),
        (tag("Weibull", 160, 2, 20, time), 1 - math.exp(-0.25)),
        (tag("periodic-test", rate, 30, 15, time), 1 - math.exp(-0.002 * 25)),
        (tag("periodic-test", rate, 25, 0, time), 1 - math.exp(-0.002 * 25)),
        (tag("periodic-test", rate, 0, 30, 15, time), 1 - math.exp(-0.2)),
        (tag("sub", 1, tag("div", tag("pi"), 2, 4), tag("neg", -0.25)), 0.75 - math.pi / 8),
        (tag("mul", tag("pow", 2, -3), tag("mod", 7, 4), tag("max", 0.5, 1, 0)), 0.375),
        (tag("mean", tag("sqrt", 0.04), tag("log", tag("exp", 0.4)), tag("floor", 0.9)), 0.2),
        (tag("ite", tag("gt", rate, 1), tag("log", -1), 0.3), 0.3),
        (tag("switch", tag("case", tag("bool", value="false"), 0.1),
             tag("case", tag("and", tag("leq", 1, 1), tag("not", 0)), 0.2), 0.3), 0.2),
        (tag("uniform-deviate", 0.1, 0.2), 0.15),
        (tag("normal-deviate", 0.1, 0.02), 0.1),
        (tag("lognormal-deviate", 0.01, 3, 0.95), 0.01),
        (tag("lognormal-deviate", -4, 2), math.exp(-2)),
        (tag("gamma-deviate", 2, 0.03), 0.06),
        (tag("beta-deviate", 1, 3), 0.25),
        (tag("histogram", 0, tag("bin", 0.2, 3), tag("bin", 0.6, 1)), 0.175),
    ]
    result = load(client, model(
        tag("define-parameter", tag("add", tag("parameter", name="half"), 1e-3), name="rate"),
        tag("define-parameter", 1e-3, name="half"),
        *(basic(f"e{i}", expression) for i, (expression, _) in enumerate(cases))), mission_time=100)
    assert chances(client) == pytest.approx({f"e{i}": value for i, (_, value) in enumerate(cases)})
    assert result["mission_time"] == 100 and len(result["warnings"]) == 1


def group(kind, members, *factors, name="g"):
    return tag("define-CCF-group", tag("members", *(tag("basic-event", name=m) for m in members)),
               tag("distribution", 0.1), tag("factors", *(tag("factor", f) for f in factors)),
               name=name, model=kind)


@pytest.mark.parametrize("kind, factors, shares", [
    ("beta-factor", [0.2], [0.8, None, 0.2]),
    ("MGL", [0.2, 0.25], [0.8, 0.075, 0.05]),
    ("MGL", [0.2], [0.8, 0.1, None]),
    ("alpha-factor", [0.7, 0.2, 0.1], [0.5, 1 / 7, 3 / 14]),
    ("phi-factor", [0.7, 0.2, 0.1], [0.7, 0.2, 0.1]),
])
def test_a_common_cause_is_an_event_of_its_own(client, kind, factors, shares):
    result = load(client, model(gate("top", tag("and", event("a"), event("b"))),
                                group(kind, "abc", *factors)))
    causes = {f"[{' '.join(members)}]": 0.1 * share for size, share in enumerate(shares, 1)
              if share for members in itertools.combinations("abc", size)}
    assert chances(client) == pytest.approx(causes) and result["tops"] == ["top"]
    assert client.call("label", goal="c")["sets"] == sorted([c] for c in causes if "c" in c)


def test_components_keep_private_names_and_models_span_files(client):
    pumps = tag("define-component", gate("fails", tag("or", event("motor"), event("power"))),
                basic("motor", 0.1), gate("shown", event("fails"), role="public"),
                name="pump", role="private")
    tree = tag("define-fault-tree", gate("top", tag("and", event("pump.fails"), event("motor"))),
               pumps, name="T")
    data = tag("model-data", basic("motor", tag("label", "why"), 0.2), basic("power", 0.3))
    result = client.call("load", format="openpsa", texts=[model(tree), model(data)])
    assert (result["tops"], result["warnings"]) == (["top", "shown"], [])
    assert client.call("label", goal="top")["sets"] == [["T.pump.motor", "motor"],
                                                        ["motor", "power"]]
    error = client.error("load", format="openpsa", texts=[model(), model(tree), model()])
    assert (error.data["text"], error.data["line"]) == (2, 2) and "motor" in error.message


def test_what_is_not_read_is_named(client):
    result = load(client, model(
        tag("define-event-tree", name="leak"), tag("define-event-tree", name="fire"),
        tag("define-fault-tree", tag("define-substitution", name="swap"), name="T"), basic("a"),
        tag("define-parameter", 0.5, name="p", unit="fit"), basic("b", tag("parameter", name="p"))))
    assert result["tops"] == []
    for warning, words in zip(result["warnings"], [
            "line 2: <define-event-tree> leak was not read (nor 1 more", "line 4: <define-subst",
            "line 6: the unit here is fit", "line 5: this basic event has no prob"], strict=True):
        assert warning.startswith(words)


def test_entities_are_bounded_and_never_external(client, tmp_path):
    (tmp_path / "more.xml").write_text(basic("b", 0.5))
    declaration = '<!DOCTYPE opsa-mef [<!ENTITY p "0.25">]>'
    load(client, declaration + model(basic("a", tag("float", value="&p;"))))
    assert chances(client) == {"a": 0.25}
    laughs = f'<!ENTITY e0 "{"ha" * 500}">' + "".join(
        f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    for declaration, body, words in [
        (f'[<!ENTITY x SYSTEM "{tmp_path}/more.xml">]', "&x;", "external"),
        ('SYSTEM "mef.dtd"', "&x;", "external"),
        ('SYSTEM "mef.dtd"', basic("a&x;"), "external"),
        (f"[{laughs}]", tag("label", "&e9;"), "times as long"),
    ]:
        text = f"<!DOCTYPE opsa-mef {declaration}>" + model(body)
        assert words in client.error("load", format="openpsa", text=text).message


def test_galileo_reads_static_trees(client):
    result = load(client, '''toplevel "Top"; // the plant
        "Top" or "Vote" Both; "Vote" 2of3 "A" "B" "C 1"; Both vot2 A D;
        "A" prob=0.1; "B" lambda = 0.5 dorm=0; /* per year */ "C 1" prob=1e-2 cov=1;
        D lambda=1 repair=3; Unused and A B;''', mission_time=2)
    assert (result["format"], result["tops"], result["warnings"]) == ("galileo", ["Top"], [])
    assert chances(client) == pytest.approx(
        {"A": 0.1, "B": 1 - math.exp(-1), "C 1": 0.01, "D": (1 - math.exp(-8)) / 4})
    assert client.call("label", goal="Top")["sets"] == [
        ["A", "B"], ["A", "C 1"], ["A", "D"], ["B", "C 1"]]
    assert "8760" in load(client, "toplevel A; A lambda=1;")["warnings"][0]
    [warning] = load(client, "toplevel A; A prob=0.5 cov=0 res=0.1 repl=1;")["warnings"]
    assert "cov and res were not read" in warning


def test_faults_have_their_place_and_load_nothing(client):
    a = basic("a", 0.5)
    for text, line, words in [
        (model(a, gate("g", event("b"))), 3, "event b is not defined"),
        (model(a, gate("g", tag("gate", name="a"))), 3, "a is a basic event, not a gate"),
        (model(a, a), 3, "a is defined twice"),
        (model(gate("g", event("h")), gate("h", tag("or", event("g")))), 3, "g depends on itself"),
        (model(a, gate("g", tag("atleast", event("a"), min=2))), 3, "min is 2"),
        (model(a, gate("g", tag("pand", event("a")))), 3, "<pand>"),
        (model(a, gate("g", event("a") + event("a"))), 3, "a second"),
        (model(basic("a", 1.5)), 2, "from 0 to 1"),
        (model(basic("a", "0.5")), 2, "holds text"),
        (model(basic("a", tag("float", value="0,5"))), 2, "must be a number"),
        (model(basic("a", tag("min", 0.5, "\n", tag("sqrt", -1)))), 3, "<sqrt> has no value"),
        (model(basic("a", tag("add", tag("case", 0, 0)))), 2, "does not belong"),
        (model(basic("a", tag("extern-function", name="f"))), 2, "<extern-function>"),
        (model(basic("a", tag("parameter", name="p")),
               tag("define-parameter", tag("parameter", name="p"), name="p")), 3, "on itself"),
        (model(group("phi-factor", "ab", 0.5, 0.4)), 2, "add up to 0.9"),
        (model(group("MGL", "ab", 0.5, 0.4)), 2, "level 3"),
        (model(group("MGL", "ab", 0.5), group("MGL", "bc", 0.5)), 3, "b is a member"),
        (model("<a>" * 1001), 2, "max_nesting"),
        (model("<a>"), 2, "mismatched tag"),
        ('<?xml version="1.0"?>\n<html/>', 2, "expected <opsa-mef>"),
        ('toplevel T;\nT pand A B;', 2, "T is a pand gate, which is dynamic"),
        ('toplevel T;\nT pdep=0.2 A B;', 2, "pdep gate"),
        ('toplevel T;\nT 2of3 A B;', 2, "cannot have 2 inputs"),
        ('toplevel T;\nT or A\nB; A prob=1;', 3, "B is not defined"),
        ('toplevel T;\nT lambda=1 repl=2;', 2, "repl is read only if"),
        ('toplevel T;\nparam x;\nT lambda=x;', 2, "parameters are not read"),
        ('toplevel T;\nT lambda=1 prob=0.9;', 2, "give one of them"),
    ]:
        error = client.error("load", format="auto", text=text)
        assert words in error.message and error.data["line"] == line, (text, error.message)
    assert client.call("kb.info")["revision"] == 0
