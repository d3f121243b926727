"""The shipped configurations and the manual's commands, with the real HAProxy and real daemons."""
import contextlib
import os
import shutil
import signal
import subprocess
import urllib.parse

import pytest

from haproxy import before_cluster, haproxy, is_listening, with_ports
from harness import BUILD, ROOT, Client, Daemon, RpcError, free_port, wait_until
from http_client import call, envelope, fetch, refusal, start_endless_query
from manual import block_with, run_shell
from postgres import freeze
from test_store_versions import FIXTURES

NAMES = [f"team-{i}" for i in range(20)] + [
    "a b", "a+b", "a/b", "100%", "étude?#", "*", "%2A", "#", "two\nlines", "é" * 127]
PING = envelope("ping")
SHARDS = (ROOT / "conf/haproxy-shards.cfg").read_text()


def path_of(name):
    return "/rpc/" + urllib.parse.quote(name, safe="")


def bases_on(shard):
    return set(shard.connect().call("kb.list")["kbs"]) - {"default"}


def fill(proxy, names):
    """Ids start past 1, as they do in a base with a history."""
    for name in names:
        if name != "default":
            call(proxy, path_of(name), "kb.create")
        gone = call(proxy, path_of(name), "justify", antecedents=[], consequent="x")["id"]
        call(proxy, path_of(name), "add", assumptions=[name], retract=[gone],
             statements=[{"antecedents": [name], "consequent": "x"}])


def assert_whole(proxy, name):
    assert call(proxy, path_of(name), "label", goal="x")["sets"] == [[name]]


def write_map(shards, folder, flags=""):
    shutil.copy(ROOT / "conf/shard_map.py", folder)
    ports = {7420 + n: shard.http[1] for n, shard in enumerate(shards, 1)}
    script = with_ports(block_with("scaling.md", "./shard_map.py"), ports)
    run_shell(script.replace(">", flags + " >"), folder)


@pytest.fixture(scope="module")
def sharded(tmp_path_factory):
    """Shards that were filled through the released proxy, which hashes, and now have a map."""
    folder = tmp_path_factory.mktemp("proxy")
    with contextlib.ExitStack() as stack:
        shards = [stack.enter_context(Daemon(http=True)) for _ in range(3)]
        with haproxy((FIXTURES / "haproxy-hash.cfg").read_text(), shards, folder) as (old, _):
            fill(old, NAMES + ["default"])
        write_map(shards, folder)
        yield stack.enter_context(haproxy(SHARDS, shards, folder))[0], shards


def test_the_map_finds_each_base_where_the_hash_left_it(sharded):
    proxy, shards = sharded
    held = [bases_on(shard) for shard in shards]
    assert all(held) and sorted(name for names in held for name in names) == sorted(NAMES)
    for number, names in enumerate(held, 1):
        for name in names:
            assert_whole(proxy, name)
            for path in ("/rpc/" + "".join(f"%{byte:02x}" for byte in name.encode()),
                         "/rpc/" + urllib.parse.quote(name, safe="/+") + "?ignored"):
                response = fetch(proxy, path, envelope("kb.info"))
                assert response.headers["Atms-Shard"] == f"shard{number}"
                assert b'"result"' in response.body


def test_a_call_that_could_reach_the_wrong_shard_is_refused(sharded):
    proxy, shards = sharded
    for path in ("/rpc", "/rpc/", "/rpc/%zz", "/", "/metrics"):
        status, _, message = refusal(fetch(proxy, path, PING))
        assert status == 404 and "/rpc/BASE" in message
    for name, key in (("new", "new"), ("team-1x", "team-1x"), ('"', "%22")):
        status, _, message = refusal(fetch(proxy, path_of(name), envelope("kb.create")))
        assert status == 404 and f"no line for {key};" in message
    elsewhere = path_of(min(bases_on(shards[1])))
    for method, params in (("label", {"kb": "default", "goal": "x"}), ("kb.create", {"kb": "new"})):
        with pytest.raises(RpcError, match="/rpc/"):
            call(proxy, elsewhere, method, **params)
    assert fetch(proxy, "/healthz", headers={}).status == 200
    assert fetch(proxy, elsewhere, PING, headers={}).status == 401


@pytest.mark.parametrize("victim", [0, 2])
def test_a_dead_shard_gives_errors_and_comes_back_whole(sharded, victim):
    proxy, shards = sharded
    lost = bases_on(shards[victim]) | ({"default"} if victim == 0 else set())
    shards[victim].kill()
    for name in NAMES + ["default"]:
        if name in lost:
            status, _, message = refusal(fetch(proxy, path_of(name), envelope("kb.create")))
            assert status == 503 and "shard" in message
        else:
            assert_whole(proxy, name)
    shards[victim].start()
    for name in NAMES + ["default"]:
        assert_whole(proxy, name)
    assert sum(len(bases_on(shard)) for shard in shards) == len(NAMES)


