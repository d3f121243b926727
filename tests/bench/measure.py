"""What the benchmarks of whole queries share: timing one on a fresh daemon, and reporting it."""
import json
import pathlib
import statistics
import sys
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "integration"))
from harness import BUILD, Daemon  # noqa: E402

RESULTS = BUILD / "bench" / "results"
RUNS = 3


class Unfinished(Exception):
    """A query ran out of time or memory."""


def time_once(write, query):
    with Daemon() as daemon:
        client = daemon.connect()
        client.call("kb.create", kb="bench", durable=False)
        lines = [client.line(method, kb="bench", **params) for method, params in (write, query)]
        start = time.perf_counter()
        replies = []
        for line in lines:
            client.socket.sendall(line)
            replies.append(client.lines.readline())
        seconds = time.perf_counter() - start
    for reply in map(json.loads, replies):
        if reply.get("error", {}).get("data", {}).get("kind") == "timeout":
            raise Unfinished("timeout")
        assert "result" in reply, reply
    if reply["result"].get("stopped", "limit") != "limit":
        raise Unfinished(reply["result"]["stopped"])
    return seconds, reply["result"]


def time_query(write, query):
    """The median seconds from sending a base to the last byte of the answer, and that answer.

    Both arguments are (method, parameters) pairs.
    """
    runs = [time_once(write, query) for _ in range(RUNS)]
    return statistics.median(seconds for seconds, _ in runs), runs[-1][1]


class Table:
    """Prints each case as it is timed, and keeps the rows for the chart."""

    def __init__(self, name):
        self.name, self.rows = name, []
        print(f"{'workload':34}{'sets':>16}{'atmsd':>11}{'peer':>18}{'ratio':>8}")

    def add(self, case, count, seconds, peer=None, peer_seconds=None):
        """`peer_seconds` is None where the peer is not installed or has no such job."""
        row = f"{case:34}{int(count):>16,}{seconds:>9.3f} s"
        if peer_seconds is not None:
            row += f"{peer:>8}{peer_seconds:>8.3f} s{peer_seconds / seconds:>8.1f}"
            self.rows.append({"case": case, "peer": peer, "ratio": peer_seconds / seconds})
        print(row, flush=True)
        RESULTS.mkdir(parents=True, exist_ok=True)
        (RESULTS / f"{self.name}.json").write_text(json.dumps(self.rows))
