"""HTTP: calls, pages, metrics, and each refusal."""
import contextlib
import http.client
import json
import re
import signal
import socket
import subprocess
import time

import pytest

from harness import Daemon, RpcError, wait_until
from http_client import (BEARER, begin_post, call, envelope, fetch, refusal, response_on,
                         start_endless_query)

PING = envelope("ping")
JSON = {**BEARER, "Content-Type": "application/json"}


@pytest.fixture(scope="module")
def served():
    settings = {"max_line": "1M", "http_hosts": "other.example, atms.example"}
    with Daemon(http=True, settings=settings,
                tokens=f"{Daemon.token}\nonlooker read-only\n") as daemon:
        yield daemon


def counter(client, name):
    return client.call("server.info")["counters"][name]


def test_the_path_names_the_default_base(served):
    client, name = served.connect(), "a b/é+%"
    path = "/rpc/a%20b%2f%C3%A9+%25"
    call(served.http, path, "kb.create")
    call(served.http, path, "add", assumptions=["A"],
         statements=[{"antecedents": ["A"], "consequent": "x"}])
    assert client.call("label", kb=name, goal="x")["sets"] == [["A"]]
    assert call(served.http, "/rpc", "label", kb=name, goal="x")["sets"] == [["A"]]
    assert call(served.http, "/rpc", "label", goal="x")["sets"] == []
    assert call(served.http, path, "label", kb="default", goal="x")["sets"] == []


@pytest.mark.parametrize("name", ["", "a%00b", "%", "%4", "%zz", "%ff", "n" * 1025])
def test_a_bad_name_in_the_path_is_refused(served, name):
    assert refusal(fetch(served.http, "/rpc/" + name, PING))[:2] == (400, "invalid_params")


def test_one_connection_carries_batches_notifications_and_faults(served):
    with contextlib.closing(http.client.HTTPConnection(*served.http)) as link:
        def post(body):
            link.request("POST", "/rpc", body, BEARER)
            response = link.getresponse()
            return response.status, json.loads(response.read() or "null")

        status, replies = post(json.dumps([json.loads(PING), {"id": 2}], indent=1))
        assert status == 200 and sorted("error" in reply for reply in replies) == [False, True]
        first_socket = link.sock
        assert post('{"jsonrpc": "2.0", "method": "ping"}') == (204, None)
        assert post("{")[1]["error"]["code"] == -32700
        assert post("")[1]["error"]["code"] == -32700
        assert "result" in post(iter([PING[:9].encode(), PING[9:].encode()]))[1]
        assert link.sock is first_socket


def test_a_large_answer_arrives_whole(served):
    pairs = [[f"A{i}", f"B{i}"] for i in range(13)]
    call(served.http, "/rpc/pairs", "kb.create", durable=False)
    call(served.http, "/rpc/pairs", "add", assumptions=sum(pairs, []),
         statements=[{"antecedents": pair, "consequent": None} for pair in pairs])
    assert len(set(map(tuple, call(served.http, "/rpc/pairs", "diagnoses")["sets"]))) == 2 ** 13


@pytest.mark.parametrize("method, params", [
    ("nogoods", {"stream": True}), ("watch", {}),
    ("load", {"format": "dimacs", "text": "1", "more": True})])
def test_what_needs_a_connection_says_so(served, method, params):
    with pytest.raises(RpcError, match="connection"):
        call(served.http, "/rpc", method, **params)


@pytest.mark.parametrize("value", [None, "Bearer", "Bearer wrong", f"Bearer {Daemon.token}x",
                                   f"Basic {Daemon.token}"])
def test_calls_and_metrics_need_the_token(served, value):
    headers = {"Authorization": value} if value else {}
    for response in (fetch(served.http, "/rpc", PING, headers),
                     fetch(served.http, "/metrics", None, headers)):
        assert refusal(response)[:2] == (401, "unauthorized")
        assert response.headers["WWW-Authenticate"].startswith("Bearer")
    assert fetch(served.http, "/healthz", None, headers).body == b"ok\n"
    assert Daemon.token not in served.log()


def test_a_read_only_token_reads_and_cannot_write(served):
    headers = {"Authorization": "bearer  onlooker"}
    assert "result" in json.loads(fetch(served.http, "/rpc", envelope("nogoods"), headers).body)
    assert fetch(served.http, "/metrics", None, headers).status == 200
    write = envelope("kb.create", kb="forbidden")
    assert refusal(fetch(served.http, "/rpc", write, headers))[1] == "unauthorized"
    assert "forbidden" not in call(served.http, "/rpc", "kb.list")["kbs"]


