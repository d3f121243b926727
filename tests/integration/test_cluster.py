"""Several daemons on one PostgreSQL database: any of them serves any base."""
import json
import time

import pytest

import http_client
from harness import Client, RpcError, wait_until
from test_keys import repeated, state, write_all

FACT = {"antecedents": [], "consequent": "x"}


def owner_of(client, kb):
    return client.call("kb.info", kb=kb)["daemon"]


def peer(client):
    return client.call("server.info")["peer"]


def counter(client, name):
    return client.call("server.info")["counters"][name]


def make_base(client, kb="k", **options):
    client.call("kb.create", kb=kb, **options)
    client.call("add", kb=kb, assumptions=["A", "B"],
                statements=[{"antecedents": ["A"], "consequent": "x"}])


@pytest.fixture
def pair(cluster):
    """Clients of the daemon that has the base k, and of another."""
    clients = []
    for _ in range(2):
        daemon = cluster.start(http=True)
        clients.append(daemon.connect())
        clients[-1].daemon = daemon
    make_base(clients[0])
    return clients


def test_every_example_is_answered_alike_by_sqlite_the_owner_and_another_daemon(pair, client):
    def replies(through, kb, maker):
        maker.call("kb.create", kb=kb)
        through.call("session.open", kb=kb, session="s")
        for method in Client.schemas.methods.values():
            names = {parameter["name"] for parameter in method["params"]}
            if "kb" in names and method["name"] not in ("kb.create", "kb.drop", "kb.info", "watch"):
                params = {p["name"]: p["value"] for p in method["examples"][0]["params"]}
                try:
                    result = through.call(method["name"], **{**params, "kb": kb})
                except RpcError as error:
                    result = {"error": error.kind}
                result.pop("statistics", None)
                yield method["name"], result
    expected = list(replies(client, "e", client))
    assert sum("error" not in result for _, result in expected) > 20
    assert list(replies(pair[0], "e", pair[0])) == expected
    assert list(replies(pair[1], "f", pair[0])) == expected
    assert counter(pair[1], "relayed") >= len(expected)


def test_names_are_those_of_the_whole_cluster(pair):
    near, far = pair
    names = ["é x", "Z", "a'; DROP TABLE bases; --", "\\x00"]
    for name in names:
        far.call("kb.create", kb=name, durable=name != "Z")
    everything = sorted(names + ["default", "k"])
    assert near.call("kb.list")["kbs"] == far.call("kb.list")["kbs"] == everything
    assert {near.error("kb.create", kb=name).kind for name in everything} == {"exists"}
    assert far.error("kb.info", kb="none").kind == "not_found"
    assert far.error("kb.create", kb="copy", **{"from": "none"}).kind == "not_found"
    assert far.error("kb.create", kb="Z", **{"from": "k"}).kind == "exists"
    far.call("kb.create", kb="copy", **{"from": "k"})
    assert far.call("label", kb="copy", goal="x")["sets"] == [["A"]]
    for name in names + ["copy"]:
        near.call("kb.drop", kb=name)
        assert far.error("kb.info", kb=name).kind == "not_found"
    assert far.call("kb.list")["kbs"] == ["default", "k"]
    near.call("kb.create", kb="Z")
    assert owner_of(far, "Z") == peer(near)
    far.call("justify", **FACT)
    assert near.call("kb.info")["statements"] == 1


@pytest.mark.threads
def test_of_two_who_create_one_name_at_once_one_wins(pair):
    for n in range(30):
        sent = [(client, client.send("kb.create", kb=f"n{n}")) for client in pair]
        kinds = []
        for client, request in sent:
            try:
                kinds.append(client.result(request) and "made")
            except RpcError as error:
                kinds.append(error.kind)
        assert sorted(kinds) == ["exists", "made"]


@pytest.mark.threads
def test_pipelined_calls_keep_their_order_through_another_daemon(pair):
    near, far = pair
    make_base(far, "own")
    sent = [(n, far.send("justify", kb=kb, antecedents=["A"], consequent=f"y{n}"),
             far.send("label", kb=kb, goal=f"y{n}") if n % 7 == 0 else None)
            for n in range(100) for kb in ("k", "own")]
    for n, write, read in sent:
        assert far.result(write)["id"] == n + 2
        assert not read or far.result(read)["sets"] == [["A"]]
    batch = [json.loads(far.line("kb.info", kb=kb)) for kb in ("k", "own", "none")]
    del batch[1]["id"]
    batch.insert(0, {"jsonrpc": "2.0", "method": "justify", "params": {"kb": "k", **FACT}})
    replies = far.raw(json.dumps(batch).encode() + b"\n")
    found, missing = sorted(replies, key=lambda each: each["id"])
    assert found["result"]["statements"] == 102 and missing["error"]["data"]["kind"] == "not_found"
    assert http_client.call(far.daemon.http, "/rpc/k", "kb.info")["daemon"] == peer(near)


@pytest.mark.threads
def test_streams_parts_progress_and_cancel_go_through_another_daemon(pair):
    near, far = pair
    far.call("load", kb="k", format="base", text="B -", more=True)
    far.call("load", kb="k", format="base", text="> x\n")
    request = far.send("label", kb="k", goal="x", stream=True)
    assert far.result(request)["count"] == 2
    assert {note["params"]["id"] for note in far.notifications} == {request}
    assert sorted(each for note in far.notifications for each in note["params"]["sets"]) == [
        ["A"], ["B"]]
    far.notifications.clear()
    http_client.add_endless_base(near)
    request = far.send("nogoods", kb="endless", progress=True)
    assert far.notification()["params"]["id"] == request
    assert far.call("cancel", id=request)["cancelled"]
    with pytest.raises(RpcError, match="cancelled"):
        far.result(request)
    far.send("consistent", kb="endless")
    wait_until(lambda: counter(near, "running"))
    far.close()
    wait_until(lambda: not counter(near, "running"), "the query of a client that has gone")


