"""Choices and thresholds as statements like any other, small and large."""
import math

import pytest


def load(client, text):
    client.call("load", format="rules", text=text, replace=True)


def test_a_choice_of_ten_thousand_values(client):
    values = ", ".join(f"x{i} 0.0001" for i in range(10_000))
    load(client, f"assume A 0.5\nchoice v: {values}\nA -> v=x5 | v=x7\nv=x5 -> y")
    assert client.call("label", goal="-v=x1")["sets"] == [["A"]]
    assert client.call("label", goal="v=x7", given=["-y"])["sets"] == [["A"]]
    assert not client.call("consistent", given=["v=x0", "v=x9999"])["consistent"]
    assert client.call("explain", goal="-v=x1", environment=["A"])["statements"] == [1, 2]
    [chance] = client.call("probability", goals=["y"])["probabilities"]
    assert chance["probability"] == pytest.approx(1 / 5001)


def test_fifty_out_of_a_hundred(client):
    names = [f"A{i}" for i in range(100)]
    load(client, f"assume {' 0.5, '.join(names)} 0.5\natleast(50, {', '.join(names)}) -> top")
    assert int(client.call("label", goal="top", count_only=True)["count"]) == math.comb(100, 50)
    assert client.call("belief", goal="top")["belief"] == pytest.approx(
        sum(math.comb(100, k) for k in range(50, 101)) / 2**100)
    [step] = client.call("explain", goal="top", environment=names[:60])["steps"]
    assert len(step["from"]) == 50 and set(step["from"]) <= set(names[:60])
    assert not client.call("explain", goal="top", environment=names[:49])["entailed"]


def test_they_go_out_of_focus_and_are_retracted(client):
    load(client, "assume A, B, C\natleast(2, A, B, C) -> x\none_of: x, y")
    assert client.call("label", goal="-y")["count"] == 3
    assert client.call("label", goal="x", focus={"assumptions": ["A", "C"]})["sets"] == [["A", "C"]]
    assert client.call("nogoods", given=["y"])["count"] == 3
    assert client.call("nogoods", given=["y"], focus={"symbols": [*"ABCx"]})["count"] == 0
    client.call("retract", ids=[2])
    assert client.call("label", goal="-y")["sets"] == []
    assert client.call("kb.info")["horn"]


def test_a_watch_follows_them(client):
    load(client, "assume A, B\nx -> y")
    assert client.call("watch", goal="y")["sets"] == []
    client.call("justify", antecedents=["A", "B", "c"], consequent="x", at_least=2)
    assert client.notification()["params"]["added"] == [["A", "B"]]
    client.call("add", statements=[{"one_of": ["c", "y"]}])
    assert client.notification()["params"]["added"] == [["A"], ["B"]]


@pytest.mark.parametrize("choice, words", [
    ({"one_of": ["a", "b"], "priors": [0.5, 0.25]}, "0.75"),
    ({"one_of": ["a", "twice", "-twice"]}, "twice"),
])
def test_a_bad_choice_is_named(client, choice, words):
    error = client.error("add", statements=[{"clause": ["z"]}, {**choice, "name": "valve"}])
    assert "valve" in error.message and words in error.message
    assert client.call("kb.info")["statements"] == 0


def test_two_choices_with_priors_share_no_symbol(client):
    load(client, "one_of left: a 0.5, both 0.5\none_of right: both 0.5, c 0.5")
    message = client.error("probability").message
    assert all(word in message for word in ("left", "right", "both"))
