"""What queries return. A yes-or-no answer is true or false in an `if`, and carries its evidence."""

from __future__ import annotations

import functools
import json
import os
import sys
import warnings
from dataclasses import dataclass
from typing import Any, FrozenSet, Iterable, Iterator, NamedTuple, overload

from .errors import IncompleteAnswer
from .wire import Json

Environment = FrozenSet[str]


def frozen(lists: Iterable[Iterable[str]]) -> list[Environment]:
    return [frozenset(members) for members in lists]


def frozen_or_none(result: Json, name: str) -> Environment | None:
    return None if result.get(name) is None else frozenset(result[name])


def exact(number: float | str) -> float:
    """A whole number past 2^53 comes as a string of digits, and becomes an int."""
    return int(number) if isinstance(number, str) else number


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


class Progress(NamedTuple):
    """`found` counts the sets or suspects so far. While an optimum is sought, no set beats
    `bound`, and `best` is the best set yet, which is not proven best."""
    found: int
    bound: float | None
    best: Environment | None
    best_score: float | None


def progress_of(fields: Json) -> Progress:
    bound, score = (None if fields.get(name) is None else exact(fields[name])
                    for name in ("bound", "best_score"))
    return Progress(int(fields["count"]), bound, frozen_or_none(fields, "best"), score)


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
        self.scores = [exact(score) for score in result.get("scores", ())]
        self.log_scores: list[float | None] = result.get("log_scores", [])
        self.contexts = frozen(result.get("contexts", ()))
        self.utility: int | None = result.get("utility")
        _, self.bound, self.best, self.best_score = progress_of(result)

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


class ChoiceProbe(NamedTuple):
    """A reading of the choice named `symbol`. `values` has the chance of each of its literals."""
    symbol: str
    values: dict[str, float]
    gain: float


@dataclass(frozen=True)
class Probes(Answer):
    """The measurements, best first, and the leading diagnoses or states that weighed them."""
    probes: list[Probe | ChoiceProbe]
    diagnoses: list[Environment]
    weights: list[float]

    @property
    def faults(self) -> dict[str, float]:
        """For each member of a leading candidate, the weight of all that have it; highest first."""
        totals: dict[str, float] = {}
        for candidate, weight in zip(self.diagnoses, self.weights):
            for member in candidate:
                totals[member] = totals.get(member, 0) + weight
        return dict(sorted(totals.items(), key=lambda item: (-item[1], item[0])))


@dataclass(frozen=True)
class NextTest(Answer):
    """A literal for each control. If it is not `complete`, time ran out, and it is the best yet.
    When no candidate has any chance there are no literals, and `gain` is None."""
    literals: Environment
    gain: float | None
    complete: bool


class Chance(NamedTuple):
    """That the goal is entailed, and that it is consistent. None when no state is left."""
    goal: Any
    probability: float | None
    upper: float | None


@dataclass(frozen=True)
class Probabilities(Answer):
    """A Chance for each goal, in order. Indexing by a goal gives its probability."""
    probabilities: list[Chance]
    evidence: float
    log_evidence: float | None

    def __iter__(self) -> Iterator[Chance]:
        return iter(self.probabilities)

    def __getitem__(self, goal: Any) -> float | None:
        return self._by_goal[_name_of(goal)]

    @functools.cached_property
    def _by_goal(self) -> dict[str, float | None]:
        return {_name_of(one.goal): one.probability for one in self.probabilities}


def _name_of(goal: Any) -> str:
    return json.dumps(goal, sort_keys=True)


class Importance(NamedTuple):
    """The goal's probability once `literal` is given, and once its negation is."""
    literal: str
    with_it: float | None
    without_it: float | None


@dataclass(frozen=True)
class Importances(Answer):
    probability: float | None
    importances: list[Importance]

    def __iter__(self) -> Iterator[Importance]:
        return iter(self.importances)


@dataclass(frozen=True)
class Acceptance(Answer):
    """Whether a goal holds in all the preferred interpretations, and in some. In an `if` it is
    `in_all`."""
    in_all: bool
    in_some: bool

    def __bool__(self) -> bool:
        return self.in_all


class Suspects(Environment):
    """If it is not `complete`, `stopped` says why, and its members are still true suspects."""
    complete: bool = True
    stopped: str | None = None