def test_other_names_go_to_one_shard_and_a_hang_up_passes_through(sharded, tmp_path):
    shards = sharded[1]
    write_map(shards, tmp_path, "--others shard2")
    client = shards[1].connect()
    with haproxy(SHARDS, shards, tmp_path) as (proxy, _):
        for name in NAMES:
            assert_whole(proxy, name)
        with start_endless_query(client, proxy):
            wait_until(lambda: client.call("server.info")["counters"]["running"])
        wait_until(lambda: not client.call("server.info")["counters"]["running"])
    client.call("kb.drop", kb="endless")


def test_twins_or_a_limited_token_give_no_map(sharded, start_daemon, tmp_path, capfd):
    shards = sharded[1]
    twin = min(bases_on(shards[0]))
    third = start_daemon(http=True)
    third.connect().call("kb.create", kb=twin)
    limited = start_daemon(http=True, tokens=f"{Daemon.token} prefix=team-\n")
    for last, words in ((third, "is on shard1 and shard3"), (limited, "only some bases")):
        with pytest.raises(subprocess.CalledProcessError):
            write_map(shards[:2] + [last], tmp_path)
        assert words in capfd.readouterr().err and not (tmp_path / "shards.map").exists()


def test_moving_a_base_between_shards_as_the_manual_says(start_daemon, tmp_path):
    old, new = (start_daemon(http=True).http for _ in range(2))
    fill(old, ["a b"])
    run_shell(block_with("scaling.md", "copy_base()") + 'copy_base "a b" "$old" "$new"', tmp_path,
              old="http://%s:%d" % old, new="http://%s:%d" % new)
    assert_whole(new, "a b")
    before, after = (call(each, path_of("a b"), "statements")["statements"] for each in (old, new))
    assert before == after


def test_from_one_daemon_to_three_as_the_manual_says(cluster, start_daemon):
    single = start_daemon(http=True)
    folder, ports = single.folder, {port: free_port() for port in range(7410, 7434)}
    fill(single.http, ["plant"])
    call(single.http, "/rpc/plant", "justify", antecedents=["x"], consequent=None)
    single.stop()
    text = (ROOT / "conf/haproxy-postgresql.cfg").read_text()
    (folder / "haproxy-postgresql.cfg").write_text(with_ports(text, ports))
    script = with_ports(block_with("scaling.md", "cluster.conf"), ports)
    env = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}:/usr/sbin", "HOME": str(folder),
           "state": str(single.state), "database": cluster.url}
    with subprocess.Popen(["sh", "-euc", f"{script}trap '' TERM; wait"], cwd=folder, env=env,
                          start_new_session=True) as shell:
        try:
            proxy = ("127.0.0.1", ports[7410])
            wait_until(lambda: all(is_listening(("127.0.0.1", ports[port]))
                                   for port in (7410, 7421, 7422, 7423)))
            wait_until(lambda: fetch(proxy, "/readyz").status == 200)
            output = run_shell(with_ports(block_with("scaling.md", "ATMS_ADDRESS"), ports), folder)
            assert output.split() == ["default", "plant", "{plant}"]
            assert cluster.sql("SELECT count(*) FROM atms.daemons WHERE NOT is_deposed") == "3"
        finally:
            os.killpg(shell.pid, signal.SIGTERM)


def test_the_proxy_spreads_a_cluster_and_goes_round_its_faults(cluster):
    daemons = [cluster.start(http=True, tcp=True, lease_ms=1000) for _ in range(3)]

    def owners():
        return {call(proxy, path_of(name), "kb.info")["daemon"] for name in NAMES}
    with before_cluster(daemons) as (proxy, lines):
        fill(proxy, NAMES)
        assert len(owners()) == 3
        assert call(proxy, "/rpc", "kb.list")["kbs"] == sorted(NAMES + ["default"])
        daemons[0].kill()
        assert len(owners()) == 2
        freeze(daemons[1])
        try:
            owners()
        except RpcError as error:
            assert "may or may not" in error.message
        assert len(owners()) == 1
        with contextlib.closing(Client(lines)) as client:
            client.call("auth", token=Daemon.token)
            for name in NAMES:
                assert client.call("watch", kb=name, goal="x")["sets"] == [[name]]
        cluster.postgres.stop()
        wait_until(lambda: fetch(daemons[2].http, "/readyz").status == 503)

        def is_refused_by_the_proxy():
            with contextlib.suppress(ConnectionError):
                return refusal(fetch(proxy, "/rpc", envelope("kb.list")))[:2] == (503, "storage")
        wait_until(is_refused_by_the_proxy)
