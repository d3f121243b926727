"""`atms mus`, `mcs`, `argue`, `revise` and `nearest`."""
import itertools
import random

import pytest

from compound import EXAMPLES, atms, atms_json, family, sets_of

PICNIC = EXAMPLES / "picnic.kb"
VARIABLES = 4
MODELS = [set(signs) for signs in itertools.product(*[(v, -v) for v in range(1, VARIABLES + 1)])]


def write(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def random_cnf(folder, seed, count):
    chance = random.Random(seed)
    clauses = [[v * chance.choice((1, -1))
                for v in chance.sample(range(1, VARIABLES + 1), chance.choice((1, 2, 2, 3)))]
               for _ in range(count)]
    lines = "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)
    return clauses, write(folder, "random.cnf", f"p cnf {VARIABLES} {count}\n{lines}")


def minimal_subsets(clauses, holds):
    """By brute force. `holds` takes the models of a subset, and those of the other clauses."""
    def models(numbers):
        return [m for m in MODELS if all(m & set(clauses[k]) for k in numbers)]

    every, found = set(range(len(clauses))), []
    for size in range(len(clauses) + 1):
        for subset in map(set, itertools.combinations(every, size)):
            if not any(old <= subset for old in found) and holds(models(subset),
                                                                 models(every - subset)):
                found.append(subset)
    return family([f"#{k + 1}" for k in subset] for subset in found)


def shown_sets(text, clauses):
    """The sets of a listing, whose every member must be shown with its own clause."""
    found = []
    for line in text.splitlines():
        if line.startswith("{"):
            found.append((set(line.strip("{}").split(", ")) - {""}, set()))
        else:
            name, *literals = line.split()
            assert list(map(int, literals)) == clauses[int(name[1:]) - 1] + [0]
            found[-1][1].add(name)
    assert all(members == shown for members, shown in found)
    return family(members for members, _ in found)


@pytest.mark.parametrize("seed", range(3))
def test_all_agree_with_brute_force(tmp_path, seed):
    clauses, path = random_cnf(tmp_path, seed, 9)
    corrections = minimal_subsets(clauses, lambda own, rest: rest)
    assert shown_sets(atms("mus", path).stdout, clauses) == minimal_subsets(
        clauses, lambda own, rest: not own)
    assert shown_sets(atms("-f", path, "mcs", "--stream").stdout, clauses) == corrections
    assert shown_sets(atms("mcs", path, "--keep").stdout, clauses) == family(
        {f"#{k + 1}" for k in range(9)} - dropped for dropped in corrections)

    def fact(model):
        return (1 in model) != (2 in model)

    [sides] = atms_json("argue", "1 ^ 2", path)
    for side, value in (("for", True), ("against", False)):
        assert family(sides[side]["sets"]) == minimal_subsets(
            clauses, lambda own, rest: own and all(fact(m) == value for m in own))
    [revision] = atms_json("revise", "1 ^ 2", path)
    repairs = minimal_subsets(clauses, lambda own, rest: any(map(fact, rest)))
    assert family(revision["conflicts"]["sets"]) == minimal_subsets(
        clauses, lambda own, rest: not any(map(fact, own)))
    assert family(revision["give_up"]["sets"]) == {
        repair for repair in repairs if len(repair) == min(map(len, repairs))}


@pytest.mark.parametrize("seed", range(4))
def test_the_verdict_agrees_with_brute_force(tmp_path, seed):
    clauses, path = random_cnf(tmp_path, seed, 8)
    corrections = minimal_subsets(clauses, lambda own, rest: rest)
    least = min(map(len, corrections))
    for flags, kept in [((), corrections), (("--prefer", "cardinality"),
                                            [each for each in corrections if len(each) == least])]:
        sub_bases = [[m for m in MODELS if all(m & set(clause) or f"#{k}" in dropped
                                               for k, clause in enumerate(clauses, 1))]
                     for dropped in kept]
        for goal in range(1, VARIABLES + 1):
            pro, con = ([all(literal in m for m in models) for models in sub_bases]
                        for literal in (goal, -goal))
            verdict = ("accepted" if all(pro) else "rejected" if all(con) else
                       ["open", "doubtful", "plausible", "disputed"][2 * any(pro) + any(con)])
            last = atms("argue", goal, path, *flags).stdout.splitlines()[-1]
            assert last.startswith(f"Verdict: {verdict}; ")


def believed(*source):
    """The models of a base that keeps all its beliefs, which must be consistent."""
    [beliefs] = atms_json(*source, "assumptions")
    given = ",".join(entry["literal"] for entry in beliefs["assumptions"])
    [cover] = atms_json(*source, "implicants", "cover", "--given", given)
    return [m for m in MODELS if any(all("#" in x or int(x) in m for x in cube)
                                     for cube in cover["sets"])]


@pytest.mark.parametrize("seed", range(3))
def test_a_revised_base_agrees_with_brute_force(tmp_path, seed):
    clauses, path = random_cnf(tmp_path, seed, 9)
    repairs = minimal_subsets(clauses, lambda own, rest: any(-1 in m for m in rest))

    def without(dropped):
        return [m for m in MODELS if -1 in m and all(m & set(clause) or f"#{k}" in dropped
                                                     for k, clause in enumerate(clauses, 1))]

    revised = write(tmp_path, "revised", atms("revise", "-1", path, "--print").stdout)
    assert believed("-f", revised) in [without(repair) for repair in repairs
                                       if len(repair) == min(map(len, repairs))]
    write(tmp_path, "revised", atms("revise", "-1", path, "--print", "--way", "full-meet").stdout)
    assert atms("-f", revised, "diagnoses").stdout == "{#10}\n"
    again = atms("revise", "-1", revised, "--print").stdout
    assert believed("-f", write(tmp_path, "again", again)) == without(set().union(*repairs))


def test_revisions_follow_one_another_in_one_write_each(daemon, client, tmp_path):
    client.call("load", format="base", text=PICNIC.read_text())
    there = "--apply", "--connect", daemon.path
    for fact, way in ("picnic", "maxichoice"), ("rain|sun", "full-meet"), ("!picnic", "full-meet"):
        before = client.call("kb.info")["revision"]
        report = atms("revise", fact, "--way", way, *there).stdout
        assert client.call("kb.info")["revision"] == before + 1
        assert client.call("label", goal={"formula": fact})["sets"] == [[]]
    assert report.startswith("Earlier facts given up:\n  -> picnic;\n")
    assert client.call("entails", goal={"formula": "rain | sun"})["entailed"]
    assert "nothing was revised" in atms("revise", "rain & sun", *there, status=1).stderr
    assert client.call("kb.info")["revision"] == before + 1
    assert client.call("kb.list")["kbs"] == ["default"]

    first = write(tmp_path, "a.json", atms("revise", "picnic", PICNIC, "--print", "--json").stdout)
    second = atms("revise", "!picnic", first, "--print").stdout
    assert atms("-f", "-", "--format", "rules", "label", "-picnic", stdin=second).stdout == "{}\n"


@pytest.mark.parametrize("output", [
    "SAT\n1 -2 3 0\n", "c x\ns SATISFIABLE\nv 1 -2\nv 3\nv 0\n", "s OPTIMUM FOUND\no 4\nv 101\n",
    "o 9\nv 000\no 4\nv 101\ns SATISFIABLE\n", "v x1 -x2 x3\n", "1=1, 2=0, 3=1\n"])
def test_nearest_reads_what_solvers_print(output):
    flags = "-f", EXAMPLES / "slots.cnf", "nearest", "--reference", "-"
    assert atms(*flags, stdin=output).stdout == "Distance 0:\n{1, -2, 3}\n"


@pytest.mark.parametrize("output", ["UNSAT\n", "c x\ns UNSATISFIABLE\n"])
def test_a_solvers_refusal_is_no_reference(output):
    assert "holds no model" in atms("-f", EXAMPLES / "slots.cnf", "nearest", "--reference", "-",
                                    stdin=output, status=1).stderr


@pytest.mark.parametrize("seed", range(3))
def test_nearest_agrees_with_brute_force(tmp_path, seed):
    clauses, path = random_cnf(tmp_path, seed, 4)
    reference = {1, -2, 3, -4}
    models = [m for m in MODELS if all(m & set(clause) for clause in clauses)]
    least = min((len(m - reference) for m in models), default=None)
    [result] = atms_json("-f", path, "nearest", "1,-2,3,-4")
    assert result.get("distance") == least
    assert family(map(int, entry["model"]) for entry in result["models"]) == family(
        m for m in models if len(m - reference) == least)
    assert len(result["broken"]) == sum(not reference & set(clause) for clause in clauses)


def test_groups_and_weights_are_shown(tmp_path):
    groups = write(tmp_path, "a.gcnf", "p gcnf 2 4 2\n{0} 1 2 0\n{1} -1 0\n{2} -2 0\n{2} 2 1 0\n")
    assert atms("mus", groups).stdout == "{#1, #2}\n  #1  -1 0\n  #2  -2 0\n  #2  2 1 0\n"
    weights = write(tmp_path, "a.wcnf", "h 1 2 0\n7 -1 0\n2 -2 0\n")
    assert atms("mcs", weights, "--prefer", "cost").stdout == "{#2}\n  #2  -2 0  (cost 2)\n"
    assert atms_json("revise", "true", weights)[0]["give_up"]["sets"] == [["#2"]]
    assert atms("mcs", weights, "--count").stdout == "2\n"


def test_a_long_subset_is_shown_whole(tmp_path):
    clauses = [[1], *([-n, n + 1] for n in range(1, 1100)), [-1100]]
    path = write(tmp_path, "chain.cnf", "".join(" ".join(map(str, c)) + " 0\n" for c in clauses))
    assert list(map(len, shown_sets(atms("mus", path).stdout, clauses))) == [len(clauses)]


def test_empty_answers_are_told_apart(tmp_path):
    fine = write(tmp_path, "fine.cnf", "p cnf 1 1\n1 0\n")
    broken = write(tmp_path, "broken.wcnf", "h 1 0\nh -1 0\n1 2 0\n")
    for command, path, output, words in [
            ("mus", fine, "", "are consistent"), ("mcs", fine, "{}\n", "are consistent"),
            ("mus", broken, "{}\n", "alone are inconsistent"),
            ("mcs", broken, "", "alone are inconsistent")]:
        done = atms(command, path)
        assert done.stdout == output and words in done.stderr
    assert "whatever is given up" in atms("revise", "rain & sun", PICNIC).stdout
    assert atms("revise", "1", fine).stdout == "Cannot hold with 1: none\n"


def test_a_cut_short_answer_says_so():
    assert atms("mcs", PICNIC, "--limit", 1, status=3).stdout.count("{") == 1
    atms("argue", "!sun | !saturday | picnic", PICNIC, "--limit", 1, "--json", status=3)


@pytest.mark.parametrize("goal", ["!sun", "[-sun]", '{"clause": ["-sun"]}', "-sun"])
def test_each_kind_of_goal_is_negated_and_added(goal):
    [sides] = atms_json("argue", "--json", "-f", PICNIC, goal)
    assert family(sides["for"]["sets"]) == sets_of("#1 #3")
    assert family(sides["against"]["sets"]) == sets_of("#2 #5")
    [revision] = atms_json("revise", goal, PICNIC)
    assert (revision["prefer"], revision["give_up"]["sets"]) == ("elitist", [["#5"]])


def test_nearest_within_a_distance_and_from_a_file(tmp_path):
    path = write(tmp_path, "a.wcnf", "h -1 0\nh -2 0\n1 -3 0\n")
    solution = write(tmp_path, "out.txt", "c a solver\ns SATISFIABLE\nv 1 2\nv 3 0\n")
    flags = "-f", path, "nearest", "--reference", solution
    assert atms_json(*flags)[0]["distance"] == 3
    assert atms_json(*flags, "--hard", "--within", 2)[0]["models"] == [
        {"changes": ["-1", "-2"], "model": ["-1", "-2", "3"]}]
    assert "no model within distance 2" in atms(*flags, "--within", 2).stdout
    assert atms_json("-f", path, "nearest", "1 -2", "3")[0]["distance"] == 2
    assert "--hard" in atms("-f", PICNIC, "nearest", "rain").stdout
    assert "both 1 and -1" in atms("-f", path, "nearest", "1,-1", status=2).stderr


def test_a_shared_base_is_left_as_it_was(daemon, client):
    client.call("load", format="base", text=PICNIC.read_text())
    client.call("session.open", session="today")
    client.call("session.observe", session="today", literals=["-clouds"])

    def state():
        return [client.call("kb.list"), client.call("kb.info"),
                client.call("export", format="json"), client.call("session.info", session="today")]

    before, there = state(), ("--connect", daemon.path)
    assert "clouds -> rain;" in atms("mus", *there).stdout
    atms("mcs", "--keep", *there)
    atms("argue", "picnic", *there)
    atms("nearest", "rain,sun", "--hard", *there)
    atms("mus", EXAMPLES / "slots.cnf", *there)
    [revision] = atms_json("revise", "!sun", "--session", "today", *there)
    assert revision["give_up"]["sets"] == [["#1", "#5"]]
    atms("revise", "rain & (", *there, status=2)
    assert state() == before
