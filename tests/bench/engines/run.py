"""Diagnoses and nogoods on generated problems, beside clasp where it can do the job."""
import clasp
from measure import Table, time_query
from problems import adder, multiplier, only_nogoods, three_sat

SMALLEST, FEW, SOME = {"prefer": "cardinality"}, {"limit": 200}, {"limit": 20000}


def cases():
    """Each is a name, a problem, a method, its parameters, and whether clasp runs too."""
    yield "100 vectors, 8-bit multiplier", multiplier(8).problem(1, 1, 100), "diagnoses", FEW, True
    yield "100 vectors, 64-bit adder", adder(64).problem(2, 2, 100), "diagnoses", FEW, True
    yield "many, 8-bit multiplier", multiplier(8).problem(3, 4), "diagnoses", SOME, True
    yield "many, 256-bit adder", adder(256).problem(4, 10), "diagnoses", SOME, True
    yield "smallest, 16-bit multiplier", multiplier(16).problem(5, 2), "diagnoses", SMALLEST, True
    yield "smallest, 256-bit adder", adder(256).problem(6, 6), "diagnoses", SMALLEST, True
    yield "3-SAT, 120 variables", three_sat(7, 120, 3.4, 50), "diagnoses", {}, True
    yield "3-SAT, 180 variables", three_sat(8, 180, 3.9, 40), "diagnoses", {}, True
    yield "hitting sets, 32 members", only_nogoods(9, 32, 55, 3), "diagnoses", {}, True
    yield ("hitting sets, 48 members, counted", only_nogoods(10, 48, 150, 3), "diagnoses",
           {"count_only": True}, False)
    yield "nogoods, 256-bit adder", adder(256).problem(11, 10), "nogoods", {}, False


def main():
    table = Table("engines")
    for name, problem, method, params, has_peer in cases():
        scenarios = [[str(literal) for literal in seen] for seen in problem.scenarios]
        seconds, answer = time_query(("load", {"format": "wcnf", "text": problem.wcnf()}),
                                     (method, {"scenarios": scenarios, **params}))
        peer = clasp.diagnoses(problem, params) if has_peer else None
        assert not peer or peer[1] == answer["count"], f"{name}: clasp finds {peer[1]} sets"
        table.add(name, answer["count"], seconds, "clasp", peer and peer[0])


if __name__ == "__main__":
    main()
