"""Sessions and watches."""
import pytest

from workloads import add_lamp, add_pairs, counters, wait_for_queries


def state(client):
    info = client.call("session.info", session="s")
    return info["scenarios"], info["observations"], info["session_revision"]


def test_steps_are_stacked_and_undone(client):
    add_lamp(client)
    assert client.call("session.open", session="s") == {"revision": 1, "session_revision": 0}
    assert client.error("session.open", session="s").kind == "exists"
    assert "nothing to undo" in client.error("session.undo", session="s").message
    assert "literals[1]" in client.error("session.observe", session="s", literals=["a", ""]).message
    client.call("session.observe", session="s", literals=["-light"])
    client.call("session.observe", session="s", literals=["Power"])
    client.call("session.next", session="s")
    client.call("session.observe", session="s", literals=["light"])
    assert state(client) == ([["-light", "Power"]], [["light"]], 4)
    result = client.call("diagnoses", session="s")
    assert (result["sets"], result["revision"], result["session_revision"]) == ([["Bulb"]], 1, 4)
    assert client.call("label", session="s", goal="light")["sets"] == [[]]
    assert "scenarios" in client.error("diagnoses", session="s", scenarios=[["a"]]).message
    client.call("session.undo", session="s")
    client.call("session.undo", session="s")
    assert state(client) == ([], [["-light"], ["Power"]], 6)
    client.call("session.close", session="s")
    assert client.error("session.undo", session="s").kind == "not_found"


def test_a_focus_follows_the_base(daemon, client):
    add_pairs(client, 2)
    focus = {"assumptions": ["A0", "B0", "A1"]}
    assert client.error("session.open", session="s", focus={"assumptions": ["C"]}).code == -32001
    client.call("session.open", session="s", focus=focus)
    other = daemon.connect()
    assert other.call("session.info", session="s")["focus"] == focus
    assert other.call("nogoods", session="s")["sets"] == [["A0", "B0"]]
    assert other.call("nogoods", session="s", focus={})["count"] == 2
    client.call("unassume", assumptions=["B0"])
    assert other.call("interpretations", session="s")["sets"] == [["A0", "A1"]]
    client.call("session.focus", session="s")
    assert other.call("nogoods", session="s")["sets"] == [["A1", "B1"]]


def follow(client, started):
    """The answer that the changes so far lead to."""
    revision = client.call("watch.sync", watch=started["watch"])["revision"]
    sets = {tuple(members) for members in started["sets"]}
    for note in client.notifications:
        added, removed = ({tuple(s) for s in note["params"][key]} for key in ("added", "removed"))
        assert removed <= sets and not added & sets and added | removed
        assert note["params"]["revision"] <= revision
        sets = sets - removed | added
    return sorted(map(list, sets))


@pytest.mark.threads
@pytest.mark.parametrize("durable", [True, False])
def test_changes_lead_to_the_present_answer(daemon, client, durable):
    client.call("kb.create", kb="k", durable=durable)
    watcher = daemon.connect()
    started = watcher.call("watch", kb="k", goal="g")
    for i in range(60):
        client.call("add", kb="k", assumptions=[f"A{i}"], retract=[i] if i % 3 else [],
                    statements=[{"antecedents": [f"A{i}"], "consequent": "g"}])
    watcher.send("justify", kb="k", antecedents=["A2"], consequent=None)
    held = follow(watcher, started)
    assert len(held) == 19 and held == client.call("label", kb="k", goal="g")["sets"]
    watcher.call("unwatch", watch=started["watch"])
    assert watcher.error("watch.sync", watch=started["watch"]).kind == "not_found"
    assert counters(client)["watches"] == 0


@pytest.mark.threads
def test_a_slow_watcher_gets_merged_changes(start_daemon):
    daemon = start_daemon(settings={"max_output": "4K"})
    client, watcher = daemon.connect(), daemon.connect()
    add_pairs(client, 10)
    started = watcher.call("watch", method="interpretations")
    for i in range(40):
        client.call("assume", assumptions=[f"C{i}"])
        wait_for_queries(client, 0)
    assert follow(watcher, started) == client.call("interpretations")["sets"]
    assert len(watcher.notifications) < 10


def test_a_watch_follows_its_session_until_that_closes(daemon, client):
    add_lamp(client)
    client.call("session.open", session="s")
    started = client.call("watch", method="diagnoses", session="s")
    assert daemon.connect().error("unwatch", watch=started["watch"]).kind == "not_found"
    client.call("session.observe", session="s", literals=["-light"])
    assert client.notification()["params"] == {
        "watch": started["watch"], "revision": 1, "session_revision": 1,
        "added": [["Bulb"], ["Power"]], "removed": [[]]}
    client.call("session.close", session="s")
    ended = client.notification()
    assert (ended["method"], ended["params"]["reason"]) == ("watch.ended", "gone")


def test_a_watch_ends_when_it_outgrows_the_limits_or_its_base_goes(start_daemon):
    client = start_daemon(settings={"max_sets": 4}).connect()
    client.call("kb.create", kb="k")
    client.call("watch", kb="k", method="diagnoses")
    lasting = client.call("watch", kb="k", goal="g")["watch"]
    add_pairs(client, 3, kb="k")
    ended = client.notification()["params"]
    assert ended["reason"] == "limit" and "max_sets" in ended["message"]
    assert client.error("watch", kb="k", method="diagnoses").kind == "too_large"
    client.call("kb.drop", kb="k")
    ended = client.notification()["params"]
    assert (ended["watch"], ended["reason"]) == (lasting, "gone")
    assert counters(client)["watches"] == 0


def test_a_watch_in_a_batch_is_answered_before_its_first_change(client):
    add_pairs(client, 10)
    lines = [client.line("watch", goal="g"), client.line("justify", antecedents=[], consequent="g"),
             client.line("diagnoses", engine="dual", count_only=True)]
    assert len(client.raw(b"[" + b",".join(line.strip() for line in lines) + b"]\n")) == 3
    assert client.read()["params"]["added"] == [[]]


@pytest.mark.threads
def test_large_questions_and_sessions_are_read_off_the_loop(client):
    add_lamp(client)
    names = [f"{i:100}" for i in range(2500)]
    client.call("session.open", session="s", focus={"symbols": names + ["Power", "Bulb"]})
    started = client.call("watch", method="diagnoses", session="s", given=names[:100] * 6)
    client.send("session.observe", session="s", literals=["-light"])
    asked = client.send("diagnoses", session="s", scenarios=[["Power"], names[:3] * 300])
    client.send("session.undo", session="s")
    assert client.result(asked)["sets"] == [["Bulb"]]
    assert follow(client, started) == [[]]
    assert "given[600]" in client.error("nogoods", given=names[:2] * 300 + [""]).message
    assert client.call("nogoods", given=names, timeout_ms=0)["stopped"] == "timeout"
    client.call("session.close", session="s")
