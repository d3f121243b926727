"""The chance that a mesh of two-way links joins its terminals, on one core."""
import math
import os
import random

from measure import time_query


def grid(rows, columns):
    return [(columns * r + c, columns * (r + down) + c + across)
            for r in range(rows) for c in range(columns) for down, across in ((0, 1), (1, 0))
            if r + down < rows and c + across < columns]


def backbone(seed, sites):
    """Random sites from west to east. Each is linked to its two nearest among those before it."""
    rng = random.Random(seed)
    places = sorted((rng.uniform(0, 3), rng.random()) for _ in range(sites))
    return [(other, site) for site in range(sites) for other in
            sorted(range(site), key=lambda other: math.dist(places[site], places[other]))[:2]]


def base(links, terminals, sites_fail=False):
    rules = [{"clause": ["at0"]}, {"antecedents": [f"at{t}" for t in terminals],
                                   "consequent": "joined"}]
    rules += [{"antecedents": [f"at{a}", f"link{n}"] + [f"site{b}"] * sites_fail,
               "consequent": f"at{b}"}
              for n, link in enumerate(links) for a, b in (link, link[::-1])]
    random.Random(0).shuffle(rules)  # so that their order gives nothing away
    parts = {name for rule in rules for name in rule.get("antecedents", []) if name[0] in "ls"}
    return {"statements": rules,
            "assumptions": [{"literal": name, "probability": 0.9} for name in sorted(parts)]}


def main():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    cases = [(f"{n} by {n} grid", grid(n, n), [n * n - 1]) for n in (7, 8, 9)]
    cases += [("6 by 100 grid", grid(6, 100), [599]),
              ("7 by 7 grid, four corners", grid(7, 7), [6, 42, 48]),
              ("7 by 7 grid, sites fail too", grid(7, 7), [48], True),
              ("backbone of 150 sites", backbone(1, 150), [149]),
              ("backbone of 200 sites", backbone(2, 200), [199])]
    print(f"{'network':30}{'links':>7}{'reliability':>14}{'belief, s':>11}{'probability, s':>16}")
    for name, links, *rest in cases:
        write = "add", base(links, *rest)
        first, belief = time_query(write, ("belief", {"goal": "joined"}))
        second, chance = time_query(write, ("probability", {"goals": ["joined"]}))
        assert math.isclose(belief["belief"], chance["probabilities"][0]["probability"])
        print(f"{name:30}{len(links):7}{belief['belief']:14.9f}{first:11.3f}{second:16.3f}",
              flush=True)


if __name__ == "__main__":
    main()
