"""Seeded problems, as clauses of signed integers. Variables 1 to `members` are the assumptions."""
import dataclasses
import random


@dataclasses.dataclass
class Problem:
    members: int
    clauses: list
    scenarios: list = dataclasses.field(default_factory=list)
    costs: list = dataclasses.field(default_factory=list)  # by assumption; 1 each if it is empty

    def wcnf(self):
        hard = [f"h {' '.join(map(str, clause))} 0" for clause in self.clauses]
        costs = enumerate(self.costs or [1] * self.members, 1)
        return "\n".join(hard + [f"{cost} {member} 0" for member, cost in costs]) + "\n"


class Circuit:
    """NAND gates. Wires are numbered from 0, the inputs first."""

    def __init__(self, inputs):
        self.inputs, self.gates, self.outputs = inputs, [], []

    def nand(self, *wires):
        self.gates.append(wires)
        return self.inputs + len(self.gates) - 1

    def half_add(self, a, b):
        """The sum, and the negated carry."""
        both = self.nand(a, b)
        return self.nand(self.nand(a, both), self.nand(b, both)), both

    def add(self, left, right):
        """Numbers are lists of wires, lowest first; `left` is at least as long as `right`."""
        total, carry = [], None
        for place, wire in enumerate(left):
            carries = []
            for other in right[place:place + 1] + ([] if carry is None else [carry]):
                wire, negated = self.half_add(wire, other)
                carries.append(negated)
            total.append(wire)
            carry = self.nand(*carries)
        return total + [carry]

    def simulate(self, values, faults=()):
        values = list(values)
        for gate, wires in enumerate(self.gates):
            values.append(all(values[wire] for wire in wires) == (gate in faults))
        return values

    def problem(self, seed, faults, vectors=1):
        """The circuit with `faults` gates inverted, seen at its ends under vectors that show it."""
        rng, first = random.Random(seed), len(self.gates) + 1
        broken = set(rng.sample(range(len(self.gates)), faults))
        problem = Problem(len(self.gates), [])
        for gate, wires in enumerate(self.gates):
            off, out = -gate - 1, first + self.inputs + gate
            problem.clauses.append([off, -out, *(-first - wire for wire in wires)])
            problem.clauses += [[off, out, first + wire] for wire in wires]
        while len(problem.scenarios) < vectors:
            inputs = [rng.random() < 0.5 for _ in range(self.inputs)]
            seen, right = self.simulate(inputs, broken), self.simulate(inputs)
            if any(seen[wire] != right[wire] for wire in self.outputs):
                problem.scenarios.append([(first + wire) * (1 if seen[wire] else -1)
                                          for wire in [*range(self.inputs), *self.outputs]])
        return problem


def multiplier(bits):
    circuit, total = Circuit(2 * bits), []
    for row in range(bits):
        product = [circuit.nand(circuit.nand(row, bits + column)) for column in range(bits)]
        total = circuit.add(product, total) if total else product
        circuit.outputs.append(total.pop(0))
    circuit.outputs += total
    return circuit


def adder(bits):
    circuit = Circuit(2 * bits)
    circuit.outputs = circuit.add(list(range(bits)), list(range(bits, 2 * bits)))
    return circuit


def three_sat(seed, variables, ratio, members):
    rng = random.Random(seed)
    return Problem(members, [[rng.choice([v, -v]) for v in rng.sample(range(1, variables + 1), 3)]
                             for _ in range(round(variables * ratio))])


def only_nogoods(seed, members, count, size):
    rng = random.Random(seed)
    return Problem(members, [[-m for m in rng.sample(range(1, members + 1), size)]
                             for _ in range(count)])
