"""The two client libraries behind one face, for what they must do alike."""
import json
import os
import pathlib
import subprocess

from harness import BUILD, PATIENCE, ROOT
from python_client import atms

SANITIZER = {"asan": ["-fsanitize=address,undefined"], "tsan": ["-fsanitize=thread"]}


def build_driver(folder):
    source, program = pathlib.Path(__file__).with_name("libatms_driver.c"), folder / "driver"
    subprocess.run(["cc", "-D_GNU_SOURCE", f"-I{ROOT}", *SANITIZER.get(BUILD.name, []), source,
                    BUILD / "libatms.a", "-o", program], check=True)
    return program


def texts(members):
    """Sets and literals alike, as sorted words: {A, B} is "A B"."""
    return sorted(one if isinstance(one, str) else " ".join(sorted(one)) for one in members)


class InPython:
    """A watch opens as (watch, members), and `sync` gives its changes as (added, removed)."""

    def __init__(self, address, token, patience, ca_file=None):
        self.kb = atms.connect(address, token=token, reconnect=patience, ca_file=ca_file)
        self.justify, self.load, self.close = self.kb.justify, self.kb.load, self.kb.close

    def pipeline(self, count):
        for i in range(count):
            self.justify(f"n{i}")

    def undo(self, session):
        self.kb.call("session.undo", session=session)

    def drop(self, name):
        self.kb.base(name).drop()

    def watch(self, method, word, *environment):
        params = {"goal": word} if method == "label" else {"prefix": word}
        watch = self.kb.watch(method, environment=environment or None, **params)
        return watch, texts(watch.sets | watch.literals)

    def move(self, watch, *environment):
        watch.move(environment)

    def sync(self, watch):
        return [(texts(change.added), texts(change.removed)) for change in watch.sync()]

    def is_consistent(self, watch):
        return watch.consistent

    def unwatch(self, watch):
        watch.close()


class InC:
    def __init__(self, driver, address, token, patience, ca_file=None):
        self.process = subprocess.Popen(
            [driver], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
            env={**os.environ, "ATMS_ADDRESS": address, "ATMS_TOKEN": token,
                 "ATMS_CA_FILE": str(ca_file or "")})
        self.changes, self.ended, self.consistent = {}, set(), {}
        try:
            self.call("reconnect", int(1000 * patience))
        except atms.Error:
            self.close()
            raise

    def call(self, *words):
        print(*words, sep="\t", file=self.process.stdin, flush=True)
        while "watch" in (message := json.loads(self.process.stdout.readline())):
            if message["ended"]:
                self.ended.add(message["watch"])
            else:
                self.consistent[message["watch"]] = message["consistent"]
                self.changes.setdefault(message["watch"], []).append(
                    (texts(message["added"]), texts(message["removed"])))
        if message["code"]:
            raise (atms.ConnectionLost if message["code"] == 2 else atms.Error)("", message["code"])
        return message["result"]

    def justify(self, consequent, antecedents=(), key=None):
        if key:
            self.call("key", key)
        return self.call("justify", consequent, *antecedents)

    def load(self, text):
        self.call("load", text.replace("\n", "|"))

    def pipeline(self, count):
        self.call("pipeline", count)

    def undo(self, session):
        self.call("undo", session)

    def drop(self, name):
        self.call("drop", name)

    def watch(self, method, word, *environment):
        watch = self.call(method, word, *environment)
        return watch, self.changes[watch].pop(0)[0]

    def move(self, watch, *environment):
        self.call("move", watch, *environment)

    def sync(self, watch):
        self.call("sync", watch)
        if watch in self.ended:
            raise atms.WatchEnded("")
        return self.changes.pop(watch, [])

    def is_consistent(self, watch):
        return self.consistent[watch]

    def unwatch(self, watch):
        self.call("unwatch", watch)

    def close(self):
        self.process.communicate(timeout=PATIENCE)
        assert self.process.returncode == 0
