"""Clients write and read 100 bases while daemons are killed, frozen, stopped and added, and the
database is restarted. Some go through HAProxy, and some to any daemon, which passes calls on."""
import collections
import concurrent.futures
import contextlib
import http.client
import itertools
import threading
import time

import pytest

import http_client
from haproxy import before_cluster
from harness import Client, Daemon, RpcError, wait_until
from history import DONE, REFUSED, UNKNOWN, Read, Write, anomalies
from postgres import Cluster, Postgres, freeze, thaw
from scale import scaled, seeded

BASES = [f"base{n}" for n in range(100)]
LEASE = 1.0
BROKEN = (OSError, ValueError, http.client.HTTPException)  # a kill may cut a reply in two
now = time.monotonic


def names_in(result):
    assert result["complete"]
    return frozenset(name for name, in result["sets"])


def adding(name):
    return {"assumptions": [name], "statements": [{"antecedents": [name], "consequent": "x"}]}


class Run:
    def __init__(self, cluster):
        self.cluster, self.random = cluster, seeded("faults")
        # Bases also move for want of room, and after their calls.
        self.daemons = [cluster.start(http=True, tcp=True, lease_ms=int(1000 * LEASE), max_bases=40,
                                      move_after_ms=500) for _ in range(4)]
        self.daemons[-1].stop()
        self.proxy, self.lines = cluster.enter_context(before_cluster(self.daemons))
        self.writes, self.reads = ({kb: [] for kb in BASES} for _ in range(2))
        self.is_over, self.serials = threading.Event(), itertools.count()
        self.outcomes = collections.Counter()

    def write(self, call, kb, has_key):
        """With a key it is sent until it is acknowledged, and without one only once."""
        name, start = f"W{next(self.serials)}", now()
        params = {**adding(name), **({"key": name} if has_key else {})}
        while True:
            fate, result = self.attempt(call, "add", kb=kb, **params)
            if fate == DONE or not has_key:
                break
        self.outcomes["repeated"] += result.get("repeated", False)
        self.writes[kb].append(Write(name, start, now(), fate, *result.get("ids", [])))

    def read(self, call, kb):
        start = now()
        fate, result = self.attempt(call, "label", kb=kb, goal="x")
        if fate == DONE:
            self.reads[kb].append(Read(start, now(), names_in(result)))

    def attempt(self, call, method, **params):
        try:
            return DONE, call(method, **params)
        except RpcError as error:
            assert error.kind in ("storage", "internal", "cancelled", "too_large"), error
            fate, cause = UNKNOWN if error.kind == "internal" else REFUSED, error.kind
        except BROKEN:
            fate, cause = UNKNOWN, "broken"
        self.outcomes[cause] += 1
        time.sleep(0.02)
        return fate, {}

    def insist(self, method, **params):
        return wait_until(lambda: self.attempt(self.by_proxy, method, **params)[1], method)

    def by_proxy(self, method, kb, **params):
        return http_client.call(self.proxy, f"/rpc/{kb}", method, **params)

    def work(self, number):
        random, client = seeded("client", number), None

        def directly(method, **params):
            nonlocal client
            client = client or Client(random.choice(self.daemons).path)
            try:
                return client.call(method, **params)
            except BROKEN:
                client = client.close()
                raise
        call = directly if number % 2 else self.by_proxy
        while not self.is_over.wait(0.002):
            kb, choice = random.choice(BASES[:random.choice([4, 100])]), random.random()
            if choice < (0.1 if len(self.writes[kb]) > 300 else 0.5):
                self.write(call, kb, has_key=random.random() < 0.8)
            else:
                self.read(call, kb)
            if client and random.random() < 0.01:
                client = client.close()
        if client:
            client.close()

    def follow(self, kb):
        """Each state of a watch counts as a read that began when the watch was opened."""
        while not self.is_over.wait(0.02):
            start, suppress = now(), contextlib.suppress(RpcError, *BROKEN)
            with suppress, contextlib.closing(Client(self.lines)) as client:
                client.call("auth", token=Daemon.token)
                names = names_in(client.call("watch", kb=kb, goal="x"))
                while not self.is_over.is_set():
                    self.reads[kb].append(Read(start, now(), names))
                    news = client.notification()["params"]
                    if "reason" in news:
                        assert news["reason"] == "moved", news
                        self.outcomes["moved"] += 1
                        break
                    assert not news["removed"]
                    names |= {name for name, in news["added"]}

    def victim(self):
        return self.random.choice([daemon for daemon in self.daemons if daemon.process])

    def add(self):
        next(daemon for daemon in self.daemons if not daemon.process).start()

    def kill(self):
        self.victim().kill()
        time.sleep(self.random.uniform(0, 2 * LEASE))
        self.add()

    def replace(self):
        self.add()
        time.sleep(self.random.uniform(0, LEASE))
        self.victim().stop()

    def stall(self):
        """For about a lease, so that its renewal races its deposition."""
        victim = self.victim()
        freeze(victim)
        time.sleep(self.random.uniform(0.7, 1.4) * LEASE)
        thaw(victim)

    def freeze(self):
        """Reads wait in its socket, about bases that it had and that have since been written."""
        victim = self.victim()
        other = next(each for each in self.daemons if each.process and each is not victim).connect()
        client, own = victim.connect(), []
        peer = client.call("server.info")["peer"]
        for kb in self.random.sample(BASES, 30):
            if self.attempt(client.call, "kb.info", kb=kb)[1].get("daemon") == peer:
                own.append(kb)
        freeze(victim)
        for kb in own + BASES[:1]:
            self.write(other.call, kb, has_key=True)
        sent = [(kb, now(), client.send("label", kb=kb, goal="x")) for kb in own]
        thaw(victim)
        for kb, start, request in sent:
            fate, result = self.attempt(lambda _: client.result(request), "label")
            if fate == DONE:
                self.outcomes["reads after a thaw"] += 1
                self.reads[kb].append(Read(start, now(), names_in(result)))
        client.close()
        other.close()

    def restart_database(self):
        self.cluster.postgres.stop(crash=self.random.random() < 0.5)
        time.sleep(self.random.uniform(0, 2 * LEASE))
        self.cluster.postgres.start()

    def make_trouble(self, rounds):
        faults = [self.kill, self.replace, self.stall, self.freeze, self.restart_database]
        for _ in range(rounds):
            for fault in self.random.sample(faults, len(faults)):
                time.sleep(self.random.uniform(0.2, 1))
                fault()
                self.write(self.by_proxy, BASES[0], has_key=True)

    def final(self, kb):
        listed = self.insist("statements", kb=kb, limit=10**6)
        return [(each["id"], each["antecedents"][0]) for each in listed["statements"]]


