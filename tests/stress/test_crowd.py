"""A crowd of connections with mixed work, slow readers and sudden disconnects.

Those who wait for their answers must get the right ones, and at the end nothing is left running.
"""
import concurrent.futures
import contextlib
import http.client
import json
import resource
import socket
import struct
import threading
import time

import pytest

from harness import Client, Daemon, RpcError, wait_until
from http_client import add_endless_base
from scale import scaled, seeded

CONNECTIONS, TURNS = 500, scaled(1, 12)
FEW, MANY = 9, 40  # pairs of assumptions that clash, for 2^n diagnoses


def add_clashing_pairs(client, kb, count):
    pairs = [[f"A{i}", f"B{i}"] for i in range(count)]
    client.call("kb.create", kb=kb, durable=False)
    client.call("add", kb=kb, assumptions=[name for pair in pairs for name in pair],
                statements=[{"antecedents": pair, "consequent": None} for pair in pairs])


def own_a_base(client, name, random):
    client.call("kb.create", kb=name, durable=random.random() < 0.5)
    client.call("assume", kb=name, assumptions=["A", "B"])
    client.send("justify", kb=name, antecedents=["A"], consequent="x", informant="first")
    before = client.send("label", kb=name, goal="x")
    client.send("justify", kb=name, antecedents=["B"], consequent="x")
    client.send("retract", kb=name, informant="first")
    after = client.send("label", kb=name, goal="x")
    dropped = client.send("kb.drop", kb=name)
    assert client.result(before)["sets"] == [["A"]]
    assert client.result(after)["sets"] == [["B"]]
    client.result(dropped)


def share_a_base(client, name, random):
    added = client.call("justify", antecedents=["Shared"], consequent=name)
    assert client.call("label", goal=name)["sets"] == [["Shared"]]
    client.call("retract", ids=[added["id"]])
    assert client.call("label", goal=name)["sets"] == []


def follow_a_label(client, name, random):
    watch = client.call("watch", goal=name)["watch"]
    added = client.call("justify", antecedents=["Shared"], consequent=name)
    client.call("watch.sync", watch=watch)
    assert client.notification()["params"]["added"] == [["Shared"]]
    client.call("unwatch", watch=watch)
    client.call("retract", ids=[added["id"]])


def run_a_session(client, name, random):
    pair = random.randrange(FEW)
    client.call("session.open", kb="few", session=name)
    client.call("session.observe", kb="few", session=name, literals=[f"A{pair}"])
    assert [f"B{pair}"] in client.call("nogoods", kb="few", session=name)["sets"]
    client.call("session.close", kb="few", session=name)


def read_slowly(client, name, random):
    requests = [client.send("diagnoses", kb="few", stream=True) for _ in range(8)]
    time.sleep(random.uniform(0, 0.5))
    assert [client.result(request)["count"] for request in requests] == [2 ** FEW] * 8
    assert sum(len(note["params"]["sets"]) for note in client.notifications) == 8 * 2 ** FEW
    client.notifications.clear()


def cancel_a_query(client, name, random):
    request = client.send("consistent", kb="endless")
    time.sleep(random.uniform(0, 0.02))
    client.call("cancel", id=request)
    with pytest.raises(RpcError) as stopped:
        client.result(request)
    assert stopped.value.kind == "cancelled"


def vanish(client, name, random):
    lines = [client.line("diagnoses", kb="many", stream=True),
             client.line("nogoods", kb="endless"),
             client.line("watch", goal="anything"),
             client.line("load", format="dimacs", text="1 2", more=True),
             client.line("assume", assumptions=["Shared"]),
             client.line("interpretations", kb="few")]
    random.shuffle(lines)
    text = b"".join(lines)
    client.socket.sendall(text[:random.randint(1, len(text))])
    time.sleep(random.choice([0, 0.01, 0.1]))
    client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))


def post_over_http(daemon, random):
    with contextlib.closing(http.client.HTTPConnection(*daemon.http, timeout=120)) as web:
        web.request("POST", "/rpc/few", '{"jsonrpc": "2.0", "id": 1, "method": "diagnoses"}',
                    {"Authorization": f"Bearer {daemon.token}"})
        if random.random() < 0.7:
            assert len(json.load(web.getresponse())["result"]["sets"]) == 2 ** FEW


ROLES = [own_a_base, share_a_base, follow_a_label, run_a_session, read_slowly, cancel_a_query,
         vanish]


def connect(daemon, random):
    if random.random() < 0.5:
        return Client(daemon.path)
    client = Client(daemon.tcp)
    client.call("auth", token=daemon.token)
    return client


def play(daemon, number, client, curtain):
    random = seeded("crowd", number)
    curtain.wait()
    for turn in range(TURNS):
        role = random.choice(ROLES)
        role(client, f"c{number}_{turn}", random)
        if role is vanish:
            client.close()
            client = connect(daemon, random)
        if random.random() < 0.1:
            post_over_http(daemon, random)
        if random.random() < 0.01:
            daemon.reload()
    assert client.call("label", goal="Shared")["sets"] == [["Shared"]]
    client.close()


def is_at_rest(client):
    counters = client.call("server.info")["counters"]
    held = [counters[name] for name in ("watches", "sessions", "queued", "running")]
    return counters["connections"] == 1 and not any(held)


@pytest.mark.threads
def test_a_crowd_gets_right_answers_and_leaves_nothing_behind():
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 4096), most_files))
    settings = {"workers": 4, "max_output": "64K", "slow_query_ms": 60000}
    with Daemon(settings=settings, tcp=True, http=True) as daemon:
        client, random = daemon.connect(), seeded("crowd")
        client.call("assume", assumptions=["Shared"])
        add_clashing_pairs(client, "few", FEW)
        add_clashing_pairs(client, "many", MANY)
        add_endless_base(client)
        crowd = [connect(daemon, random) for _ in range(CONNECTIONS)]
        curtain = threading.Barrier(CONNECTIONS)
        with concurrent.futures.ThreadPoolExecutor(CONNECTIONS) as pool:
            for future in [pool.submit(play, daemon, *each, curtain) for each in enumerate(crowd)]:
                future.result()
        wait_until(lambda: is_at_rest(client), "the daemon to let go of every client")
        assert client.call("kb.list")["kbs"] == ["default", "endless", "few", "many"]
        assert client.call("kb.info")["statements"] == 0
