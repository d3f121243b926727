"""A base on a daemon: its writes, its lists, and the way to its sessions and to other bases."""

from __future__ import annotations

import functools
import os
import uuid
from typing import Any, Callable, Iterator, Mapping

from .address import open_link
from .answers import exact
from .batch import Batch
from .classic import ClassicQueries
from .connection import Connection
from .errors import Conflict
from .files import Source, read_file, text_source
from .goals import assumption_list, flatten, justification
from .inbox import Change
from .loading import load
from .outage import persist
from .private import PrivateDaemon
from .session import Session
from .vectors import read_vectors
from .watch import Watch, changes
from .wire import Json, Literals

_USUAL_PATIENCE = 30


class Client(ClassicQueries):
    """What `connect` and `start` return. A write returns once the daemon has acknowledged it, and
    takes `if_revision` and `key`. Threads may share a client, and take turns."""

    def __init__(self, link: Connection, kb: str, release: Callable[[], object]) -> None:
        super().__init__(link, {"kb": kb})
        self.kb = kb
        self.address = link.address
        self._release = release

    def close(self) -> None:
        """Hangs up, and stops the daemon if it is a private one."""
        self._release()

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<atms.Client of {self.kb!r} at {self.address}>"

    def assume(self, *literals: Literals, probability: float | None = None,
               cost: float | None = None, level: int | None = None,
               if_revision: int | None = None, key: str | None = None) -> None:
        """Declares assumptions. Said again, it changes the fields given."""
        self.call("assume", assumptions=assumption_list(literals, probability, cost, level),
                  if_revision=if_revision, key=key)

    def unassume(self, *literals: Literals, if_revision: int | None = None,
                 key: str | None = None) -> None:
        self.call("unassume", assumptions=flatten(literals), if_revision=if_revision, key=key)

    def justify(self, consequent: str | None, antecedents: Literals = (), *,
                informant: str | None = None, level: int | None = None, at_least: int | None = None,
                if_revision: int | None = None, key: str | None = None) -> int:
        """The antecedents, or any `at_least` of them, imply the consequent, which with none is a
        premise. Returns the id."""
        statement = justification(consequent, antecedents, informant, level, at_least)
        params = {**self._params({"if_revision": if_revision, "key": key}), **statement}
        return int(self._link.call("justify", params)["id"])

    def nogood(self, literals: Literals, *, informant: str | None = None,
               if_revision: int | None = None, key: str | None = None) -> int:
        """The literals cannot all hold. Returns the statement's id."""
        return self.justify(None, literals, informant=informant, if_revision=if_revision, key=key)

    def add(self, statement: Mapping[str, Any], *, if_revision: int | None = None,
            key: str | None = None, **fields: Any) -> int:
        """Adds a `clause`, a `formula` or a `choice`, with any `informant` or `level`. Returns the
        id."""
        result = self.call("add", statements=[{**statement, **fields}], if_revision=if_revision,
                           key=key)
        return int(result["ids"][0])

    def retract(self, *ids: int, informant: str | None = None,
                if_revision: int | None = None, key: str | None = None) -> int:
        """Takes back statements by id, or all those of an informant. Returns how many."""
        named = None if informant is not None and not ids else ids
        result = self.call("retract", ids=named, informant=informant, if_revision=if_revision,
                           key=key)
        return int(result["retracted"])

    def batch(self, *, if_revision: int | None = None, key: str | None = None) -> Batch:
        """`with kb.batch() as batch:` gathers writes, and sends them as one."""
        return Batch(functools.partial(self.call, "add", if_revision=if_revision, key=key))

    def load(self, text: str, format: str | None = None, **options: Any) -> Json:
        """Loads a text, all or nothing, with options such as `replace` and `informant`. Returns
        the counts, the `warnings`, and the `format`, which the daemon tells unless it is given."""
        return load(self._link, [text_source(text)], format, self._params(options))

    def load_file(self, file: Source, format: str | None = None, *, encoding: str | None = None,
                  **options: Any) -> Json:
        """Loads a path, an open file, or "-" for standard input. It may be packed. Unless they are
        given, the format and the encoding are worked out."""
        return self.load_files(file, format=format, encoding=encoding, **options)

    def load_files(self, *files: Source, format: str | None = None, encoding: str | None = None,
                   **options: Any) -> Json:
        """Loads one fault tree or netlist that is spread over several files."""
        texts = [read_file(file, encoding) for file in files]
        return load(self._link, texts, format, self._params(options))

    def read_vectors(self, file: Source, *, encoding: str | None = None) -> list[list[str]]:
        """The rows of a CSV file as lists of literals, to observe or to use as `scenarios`. Each
        column is a symbol or a choice of this base. A row's inputs come first."""
        return read_vectors(read_file(file, encoding), set(self.symbols()),
                            set(self.info().get("inputs", ())))

    def changes(self, timeout: float | None = 0) -> Iterator[tuple[Watch, Change]]:
        """Takes the changes of all this connection's watches as they come. It ends when none has
        come for `timeout` seconds, or no watch is open."""
        return changes(self._link.feed(), timeout)

    def export(self, format: str = "json") -> str:
        """The base as a text: "json" holds everything, and "rules", "base" and "dimacs" what
        they can."""
        return str(self.call("export", format=format)["text"])

    def info(self) -> Json:
        """The base's `revision`, its counts and its `sessions`."""
        return dict(self.call("kb.info"))

    def statements(self, **filters: Any) -> list[Json]:
        """All the statements, or those of `ids`, or those that name `symbol`."""
        return self._list("statements", filters)

    def assumptions(self, **filters: Any) -> list[Json]:
        return [{**one, "cost": exact(one["cost"])} for one in self._list("assumptions", filters)]

    def symbols(self, **filters: Any) -> list[str]:
        return self._list("symbols", filters)

    def _list(self, method: str, filters: Json) -> list[Any]:
        if "limit" in filters or "offset" in filters:
            return list(self.call(method, **filters)[method])
        most = self.call("server.info")["limits"]["max_sets"]
        page = first = self.call(method, limit=most, **filters)
        entries = list(first[method])
        while page[method] and len(entries) < first["total"]:
            page = self.call(method, offset=len(entries), limit=most, **filters)
            if page["revision"] != first["revision"]:
                raise Conflict(f"the base changed while its {method} were being listed")
            entries += page[method]
        return entries

    def session(self, name: str | None = None, focus: Mapping[str, Any] | None = None, *,
                key: str | None = None) -> Session:
        """Opens a session, under a made-up name if it is given none."""
        session = Session(self._link, self._scope, name or f"python-{uuid.uuid4().hex[:12]}")
        session.call("session.open", focus=focus, key=key)
        return session

    def resume(self, name: str) -> Session:
        """Takes up a session that is open already."""
        session = Session(self._link, self._scope, name)
        session.info()
        return session

    def base(self, name: str) -> Client:
        """Another base, on the same connection. Closing it leaves the connection open."""
        # The closure keeps this client alive, and with it a private daemon.
        return Client(self._link, name, lambda: self)

    def create(self, name: str, *, durable: bool | None = None,
               copy_of: str | None = None, key: str | None = None) -> Client:
        """Makes a new base, and returns it as `base` does."""
        created = self.base(name)
        created.call("kb.create", durable=durable, key=key, **{"from": copy_of})
        return created

    def drop(self) -> None:
        """Deletes this base. The default base is only emptied."""
        self.call("kb.drop")

    def bases(self) -> list[str]:
        return list(self.call("kb.list")["kbs"])


