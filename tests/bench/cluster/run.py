"""The cost of PostgreSQL beside SQLite, that of a hop between daemons, and the time of a failover.

Both stores sync to the disk of the temporary folder, and all settings are the defaults.
"""
import itertools
import statistics
import threading
import time

import http_client
from haproxy import before_cluster
from harness import Daemon
from postgres import Cluster, Postgres

ROUNDS, WRITES, FAILOVERS = 5, 200_000, 3
now = time.perf_counter


def justifications(client, bases, count):
    """Chains of 20, as in the benchmark of latency."""
    return [client.line("justify", kb=bases[i % len(bases)], consequent=f"n{i}",
                        antecedents=[f"n{i - 1}" if i % 20 else "A", "B"]) for i in range(count)]


def rate(client, lines):
    sender = threading.Thread(target=client.socket.sendall, args=[b"".join(lines)])
    start, answered = now(), 0
    sender.start()
    while answered < len(lines):
        replies = client.socket.recv(1 << 20)
        assert replies and b'"error"' not in replies, replies[:300]
        answered += replies.count(b"\n")
    sender.join()
    return len(lines) / (now() - start)


def microseconds(client, lines):
    times = []
    for line in lines:
        start = now()
        client.socket.sendall(line)
        reply = client.socket.recv(1 << 16)
        times.append(now() - start)
        assert b'"result"' in reply, reply
    return 1e6 * statistics.median(times)


def measure(client, maker, name):
    """A hop's rates are so much lower that it gets fewer calls."""
    count = WRITES if client is maker else WRITES // 50
    bases = [f"{name}-{n}" for n in range(101)]
    for kb in bases:
        maker.call("kb.create", kb=kb)
    maker.call("assume", kb=bases[0], assumptions=["A", "B"])
    label = client.line("label", kb=bases[0], goal="n19")
    figures = {
        "pipelined justify, a second": rate(client, justifications(client, bases[:1], count)),
        "the same over 100 bases": rate(client, justifications(client, bases[1:], count)),
        "justify alone, us": microseconds(client, justifications(client, bases[1:2], 100)),
        "a cached label, us": microseconds(client, [label] * 3000),
        "pipelined cached labels, a second": rate(client, [label] * count)}
    for kb in bases:
        maker.call("kb.drop", kb=kb)
    return figures


def compare(cluster):
    with Daemon() as single:
        alone, near, far = single.connect(), cluster.start().connect(), cluster.start().connect()
        pairs = [(alone, alone), (near, near), (far, near)]
        rounds = [[measure(*pair, f"r{n}") for pair in pairs] for n in range(ROUNDS)]
    print(f"{'':36}{'SQLite':>12}{'PostgreSQL':>12}{'ratio':>8}{'with a hop':>12}")
    for row in rounds[0][0]:
        sqlite, shared, hop = (statistics.median(each[row] for each in column)
                               for column in zip(*rounds))
        print(f"{row:36}{sqlite:>12,.1f}{shared:>12,.1f}{shared / sqlite:>8.2f}{hop:>12,.1f}")


def time_failover(cluster):
    daemons = [cluster.start(http=True, tcp=True) for _ in range(3)]
    bases, times = [f"base{n}" for n in range(100)], []
    with before_cluster(daemons) as (proxy, _):
        def call(kb, method, **params):
            return http_client.call(proxy, f"/rpc/{kb}", method, **params)
        for kb in bases:
            call(kb, "kb.create")
            call(kb, "load", format="base", text="".join(f"A -> n{i};" for i in range(1000)))
        for victim in itertools.islice(itertools.cycle(daemons), FAILOVERS):
            peer = victim.connect().call("server.info")["peer"]
            lost = [kb for kb in bases if call(kb, "kb.info")["daemon"] == peer]
            start = now()
            victim.kill()
            for kb in lost:
                call(kb, "justify", antecedents=[], consequent="x")
            times.append(f"{now() - start:.2f} s for {len(lost)}")
            victim.start()
    print("a killed daemon's bases have all taken a write again:", ", ".join(times))


def main():
    with Postgres(syncs=True) as postgres:
        for benchmark in (compare, time_failover):
            with Cluster(postgres) as cluster:
                benchmark(cluster)


if __name__ == "__main__":
    main()
