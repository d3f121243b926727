"""What grows with use: long sessions, many sessions, and listings in pages."""
import contextlib
import random
import sqlite3

from workloads import counters


def test_a_long_session_is_stored_step_by_step_and_comes_back_whole(daemon, client):
    chance, steps, focus = random.Random(7), [], None
    client.call("session.open", session="s")
    for turn in range(1500):
        if turn % 500 == 250:
            focus = {"symbols": [f"f{turn}"]}
            client.call("session.focus", session="s", focus=focus)
        elif steps and chance.random() < 0.3:
            client.send("session.undo", session="s")
            steps.pop()
        elif chance.random() < 0.05:
            client.send("session.next", session="s")
            steps.append(None)
        else:
            steps.append([f"x{turn}", f"-y{turn}"])
            client.send("session.observe", session="s", literals=steps[-1])
        if turn % 7 == 0:
            client.call("session.info", session="s")
        if turn % 400 == 399:
            client.call("session.info", session="s")
            daemon.kill()
            client = daemon.start().connect()
    client.call("session.info", session="s")
    info = daemon.restart().connect().call("session.info", session="s")
    scenarios, observations = [], []
    for step in steps:
        if step is None:
            scenarios, observations = [*scenarios, sum(observations, [])], []
        else:
            observations.append(step)
    assert (info["focus"], info["session_revision"]) == (focus, 1500)
    assert (info["scenarios"], info["observations"]) == (scenarios, observations)
    with contextlib.closing(sqlite3.connect(daemon.state / "atms.db")) as store:
        (edits, longest), = store.execute("SELECT count(*), max(length(bytes)) FROM session_edits")
    assert edits and longest < 400


def test_what_sessions_keep_counts_towards_max_cache(start_daemon):
    client = start_daemon("--in-memory", settings={"max_cache": "2M"}).connect()
    client.call("load", format="base", text="".join(f"A x{i} -> x{i + 1};" for i in range(3000)))
    before = counters(client)["memory_bytes"]
    for number in range(30):
        client.call("session.open", session=str(number), focus={"assumptions": ["A"]})
        client.call("consistent", session=str(number))
    after = counters(client)
    assert 0 < after["cache_bytes"] <= 2 << 20 and after["memory_bytes"] - before < 3 << 20


def test_pages_share_one_order_until_a_write(client):
    names = [f"A{i * 7919 % 2500}" for i in range(2500)]
    client.call("add", assumptions=names, statements=[{"clause": [name]} for name in names])
    for turn in range(2):
        def pages(method, **params):
            return [entry for offset in range(0, 3000, 400)
                    for entry in client.call(method, offset=offset, limit=400, **params)[method]]
        assert pages("symbols") == sorted(names)
        assert pages("symbols", prefix="A1") == sorted(n for n in names if n.startswith("A1"))
        assert [entry["literal"] for entry in pages("assumptions")] == sorted(names)
        assert [entry["clause"][0] for entry in pages("statements")] == names
        names.append(f"A1.{turn}")
        client.call("add", assumptions=names[-1:], statements=[{"clause": names[-1:]}])
