"""Labels and beliefs on generated fault trees, beside SCRAM where it is installed."""
import scram
from measure import Table, time_query
from plants import plant

MOST_LISTED = 100000

# Trains in each system; support systems, safety systems and accident sequences.
PLANTS = [(2, 4, 10, 20), (3, 3, 8, 12), (3, 4, 12, 24), (4, 3, 8, 12), (4, 4, 10, 20)]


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
    table.add(f"{name}, belief", result["count"], time_query(write, ("belief", goal))[0])
    seconds, result = time_query(write, ("label", {**goal, "order": "probability", "limit": 10}))
    table.add(f"{name}, best 10", result["count"], seconds)


if __name__ == "__main__":
    main()