def test_an_oversized_body_is_refused_however_it_comes(served):
    assert fetch(served.http, "/rpc", PING.ljust(1 << 20)).status == 200
    for response in (fetch(served.http, "/rpc", PING.ljust((1 << 20) + 1)),
                     fetch(served.http, "/rpc", bytes(30 << 20)),
                     fetch(served.http, "/rpc", (bytes(1 << 20) for _ in range(30))),
                     response_on(begin_post(served.http, 1 << 50))):
        status, kind, message = refusal(response)
        assert (status, kind) == (413, "too_large") and "max_line" in message


@pytest.mark.parametrize("host, origin, status", [
    ("127.0.0.1:9", "http://127.0.0.1:9", 200),
    ("[::1]:9", "http://[::1]:9", 200),
    ("LocalHost:9", "http://localhost:9", 200),
    ("atms.example", "https://atms.example", 200),
    ("atms.example", None, 200),
    ("127.0.0.1:9", "http://evil.example", 403),
    ("127.0.0.1:9", "http://127.0.0.1:99", 403),
    ("127.0.0.1:9", "null", 403),
    ("evil.example:9", "http://evil.example:9", 403),
    ("evil.example:9", None, 403),
    ("localhost.evil.example", None, 403),
    ("atms.exampl", None, 403)])
def test_no_other_origin_can_call(served, host, origin, status):
    headers = {**JSON, "Host": host, **({"Origin": origin} if origin else {})}
    assert fetch(served.http, "/rpc", PING, headers).status == status


def test_browsers_get_no_preflight_and_must_send_json(served):
    preflight = fetch(served.http, verb="OPTIONS", headers={
        "Origin": "http://evil.example", "Access-Control-Request-Method": "POST"})
    assert preflight.status == 403 and "Access-Control-Allow-Origin" not in preflight.headers
    form = {**BEARER, "Origin": "http://%s:%d" % served.http, "Content-Type": "text/plain"}
    assert fetch(served.http, "/rpc", PING, form).status == 415


def test_pages_are_open_and_carry_a_strict_policy(served):
    page = fetch(served.http, "/", headers={})
    assert page.status == 200 and page.headers.get_content_type() == "text/html"
    policy = page.headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy
    head = fetch(served.http, "/index.html?x=1", verb="HEAD")
    assert (head.body, int(head.headers["Content-Length"])) == (b"", len(page.body))
    for path in ("/nothing", "/../Makefile", "/index.html%00", "/rpcx"):
        assert refusal(fetch(served.http, path))[:2] == (404, "not_found")
    assert fetch(served.http, "/rpc").headers["Allow"] == "POST"
    assert fetch(served.http, "/", PING).headers["Allow"] == "GET, HEAD"


def test_metrics_pass_promtool_and_count_what_happened(served):
    def scrape():
        text = fetch(served.http, "/metrics").body
        subprocess.run(["promtool", "check", "metrics"], input=text, check=True)
        return {name: float(value) for name, value in re.findall(r"(?m)^atmsd_(\S+) (\S+)$",
                                                                 text.decode())}

    before, client = scrape(), served.connect()
    client.call("justify", antecedents=["M"], consequent="measured")
    client.call("label", goal="measured")
    client.call("label", goal="measured")
    client.error("kb.info", kb="absent")
    fetch(served.http, "/nothing")
    after = scrape()
    grown = {name: after[name] - before[name] for name in after}
    assert grown['requests_total{method="label"}'] == 2
    assert grown['errors_total{kind="not_found"}'] == grown["http_refusals_total"] == 1
    assert grown["request_duration_seconds_count"] == 4
    assert grown["commits_total"] == grown["cache_hits_total"] == 1
    assert after["memory_bytes"] > 0 and after['limit{setting="max_line"}'] == 1 << 20


def test_stalled_clients_are_told_why_while_others_work(start_daemon):
    daemon = start_daemon(http=True, settings={"auth_timeout_ms": 600, "http_timeout_ms": 600})
    in_body = begin_post(daemon.http, 100, b"{")
    dripping = socket.create_connection(daemon.http, 60)
    dripping.sendall(b"POST /rpc HTTP/1.1\r\nX-Slow: ")
    with contextlib.suppress(OSError):
        for _ in range(9):
            assert fetch(daemon.http, "/rpc", PING).status == 200
            time.sleep(0.1)
            dripping.sendall(b"x")
    for link, setting in ((in_body, "http_timeout_ms"), (dripping, "auth_timeout_ms")):
        status, kind, message = refusal(response_on(link))
        assert (status, kind) == (408, "timeout") and setting in message


