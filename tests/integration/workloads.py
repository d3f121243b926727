"""Bases with known answers, for the tests of the server."""
import itertools
import threading

from harness import wait_until

HOLES = 13


def add_lamp(client, **where):
    client.call("add", **where,
                assumptions=[{"literal": name, "probability": 0.9} for name in ("Power", "Bulb")],
                statements=[{"antecedents": ["Power", "Bulb"], "consequent": "light"}])


def add_pairs(client, count, **where):
    """`count` nogoods {Ai, Bi}, and so 2 ** count diagnoses."""
    pairs = [[f"A{i}", f"B{i}"] for i in range(count)]
    client.call("add", **where, assumptions=sum(pairs, []),
                statements=[{"antecedents": pair, "consequent": None} for pair in pairs])


def add_pigeons(client, kb="hard", holes=14):
    """Creates a base whose consistency no search settles within a test's lifetime."""
    pigeons = range(holes + 1)
    clauses = [[f"p{p}.{h}" for h in range(holes)] for p in pigeons]
    clauses += [[f"-p{p}.{h}", f"-p{q}.{h}"]
                for h in range(holes) for p, q in itertools.combinations(pigeons, 2)]
    client.call("kb.create", kb=kb, durable=False)
    client.call("add", kb=kb, statements=[{"clause": clause} for clause in clauses])


def counters(client):
    return client.call("server.info")["counters"]


def wait_for_queries(client, count):
    """Waits until the server has exactly `count` queries in hand."""
    def has_them():
        now = counters(client)
        return now["running"] + now["queued"] == count
    wait_until(has_them, f"{count} queries")


def send_aside(client, data):
    """Sends from a thread, for more than the daemon will take while its replies are unread."""
    thread = threading.Thread(target=client.socket.sendall, args=(data,), daemon=True)
    thread.start()
    return thread


def add_costly_pigeons(client):
    """One pigeon too many. Any one may be left out, which is easy to find and hard to prove."""
    pigeons = range(HOLES + 1)
    clauses = [[f"-P{p}", *(f"p{p}.{h}" for h in range(HOLES))] for p in pigeons]
    clauses += [[f"-p{p}.{h}", f"-p{q}.{h}"]
                for h in range(HOLES) for p, q in itertools.combinations(pigeons, 2)]
    client.call("add", statements=[{"clause": clause} for clause in clauses],
                assumptions=[{"literal": f"P{p}", "cost": 10 + p} for p in pigeons])
