"""A forward-chaining rule engine with variables, on atmsd.

The engine only matches patterns, and records each match as a justification. It never decides what
to believe, and never undoes anything: the daemon handles contradiction and retraction.

Run it with `python3 rule_engine.py`. It starts a daemon of its own.
"""

from __future__ import annotations

from collections import defaultdict, deque
from typing import Dict, Iterator, NamedTuple, Tuple

import atms

Fact = Tuple[str, ...]  # "bird ?x" is ("bird", "?x"), and a word that starts with ? is a variable
Bindings = Dict[str, str]


class Rule(NamedTuple):
    name: str
    conditions: list[Fact]
    conclusion: Fact | None  # None is a contradiction
    default: Fact | None  # assumed for each match, and given up where it leads to a contradiction


def parse(text: str) -> Fact:
    return tuple(text.split())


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


class Engine:
    def __init__(self, kb: atms.Client) -> None:
        self.kb = kb
        self.rules: list[Rule] = []
        self.facts: dict[str, list[Fact]] = defaultdict(list)  # all that was ever derived
        self.agenda: deque[Fact] = deque()
        self.fired: set[tuple[str, frozenset[tuple[str, str]]]] = set()

    def rule(self, name: str, conditions: str, conclusion: str | None,
             by_default: str | None = None) -> None:
        rule = Rule(name, [parse(one) for one in conditions.split(",")],
                    parse(conclusion) if conclusion else None,
                    parse(by_default) if by_default else None)
        self.rules.append(rule)
        for bindings in list(self.matches(rule.conditions, {})):
            self.fire(rule, bindings)
        self.run()

    def tell(self, text: str) -> int:
        """States a premise, and returns the id that retracts it."""
        premise = self.kb.justify(symbol(parse(text)), informant="told")
        self.agenda.append(parse(text))
        self.run()
        return premise

    def matches(self, patterns: list[Fact], bindings: Bindings) -> Iterator[Bindings]:
        if not patterns:
            yield bindings
            return
        for fact in self.facts[patterns[0][0]]:
            bound = match(patterns[0], fact, bindings)
            if bound is not None:
                yield from self.matches(patterns[1:], bound)

    def run(self) -> None:
        while self.agenda:
            fact = self.agenda.popleft()
            if fact in self.facts[fact[0]]:
                continue
            self.facts[fact[0]].append(fact)
            for rule in self.rules:
                for condition in rule.conditions:
                    seed = match(condition, fact, {})
                    for bindings in [] if seed is None else self.matches(rule.conditions, seed):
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
        if rule.conclusion is None:
            self.kb.nogood(antecedents, informant=rule.name)
        else:
            conclusion = substitute(rule.conclusion, bindings)
            self.kb.justify(symbol(conclusion), antecedents, informant=rule.name)
            self.agenda.append(conclusion)

    def ask(self, text: str) -> None:
        """Prints each fact that matches, with the assumptions under which it holds."""
        pattern = parse(text)
        for name in sorted(symbol(substitute(pattern, b)) for b in self.matches([pattern], {})):
            print(f"  {name}: {self.kb.label(name) or 'not believed'}")


def main(kb: atms.Client) -> None:
    engine = Engine(kb)
    engine.rule("penguins are birds", "penguin ?x", "bird ?x")
    engine.rule("birds fly", "bird ?x", "flies ?x", by_default="typical ?x")
    engine.rule("penguins do not", "penguin ?x, flies ?x", None)
    engine.rule("fliers get across", "flies ?x, at ?x ?here, strait ?here ?there", "at ?x ?there")
    for fact in ("bird tweety", "bird opus", "at tweety dover", "at opus dover",
                 "strait dover calais"):
        engine.tell(fact)

    print("Who gets to Calais?")
    engine.ask("at ?who calais")

    print("Opus turns out to be a penguin.")
    rumour = engine.tell("penguin opus")
    engine.ask("at ?who calais")
    print("  nogoods:", kb.nogoods())

    print("That is taken back, and no rule has to run again.")
    kb.retract(rumour)
    engine.ask("at ?who calais")

    print("Why does Opus get there?")
    for explanation in kb.why("(at opus calais)").values():
        for statement in kb.statements(ids=explanation.statements):
            print(f"  {statement['consequent']}: {statement['informant']}")


if __name__ == "__main__":
    with atms.start() as private:
        main(private)
