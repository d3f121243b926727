"""The Python client of this checkout, and what its tests share."""
import importlib
import itertools
import os
import re
import sys

from harness import BUILD, ROOT

SOURCE = ROOT / "clients" / "python"
sys.path.insert(0, str(SOURCE))
atms = importlib.import_module("atms")

# For a Python of its own, that finds the package and the daemon.
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(SOURCE), "ATMSD": str(BUILD / "atmsd"),
               "PYTHONDONTWRITEBYTECODE": "1"}
_names = itertools.count()


def fresh_base(daemon):
    """A client of a new, empty base. A daemon is slow to start under the sanitizers."""
    name = f"base {next(_names)}"
    client = atms.connect(daemon.path, kb=name)
    client.create(name, durable=False)
    return client


def sets(*texts):
    """sets("AB", "") is the two sets {A, B} and {}."""
    return {frozenset(text) for text in texts}


def add_pigeonholes(kb, holes=14):
    """One pigeon too many: no clause-learning solver refutes it within a test's patience."""
    pigeons = range(holes + 1)
    with kb.batch() as batch:
        for pigeon in pigeons:
            batch.add(atms.clause(*(f"{pigeon} in {hole}" for hole in range(holes))))
        for hole in range(holes):
            for pair in itertools.combinations(pigeons, 2):
                batch.nogood(f"{pigeon} in {hole}" for pigeon in pair)


def promised_output(program):
    """In the docs, a comment after each `print` says what it prints."""
    return re.findall(r"print\(.*  # (.*)", program)


def busy_workers(kb):
    return kb.call("server.info")["counters"]["running"]
