"""Stores that earlier releases wrote. Never remake a fixture: add one for each new version."""
import pathlib
import shutil

import pytest

FIXTURES = pathlib.Path(__file__).parent / "fixtures"


def check_version_1(client):
    assert client.call("kb.list")["kbs"] == ["default", "empty", "é x"]
    info = client.call("kb.info")
    assert (info["revision"], info["symbols"], info["sessions"]) == (6, 6, ["bench"])
    assert client.call("statements")["statements"] == [
        {"id": 1, "antecedents": ["A", "-b"], "consequent": "c", "informant": "rule"},
        {"id": 3, "antecedents": ["B", "c"], "consequent": None, "level": 2},
        {"id": 4, "clause": ["-A", "-b"], "level": 1},
        {"id": 5, "formula": '!(c ^ true) -> "x=1" | d & false <-> c', "head": "c"}]
    assert client.call("assumptions")["assumptions"] == [
        {"literal": "-d", "cost": 0.5, "level": 3},
        {"literal": "A", "probability": 0.75, "cost": 1, "level": 1},
        {"literal": "B", "probability": 0.1, "cost": 2, "level": 1}]
    session = client.call("session.info", session="bench")
    assert session["focus"]["assumptions"] == ["A", "B"]
    assert (session["scenarios"], session["observations"]) == ([["-b"]], [["x=1"]])
    assert client.call("diagnoses", session="bench")["sets"] == [["B"]]
    assert client.call("label", kb="é x", goal="y")["sets"] == [["X"]]
    assert client.call("kb.info", kb="empty")["revision"] == 0


def open_fixture(daemon, version):
    daemon.stop()
    shutil.rmtree(daemon.state)
    daemon.state.mkdir()
    shutil.copyfile(FIXTURES / f"store-{version}.db", daemon.state / "atms.db")
    return daemon.start().connect()


def test_version_1_opens_whole_and_takes_writes(daemon):
    client = open_fixture(daemon, 1)
    check_version_1(client)
    assert client.call("justify", antecedents=[], consequent="new")["id"] == 7
    assert daemon.restart().connect().call("kb.info")["statements"] == 5


STATEMENTS_2 = [
    {"id": 1, "one_of": ["v=open", "v=shut", "-v=é"], "name": "v", "priors": [0.7, 0.2, 0.1]},
    {"id": 2, "one_of": ["left", "right"], "level": 2},
    {"id": 3, "antecedents": ["A", "B", "C"], "consequent": "vote", "at_least": 2},
    {"id": 5, "antecedents": ["vote", "-quiet", "left"], "consequent": None, "at_least": 3,
     "level": 3, "informant": "rule"},
    {"id": 6, "formula": "atleast(2, p, q, r) & atmost(2, p, q, !r) | exactly(1, p, q)"},
    {"id": 7, "formula": "atmost(1, p, s)", "level": 1}]


def check_version_2(client):
    assert client.call("kb.list")["kbs"] == ["default", "device"]
    info = client.call("kb.info")
    assert (info["revision"], info["sessions"]) == (3, ["bench"])
    assert client.call("statements")["statements"] == STATEMENTS_2
    assert client.call("assumptions")["assumptions"] == [
        {"literal": "A", "probability": 0.5, "cost": str(2**64 - 1), "level": 1},
        {"literal": "B", "probability": 0.5, "cost": str(2**53 + 1), "level": 2},
        {"literal": "C", "probability": 0.5, "cost": 0.25, "level": 1}]
    assert client.call("label", goal="vote")["sets"] == [["A", "B"], ["A", "C"], ["B", "C"]]
    chances = client.call("probability", goals=["v=shut", "vote"])["probabilities"]
    assert [each["probability"] for each in chances] == pytest.approx([0.2, 0.5])

    session = client.call("session.info", session="bench")
    assert session["focus"]["assumptions"] == ["A", "B"]
    assert session["scenarios"] == [[f"reading{n}" for n in range(12)]]
    assert session["observations"] == [["-vote"]]
    assert client.call("diagnoses", session="bench")["sets"] == [["A"], ["B"]]

    device = client.call("kb.info", kb="device")
    assert (device["inputs"], device["outputs"]) == (["a", "b"], ["y"])
    again = client.call("retract", key="é key", ids=[4, 8])
    assert (again["repeated"], again["revision"]) == (True, 3)
    assert client.call("add", key="statements", statements=[])["ids"] == list(range(1, 9))
    assert client.call("session.undo", key="undo", session="bench")["repeated"]
    assert client.call("kb.create", kb="device", key="made")["repeated"]
    assert client.call("kb.info") == info


def test_version_2_opens_whole_and_takes_writes(daemon):
    client = open_fixture(daemon, 2)
    check_version_2(client)
    assert client.call("justify", antecedents=[], consequent="new")["id"] == 9
    assert daemon.restart().connect().call("kb.info")["statements"] == 7
