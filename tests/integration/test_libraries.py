"""Both client libraries through cut connections, restarts, moves and TLS."""
import contextlib
import functools
import json
import random
import re
import subprocess
import threading

import pytest

from harness import BUILD, PATIENCE, Daemon, wait_until
from libraries import InC, InPython, build_driver
from proxy import Proxy, make_certificate
from python_client import atms


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    return build_driver(tmp_path_factory.mktemp("driver"))


@pytest.fixture(params=["python", "c"])
def connect(request):
    kind = InPython if request.param == "python" else functools.partial(
        InC, request.getfixturevalue("driver"))
    with contextlib.ExitStack() as stack:
        def open_one(address, patience=PATIENCE, **options):
            library = kind(address, Daemon.token, patience, **options)
            return stack.enter_context(contextlib.closing(library))
        yield open_one


@pytest.fixture(scope="module")
def shared():
    with Daemon(tcp=True, http=True, settings={"max_line": "4K"}) as daemon:
        yield daemon


@pytest.fixture
def other(shared):
    """Another client, of an emptied base."""
    with contextlib.closing(shared.connect()) as client:
        client.call("kb.drop")
        client.call("assume", assumptions=["A", "B", "C"])
        yield client


@pytest.fixture
def proxy(shared):
    with Proxy(shared.tcp) as started:
        yield started


@pytest.fixture(params=["", "http://"])
def either_proxy(request, shared):
    with Proxy(shared.http if request.param else shared.tcp) as started:
        started.url = request.param + started.address
        yield started


def consequents(client):
    return [one["consequent"] for one in client.call("statements", limit=10_000)["statements"]]


def test_a_write_whose_reply_is_lost_happens_once(connect, either_proxy, other):
    library = connect(either_proxy.url)
    other.call("session.open", session="s")
    for literal in "abc":
        other.call("session.observe", session="s", literals=[literal])
    either_proxy.lose_reply("justify")
    first = library.justify("x")
    either_proxy.lose_reply("session.undo")
    library.undo("s")
    assert [either_proxy.requests.count(word) for word in (b"justify", b"session.undo")] == [2, 2]
    assert library.justify("y") == first + 1 and consequents(other) == ["x", "y"]
    assert other.call("session.info", session="s")["observations"] == [["a"], ["b"]]


def test_a_key_of_ones_own_serves_another_connection(connect, either_proxy, other):
    library, key = connect(either_proxy.url, patience=0), either_proxy.url + str(random.random())
    library.justify("w")
    either_proxy.lose_reply("justify")
    with pytest.raises(atms.ConnectionLost):
        library.justify("x", key=key)
    assert either_proxy.requests.count(b'"x"') == 1
    again = connect(either_proxy.url, patience=0)
    assert again.justify("x", key=key) + 1 == again.justify("y")
    assert consequents(other) == ["w", "x", "y"]


def test_a_drop_is_never_repeated(connect, either_proxy, other):
    library = connect(either_proxy.url)
    either_proxy.lose_reply("kb.drop")
    with pytest.raises(atms.ConnectionLost):
        library.drop("default")
    library.justify("x")
    assert either_proxy.requests.count(b"kb.drop") == 1


@pytest.mark.parametrize("word, skipped", [('"more":true', 1), ("last", 0)])
def test_a_text_in_parts_starts_again_from_its_first(connect, proxy, other, word, skipped):
    library = connect(proxy.address)
    proxy.lose_reply(word, skipped)
    library.load("".join(f"n{i} -> n{i + 1};\n" for i in range(900)) + "A -> last;")
    assert proxy.requests.count(b"n0 -> n1") == 2
    assert other.call("kb.info")["statements"] == 901


def test_writes_survive_cuts_at_any_byte(connect, either_proxy, other):
    library, chance = connect(either_proxy.url), random.Random(1)
    either_proxy.meddle = lambda data, is_reply: (
        data[:chance.randrange(len(data))] if data and chance.random() < 0.1 else data)
    for _ in range(6):
        library.pipeline(20)
    for _ in range(40):
        library.justify("x")
    assert either_proxy.accepted > 3
    assert consequents(other) == [f"n{i}" for i in range(20)] * 6 + ["x"] * 40


def test_what_a_watch_missed_comes_as_one_change(connect, proxy, other):
    library = connect(proxy.address)
    gone = library.justify("x", ["A"])
    library.justify("x", ["C"])
    (label, first), (still, _) = library.watch("label", "x"), library.watch("label", "C")
    assert first == ["A", "C"]
    proxy.is_open = False
    proxy.cut()
    wait_until(lambda: not other.call("server.info")["counters"]["watches"])
    other.call("retract", ids=[gone])
    other.call("justify", antecedents=["A", "B"], consequent="x")
    proxy.is_open = True
    assert library.sync(label) == [(["A B"], ["A"])] and library.sync(still) == []
    library.justify("x", ["B"])
    assert library.sync(label) == [(["B"], ["A B"])]
    library.unwatch(label)
    wait_until(lambda: other.call("server.info")["counters"]["watches"] == 1)


