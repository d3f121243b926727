"""Each limit refuses at once, names its setting, and leaves the server working."""
import json
import os
import resource
import stat
import subprocess

import pytest

from harness import PATIENCE, Daemon, wait_until
from workloads import add_lamp, add_pairs, add_pigeons, counters, send_aside, wait_for_queries


def refusal(client, setting, method, /, **params):
    error = client.error(method, **params)
    assert f"setting {setting}" in error.message
    return error.kind


def last_words(client):
    message = client.read()["error"]["message"]
    assert client.read() is None
    return message


def test_sizes_and_counts(start_daemon):
    client = start_daemon(settings={
        "max_line": "8K", "max_load": "10K", "max_nesting": 5, "max_sets": 6, "max_bases": 2,
        "max_watches": 1, "max_sessions": 1}).connect()
    assert client.call("server.info")["limits"]["max_line"] == 8192
    assert client.raw(client.line("ping").strip().ljust(8192) + b"\r\n")["result"] == {}
    assert refusal(client, "max_line", "ping", kb="x" * 10 ** 6) == "too_large"
    client.call("load", text=" " * 6000, more=True)
    assert refusal(client, "max_load", "load", format="base", text=" " * 6000) == "too_large"
    deep = {"formula": "(" * 9 + "a" + ")" * 9}
    assert refusal(client, "max_nesting", "add", statements=[deep]) == "too_large"
    assert refusal(client, "max_nesting", "label", goal=deep) == "too_large"
    client.call("kb.create", kb="second")
    assert refusal(client, "max_bases", "kb.create", kb="third") == "too_large"
    client.call("watch", kb="second")
    assert refusal(client, "max_watches", "watch") == "too_large"
    client.call("session.open", session="first")
    assert refusal(client, "max_sessions", "session.open", session="second") == "too_large"

    add_pairs(client, 7)
    for method in ("diagnoses", "nogoods"):
        result = client.call(method)
        assert (len(result["sets"]), result["complete"], result["stopped"]) == (6, False, "limit")
        assert "max_sets" in result["reason"]
    assert "reason" not in client.call("diagnoses", limit=2)
    assert client.call("diagnoses", count_only=True)["count"] == 2 ** 7
    assert refusal(client, "max_sets", "symbols", limit=7) == "too_large"


def test_memory_for_one_query(start_daemon):
    client = start_daemon(settings={"max_query_memory": "1M"}).connect()
    add_pairs(client, 30)
    result = client.call("diagnoses")
    assert result["stopped"] == "memory" and "max_query_memory" in result["reason"]
    assert all(len(members) == 30 for members in result["sets"])


def test_memory_in_all(start_daemon):
    client = start_daemon(settings={"max_memory": "4M"}).connect()
    client.call("kb.create", kb="k", durable=False)
    for i in range(1000):
        request = client.send("assume", kb="k", assumptions=[f"{i}.{j:200}" for j in range(50)])
        reply = client.read()
        if "error" in reply:
            break
    assert reply["id"] == request and "max_memory" in reply["error"]["message"]
    assert client.call("kb.info", kb="k")["assumptions"] == 50 * i
    assert refusal(client, "max_memory", "ping", kb="x" * 10 ** 7) == "exhausted"
    client.call("kb.drop", kb="k")
    add_lamp(client)
    assert client.call("label", goal="light")["count"] == 1


def test_kept_answers_are_evicted(start_daemon):
    client = start_daemon(settings={"max_cache": "16K"}).connect()
    add_lamp(client)
    for i in range(100):
        client.call("label", goal="light", given=[f"x{i}"])
    assert 0 < counters(client)["cache_bytes"] <= 16384


@pytest.mark.threads
def test_queued_work(start_daemon):
    client = start_daemon("--workers", "1", settings={"max_queued": 2}).connect()
    add_pigeons(client)
    hard = [client.send("consistent", kb="hard") for _ in range(3)]
    assert refusal(client, "max_queued", "consistent", kb="hard") == "exhausted"
    add_lamp(client)
    client.call("cancel", id=hard[0])
    wait_for_queries(client, 2)
    assert client.call("consistent")["consistent"]


def test_connections(start_daemon):
    daemon = start_daemon(tcp=True, settings={"max_connections": 2})
    first, stranger = daemon.connect(), daemon.connect(tcp=True, auth=False)
    wait_until(lambda: counters(first)["connections"] == 2)
    late = daemon.connect(tcp=True, auth=False)
    late.send("auth", token=daemon.token)
    assert "max_connections" in last_words(late)
    assert daemon.connect().call("ping") == {}
    assert "max_connections" in last_words(stranger)
    assert "max_connections" in last_words(daemon.connect())


def test_a_client_that_does_not_read_is_paused(start_daemon):
    daemon = start_daemon(settings={"max_output": "64K"})
    greedy, client = daemon.connect(), daemon.connect()
    sender = send_aside(greedy, b"".join(greedy.line("server.info") for _ in range(6000)))
    history = []

    def has_paused():
        history.append(counters(client)["requests"] - len(history))
        return len(history) > 20 and history[-1] == history[-20] > 0
    wait_until(has_paused)
    assert history[-1] < 3000
    assert [greedy.read()["id"] for _ in range(6000)] == list(range(1, 6001))
    sender.join()


