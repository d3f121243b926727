"""Trees with NOT gates, and cut sets up to an order, beside SCRAM on one core."""
import math
import os

import scram
from measure import Table, time_query
from plants import plant, plant_with_outages

WEIGHED = [(3, 6, 6), (3, 7, 6)]  # trains, systems and hazards
CUT = [(3, 8, 6), (4, 8, 8)]
LARGE = [((4, 8, 30, 60), 4), ((4, 10, 40, 80), 5)]  # a plant's shape, and an order


def load(tree):
    return "load", {"format": "openpsa", "text": scram.open_psa(tree)}


def main():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    table = Table("hard-trees")
    for seed, shape in enumerate(WEIGHED):
        tree = plant_with_outages(seed, *shape)
        seconds, result = time_query(load(tree), ("probability", {"goals": [tree.top]}))
        theirs, figures = scram.report(tree, "--bdd", "--probability", "1", "--limit-order", "1")
        assert not figures or math.isclose(result["probabilities"][0]["probability"],
                                           float(figures["probability"]), rel_tol=1e-5)
        table.add(f"NOT, {len(tree.events)} events, probability", 0, seconds, "scram", theirs)
    for seed, shape in enumerate(CUT):
        tree = plant_with_outages(seed, *shape)
        seconds, result = time_query(
            load(tree), ("implicants", {"given": [tree.top], "max_size": 4, "count_only": True}))
        theirs, figures = scram.report(tree, "--zbdd", "--limit-order", "4")
        assert not figures or int(figures["products"]) == result["count"]
        table.add(f"NOT, {len(tree.events)} events, order 4", result["count"], seconds, "scram",
                  theirs)
    for seed, (shape, order) in enumerate(LARGE):
        tree = plant(seed, *shape)
        seconds, result = time_query(
            load(tree), ("label", {"goal": tree.top, "max_size": order, "count_only": True}))
        theirs, figures = scram.report(tree, "--zbdd", "--limit-order", str(order))
        assert not figures or int(figures["products"]) == result["count"]
        table.add(f"{len(tree.events)} events, order {order}", result["count"], seconds, "scram",
                  theirs)


if __name__ == "__main__":
    main()
