"""The operations of the ATMS in Building Problem Solvers that are not a single method."""

from __future__ import annotations

from typing import Any, Iterable

from .answers import Environment, Explanation, Sets
from .errors import Error, Exhausted, Timeout, TooLarge
from .goals import Goal
from .queries import Queries
from .wire import Literals, literal_list

_BY_STOP: dict[str | None, type[Error]] = {"timeout": Timeout, "memory": Exhausted}


def _whole(answer: Sets) -> Sets:
    """What is worked out from a cut-short answer could be wrong, so that is an error here."""
    if not answer.complete:
        raise _BY_STOP.get(answer.stopped, TooLarge)(f"the query was cut short ({answer.stopped})")
    return answer


class ClassicQueries(Queries):
    def _has_support(self, goal: Goal, **options: Any) -> bool:
        answer = Sets(self.call("label", goal=goal, limit=1, **options))
        return bool(answer or _whole(answer))

    def is_in(self, goal: Goal, environment: Literals | None = None, **options: Any) -> bool:
        """Whether the goal's label has a member: at all, or within `environment`."""
        over = None if environment is None else literal_list(environment)
        return self._has_support(goal, over=over, **options)

    def is_true(self, goal: Goal, **options: Any) -> bool:
        """Whether the goal holds with no assumption."""
        return self.is_in(goal, (), **options)

    def consistent_with(self, goal: Goal, environment: Literals, *, given: Literals = (),
                        **options: Any) -> bool:
        """Whether a member of the goal's label is consistent with the environment."""
        return self._has_support(goal, given=literal_list(given) + literal_list(environment),
                                 **options)

    def why(self, goal: Goal, **options: Any) -> dict[Environment, Explanation]:
        """Each member of the goal's label, with its derivation."""
        shared = {name: options.get(name) for name in ("given", "focus", "session", "timeout_ms")}
        return {environment: self.explain(goal, environment, **shared)
                for environment in self.label(goal, **options)}

    def choose(self, choice_sets: Iterable[Literals], defaults: Literals = (), *,
               given: Literals = (), **options: Any) -> list[Environment]:
        """The minimal consistent environments in which a member of each choice set holds, each
        then extended in every maximal consistent way by the assumptions in `defaults`. An answer
        that anything but the caller's `limit` cuts short is an error."""
        answer = Sets(self.call("choose", choices=[literal_list(one) for one in choice_sets],
                                defaults=literal_list(defaults), given=given, **options))
        return (answer if answer.count == options.get("limit") else _whole(answer)).sets