def test_watches_on_two_daemons_have_ids_of_their_own(pair):
    near, far = pair
    make_base(far, "own")
    ids = {kb: far.call("watch", kb=kb, goal="x")["watch"]
           for kb in ("k", "own")}
    assert len(set(ids.values())) == 2
    for kb, watch in ids.items():
        near.call("justify", kb=kb, antecedents=["B"], consequent="x")
        change = far.notification()["params"]
        assert (change["watch"], change["added"]) == (watch, [["B"]])
    far.call("unwatch", watch=ids["k"])
    assert counter(near, "watches") == 0 and counter(far, "watches") == 1
    assert far.error("unwatch", watch=ids["k"]).kind == "not_found"


def test_a_watch_is_moved_and_synced_through_another_daemon(pair):
    far = pair[1]
    watch = far.call("watch", kb="k", method="context", environment=["B"])["watch"]
    sent = [far.send("watch.move", watch=watch, environment=["A"]),
            far.send("watch.sync", watch=watch)]
    assert [far.result(request) for request in sent] == [{}, {"revision": 1}]
    change, = (each["params"] for each in far.notifications)
    assert (change["watch"], change["added"], change["removed"]) == (watch, ["A", "x"], ["B"])
    far.call("unwatch", watch=watch)
    assert far.error("watch.move", watch=watch, environment=[]).kind == "not_found"


@pytest.mark.threads
@pytest.mark.parametrize("end", ["stop", "kill"])
def test_sessions_and_keys_move_with_the_base_and_watches_end(cluster, end):
    first, second = (cluster.start(lease_ms=1000) for _ in range(2))
    near, far = first.connect(), second.connect()
    results, before = write_all(near), state(near)
    near.call("kb.create", kb="passing", durable=False)
    watch = far.call("watch", kb="k", goal="b")["watch"]
    getattr(first, end)()
    ending = far.notification()
    assert ending["method"] == "watch.ended"
    assert (ending["params"]["watch"], ending["params"]["reason"]) == (watch, "moved")
    assert write_all(far) == repeated(results)
    assert state(far) == ({**before[0], "daemon": peer(far)}, before[1])
    assert far.error("kb.info", kb="passing").kind == "not_found"
    assert far.call("kb.list")["kbs"] == ["default", "k"]
    far.call("kb.create", kb="passing")


def test_a_base_follows_its_calls_but_does_not_bounce(cluster):
    near, far = (cluster.start(move_after_ms=500).connect() for _ in range(2))
    for kb, durable in (("k", True), ("passing", False), ("watched", True)):
        make_base(near, kb, durable=durable)
    near.call("watch", kb="watched", goal="x")
    until = time.monotonic() + 1
    while time.monotonic() < until:
        assert owner_of(near, "k") == owner_of(far, "k") == peer(near)
        assert owner_of(far, "passing") == owner_of(far, "watched") == peer(near)
    writes = []
    wait_until(lambda: writes.append(far.call("justify", kb="k", **FACT)["id"])
               or owner_of(far, "k") == peer(far))
    assert writes == list(range(2, 2 + len(writes)))
    assert owner_of(near, "k") == peer(far) and counter(near, "releases") == 1


def test_a_daemon_serves_more_bases_than_its_memory_holds(cluster):
    client = cluster.start(max_memory="6M").connect()
    for n in range(24):
        client.call("kb.create", kb=f"b{n}")
        text = "".join(f"A{n} -> symbol_{i:040};\n" for i in range(4000))
        client.call("load", kb=f"b{n}", format="base", text=text)
    assert counter(client, "bases") < 24
    for n in range(24):
        assert client.call("label", kb=f"b{n}", goal=f"symbol_{7:040}")["sets"] == [[f"A{n}"]]
    assert counter(client, "loads") > 10


def test_a_small_daemon_neither_draws_nor_keeps_a_base_that_it_cannot_hold(cluster):
    owner = cluster.start(move_after_ms=1)
    near, small = owner.connect(), cluster.start(max_memory="2M").connect()
    near.call("kb.create", kb="k")
    near.call("load", kb="k", format="base",
              text="".join(f"A -> symbol_{i:0200};\n" for i in range(15000)))
    assert small.error("export", kb="k", format="json").kind == "exhausted"
    assert {owner_of(small, "k") for _ in range(50)} == {peer(near)}
    near = owner.restart().connect()
    assert small.error("kb.info", kb="k").kind == "exhausted"
    assert owner_of(near, "k") == peer(near)
    assert owner_of(small, "k") == peer(near)


def test_max_bases_bounds_those_in_memory(cluster):
    client = cluster.start(max_bases=3).connect()
    for n in range(8):
        make_base(client, f"b{n}")
    client.call("kb.create", kb="copy", **{"from": "b0"})
    assert [client.call("kb.info", kb=f"b{n}")["statements"] for n in range(8)] == [1] * 8
    for n in range(3):
        client.call("kb.create", kb=f"passing{n}", durable=False)
    assert "max_bases" in client.error("kb.info", kb="b0").message


def test_the_port_for_peers_takes_no_token_of_a_client(pair):
    host, port = peer(pair[0]).split(":")
    stranger = Client((host, int(port)))
    pair[0].daemon.clients.append(stranger)
    assert stranger.error("kb.list").kind == "unauthorized"
    assert stranger.error("auth", token=pair[0].daemon.token).kind == "unauthorized"
