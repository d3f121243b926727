"""Stores that earlier releases wrote. Never remake a fixture: add one for each new version."""
import pathlib
import shutil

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


def test_version_1_opens_whole_and_takes_writes(daemon):
    daemon.stop()
    shutil.rmtree(daemon.state)
    daemon.state.mkdir()
    shutil.copyfile(FIXTURES / "store-1.db", daemon.state / "atms.db")
    client = daemon.start().connect()
    check_version_1(client)
    assert client.call("justify", antecedents=[], consequent="new")["id"] == 7
    assert daemon.restart().connect().call("kb.info")["statements"] == 5
