"""Seeded hard problems. An assumption costs its weight when it is given up."""
import itertools
import random

from problems import Circuit, Problem, multiplier


def with_costs(rng, members, clauses, highest):
    return Problem(members, clauses, costs=[rng.randint(1, highest) for _ in range(members)])


def set_cover(seed, rows, columns, width, highest):
    rng = random.Random(seed)
    return with_costs(rng, columns, [[-m for m in rng.sample(range(1, columns + 1), width)]
                                     for _ in range(rows)], highest)


def auction(seed, goods, bids):
    """Bids that share a good exclude each other, and each offers about its goods' worth."""
    rng = random.Random(seed)
    bundles = [set(rng.sample(range(goods), rng.randint(2, 6))) for _ in range(bids)]
    clashes = [[-a - 1, -b - 1] for a, b in itertools.combinations(range(bids), 2)
               if bundles[a] & bundles[b]]
    return Problem(bids, clashes, costs=[len(b) * rng.randint(80, 120) for b in bundles])


def random_clauses(rng, variables, count, width):
    return [[rng.choice([v, -v]) for v in rng.sample(range(1, variables + 1), width)]
            for _ in range(count)]


def softened(clauses):
    """Each clause holds only under an assumption of its own."""
    first = len(clauses)
    return Problem(first, [[-member, *(x + first if x > 0 else x - first for x in clause)]
                           for member, clause in enumerate(clauses, 1)])


def max_sat(seed, variables, count, width, highest):
    rng = random.Random(seed)
    soft = softened(random_clauses(rng, variables, count, width))
    return with_costs(rng, soft.members, soft.clauses, highest)


def priced(seed, problem, highest):
    """A faulty circuit under its one test vector, with a price on each gate."""
    facts = [[literal] for literal in problem.scenarios[0]]
    return with_costs(random.Random(seed), problem.members, problem.clauses + facts, highest)


def k_sat(seed, variables, ratio, width):
    return random_clauses(random.Random(seed), variables, round(variables * ratio), width)


def colouring(seed, nodes, edges, colours):
    rng = random.Random(seed)
    clauses = [[colours * node + k + 1 for k in range(colours)] for node in range(nodes)]
    for _ in range(edges):
        ends = rng.sample(range(nodes), 2)
        clauses += [[-colours * end - k - 1 for end in ends] for k in range(colours)]
    return clauses


def pigeons(holes):
    places = [range(holes * pigeon + 1, holes * (pigeon + 1) + 1) for pigeon in range(holes + 1)]
    return [list(own) for own in places] + [[-a, -b] for hole in zip(*places)
                                            for a, b in itertools.combinations(hole, 2)]


def gate_clauses(circuit):
    """Wire w is variable w + 1."""
    clauses = []
    for out, wires in enumerate(circuit.gates, circuit.inputs + 1):
        clauses += [[-out, *(-wire - 1 for wire in wires)], *([out, wire + 1] for wire in wires)]
    return clauses


def factoring(bits, number):
    circuit = multiplier(bits)
    return gate_clauses(circuit) + [[wire + 1 if number >> place & 1 else -wire - 1]
                                    for place, wire in enumerate(circuit.outputs)]


def commuted_products(bits):
    """Says that a times b differs from b times a."""
    one, both = multiplier(bits), Circuit(2 * bits)
    products = []
    for turn in (0, bits):
        wires = [(wire + turn) % (2 * bits) for wire in range(2 * bits)]
        for gate in one.gates:
            wires.append(both.nand(*(wires[wire] for wire in gate)))
        products.append([wires[wire] for wire in one.outputs])
    differences = [both.half_add(a, b)[0] + 1 for a, b in zip(*products)]
    return gate_clauses(both) + [differences]
