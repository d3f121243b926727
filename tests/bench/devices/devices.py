"""Seeded devices whose components have three modes, as rules, and a simulator for each."""
import dataclasses
import random
from collections.abc import Callable, Mapping

from engines.problems import Circuit

Faults = Mapping[str, str]


@dataclasses.dataclass
class Device:
    """`run` takes the inputs and the faults, and gives the true literal of each signal."""

    rules: list[str]
    faults: list[tuple[str, str]]
    inputs: list[str]
    outputs: list[str]
    run: Callable[[list[bool], Faults], dict[str, str]]


def literal(symbol: str, value: bool) -> str:
    return symbol if value else f"-{symbol}"


def modes(rng: random.Random, name: str, first: str, second: str) -> str:
    a, b = (round(rng.uniform(0.0005, 0.003), 5) for _ in range(2))
    return f"choice {name}: ok {1 - a - b:.5f}, {first} {a}, {second} {b}"


def logic(circuit: Circuit, seed: int) -> Device:
    """Each gate is ok, stuck low or stuck high."""
    rng, rules = random.Random(seed), []
    for gate, wires in enumerate(circuit.gates):
        inputs = " & ".join(f"w{wire}" for wire in wires)
        rules += [modes(rng, f"g{gate}", "low", "high"),
                  f"w{circuit.inputs + gate} <-> g{gate}=high | g{gate}=ok & !({inputs})"]

    def run(inputs: list[bool], faults: Faults) -> dict[str, str]:
        values = list(inputs)
        for gate, wires in enumerate(circuit.gates):
            mode = faults.get(f"g{gate}")
            values.append(mode == "high" if mode else not all(values[wire] for wire in wires))
        return {f"w{wire}": literal(f"w{wire}", value) for wire, value in enumerate(values)}

    return Device(rules, [(f"g{gate}", mode) for gate in range(len(circuit.gates))
                          for mode in ("low", "high")],
                  [f"w{wire}" for wire in range(circuit.inputs)],
                  [f"w{wire}" for wire in circuit.outputs], run)


def pipework(valves: int, seed: int) -> Device:
    """A branching main. A valve passes its flow on, halves it, or is erratic and does anything."""
    rng, flows = random.Random(seed), ["none", "low", "high"]
    feeds = [rng.randrange(max(0, valve - 6), valve + 1) for valve in range(valves)]
    rules = [f"choice f{pipe}: {', '.join(flows)}" for pipe in range(valves + 1)]
    rules += ["f0=high <-> pump", "!f0=low"]
    for valve, feed in enumerate(feeds):
        name, out = f"v{valve}", f"f{valve + 1}"
        rules.append(modes(rng, name, "clogged", "erratic"))
        rules += [f"{name}=ok & f{feed}={flow} -> {out}={flow}" for flow in flows]
        rules += [f"{name}=clogged & f{feed}={flow} -> {out}={flows[max(0, level - 1)]}"
                  for level, flow in enumerate(flows)]

    def run(inputs: list[bool], faults: Faults) -> dict[str, str]:
        levels = [2 * inputs[0]]
        for valve, feed in enumerate(feeds):
            mode = faults.get(f"v{valve}")
            levels.append(0 if mode == "erratic" else max(0, levels[feed] - bool(mode)))
        return {"pump": literal("pump", inputs[0]),
                **{f"f{pipe}": f"f{pipe}={flows[level]}" for pipe, level in enumerate(levels)}}

    return Device(rules, [(f"v{valve}", mode) for valve in range(valves)
                          for mode in ("clogged", "erratic")], ["pump"], [f"f{valves}"], run)
