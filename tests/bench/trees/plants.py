"""Fault trees of made-up plants: redundant trains that share their power, cooling and signals."""
import itertools
import random


class Tree:
    """Gates map a name to (how many inputs must fail, the inputs), with 0 for a NOT.

    The last gate is the top.
    """

    def __init__(self, seed):
        self.random, self.gates, self.events = random.Random(seed), {}, {}

    def event(self):
        name = f"e{len(self.events)}"
        self.events[name] = round(10 ** self.random.uniform(-5, -2), 8)
        return name

    def gate(self, need, inputs):
        name = f"g{len(self.gates)}"
        self.gates[name] = (need, list(inputs))
        return name

    def own_faults(self):
        return [self.event() for _ in range(self.random.randint(1, 3))]

    def system(self, trains, supports):
        """Its trains. Each leans on the same train of its supports, and some have a cross-tie."""
        common_cause = self.event()
        made = []
        for train in range(trains):
            leaned_on = [support[train] for support in supports]
            if supports and self.random.random() < 0.4:
                spare = supports[0][(train + 1) % trains]
                leaned_on[0] = self.gate(2, [leaned_on[0], self.gate(1, [spare, self.event()])])
            made.append(self.gate(1, [*self.own_faults(), common_cause, *leaned_on]))
        return made

    @property
    def top(self):
        return next(reversed(self.gates))

    def as_base(self):
        """The parameters of `add`. A vote is written out as every way to meet it."""
        return {"statements": [{"antecedents": chosen, "consequent": name}
                               for name, (need, inputs) in self.gates.items()
                               for chosen in itertools.combinations(inputs, need)],
                "assumptions": [{"literal": name, "probability": probability}
                                for name, probability in self.events.items()]}


def plant(seed, trains, supports, systems, sequences):
    """The top event is any sequence: something starts, and two or three safety systems fail."""
    tree, below, failures = Tree(seed), [], []
    pick = tree.random.sample
    for _ in range(supports):
        below.append(tree.system(trains, below[-1:]))
    for _ in range(systems):
        own = tree.system(trains, [below[-1], *pick(below[:-1], 1)][::-1])
        failures.append(tree.gate(tree.random.randint(trains - 1, trains), own))
    paths = []
    for first in itertools.islice(itertools.cycle(failures), sequences):
        others = pick([x for x in failures if x != first], tree.random.randint(1, 2))
        paths.append(tree.gate(len(others) + 2, [tree.event(), first, *others]))
    tree.gate(1, paths)
    return tree


def plant_with_outages(seed, trains, systems, hazards):
    """Like components share hazards across the trains, and two trains are never out at once."""
    tree = Tree(seed)
    shared, below = [tree.event() for _ in range(hazards)], []
    for _ in range(systems):
        outages, made = [tree.event() for _ in range(trains)], []
        supports = tree.random.sample(below, min(2, len(below)))
        own_hazards = tree.random.sample(shared, 3)
        for train, outage in enumerate(outages):
            out = tree.gate(2, [outage, tree.gate(0, [outages[train - 1]])])
            struck = [tree.gate(2, [hazard, tree.event()]) for hazard in own_hazards]
            made.append(tree.gate(1, [tree.event(), out, *struck,
                                      *(support[train] for support in supports)]))
        below.append(made)
    failures = [tree.gate(trains - 1, system) for system in below[systems // 2:]]
    tree.gate(2, failures)
    return tree
