"""An engine's step, a write and a question, on a base and on one 100 times larger.

Both daemons take turns on one core, so that they meet the same machine. Times are the daemon's
own processor time. Arguments, if any, pick shapes and steps by a part of their names.
"""
import itertools
import os
import pathlib
import random
import statistics
import sys
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[2] / "integration"))
from harness import Daemon  # noqa: E402

SIZES = 200, 20000  # in parts, each of about ten statements
FRESH = (f"new{number}" for number in itertools.count())


def rule(head, *body):
    return {"antecedents": body, "consequent": head}


# What joins part p to the rest of the base.
SHAPES = {
    "parts apart": lambda p: [rule(f"in{p}", f"A{p}")],
    "one assumption": lambda p: [rule(f"in{p}", f"A{p}", "Mains")],
    "a ring of nogoods": lambda p: [rule(f"in{p}", f"A{p}"), rule(None, f"C{p}", f"D{p + 1}")],
    "a tree": lambda p: [rule(f"in{p}", f"A{p}", f"in{p // 4}" if p else "Mains")],
    "a chain": lambda p: [rule(f"bus{p}", f"bus{p - 1}" if p else "Mains"),
                          rule(f"in{p}", f"A{p}", f"bus{p}")],
    "disjunctions": lambda p: [rule(f"in{p}", f"A{p}", "Mains"),
                               {"clause": [f"-out{p}", f"left{p}", f"left{p + 1}"]}],
}


def build(client, parts, join):
    client.call("assume", assumptions=[{"literal": "Mains", "probability": 0.99}])
    for first in range(0, parts, 1000):
        some = range(first, min(parts, first + 1000))
        client.call("add", statements=[statement for p in some for statement in [
            *join(p), rule(f"x{p}", f"in{p}", f"B{p}"), rule(f"x{p}", f"in{p}", f"C{p}"),
            rule(f"y{p}", f"x{p}"), rule(f"z{p}", f"y{p}", f"in{p}"), rule(f"w{p}", f"z{p}"),
            rule(f"out{p}", f"w{p}", f"y{p}"), rule(f"odd{p}", f"D{p}", f"x{p}"),
            rule(None, f"odd{p}", f"C{p}")]],
            assumptions=[{"literal": f"{letter}{p}", "probability": 0.9}
                         for p in some for letter in "ABCD"])
    client.call("session.open", session="s")


def extend(client, p):
    goal = next(FRESH)
    client.call("justify", **rule(goal, f"out{p}"))
    return goal


def environment(p):
    return [f"A{p}", f"B{p}", "Mains"]


def observe(client, p):
    client.call("session.observe", session="s", literals=[f"B{p}"])
    client.call("label", goal=extend(client, p), session="s")
    client.call("session.undo", session="s")


def retract(client, p):
    added = client.call("justify", **rule(None, f"out{p}", f"B{p}"))["id"]
    client.call("label", goal=f"out{p}")
    client.call("retract", ids=[added])


STEPS = {
    "label": lambda c, p: c.call("label", goal=extend(c, p)),
    "label in a session": observe,
    "label given a node": lambda c, p: c.call("label", goal=extend(c, p), given=[f"x{p}"]),
    "label of a negation": lambda c, p: (extend(c, p), c.call("label", goal=f"-odd{p}")),
    "nogood, label, retract": retract,
    "nogoods over": lambda c, p: (extend(c, p), c.call("nogoods", over=[f"{x}{p}" for x in "ACD"])),
    "belief": lambda c, p: c.call("belief", goal=extend(c, p)),
    "negative context": lambda c, p: (
        extend(c, p), c.call("context", environment=[f"A{p}", f"D{p}"], negative=True)),
    "nogoods containing": lambda c, p: (extend(c, p), c.call("nogoods", containing=[f"D{p}"])),
    "entails": lambda c, p: c.call("entails", goal=extend(c, p), environment=environment(p),
                                   witness=False),
    "explain": lambda c, p: c.call("explain", goal=extend(c, p), environment=[f"A{p}", f"C{p}"]),
    "context": lambda c, p: (extend(c, p), c.call("context", environment=[f"A{p}", f"D{p}"])),
}


def processor_seconds(daemon):
    tasks = pathlib.Path(f"/proc/{daemon.process.pid}/task").glob("*/schedstat")
    return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9


def time_batch(daemon, client, step, parts, rng):
    start, until, count = processor_seconds(daemon), time.monotonic() + 0.1, 0
    while count < 200 and (not count or time.monotonic() < until):
        step(client, rng.randrange(parts))
        count += 1
    return (processor_seconds(daemon) - start) / count


def compare(name, rigs, step):
    rng = random.Random(1)
    rounds = [[time_batch(daemon, client, step, parts, rng) for daemon, client, parts in rigs]
              for _ in range(4)]
    small, large = map(statistics.median, zip(*rounds[1:]))
    print(f"{name:44}{small * 1e6:9.0f} us{large * 1e6:9.0f} us{large / small:8.1f}", flush=True)


def watch_all(client, parts):
    for first in range(0, parts, 100):
        for request in [client.send("watch", goal=f"out{p}") for p in range(first, first + 100)]:
            client.result(request)


def touch_a_watch(client, p):
    client.call("add", assumptions=[name := next(FRESH)], statements=[rule(f"out{p}", name)])
    client.notification()


def feed(client, p):
    extend(client, p)
    client.notification()


def picked(names):
    return [name for name in names if any(word in name for word in sys.argv[1:])] or names


def main():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    print(f"{'shape: step':44}{'small':>12}{'100 times':>12}{'ratio':>8}")
    for shape in picked(SHAPES):
        with Daemon("--in-memory") as small, Daemon("--in-memory") as large:
            rigs = [(one, one.connect(), parts) for one, parts in zip((small, large), SIZES)]
            for _, client, parts in rigs:
                build(client, parts, SHAPES[shape])
            for name in picked([*STEPS, "watched label", "watched supported"]):
                for _, client, parts in rigs:
                    if name == "watched label":
                        watch_all(client, parts)
                    if name == "watched supported":
                        client.call("watch", method="supported", prefix="new")
                step = STEPS.get(name, touch_a_watch if name == "watched label" else feed)
                compare(f"{shape}: {name}", rigs, step)


if __name__ == "__main__":
    main()
