"""`atms diagnose`: its dialogue, and whole diagnoses of circuits with injected faults."""
import functools
import json
import operator
import os
import random
import subprocess

import pytest

from compound import EXAMPLES, atms, atms_json, family, sets_of
from harness import BUILD, PATIENCE

MULTIPLIER, COOLING = EXAMPLES / "multiplier.bench", EXAMPLES / "cooling.rules"
SYMPTOM = "inputs 1001\noutputs 0000\n"  # p1 should be 1
GATES = {"AND": (operator.and_, 0), "NAND": (operator.and_, 1), "OR": (operator.or_, 0),
         "NOR": (operator.or_, 1), "XOR": (operator.xor, 0)}


def outlooks(lines, *flags, circuit=MULTIPLIER, status=0):
    return atms_json("diagnose", circuit, *flags, stdin=lines, status=status)


def gates(outlook):
    return family([part[3:-1] for part in parts] for parts in outlook["diagnoses"])


def test_a_probe_splits_the_diagnoses():
    applied, seen, probed = outlooks(SYMPTOM + "left=1 right=0\n")
    assert applied["state"] == "no_fault"
    assert seen["state"] == "probe" and sets_of("p1, left") <= gates(seen)
    assert sum(seen["weights"]) == pytest.approx(1)
    assert seen["probes"][0]["symbol"] == "left"
    assert (probed["state"], gates(probed)) == ("found", sets_of("p1"))


def test_a_bare_value_answers_the_suggestion():
    assert outlooks(SYMPTOM + "0\n")[-1] == outlooks(SYMPTOM + "left = 0  # low\n")[-1]


def test_undo_takes_back_each_kind_of_step():
    steps = ["left=0", "focus p0", "next", "trust p1", "skip carry", "a0=1", "forget a0"]
    seen = outlooks(SYMPTOM + "\n".join(steps + ["undo"] * len(steps)) + "\n")[1:]
    assert seen == seen[::-1]
    assert seen[0] != seen[1] != seen[2] != seen[3]


def test_focus_leaves_out_what_does_not_feed_it():
    whole, narrow, healthy, again = outlooks(
        "a1=1 a0=0 b1=0 b0=1 p1=0 p0=1 p2=0 p3=0\nfocus p0\nfocus high\nfocus\n")
    assert min(map(len, whole["diagnoses"])) == 2
    assert gates(narrow) == sets_of("p0")
    assert healthy["state"] == "no_fault" and again == whole


def test_a_new_vector_separates_what_no_probe_can():
    *_, tie, waiting, settled = outlooks(
        SYMPTOM + "skip left right carry high\nnext\na1=1 a0=1 b1=1 b0=1 p3=0 p2=1 p1=1 p0=1\n")
    assert tie["state"] == "tie" and sets_of("p1, left") <= gates(tie)
    assert (waiting["state"], waiting["vector"]) == ("waiting", 2)
    assert settled["diagnoses"][0] == ["ok(left)"] and settled["weights"][0] > 0.9


def test_clashing_readings_are_named_and_undone():
    text = atms("diagnose", MULTIPLIER, stdin=SYMPTOM + "left=1 p1=1\ny\n").stdout
    assert "These readings clash: p1=0 p1=1\n" in text
    assert "Undo it? [Y/n]> y\nUndone: left=1 p1=1\n" in text
    *_, kept = outlooks(SYMPTOM + "trust left\nleft=0\nn\nshow\n", status=1)
    assert (kept["state"], set(kept["clash"])) == ("clash", {"a1", "b0", "-left", "ok(left)"})


def test_an_early_reading_can_be_forgotten():
    *_, clash, _, mended = outlooks(SYMPTOM + "left=1\np1=1\nforget p1\np1=1\n")
    assert (clash["state"], mended["state"]) == ("clash", "no_fault")


def test_a_terminal_goes_on_after_mistakes(tmp_path):
    (tmp_path / "half").write_text("undo\nleft=0\nnonsense\n")
    typed = SYMPTOM + f"lfet=1\nread {tmp_path}/half\nleft=1 right=0\n\n"
    near, far = os.openpty()
    with open(near, "w") as keyboard, open(far) as terminal:
        print(typed, end="", file=keyboard, flush=True)
        done = subprocess.run([BUILD / "atms", "diagnose", MULTIPLIER], stdin=terminal, text=True,
                              capture_output=True, timeout=PATIENCE, check=True)
    assert "did you mean left" in done.stderr and "half was taken" in done.stderr
    assert done.stdout.endswith("Diagnosis: {p1}\n")