def test_a_client_that_hoards_answers_is_dropped_when_memory_is_short(start_daemon):
    daemon = start_daemon(settings={"max_output": "64K", "max_memory": "16M"})
    hoarder, client = daemon.connect(), daemon.connect()
    client.call("assume", assumptions=[f"{i:1000}" for i in range(1000)])
    hoarder.socket.sendall(b"[" + b",".join(
        hoarder.line("symbols", offset=i).strip() for i in range(40)) + b"]\n")
    wait_until(lambda: counters(client)["connections"] == 1, "the hoarder to be dropped")
    assert "max_output" in daemon.log()
    assert client.call("symbols")["total"] == 1000


def test_tcp_needs_a_token_and_takes_little_before_it(start_daemon):
    daemon = start_daemon(tcp=True, tokens=f"{Daemon.token}\nonly-for-reading-0123 read-only\n")
    client = daemon.connect(tcp=True, auth=False)
    assert {client.error(method).kind for method in ("ping", "rpc.discover", "x")} == {
        "unauthorized"}
    assert client.error("auth", token=daemon.token[:-1]).kind == "unauthorized"
    assert client.call("auth", token="only-for-reading-0123") == {"read_only": True}
    assert client.call("watch")["sets"] == []
    for method in client.call("rpc.discover")["methods"]:
        name = method["name"]
        if (method["tags"][0]["name"] in ("write", "session") and name != "session.info"
                or name in ("kb.create", "kb.drop", "backup")):
            assert client.error(name).kind == "unauthorized"

    guesser = daemon.connect(tcp=True, auth=False)
    assert [guesser.error("auth", token="a-guess").code for _ in range(3)] == [-32003] * 3
    assert guesser.read() is None
    talker = daemon.connect(tcp=True, auth=False)
    talker.socket.sendall(b"x" * 100000)
    assert "max_auth_line" in last_words(talker)
    assert "a-guess" not in daemon.log() and daemon.token[:-1] not in daemon.log()


def test_time_to_authenticate(start_daemon):
    daemon = start_daemon(tcp=True, settings={"auth_timeout_ms": 500})
    prompt = daemon.connect(tcp=True)
    assert "auth_timeout_ms" in last_words(daemon.connect(tcp=True, auth=False))
    assert prompt.call("ping") == {}


def test_a_reload_applies_to_open_connections(start_daemon):
    daemon = start_daemon(tcp=True)
    remote, client = daemon.connect(tcp=True), daemon.connect()
    add_pairs(client, 3)
    assert client.call("diagnoses")["count"] == 8
    daemon.token_file.write_text("another-token-0123456789\n")
    daemon.reload({"max_sets": 3})
    assert "revoked" in last_words(remote)
    assert client.call("diagnoses")["count"] == 3


def test_the_socket_file_is_private_and_only_a_stale_one_is_replaced(start_daemon):
    daemon = start_daemon("--in-memory")
    assert stat.S_IMODE(daemon.path.stat().st_mode) == 0o600

    def start_another():
        return subprocess.run(daemon.command, capture_output=True, text=True, timeout=PATIENCE)
    assert "another daemon" in start_another().stderr
    assert daemon.connect().call("kb.info")["durable"] is False
    daemon.kill()
    daemon.command += ["--socket-mode", "0660", "--socket-group", str(os.getegid())]
    assert stat.S_IMODE(daemon.start().path.stat().st_mode) == 0o660
    daemon.stop()
    daemon.path.write_text("precious")
    assert start_another().returncode == 1 and daemon.path.read_text() == "precious"


def test_running_out_of_descriptors_only_delays_new_clients(daemon, client):
    client.call("ping")
    limits = resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (3, limits[1]))
    late = daemon.connect()
    wait_until(lambda: "cannot accept" in daemon.log())
    assert client.call("ping") == {}
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, limits)
    assert late.call("ping") == {}


def test_a_reply_counts_towards_the_memory_of_its_query(start_daemon):
    client = start_daemon(settings={"max_query_memory": "4M"}).connect()
    names = [f"{i:0200}" for i in range(24)]
    client.call("add", assumptions=names, statements=[
        {"antecedents": names[i:i + 2], "consequent": None} for i in range(0, 24, 2)])
    assert client.call("diagnoses", count_only=True)["count"] == 4096
    client.send("diagnoses", order="cost")
    line = client.lines.readline()
    result = json.loads(line)["result"]
    assert 1 << 20 < len(line) < 4 << 20
    assert (result["complete"], result["stopped"]) == (False, "memory")
    assert "max_query_memory" in result["reason"]
    assert result["count"] == len(result["sets"]) == len(result["scores"])
    assert all(len(members) == 12 for members in result["sets"])