def connect(address: str | os.PathLike[str] | None = None, *, kb: str = "default",
            token: str | None = None, ca_file: str | os.PathLike[str] | None = None,
            reconnect: float = 0) -> Client:
    """Connects to a path, to HOST:PORT, or to a URL with http:// or https://.

    With no address it tries $ATMS_ADDRESS, the user's socket and the system's. With no token it
    takes $ATMS_TOKEN. A certificate must come from an authority in `ca_file`, or $ATMS_CA_FILE, or
    else the system's list.

    `reconnect` is the seconds to wait for a daemon that is lost or not there yet; True is 30. Calls
    are then repeated, each write under a key so that it happens once, and watches open again.
    """
    where = os.fspath(address) if address else os.environ.get("ATMS_ADDRESS")
    token = token or os.environ.get("ATMS_TOKEN") or None
    authorities = os.fspath(ca_file) if ca_file else os.environ.get("ATMS_CA_FILE") or None
    patience = _USUAL_PATIENCE if reconnect is True else reconnect
    if not patience >= 0:
        raise ValueError(f"reconnect is a number of seconds, and not {reconnect}")
    link = Connection(persist(patience, lambda: open_link(where, token, authorities)), token,
                      patience)
    return Client(link, kb, link.close)


def start(*flags: str, program: str | os.PathLike[str] | None = None,
          state_dir: str | os.PathLike[str] | None = None) -> Client:
    """Starts a private daemon with these flags, and connects to it.

    It ends with the client or with this process. Its bases go with it, unless `state_dir` names a
    folder to keep them in. `program` is by default $ATMSD, or else atmsd on PATH.
    """
    daemon = PrivateDaemon(flags, program, state_dir)
    link = Connection(daemon.link)

    def stop() -> None:
        link.close()
        daemon.stop()

    return Client(link, "default", stop)
