"""Choices, thresholds and chance over the wire: bad input, large sizes, and SCRAM's measures."""
import csv
import io
import math
import random
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

from harness import BUILD


def close_to(value):
    return pytest.approx(value, rel=1e-10, abs=0)


def chance_of(client, goal, **params):
    return client.call("probability", goals=[goal], **params)["probabilities"][0]["probability"]


@pytest.mark.parametrize("choice, words", [
    ({"one_of": ["a", "b"], "priors": [0.5, 0.4], "name": "valve"}, ['"valve"', "0.9"]),
    ({"one_of": ["a", "b"], "priors": [0.5, 0.6]}, ['"a"', "1.1"]),
    ({"one_of": ["a", "b"], "priors": [1.5, -0.5], "name": "valve"}, ["1.5"]),
    ({"one_of": ["a", "b", "a"], "name": "valve"}, ['"valve"', '"a" twice']),
    ({"one_of": ["a", "-a"], "name": "valve"}, ['"valve"', '"a"']),
    ({"one_of": ["a", "b"], "priors": [1], "name": "valve"}, ["priors"]),
])
def test_a_bad_choice_is_named_and_nothing_is_added(client, choice, words):
    error = client.error("add", statements=[{"clause": ["x"]}, choice])
    assert error.code == -32602
    assert [word for word in words if word not in error.message] == []
    assert client.call("statements")["statements"] == []


@pytest.mark.parametrize("method, params", [
    ("probability", {}), ("states", {}), ("importance", {"goal": "a"}),
    ("probe", {"among": "states"}),
    ("next_test", {"among": "states", "controls": ["a"], "outputs": ["c"]})])
def test_choices_with_priors_may_not_share_a_symbol(client, method, params):
    client.call("add", statements=[{"one_of": ["a", "b"], "priors": [0.5, 0.5], "name": "pump"},
                                   {"one_of": ["-b", "c"], "priors": [0.5, 0.5], "name": "fan"}])
    error = client.error(method, **params)
    assert error.code == -32602
    assert all(name in error.message for name in ('"pump"', '"fan"', '"b"'))


@pytest.mark.parametrize("given", [["a", "b"], ["never"]])
def test_evidence_that_no_state_allows_gives_nulls(client, given):
    client.call("add", statements=[{"one_of": ["a", "b", "never"], "priors": [0.5, 0.5, 0]}],
                assumptions=[{"literal": "x", "probability": 0.5}])
    result = client.call("probability", goals=["a"], given=given)
    assert result["evidence"] == 0
    assert result["probabilities"] == [{"goal": "a", "probability": None, "upper": None}]
    assert client.call("importance", goal="a", given=given)["probability"] is None
    assert client.call("states", given=given)["sets"] == []
    assert client.call("probe", among="states", bayes=True, given=given)["probes"] == []


def test_a_choice_of_ten_thousand_values_sets_another(client):
    count = 10000
    modes, readings = ([f"{name}={i}" for i in range(count)] for name in ("v", "w"))
    priors = [2 * (i + 1) / count / (count + 1) for i in range(count)]
    client.call("add", statements=[
        {"one_of": modes, "name": "v", "priors": priors}, {"one_of": readings, "name": "w"},
        *({"antecedents": [v], "consequent": w} for v, w in zip(modes, readings))])
    assert chance_of(client, "w=5", given=["-w=9999"]) == close_to(priors[5] / (1 - priors[-1]))
    assert client.call("states", limit=3)["sets"] == [[], ["v=9998"], ["v=9997"]]
    probe, = client.call("probe", among="states", leading=2)["probes"]
    assert probe["values"]["w=9999"] == close_to(count / (2 * count - 1))


@pytest.mark.parametrize("statement, counts", [
    ({"antecedents": [f"x{i}" for i in range(100)], "consequent": "t", "at_least": 50},
     range(50, 101)),
    *(({"formula": f"t <-> {word}(50, {', '.join(f'x{i}' for i in range(100))})"}, counts)
      for word, counts in [("atleast", range(50, 101)), ("exactly", [50])])])
def test_fifty_of_a_hundred_follow_the_binomial_law(client, statement, counts):
    client.call("add", statements=[statement],
                assumptions=[{"literal": f"x{i}", "probability": 0.3} for i in range(100)])
    wanted = sum(math.comb(100, k) * 0.3 ** k * 0.7 ** (100 - k) for k in counts)
    assert chance_of(client, "t") == close_to(wanted)
    assert client.call("belief", goal="t")["belief"] == close_to(wanted * (len(counts) > 1))


