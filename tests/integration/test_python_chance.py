"""Choices, thresholds, chance and progress through the Python client, on known answers."""
import pytest
from pytest import approx

from harness import Daemon
from python_client import add_pigeonholes, atms, fresh_base


@pytest.fixture(scope="module")
def shared():
    with Daemon() as daemon:
        yield daemon


@pytest.fixture
def kb(shared):
    with fresh_base(shared) as client:
        yield client


@pytest.fixture
def tap(kb):
    kb.assume("Full", probability=0.9)
    kb.add(atms.choice("valve", {"ok": 0.9, "shut": 0.06, "open": 0.04}))
    kb.add(atms.choice("flow", ["none", "some"]))
    kb.add(atms.formula("flow=some <-> Full & (valve=open | valve=ok & command)"))
    return kb


def test_probabilities_and_states(tap):
    dry = ["command", "flow=none"]
    answer = tap.probability(given=dry)
    assert answer.evidence == approx(0.154) and answer["valve=shut"] == approx(0.06 / 0.154)
    goal = atms.cube("-Full", "valve=ok")
    assert tap.probability(goal, given=dry)[goal] == approx(0.09 / 0.154)
    assert list(tap.probability("flow=some")) == [("flow=some", approx(0.036), approx(0.846))]
    assert tap.probability("valve=open", proved="flow=some")["valve=open"] == approx(1)
    assert tap.probability("valve=open", unproved="flow=some").evidence == approx(0.964)
    assert tap.probability("Full", given=["flow=none", "flow=some"])["Full"] is None
    states = tap.states(given=dry, limit=2)
    assert states == [{"-Full"}, {"valve=shut"}] and states.scores == approx([0.09, 0.054])


def test_a_threshold_and_its_importances(kb):
    kb.assume("A", "B", "C", probability=0.1)
    kb.justify("trip", ["A", "B", "C"], at_least=2)
    answer = kb.importance("trip")
    assert answer.probability == approx(0.028)
    assert sorted(answer) == [(name, approx(0.19), approx(0.01)) for name in "ABC"]


def test_probing_among_states_and_the_next_test(tap):
    answer = tap.probe(among="states", given="command", candidates=["flow", "Full"], bayes=True,
                       costs={"flow": 100})
    assert [one.symbol for one in answer.probes] == ["Full", "flow"]
    assert answer.probes[1].values == approx({"flow=none": 0.154, "flow=some": 0.846})
    assert answer.faults == approx({"-Full": 0.1, "valve=shut": 0.06, "valve=open": 0.04})
    test = tap.next_test("command", "flow", among="states")
    assert test.literals == {"command"} and test.gain == approx(answer.probes[1].gain)
    hopeless = tap.next_test("command", "flow", among="states", given=["flow=none", "flow=some"])
    assert (hopeless.literals, hopeless.gain) == (frozenset(), None)


def test_acceptance_follows_the_preference(kb):
    kb.load("assume A level 1, B level 2\nA -> x\nB -> !x", "rules")
    plain, preferred = kb.accepted("x"), kb.accepted("x", prefer="elitist")
    assert (plain.in_all, plain.in_some, bool(plain), bool(preferred)) == (False, True, False, True)


def test_a_whole_cost_stays_exact(kb):
    kb.assume("A", cost=2**53 + 1)
    kb.assume("B", cost=2**53 + 2)
    kb.nogood(["A", "B"])
    assert kb.diagnoses(order="cost").scores == [2**53 + 1, 2**53 + 2]
    assert [one["cost"] for one in kb.assumptions()] == [2**53 + 1, 2**53 + 2]


def test_a_long_search_reports_and_may_end_with_what_it_has(kb):
    add_pigeonholes(kb)
    kb.assume("A")
    reports = []
    with pytest.warns(atms.IncompleteAnswer):
        kb.diagnoses(progress=reports.append, timeout_ms=900)
    assert reports and {one.found for one in reports} == {0}
    suspects = kb.suspects(partial=True, timeout_ms=20)
    assert (suspects, suspects.complete, suspects.stopped) == (frozenset(), False, "timeout")
