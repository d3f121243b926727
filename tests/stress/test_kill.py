"""SIGKILL at random moments under concurrent writers.

Each writer keeps a model of what it wrote. After a restart the daemon must hold the model as it was
after some whole write, and one no earlier than the last that was acknowledged.
"""
import collections
import concurrent.futures
import subprocess
import time
import typing

from harness import Daemon
from scale import scaled, seeded

IN_FLIGHT = 12


class State(typing.NamedTuple):
    groups: tuple = ()  # (informant, how many statements), sorted
    cost: int = 1
    observations: tuple = ()


class Writer:
    def __init__(self, name, kb):
        self.name, self.kb, self.random = name, kb, seeded("kill", name)
        self.states = [State()]  # after the last acknowledged write, and after each later one
        self.ids, self.revision, self.serial, self.acknowledged = {}, 0, 1, 0

    def set_up(self, client):
        client.call("assume", kb=self.kb, assumptions=[self.name])
        client.call("session.open", kb=self.kb, session=self.name)

    def next_write(self, state):
        """A method, its parameters, and the state that it leads to."""
        self.serial += 1
        mark, choice = f"{self.name}_{self.serial}", self.random.random()
        if len(state.groups) > 30 or (state.groups and choice < 0.15):
            gone = self.random.choice(state.groups)
            kept = tuple(group for group in state.groups if group != gone)
            return "retract", {"informant": gone[0]}, state._replace(groups=kept)
        if choice < 0.25 and len(state.observations) < 5:
            observed = state._replace(observations=state.observations + (mark,))
            return "session.observe", {"session": self.name, "literals": [mark]}, observed
        if choice < 0.35 and state.observations:
            undone = state._replace(observations=state.observations[:-1])
            return "session.undo", {"session": self.name}, undone
        size = self.random.choice([1, 3, 3, 60])
        state = state._replace(groups=tuple(sorted(state.groups + ((mark, size),))))
        if choice < 0.5:
            text = "".join(f"{mark} -> {mark}_{i};\n" for i in range(size))
            return "load", {"format": "base", "text": text, "informant": mark}, state
        statements = [{"antecedents": [self.name], "consequent": f"{mark}_{i}", "informant": mark}
                      for i in range(size)]
        assumptions = [{"literal": self.name, "cost": self.serial}]
        return ("add", {"statements": statements, "assumptions": assumptions},
                state._replace(cost=self.serial))

    def write_until_cut_off(self, client):
        sent = collections.deque()
        try:
            while True:
                for _ in range(self.random.randint(1, IN_FLIGHT) - len(sent)):
                    method, params, state = self.next_write(self.states[-1])
                    self.states.append(state)
                    sent.append((client.send(method, kb=self.kb, **params), params))
                if sent:
                    request, params = sent.popleft()
                    self.note_acknowledged(params, client.result(request))
        except (ConnectionError, ValueError):  # the kill may also cut a reply in two
            pass

    def note_acknowledged(self, params, result):
        del self.states[0]
        self.acknowledged += 1
        self.revision = max(self.revision, result.get("revision", 0))
        for given, statement in zip(result.get("ids", []), params.get("statements", [])):
            assert given not in self.ids, f"the id {given} was given twice"
            self.ids[given] = statement["consequent"]

    def check(self, client):
        listed = client.call("statements", kb=self.kb, limit=100000)
        mine = [s for s in listed["statements"] if s["informant"].startswith(self.name + "_")]
        assumptions = client.call("assumptions", kb=self.kb)["assumptions"]
        observations = client.call("session.info", kb=self.kb, session=self.name)["observations"]
        found = State(tuple(sorted(collections.Counter(s["informant"] for s in mine).items())),
                      next(a.get("cost", 1) for a in assumptions if a["literal"] == self.name),
                      tuple(literal for literal, in observations))
        assert found in self.states
        assert client.call("kb.info", kb=self.kb)["revision"] >= self.revision
        for statement in mine:
            if statement["id"] in self.ids:
                assert statement["consequent"] == self.ids[statement["id"]]
        self.states = [found]


def last_revision_seen(client, kb):
    revision = 0
    try:
        while True:
            revision = client.call("consistent", kb=kb)["revision"]
    except (ConnectionError, ValueError):
        return revision


def kill_while_starting(daemon, random):
    """Recovery writes too, so it must also bear a kill."""
    with subprocess.Popen(daemon.command, stderr=subprocess.DEVNULL) as process:
        time.sleep(random.uniform(0, 0.02))
        process.kill()


def test_every_acknowledged_write_survives_whole():
    random, rounds = seeded("kill"), scaled(8, 200)
    writers = [Writer("w0", "default"), Writer("w1", "default"), Writer("w2", "default"),
               Writer("w3", "apart")]
    with Daemon() as daemon, concurrent.futures.ThreadPoolExecutor(len(writers) + 1) as pool:
        client = daemon.connect()
        client.call("kb.create", kb="apart")
        for writer in writers:
            writer.set_up(client)
        for _ in range(rounds):
            running = [pool.submit(w.write_until_cut_off, daemon.connect()) for w in writers]
            seen = pool.submit(last_revision_seen, client, "default")
            time.sleep(random.uniform(0.005, scaled(0.25, 0.6)))
            daemon.kill()
            for future in running + [seen]:
                future.result()
            while daemon.clients:
                daemon.clients.pop().close()
            if random.random() < 0.25:
                kill_while_starting(daemon, random)
            client = daemon.start().connect()
            assert client.call("kb.info")["revision"] >= seen.result(), "a reader saw a lost write"
            for writer in writers:
                writer.check(client)
    total = sum(writer.acknowledged for writer in writers)
    print(f"{rounds} kills, {total} acknowledged writes")
    assert total > rounds
