"""A long search says how far it has come, and what it holds when it is cut short."""
from workloads import add_costly_pigeons, add_lamp, add_pairs


def next_progress(client, request):
    message = client.notification()
    assert (message["method"], message["params"]["id"]) == ("query.progress", request)
    return message["params"]


def test_progress_keeps_coming_until_a_cancel(client):
    add_costly_pigeons(client)
    request = client.send("nogoods", progress=True)
    assert [next_progress(client, request)["count"] for _ in range(2)] == [0, 0]
    assert client.call("cancel", id=request)["cancelled"]


def test_the_count_so_far_rises(client):
    add_pairs(client, 40)
    client.call("add", statements=[{"formula": " ^ ".join(f"x{i}" for i in range(60))}])
    request = client.send("implicants", kind="cover", count_only=True, progress=True)
    first = next_progress(client, request)["count"]
    while (later := next_progress(client, request)["count"]) == first:
        pass
    assert later > first
    client.call("cancel", id=request)


def test_progress_does_not_bypass_the_cache(client):
    add_lamp(client)
    results = [client.call("diagnoses", given=["-light"], progress=True) for _ in range(2)]
    assert results[0] == results[1] and results[0]["count"] == 2
    assert client.call("server.info")["counters"]["cache_hits"] == 1


def test_no_progress_comes_unasked(client):
    add_costly_pigeons(client)
    result = client.call("diagnoses", prefer="cost", timeout_ms=400)
    assert (result["stopped"], result["sets"]) == ("timeout", [])
    assert "best" not in result and not client.notifications


def test_a_search_that_is_cut_short_tells_its_bound_and_its_best_set(client):
    add_costly_pigeons(client)
    request = client.send("diagnoses", order="cost", limit=1, progress=True, timeout_ms=20000)
    while "best" not in (told := next_progress(client, request)):
        pass
    client.call("cancel", id=request)
    assert told["bound"] <= 10 <= told["best_score"] == sum(10 + int(p[1:]) for p in told["best"])
    result = client.call("diagnoses", prefer="cost", progress=True, timeout_ms=300)
    assert (result["stopped"], result["sets"]) == ("timeout", [])
    assert result["bound"] <= 10


def test_suspects_so_far_come_only_when_asked_for(client):
    add_costly_pigeons(client)
    client.call("add", statements=[{"clause": ["-A", "-B"]}],
                assumptions=[{"literal": "A"}, {"literal": "B"}])
    result = client.call("suspects", partial=True, timeout_ms=500)
    assert (result["complete"], result["stopped"]) == (False, "timeout")
    assert result["assumptions"] == ["A", "B"]
    assert client.error("suspects", timeout_ms=100).kind == "timeout"
