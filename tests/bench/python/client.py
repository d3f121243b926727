"""Times the Python client beside a bare socket that sends the same requests, ready made."""
import itertools
import json
import socket
import statistics
import time

import atms

BATCH, SINGLES, ROUNDS = 100_000, 5_000, 5
NAMES = (f"bench-{i}" for i in itertools.count())


def justifications(count):
    return [(f"n{i}", [f"n{i // 2}", f"A{i % 100}"]) for i in range(1, count + 1)]


def timed(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def in_a_batch(kb, work):
    with kb.batch() as batch:
        for consequent, antecedents in work:
            batch.justify(consequent, antecedents)


def one_by_one(kb, work):
    for consequent, antecedents in work:
        kb.justify(consequent, antecedents)


def through_client(kb, send, work):
    return timed(send, kb, work)


def through_socket(kb, send, work):
    statements = [{"antecedents": before, "consequent": after} for after, before in work]
    calls = ([("add", {"statements": statements})] if send is in_a_batch
             else [("justify", statement) for statement in statements])
    lines = [json.dumps({"jsonrpc": "2.0", "id": 1, "method": method,
                         "params": {"kb": kb.kb, **params}}).encode() + b"\n"
             for method, params in calls]
    with socket.socket(socket.AF_UNIX) as peer, peer.makefile("rb") as replies:
        peer.connect(kb.address)
        return timed(lambda: [(peer.sendall(line), replies.readline()) for line in lines])


def median(daemon, through, send, count, durable):
    times = []
    for _ in range(ROUNDS):
        kb = daemon.create(next(NAMES), durable=durable)
        times.append(through(kb, send, justifications(count)))
        assert kb.info()["statements"] == count
        kb.drop()
    return statistics.median(times)


def main():
    print(f"{'justifications':<34}{'client':>10}{'bare socket':>14}")
    with atms.start() as daemon:
        for title, *case in [(f"{BATCH:,} in a batch", in_a_batch, BATCH, False),
                             (f"{BATCH:,} in a batch, durable", in_a_batch, BATCH, True),
                             (f"{SINGLES:,} one by one", one_by_one, SINGLES, False)]:
            ours, bare = (median(daemon, way, *case) for way in (through_client, through_socket))
            print(f"{title:<34}{ours:>8.3f} s{bare:>12.3f} s")


if __name__ == "__main__":
    main()
