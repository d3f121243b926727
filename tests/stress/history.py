"""What clients saw of one base, and whether one copy of it could have shown them that.

Each write adds a name of its own to a set, and each read returns the set.
"""
import bisect
import collections
import itertools
import typing

DONE, REFUSED, UNKNOWN = "done", "refused", "unknown"


class Write(typing.NamedTuple):
    name: str
    start: float
    end: float
    fate: str
    id: typing.Optional[int] = None


class Read(typing.NamedTuple):
    start: float
    end: float
    names: frozenset


def anomalies(writes, reads, final):
    """`final` has an (id, name) pair for each statement at the end, in the order of their ids."""
    counts, stored = collections.Counter(name for _, name in final), set(final)
    place = {name: number for number, (_, name) in enumerate(final, 1)}
    yield from (f"{name} is there {count} times" for name, count in counts.items() if count > 1)
    yield from (f"nobody wrote {name}" for name in place.keys() - {write.name for write in writes})
    for write in writes:
        if write.fate == DONE and (write.id, write.name) not in stored:
            yield f"{write} is lost"
        if write.fate == REFUSED and write.name in place:
            yield f"{write} has happened"

    # Writes have one order, so a read is a number of them, and that number never goes back.
    known = sorted([(write.end, place.get(write.name, 0)) for write in writes if write.fate == DONE]
                   + [(read.end, len(read.names)) for read in reads])
    least = [0, *itertools.accumulate((size for _, size in known), max)]
    started = {write.name: write.start for write in writes}
    for read in reads:
        if any(place.get(name, len(final) + 1) > len(read.names) for name in read.names):
            yield f"{read} is no state that the base went through"
        elif len(read.names) < least[bisect.bisect(known, (read.start,))]:
            yield f"{read} is stale"
        elif any(started.get(name, 0) > read.end for name in read.names):
            yield f"{read} holds a later write"
