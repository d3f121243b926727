"""PostgreSQL as a store: opening it, its password, and copying in and out."""
import concurrent.futures
import shutil
import subprocess

import pytest

from harness import BUILD, PATIENCE, free_port
from postgres import PASSWORD
from test_keys import repeated, write_all
from test_store_versions import FIXTURES, check_version_1, check_version_2


def atmsd(folder, *flags):
    command = [BUILD / "atmsd", "--state-dir", folder, "--socket", folder / "s", *flags]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)


def copy(cluster, folder, target):
    return atmsd(folder, "--store", cluster.url, "--copy-to", target)


def contents(client):
    found = {}
    for kb in client.call("kb.list")["kbs"]:
        info = client.call("kb.info", kb=kb)
        info.pop("daemon", None)
        found[kb] = [info, client.call("statements", kb=kb), client.call("assumptions", kb=kb),
                     *(client.call("session.info", kb=kb, session=s) for s in info["sessions"])]
    return found


def test_a_store_goes_in_and_out_with_ids_revisions_sessions_and_keys(cluster, daemon):
    daemon.stop()
    shutil.copyfile(FIXTURES / "store-1.db", daemon.state / "atms.db")
    client = daemon.start().connect()
    results, before = write_all(client), contents(client)
    assert "in use" in copy(cluster, daemon.state, "postgresql").stderr
    daemon.kill()
    assert "copied 4 bases" in copy(cluster, daemon.state, "postgresql").stderr
    shared = cluster.start()
    client = shared.connect()
    assert contents(client) == before and write_all(client) == repeated(results)
    assert client.call("justify", antecedents=[], consequent="new")["id"] == 7
    after = contents(client)
    shutil.rmtree(daemon.state)
    assert "stop them first" in copy(cluster, daemon.state, "sqlite").stderr
    shared.stop()
    assert copy(cluster, daemon.state, "sqlite").returncode == 0
    assert copy(cluster, daemon.state, "sqlite").returncode == 1
    client = daemon.start().connect()
    assert contents(client) == after and write_all(client) == repeated(results)


def test_a_copy_that_meets_a_taken_name_copies_nothing(cluster, tmp_path):
    assert "atms.db" in copy(cluster, tmp_path, "postgresql").stderr
    shutil.copyfile(FIXTURES / "store-1.db", tmp_path / "atms.db")
    client = cluster.start().connect()
    client.call("kb.create", kb="empty")
    done = copy(cluster, tmp_path, "postgresql")
    assert done.returncode == 1 and '"empty" already' in done.stderr
    assert client.call("kb.list")["kbs"] == ["default", "empty"]
    client.call("kb.drop", kb="empty")
    assert copy(cluster, tmp_path, "postgresql").returncode == 0
    check_version_1(client)


def test_every_kind_of_row_survives_the_way_in_and_out(cluster, daemon):
    daemon.stop()
    shutil.copyfile(FIXTURES / "store-2.db", daemon.state / "atms.db")
    assert copy(cluster, daemon.state, "postgresql").returncode == 0
    shared = cluster.start()
    check_version_2(shared.connect())
    shared.stop()
    shutil.rmtree(daemon.state)
    assert copy(cluster, daemon.state, "sqlite").returncode == 0
    check_version_2(daemon.start().connect())


def test_daemons_start_together_on_an_empty_database(cluster):
    with concurrent.futures.ThreadPoolExecutor() as pool:
        daemons = list(pool.map(lambda _: cluster.start(), range(4)))
    ids = [each.connect().call("justify", antecedents=[], consequent="x")["id"] for each in daemons]
    assert ids == [1, 2, 3, 4]


def test_a_backup_holds_the_bases_of_every_daemon(cluster, daemon):
    near, far = (cluster.start().connect() for _ in range(2))
    write_all(far)
    near.call("justify", antecedents=[], consequent="x")
    daemon.stop()
    shutil.move(near.call("backup")["path"], daemon.state / "atms.db")
    assert contents(daemon.start().connect()) == contents(near)


def test_tables_of_a_later_version_are_left_alone(cluster, tmp_path):
    cluster.start().stop()
    cluster.sql("UPDATE atms.format SET version = 99")
    done = atmsd(tmp_path, "--store", cluster.url)
    assert done.returncode == 1 and "version 99" in done.stderr


def test_the_password_is_in_no_log_and_no_result(cluster):
    daemon = cluster.start(log_level="debug")
    client = daemon.connect()
    info = client.call("server.info")
    assert info["store"] == "postgresql"
    cluster.postgres.stop()
    assert PASSWORD not in f"{info} {client.error('kb.create', kb='k')} {daemon.log()}"


@pytest.mark.parametrize("url", [
    "postgresql://atms:hunter2@{live}/postgres",
    "postgresql://atms:hunter2@{dead}/postgres",
    "postgresql://atms@{dead}/postgres?connect_timeout=2&password=hunter2",
    "postgresql://atms@{dead}/postgres?p%61ssword=hunter2&sslpassword=hunter2",
    "postgresql://atms:hunter2%zz@{dead}/postgres",
    "postgresql://atms:x@hunter2@{dead}/postgres",
    "postgresql://atms:x/hunter2@{dead}/postgres",
    "postgresql://atms:hunter2@{dead}/postgres?nonsense=1",
    "host=127.0.0.1 password=hunter2",
])
def test_the_password_is_in_no_complaint(cluster, tmp_path, url):
    url = url.format(live="%s:%d" % cluster.postgres.address, dead=f"127.0.0.1:{free_port()}")
    (tmp_path / "conf").write_text(f"store = {url}\n")
    for flags in (["--store", url], ["--config", tmp_path / "conf"], [url], [f"--stor={url}"]):
        started, checked = atmsd(tmp_path, *flags), atmsd(tmp_path, *flags, "--check-config")
        assert started.returncode in (1, 2) and started.stderr
        assert "hunter2" not in started.stderr + checked.stdout + checked.stderr
