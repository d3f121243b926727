"""Endless cycles of add, query and retract must leave nothing behind, in memory or on disk."""
import pathlib
import re

from harness import BUILD, Daemon
from scale import scaled

CLIENTS, BURST, PERIODS = 10, 10, 10
MIB = 1 << 20


def resident_bytes(daemon):
    status = pathlib.Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.search(r"VmRSS:\s*(\d+) kB", status)[1]) * 1024


def stored_bytes(daemon):
    """The write-ahead log fills at a pace of its own, so it is only held to a bound."""
    store = (daemon.state / "atms.db").stat().st_size
    assert sum(file.stat().st_size for file in daemon.state.iterdir()) < store + 8 * MIB
    return store


def send_burst(client, first):
    """Every cycle brings a new symbol and a new informant, so that those must go again too."""
    lines, labels = [], []
    for cycle in range(first, first + BURST):
        symbol = f"passing-symbol-{cycle}"
        lines.append(client.line("add", statements=[
            {"antecedents": ["A", "lasting"], "consequent": symbol, "informant": symbol}]))
        lines.append(client.line("label", goal=symbol))
        labels.append(client.last_id)
        lines.append(client.line("retract", informant=symbol))
    client.socket.sendall(b"".join(lines))
    return labels


def check_burst(client, labels):
    for label in labels:
        assert len(client.result(label - 1)["ids"]) == 1
        assert client.result(label)["sets"] == [["A", "B"]]
        assert client.result(label + 1)["retracted"] == 1


def assert_flat(name, samples, slack):
    """The first periods may warm up. After them, no peak passes the earlier ones by `slack`."""
    print(f"{name}, in KiB:", *(sample // 1024 for sample in samples))
    assert max(samples[PERIODS // 2:]) <= max(samples[:PERIODS // 2]) + slack, name


def test_memory_and_store_stop_growing():
    cycles = scaled(6000, 1_000_000)
    resident, metered, stored = [], [], []
    with Daemon(settings={"max_cache": "256K"}) as daemon:
        clients = [daemon.connect() for _ in range(CLIENTS)]
        clients[0].call("add", assumptions=["A", "B"],
                        statements=[{"antecedents": ["B"], "consequent": "lasting"}])
        for done in range(0, cycles, CLIENTS * BURST):
            bursts = [send_burst(client, done + i * BURST) for i, client in enumerate(clients)]
            for client, labels in zip(clients, bursts):
                check_burst(client, labels)
            if (done + CLIENTS * BURST) % (cycles // PERIODS) == 0:
                resident.append(resident_bytes(daemon))
                metered.append(clients[0].call("server.info")["counters"]["memory_bytes"])
                stored.append(stored_bytes(daemon))
        info = clients[0].call("kb.info")
        assert (info["statements"], info["symbols"]) == (1, 3)
    assert_flat("metered memory", metered, scaled(MIB // 4, MIB))
    assert_flat("the store", stored, scaled(MIB // 4, MIB))
    if BUILD.name not in ("asan", "tsan"):  # they hold freed memory back
        assert_flat("resident memory", resident, 2 * MIB)
