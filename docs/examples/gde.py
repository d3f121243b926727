"""A diagnoser in the manner of de Kleer and Williams's GDE, on atmsd.

    a, c -> M1 -> x --+
                      A1 -> f
    b, d -> M2 -> y --+
                      A2 -> g
    c, e -> M3 -> z --+

The engine propagates numbers through three multipliers and two adders, forwards and backwards. Each
value, such as x=6, is a symbol, justified by the values it came from and by the assumption that the
part works. Two values of one wire are a nogood. The daemon turns that into conflicts and diagnoses.

Run it with `python3 gde.py`. It starts a daemon of its own.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from fractions import Fraction
from typing import Callable, Iterator, NamedTuple, Optional

import atms

Operation = Callable[[Fraction, Fraction], Optional[Fraction]]
RELIABILITY = 0.99


class Constraint(NamedTuple):
    """While `part` works, `result` is `operation` of the two `operands`."""

    part: str
    result: str
    operands: tuple[str, str]
    operation: Operation


def three_ways(part: str, left: str, right: str, out: str, forwards: Operation,
               backwards: Operation) -> list[Constraint]:
    return [Constraint(part, out, (left, right), forwards),
            Constraint(part, left, (out, right), backwards),
            Constraint(part, right, (out, left), backwards)]


def multiplier(part: str, left: str, right: str, out: str) -> list[Constraint]:
    return three_ways(part, left, right, out, lambda p, q: p * q, lambda p, q: p / q if q else None)


def adder(part: str, left: str, right: str, out: str) -> list[Constraint]:
    return three_ways(part, left, right, out, lambda p, q: p + q, lambda p, q: p - q)


CIRCUIT = (multiplier("M1", "a", "c", "x") + multiplier("M2", "b", "d", "y")
           + multiplier("M3", "c", "e", "z") + adder("A1", "x", "y", "f")
           + adder("A2", "y", "z", "g"))


class Diagnoser:
    def __init__(self, kb: atms.Client, circuit: list[Constraint]) -> None:
        self.kb, self.circuit = kb, circuit
        self.parts = frozenset(constraint.part for constraint in circuit)
        self.values: dict[str, list[Fraction]] = defaultdict(list)
        self.measured: set[str] = set()
        self.applied: set[tuple[Constraint, Fraction, Fraction]] = set()
        kb.assume(self.parts, probability=RELIABILITY)

    def measure(self, wire: str, value: int) -> None:
        self.measured.add(wire)
        self.record(wire, Fraction(value), [], "measured")
        while self.propagate():
            pass

    def record(self, wire: str, value: Fraction, antecedents: list[str], informant: str) -> None:
        with self.kb.batch() as batch:
            batch.justify(f"{wire}={value}", antecedents, informant=informant)
            if value not in self.values[wire]:
                for other in self.values[wire]:
                    batch.nogood([f"{wire}={value}", f"{wire}={other}"], informant="one value")
                self.values[wire].append(value)

    def untried(self) -> Iterator[tuple[Constraint, Fraction, Fraction]]:
        for constraint in self.circuit:
            for p, q in itertools.product(*(self.values[wire] for wire in constraint.operands)):
                if (constraint, p, q) not in self.applied:
                    yield constraint, p, q

    def propagate(self) -> bool:
        """One round. Values that cannot hold together are never combined, so the rounds end."""
        before = len(self.applied)
        for constraint, p, q in list(self.untried()):
            antecedents = [constraint.part, *map("{}={}".format, constraint.operands, (p, q))]
            value = constraint.operation(p, q)
            if value is not None and self.kb.is_in(atms.cube(*antecedents)):
                self.applied.add((constraint, p, q))
                self.record(constraint.result, value, antecedents, constraint.part)
        return len(self.applied) > before

    def candidates(self) -> dict[atms.Environment, float]:
        """The minimal diagnoses, the likeliest first, with probabilities that sum to 1."""
        diagnoses = self.kb.diagnoses(order="probability")
        total = sum(diagnoses.scores)
        return {faults: score / total for faults, score in zip(diagnoses, diagnoses.scores)}

    def best_probe(self) -> str:
        """The wire on whose value the candidates disagree the most, by entropy."""
        chances: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for faults, chance in self.candidates().items():
            for prediction in self.kb.context(self.parts - faults).literals - self.parts:
                chances[prediction.partition("=")[0]][prediction] += chance

        def entropy(wire: str) -> float:
            return round(-sum(p * math.log2(p) for p in chances[wire].values()), 9)

        return max(sorted(chances.keys() - self.measured), key=entropy)

    def report(self) -> None:
        print("  conflicts:", self.kb.nogoods())
        for faults, chance in sorted(self.candidates().items(),
                                     key=lambda pair: (-round(pair[1], 9), sorted(pair[0]))):
            print(f"  {chance:6.1%}  {' and '.join(sorted(faults)) or 'no fault'}")


def main(kb: atms.Client) -> None:
    device = {"a": 3, "b": 2, "c": 2, "d": 3, "e": 3, "x": 4, "y": 6, "z": 6, "f": 10, "g": 12}
    diagnoser = Diagnoser(kb, CIRCUIT)
    for wire in "abcdefg":
        diagnoser.measure(wire, device[wire])
    print("f reads 10, and should be 12 as g is.")
    diagnoser.report()
    while max(diagnoser.candidates().values()) < 0.95 and diagnoser.measured != device.keys():
        wire = diagnoser.best_probe()
        print(f"The best wire to probe is {wire}. It reads {device[wire]}.")
        diagnoser.measure(wire, device[wire])
        diagnoser.report()


if __name__ == "__main__":
    with atms.start() as private:
        main(private)
