"""conf/haproxy.cfg, run by the real HAProxy before real daemons."""
import contextlib
import re
import socket
import subprocess
import urllib.parse

import pytest

from harness import ROOT, Daemon, RpcError, free_port, wait_until
from http_client import call, envelope, fetch, refusal, start_endless_query
from manual import block_with, run_shell

NAMES = [f"team-{i}" for i in range(95)] + ["a b", "a+b", "a/b", "100%", "étude?#"]
PING = envelope("ping")


def path_of(name):
    return "/rpc/" + urllib.parse.quote(name, safe="")


@contextlib.contextmanager
def proxy_before(shards):
    """The shipped file with other ports, and with a line like its last for each further shard."""
    address, text = ("127.0.0.1", free_port()), (ROOT / "conf/haproxy.cfg").read_text()
    last = text.splitlines(keepends=True)[-1]
    text += "".join(last.replace("3", str(n)) for n in range(4, len(shards) + 1))
    ports = {"7410": address[1], **{f"742{n}": each.http[1] for n, each in enumerate(shards, 1)}}
    file = shards[-1].folder / "haproxy.cfg"
    file.write_text(re.sub(r"(?<=127\.0\.0\.1:)\d+", lambda port: str(ports[port[0]]), text))
    with subprocess.Popen(["/usr/sbin/haproxy", "-db", "-q", "-f", file]) as process:
        def is_up():
            assert process.poll() is None
            with socket.socket() as probe:
                return probe.connect_ex(address) == 0
        try:
            wait_until(is_up, "HAProxy")
            yield address
        finally:
            process.kill()


def bases_on(shard):
    return set(shard.connect().call("kb.list")["kbs"]) - {"default"}


def fill(proxy, names):
    """Ids start past 1, as they do in a base with a history."""
    for name in names + ["default"]:
        if name != "default":
            call(proxy, path_of(name), "kb.create")
        gone = call(proxy, path_of(name), "justify", antecedents=[], consequent="x")["id"]
        call(proxy, path_of(name), "add", assumptions=[name], retract=[gone],
             statements=[{"antecedents": [name], "consequent": "x"}])


def assert_whole(proxy, name):
    assert call(proxy, path_of(name), "label", goal="x")["sets"] == [[name]]


@pytest.fixture(scope="module")
def cluster():
    with contextlib.ExitStack() as stack:
        shards = [stack.enter_context(Daemon(http=True)) for _ in range(3)]
        proxy = stack.enter_context(proxy_before(shards))
        fill(proxy, NAMES)
        yield proxy, shards


def test_each_base_reaches_its_own_shard_however_it_is_encoded(cluster):
    proxy, shards = cluster
    held = [bases_on(shard) for shard in shards]
    assert sorted(name for names in held for name in names) == sorted(NAMES)
    assert min(map(len, held)) >= 15
    for number, names in enumerate(held, 1):
        for name in names:
            assert_whole(proxy, name)
            for path in ("/rpc/" + "".join(f"%{byte:02x}" for byte in name.encode()),
                         "/rpc/" + urllib.parse.quote(name, safe="/+") + "?ignored"):
                response = fetch(proxy, path, envelope("kb.info"))
                assert response.headers["Atms-Shard"] == f"shard{number}"
                assert b'"result"' in response.body


def test_a_call_that_could_reach_the_wrong_shard_is_refused(cluster):
    proxy, shards = cluster
    for path in ("/rpc", "/rpc/", "/rpc/%zz", "/", "/metrics"):
        status, _, message = refusal(fetch(proxy, path, PING))
        assert status == 404 and "/rpc/BASE" in message
    elsewhere = path_of(min(bases_on(shards[1])))
    for method, params in (("label", {"kb": "default", "goal": "x"}), ("kb.create", {"kb": "new"})):
        with pytest.raises(RpcError, match="/rpc/"):
            call(proxy, elsewhere, method, **params)
    assert fetch(proxy, "/healthz", headers={}).status == 200
    assert fetch(proxy, elsewhere, PING, headers={}).status == 401


@pytest.mark.parametrize("victim", [0, 2])
def test_a_dead_shard_gives_errors_and_comes_back_whole(cluster, victim):
    proxy, shards = cluster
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


def test_a_hang_up_passes_through_the_proxy(cluster):
    proxy, shards = cluster
    home = fetch(proxy, "/rpc/endless", PING).headers["Atms-Shard"]
    client = shards[int(home[-1]) - 1].connect()
    with start_endless_query(client, proxy):
        wait_until(lambda: client.call("server.info")["counters"]["running"])
    wait_until(lambda: not client.call("server.info")["counters"]["running"])
    client.call("kb.drop", kb="endless")


def test_adding_a_shard_as_the_manual_says(tmp_path):
    names = NAMES[:6] + NAMES[-5:]
    with contextlib.ExitStack() as stack:
        shards = [stack.enter_context(Daemon(http=True)) for _ in range(4)]
        proxy = stack.enter_context(proxy_before(shards[:3]))
        trial = stack.enter_context(proxy_before(shards))
        fill(proxy, names)
        before = [bases_on(shard) for shard in shards]
        script = block_with("scaling.md", "copy_base()") + block_with("scaling.md", "for shard in")
        output = run_shell(script, tmp_path, trial="http://%s:%d" % trial,
                           old=" ".join("http://%s:%d" % shard.http for shard in shards[:3]))
        assert "FAILED" not in output
        assert [bases_on(shard) for shard in shards[:3]] == before[:3]
        assert 0 < len(bases_on(shards[3])) < len(names) / 2
        for name in names + ["default"]:
            assert_whole(trial, name)
            old, new = (call(each, path_of(name), "statements") for each in (proxy, trial))
            assert old["statements"] == new["statements"]
