"""A full disk refuses writes with `storage`; queries go on, and writes resume with room."""
import errno
import pathlib
import resource
import subprocess

import pytest

from harness import Daemon, RpcError
from scale import scaled, seeded

ROOM = 200_000


class FileSizeLimit:
    """Works for every user: the daemon's files cannot grow past a limit."""

    def __init__(self, daemon):
        self.daemon = daemon

    def _limit(self, size):
        resource.prlimit(self.daemon.process.pid, resource.RLIMIT_FSIZE,
                         (size, resource.RLIM_INFINITY))

    def fill(self):
        self._limit((self.daemon.state / "atms.db-wal").stat().st_size + ROOM)

    def empty(self):
        self._limit(resource.RLIM_INFINITY)

    def close(self):
        pass


class SmallFileSystem:
    """A true ENOSPC, on a tmpfs that only this test's own mount namespace sees."""

    def __init__(self, daemon):
        daemon.state.mkdir()
        self.holder = subprocess.Popen(
            ["unshare", "--map-root-user", "--mount", "sh", "-c",
             'mount -t tmpfs -o size=256m tmpfs "$0" && echo mounted && exec cat', daemon.state],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        if not self.holder.stdout.readline():
            pytest.skip(f"no private mounts here: {self.holder.communicate()[1].decode().strip()}")
        daemon.command[:0] = ["nsenter", f"--target={self.holder.pid}", "--user", "--mount",
                              "--preserve-credentials"]
        self.ballast = pathlib.Path(f"/proc/{self.holder.pid}/root{daemon.state}/ballast")

    def fill(self, room=ROOM):
        with open(self.ballast, "wb", buffering=0) as ballast:
            with pytest.raises(OSError) as full:
                while True:
                    ballast.write(bytes(1 << 20))
            assert full.value.errno == errno.ENOSPC
            ballast.truncate(max(0, ballast.tell() - room))

    def empty(self):
        self.ballast.unlink()

    def close(self):
        self.holder.communicate()


class Writer:
    """Pipelines writes from several clients, and remembers which ones were acknowledged."""

    def __init__(self):
        self.random, self.serial, self.kept, self.refused = seeded("disk"), 0, [], []

    def send(self, client):
        self.serial += 1
        symbol, padding = f"s{self.serial}", self.random.randbytes(4000).hex()
        return client, symbol, client.send("justify", antecedents=["A"], consequent=symbol,
                                           informant=padding)

    def write_some(self, clients):
        """Says whether all of them were stored."""
        before = len(self.refused)
        for client, symbol, request in [self.send(self.random.choice(clients)) for _ in range(9)]:
            try:
                client.result(request)
                self.kept.append(symbol)
            except RpcError as error:
                assert error.kind == "storage", error
                self.refused.append(symbol)
        return len(self.refused) == before

    def check(self, client):
        assert set(client.call("symbols", limit=1_000_000)["symbols"]) == {"A", *self.kept}
        assert client.call("kb.info")["statements"] == len(self.kept)
        assert client.call("label", goal=self.kept[-1])["sets"] == [["A"]]
        assert client.call("label", goal=self.refused[-1])["sets"] == []


def fill_up_and_recover(daemon, disk, writer, crash):
    clients = [daemon.connect() for _ in range(3)]
    assert writer.write_some(clients)
    disk.fill()
    assert any(not writer.write_some(clients) for _ in range(2000)), "the disk never filled"
    writer.write_some(clients)
    writer.check(clients[0])

    clients[1].call("kb.create", kb="scratch", durable=False)
    clients[1].call("assume", kb="scratch", assumptions=["B"])
    clients[1].call("kb.drop", kb="scratch")

    disk.empty()
    if not crash:
        assert writer.write_some(clients)
        writer.check(clients[2])
    daemon.kill()
    writer.check(daemon.start().connect())


@pytest.mark.parametrize("kind", [FileSizeLimit, SmallFileSystem])
def test_a_full_disk_loses_nothing(kind, request):
    daemon, writer = Daemon(), Writer()
    request.addfinalizer(daemon.close)
    disk = kind(daemon)
    request.addfinalizer(disk.close)
    daemon.start().connect().call("assume", assumptions=["A"])
    for turn in range(scaled(2, 20)):
        fill_up_and_recover(daemon, disk, writer, crash=turn % 2)
    print(f"{len(writer.kept)} writes kept, {len(writer.refused)} refused")


def test_a_backup_to_another_disk_needs_no_room_on_this_one(request):
    daemon = Daemon()
    request.addfinalizer(daemon.close)
    disk = SmallFileSystem(daemon)
    request.addfinalizer(disk.close)
    daemon.start().connect().call("assume", assumptions=["A"])
    daemon.stop()
    disk.fill(room=0)
    daemon.start().connect().call("backup", path=str(daemon.folder / "copy.db"))
    with Daemon() as other:
        other.stop()
        (daemon.folder / "copy.db").replace(other.state / "atms.db")
        assert other.start().connect().call("kb.info")["assumptions"] == 1
