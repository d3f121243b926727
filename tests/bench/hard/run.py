"""Hard searches, one core against one. Arguments pick the workloads whose names hold them."""
import os
import shutil
import sys

import instances as make
import peers
from measure import Unfinished, time_once
from problems import adder, multiplier


def cheapest():
    """Each is a name, a problem, and the peers that are made for its kind."""
    cbc, toulbar2, both = [peers.cbc], [peers.toulbar2], [peers.cbc, peers.toulbar2]
    yield "weighted cover, 300 by 3,000", make.set_cover(1, 300, 3000, 60, 100), cbc
    yield "weighted cover, 500 by 5,000", make.set_cover(2, 500, 5000, 100, 100), cbc
    yield "unweighted cover, 150 by 100", make.set_cover(3, 150, 100, 6, 1), cbc
    yield "weighted vertex cover, 150 nodes", make.set_cover(4, 600, 150, 2, 100), both
    yield "auction, 200 bids", make.auction(5, 50, 200), both
    yield "weighted Max-2-SAT, 80 variables", make.max_sat(6, 80, 480, 2, 10), toulbar2
    yield "Max-3-SAT, 50 variables", make.max_sat(7, 50, 500, 3, 1), toulbar2
    yield "priced gates, 8-bit multiplier", make.priced(8, multiplier(8).problem(8, 4), 100), both


def verdicts():
    yield "commuted 7-bit products", make.commuted_products(7)
    yield "factors of a 36-bit number", make.factoring(18, 231_331 * 199_999)
    yield "no factors of a 32-bit prime", make.factoring(16, 2_147_483_659)
    yield "10 pigeons", make.pigeons(9)
    yield "4 colours, 120 nodes", make.colouring(9, 120, 530, 4)
    yield "3-SAT, 230 variables, ratio 4.4", make.k_sat(10, 230, 4.4, 3)
    yield "3-SAT, 5,000 variables, ratio 4.1", make.k_sat(11, 5000, 4.1, 3)
    yield "5-SAT, 500 variables, ratio 19", make.k_sat(12, 500, 19, 5)


def conflicts():
    many = "nogoods", {"limit": 1000}
    yield "1,000 nogoods, 3-SAT", make.softened(make.k_sat(13, 60, 5.5, 3)), *many
    yield "1,000 nogoods, 3 colours", make.softened(make.colouring(14, 80, 230, 3)), *many
    yield "1,000 nogoods, 8-bit multiplier", multiplier(8).problem(15, 2), *many
    yield "suspects, 6-bit multiplier", multiplier(6).problem(16, 1), "suspects", {}
    yield "suspects, 128-bit adder", adder(128).problem(17, 4), "suspects", {}


def shown(seconds, answer):
    return f"over {peers.SECONDS} s" if answer is None else f"{seconds:.3f} s"


def report(name, text, query, read, subject=None, rivals=()):
    """Times atmsd and then each rival on `subject`. All that finish must give the same answer."""
    if not any(word in name for word in sys.argv[1:] or [""]):
        return
    method, params = query
    try:
        seconds, result = time_once(("load", text),
                                    (method, {"timeout_ms": 1000 * peers.SECONDS, **params}))
        answer = read(result)
    except Unfinished:
        seconds = answer = None
    row = f"{name:36}{'' if answer is None else answer!s:>8}   atmsd {shown(seconds, answer):>9}"
    for rival in rivals:
        if shutil.which(rival.__name__):
            seconds, theirs = rival(subject)
            assert None in (answer, theirs) or answer == theirs, f"{name}: {answer}, not {theirs}"
            row += f"   {rival.__name__} {shown(seconds, theirs):>9}"
    print(row, flush=True)


def main():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    for name, problem, rivals in cheapest():
        report(name, {"format": "wcnf", "text": problem.wcnf()},
               ("diagnoses", {"order": "cost", "limit": 1}), lambda result: result["scores"][0],
               problem, rivals)
    for name, clauses in verdicts():
        report(name, {"format": "dimacs", "text": peers.dimacs(clauses)}, ("consistent", {}),
               lambda result: result["consistent"], clauses, [peers.cadical])
    for name, problem, method, params in conflicts():
        given = [str(literal) for seen in problem.scenarios for literal in seen]
        report(name, {"format": "wcnf", "text": problem.wcnf()},
               (method, {"given": given, **params}),
               lambda result: len(result.get("sets") or result["assumptions"]))


if __name__ == "__main__":
    main()
