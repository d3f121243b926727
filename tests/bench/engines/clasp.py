"""The same diagnoses from clasp, which lists minimal models by its domain heuristic."""
import re
import shutil
import subprocess
import tempfile
import time

MINIMAL = ["--heuristic=Domain", "--dom-mod=5,16", "--enum-mode=domRec"]
SMALLEST = ["--opt-mode=optN", "--opt-strategy=usc", "--project=show", "--quiet=1"]


def aspif(problem, is_minimising):
    """Atom m is true when assumption m is given up. Each scenario has its own other atoms."""
    members = range(1, problem.members + 1)
    width = max(abs(literal) for clause in problem.clauses for literal in clause)
    atoms, rules = set(members), []
    for copy, scenario in enumerate(problem.scenarios or [[]]):
        for clause in problem.clauses + [[literal] for literal in scenario]:
            body = [x if abs(x) in members else -x - copy * width * (1 if x > 0 else -1)
                    for x in clause]
            atoms.update(map(abs, body))
            rules.append([1, 0, 0, 0, len(body), *body])
    rules.append([1, 1, len(atoms), *sorted(atoms), 0, 0])
    rules += [[4, len(str(member)), member, 1, member] for member in members]
    if is_minimising:
        rules.append([2, 0, len(members), *(x for member in members for x in (member, 1))])
    return "asp 1 0 0\n" + "".join(" ".join(map(str, rule)) + "\n" for rule in rules) + "0\n"


def diagnoses(problem, params):
    """Its seconds and its count of sets, or None if it is not installed."""
    if not shutil.which("clasp"):
        return None
    is_minimising = params.get("prefer") == "cardinality"
    with tempfile.NamedTemporaryFile("w") as program, tempfile.TemporaryFile("w+") as output:
        program.write(aspif(problem, is_minimising))
        program.flush()
        start = time.perf_counter()
        subprocess.run(["clasp", *(SMALLEST if is_minimising else MINIMAL),
                        f"--models={params.get('limit', 0)}", program.name], stdout=output)
        seconds = time.perf_counter() - start
        output.seek(0)
        return seconds, len(re.findall(r"(?m)^Answer: ", output.read()))
