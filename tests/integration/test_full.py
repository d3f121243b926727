"""A daemon whose memory is full still lets go of things, and gives back what it holds."""
import json
import resource
import subprocess

import pytest

from harness import BUILD, RpcError, wait_until
from workloads import counters


def batch(number, size=2000):
    return "".join(f"B{i % 9} n{number}.{i} -> n{number}.{i + 1};\n" for i in range(size))


def is_admitted(client, method, **params):
    try:
        client.call(method, **params)
    except RpcError as error:
        assert error.kind == "exhausted", error
        return False
    return True


def fill(client):
    """Returns the informants that it loaded under."""
    loaded, size = [], 2000
    while size:
        if is_admitted(client, "load", format="base", informant=str(len(loaded)),
                       text=batch(len(loaded), size)):
            loaded.append(str(len(loaded)))
            size = min(2000, 2 * size)  # room may come back meanwhile
        else:
            size //= 8
    return loaded


@pytest.mark.threads
def test_a_full_base_is_exported_and_gives_back_what_is_retracted(start_daemon):
    daemon = start_daemon(settings={"max_memory": "6M"})
    client = daemon.connect()
    client.call("session.open", session="s")
    client.call("session.observe", session="s", literals=["a"])
    loaded = fill(client)
    count = client.call("kb.info")["statements"]
    client = daemon.restart().connect()
    assert len(json.loads(client.call("export")["text"])["statements"]) == count
    fill(client)
    client.call("session.undo", session="s")
    client.call("unassume", assumptions=["B0"])
    assert client.call("retract", ids=list(range(1, 6001)))["retracted"] == 6000
    client.call("add", retract=list(range(6001, 8001)))
    client.call("retract", informant=loaded[4])
    assert is_admitted(client, "load", format="base", text=batch(9999, 500))
    fill(client)
    client.call("kb.drop")
    assert counters(client)["memory_bytes"] < 1 << 20


@pytest.mark.threads
def test_a_base_that_nobody_writes_is_compacted_when_memory_is_short(start_daemon):
    client = start_daemon("--in-memory", settings={"max_memory": "24M"}).connect()
    client.call("kb.create", kb="idle")
    for number in range(20):
        client.call("load", kb="idle", format="base", informant=str(number % 5 < 2),
                    text=batch(number))
    client.call("retract", kb="idle", informant="True")
    readings = []

    def has_shrunk():
        readings.append(counters(client)["memory_bytes"])
        if readings[-1] < 19 << 20:
            client.call("load", format="base", text=batch(len(readings)))
        return readings[-1] < max(readings) - (1 << 20)
    wait_until(has_shrunk, "the room to come back")
    assert max(readings) > 17 << 20
    assert client.call("kb.info", kb="idle")["statements"] == 24000


def test_a_share_of_memory_heeds_the_limit_on_address_space():
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 46, 1 << 46))
        resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))
    if BUILD.name in ("asan", "tsan"):
        pytest.skip("a sanitizer cannot start under the limit; test-polling runs this")
    shown = subprocess.run([BUILD / "atmsd", "--check-config", "--in-memory", "--socket", "/s"],
                           preexec_fn=limit, capture_output=True, text=True, check=True).stdout
    size = dict(line.split(" = ") for line in shown.splitlines() if " = " in line)["max_memory"]
    assert 200 << 20 < int(size) < 300 << 20


def test_a_daemon_that_the_system_refuses_memory_can_still_drop_a_base(daemon, client):
    if BUILD.name in ("asan", "tsan"):
        pytest.skip("a sanitizer cannot run under the limit; test-polling runs this")
    client.call("kb.create", kb="seed", durable=False)
    client.call("load", kb="seed", format="base", text=batch(0, 500))
    client.call("consistent")
    with open(f"/proc/{daemon.process.pid}/statm") as sizes:
        mapped = int(sizes.read().split()[0]) * resource.getpagesize()
    resource.prlimit(daemon.process.pid, resource.RLIMIT_AS, (mapped + (24 << 20),) * 2)
    copies = 0
    while is_admitted(client, "kb.create", kb=str(copies), durable=False, **{"from": "seed"}):
        copies += 1
    assert 0 < copies < 9000
    late = daemon.connect()
    for number in range(copies):
        late.call("kb.drop", kb=str(number))
    late.call("justify", antecedents=[], consequent="room", kb="seed")
