"""The methods as the wire shows them."""
import random

import pytest

from workloads import add_lamp, add_pairs, counters


def test_writes_return_ids_and_revisions(client):
    assert client.call("justify", antecedents=["a"], consequent="b", informant="rule") == {
        "id": 1, "revision": 1}
    assert client.call("add", retract=[1], if_revision=1, assumptions=["A"], statements=[
        {"clause": ["a"], "informant": "rule"}, {"formula": "a | b", "informant": "rule"}]) == {
        "ids": [2, 3], "revision": 2}
    assert client.call("retract", informant="rule") == {"retracted": 2, "revision": 3}
    assert client.call("unassume", assumptions=["A"]) == {"revision": 4}
    assert client.call("kb.info") == {"revision": 4, "durable": True, "horn": True, "symbols": 0,
                                      "assumptions": 0, "statements": 0, "sessions": []}


def test_bases_are_created_copied_and_dropped(client):
    add_lamp(client)
    client.call("session.open", session="s")
    client.send("kb.create", kb="copy", durable=False, **{"from": "default"})
    assert client.call("kb.list") == {"kbs": ["copy", "default"]}
    assert client.call("kb.drop") == {"revision": 2}
    info = client.call("kb.info")
    assert (info["statements"], info["sessions"]) == (0, [])
    assert client.call("justify", antecedents=[], consequent="a")["id"] == 2
    assert client.call("label", kb="copy", goal="light")["sets"] == [["Bulb", "Power"]]
    client.call("kb.drop", kb="copy")
    client.call("kb.create", kb="copy")
    assert client.call("label", kb="copy", goal="light")["sets"] == []
    assert client.error("kb.create", kb="new", **{"from": "absent"}).kind == "not_found"


def test_listings_are_sorted_filtered_and_paged(client):
    client.call("add", assumptions=["b", "-b", "+", "é", "-a"], statements=[
        {"antecedents": ["alpha"], "consequent": "beta"}, {"clause": ["-beta", "gamma"]},
        {"clause": ["gone"]}])
    client.call("retract", ids=[3])

    def listed(method, key=None, **params):
        result = client.call(method, **params)
        return [entry[key] if key else entry for entry in result[method]], result["total"]
    assert listed("symbols") == (["+", "a", "alpha", "b", "beta", "gamma", "é"], 7)
    assert listed("symbols", offset=2, limit=2) == (["alpha", "b"], 7)
    assert listed("symbols", offset=2 ** 64 - 1) == ([], 7)
    assert listed("symbols", prefix="b") == (["b", "beta"], 2)
    assert listed("symbols", search="mm") == (["gamma"], 1)
    assert listed("symbols", near="Alhpa") == (["alpha"], 1)
    assert listed("assumptions", "literal") == (["+", "-a", "-b", "b", "é"], 5)
    assert listed("assumptions", "literal", symbols=["b", "b", "typo"]) == (["-b", "b"], 2)
    assert listed("statements", "id", offset=1) == ([2], 2)
    assert listed("statements", "id", symbol="beta") == ([1, 2], 2)
    assert listed("statements", "id", symbol="beta", role="head") == ([1], 1)
    assert listed("statements", "id", symbol="typo") == ([], 0)
    assert listed("statements", "id", ids=[2, 1]) == ([2, 1], 2)
    assert client.error("statements", ids=[3]).kind == "not_found"


def test_a_page_of_a_long_listing_is_the_right_one(client):
    names = [f"s{i * 7919 % 20011}" for i in range(20000)]
    client.call("assume", assumptions=names)
    assert client.call("symbols")["symbols"] == sorted(names)[:1000]
    assert client.call("symbols", offset=4990, limit=20)["symbols"] == sorted(names)[4990:5010]


def test_any_name_comes_back_as_it_went_in(client):
    names = [f"{text}{i}" for i in range(20) for text in ('"', "\\", "\n\x01", "😀", "x" * 1000)]
    client.call("add", assumptions=["-" + name for name in names],
                statements=[{"clause": names}])
    assert client.call("nogoods")["sets"] == [
        ["-" + name for name in sorted(names, key=str.encode)]]


def test_unknown_symbols_are_listed_once_each(client):
    add_lamp(client)
    client.call("retract", ids=[client.call("justify", antecedents=[], consequent="old")["id"]])
    result = client.call("label", goal={"formula": "light | z | old"}, given=["-z", "b", "-old"])
    assert (result["sets"], result["unknown"]) == ([["Bulb", "Power"]], ["b", "old", "z"])


