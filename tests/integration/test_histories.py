"""Seeded histories of writes, sessions, watches and restarts. Each answer, and what each watch has
been told, is compared with that of a fresh base on a daemon that keeps no index."""
import json
import random

import pytest

MODULES = 12
FIELDS = "sets", "literals", "consistent", "entailed"


def essence(result):
    found = {key: result[key] for key in FIELDS if key in result}
    for key in "belief", "plausibility", "conflict":
        if key in result:
            found[key] = result[key] and pytest.approx(result[key], abs=1e-9)
    return found


class History:
    def __init__(self, daemon, plain, seed, horn):
        self.daemon, self.plain, self.rng, self.horn = daemon, plain, random.Random(seed), horn
        self.client = daemon.connect()
        self.assumed = [f"A{m}.{i}" for m in range(MODULES) for i in range(3)]
        self.ids, self.observed, self.watches, self.verdicts = [], [], [], set()
        self.clash = None
        self.client.call("assume", assumptions=[{"literal": name, "probability": 0.8}
                                                for name in self.assumed])
        self.client.call("session.open", session="s")
        for _ in range(6 * MODULES):
            self.add()

    def near(self, module):
        module = (module + (self.rng.random() < 0.08)) % MODULES
        return self.rng.choice([f"A{module}.{self.rng.randrange(3)}",
                                f"n{module}.{self.rng.randrange(5)}"])

    def add(self):
        rng, module = self.rng, self.rng.randrange(MODULES)
        body = [self.near(module) for _ in range(rng.choice([1, 2, 2]))]
        head, other = (f"n{module}.{i}" for i in rng.sample(range(5), 2))
        forms = [{"antecedents": body, "consequent": head}] * 8
        forms.append({"antecedents": [*body, f"A{module}.0"], "consequent": None})
        if not self.horn:
            forms += [{"clause": ["-" + body[0], head, other]},
                      {"formula": f'"{body[0]}" -> ("{head}" ^ "{other}")'},
                      {"antecedents": [body[0], "-" + other], "consequent": head}]
        self.ids += self.client.call("add", statements=[rng.choice(forms)])["ids"]

    def toggle_far_clash(self):
        """Off the Horn path, no unit propagation shows that these have no model."""
        if self.clash:
            self.client.call("retract", ids=self.clash)
        clauses = [["far"], ["-far"]] if self.horn else [
            [x, y] for x in ("far", "-far") for y in ("off", "-off")]
        self.clash = not self.clash and self.client.call(
            "add", statements=[{"clause": clause} for clause in clauses])["ids"]

    def write(self):
        roll = self.rng.random()
        if roll < (0.4 if self.clash else 0.06):
            self.toggle_far_clash()
        elif roll < 0.5:
            self.add()
        elif roll < 0.8:
            self.client.call("retract", ids=[self.ids.pop(self.rng.randrange(len(self.ids)))])
        elif roll < 0.9 or not self.observed:
            sign = self.rng.choice(["", "-"])
            self.observed.append(sign + self.near(self.rng.randrange(MODULES)))
            self.client.call("session.observe", session="s", literals=self.observed[-1:])
        else:
            self.observed.pop()
            self.client.call("session.undo", session="s")

    def environment(self):
        return self.rng.sample(self.assumed, 8)

    def question(self, watched):
        rng, module = self.rng, self.rng.randrange(MODULES)
        goal, environment = {"goal": self.near(module)}, {"environment": self.environment()}
        questions = [("label", goal), ("label", {"goal": {"cube": [self.near(module)] * 2}}),
                     ("label", {**goal, "over": self.environment()}),
                     ("nogoods", {"containing": [f"A{module}.0"]}), ("nogoods", {}),
                     ("diagnoses", {"over": self.environment()}), ("context", environment),
                     ("context", {**environment, "negative": True, "prefix": "n"}),
                     ("supported", {"prefix": rng.choice(["", "n1"])})]
        if not watched:
            questions += [("belief", goal), ("explain", {**goal, **environment}),
                          ("entails", {**goal, **environment}), ("consistent", environment),
                          ("choose", {"choices": [[self.near(module) for _ in "ab"] for _ in "ab"],
                                      "defaults": self.environment()[:3]})]
        method, params = rng.choice(questions)
        return method, {**params, **rng.choice([{}, {"session": "s"}])}

    def open_watches(self):
        self.watches = []
        for method, params in (self.question(True) for _ in range(12)):
            result = self.client.call("watch", method=method, **params)
            self.watches.append((result["watch"], method, params, essence(result)))

    def expected(self, method, params):
        params = dict(params)
        given = self.observed if params.pop("session", None) else []
        result = self.plain.call(method, given=given, **params)
        assert not result.get("incremental")
        return essence(result)

    def apply_changes(self):
        answers = {number: answer for number, _, _, answer in self.watches}
        for change in (message["params"] for message in self.client.notifications):
            answer = answers[change["watch"]]
            items = answer["sets" if "sets" in answer else "literals"]
            for item in change["removed"]:
                items.remove(item)
            items += change["added"]
            if "consistent" in answer:
                answer["consistent"] = change["consistent"]
        self.client.notifications.clear()

    def check(self):
        text = self.client.call("export")["text"]
        self.plain.call("load", format="json", replace=True, text=text)
        self.verdicts.add(self.plain.call("consistent")["consistent"])
        for method, params in (self.question(False) for _ in range(3)):
            found = essence(self.client.call(method, **params))
            assert found == self.expected(method, params), (method, params)
        for number, method, params, answer in self.watches:
            if method == "context" and self.rng.random() < 0.2:
                params["environment"] = self.environment()
                self.client.call("watch.move", watch=number, environment=params["environment"])
            self.client.call("watch.sync", watch=number)
            self.apply_changes()
            assert unordered(answer) == unordered(self.expected(method, params)), (method, params)


def unordered(answer):
    return {key: sorted(map(json.dumps, value)) if isinstance(value, list) else value
            for key, value in answer.items()}


@pytest.mark.threads
@pytest.mark.parametrize("horn, cache", [(True, "64M"), (False, "64M"), (False, "48K")])
def test_answers_and_watches_are_those_of_a_fresh_base(start_daemon, horn, cache):
    plain = start_daemon("--in-memory", settings={"max_cache": "1K"}).connect()
    daemon = start_daemon(settings={"max_cache": cache})
    history = History(daemon, plain, len(cache) + horn, horn)
    history.open_watches()
    for step in range(60):
        history.toggle_far_clash() if step == 10 else history.write()
        if step == 40:
            history.client = daemon.restart().connect()
            history.open_watches()
        history.check()
    assert history.verdicts == {True, False}
