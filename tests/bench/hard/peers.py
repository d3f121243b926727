"""The specialists. Each gives its seconds and its answer, which is None if its time ran out."""
import re
import subprocess
import tempfile
import time

SECONDS = 10


def run(suffix, text, command):
    with tempfile.NamedTemporaryFile("w", suffix=suffix) as file:
        file.write(text)
        file.flush()
        start = time.perf_counter()
        try:
            output = subprocess.run(command(file.name), capture_output=True, text=True,
                                    timeout=SECONDS).stdout
        except subprocess.TimeoutExpired:
            output = None
        return time.perf_counter() - start, output


def width_of(clauses):
    return max(abs(literal) for clause in clauses for literal in clause)


def lines(rows):
    return "".join(" ".join(map(str, row)) + " 0\n" for row in rows)


def dimacs(clauses):
    return f"p cnf {width_of(clauses)} {len(clauses)}\n" + lines(clauses)


def cadical(clauses):
    seconds, output = run(".cnf", dimacs(clauses), lambda path: ["cadical", "-q", "-n", path])
    return seconds, output and re.search(r"s (\w+)", output)[1] == "SATISFIABLE"


def toulbar2(problem):
    """A clause that has an assumption to itself is written as a soft one, which suits it best."""
    top, uses = sum(problem.costs) + 1, [0] * (problem.members + 1)
    for clause in problem.clauses:
        for literal in clause:
            uses[abs(literal) * (abs(literal) <= problem.members)] += 1
    rows, soft = [], dict(enumerate(problem.costs, 1))
    for first, *rest in problem.clauses:
        is_own = rest and -first in soft and uses[-first] == 1
        rows.append([soft.pop(-first), *rest] if is_own else [top, first, *rest])
    rows += [[cost, member] for member, cost in soft.items()]
    width = max(problem.members, width_of(problem.clauses))
    seconds, output = run(".wcnf", f"p wcnf {width} {len(rows)} {top}\n" + lines(rows),
                          lambda path: ["toulbar2", path])
    return seconds, output and int(re.search(r"Optimum: (\d+)", output)[1])


def cbc(problem):
    """Its variable v is 1 where ours is false."""
    width = max(problem.members, width_of(problem.clauses))
    text = ["Minimize", *(f" + {cost} v{m}" for m, cost in enumerate(problem.costs, 1)),
            "Subject To"]
    for clause in problem.clauses:
        text += [*(f" {'+' if x < 0 else '-'} v{abs(x)}" for x in clause),
                 f" >= {1 - sum(x > 0 for x in clause)}"]
    text += ["Binary", *(f" v{v}" for v in range(1, width + 1)), "End", ""]
    seconds, output = run(".lp", "\n".join(text), lambda path: ["cbc", path, "solve"])
    return seconds, output and round(float(re.search(r"Objective value: +(\S+)", output)[1]))
