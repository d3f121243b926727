"""A forward-chaining rule engine with variables, on atmsd.

The engine only matches patterns, and records each match as a justification. It keeps no agenda,
never decides what to believe, and never undoes anything. Two watches drive it: a rule fires when
its conditions have come in, or, if it is a costly one, only when the focus implies them.

Run it with `python3 rule_engine.py`. It starts a daemon of its own.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Dict, Iterable, Iterator, NamedTuple, Tuple

import atms

Fact = Tuple[str, ...]  # "bird ?x" is ("bird", "?x"), and a word that starts with ? is a variable
Bindings = Dict[str, str]


class Rule(NamedTuple):
    name: str
    conditions: list[Fact]
    conclusion: Fact | None  # None is a contradiction
    default: Fact | None  # assumed for each match, and given up where it leads to a contradiction


def parse(text: str) -> Fact:
    return tuple(text.strip("()").split())


def symbol(fact: Fact) -> str:
    return "(" + " ".join(fact) + ")"


def match(pattern: Fact, fact: Fact, bindings: Bindings) -> Bindings | None:
    if len(pattern) != len(fact):
        return None
    bound = dict(bindings)
    for wanted, word in zip(pattern, fact):
        if (bound.setdefault(wanted, word) if wanted.startswith("?") else wanted) != word:
            return None
    return bound


def substitute(pattern: Fact, bindings: Bindings) -> Fact:
    return tuple(bindings[word] if word.startswith("?") else word for word in pattern)


class Trigger:
    """The facts that one watch reports, and the rules that wait for them."""

    def __init__(self, watch: atms.Watch) -> None:
        self.watch = watch
        self.rules: list[Rule] = []
        self.facts: dict[str, set[Fact]] = defaultdict(set)
        self.update(watch.literals, ())

    def update(self, added: Iterable[str], removed: Iterable[str]) -> None:
        for fact in map(parse, removed):
            self.facts[fact[0]].remove(fact)
        for fact in map(parse, added):
            self.facts[fact[0]].add(fact)

    def matches(self, patterns: list[Fact], bindings: Bindings) -> Iterator[Bindings]:
        if not patterns:
            yield bindings
            return
        for fact in sorted(self.facts[patterns[0][0]]):
            bound = match(patterns[0], fact, bindings)
            if bound is not None:
                yield from self.matches(patterns[1:], bound)

    def news(self) -> Iterator[tuple[Rule, Bindings]]:
        """The matches that use a fact which has come since the last call."""
        arrived: set[str] = set()
        for change in self.watch.sync():
            self.update(change.added, change.removed)
            arrived = arrived - change.removed | change.added
        for fact in map(parse, sorted(arrived)):
            for rule in self.rules:
                for condition in rule.conditions:
                    seed = match(condition, fact, {})
                    if seed is not None:
                        yield from ((rule, one) for one in self.matches(rule.conditions, seed))


class Engine:
    def __init__(self, kb: atms.Client) -> None:
        self.kb = kb
        self.is_in = Trigger(kb.watch("supported", prefix="("))
        self.in_focus = Trigger(kb.watch("context", prefix="("))
        self.fired: set[tuple[str, frozenset[tuple[str, str]]]] = set()

    def rule(self, name: str, conditions: str, conclusion: str | None,
             by_default: str | None = None, only_in_focus: bool = False) -> None:
        rule = Rule(name, [parse(one) for one in conditions.split(",")],
                    parse(conclusion) if conclusion else None,
                    parse(by_default) if by_default else None)
        trigger = self.in_focus if only_in_focus else self.is_in
        trigger.rules.append(rule)
        for bindings in trigger.matches(rule.conditions, {}):
            self.fire(rule, bindings)
        self.run()

    def tell(self, text: str) -> int:
        """States a premise, and returns the id that retracts it."""
        premise = self.kb.justify(symbol(parse(text)), informant="told")
        self.run()
        return premise

    def retract(self, premise: int) -> None:
        self.kb.retract(premise)
        self.run()

    def focus(self, *assumptions: str) -> None:
        self.in_focus.watch.move(symbol(parse(one)) for one in assumptions)
        self.run()

    def run(self) -> None:
        """The other rules go first, since they may show that the focus is inconsistent."""
        while news := list(self.is_in.news()) or list(self.in_focus.news()):
            for rule, bindings in news:
                self.fire(rule, bindings)

    def fire(self, rule: Rule, bindings: Bindings) -> None:
        firing = (rule.name, frozenset(bindings.items()))
        if firing in self.fired:
            return
        self.fired.add(firing)
        antecedents = [symbol(substitute(one, bindings)) for one in rule.conditions]
        if rule.default:
            antecedents.append(symbol(substitute(rule.default, bindings)))
            self.kb.assume(antecedents[-1])
        conclusion = symbol(substitute(rule.conclusion, bindings)) if rule.conclusion else None
        self.kb.justify(conclusion, antecedents, informant=rule.name)

    def ask(self, text: str) -> None:
        """Prints each fact that matches and is in, with the assumptions under which it holds."""
        pattern = parse(text)
        for bindings in self.is_in.matches([pattern], {}):
            name = symbol(substitute(pattern, bindings))
            print(f"  {name}: {self.kb.label(name)}")


def main(kb: atms.Client) -> None:
    engine = Engine(kb)
    engine.rule("penguins are birds", "penguin ?x", "bird ?x")
    engine.rule("birds fly", "bird ?x", "flies ?x", by_default="typical ?x")
    engine.rule("penguins do not", "penguin ?x, flies ?x", None)
    engine.rule("fliers get across", "flies ?x, at ?x ?here, strait ?here ?there", "at ?x ?there",
                only_in_focus=True)
    for fact in ("bird tweety", "bird opus", "at tweety dover", "at opus dover",
                 "strait dover calais"):
        engine.tell(fact)

    print("Who gets to Calais? With the focus on Tweety, nothing is worked out about Opus.")
    engine.focus("typical tweety")
    engine.ask("at ?who calais")

    print("Opus is said to be a penguin, and the focus moves to him.")
    rumour = engine.tell("penguin opus")
    engine.focus("typical opus")
    print("  consistent:", engine.in_focus.watch.consistent, "nogoods:", kb.nogoods())

    print("That is taken back, and the rule that was waiting fires.")
    engine.retract(rumour)
    engine.ask("at ?who calais")

    print("Why does Opus get there?")
    for explanation in kb.why("(at opus calais)").values():
        for statement in kb.statements(ids=explanation.statements):
            print(f"  {statement['consequent']}: {statement['informant']}")


if __name__ == "__main__":
    with atms.start() as private:
        main(private)
