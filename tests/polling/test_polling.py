"""Every query, on wide, deep and dense bases, in a daemon that aborts if one stops polling.

ATMS_TEST_EFFORT gives each query more time, and so takes it further."""
import os
import re
import subprocess

import pytest

from harness import BUILD, Daemon, RpcError

SIZE = 30000
TIMEOUT_MS = 120 * int(os.environ.get("ATMS_TEST_EFFORT", "1"))
NAMES = [f"A{i}" for i in range(SIZE)]
PAIRS = list(zip(NAMES, NAMES[1:]))


def rule(consequent, *antecedents):
    return {"consequent": consequent, "antecedents": list(antecedents)}


def clause(*literals):
    return {"clause": list(literals)}


BASES = {
    "wide clause": lambda: [clause(*NAMES), rule("g", "A0")],
    "wide rule": lambda: [rule("g", *NAMES), rule(None, "g", "A0")],
    "wide cases": lambda: [clause("-A0", *(f"y{a}" for a in NAMES)),
                           *(rule("g", f"y{a}", "A1") for a in NAMES)],
    "wide formula": lambda: [{"formula": "g <-> " + " ^ ".join(NAMES[:SIZE // 4])}],
    "deep rules": lambda: [rule("nA0", "A0"), *(rule(f"n{b}", f"n{a}", b) for a, b in PAIRS),
                           rule("g", "n" + NAMES[-1])],
    "deep equivalences": lambda: [rule("g", "A1"), clause("p", "q"),
                                  *({"formula": f"{a} <-> {b}"} for a, b in PAIRS)],
    "dense star": lambda: [rule("g", "A1"), *(rule(None, "A0", a) for a in NAMES[1:])],
    "dense pairs": lambda: [clause("g", *NAMES[:250]), *(
        rule(None, a, b) for i, a in enumerate(NAMES[:250]) for b in NAMES[:i])],
}
NEEDED = {"goal": "g", "symbols": ["g"], "policy": "egcwa", "attitude": "pessimistic", "levels": 2,
          "preferences": [{"goal": "g"}], "choices": [["g", "A2"], NAMES],
          "controls": ["A0", "A1"], "outputs": ["g"]}
VARIANTS = [
    ("label", {"engine": "mpl", "order": "cost"}), ("label", {"over": "all"}),
    ("label", {"goal": {"cube": NAMES}}), ("diagnoses", {"order": "probability", "limit": 3}),
    ("diagnoses", {"engine": "dual", "prefer": "elitist"}), ("diagnoses", {"count_only": True}),
    ("diagnoses", {"scenarios": [["-g"], ["g"]], "max_size": 2}), ("nogoods", {"given": ["-g"]}),
    ("nogoods", {"containing": ["A1"], "prefer": "weak_worst_in"}),
    ("implicants", {"kind": "prime", "over": "all"}), ("implicants", {"kind": "cover"}),
    ("closed_world", {"policy": "gcwa"}), ("entails", {"policy": "egcwa"}),
    ("consistent", {"environment": NAMES}), ("explain", {"goal": "g", "environment": NAMES}),
    ("context", {"environment": NAMES[:2], "negative": True}),
    ("choose", {"choices": [["A1"]], "defaults": NAMES}), ("probe", {"among": "states"}),
]


def every_query(client):
    required = {
        method["name"]: {p["name"]: NEEDED[p["name"]] for p in method["params"] if p["required"]}
        for method in client.call("rpc.discover")["methods"]
        if method["tags"][0]["name"] == "query"}
    return [*required.items(), *((name, {**required[name], **more}) for name, more in VARIANTS)]


def stack(log):
    addresses = re.findall(r"atmsd\(\+(0x\w+)\)", log)
    return subprocess.run(["addr2line", "-fpise", BUILD / "atmsd", *addresses],
                          capture_output=True, text=True, stdin=subprocess.DEVNULL).stdout


@pytest.mark.parametrize("shape", BASES)
def test_no_query_stops_polling(shape):
    faults = []
    with Daemon("--in-memory", "--workers", "1", settings={"max_sets": 20000}) as daemon:
        def fill():
            client = daemon.connect()
            client.call("add", statements=BASES[shape](), assumptions=[
                {"literal": name, "probability": 0.5, "level": 1 + i % 3}
                for i, name in enumerate(NAMES)])
            return client

        client = fill()
        for method, params in every_query(client):
            try:
                client.call(method, timeout_ms=TIMEOUT_MS, **params)
            except RpcError as error:
                assert error.kind == "timeout", (method, error)
            except ConnectionError:
                faults.append(f"{method} {str(params)[:80]}\n{stack(daemon.log())}")
                daemon.kill()
                (daemon.folder / "log").write_text("")
                daemon.start()
                client = fill()
    if faults:
        pytest.fail("\n".join(faults), pytrace=False)
