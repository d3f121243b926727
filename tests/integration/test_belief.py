"""Belief on bases too large for a truth table. Each suits a different way of working it out."""
import math
import random

import pytest


def adopt(names, probability):
    return [{"literal": name, "probability": probability} for name in names]


def tangle():
    """Satisfiable clauses with far too many cases and too much width, and `hub` free among them."""
    rng = random.Random(1)
    clauses = [[rng.choice(["", "-"]) + f"t{var}" for var in rng.sample(range(150), 3)]
               for _ in range(450)]
    return [{"clause": clause} for clause in clauses + [["hub", "t0", "t1"]]]


def numbers(result):
    return result["belief"], result["plausibility"], result["conflict"]


def close_to(*values):
    return pytest.approx(values, rel=1e-11, abs=0)


def test_a_horn_base_with_astronomically_many_sets_and_a_compound_goal(client):
    parts = [f"{side}{i}" for i in range(100) for side in "ab"]
    rules = [{"antecedents": [name], "consequent": f"stage{name[1:]}"} for name in parts]
    rules.append({"antecedents": [f"stage{i}" for i in range(100)], "consequent": "top"})
    rules.append({"antecedents": ["rare"], "consequent": "other"})
    client.call("add", statements=rules, assumptions=adopt(parts, 0.5) + adopt(["rare"], 1e-15))
    top = 0.75 ** 100
    assert numbers(client.call("belief", goal={"clause": ["top", "other"]})) == close_to(
        top + 1e-15 * (1 - top), 1, 0)
    assert numbers(client.call("belief", goal={"cube": ["top", "other"]})) == close_to(
        top * 1e-15, 1, 0)


def test_a_chain_of_parities_with_many_nogoods_and_many_diagnoses(client):
    """A link holds under either of two assumptions, and each chain clashes once it is whole."""
    statements, names, given = [], [], []
    for chain in range(8):
        for link in range(30):
            a, b, here, there = (f"{x}{chain}_{i}" for x, i in
                                 [("a", link), ("b", link), ("x", link), ("x", link + 1)])
            statements.append({"formula": f"{a} | {b} -> ({here} ^ {there} ^ noise)"})
            names += [a, b]
        given += [f"x{chain}_0", f"-x{chain}_30"]
    client.call("add", statements=statements, assumptions=adopt(names, 0.5))
    whole = 0.75 ** 30
    result = client.call("belief", goal="x0_2", given=given)
    assert numbers(result) == close_to((0.75 ** 2 - whole) / (1 - whole),
                                       (1 - 0.75 ** 28) / (1 - whole),
                                       -math.expm1(8 * math.log1p(-whole)))


def test_a_tangled_base_with_few_nogoods_and_many_diagnoses(client):
    pairs = [(f"a{i}", f"b{i}") for i in range(40)]
    rules = [{"antecedents": pair, "consequent": "hub"} for pair in pairs]
    client.call("add", statements=rules + tangle(), assumptions=adopt(sum(pairs, ()), 0.1))
    assert numbers(client.call("belief", goal="hub")) == close_to(1 - 0.99 ** 40, 1, 0)


def test_a_tangled_base_with_few_diagnoses_and_many_nogoods(client):
    parts = [f"{side}{i}" for i in range(40) for side in "ab"]
    rules = [{"antecedents": [name], "consequent": f"stage{name[1:]}"} for name in parts]
    rules.append({"antecedents": [f"stage{i}" for i in range(40)], "consequent": "hub"})
    client.call("add", statements=rules + tangle(), assumptions=adopt(parts, 0.5))
    assert numbers(client.call("belief", goal="hub")) == close_to(0.75 ** 40, 1, 0)
