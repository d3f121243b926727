"""One fault at a time, of a daemon or of its database. tests/stress mixes them."""
import threading

import pytest

import http_client
from harness import RpcError, wait_until
from postgres import Cluster, Postgres, freeze, thaw
from proxy import Proxy
from test_cluster import FACT, make_base, owner_of, peer

pytestmark = pytest.mark.threads


def eventually(client, method, **params):
    def attempt():
        try:
            return client.call(method, **params)
        except RpcError as error:
            assert error.kind == "storage", error
    return wait_until(attempt, method)


@pytest.fixture
def wire(cluster):
    """A client whose daemon reaches the database through `wire.proxy`, and has the base k."""
    with Proxy(cluster.postgres.address) as proxy:
        address = proxy.listener.getsockname()
        daemon = cluster.start(store=cluster.postgres.url(address=address),
                               lease_ms=1000, http=True)
        client = daemon.connect()
        client.proxy, client.daemon = proxy, daemon
        make_base(client)
        yield client
        daemon.stop()


def test_a_frozen_owner_neither_writes_nor_answers_from_what_it_had(cluster):
    first, second = (cluster.start(lease_ms=1000) for _ in range(2))
    reader, writer, watcher, far = (each.connect() for each in (first, first, first, second))
    make_base(reader)
    make_base(reader, "passing", durable=False)
    assert reader.call("label", kb="k", goal="x")["sets"] == [["A"]]
    watcher.call("watch", kb="k", goal="x")
    freeze(first)
    assert far.call("justify", kb="k", antecedents=["B"], consequent="x")["id"] == 2
    read = reader.send("label", kb="k", goal="x")
    write = writer.send("justify", kb="k", antecedents=[], consequent="y")
    thaw(first)
    assert reader.result(read)["sets"] == [["A"], ["B"]]
    assert writer.result(write)["id"] == 3
    assert watcher.notification()["params"]["reason"] == "moved"
    assert owner_of(reader, "k") == peer(far)
    assert owner_of(far, "passing") == peer(reader)


def test_a_commit_under_an_old_epoch_is_refused(cluster):
    client = cluster.start().connect()
    make_base(client)
    cluster.sql("UPDATE atms.claims SET epoch = nextval('atms.epochs')")
    assert client.error("justify", kb="k", **FACT).kind == "storage"
    assert client.call("justify", kb="k", **FACT)["id"] == 2


@pytest.mark.parametrize("crash", [False, True])
def test_service_resumes_when_the_database_is_back(cluster, crash):
    first, second = (cluster.start(lease_ms=1000, http=True) for _ in range(2))
    near, far = first.connect(), second.connect()
    make_base(near)
    make_base(near, "passing", durable=False)
    assert http_client.fetch(first.http, "/readyz", headers={}).status == 200
    cluster.postgres.stop(crash)
    for client in (near, far):
        assert client.error("justify", kb="k", **FACT).kind == "storage"
    wait_until(lambda: http_client.fetch(first.http, "/readyz", headers={}).status == 503)
    assert near.error("label", kb="k", goal="x").kind == "storage"
    assert http_client.fetch(first.http, "/healthz", headers={}).status == 200
    cluster.postgres.start()
    assert eventually(far, "justify", kb="k", **FACT)["revision"] == 2
    assert near.call("kb.info", kb="k")["statements"] == 2
    assert eventually(far, "kb.info", kb="passing")["statements"] == 1
    assert http_client.fetch(first.http, "/readyz", headers={}).status == 200


def test_the_daemons_follow_a_standby_that_is_promoted():
    with Postgres() as primary, Postgres(standby_of=primary) as standby, Cluster(primary) as both:
        both.url = both.url.replace("@", "@%s:%d," % standby.address)
        near, far = (both.start(lease_ms=1000).connect() for _ in range(2))
        eventually(near, "kb.create", kb="k")
        assert eventually(far, "justify", kb="k", key="before", **FACT)["revision"] == 1
        primary.stop(crash=True)
        assert near.error("justify", kb="k", **FACT).kind == "storage"
        standby.sql("SELECT pg_promote()")
        assert eventually(far, "justify", kb="k", key="after", **FACT)["revision"] == 2
        later = both.start().connect()
        assert later.call("justify", kb="k", key="before", **FACT)["repeated"]


