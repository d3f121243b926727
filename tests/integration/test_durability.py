"""What is acknowledged is kept, and what cannot be stored has not happened."""
import pathlib
import resource
import shutil

import pytest

from workloads import add_lamp, counters


def limit_files(daemon, size):
    """Stands in for a full disk: no file of the daemon's may grow past `size`."""
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def everything(client):
    found = {}
    for kb in client.call("kb.list")["kbs"]:
        info = client.call("kb.info", kb=kb)
        found[kb] = [info, client.call("export", kb=kb)["text"],
                     [client.call("session.info", kb=kb, session=s) for s in info["sessions"]]]
    return found


def test_bases_and_sessions_outlive_a_kill(daemon, client):
    client.call("session.open", session="before any write")
    for kb in ("kept", "dropped"):
        client.call("kb.create", kb=kb)
        add_lamp(client, kb=kb)
    for name in ("open", "closed"):
        client.send("session.open", kb="kept", session=name, focus={"assumptions": ["Bulb"]})
        client.send("session.observe", kb="kept", session=name, literals=["-light"])
        client.send("session.next", kb="kept", session=name)
    client.send("session.close", kb="kept", session="closed")
    client.send("kb.create", kb="copy", **{"from": "kept"})
    client.send("kb.drop", kb="dropped")
    before = everything(client)
    assert sorted(before) == ["copy", "default", "kept"] and len(before["kept"][2]) == 1
    client.call("kb.create", kb="fleeting", durable=False)
    daemon.kill()
    client = daemon.start().connect()
    assert everything(client) == before
    client.call("session.undo", kb="kept", session="open")
    assert client.call("session.info", kb="kept", session="open")["observations"] == [["-light"]]


@pytest.mark.threads
def test_pipelined_writes_share_commits(client):
    client.socket.sendall(b"".join(client.line("justify", antecedents=[], consequent=f"s{i}")
                                   for i in range(2000)))
    assert [client.read()["result"]["id"] for _ in range(2000)] == list(range(1, 2001))
    assert counters(client)["commits"] < 500


@pytest.mark.threads
def test_writes_that_cannot_be_stored_are_undone_and_never_seen(daemon, client):
    add_lamp(client)
    client.call("kb.create", kb="kept")
    client.call("kb.create", kb="fleeting", durable=False)
    client.call("session.open", session="s")
    observer = daemon.connect()
    observer.call("watch", goal="light")
    before = everything(observer)
    large = "".join(f"light -> somewhere{i};" for i in range(8000))
    limit_files(daemon, 4096)
    for _ in range(3):
        failing = [client.send("justify", antecedents=[], consequent="light"),
                   client.send("session.observe", session="s", literals=["a"]),
                   client.send("session.open", session="new"),
                   client.send("load", format="base", text=large),
                   client.send("kb.drop"),
                   client.send("kb.drop", kb="kept"),
                   client.send("kb.create", kb="new")]
        assert everything(observer) == before
        assert client.call("label", goal="light")["sets"] == [["Bulb", "Power"]]
        assert everything(client) == before
        assert {client.early[request]["error"]["code"] for request in failing} == {-32008}
    assert client.call("assume", kb="fleeting", assumptions=["A"]) == {"revision": 1}
    assert observer.notifications == []

    limit_files(daemon, resource.RLIM_INFINITY)
    assert client.call("justify", antecedents=["Bulb"], consequent="light")["revision"] == 2
    assert observer.notification()["params"]["added"] == [["Bulb"]]
    assert daemon.restart().connect().call("label", goal="light")["sets"] == [["Bulb"]]


def test_a_backup_restores_and_only_a_local_owner_chooses_its_place(start_daemon):
    daemon = start_daemon(tcp=True)
    client, remote = daemon.connect(), daemon.connect(tcp=True)
    add_lamp(client)
    before, chosen = everything(client), daemon.folder / "copy.db"
    assert remote.error("backup", path=str(chosen)).kind == "unauthorized"
    assert client.error("backup", path="copy.db").code == -32602
    assert pathlib.Path(remote.call("backup")["path"]).parent == daemon.state.resolve() / "backups"
    assert client.call("backup", path=str(chosen)) == {"path": str(chosen)}
    client.call("kb.drop")
    assert str(chosen) in client.error("backup", path=str(chosen)).message
    daemon.stop()
    shutil.rmtree(daemon.state)
    daemon.state.mkdir()
    chosen.rename(daemon.state / "atms.db")
    assert everything(daemon.start().connect()) == before
