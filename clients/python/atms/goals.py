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


def justification(consequent: str | None, antecedents: Literals = (),
                  informant: str | None = None, level: int | None = None) -> Json:
    """A statement: the antecedents imply the consequent, or with None a contradiction."""
    statement: Json = {"antecedents": literal_list(antecedents), "consequent": consequent}
    if informant is not None:
        statement["informant"] = informant
    if level is not None:
        statement["level"] = level
    return statement


def assumption_list(literals: Iterable[Literals], probability: float | None, cost: float | None,
                    level: int | None) -> list[Any]:
    fields = without_none({"probability": probability, "cost": cost, "level": level})
    return [{"literal": name, **fields} if fields else name for name in flatten(literals)]


def flatten(groups: Iterable[Literals]) -> list[str]:
    """Lets `assume("A", "B")` and `assume(["A", "B"])` mean the same."""
    return [literal for group in groups for literal in literal_list(group)]
