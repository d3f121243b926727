"""Many writes as one."""

from __future__ import annotations

from typing import Any, Callable, Mapping

from .goals import assumption_list, justification
from .wire import Json, Literals


class Batch:
    """Gathers writes in a `with` block, and sends them at its end as one write, all or nothing.
    If the block raises, nothing is sent.

    A call that adds a statement returns its place in `ids`, which is filled at the end.
    """

    def __init__(self, send: Callable[..., Json]) -> None:
        self.ids: list[int] = []
        self.revision: int | None = None
        self._send = send
        self._statements: list[Mapping[str, Any]] = []
        self._assumptions: list[Any] = []
        self._retracted: list[int] = []
        self._open = False

    def assume(self, *literals: Literals, probability: float | None = None,
               cost: float | None = None, level: int | None = None) -> None:
        self._require_open()
        self._assumptions += assumption_list(literals, probability, cost, level)

    def justify(self, consequent: str | None, antecedents: Literals = (), *,
                informant: str | None = None, level: int | None = None,
                at_least: int | None = None) -> int:
        return self.add(justification(consequent, antecedents, informant, level, at_least))

    def nogood(self, literals: Literals, *, informant: str | None = None) -> int:
        return self.add(justification(None, literals, informant))

    def add(self, statement: Mapping[str, Any], **fields: Any) -> int:
        self._require_open()
        self._statements.append({**statement, **fields} if fields else statement)
        return len(self._statements) - 1

    def retract(self, *ids: int) -> None:
        self._require_open()
        self._retracted += ids

    def _require_open(self) -> None:
        if not self._open:
            raise RuntimeError("a batch takes writes only inside its `with` block")

    def __enter__(self) -> Batch:
        self._statements, self._assumptions, self._retracted = [], [], []
        self._open = True
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        self._open = False
        if kind is None and (self._statements or self._assumptions or self._retracted):
            result = self._send(statements=self._statements, assumptions=self._assumptions,
                                retract=self._retracted)
            self.ids, self.revision = result["ids"], result["revision"]