def test_a_huge_count_is_a_string_and_statistics_come_on_request(client):
    add_pairs(client, 70)
    assert client.call("diagnoses", count_only=True)["count"] == str(2 ** 70)
    result = client.call("consistent", statistics=True)
    assert set(result["statistics"]) == {"decisions", "propagations", "conflicts", "milliseconds"}
    assert "statistics" not in client.call("consistent")


def test_an_answer_is_kept_until_a_write_touches_it(client):
    def ask(**params):
        before = counters(client)["cache_hits"]
        sets = client.call("diagnoses", given=["-light"], **params)["sets"]
        return len(sets), counters(client)["cache_hits"] - before
    add_lamp(client)
    client.call("session.open", session="s")
    assert [ask(), ask(timeout_ms=9999), ask(limit=1)] == [(2, 0), (2, 1), (1, 0)]
    assert [ask(session="s"), ask(session="s")] == [(2, 0), (2, 1)]
    client.call("session.observe", session="s", literals=["Power"])
    assert [ask(session="s"), ask()] == [(1, 0), (2, 1)]
    client.call("retract", ids=[1])
    assert ask() == (1, 0)


@pytest.mark.parametrize("padding", [0, 30000])
def test_verdicts_and_confined_labels_from_the_index_are_those_of_a_search(client, padding):
    """With padding the base is large, so a worker builds its index."""
    rng, assumed, derived = random.Random(padding), list("ABCDEF"), ["p", "q", "r"]
    chain = "".join(f"n{i} -> n{i + 1};" for i in range(padding))
    client.call("load", format="base", text=f"A -> n0; {chain} n{padding} B -> p; p F ->;")
    client.call("add", assumptions=assumed, statements=[{"clause": ["-q", "r"]}])
    verdicts = set()
    for step in range(20):
        environment, goal = rng.sample(assumed, rng.randint(0, 5)), rng.choice(derived + ["F"])
        for method, key, params in [("consistent", "consistent", {}),
                                    ("entails", "entailed", {"goal": goal})]:
            full = client.call(method, environment=environment, **params)
            for more in ({}, {"given": []}):
                assert client.call(method, environment=environment, witness=False, **params,
                                   **more) == {key: full[key], "revision": full["revision"],
                                               "unknown": []}
            verdicts.add((method, full[key]))
        for method, params in [("nogoods", {}), ("label", {"goal": goal})]:
            for over in (environment, environment + ["q"]):
                found = client.call(method, over=over, **params)
                assert found["incremental"]
                assert found["sets"] == client.call(method, over=over, engine="dual",
                                                    **params)["sets"]
        if step % 2:
            client.call("justify", antecedents=rng.sample(assumed + derived, 2),
                        consequent=rng.choice(derived + [None]))
    assert len(verdicts) == 4


def test_a_load_in_parts_is_all_or_nothing(daemon, client):
    client.call("load", text="A -> ", more=True)
    assert daemon.connect().call("load", format="base", text="B -> c;")["statements"] == 1
    assert client.call("load", text="b;\n", more=True)["held"] == 8
    assert client.call("load", format="base", text="b -> c;")["statements"] == 2
    assert client.call("label", goal="c")["sets"] == [["A"], ["B"]]

    client.call("load", text="C -> c;\n", more=True)
    assert client.error("load", format="base", text="[").data["line"] == 2
    parts = [client.send("load", text=text, more=True) for text in ("C -> c;", 7, "D -> c;")]
    assert "earlier part" in client.error("load", format="base", text="E -> c;").message
    assert ["error" in client.early[part] for part in parts] == [False, True, True]
    assert client.call("load", format="base", text="F -> c;")["statements"] == 1
    assert client.call("label", goal="c")["sets"] == [["A"], ["B"], ["F"]]


def test_a_chain_of_a_million_justifications_is_answered(client):
    text = "A -> 0;" + "".join(f"{i}->{i + 1};" for i in range(10 ** 6))
    client.call("kb.create", kb="chain", durable=False)
    client.call("load", kb="chain", format="base", text=text)
    assert client.call("label", kb="chain", goal="1000000")["sets"] == [["A"]]
