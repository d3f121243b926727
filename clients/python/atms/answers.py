"""What queries return. A yes-or-no answer is true or false in an `if`, and carries its evidence."""

from __future__ import annotations

import os
import sys
import warnings
from dataclasses import dataclass
from typing import FrozenSet, Iterable, Iterator, NamedTuple, overload

from .errors import IncompleteAnswer
from .wire import Json

Environment = FrozenSet[str]


def frozen(lists: Iterable[Iterable[str]]) -> list[Environment]:
    return [frozenset(members) for members in lists]


def frozen_or_none(result: Json, name: str) -> Environment | None:
    return None if result.get(name) is None else frozenset(result[name])


def _braces(members: Environment) -> str:
    return "{" + ", ".join(sorted(members)) + "}"


def warn_if_cut_short(method: str, params: Json, result: Json) -> None:
    """A `limit` that the caller gave, and that was reached, is no surprise."""
    if result.get("complete", True) or int(result["count"]) == params.get("limit"):
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        level, frame = level + 1, frame.f_back
    warnings.warn(f"{method} was cut short ({result.get('stopped')}) after {result['count']} sets",
                  IncompleteAnswer, stacklevel=level)


class Sets:
    """A list of frozensets, in the daemon's order, with what else the daemon said of them.

    It equals a list of the same sets in the same order, and a set of the same frozensets. When
    `complete` is false, `stopped` says why, and each set is still a true member of the answer.
    """

    def __init__(self, result: Json) -> None:
        self._sets = frozen(result["sets"]) if "sets" in result else None
        self.count = int(result["count"])
        self.complete: bool = result["complete"]
        self.stopped: str | None = result.get("stopped")
        self.revision: int = result["revision"]
        self.engine: str | None = result.get("engine")
        self.unknown: Environment = frozenset(result.get("unknown", ()))
        self.scores: list[float] = result.get("scores", [])
        self.log_scores: list[float | None] = result.get("log_scores", [])
        self.contexts = frozen(result.get("contexts", ()))
        self.utility: int | None = result.get("utility")

    @property
    def sets(self) -> list[Environment]:
        if self._sets is None:
            raise TypeError("these sets were only counted or streamed: read .count")
        return self._sets

    def __iter__(self) -> Iterator[Environment]:
        return iter(self.sets)

    def __len__(self) -> int:
        return len(self.sets)

    def __bool__(self) -> bool:
        return self.count > 0

    def __contains__(self, members: Iterable[str]) -> bool:
        return frozenset([members] if isinstance(members, str) else members) in self.sets

    @overload
    def __getitem__(self, index: int) -> Environment: ...

    @overload
    def __getitem__(self, index: slice) -> list[Environment]: ...

    def __getitem__(self, index: int | slice) -> Environment | list[Environment]:
        return self.sets[index]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Sets):
            return self.count == other.count and self._sets == other._sets
        if isinstance(other, (set, frozenset)):
            return set(self.sets) == other
        if isinstance(other, list):
            return self.sets == other
        return NotImplemented

    def __repr__(self) -> str:
        shown = (f"{self.count} sets" if self._sets is None
                 else "[" + ", ".join(map(_braces, self._sets)) + "]")
        return shown if self.complete else f"{shown} (cut short: {self.stopped})"


@dataclass(frozen=True)
class Answer:
    """The revision that the query saw, and the symbols in it that the base does not know."""

    revision: int
    unknown: Environment


def header_of(result: Json) -> tuple[int, Environment]:
    return result["revision"], frozenset(result.get("unknown", ()))


@dataclass(frozen=True)
class Consistency(Answer):
    """With a `model`, or else a minimal `nogood` within the environment."""

    consistent: bool
    model: Environment | None
    nogood: Environment | None

    def __bool__(self) -> bool:
        return self.consistent


@dataclass(frozen=True)
class Entailment(Answer):
    entailed: bool
    countermodel: Environment | None

    def __bool__(self) -> bool:
        return self.entailed


@dataclass(frozen=True)
class Context(Answer):
    """The literals that an environment entails. An inconsistent one has none."""

    consistent: bool
    literals: Environment

    def __bool__(self) -> bool:
        return self.consistent

    def __contains__(self, literal: str) -> bool:
        return literal in self.literals

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self.literals))


class Step(NamedTuple):
    """`statement` gives `literal` from `antecedents`. A literal of None is the contradiction."""

    literal: str | None
    statement: int | None
    antecedents: tuple[str, ...]


@dataclass(frozen=True)
class Explanation(Answer):
    """A minimal set of statements that is enough, and the steps where propagation gives them."""

    entailed: bool
    statements: list[int]
    steps: list[Step]

    def __bool__(self) -> bool:
        return self.entailed


@dataclass(frozen=True)
class Belief(Answer):
    """`belief` and `plausibility` are None when `conflict` is 1."""

    belief: float | None
    plausibility: float | None
    conflict: float


class Probe(NamedTuple):
    symbol: str
    p_true: float
    gain: float


@dataclass(frozen=True)
class Probes(Answer):
    """The measurements, best first, and the leading diagnoses that they were weighed by."""

    probes: list[Probe]
    diagnoses: list[Environment]
    weights: list[float]
