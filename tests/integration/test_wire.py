"""JSON-RPC on both kinds of socket: framing, batches, errors, pipelining and closing."""
import json
import socket

import pytest

from workloads import add_lamp, add_pigeons, counters, send_aside, wait_for_queries

PING = b'{"jsonrpc":"2.0","id":1,"method":"ping"}'


def test_a_bad_line_gets_its_error_and_the_connection_goes_on(any_client):
    for line, code, request in [
        (b"{oops", -32700, None),
        (b'"\xff"', -32700, None),
        (b"[" * 100000, -32700, None),
        (PING + PING, -32700, None),
        (b"[]", -32600, None),
        (b"7", -32600, None),
        (b'{"id":3,"method":"ping"}', -32600, 3),
        (b'{"jsonrpc":"2.0","id":{},"method":"ping"}', -32600, None),
        (b'{"jsonrpc":"2.0","method":7}', -32600, None),
        (b'{"jsonrpc":"2.0","id":4,"method":"ping","params":5}', -32600, 4),
        (b'{"jsonrpc":"2.0","id":5,"method":"ping\\u0000"}', -32601, 5),
        (b'{"jsonrpc":"2.0","id":6,"method":"label","params":["a"]}', -32602, 6),
        (b'{"jsonrpc":"2.0","id":7,"method":"label","params":{"goal":"a","goal":"b"}}', -32602, 7),
    ]:
        reply = any_client.raw(line + b"\n")
        assert (reply["error"]["code"], reply["id"]) == (code, request), line[:60]
    assert any_client.call("ping") == {}


def test_ids_come_back_as_they_were_sent(client):
    for request in [0, -1, 1.5, 2 ** 70, "", "é\n\0\"", None]:
        line = json.dumps({"jsonrpc": "2.0", "id": request, "method": "ping", "params": []})
        assert client.raw(b" \r\n\n" + line.encode() + b"\r\n") == {
            "jsonrpc": "2.0", "id": request, "result": {}}


def test_a_request_may_come_a_byte_at_a_time(any_client):
    for byte in PING:
        any_client.socket.sendall(bytes([byte]))
    assert any_client.raw(b"\n")["result"] == {}


def test_notifications_are_carried_out_and_never_answered(client):
    def notification(method, **params):
        return {"jsonrpc": "2.0", "method": method, "params": params}
    for message in [notification("assume", assumptions=["A"]), notification("nothing"),
                    notification("label", goal="A", stream=True), notification("watch"),
                    [notification("assume", assumptions=["B"]), notification("assume")]]:
        client.socket.sendall(json.dumps(message).encode() + b"\n")
    reply = client.raw(client.line("kb.info"))
    assert (reply["id"], reply["result"]["assumptions"]) == (client.last_id, 2)


def test_a_batch_is_carried_out_in_order_and_answered_as_one(any_client):
    lines = [b"1"]
    for i in range(300):
        lines += [any_client.line("add", assumptions=[f"A{i}"],
                                  statements=[{"clause": [f"-A{i}", "g"]}]),
                  any_client.line("label", goal="g", engine="mpl", count_only=True)]
    replies = any_client.raw(b"[" + b",".join(line.strip() for line in lines) + b"]\n")
    assert len(replies) == 601
    results = [reply["result"] for reply in sorted(
        (reply for reply in replies if reply["id"]), key=lambda reply: reply["id"])]
    assert [result["count"] for result in results[1::2]] == list(range(1, 301))