def test_a_database_that_falls_silent_is_given_up_on(wire):
    silence = threading.Event()
    wire.proxy.meddle = lambda data, is_reply: silence.wait() and data
    try:
        error = wire.error("justify", kb="k", **FACT)
        assert error.kind == "storage" and "has not happened" in error.message
        assert wire.error("label", kb="k", goal="x").kind == "storage"
        assert wire.call("ping") == {}
    finally:
        silence.set()
    assert eventually(wire, "justify", kb="k", **FACT)["revision"] == 2


def lose_commit(proxy, reaches_database, then=lambda: None):
    """Cuts the connection in place of the next commit of the symbol "marked", or of its reply."""
    def meddle(data, is_reply):
        if (b"COMMIT\0" if reaches_database else b"marked") not in data:
            return data
        proxy.meddle = lambda data, is_reply: data
        then()
        return b""
    proxy.meddle = meddle


def test_the_fate_of_a_commit_is_found_out(wire):
    lose_commit(wire.proxy, reaches_database=True)
    accepted = wire.proxy.accepted
    assert wire.call("justify", kb="k", antecedents=[], consequent="marked")["id"] == 2
    assert wire.proxy.accepted > accepted
    lose_commit(wire.proxy, reaches_database=False)
    error = wire.error("justify", kb="k", antecedents=[], consequent="marked again")
    assert error.kind == "storage" and "has not happened" in error.message
    assert wire.call("justify", kb="k", **FACT)["revision"] == 3
    assert wire.daemon.restart().connect().call("kb.info", kb="k")["statements"] == 3


@pytest.mark.parametrize("reaches_database", [True, False])
def test_a_fate_that_cannot_be_found_out_is_said_to_be_unknown(wire, reaches_database):
    lose_commit(wire.proxy, reaches_database, lambda: setattr(wire.proxy, "is_open", False))
    write = {"kb": "k", "key": "once", "antecedents": [], "consequent": "marked"}
    error = wire.error("justify", **write)
    assert error.kind == "internal" and "may or may not" in error.message
    wire.proxy.is_open = True
    again = eventually(wire, "justify", **write)
    assert (again["revision"], again.get("repeated", False)) == (2, reaches_database)
    assert eventually(wire, "kb.info", kb="k")["statements"] == 2


def test_a_daemon_that_is_cut_off_stops_answering_before_another_takes_over(cluster, wire):
    far = cluster.start(lease_ms=1000).connect()
    wire.call("watch", kb="k", goal="x")
    wire.proxy.is_open = False
    wire.proxy.cut()
    eventually(far, "justify", kb="k", key="once", antecedents=["B"], consequent="x")
    assert wire.error("label", kb="k", goal="x").kind == "storage"
    assert wire.notification()["params"]["reason"] == "moved"
    wire.proxy.is_open = True
    assert eventually(wire, "label", kb="k", goal="x")["sets"] == [["A"], ["B"]]


def test_a_damaged_base_is_refused_and_the_others_are_served(cluster):
    daemon = cluster.start()
    for kb in ("k", "sound"):
        make_base(daemon.connect(), kb)
    cluster.sql("UPDATE atms.records SET bytes = bytes || 'x' WHERE id >> 32 ="
                " (SELECT id FROM atms.bases WHERE name = 'k')")
    client = daemon.restart().connect()
    error = client.error("kb.info", kb="k")
    assert error.kind == "storage" and "checksum" in error.message
    assert client.error("kb.create", kb="k").kind in ("storage", "exists")
    assert client.call("kb.info", kb="sound")["statements"] == 1
