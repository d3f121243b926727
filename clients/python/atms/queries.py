"""The questions, which a base and a session on it both answer.

Each takes the daemon's other parameters as keywords: `given`, `focus`, `over`, `scenarios`,
`limit`, `count_only`, `prefer`, `order`, `timeout_ms` and so on. `progress` may be a function,
which then gets a Progress a few times a second.
"""

from __future__ import annotations

from typing import Any, Iterable, Literal, Mapping, overload

from .answers import (Acceptance, Belief, Chance, ChoiceProbe, Consistency, Context, Entailment,
                      Environment, Explanation, Importance, Importances, NextTest, Probabilities,
                      Probe, Probes, Sets, Step, Suspects, frozen, frozen_or_none, header_of,
                      progress_of, warn_if_cut_short)
from .connection import Connection
from .goals import Goal, goal_list
from .stream import Stream
from .watch import Watch
from .wire import Json, Listener, Literals, literal_list, without_none

_LISTS_OF_LITERALS = frozenset({"given", "environment", "containing", "excluding", "minimize",
                                "fixed", "candidates", "over", "controls", "outputs"})


def _take_listener(params: Json) -> Listener | None:
    """Puts true in the place of a function for `progress`."""
    if not callable(params.get("progress")):
        return None
    report, params["progress"] = params["progress"], True
    return lambda fields: report(progress_of(fields))


class Queries:
    def __init__(self, link: Connection, scope: Json) -> None:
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
        sent = self._params(params)
        return self._link.call(method, sent, _take_listener(sent))

    def _sets(self, method: str, /, **params: Any) -> Sets:
        if params.get("stream"):
            raise TypeError(f"to stream, call stream({method!r}, ...)")
        result = self.call(method, **params)
        warn_if_cut_short(method, params, result)
        return Sets(result)

    def stream(self, method: str, /, **params: Any) -> Stream:
        """Iterates over the sets of any query that returns sets, as they are found."""
        sent = self._params(params)
        return Stream(self._link, method, sent, _take_listener(sent))

    def watch(self, method: str, /, **params: Any) -> Watch:
        """Follows `label`, `nogoods`, `diagnoses`, `interpretations`, `context` or `supported` as
        the base changes. With `order` and `limit` it follows the best few sets."""
        return Watch(self._link.feed(), self._params({"method": method, **params}))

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

    def states(self, **options: Any) -> Sets:
        """The possible states, most probable first, each as its values that are not likeliest."""
        return self._sets("states", **options)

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

    def supported(self, prefix: str | None = None, **options: Any) -> Environment:
        """The nodes that are in: the symbols whose label is not empty."""
        return frozenset(self.call("supported", prefix=prefix, **options)["literals"])

    def accepted(self, goal: Goal, **options: Any) -> Acceptance:
        """Whether the goal holds in the interpretations that `prefer` keeps."""
        result = self.call("accepted", goal=goal, **options)
        return Acceptance(*header_of(result), result["in_all"], result["in_some"])

    def explain(self, goal: Goal | None, environment: Literals = (), **options: Any) -> Explanation:
        """How the goal follows from the environment, or with None how the contradiction does."""
        result = self.call("explain", goal=goal, environment=environment, **options)
        steps = [Step(step.get("literal"), step.get("statement"), tuple(step.get("from", ())))
                 for step in result.get("steps") or ()]
        return Explanation(*header_of(result), result["entailed"], result.get("statements", []),
                           steps)

    @overload
    def suspects(self, *, partial: Literal[True], **options: Any) -> Suspects: ...

    @overload
    def suspects(self, **options: Any) -> Environment: ...

    def suspects(self, **options: Any) -> Environment:
        """The assumptions that are in at least one nogood. With `partial=True`, a time-out gives
        those found so far."""
        result = self.call("suspects", **options)
        if not options.get("partial"):
            return frozenset(result["assumptions"])
        found = Suspects(result["assumptions"])
        found.complete, found.stopped = result["complete"], result.get("stopped")
        return found

    def belief(self, goal: Goal, **options: Any) -> Belief:
        """The chance that the goal follows, each assumption being adopted by its probability."""
        result = self.call("belief", goal=goal, **options)
        return Belief(*header_of(result), result["belief"], result["plausibility"],
                      result["conflict"])

    def probability(self, goals: Goal | Iterable[Goal] | None = None, *,
                    proved: Goal | Iterable[Goal] | None = None,
                    unproved: Goal | Iterable[Goal] | None = None, **options: Any) -> Probabilities:
        """The probability of each goal, or by default of every value of every random variable."""
        result = self.call("probability", goals=goal_list(goals), proved=goal_list(proved),
                           unproved=goal_list(unproved), **options)
        chances = [Chance(one["goal"], one["probability"], one["upper"])
                   for one in result["probabilities"]]
        return Probabilities(*header_of(result), chances, result["evidence"],
                             result.get("log_evidence"))

    def importance(self, goal: Goal, **options: Any) -> Importances:
        """The goal's probability, and how each assumption bears on it."""
        result = self.call("importance", goal=goal, **options)
        rows = [Importance(one["literal"], one["with"], one["without"])
                for one in result["importances"]]
        return Importances(*header_of(result), result["probability"], rows)

    def probe(self, **options: Any) -> Probes:
        """The measurements that best separate the leading diagnoses, or `among="states"`."""
        result = self.call("probe", **options)
        probes: list[Probe | ChoiceProbe] = [
            ChoiceProbe(one["symbol"], one["values"], one["gain"]) if "values" in one
            else Probe(one["symbol"], one["p_true"], one["gain"]) for one in result["probes"]]
        return Probes(*header_of(result), probes, frozen(result["diagnoses"]), result["weights"])

    def next_test(self, controls: Literals, outputs: Literals, **options: Any) -> NextTest:
        """The values for `controls` at which `outputs` best separate the leading candidates."""
        result = self.call("next_test", controls=controls, outputs=outputs, **options)
        return NextTest(*header_of(result), frozenset(result.get("literals") or ()), result["gain"],
                        result.get("complete", True))

    def cone(self, symbols: Literals, **options: Any) -> Environment:
        """The symbols that these depend on, to be used as `focus={"symbols": ...}`."""
        return frozenset(self.call("cone", symbols=literal_list(symbols), **options)["symbols"])
