"""accepted and the preferred sets, where there are far too many to list."""
import pytest

from workloads import add_pairs

COUNT = 60
EACH = range(COUNT)
PREFERENCES = [None, "cardinality", "cost", "probability", "worst_in", "weak_worst_in", "elitist"]


def verdict(client, goal, prefer):
    result = client.call("accepted", goal=goal, **({"prefer": prefer} if prefer else {}))
    return result["in_all"], result["in_some"]


@pytest.mark.parametrize("prefer", PREFERENCES)
def test_acceptance_on_independent_conflicts(client, prefer):
    add_pairs(client, COUNT)
    client.call("assume", assumptions=[
        {"literal": f"{side}{i}", "probability": 0.9} for side in "AB" for i in EACH])
    rules = [([f"{side}{i}"], f"settled{i}") for side in "AB" for i in EACH]
    rules += [([f"settled{i}" for i in EACH], "all"), ([f"A{i}" for i in EACH], "only_a")]
    rules += [([f"A{i}", f"unfounded{i}"], "never") for i in EACH]
    client.call("add", statements=[{"antecedents": a, "consequent": c} for a, c in rules])
    assert verdict(client, "all", prefer) == (True, True)
    assert verdict(client, "only_a", prefer) == (False, True)
    assert verdict(client, "never", prefer) == (False, False)
    assert verdict(client, {"formula": " ^ ".join(f"A{i}" for i in range(8))}, prefer) == (
        False, True)


@pytest.mark.parametrize("prefer", PREFERENCES)
def test_a_preference_settles_each_conflict(client, prefer):
    add_pairs(client, COUNT)
    client.call("assume", assumptions=[
        *({"literal": f"A{i}", "probability": 0.9, "cost": 2, "level": 1} for i in EACH),
        *({"literal": f"B{i}", "probability": 0.6, "cost": 1, "level": 2} for i in EACH)])
    is_open = prefer in (None, "cardinality")
    assert verdict(client, {"cube": [f"A{i}" for i in EACH]}, prefer) == (not is_open, True)
    assert verdict(client, {"clause": [f"B{i}" for i in EACH]}, prefer) == (False, is_open)


def test_the_cheapest_of_very_many_implicants_and_models(client):
    client.call("add", statements=[{"clause": [f"a{i}", f"b{i}"]} for i in EACH],
                assumptions=[{"literal": f"a{i}", "cost": 2} for i in EACH])
    cheapest = [sorted(f"b{i}" for i in EACH)]
    for kind in "restricted", "prime":
        both = [f"{sign}{side}{i}" for sign in ("", "-")[:1 + (kind == "prime")]
                for side in "ab" for i in EACH]
        assert client.call("implicants", kind=kind, over=both, prefer="cost")["sets"] == cheapest
    result = client.call("minimal_models", order="cost", limit=2, fixed=["a0"], max_size=COUNT)
    assert (result["sets"][:1], result["scores"]) == (cheapest, [COUNT, COUNT + 1])


def test_the_short_ones_of_very_many_implicates(client):
    each = range(25)
    client.call("add", statements=[
        {"clause": [f"-x{i}" for i in each]}, {"clause": ["p", "q"]}, {"clause": ["p", "-q"]},
        *({"clause": [f"x{i}", f"{side}{i}"]} for side in "ab" for i in each)])
    assert client.call("implicates", over="all", prefer="cardinality")["sets"] == [["p"]]
    assert client.call("implicates", over="all", max_size=2)["count"] == 1 + 2 * 25
    most = [f"{side}{i}" for side in "ab" for i in each[3:]]
    assert client.call("implicates", over="all", excluding=most)["count"] == 1 + 2 * 3 + 3 ** 3


def test_filtered_implicates_of_many_parts(client):
    client.call("add", statements=[{"clause": [f"a{i}", f"b{i}"]} for i in EACH])
    assert client.call("implicates", over="all", excluding=["a0"])["count"] == COUNT - 1


def test_restricted_implicants_take_both_signs(client):
    client.call("add", statements=[{"clause": ["a", "b"]}])
    assert client.call("implicants", over=["a", "-a", "b"])["sets"] == [["a"], ["-a", "b"]]


def test_a_cover_is_not_filtered(client):
    error = client.error("implicants", kind="cover", max_size=1)
    assert error.code == -32602 and "max_size" in error.message
