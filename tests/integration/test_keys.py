"""A write with a key is made once, however often it is sent."""
import resource
import shutil
import sqlite3

import pytest

FACT = {"antecedents": [], "consequent": "x"}
WRITES = [
    ("kb.create", {}),
    ("assume", {"assumptions": ["A", "B"]}),
    ("justify", FACT),
    ("add", {"statements": [FACT] * 40}),
    ("load", {"format": "base", "text": "A -> b"}),
    ("retract", {"ids": [1]}),
    ("unassume", {"assumptions": ["B"]}),
    ("session.open", {"session": "s"}),
    ("session.observe", {"session": "s", "literals": ["b"]}),
    ("session.next", {"session": "s"}),
    ("session.undo", {"session": "s"}),
    ("session.focus", {"session": "s", "focus": {"symbols": ["A"]}}),
    ("session.open", {"session": "t"}),
    ("session.close", {"session": "t"}),
]


def write_all(client, **creation):
    return [client.call(method, kb="k", key=f"é{n}", **params, **({} if n else creation))
            for n, (method, params) in enumerate(WRITES)]


def repeated(results):
    return [{**result, "repeated": True} for result in results]


def state(client):
    return client.call("kb.info", kb="k"), client.call("session.info", kb="k", session="s")


@pytest.mark.parametrize("durable", [True, False])
def test_every_write_is_made_once(client, durable):
    first = write_all(client, durable=durable)
    before = state(client)
    assert not any("repeated" in result for result in first)
    assert write_all(client, durable=durable) == repeated(first)
    assert state(client) == before and before[1]["observations"] == [["b"]]


def test_keys_outlast_a_crash_and_are_in_a_backup(daemon, client):
    first = write_all(client)
    backup = client.call("backup", path=str(daemon.folder / "backup"))["path"]
    daemon.kill()
    assert write_all(daemon.start().connect()) == repeated(first)
    daemon.stop()
    shutil.copyfile(backup, daemon.state / "atms.db")
    assert write_all(daemon.start().connect()) == repeated(first)


@pytest.mark.threads
@pytest.mark.parametrize("size", [1, 8000])
def test_a_repeat_that_overtakes_the_reply_waits_for_the_first(daemon, size):
    clients = [daemon.connect() for _ in range(3)]
    sent = [(client, client.send("add", key="k", statements=[FACT] * size))
            for _ in range(2) for client in clients]
    results = [client.result(request) for client, request in sent]
    assert sum(result.pop("repeated", False) for result in results) == len(sent) - 1
    assert all(result == {"ids": list(range(1, size + 1)), "revision": 1} for result in results)
    assert clients[0].call("kb.info")["statements"] == size


def test_a_failed_write_leaves_no_key(start_daemon):
    daemon = start_daemon(settings={"max_keys": 1})
    client = daemon.connect()
    assert client.error("justify", key="k", if_revision=7, **FACT).kind == "conflict"
    assert client.call("justify", key="k", if_revision=0, **FACT) == {"id": 1, "revision": 1}
    limits = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (1, limits[1]))
    assert client.error("justify", key="lost", **FACT).kind == "storage"
    assert client.call("justify", key="k", if_revision=0, **FACT)["repeated"]
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, limits)
    assert client.call("justify", key="lost", **FACT)["revision"] == 2


def test_a_base_knows_its_latest_keys_and_stores_few_more(start_daemon):
    daemon = start_daemon(settings={"max_keys": 20})
    client = daemon.connect()
    for burst in range(20):
        sent = [client.send("justify", key=f"{burst}.{n}", **FACT) for n in range(7)]
        assert not any("repeated" in client.result(request) for request in sent)
    daemon.stop()
    with sqlite3.connect(daemon.state / "atms.db") as store:
        assert sum(row.count(0) // 2 for row, in store.execute("SELECT bytes FROM keys")) < 27
    store.close()
    client = daemon.start().connect()
    assert client.call("justify", key="17.1", **FACT)["id"] == 17 * 7 + 2
    assert client.call("justify", key="17.0", **FACT) == {"id": 141, "revision": 141}


@pytest.mark.parametrize("kb", ["default", "other"])
def test_keys_belong_to_one_base_and_go_with_it(daemon, client, kb):
    client.call("kb.create", kb="other")
    client.call("justify", kb=kb, key="k", **FACT)
    client.call("kb.create", kb="copy", **{"from": kb})
    assert "repeated" not in client.call("justify", kb="copy", key="k", **FACT)
    assert client.error("kb.drop", kb=kb, key="d").code == -32602
    client.call("kb.drop", kb=kb)
    if kb != "default":
        client.call("kb.create", kb=kb)
    client.call("justify", kb=kb, key="later", **FACT)
    client = daemon.restart().connect()
    assert "repeated" not in client.call("justify", kb=kb, key="k", **FACT)


def test_the_last_part_of_a_load_has_the_key(client):
    def load():
        assert client.call("load", text="A -> ", more=True, key="k")["held"] == 5
        return client.call("load", format="base", text="b;", key="k")
    first = load()
    assert [load()] == repeated([first])
    client.call("load", format="base", text="-> c;")
    assert client.call("label", goal="c")["sets"] == [[]]


def test_a_key_is_a_short_string(client):
    assert client.call("justify", key="k" * 128, **FACT)["id"] == 1
    for key in ("é" * 65, 7, "a\0b"):
        error = client.error("justify", key=key, **FACT)
        assert error.code == -32602 and "key" in error.message
