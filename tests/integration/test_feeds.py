"""What an inference engine consumes: supported, choose, and the watches that feed its rules."""
import pytest

from workloads import counters


@pytest.fixture
def lamp(client):
    client.call("load", format="base", text="""
        Power Bulb -> lit:lamp; Sun -> lit:room; lit:lamp -> lit:room;
        Sun Night ->; Sun Night -> never;""")
    return client


def changes(client, watch):
    client.call("watch.sync", watch=watch)
    found = [message["params"] for message in client.notifications]
    client.notifications.clear()
    return [(change["added"], change["removed"]) for change in found]


def test_supported_lists_the_nodes_that_are_in(lamp):
    assert lamp.call("supported")["literals"] == [
        "Bulb", "Night", "Power", "Sun", "lit:lamp", "lit:room"]
    assert lamp.call("supported", prefix="lit:", given=["-Bulb"])["literals"] == ["lit:room"]
    assert lamp.call("context", environment=["Sun"], prefix="lit:")["literals"] == ["lit:room"]


def test_a_watch_of_supported_tells_what_comes_in_and_goes_out(lamp):
    watch = lamp.call("watch", method="supported", prefix="lit:")["watch"]
    lamp.call("justify", antecedents=["Night"], consequent="lit:street")
    assert changes(lamp, watch) == [(["lit:street"], [])]
    lamp.call("justify", antecedents=["Night"], consequent="dark")
    assert changes(lamp, watch) == []
    nogood = lamp.call("justify", antecedents=["Power", "Bulb"], consequent=None)["id"]
    assert changes(lamp, watch) == [([], ["lit:lamp"])]
    lamp.call("retract", ids=[nogood])
    assert changes(lamp, watch) == [(["lit:lamp"], [])]


def test_a_context_moves_and_a_bad_move_changes_nothing(lamp):
    watch = lamp.call("watch", method="context", environment=["Sun"], prefix="lit:")["watch"]
    lamp.call("watch.move", watch=watch, environment=["Power", "Bulb"])
    assert changes(lamp, watch) == [(["lit:lamp"], [])]
    assert '"never" is not an assumption' in lamp.error(
        "watch.move", watch=watch, environment=["never"]).message
    lamp.call("unassume", assumptions=["Bulb"])
    assert changes(lamp, watch) == [([], ["lit:lamp", "lit:room"])]
    lamp.call("assume", assumptions=["Bulb"])
    assert changes(lamp, watch) == [(["lit:lamp", "lit:room"], [])]
    label = lamp.call("watch", goal="lit:room")["watch"]
    assert "not of a context" in lamp.error("watch.move", watch=label, environment=[]).message


def test_a_context_that_only_loses_its_consistency_says_so(lamp):
    watch = lamp.call("watch", method="context", environment=["Sun"], prefix="none")["watch"]
    lamp.call("watch.move", watch=watch, environment=["Sun", "Night"])
    change = lamp.notification()["params"]
    assert (change["added"], change["removed"], change["consistent"]) == ([], [], False)


def test_a_watch_of_the_best_few_follows_costs(lamp):
    first = lamp.call("watch", goal="lit:room", order="cost", limit=1)
    assert (first["sets"], first["complete"]) == ([["Sun"]], False)
    lamp.call("assume", assumptions=[{"literal": "Sun", "cost": 5}])
    assert changes(lamp, first["watch"]) == [([["Bulb", "Power"]], [["Sun"]])]
    assert "together" in lamp.error("watch", goal="lit:room", order="cost").message


def test_a_watch_is_only_its_own_connections(lamp, daemon):
    watch = lamp.call("watch", goal="lit:room")["watch"]
    assert "no watch" in daemon.connect().error("unwatch", watch=watch).message


def test_choose_grows_each_set_by_defaults_and_repeats_none(lamp):
    def choose(*choices, **params):
        return lamp.call("choose", choices=choices, **params)["sets"]
    assert choose(["lit:room"], ["Night", "Power"]) == [["Bulb", "Power"], ["Power", "Sun"]]
    assert choose(["lit:room"], defaults=["Sun", "Night", "Power", "Bulb"]) == [
        ["Bulb", "Night", "Power"], ["Bulb", "Power", "Sun"]]
    assert choose(["lit:room"], defaults=["Night"], max_size=1) == [["Sun"]]
    assert (choose(), choose([])) == ([[]], [])


@pytest.mark.parametrize("defaults", [[], ["q0_0"]])
def test_choose_places_eight_queens(client, defaults):
    squares = [(row, column) for row in range(8) for column in range(8)]
    client.call("add", assumptions=[f"q{r}_{c}" for r, c in squares], statements=[
        {"antecedents": [f"q{r}_{c}", f"q{s}_{d}"], "consequent": None}
        for r, c in squares for s, d in squares if s < r and abs(c - d) in (0, r - s)])
    rows = [[f"q{row}_{column}" for column in range(8)] for row in range(8)]
    assert client.call("choose", choices=rows, defaults=defaults)["count"] == 92
    few = client.call("choose", choices=rows, defaults=defaults, limit=70)
    assert (few["count"], few["stopped"]) == (70, "limit")


@pytest.mark.threads
def test_watches_stay_right_while_workers_build_and_lose_the_index(start_daemon):
    daemon = start_daemon("--in-memory")
    writer, watcher = daemon.connect(), daemon.connect()
    chain = "".join(f"n{i} -> n{i + 1};" for i in range(25000))
    writer.call("load", format="base", text="A -> n0;" + chain)
    opening = [watcher.send("watch", goal=f"n{5000 * i}") for i in range(1, 6)]
    for turn in range(6):
        writer.call("justify", antecedents=[], consequent=f"other{turn}")
        writer.send("label", goal="n25000")
    watches = [watcher.result(request)["watch"] for request in opening]
    assert counters(writer)["cache_bytes"] > 1000000
    daemon.reload()
    writer.call("load", format="base", text="B -> n12000;")
    for watch in watches:
        watcher.call("watch.sync", watch=watch)
    assert sorted((message["params"]["watch"], message["params"]["added"])
                  for message in watcher.notifications) == [(w, [["B"]]) for w in watches[2:]]
