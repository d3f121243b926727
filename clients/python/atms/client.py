"""A base on a daemon: its writes, its lists, and the way to its sessions and to other bases."""

from __future__ import annotations

import functools
import os
import uuid
from typing import Any, Callable, Mapping

from .address import open_link
from .batch import Batch
from .classic import ClassicQueries
from .errors import Conflict
from .files import Source, read_file, text_source
from .goals import assumption_list, flatten, justification
from .loading import load
from .private import PrivateDaemon
from .session import Session
from .wire import Json, Link, Literals


class Client(ClassicQueries):
    """What `connect` and `start` return. A write returns once the daemon has acknowledged it, takes
    `if_revision`, and is never sent twice. Threads may share a client, and take turns."""

    def __init__(self, link: Link, kb: str, release: Callable[[], object]) -> None:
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
               if_revision: int | None = None) -> None:
        """Declares assumptions. Said again, it changes the fields given."""
        self.call("assume", assumptions=assumption_list(literals, probability, cost, level),
                  if_revision=if_revision)

    def unassume(self, *literals: Literals, if_revision: int | None = None) -> None:
        self.call("unassume", assumptions=flatten(literals), if_revision=if_revision)

    def justify(self, consequent: str | None, antecedents: Literals = (), *,
                informant: str | None = None, level: int | None = None,
                if_revision: int | None = None) -> int:
        """The antecedents imply the consequent, which with none is a premise. Returns the id."""
        statement = justification(consequent, antecedents, informant, level)
        params = {**self._params({"if_revision": if_revision}), **statement}
        return int(self._link.call("justify", params)["id"])

    def nogood(self, literals: Literals, *, informant: str | None = None,
               if_revision: int | None = None) -> int:
        """The literals cannot all hold. Returns the statement's id."""
        return self.justify(None, literals, informant=informant, if_revision=if_revision)

    def add(self, statement: Mapping[str, Any], *, if_revision: int | None = None,
            **fields: Any) -> int:
        """Adds a `clause` or a `formula`, with any `informant` or `level`. Returns the id."""
        result = self.call("add", statements=[{**statement, **fields}], if_revision=if_revision)
        return int(result["ids"][0])

    def retract(self, *ids: int, informant: str | None = None,
                if_revision: int | None = None) -> int:
        """Takes back statements by id, or all those of an informant. Returns how many."""
        named = None if informant is not None and not ids else ids
        result = self.call("retract", ids=named, informant=informant, if_revision=if_revision)
        return int(result["retracted"])

    def batch(self, *, if_revision: int | None = None) -> Batch:
        """`with kb.batch() as batch:` gathers writes, and sends them as one."""
        return Batch(functools.partial(self.call, "add", if_revision=if_revision))

    def load(self, text: str, format: str | None = None, **options: Any) -> Json:
        """Loads a text, all or nothing, with the options `soft`, `replace` and `informant`.
        Returns the counts and the `warnings`."""
        return load(self._link, text_source(text, format), self._params(options))

    def load_file(self, file: Source, format: str | None = None, *, encoding: str | None = None,
                  **options: Any) -> Json:
        """Loads a path, an open file, or "-" for standard input. Unless they are given, it works
        out the format and the encoding."""
        return load(self._link, read_file(file, format, encoding), self._params(options))

    def export(self, format: str = "json") -> str:
        """The base as a text: "json" holds everything, and "base" and "dimacs" what they can."""
        return str(self.call("export", format=format)["text"])

    def info(self) -> Json:
        """The base's `revision`, its counts and its `sessions`."""
        return dict(self.call("kb.info"))

    def statements(self, **filters: Any) -> list[Json]:
        """All the statements, or those of `ids`, or those that name `symbol`."""
        return self._list("statements", filters)

    def assumptions(self, **filters: Any) -> list[Json]:
        return self._list("assumptions", filters)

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

    def session(self, name: str | None = None, focus: Mapping[str, Any] | None = None) -> Session:
        """Opens a session, under a made-up name if it is given none."""
        session = Session(self._link, self._scope, name or f"python-{uuid.uuid4().hex[:12]}")
        session.call("session.open", focus=focus)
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
               copy_of: str | None = None) -> Client:
        """Makes a new base, and returns it as `base` does."""
        created = self.base(name)
        created.call("kb.create", durable=durable, **{"from": copy_of})
        return created

    def drop(self) -> None:
        """Deletes this base. The default base is only emptied."""
        self.call("kb.drop")

    def bases(self) -> list[str]:
        return list(self.call("kb.list")["kbs"])


def connect(address: str | os.PathLike[str] | None = None, *, kb: str = "default",
            token: str | None = None) -> Client:
    """Connects to a path, to HOST:PORT, or to http://HOST:PORT.

    With no address it tries $ATMS_ADDRESS, the user's socket and the system's. With no token it
    takes $ATMS_TOKEN.
    """
    link = open_link(os.fspath(address) if address else None, token)
    return Client(link, kb, link.close)


def start(*flags: str, program: str | os.PathLike[str] | None = None,
          state_dir: str | os.PathLike[str] | None = None) -> Client:
    """Starts a private daemon with these flags, and connects to it.

    It ends with the client or with this process. Its bases go with it, unless `state_dir` names a
    folder to keep them in. `program` is by default $ATMSD, or else atmsd on PATH.
    """
    daemon = PrivateDaemon(flags, program, state_dir)
    return Client(daemon.link, "default", daemon.stop)