def test_states_with_many_faults_come_best_first(client):
    """Forty of sixty must fail, which is too many to reach by resolving conflicts one by one."""
    chances = {f"x{i}": 0.01 + i / 1000 for i in range(60)}
    client.call("add", statements=[{"formula": f"atleast(40, {', '.join(chances)})"}],
                assumptions=[{"literal": x, "probability": p} for x, p in chances.items()])
    best, second = map(set, client.call("states", limit=2)["sets"])
    assert best == {f"x{i}" for i in range(20, 60)}
    assert best ^ second == {"x19", "x20"}


def test_ten_readings_that_one_suspect_foretells_outweigh_the_other(client):
    wires = [f"w{i}" for i in range(10)]
    client.call("add", statements=[{"clause": ["-A", "-B"]}] + [
        {"antecedents": ["A"], "consequent": wire} for wire in wires],
        assumptions=[{"literal": name, "probability": 0.9} for name in "AB"])
    assert client.call("probe", given=wires)["weights"] == close_to([0.5, 0.5])
    result = client.call("probe", given=wires, bayes=True)
    assert result["diagnoses"] == [["B"], ["A"]]
    assert result["weights"] == close_to([1024 / 1025, 1 / 1025])


@pytest.mark.parametrize("stuck", range(4))
def test_proposed_vectors_find_a_stuck_gate_that_has_no_modes(client, stuck):
    """Four ANDs are switched to one XOR. One stuck low shows only when all its inputs are high."""
    groups = [[f"i{gate}_{place}" for place in range(6)] for gate in range(4)]
    inputs = sum(groups, [f"s{gate}" for gate in range(4)])
    client.call("load", format="rules", text="\n".join(
        [f"assume G{gate} 0.99\nG{gate} -> (g{gate} <-> {' & '.join(group)})"
         for gate, group in enumerate(groups)]
        + ["odd <-> (s0 & g0) ^ (s1 & g1) ^ (s2 & g2) ^ (s3 & g3)"]))

    def read(vector):
        high = sum(gate != stuck and {*group, f"s{gate}"} <= set(vector)
                   for gate, group in enumerate(groups))
        return vector + ["odd" if high % 2 else "-odd"]

    scenarios = [read(inputs)]
    while len(suspects := client.call("diagnoses", scenarios=scenarios, max_size=1)["sets"]) > 1:
        assert len(scenarios) <= 4
        test = client.call("next_test", controls=inputs, outputs=["odd"], scenarios=scenarios)
        scenarios.append(read(test["literals"]))
    assert suspects == [[f"G{stuck}"]]


def random_tree(rng, negates):
    """Open-PSA text. Each gate takes the oldest thing that is unused, so all lead to the last."""
    names = [f"e{i}" for i in range(12)]
    lines = [f'<define-basic-event name="{name}"><float value="{rng.uniform(0.01, 0.4)}"/>'
             "</define-basic-event>" for name in names]
    unused, kinds = list(names), ["and", "or", "or", 'atleast min="2"']
    while len(unused) > 1:
        inputs, unused, kind = unused[:2], unused[2:], rng.choice(kinds)
        inputs.append(rng.choice([name for name in names if name not in inputs]))
        names.append(f"g{len(names)}")
        unused.append(names[-1])
        *body, last = (f'<event name="{name}"/>' for name in inputs)
        body = "".join(body) + (f"<not>{last}</not>" if negates and kind == "and" else last)
        lines.append(f'<define-gate name="{names[-1]}"><{kind}>{body}</{kind.split()[0]}>'
                     "</define-gate>")
    tree = f'<define-fault-tree name="t">{"".join(lines)}</define-fault-tree>'
    return f"<opsa-mef>{tree}</opsa-mef>", names[-1]


@pytest.mark.parametrize("negates", [False, True])
@pytest.mark.parametrize("seed", [1, 3, 5])
def test_importance_measures_agree_with_scram(tmp_path, seed, negates):
    text, top = random_tree(random.Random(seed), negates)
    (tmp_path / "tree.xml").write_text(text)

    def output_of(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, stdout=subprocess.PIPE,
                              encoding="utf-8-sig").stdout

    report = output_of("scram", "--bdd", "--importance", "true", "tree.xml")
    table = output_of(BUILD / "atms", "-f", "tree.xml", "importance", top, "--csv")
    ours = {name: list(map(float, row)) for name, *row in list(csv.reader(io.StringIO(table)))[1:]}
    theirs = ElementTree.fromstring(report).findall(".//importance/basic-event")
    assert len(theirs) > 2
    for event in theirs:
        wanted = [float(event.get(key)) for key in "probability MIF CIF DIF RAW RRW".split()]
        got = ours[event.get("name")]
        if negates:  # SCRAM may then give MIF the wrong sign, and it derives the rest from that
            assert abs(got[1]) == pytest.approx(abs(wanted[1]), rel=2e-5, abs=1e-12)
            continue
        size = 5 if math.isinf(got[5]) else 6  # SCRAM has no infinity
        assert got[:size] == pytest.approx(wanted[:size], rel=2e-5, abs=1e-12), event.get("name")