def test_a_clash_in_an_earlier_vector_is_found():
    text = atms("diagnose", MULTIPLIER, stdin="a0=0 p0=1\nnext\na0=1\ntrust p0\n", status=1).stdout
    assert "These readings of test vector 1 clash: a0=0 p0=1, if you trust p0\n" in text


def test_any_base_can_be_diagnosed_and_stays_as_it_was(daemon, client):
    client.call("load", format="rules", text=(EXAMPLES / "lamp.rules").read_text())
    before = client.call("kb.list"), client.call("kb.info"), client.call("assumptions")
    clash, _, seen = atms_json("diagnose", "--connect", daemon.path,
                               stdin="radio=1 light=1 dark=1\nundo\ndark=1\n")
    assert clash["clash"] == ["dark", "light"]
    assert seen["diagnoses"] == [["Bulb"], ["Battery", "Mains"]]
    assert seen["weights"] == pytest.approx([0.99, 0.01])
    assert (client.call("kb.list"), client.call("kb.info"), client.call("assumptions")) == before


def test_modes_are_weighed_by_bayes_unless_told_not_to():
    """An erratic meter reads none only one time in three, and a stuck one always."""
    for flags, ratio in ((), .04 / 3 / .02), (["--no-bayes"], .04 / .02):
        [seen] = outlooks("reading=none run=1 command=1\n", *flags, circuit=COOLING)
        meter = next(part for part in seen["faulty"] if part["part"] == "meter")
        assert meter["faults"]["meter=erratic"] / meter["faults"]["meter=stuck"] == \
            pytest.approx(ratio)
        assert meter["probability"] == pytest.approx(sum(meter["faults"].values()))
        assert seen["weights"] == sorted(seen["weights"], key=lambda w: -round(w, 9))


def test_shares_among_some_candidates_say_so():
    text = atms("diagnose", MULTIPLIER, "--leading", 2, stdin=SYMPTOM + "parts\n").stdout
    assert "Faulty, in the leading 2: left 50.0%, p1 50.0%\n" in text and "--leading weighs" in text


def test_a_choice_is_read_by_its_value():
    text = atms("diagnose", COOLING, stdin="run=1 command=1 reading=none\nnone\npressure=high\n"
                                           "parts\nflow=low\n", status=1).stdout
    assert "Measure flow (none " in text and "Diagnosis: {valve=shut}\n" in text
    assert "  100.0%  valve: shut 100.0%\n" in text
    assert "These readings clash: flow=low " in text
    assert "must be none, low or high" in atms("diagnose", COOLING, stdin="flow=1", status=1).stderr


def test_a_suggested_vector_separates_what_no_probe_can(tmp_path):
    (tmp_path / "d.rules").write_text("""input gear, go\noutput y\nchoice gear: a, b, c
        choice u: ok .9, dead .06, odd .04
        u=ok -> y\nu=dead -> !y\nu=odd -> (y <-> gear=b & go)""")
    tie, _, found = outlooks("gear=a go=1 y=0\napply\ny=1\n", circuit=tmp_path / "d.rules")
    assert (tie["state"], tie["test"]["literals"]) == ("tie", ["gear=b", "go"])
    assert (found["state"], found["vector"], found["diagnoses"]) == ("found", 2, [["u=odd"]])


def test_a_spreadsheet_gives_the_test_vectors():
    assert outlooks("", "--readings", EXAMPLES / "multiplier.csv") == outlooks(
        SYMPTOM + "next\ninputs 1111\noutputs 0111\n")[-1:]


def test_history_reads_back_from_a_file(tmp_path):
    lines = SYMPTOM + "skip\ntrust p2\nnext\ninputs 11x1\nfocus p1 p2\n"
    history = atms("diagnose", MULTIPLIER, stdin=lines + "history\n").stdout.split("history\n")[1]
    (tmp_path / "notes").write_text(history.replace("\n", "\r\n"), "utf-16")
    assert outlooks("", "--readings", tmp_path / "notes")[-1] == outlooks(lines)[-1]


