"""Sessions on devices with fault modes: the time of a step, and the worth of `next_test`."""
import random
import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any

from devices import Device, Faults, logic, pipework
from engines.problems import adder, multiplier
from measure import Daemon

SESSIONS = 10
MOST_STEPS = 12
MOST_VECTORS = 200
ENOUGH_GAIN = 0.05  # bits

Ask = Callable[..., Any]


def readings(device: Device, vector: list[bool], faults: Faults) -> list[str]:
    signals = device.run(vector, faults)
    return [signals[name] for name in device.inputs + device.outputs]


def random_vector(device: Device, rng: random.Random) -> list[bool]:
    return [rng.random() < 0.5 for _ in device.inputs]


def sessions(device: Device, most_faults: int) -> Iterator[tuple[Ask, Faults, list[bool]]]:
    """For each: a way to call it, its hidden faults, and a vector that shows them."""
    rng = random.Random(1)
    with Daemon() as daemon:
        client = daemon.connect()
        client.call("kb.create", kb="bench", durable=False)
        client.call("load", kb="bench", format="rules", text="\n".join(device.rules))

        def ask(method: str, **params: Any) -> Any:
            return client.call(method, kb="bench", session="s", **params)

        for number in range(SESSIONS):
            while True:
                faults = dict(rng.sample(device.faults, 1 + number % most_faults))
                vector = random_vector(device, rng)
                if readings(device, vector, faults) != readings(device, vector, {}):
                    break
            ask("session.open")
            yield ask, faults, vector
            ask("session.close")


def step_times(device: Device) -> Iterator[float]:
    for ask, faults, vector in sessions(device, 2):
        signals, literals = device.run(vector, faults), readings(device, vector, faults)
        for _ in range(MOST_STEPS):
            start = time.perf_counter()
            ask("session.observe", literals=literals)
            assert ask("states", limit=10)["count"] == 10
            best = ask("probe", among="states", bayes=True, limit=5)["probes"][0]
            yield time.perf_counter() - start
            if best["gain"] < ENOUGH_GAIN:
                break
            literals = [signals[best["symbol"]]]


def vector_counts(device: Device) -> Iterator[tuple[int, list[float]]]:
    """For each session: how many random vectors it takes until more tell nothing, and the seconds
    for each proposed vector that it takes to do as well.

    The simulator is the judge. It keeps the single faults that would give the same readings.
    """
    rng = random.Random(2)
    for ask, faults, vector in sessions(device, 1):
        def narrow(suspects: list[tuple[str, str]], vector: list[bool]) -> list[tuple[str, str]]:
            seen = readings(device, vector, faults)
            return [each for each in suspects if readings(device, vector, dict([each])) == seen]

        left = best = narrow(device.faults, vector)
        drawn, seconds = 0, []
        for count in range(1, MOST_VECTORS + 1):
            fewer = narrow(best, random_vector(device, rng))
            best, drawn = fewer, count if len(fewer) < len(best) else drawn
        while not set(left) <= set(best):
            assert len(seconds) < MOST_VECTORS, "the proposals do not tell the suspects apart"
            ask("session.observe", literals=readings(device, vector, faults))
            ask("session.next")
            start = time.perf_counter()
            test = ask("next_test", controls=device.inputs, outputs=device.outputs, among="states")
            seconds.append(time.perf_counter() - start)
            vector = [name in test["literals"] for name in device.inputs]
            left = narrow(left, vector)
        yield drawn, seconds


def main() -> None:
    circuits = {"adder": logic(adder(23), 1), "multiplier": logic(multiplier(5), 2)}
    print(f"{'a step on':14}{'components':>12}{'median, ms':>12}{'worst, ms':>12}")
    for name, device in {**circuits, "pipework": pipework(200, 3)}.items():
        times = list(step_times(device))
        print(f"{name:14}{len(device.faults) // 2:12}{1000 * statistics.median(times):12.1f}"
              f"{1000 * max(times):12.1f}", flush=True)
    print(f"\n{'vectors for':14}{'proposed':>12}{'random':>12}{'ratio':>12}{'ms a proposal':>16}")
    for name, device in circuits.items():
        counts = list(vector_counts(device))
        drawn, seconds = sum(n for n, _ in counts), [s for _, each in counts for s in each]
        print(f"{name:14}{len(seconds):12}{drawn:12}{len(seconds) / drawn:12.2f}"
              f"{1000 * statistics.median(seconds):16.1f}", flush=True)


if __name__ == "__main__":
    main()
