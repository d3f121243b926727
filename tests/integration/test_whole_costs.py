"""Whole costs are exact to 64 bits in every engine."""
import pytest


@pytest.mark.parametrize("engine", ["auto", "mpl", "dual", "diagram"])
@pytest.mark.parametrize("large", [2**53, 2**62])
def test_costs_that_differ_by_one_do_not_tie(client, engine, large):
    costs = {"A": large + 1, "B": large, "C": large // 2, "D": large // 2 + 2}
    client.call("add", statements=[{"clause": ["-A", "-B"]}, {"clause": ["-C", "-D"]}],
                assumptions=[{"literal": name, "cost": str(cost)} for name, cost in costs.items()])
    assert client.call("diagnoses", prefer="cost", engine=engine)["sets"] == [["B", "C"]]
    ordered = client.call("diagnoses", order="cost", engine=engine)
    assert ordered["sets"] == [["B", "C"], ["A", "C"], ["B", "D"], ["A", "D"]]
    assert [int(score) - large - large // 2 for score in ordered["scores"]] == [0, 1, 2, 3]