@pytest.mark.threads
def test_no_write_is_lost_or_doubled_and_no_read_is_stale():
    rounds = scaled(1, 20)
    with Postgres() as postgres, Cluster(postgres) as cluster:
        run = Run(cluster)
        for kb in BASES:
            run.insist("kb.create", kb=kb, key="made")
        with concurrent.futures.ThreadPoolExecutor(8) as pool:
            clients = [pool.submit(run.work, number) for number in range(6)]
            clients.append(pool.submit(run.follow, BASES[0]))
            try:
                run.make_trouble(rounds)
            finally:
                run.is_over.set()
                for daemon in run.daemons:
                    thaw(daemon)
            run.write(run.by_proxy, BASES[0], has_key=True)  # which wakes the watcher
            for client in clients:
                client.result()
        # What counts is in the database, and not in a daemon's memory.
        for daemon in run.daemons:
            daemon.stop()
        for daemon in run.daemons[:2]:
            daemon.start()
        for kb in BASES:
            assert list(anomalies(run.writes[kb], run.reads[kb], run.final(kb))) == [], kb
    done = sum(write.fate == DONE for writes in run.writes.values() for write in writes)
    reads = sum(map(len, run.reads.values()))
    print(f"{5 * rounds} faults, {done} acknowledged writes, {reads} reads, {dict(run.outcomes)}")
    assert done > 20 * rounds and reads > 20 * rounds


A, B = Write("A", 0, 1, DONE, 1), Write("B", 2, 3, DONE, 2)


@pytest.mark.parametrize("writes, reads, final, words", [
    ([A, B], [], [(1, "A")], "lost"),
    ([A, B], [], [(1, "A"), (3, "B")], "lost"),
    ([A._replace(id=2)], [], [(1, "A"), (2, "A")], "2 times"),
    ([A._replace(fate=REFUSED)], [], [(1, "A")], "has happened"),
    ([A], [], [(1, "A"), (2, "C")], "nobody"),
    ([A, B], [Read(4, 5, {"A"})], [(1, "A"), (2, "B")], "stale"),
    ([A._replace(fate=UNKNOWN)], [Read(1, 2, {"A"}), Read(3, 4, set())], [(1, "A")], "stale"),
    ([A, B], [Read(0, 5, {"B"})], [(1, "A"), (2, "B")], "no state"),
    ([A, B], [Read(0, 1, {"A", "B"})], [(1, "A"), (2, "B")], "later write"),
])
def test_the_check_of_a_history_sees_each_anomaly(writes, reads, final, words):
    found, = anomalies(writes, reads, final)
    assert words in found
