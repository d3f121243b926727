"""Goals, statements and assumptions, as the dictionaries that the daemon takes."""

from __future__ import annotations

import json
from typing import Any, Iterable, Mapping, Union

from .wire import Json, Literals, literal_list, without_none

Goal = Union[str, Mapping[str, Any]]
"""A literal, or what `clause`, `cube` or `formula` returns."""


def negate(literal: str) -> str:
    return literal[1:] if literal.startswith("-") else "-" + literal


def quote(literal: str) -> str:
    """Any literal as a piece of a formula: `-x=1` becomes `!"x=1"`."""
    sign, symbol = ("!", literal[1:]) if literal.startswith("-") else ("", literal)
    return sign + json.dumps(symbol, ensure_ascii=False)


def clause(*literals: str) -> Json:
    """A goal or a statement: at least one of the literals holds."""
    return {"clause": list(literals)}


def cube(*literals: str) -> Json:
    """A goal: all of the literals hold."""
    return {"cube": list(literals)}


def formula(text: str, head: str | None = None) -> Json:
    """A goal or a statement, such as `a & !b -> c`. Only a statement takes a `head`."""
    return without_none({"formula": text, "head": head})


def one_of(values: Literals | Mapping[str, float], name: str | None = None) -> Json:
    """A statement: exactly one of the literals holds. A mapping gives each its prior."""
    priors = list(values.values()) if isinstance(values, Mapping) else None
    return without_none({"one_of": literal_list(values), "name": name, "priors": priors})


def choice(name: str, values: Iterable[str] | Mapping[str, float]) -> Json:
    """`one_of` the symbols `name=value`, as a line `choice` of the format `rules` says it."""
    if isinstance(values, Mapping):
        return one_of({f"{name}={value}": prior for value, prior in values.items()}, name)
    return one_of([f"{name}={value}" for value in literal_list(values)], name)


def goal_list(goals: Goal | Iterable[Goal] | None) -> list[Any] | None:
    if goals is None:
        return None
    if isinstance(goals, (str, Mapping)):
        return [goals]
    return sorted(goals) if isinstance(goals, (set, frozenset)) else list(goals)


def justification(consequent: str | None, antecedents: Literals = (), informant: str | None = None,
                  level: int | None = None, at_least: int | None = None) -> Json:
    """A statement: the antecedents, or any `at_least` of them, imply the consequent, or with None
    a contradiction."""
    statement: Json = {"antecedents": literal_list(antecedents), "consequent": consequent}
    if informant is not None:
        statement["informant"] = informant
    if level is not None:
        statement["level"] = level
    if at_least is not None:
        statement["at_least"] = at_least
    return statement


def assumption_list(literals: Iterable[Literals], probability: float | None, cost: float | None,
                    level: int | None) -> list[Any]:
    fields = without_none({"probability": probability, "cost": cost, "level": level})
    return [{"literal": name, **fields} if fields else name for name in flatten(literals)]


def flatten(groups: Iterable[Literals]) -> list[str]:
    """Lets `assume("A", "B")` and `assume(["A", "B"])` mean the same."""
    return [literal for group in groups for literal in literal_list(group)]
