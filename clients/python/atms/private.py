"""A daemon that belongs to this process."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
import time
import weakref
from typing import Iterable

from .errors import Unreachable
from .socket_link import SocketLink

# Waits for this process to end, as its standard input shows. A notebook's kernel is often killed
# outright, and then no Python code is left to clean up.
_REAPER = 'read -r _; kill -s KILL "$1"; rm -rf -- "$2"'
# With these the child would speak to this process's service manager, as if it were the service.
_OF_A_SERVICE = frozenset({"NOTIFY_SOCKET", "LISTEN_FDS", "LISTEN_PID", "LISTEN_FDNAMES",
                           "WATCHDOG_USEC", "WATCHDOG_PID", "JOURNAL_STREAM"})
_LONGEST_FOLDER = 70  # A socket's whole path must fit in about 100 bytes.


def _find_program(program: str | os.PathLike[str] | None) -> str:
    name = os.fspath(program or os.environ.get("ATMSD") or "atmsd")
    found = shutil.which(name)
    if found is None:
        raise Unreachable(f"cannot find {name}: put atmsd on PATH, or its path in $ATMSD")
    return found


class _Remains:
    """All that has to be cleared away, apart from the daemon's handle so that it can outlive it."""

    def __init__(self) -> None:
        fits = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_FOLDER
        self.folder = tempfile.mkdtemp(prefix="atms-", dir=None if fits else "/tmp")
        self.owner = os.getpid()
        self.link: SocketLink | None = None
        self.daemon: subprocess.Popen[bytes] | None = None
        self.reaper: subprocess.Popen[bytes] | None = None

    def clear(self) -> None:
        if os.getpid() != self.owner:
            return  # A forked child leaves its parent's daemon alone.
        if self.link:
            self.link.close()
        if self.reaper:
            self.reaper.kill()
            self.reaper.communicate()
        if self.daemon:
            self.daemon.terminate()
            try:
                self.daemon.wait(30)
            except subprocess.TimeoutExpired:
                self.daemon.kill()
                self.daemon.wait()
        shutil.rmtree(self.folder, ignore_errors=True)


class PrivateDaemon:
    """Ready once made. It stops at `stop()`, when it is collected, or when this process ends."""

    def __init__(self, flags: Iterable[str], program: str | os.PathLike[str] | None,
                 state_dir: str | os.PathLike[str] | None) -> None:
        found = _find_program(program)
        self._remains = remains = _Remains()
        self._clear = weakref.finalize(self, remains.clear)
        self._socket = os.path.join(remains.folder, "socket")
        self._log = os.path.join(remains.folder, "log")
        state = os.fspath(state_dir or os.path.join(remains.folder, "state"))
        try:
            daemon = self._spawn([found, "--socket", self._socket, "--state-dir", state, *flags])
            self.link = remains.link = self._await_socket(daemon)
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        self._clear()

    def _spawn(self, command: list[str]) -> subprocess.Popen[bytes]:
        # Both are outside the terminal's session, so that Ctrl-C stops a query and not them.
        own = {name: value for name, value in os.environ.items() if name not in _OF_A_SERVICE}
        with open(self._log, "wb") as log:
            self._remains.daemon = daemon = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True,
                env=own)
            self._remains.reaper = subprocess.Popen(
                ["/bin/sh", "-c", _REAPER, "atms-reaper", str(daemon.pid), self._remains.folder],
                stdin=subprocess.PIPE, stdout=log, stderr=log, start_new_session=True)
        return daemon

    def _await_socket(self, daemon: subprocess.Popen[bytes]) -> SocketLink:
        while daemon.poll() is None:
            try:
                return SocketLink(self._socket, None)
            except Unreachable:
                time.sleep(0.003)
        with open(self._log, errors="replace") as log:
            raise Unreachable(f"atmsd did not start (status {daemon.returncode}): "
                              + log.read().strip())