def test_errors_name_the_cause_and_the_place(client):
    add_lamp(client)
    for method, params, code, words in [
        ("lable", {}, -32601, 'did you mean "label"'),
        ("label", {"goal": "a", "gaol": "a"}, -32602, '"gaol"; did you mean "goal"'),
        ("label", {}, -32602, '"goal"'),
        ("label", {"goal": "--a"}, -32602, "goal is not a literal"),
        ("label", {"goal": {"cube": ["a", 3]}}, -32602, "goal.cube[1]"),
        ("label", {"goal": {"cube": [], "clause": []}}, -32602, "goal must be"),
        ("label", {"goal": {"formula": "a &"}}, -32005, ""),
        ("nogoods", {"limit": -1}, -32602, "limit"),
        ("nogoods", {"limit": 1.5}, -32602, "limit"),
        ("nogoods", {"stream": 1}, -32602, "stream"),
        ("nogoods", {"engine": "fast"}, -32602, "auto, mpl, dual, diagram"),
        ("nogoods", {"scenarios": [["a"], "b"]}, -32602, "scenarios[1]"),
        ("nogoods", {"given": ["x" * 1025]}, -32602, "given[0]"),
        ("nogoods", {"focus": {"symbol": []}}, -32602, 'did you mean "symbols"'),
        ("nogoods", {"focus": {"assumptions": ["light"]}}, -32001, '"light"'),
        ("nogoods", {"focus": {"assumptions": []}, "over": "all"}, -32602, "over"),
        ("nogoods", {"kb": ""}, -32602, "kb"),
        ("nogoods", {"kb": "absent"}, -32001, '"absent"'),
        ("nogoods", {"session": "absent"}, -32001, '"absent"'),
        ("context", {"environment": ["-Power"]}, -32001, '"-Power"'),
        ("decide", {"attitude": "optimistic", "levels": 2,
                    "preferences": [{"goal": "a", "level": 3}]}, -32602, "preferences[0].level"),
        ("add", {"statements": [{"clause": []}, {"clause": [None]}]}, -32602, "statements[1]"),
        ("retract", {}, -32602, '"ids" or "informant"'),
        ("retract", {"ids": [1, 99]}, -32001, "99"),
        ("assume", {"assumptions": ["C"], "if_revision": 7}, -32009, "revision 1"),
        ("load", {"text": ""}, -32602, '"format"'),
        ("kb.create", {}, -32002, '"default"'),
        ("watch", {"method": "nogoods", "goal": "a"}, -32602, '"goal"'),
        ("watch", {"limit": 1}, -32602, '"limit"'),
    ]:
        error = client.error(method, **params)
        assert error.code == code and words in error.message, (method, params, error)
    assert client.call("kb.info")["revision"] == 1


@pytest.mark.threads
@pytest.mark.parametrize("durable", [True, False])
def test_a_pipelined_query_sees_the_writes_before_it_and_none_after(any_client, durable):
    any_client.send("kb.create", kb="k", durable=durable)
    asked = []
    for i in range(100):
        any_client.send("add", kb="k", assumptions=[f"A{i}"],
                        statements=[{"antecedents": [f"A{i}"], "consequent": "g"}])
        asked.append(any_client.send("label", kb="k", goal="g", engine=["auto", "dual"][i % 2]))
    for count, request in enumerate(asked, 1):
        result = any_client.result(request)
        assert (result["count"], result["revision"]) == (count, count)


@pytest.mark.threads
def test_more_pipelined_queries_than_the_queue_holds_are_all_answered(start_daemon):
    client = start_daemon(settings={"max_queued": 1000}).connect()
    add_lamp(client)
    lines = [client.line("label", goal="light", given=[f"x{i}"]) for i in range(1500)]
    send_aside(client, b"".join(lines))
    assert all(client.read()["result"]["count"] == 1 for _ in lines)


def test_replies_still_come_after_a_half_close(any_client):
    add_pigeons(any_client)
    slow = any_client.send("nogoods", kb="hard", timeout_ms=250)
    any_client.socket.sendall(any_client.line("assume", assumptions=["A"]).strip())
    any_client.socket.shutdown(socket.SHUT_WR)
    assert any_client.result(slow)["stopped"] == "timeout"
    assert any_client.result(slow + 1) == {"revision": 1}
    assert any_client.read() is None


@pytest.mark.threads
def test_a_client_that_vanishes_has_its_queries_cancelled(any_client):
    other = any_client.daemon.connect()
    add_pigeons(any_client)
    for _ in range(5):
        any_client.send("consistent", kb="hard", timeout_ms=10 ** 9)
    wait_for_queries(other, 5)
    any_client.close()
    wait_for_queries(other, 0)
    assert counters(other)["connections"] == 1


def test_writes_sent_just_before_a_close_are_carried_out(daemon, client):
    hasty = daemon.connect()
    hasty.socket.sendall(b"".join(
        hasty.line("assume", assumptions=[f"A{i}"]) + hasty.line("kb.info") for i in range(20)))
    hasty.close()
    client.call("watch", method="interpretations")
    while client.call("kb.info")["assumptions"] < 20:
        client.notification()
    assert client.call("kb.info")["revision"] == 20
