"""Long queries: sharing the cores, cancelling, time-outs and streams."""
import time

import pytest

from harness import RpcError, wait_until
from workloads import add_lamp, add_pairs, add_pigeons, counters, wait_for_queries

pytestmark = pytest.mark.threads
FOREVER = 10 ** 9


def failure_of(client, request):
    with pytest.raises(RpcError) as caught:
        client.result(request)
    return caught.value.kind


def test_long_queries_delay_neither_writes_nor_other_queries(start_daemon):
    client = start_daemon("--workers", "1").connect()
    add_pigeons(client)
    hard = [client.send("consistent", kb="hard", timeout_ms=FOREVER) for _ in range(4)]
    add_lamp(client)
    add_pairs(client, 11)
    assert client.call("context", environment=["Bulb"])["literals"] == ["Bulb"]
    assert client.call("diagnoses", engine="mpl")["count"] == 2 ** 11
    client.call("kb.drop", kb="hard")
    assert not set(hard) & set(client.early)
    wait_until(lambda: counters(client)["running"] == 1, "one query to have the one worker")


def test_cancel_stops_a_query_whether_it_runs_sleeps_or_waits(any_client):
    add_pigeons(any_client)
    hard = [any_client.send("nogoods", kb="hard", timeout_ms=FOREVER) for _ in range(70)]
    assert any_client.daemon.connect().call("cancel", id=hard[0]) == {"cancelled": False}
    for request in hard[::2] + hard[:0:-2]:
        assert any_client.call("cancel", id=request) == {"cancelled": True}
        assert failure_of(any_client, request) == "cancelled"
    assert any_client.call("cancel", id=hard[0]) == {"cancelled": False}


def test_time_runs_out_for_a_query_that_never_started(client):
    add_pigeons(client)
    for _ in range(64):
        client.send("consistent", kb="hard", timeout_ms=FOREVER)
    result = client.call("nogoods", kb="hard", timeout_ms=30)
    assert (result["sets"], result["complete"], result["stopped"]) == ([], False, "timeout")
    assert client.error("consistent", kb="hard", timeout_ms=30).kind == "timeout"


def test_the_default_time_limit_is_a_setting(start_daemon):
    daemon = start_daemon(settings={"query_timeout_ms": 60, "slow_query_ms": 50})
    client = daemon.connect()
    add_pigeons(client)
    assert client.error("entails", kb="hard", goal="x\ny").kind == "timeout"
    assert 'slow query: entails of x\\x0ay on the base "hard"' in daemon.log().replace("x0A", "x0a")


def test_a_stream_sends_each_set_once_before_its_result(any_client):
    add_pairs(any_client, 11)
    result = any_client.call("diagnoses", stream=True, order="cost")
    notes = [note["params"] for note in any_client.notifications]
    assert {note["id"] for note in notes} == {any_client.last_id}
    assert sum((note["scores"] for note in notes), []) == [11] * 2 ** 11
    assert "sets" not in result and (result["count"], result["complete"]) == (2 ** 11, True)
    assert sorted(sum((note["sets"] for note in notes), [])) == any_client.call("diagnoses")["sets"]


def test_a_stream_pauses_for_a_slow_reader_and_can_be_cancelled(daemon, client):
    slow = daemon.connect()
    add_pairs(client, 40)
    request = slow.send("diagnoses", stream=True, timeout_ms=FOREVER)
    slow.notification()
    wait_until(lambda: (counters(client)["running"], counters(client)["queued"]) == (0, 1),
               "the stream to pause")
    assert counters(client)["memory_bytes"] < 32 << 20
    assert client.call("nogoods", engine="dual")["count"] == 40
    slow.send("cancel", id=request)
    assert failure_of(slow, request) == "cancelled"


def test_a_paused_stream_ends_when_its_time_is_up(daemon, client):
    slow = daemon.connect()
    add_pairs(client, 40)
    request = slow.send("diagnoses", stream=True, timeout_ms=400)
    time.sleep(0.1)
    wait_for_queries(client, 0)
    result = slow.result(request)
    streamed = sum(len(note["params"]["sets"]) for note in slow.notifications)
    assert (result["stopped"], result["count"]) == ("timeout", streamed)


@pytest.mark.parametrize("durable", [True, False])
def test_others_see_a_large_write_whole_or_not_at_all(daemon, client, durable):
    client.call("kb.create", kb="k", durable=durable)
    add_lamp(client, kb="k")
    loader, writer = daemon.connect(), daemon.connect()
    text = "".join(f"light -> somewhere{i};\n" for i in range(50000))
    load = loader.send("load", kb="k", format="base", text=text)
    written = writer.send("justify", kb="k", antecedents=["light"], consequent="warm")
    seen = set()
    while 50002 not in seen:
        seen.add(client.call("statements", kb="k", limit=1)["total"])
        assert client.call("statements", kb="k", symbol="Bulb")["total"] == 1
    assert seen <= {1, 2, 50001, 50002}
    assert {loader.result(load)["revision"], writer.result(written)["revision"]} == {2, 3}


def test_stopping_answers_what_was_in_hand(daemon, client):
    add_pigeons(client)
    add_pairs(client, 40)
    daemon.connect().send("diagnoses", stream=True)
    request = client.send("consistent", kb="hard", timeout_ms=FOREVER)
    wait_for_queries(client, 2)
    daemon.stop()
    assert failure_of(client, request) == "cancelled"
    assert not daemon.path.exists()