@pytest.mark.parametrize("line, column, words", [
    ("a0=1 crary=1", 6, "no wire crary; did you mean carry"), ("a0=2", 4, "must be 0 or 1"),
    ("a0=1 a1", 6, "write a1=0 or a1=1"), ("inputs 101", 1, "expected 4 values, and found 3"),
    ("outputs 10z1", 11, "0, 1, or x"), ("1", 1, "no probe has been suggested"),
    ("undo", 1, "nothing to undo"), ("fcous", 1, "did you mean focus"),
    ("next one", 6, "nothing more"), ("trust a0", 7, "no gate"), ("read notes", 1, "another"),
    ("forget a0", 8, "no reading")])
def test_a_mistake_in_a_file_is_placed(tmp_path, line, column, words):
    (tmp_path / "notes").write_text(f"# notes\n\n{line}\n")
    error = atms("diagnose", MULTIPLIER, "--readings", tmp_path / "notes", status=1).stderr
    assert f"notes:3:{column}: " in error and words in error


class Circuit:
    """Random gates, some of which are stuck."""

    def __init__(self, chance, faults):
        self.inputs, self.gates = [f"i{n}" for n in range(8)], {}
        for n in range(40):
            earlier = [*self.inputs, *self.gates]
            self.gates[f"g{n}"] = chance.choice(list(GATES)), chance.sample(earlier[-12:], 2)
        read = {wire for _, operands in self.gates.values() for wire in operands}
        self.outputs = [gate for gate in self.gates if gate not in read]
        self.stuck = {gate: chance.getrandbits(1) for gate in chance.sample([*self.gates], faults)}

    def netlist(self):
        return "".join([f"INPUT({wire})\n" for wire in self.inputs]
                       + [f"OUTPUT({wire})\n" for wire in self.outputs]
                       + [f"{gate} = {kind}({', '.join(operands)})\n"
                          for gate, (kind, operands) in self.gates.items()])

    def simulate(self, vector, stuck):
        values = dict(zip(self.inputs, vector))
        for gate, (kind, operands) in self.gates.items():
            combine, inverts = GATES[kind]
            values[gate] = stuck.get(gate, functools.reduce(combine, map(values.get, operands))
                                     ^ inverts)
        return values


def failing_circuit(chance, faults):
    """A circuit, and the value of each wire under a test vector that shows a fault."""
    while True:
        circuit = Circuit(chance, faults)
        vector = [chance.getrandbits(1) for _ in circuit.inputs]
        values, expected = circuit.simulate(vector, circuit.stuck), circuit.simulate(vector, {})
        if any(values[wire] != expected[wire] for wire in circuit.outputs):
            return circuit, values


def close_the_loop(command, circuit, values, choose):
    """Measures what `choose` picks until a diagnosis stands out. Returns the number of probes."""
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as tool:
        def measure(wires):
            print(*(f"{wire}={values[wire]}" for wire in wires), file=tool.stdin, flush=True)
            return json.loads(tool.stdout.readline())

        unread = [gate for gate in circuit.gates if gate not in circuit.outputs]
        outlook, probes = measure(circuit.inputs + circuit.outputs), 0
        while outlook["state"] == "probe":
            wire = choose(outlook, unread)
            unread.remove(wire)
            outlook, probes = measure([wire]), probes + 1
        tool.stdin.close()
        assert tool.wait(PATIENCE) == 0
    assert outlook["state"] == "found"
    assert set() < {part[3:-1] for part in outlook["diagnoses"][0]} <= set(circuit.stuck)
    return probes


def test_suggested_probes_find_injected_faults_sooner_than_random_ones(tmp_path, daemon):
    chance, guided, blind = random.Random(1987), 0, 0
    command = [BUILD / "atms", "diagnose", tmp_path / "c.bench", "--json", "--connect", daemon.path]
    for trial in range(12):
        circuit, values = failing_circuit(chance, 1 + trial % 2)
        (tmp_path / "c.bench").write_text(circuit.netlist())
        guided += close_the_loop(command, circuit, values, lambda o, _: o["probes"][0]["symbol"])
        blind += close_the_loop(command, circuit, values, lambda _, unread: chance.choice(unread))
    print(f"probes in all: {guided} guided, {blind} at random")
    assert 0 < guided < blind
