"""Labels and beliefs on generated fault trees, beside SCRAM where it is installed."""
import statistics
import time

import scram
from measure import Daemon, Table, time_query
from plants import plant

MOST_LISTED = 100000

# Trains in each system; support systems, safety systems and accident sequences.
PLANTS = [(2, 4, 10, 20), (3, 3, 8, 12), (3, 4, 12, 24), (4, 3, 8, 12), (4, 4, 10, 20)]
WEIGHED = [(3, 4, 12, 24), (4, 4, 10, 20), (3, 6, 16, 32)]


def time_chances(tree):
    """The median seconds of each of three queries, with the base loaded beforehand."""
    queries = [("belief", {"goal": tree.top}), ("probability", {"goals": [tree.top]}),
               ("importance", {"goal": tree.top})]
    times = [[] for _ in queries]
    with Daemon() as daemon:
        client = daemon.connect()
        for run in range(9):
            for own, (method, params) in zip(times, queries):
                kb = f"{method}{run}"
                client.call("kb.create", kb=kb, durable=False)
                client.call("load", kb=kb, format="openpsa", text=scram.open_psa(tree))
                line, start = client.line(method, kb=kb, **params), time.perf_counter()
                client.socket.sendall(line)
                reply = client.lines.readline()
                own.append(time.perf_counter() - start)
                assert b'"result"' in reply, reply
    return map(statistics.median, times)


def main():
    table = Table("trees")
    for seed, shape in enumerate(PLANTS):
        tree = plant(seed, *shape)
        write, goal = ("add", tree.as_base()), {"goal": tree.top}
        name = f"tree of {len(tree.events)} events"
        seconds, result = time_query(write, ("label", {**goal, "count_only": True}))
        is_listed = int(result["count"]) <= MOST_LISTED
        if is_listed:
            seconds, result = time_query(write, ("label", goal))
        table.add(f"{name}, {'listed' if is_listed else 'counted'}", result["count"], seconds,
                  "scram", scram.seconds_for_cut_sets(tree))
    seconds, result = time_query(write, ("label", {**goal, "order": "probability", "limit": 10}))
    table.add(f"{name}, best 10", result["count"], seconds)
    print(f"\n{'events':>8}{'belief, ms':>12}{'probability':>13}{'importance':>12}  (over belief)")
    for seed, shape in enumerate(WEIGHED):
        tree = plant(seed, *shape)
        belief, *others = time_chances(tree)
        print(f"{len(tree.events):8}{1000 * belief:12.1f}{others[0] / belief:13.2f}"
              f"{others[1] / belief:12.2f}", flush=True)


if __name__ == "__main__":
    main()