def test_a_moved_focus_opens_again_where_it_was(connect, proxy, other):
    def while_cut_off(method, **params):
        proxy.is_open = False
        proxy.cut()
        wait_until(lambda: not other.call("server.info")["counters"]["watches"])
        other.call(method, **params)
        proxy.is_open = True

    library = connect(proxy.address)
    library.justify("n1", ["A"])
    focus, first = library.watch("context", "n", "A")
    nodes, already = library.watch("supported", "n")
    assert first == already == ["n1"]
    library.move(focus, "B")
    assert library.sync(focus) == [([], ["n1"])]
    while_cut_off("justify", antecedents=["B"], consequent="n2")
    assert library.sync(focus) == library.sync(nodes) == [(["n2"], [])]
    library.move(focus, "C")
    assert library.sync(focus) == [([], ["n2"])] and library.is_consistent(focus)
    while_cut_off("justify", antecedents=["C"], consequent=None)
    assert library.sync(focus) == [([], [])] and not library.is_consistent(focus)
    library.move(focus, "A")
    assert library.sync(focus) == [(["n1"], [])] and library.is_consistent(focus)


def test_a_watch_whose_base_has_moved_opens_again(connect, proxy, other):
    """The proxy plays the daemon that has lost the base, and whose database is then away."""
    library, refusals = connect(proxy.address), [1]
    watch, _ = library.watch("label", "x")

    def meddle(data, is_reply):
        if b"watch.changed" in data:
            proxy.meddle = refuse_once
            return re.sub(rb'watch.changed(.*)"added"', rb'watch.ended\1"reason":"moved","a"', data)
        return data

    def refuse_once(data, is_reply):
        if b'"sets"' not in data or not refusals:
            return data
        refusals.clear()
        error = {"jsonrpc": "2.0", "id": json.loads(data.splitlines()[-1])["id"],
                 "error": {"code": -32008, "message": "away"}}
        return b"".join(data.splitlines(True)[:-1]) + json.dumps(error).encode().ljust(
            len(data)) + b"\n"

    proxy.meddle = meddle
    library.justify("x", ["A"])
    assert library.sync(watch) == [(["A"], [])] and not refusals


def test_many_watches_and_writes_outlive_restarts(connect, start_daemon):
    daemon = start_daemon()
    daemon.connect().call("assume", assumptions=["A"])
    library = connect(str(daemon.path))
    watches = [library.watch("label", f"n{i}")[0] for i in range(50)]
    for round, stop in enumerate((daemon.kill, daemon.stop)):
        library.unwatch(watches.pop())
        restart = threading.Thread(target=lambda: (stop(), daemon.start()))
        restart.start()
        library.pipeline(20 * (round + 1))
        restart.join()
        watches.append(library.watch("label", "late")[0])
    assert consequents(daemon.connect()) == [f"n{i}" for i in (*range(20), *range(40))]
    assert [library.sync(watch) for watch in watches] == [[([""], [])]] * 40 + [[]] * 10


def test_when_patience_runs_out_the_next_call_starts_afresh(connect, proxy, other):
    library = connect(proxy.address, patience=0.05)
    watch, _ = library.watch("label", "x")
    proxy.is_open = False
    proxy.cut()
    with pytest.raises(ConnectionError):
        library.justify("x")
    with pytest.raises(atms.Error):
        library.sync(watch)
    proxy.is_open = True
    library.justify("y")
    assert library.watch("label", "y")[1] == [""] and consequents(other) == ["y"]


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    subjects = {"own": "IP:127.0.0.1", "other": "IP:127.0.0.1", "misnamed": "DNS:atmsd.invalid"}
    return {name: make_certificate(folder, name, subject) for name, subject in subjects.items()}


def test_https_takes_a_trusted_certificate(connect, shared, other, certificates):
    with Proxy(shared.http, certificates["own"]) as proxy:
        library = connect(f"https://{proxy.address}", ca_file=certificates["own"])
        library.justify("x")
        proxy.lose_reply("justify")
        library.justify("y")
    assert consequents(other) == ["x", "y"]


@pytest.mark.parametrize("shown, trusted", [("own", None), ("own", "other"), ("own", "absent"),
                                            ("misnamed", "misnamed")])
def test_https_sends_nothing_past_a_bad_certificate(connect, shared, certificates, shown, trusted,
                                                    capfd):
    with Proxy(shared.http, certificates[shown]) as proxy, pytest.raises(atms.Error) as caught:
        connect(f"https://{proxy.address}", ca_file=certificates.get(trusted, trusted)).justify("x")
    assert re.search("cannot (trust|read)", caught.value.message + capfd.readouterr().err)
    assert proxy.requests == b"" and proxy.accepted <= 2


def test_libatms_needs_only_libc():
    dynamic = subprocess.check_output(["readelf", "-d", BUILD / "libatms.so"], text=True)
    needed = set(re.findall(r"NEEDED.*\[(\w+)", dynamic))
    assert needed - {"libasan", "libubsan", "libtsan", "ld"} == {"libc"}
