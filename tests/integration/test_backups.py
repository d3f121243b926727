"""What is left in the store's file, and where a backup lands."""
import contextlib
import os
import sqlite3
import subprocess

import pytest

from harness import Daemon


def test_a_clean_stop_after_a_crash_leaves_one_file(daemon, client):
    client.call("assume", assumptions=["A"])
    daemon.kill()
    daemon.start().stop()
    assert os.listdir(daemon.state) == ["atms.db"]
    assert daemon.start().connect().call("kb.info")["assumptions"] == 1


@pytest.mark.threads
def test_a_restored_store_takes_writes_during_a_backup(daemon, client):
    client.call("assume", assumptions=["A"])
    copy = client.call("backup", path=str(daemon.folder / "copy.db"))["path"]
    daemon.stop()
    os.replace(copy, daemon.state / "atms.db")
    client = daemon.start().connect()
    client.call("backup")
    # A reader that stays, as that of a long backup would.
    with contextlib.closing(sqlite3.connect(daemon.state / "atms.db")) as reader:
        reader.execute("BEGIN").execute("SELECT * FROM bases")
        client.call("assume", assumptions=["B"])


@pytest.mark.parametrize("hides_callers", [False, True])
def test_a_backup_into_the_daemons_private_folder_is_refused(request, hides_callers):
    if subprocess.run(["unshare", "--map-root-user", "--mount", "true"]).returncode:
        pytest.skip("no private mounts here")
    daemon = Daemon()
    request.addfinalizer(daemon.close)
    private = daemon.folder / ("systemd-private-1-atmsd" if hides_callers else "other")
    for folder in (private, daemon.folder / "tmp"):
        folder.mkdir()
    # In a user namespace of its own, as under the unit, it cannot look through the caller's root.
    apart = ["--map-root-user"] if hides_callers or os.geteuid() else []
    if apart and not hides_callers:
        pytest.skip("only root has private mounts without a user namespace")
    daemon.command[:0] = ["unshare", *apart, "--mount", "sh", "-c",
                          'mount --bind "$0" "$1" && shift && exec "$@"', private,
                          daemon.folder / "tmp"]
    client = daemon.start().connect()
    assert "would not find" in client.error("backup", path=str(daemon.folder / "tmp/x.db")).message
    assert not os.listdir(private)
    client.call("backup", path=str(daemon.folder / "x.db"))
    assert (daemon.folder / "x.db").stat().st_size
