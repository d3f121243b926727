"""Finds the daemon, in the same places as the command line does."""

from __future__ import annotations

import os

from .errors import Unreachable
from .socket_link import SocketLink
from .wire import Link

SYSTEM_SOCKET = "/run/atmsd.sock"


def _user_socket() -> str:
    runtime = os.environ.get("XDG_RUNTIME_DIR", "")
    if os.path.isabs(runtime):
        return os.path.join(runtime, "atmsd.sock")
    state = os.environ.get("XDG_STATE_HOME", "")
    if not os.path.isabs(state):
        state = os.path.expanduser("~/.local/state")
    return os.path.join(state, "atmsd", "atmsd.sock")


def is_url(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))


def open_link(address: str | None, token: str | None, ca_file: str | None) -> Link:
    """With no address it tries the user's socket, and then the system's."""
    if address and is_url(address):
        from .http_link import HttpLink  # http.client is slow to import, and seldom needed.
        return HttpLink(address, token, ca_file)
    if address:
        return SocketLink(address, token)
    failures = []
    for path in (_user_socket(), SYSTEM_SOCKET):
        try:
            return SocketLink(path, None)
        except Unreachable as error:
            failures.append(error.message)
    raise Unreachable("; ".join(failures) + ". Start atmsd, or call atms.start() for a private one")