def test_a_client_that_never_reads_is_let_go(start_daemon):
    daemon = start_daemon(http=True, settings={"http_timeout_ms": 300})
    client = daemon.connect()
    client.call("kb.create", kb="wide", durable=False)
    client.call("assume", kb="wide", assumptions=[f"{i:01000}" for i in range(1000)])
    body = ("[" + ",".join([envelope("assumptions", kb="wide")] * 12) + "]").encode()
    with begin_post(daemon.http, len(body), body):
        wait_until(lambda: counter(client, "connections") == 2)
        wait_until(lambda: counter(client, "connections") == 1)


def test_connections_are_limited_together_with_the_sockets(start_daemon):
    daemon = start_daemon(http=True, settings={"max_connections": 2})
    daemon.connect().call("ping")
    with begin_post(daemon.http, 100):
        status, kind, message = refusal(fetch(daemon.http, "/rpc", PING))
        assert (status, kind) == (503, "too_large") and "max_connections" in message
    wait_until(lambda: fetch(daemon.http, "/rpc", PING).status == 200)


def test_a_hang_up_on_the_heels_of_data_frees_the_connection(start_daemon):
    daemon = start_daemon(http=True, settings={"max_connections": 1, "http_timeout_ms": 600_000})
    daemon.process.send_signal(signal.SIGSTOP)
    begin_post(daemon.http, 100).close()
    daemon.process.send_signal(signal.SIGCONT)
    wait_until(lambda: fetch(daemon.http, "/rpc", PING).status == 200)


@pytest.mark.threads
def test_a_hang_up_cancels_the_query(served):
    client = served.connect()
    with start_endless_query(client, served.http):
        wait_until(lambda: counter(client, "running"))
        assert fetch(served.http, "/rpc", PING).status == 200
    wait_until(lambda: not counter(client, "running"))


@pytest.mark.threads
def test_stopping_answers_the_calls_in_hand(start_daemon):
    daemon = start_daemon(http=True)
    client = daemon.connect()
    waiting = start_endless_query(client, daemon.http)
    wait_until(lambda: counter(client, "running"))
    with begin_post(daemon.http, 100, b"{"), begin_post(daemon.http, 1 << 40) as lingering:
        assert lingering.recv(12) == b"HTTP/1.1 413"
        daemon.stop()
    assert refusal(response_on(waiting))[1] == "cancelled"


def test_a_reload_changes_the_tokens(start_daemon):
    daemon = start_daemon(http=True)
    midway = begin_post(daemon.http, len(PING))
    daemon.token_file.write_text("newer\n")
    daemon.reload()
    wait_until(lambda: fetch(daemon.http, "/rpc", PING).status == 401)
    assert fetch(daemon.http, "/rpc", PING, {"Authorization": "Bearer newer"}).status == 200
    midway.sendall(PING.encode())
    assert response_on(midway).status == 401


def test_port_zero_takes_a_free_port_and_a_busy_one_is_named(start_daemon):
    daemon = start_daemon("--http", "127.0.0.1:0", tokens=Daemon.token)
    address = daemon.connect().call("server.info")["http"]
    host, port = address.split(":")
    assert fetch((host, int(port)), "/healthz").status == 200
    with pytest.raises(AssertionError, match=f"cannot serve HTTP on {address}: Address already"):
        second = Daemon("--http", address, tokens=Daemon.token)
        with contextlib.closing(second):
            second.start()


def whole_reply(address, request):
    with socket.create_connection(address, 60) as link:
        link.sendall(request.encode())
        return link.makefile("rb").read()


def test_a_refused_head_has_no_body(start_daemon):
    daemon = start_daemon(http=True, settings={"max_connections": 1})
    head = "HEAD /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n"
    reply = whole_reply(daemon.http, head)
    assert reply.startswith(b"HTTP/1.1 401") and reply.endswith(b"\r\n\r\n")
    daemon.connect().call("ping")
    reply = whole_reply(daemon.http, head)
    assert reply.startswith(b"HTTP/1.1 503") and reply.endswith(b"\r\n\r\n")


def test_a_whole_url_may_stand_for_the_path(served):
    assert fetch(served.http, "http://localhost:1/rpc/default", PING).status == 200
    assert b"<html" in fetch(served.http, "HTTP://atms.example").body
    assert fetch(served.http, "http://elsewhere.example/rpc", PING,
                 {**BEARER, "Host": "localhost"}).status == 403


def test_a_burst_of_connections_keeps_to_the_limit(start_daemon):
    daemon = start_daemon(http=True, settings={"max_connections": 2})
    daemon.process.send_signal(signal.SIGSTOP)
    links = [socket.create_connection(daemon.http, 60) for _ in range(40)]
    for link in links:
        link.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
    daemon.process.send_signal(signal.SIGCONT)
    assert [link.recv(12)[-3:] for link in links].count(b"200") == 2
    for link in links:
        link.close()
