"""The questions, which a base and a session on it both answer.

Each takes the daemon's other parameters as keywords: `given`, `focus`, `over`, `scenarios`,
`limit`, `count_only`, `prefer`, `order`, `timeout_ms` and so on.
"""

from __future__ import annotations

from typing import Any, Iterable, Mapping

from .answers import (Belief, Consistency, Context, Entailment, Environment, Explanation, Probe,
                      Probes, Sets, Step, frozen, frozen_or_none, header_of, warn_if_cut_short)
from .goals import Goal
from .stream import Stream
from .watch import Watch
from .wire import Json, Link, Literals, literal_list, without_none

_LISTS_OF_LITERALS = frozenset({"given", "environment", "containing", "excluding", "minimize",
                                "fixed", "candidates", "over"})


class Queries:
    def __init__(self, link: Link, scope: Json) -> None:
        self._link = link
        self._scope = scope

    def _params(self, params: Mapping[str, Any]) -> Json:
        sent = {**self._scope, **without_none(params)}
        for name in _LISTS_OF_LITERALS.intersection(sent):
            if isinstance(sent[name], str) and (name, sent[name]) != ("over", "all"):
                sent[name] = [sent[name]]
        return sent

    def call(self, method: str, /, **params: Any) -> Any:
        """Calls any method, and returns its result as plain JSON. None means "not given"."""
        return self._link.call(method, self._params(params))

    def _sets(self, method: str, /, **params: Any) -> Sets:
        if params.get("stream"):
            raise TypeError(f"to stream, call stream({method!r}, ...)")
        result = self.call(method, **params)
        warn_if_cut_short(method, params, result)
        return Sets(result)

    def stream(self, method: str, /, **params: Any) -> Stream:
        """Iterates over the sets of any query that returns sets, as they are found."""
        return Stream(self._link.open_another(), method, self._params(params))

    def watch(self, method: str, /, **params: Any) -> Watch:
        """Follows `label`, `nogoods`, `diagnoses` or `interpretations` as the base changes."""
        return Watch(self._link.open_another(), self._params({"method": method, **params}))

    def label(self, goal: Goal, **options: Any) -> Sets:
        """The minimal consistent environments that entail the goal."""
        return self._sets("label", goal=goal, **options)

    def nogoods(self, **options: Any) -> Sets:
        """The minimal inconsistent environments."""
        return self._sets("nogoods", **options)

    def interpretations(self, **options: Any) -> Sets:
        """The maximal consistent environments."""
        return self._sets("interpretations", **options)

    def diagnoses(self, **options: Any) -> Sets:
        """The minimal sets of assumptions to give up."""
        return self._sets("diagnoses", **options)

    def extensions(self, **options: Any) -> Sets:
        """The interpretations, with the context of each in `contexts`."""
        return self._sets("extensions", **options)

    def kernel_diagnoses(self, **options: Any) -> Sets:
        """The minimal partial choices of the assumptions whose every completion is consistent."""
        return self._sets("kernel_diagnoses", **options)

    def implicants(self, kind: str | None = None, **options: Any) -> Sets:
        """`kind` is "restricted", "prime" or "cover"."""
        return self._sets("implicants", kind=kind, **options)

    def implicates(self, **options: Any) -> Sets:
        """The minimal clauses that the base entails."""
        return self._sets("implicates", **options)

    def minimal_models(self, **options: Any) -> Sets:
        """The true symbols of each minimal model."""
        return self._sets("minimal_models", **options)

    def closed_world(self, policy: str, **options: Any) -> Sets:
        """The conjunctions that "cwa", "gcwa", "egcwa", "ccwa" or "ecwa" takes to be false."""
        return self._sets("closed_world", policy=policy, **options)

    def decide(self, attitude: str, levels: int, preferences: Iterable[tuple[Goal, int]],
               **options: Any) -> Sets:
        """The best decisions, with their `utility`. A preference is a goal and its level."""
        wishes = [{"goal": goal, "level": level} for goal, level in preferences]
        return self._sets("decide", attitude=attitude, levels=levels, preferences=wishes, **options)

    def consistent(self, environment: Literals = (), **options: Any) -> Consistency:
        """Whether the environment has a model together with the base."""
        result = self.call("consistent", environment=environment, **options)
        return Consistency(*header_of(result), result["consistent"],
                           frozen_or_none(result, "model"), frozen_or_none(result, "nogood"))

    def entails(self, goal: Goal, environment: Literals = (), **options: Any) -> Entailment:
        """Whether the goal follows. From an inconsistent environment everything does."""
        result = self.call("entails", goal=goal, environment=environment, **options)
        return Entailment(*header_of(result), result["entailed"],
                          frozen_or_none(result, "countermodel"))

    def context(self, environment: Literals = (), **options: Any) -> Context:
        """All the symbols that follow, and with `negative=True` the negations too."""
        result = self.call("context", environment=environment, **options)
        return Context(*header_of(result), result["consistent"], frozenset(result["literals"]))

    def explain(self, goal: Goal | None, environment: Literals = (), **options: Any) -> Explanation:
        """How the goal follows from the environment, or with None how the contradiction does."""
        result = self.call("explain", goal=goal, environment=environment, **options)
        steps = [Step(step.get("literal"), step.get("statement"), tuple(step.get("from", ())))
                 for step in result.get("steps") or ()]
        return Explanation(*header_of(result), result["entailed"], result.get("statements", []),
                           steps)

    def suspects(self, **options: Any) -> Environment:
        """The assumptions that are in at least one nogood."""
        return frozenset(self.call("suspects", **options)["assumptions"])

    def belief(self, goal: Goal, **options: Any) -> Belief:
        """The chance that the goal follows, each assumption being adopted by its probability."""
        result = self.call("belief", goal=goal, **options)
        return Belief(*header_of(result), result["belief"], result["plausibility"],
                      result["conflict"])

    def probe(self, **options: Any) -> Probes:
        """The measurements that best separate the leading diagnoses."""
        result = self.call("probe", **options)
        probes = [Probe(one["symbol"], one["p_true"], one["gain"]) for one in result["probes"]]
        return Probes(*header_of(result), probes, frozen(result["diagnoses"]), result["weights"])

    def cone(self, symbols: Literals, **options: Any) -> Environment:
        """The symbols that these depend on, to be used as `focus={"symbols": ...}`."""
        return frozenset(self.call("cone", symbols=literal_list(symbols), **options)["symbols"])
