"""The commands that weigh by probability, against sums over every state of a cooling loop."""
import csv
import itertools
import json
import math

import pytest

from command_line import EXAMPLES, atms_fixture  # noqa: F401

COOLING = "-f", EXAMPLES / "cooling.rules"
NO_FLOW = "--given", "run=1,command=1,reading=none"
PRIORS = [{"Power": .995, "-Power": .005}, {"pump=ok": .97, "pump=weak": .02, "pump=dead": .01},
          {"valve=ok": .96, "valve=shut": .03, "valve=open": .01},
          {"meter=ok": .94, "meter=stuck": .02, "meter=erratic": .04}]
# The states in which a running loop may read no flow, with their priors.
POSSIBLE = {state: math.prod(priors[value] for priors, value in zip(PRIORS, state))
            for state in itertools.product(*PRIORS)
            if "meter=ok" not in state or {"-Power", "pump=dead", "valve=shut"} & set(state)}


def table(atms, *words):
    return list(csv.DictReader(atms.lines(*words, "--csv")))


def test_each_mode_gets_its_posterior(atms):
    evidence = sum(POSSIBLE.values())
    rows = table(atms, *COOLING, "probability", *NO_FLOW)
    assert {row["goal"].lstrip("'"): float(row["probability"]) for row in rows} == pytest.approx({
        value: sum(prior for state, prior in POSSIBLE.items() if value in state) / evidence
        for priors in PRIORS for value in priors})
    heading, row, last = atms.lines(*COOLING, "probability", "pump=ok or pump=weak", *NO_FLOW)
    assert heading.split() == ["goal", "probability"] and row.startswith("pump=ok or pump=weak ")
    assert float(last.removeprefix("evidence: ")) == pytest.approx(evidence)


def test_an_open_goal_shows_both_bounds(atms):
    heading, row = atms.lines(*COOLING, "probability", "reading=low", "--given", "run=0")
    assert (heading.split()[-1], row.split()) == ("upper", ["reading=low", "0", "0.04"])


def test_states_come_best_first(atms):
    rows = table(atms, *COOLING, "states", *NO_FLOW)
    assert [float(row["score"]) for row in rows] == pytest.approx(
        sorted(POSSIBLE.values(), reverse=True))
    assert atms.lines(*COOLING, "states", *NO_FLOW)[0] == "{meter=erratic}  0.0370618"


def test_the_measures_of_importance(atms):
    model = atms.file("m.rules", "assume A 0.1, B 0.2, C 0.05\nA & B | C -> top\n")
    rows = {row.pop("event"): list(map(float, row.values()))
            for row in table(atms, "-f", model, "importance", "top")}
    total = 1 - .98 * .95
    assert list(rows) == ["C", "A", "B"]
    for event, own, holding, failing in [("A", .1, 1 - .8 * .95, .05), ("C", .05, 1, .02)]:
        assert rows[event] == pytest.approx([
            own, holding - failing, own * (holding - failing) / total, own * holding / total,
            holding / total, total / failing])
    assert atms.lines("-f", model, "importance", "top", "--limit", "1")[::3] == [
        "probability: 0.069", "and 2 more"]


@pytest.mark.parametrize("words", [["probability"], ["states"], ["importance", "passes"], ["probe"],
                                   ["next_test"]])
def test_the_readings_that_clash_are_named(atms, words):
    atms.run(*COOLING, *words, "--given", "command=1,run=0,reading=low,flow=high")
    assert atms.said == "atms: no state allows these readings together: -run, flow=high\n"


def test_a_clash_may_span_test_vectors_or_rest_on_a_prior_of_zero(atms):
    atms.run(*COOLING, "states", "--scenario", "run,command,flow=low,reading=low",
             "--scenario", "run=0", "--scenario", "command,pressure=high")
    assert atms.said.endswith(": flow=low in test vector 1; pressure=high in test vector 3\n")
    atms.run("-f", atms.file("m.rules", "choice v: ok 1, bad 0\nv=ok -> y\nx -> z\n"),
             "probability", "--given", "x,y=0")
    assert atms.said.endswith("together: -y\n")


def test_modes_make_states_the_candidates(atms):
    assert atms.lines(*COOLING, "probe", *NO_FLOW)[0].startswith("flow  gain 1.0")
    assert not atms.lines(*COOLING, "probe", *NO_FLOW, "--costs", "flow=9")[0].startswith("flow")
    test = json.loads(atms.run(*COOLING, "next_test", "--scenario", NO_FLOW[1], "--json"))
    assert test["gain"] > 0
    assert {name.lstrip("-") for name in test["literals"]} == {"run", "command"}
    assert atms.lines(*COOLING, "diagnoses", *NO_FLOW) == ["{}"] and "states ranks" in atms.said


SHEETS = {
    "commas": "run,command,reading\r\n1,1,none\r\n0,1,low\r\n".encode("utf-8-sig"),
    "semicolons": b'sep=;\n"#note";"reading";"run";"command"\n"a;""b""\nc";none;1,0;1\n'
                  b';low;0;TRUE\n;;;\n',
    "tabs": "\trun\tcommand\tflow\treading\n0\t1\t1\tx\tnone\n1\t0\t1\t\tlow\n".encode("utf-16"),
}


@pytest.mark.parametrize("name", SHEETS)
def test_vectors_come_from_a_spreadsheet(atms, name):
    assert atms.run(*COOLING, "states", "--vectors", atms.file(name, SHEETS[name])) == atms.run(
        *COOLING, "states", "--scenario", NO_FLOW[1], "--scenario", "-run,command,reading=low")


@pytest.mark.parametrize("text, words", [
    ("run,comand\n1,1\n", "v.csv:1:5: there is no wire comand; did you mean command?"),
    ("run,run\n1,1\n", "v.csv:1:5: run has a column already"),
    ("run,flow\n1,none\n1,1\n", "v.csv:3:3: flow reads none, low or high, not 1"),
    ("run,command\n1,0,1\n", "v.csv:2:5: this column has no heading"),
    ('run,command\n1,"0\n', "v.csv:2:3: this quote is never closed"),
    ("run,command\n", "has no test vector")])
def test_a_mistake_in_a_spreadsheet_is_placed(atms, text, words):
    assert words in atms.complaint(*COOLING, "states", "--vectors", atms.file("v.csv", text),
                                   status=1)
