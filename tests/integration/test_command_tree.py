"""`atms tree`, against truth tables and closed forms."""
import collections
import csv
import gzip
import itertools
import math
import random

import pytest

from compound import atms, atms_json

EVENTS = [f"e{n}" for n in range(7)]
KINDS = {"and": all, "or": any, "atleast": lambda inputs: sum(inputs) >= 2,
         "nor": lambda inputs: not any(inputs)}


def gates_xml(gates):
    return "<opsa-mef><define-fault-tree name='t'>%s</define-fault-tree></opsa-mef>" % "".join(
        f"<define-gate name='{name}'><{kind}{' min=%r' % '2' if kind == 'atleast' else ''}>"
        + "".join(f"<event name='{event}'/>" for event in inputs) + f"</{kind}></define-gate>"
        for name, (kind, inputs) in gates.items())


def events_xml(chances):
    return "<opsa-mef><model-data>%s</model-data></opsa-mef>" % "".join(
        f"<define-basic-event name='{name}'><float value='{chance}'/></define-basic-event>"
        for name, chance in chances.items())


def write_model(folder, gates, chances):
    (folder / "gates.xml").write_text(gates_xml(gates))
    (folder / "events.xml.gz").write_bytes(gzip.compress(events_xml(chances).encode()))
    return folder / "gates.xml", folder / "events.xml.gz"


def raises(gates, name, failed):
    if name not in gates:
        return name in failed
    kind, inputs = gates[name]
    return KINDS[kind]([raises(gates, each, failed) for each in inputs])


@pytest.mark.parametrize("seed", range(6))
def test_a_report_agrees_with_the_truth_table(tmp_path, seed):
    chance = random.Random(seed)
    chances = {name: chance.randrange(1, 400) / 1000 for name in EVENTS}
    gates = {f"g{n}": (kind, chance.sample(EVENTS, 3)) for n, kind in enumerate(
        ["and", "atleast", "or", "nor" if seed % 2 else "atleast"])}
    gates |= {"h": ("and", ["g1", "g2", "g3"]), "top": ("or", ["g0", "h"])}
    states = [set(failed) for size in range(len(EVENTS) + 1)
              for failed in itertools.combinations(EVENTS, size) if raises(gates, "top", failed)]
    cuts = {frozenset(cut): math.prod(map(chances.get, cut)) for cut in states
            if not any(other < cut for other in states)}

    def probability(**fixed):
        return sum(math.prod(p if name in failed else 1 - p
                             for name, p in (chances | fixed).items()) for failed in states)

    files, cutoff = write_model(tmp_path, gates, chances), sorted(cuts.values())[len(cuts) // 2]
    for flags, kept in [((), cuts), (("--max-order", 2), [cut for cut in cuts if len(cut) <= 2]),
                        (("--cutoff", cutoff), [cut for cut in cuts if cuts[cut] >= cutoff])]:
        [report] = atms_json("tree", *files, "--limit", 99, *flags)
        assert report["probability"]["probability"] == pytest.approx(probability())
        assert {row["order"]: row["count"] for row in report["orders"]["orders"]} == \
            collections.Counter(map(len, kept))
        best = report["cut_sets"]
        assert best["scores"] == pytest.approx(sorted(map(cuts.get, kept), reverse=True))
        assert best["scores"] == pytest.approx([cuts[frozenset(cut)] for cut in best["sets"]])
    rows = csv.DictReader(atms("tree", *files, "--only", "importance", "--csv").stdout.splitlines())
    assert {row["event"]: float(row["Birnbaum"]) for row in rows} == pytest.approx({
        name: probability(**{name: 1}) - probability(**{name: 0})
        for name in EVENTS if any(name in inputs for _, inputs in gates.values())})


def test_counts_by_order_are_exact_past_any_listing(tmp_path):
    """Each of 70 units fails by one event or by two, so C(70, k) sets have order 70 + k."""
    gates = {"top": ("and", [f"u{n}" for n in range(70)])}
    for n in range(70):
        gates |= {f"u{n}": ("or", [f"a{n}", f"v{n}"]), f"v{n}": ("and", [f"b{n}", f"c{n}"])}
    files = write_model(tmp_path, gates, {f"{x}{n}": .1 for x in "abc" for n in range(70)})
    assert atms("tree", *files, "--only", "orders", "--csv").stdout.split()[1:] == [
        f"{70 + k},{math.comb(70, k)}" for k in range(71)]


def test_failure_rates_take_the_mission_time(tmp_path):
    (tmp_path / "t.dft").write_text('toplevel "T"; "T" or "A" "B"; "A" lambda=0.01; "B" prob=0;')
    for hours in 10, 200:
        assert f"Probability: {1 - math.exp(-hours / 100):.6g}\n" in atms(
            "tree", tmp_path / "t.dft", "--mission-time", hours).stdout


def test_each_top_event_has_its_own_report(tmp_path):
    files = write_model(tmp_path, {"s": ("or", ["a", "b"]), "t": ("and", ["b", "c"])},
                        dict.fromkeys("abc", .5))
    assert {report["top"]: {row["literal"] for row in report["importance"]["importances"]}
            for report in atms_json("tree", *files)} == {"s": {"a", "b"}, "t": {"b", "c"}}
    assert "--gate" in atms("tree", *files, "--csv", status=2).stderr
    assert atms("tree", *files, "--csv", "--gate", "t").stdout.split()[1:] == ["2,0.25,b,c"]
    assert atms("-f", files[0], "-f", files[1], "label", "t").stdout == "{b, c}\n"


def test_a_mistake_names_its_own_file(tmp_path):
    gates, events = write_model(tmp_path, {"t": ("or", ["a", "b"])}, {"a": .5, "b": "oops"})
    assert atms("tree", gates, events, status=1).stderr.startswith(f"{events}:1:")
    assert atms("tree", gates, status=1).stderr.startswith(f"{gates}:1:")
