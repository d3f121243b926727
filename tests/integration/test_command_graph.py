"""`atms graph`, as Graphviz reads it."""
import json
import subprocess
import xml.etree.ElementTree as xml

import pytest

from compound import EXAMPLES, atms

SVG = "{http://www.w3.org/2000/svg}"
LAMP = EXAMPLES / "lamp.rules"
AWKWARD = ['a"]; evil [label="x', "back\\", "\\N \\G \\n \\l", "<b>bold</b>", "&lt; &#65; &",
           "<img src=x onerror=alert(1)>", "{a|b}", "node", "n1", "s1", "nogoods", "// /* #",
           "été→☃𝄞", '\\"']


def draw(*arguments):
    """The lines of text in each node, and the edges between nodes' first lines."""
    dot = subprocess.run(["dot", "-Tsvg"], input=atms("graph", *arguments).stdout.encode(),
                         capture_output=True, check=True)
    assert dot.stderr == b""
    groups = {kind: {group.find(SVG + "title").text: [t.text for t in group.iter(SVG + "text")]
                     for group in xml.fromstring(dot.stdout).iter(SVG + "g")
                     if group.get("class") == kind} for kind in ("node", "edge")}
    names = {key: lines[0] if lines else key for key, lines in groups["node"].items()}
    edges = {tuple(names[end] for end in edge.split("->")) for edge in groups["edge"]}
    return list(groups["node"].values()), edges


def test_the_whole_network_has_labels_and_nogoods():
    nodes, edges = draw("-f", LAMP, "--given", "dark")
    assert ["power", "{Battery}", "{Mains}"] in nodes and ["light"] in nodes
    assert ["nogoods", "{Battery, Bulb}", "{Bulb, Mains}"] in nodes
    assert {("power", "s3"), ("Bulb", "s3"), ("s3", "light"), ("dark", "false")} <= edges


def test_a_goal_keeps_what_leads_to_it():
    nodes, _ = draw("-f", LAMP, "radio", "--given", "dark")
    assert sorted(nodes) == [[], ["Aerial"], ["Mains"], ["radio", "{Aerial, Mains}"]]
    nodes, edges = draw("-f", LAMP, "light", "--depth", 1, "--labels", 1)
    assert ["Mains"] not in nodes and ("...", "power") in edges
    assert [len(node) for node in nodes if node[:1] == ["light"] and node[-1] == "..."] == [3]
    assert "did you mean light" in atms("-f", LAMP, "graph", "lihgt", status=1).stderr


def test_gates_and_cycles(tmp_path):
    nodes, _ = draw("-f", EXAMPLES / "multiplier.bench", "p0", "--given", "a0,b0")
    assert ["p0", "{ok(p0)}"] in nodes and len(nodes) == 5
    (tmp_path / "loop.kb").write_text("A -> a; a -> b; b -> a; a -> c d;")
    nodes, _ = draw("-f", tmp_path / "loop.kb", "c")
    assert ["or"] in nodes and ["b", "{A}"] in nodes


def test_choices_and_thresholds_are_drawn(tmp_path):
    (tmp_path / "m.rules").write_text("assume A, B\nchoice v: ok .9, bad .1\n"
                                      "atleast(2, A, B, v=bad) -> trip\n")
    nodes, edges = draw("-f", tmp_path / "m.rules")
    assert ["trip", "{A, B}"] in nodes
    assert {("v: one of", "v=ok"), ("v=bad", "at least 2"), ("at least 2", "trip")} <= edges


def test_labels_that_run_out_of_time_say_so(tmp_path):
    (tmp_path / "long.kb").write_text("".join(f"A{n} x{n} -> x{n + 1};" for n in range(3000)))
    done = atms("-f", tmp_path / "long.kb", "graph", "--timeout-ms", 1, status=3)
    assert "labels are cut short" in done.stderr and 'label="x3000\\n..."' in done.stdout


@pytest.fixture
def there(daemon):
    return "--connect", daemon.path


def test_any_symbol_stays_text(client, there):
    client.call("add", assumptions=AWKWARD, statements=[
        *({"antecedents": [name], "consequent": "x" + name, "informant": name} for name in AWKWARD),
        {"formula": f"{json.dumps(AWKWARD[0])} -> {json.dumps(AWKWARD[1])} | y", "head": "y"},
        {"antecedents": AWKWARD[3:5], "consequent": None}])
    nodes, edges = draw(*there)
    for name in AWKWARD:
        assert nodes.count([name]) == 2 and ["x" + name, "{%s}" % name] in nodes
    assert len(nodes) == 3 * len(AWKWARD) + 4 and len(edges) == 2 * len(AWKWARD) + 5


def test_controls_and_long_text_are_drawn(client, there):
    long = ["%02d" % n + "&" * 1000 for n in range(20)]
    client.call("add", assumptions=[*long, "a\nb\x1b\x7f\u202e\uffff"],
                statements=[{"antecedents": long, "consequent": "all"}])
    nodes, _ = draw(*there)
    assert ["a\\u000ab\\u001b\\u007f\\u202e\\uffff"] in nodes
    assert any("".join(node).count("&") == 20000 for node in nodes)
