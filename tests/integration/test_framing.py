"""Messages framed by Content-Length, as language-server clients send them."""
import json
import socket

import pytest

from workloads import add_lamp, add_pairs, add_pigeons, wait_for_queries


def framed(body, header=b"Content-Length: %d\r\n\r\n"):
    return header % len(body) + body


def read(client):
    header = client.lines.readline()
    if not header:
        return None
    assert header.startswith(b"Content-Length: ") and client.lines.readline() == b"\r\n"
    return json.loads(client.lines.read(int(header.split()[1])))


def ask(client, method, **params):
    client.socket.sendall(framed(client.line(method, **params).strip()))
    return read(client)


def test_requests_are_cut_by_their_bytes(daemon):
    add_lamp(daemon.connect())
    client = daemon.connect()
    request = {"jsonrpc": "2.0", "id": "é", "method": "label", "params": {"goal": "light"}}
    body = json.dumps(request, indent=2, ensure_ascii=False).encode()
    typed = b"content-type: application/vscode-jsonrpc; charset=utf-8\ncontent-length:%d\n\n"
    for byte in framed(body, typed):
        client.socket.sendall(bytes([byte]))
    client.socket.sendall(framed(body) * 2 + b"\r\n" + framed(b"{oops") + framed(body))
    replies = [read(client) for _ in range(5)]
    assert [r["error"]["code"] for r in replies if "error" in r] == [-32700]
    assert [(r["id"], r["result"]["sets"]) for r in replies if "result" in r] == [
        ("é", [["Bulb", "Power"]])] * 4


def test_batches_streams_and_long_replies_have_headers(daemon):
    add_pairs(daemon.connect(), 12)
    client = daemon.connect()
    batch = b"[%s]" % b",".join(client.line(method) for method in ["ping", "diagnoses", "ping"])
    client.socket.sendall(framed(batch))
    assert sorted(len(r["result"].get("sets", [])) for r in read(client)) == [0, 0, 4096]
    message, streamed = ask(client, "diagnoses", stream=True), 0
    while "method" in message:
        streamed += len(message["params"]["sets"])
        message = read(client)
    assert streamed == message["result"]["count"] == 4096


def test_a_long_message_is_refused_and_the_next_is_served(start_daemon):
    client = start_daemon(settings={"max_line": 10000}).connect()
    error = ask(client, "assume", assumptions=["A" * 1000] * 300)["error"]
    assert error["code"] == -32004 and "max_line" in error["message"]
    assert ask(client, "kb.info")["result"]["assumptions"] == 0


def test_a_stranger_may_send_only_a_little(start_daemon):
    client = start_daemon(tcp=True).connect(tcp=True, auth=False)
    client.socket.sendall(b"Content-Length: 1000000\r\n\r\n")
    assert "max_auth_line" in read(client)["error"]["message"]
    assert read(client) is None


@pytest.mark.parametrize("sent, words", [
    (b"Content-Length: ten\r\n\r\n", "whole number"),
    (b"Content-Length: -1\r\n\r\n", "whole number"),
    (b"Content-Length: 99999999999999999999999\r\n\r\n", "whole number"),
    (b"Content-Length: 2\r\nContent-Length: 3\r\n\r\n", "two Content-Length"),
    (b"Content-Type: text\r\n\r\n{}", "no Content-Length"),
    (b"Content-Type: " + b"x" * 2000, "longer than 1024"),
    (b'Content-Length: 99\r\n\r\n{"jsonrpc":"2.0","id":1,"method":"kb.drop"}', "ended within"),
], ids=range(7))
def test_a_broken_header_is_named_and_ends_the_connection(client, sent, words):
    client.socket.sendall(sent)
    client.socket.shutdown(socket.SHUT_WR)
    error = read(client)["error"]
    assert error["code"] == -32700 and words in error["message"]
    assert read(client) is None


def test_a_line_that_only_starts_like_a_header_is_a_line(client):
    assert client.raw(b"Content\n")["error"]["code"] == -32700
    assert client.call("ping") == {}


def test_a_half_closed_tcp_client_is_probed_with_whole_messages(start_daemon):
    daemon = start_daemon(tcp=True)
    other, client = daemon.connect(), daemon.connect(tcp=True, auth=False)
    add_pigeons(other)
    ask(client, "auth", token=daemon.token)
    client.socket.sendall(framed(client.line("consistent", kb="hard")))
    client.socket.shutdown(socket.SHUT_WR)
    assert read(client) == {"jsonrpc": "2.0", "method": "$/alive", "params": {}}
    client.close()
    wait_for_queries(other, 0)
