"""The Python client's writes, queries, sessions, streams and watches, on known answers."""
import itertools
import pickle
import threading
import warnings

import pytest

from harness import Daemon, wait_until
from python_client import add_pigeonholes, atms, busy_workers, fresh_base, sets


@pytest.fixture(scope="module")
def shared():
    with Daemon(settings={"max_sets": 3000}) as daemon:
        yield daemon


@pytest.fixture
def kb(shared):
    with fresh_base(shared) as client:
        yield client


@pytest.fixture
def small(kb):
    """A and B give x, C gives x, x and D give y, and C and D clash."""
    kb.assume("A", "B", "C", "D", probability=0.9)
    kb.justify("x", ["A", "B"], informant="first")
    kb.justify("x", "C")
    kb.justify("y", {"x", "D"})
    kb.nogood(("C", "D"))
    return kb


def add_pairs(kb, count):
    """They have 2^count diagnoses."""
    with kb.batch() as batch:
        for i in range(count):
            batch.assume(f"A{i}", f"B{i}")
            batch.nogood([f"A{i}", f"B{i}"])


def test_sets_are_frozensets_in_order(small):
    label = small.label("x")
    assert list(label) == [frozenset("C"), frozenset("AB")] and type(label[0]) is frozenset
    assert label == sets("AB", "C") and label == [{"C"}, {"A", "B"}] and label != sets("C")
    assert ["B", "A"] in label and "C" in label and "A" not in label
    assert (len(label), label.count, label.complete) == (2, 2, True)
    assert repr(label) == "[{C}, {A, B}]"
    assert not small.label("nothing") and small.label("nothing").unknown == {"nothing"}


def test_each_query_of_sets(small):
    assert small.label(atms.cube("x", "D")) == small.label("y") == sets("ABD")
    assert small.label(atms.formula("x & !D")) == sets("C")
    assert small.label("y", given="D") == sets("AB")
    assert small.nogoods() == sets("CD")
    assert small.diagnoses() == sets("C", "D")
    assert small.interpretations() == sets("ABC", "ABD")
    assert small.extensions().contexts == [frozenset("ABCx"), frozenset("ABDxy")]
    assert small.kernel_diagnoses() == [{"-C"}, {"-D"}]
    assert small.implicates(over=["-C", "-D"]) == [{"-C", "-D"}]
    assert small.implicants("restricted", over=["-C", "-D"]) == [{"-C"}, {"-D"}]
    assert small.minimal_models(given="C") == sets("Cx")
    assert small.closed_world("cwa", given="C") == sets("A", "B", "D", "y")
    decision = small.decide("pessimistic", 2, [("y", 1)])
    assert decision == sets("ABD") and decision.utility == 1
    assert small.diagnoses(order="probability").scores == pytest.approx([0.1 * 0.9 ** 3] * 2)


def test_single_answers_carry_their_evidence(small):
    assert small.consistent("C") and "x" in small.consistent("C").model
    assert not small.consistent(["A", "C", "D"])
    assert small.consistent(["A", "C", "D"]).nogood == {"C", "D"}
    assert small.entails("x", "C") and "-y" in small.entails("y", "C").countermodel
    assert list(small.context("C")) == ["C", "x"] and not small.context(["C", "D"])
    assert small.explain("y", ["A", "B", "D"]).steps == [("x", 1, ("A", "B")), ("y", 3, ("D", "x"))]
    assert small.explain(None, ["C", "D"]).statements == [4]
    assert small.suspects() == {"C", "D"}
    assert small.cone("x") == set("ABCx")
    belief = small.belief("y")
    assert (belief.conflict, belief.belief) == pytest.approx((0.81, 0.9 ** 3 * 0.1 / 0.19))
    best = small.probe()
    assert best.probes[0].symbol == "y" and best.weights == pytest.approx([0.5, 0.5])


def test_the_classic_operations(small):
    small.justify("p")
    assert small.is_true("p") and not small.is_true("x")
    assert small.is_in("y") and not small.is_in("q")
    assert small.is_in("x", ["A", "B"]) and not small.is_in("x", "A")
    assert not small.is_in("y", ["C", "D"])
    assert small.consistent_with("y", "A") and not small.consistent_with("y", "C")
    assert {env: why.statements for env, why in small.why("x").items()} == {
        frozenset("C"): [2], frozenset("AB"): [1]}
    assert small.choose([["x"], ["C", "D"]]) == [{"C"}, {"A", "B", "D"}]
    assert small.choose([["C"]], defaults=["A", "D"]) == [{"A", "C"}]
    assert small.choose([], defaults=["C", "D"]) == [{"C"}, {"D"}]
    assert small.choose([["x"], []]) == []
    assert small.choose([["x"]], given="D") == [{"A", "B"}]
    assert small.choose([["x"]], "D", limit=1, order="size") == [{"C"}]
    assert small.supported() == set("ABCDxyp") and small.supported("x") == {"x"}
    assert small.context("C", prefix="x").literals == {"x"}


def test_no_verdict_is_drawn_from_a_cut_short_answer(kb):
    add_pigeonholes(kb)
    with pytest.raises(atms.Timeout):
        kb.is_in("0 in 0", timeout_ms=20)
    with pytest.raises(atms.Timeout):
        kb.choose([["0 in 0"]], timeout_ms=20)


def test_only_an_unasked_cut_warns(kb):
    add_pairs(kb, 12)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert kb.diagnoses(limit=5).stopped == "limit"
        counted = kb.diagnoses(count_only=True)
    assert counted and counted.count == 4096
    with pytest.raises(TypeError, match="only counted"):
        list(counted)
    with pytest.warns(atms.IncompleteAnswer) as caught:
        assert repr(kb.diagnoses()).endswith("(cut short: limit)")
    assert caught[0].filename == __file__


def test_writes_and_lists(small):
    odd = '<a "b">\n\\é'
    added = small.add(atms.formula(f"{atms.quote('-' + odd)} -> x"), informant="first")
    assert small.label("x", given=atms.negate(odd)) == sets("")
    assert [one["id"] for one in small.statements(symbol=odd)] == [added]
    assert small.retract(informant="first") == 2 and small.retract(2) == 1
    assert small.label("x") == sets()
    small.unassume(["A", "B"])
    small.assume("C", cost=3)
    assert [(one["literal"], one["cost"]) for one in small.assumptions()] == [("C", 3), ("D", 1)]


def test_bases(small):
    copy = small.create("a copy", copy_of=small.kb, durable=False)
    copy.retract(2)
    assert copy.label("x") == sets("AB") and small.label("x") == sets("AB", "C")
    copy.load(small.export(), replace=True)
    assert copy.label("x") == sets("AB", "C")
    assert "a copy" in small.bases()
    copy.drop()
    copy.close()
    assert "a copy" not in small.bases()


def test_errors_are_exceptions_by_kind(small):
    for kind, call in [(atms.NotFound, lambda: small.context("Z")),
                       (atms.Exists, lambda: small.create(small.kb)),
                       (atms.InvalidParams, lambda: small.label("x", limt=1)),
                       (atms.UnknownMethod, lambda: small.call("lable")),
                       (atms.Conflict, lambda: small.justify("z", if_revision=0)),
                       (atms.BadSyntax, lambda: small.label(atms.formula("x & & y")))]:
        with pytest.raises(kind) as caught:
            call()
        assert pickle.loads(pickle.dumps(caught.value)).code == caught.value.code < 0
    assert (caught.value.line, caught.value.column) == (1, 5)
    assert small.info()["statements"] == 4


def test_a_batch_is_one_write_and_lists_come_whole(small):
    before = small.info()["revision"]
    with small.batch() as batch:
        batch.retract(2)
        places = [batch.justify(f"n{i + 1}", f"n{i}") for i in range(7000)]
        batch.justify("n0", "C")
    assert batch.revision == before + 1 and batch.ids[places[-1]] == 7004
    assert small.label("n7000") == sets("C") and small.label("x") == sets("AB")
    assert [one["id"] for one in small.statements()] == [1, *range(3, 7006)]
    with pytest.raises(RuntimeError):
        batch.justify("late")


def test_a_failed_batch_leaves_nothing(kb):
    with pytest.raises(ZeroDivisionError), kb.batch() as batch:
        batch.justify("a")
        raise ZeroDivisionError
    with pytest.raises(atms.BadSyntax), kb.batch() as batch:
        batch.justify("a")
        batch.add(atms.formula("("))
    assert kb.info()["statements"] == 0


def test_a_session(small):
    with small.session() as session:
        session.observe("-x")
        assert session.diagnoses() == small.resume(session.name).diagnoses() == sets("AC", "BC")
        session.next()
        session.observe("x", "-y")
        assert session.diagnoses() == sets("ACD", "BCD")
        session.undo()
        session.undo()
        session.focus({"assumptions": {"A", "B"}})
        assert session.diagnoses() == sets("A", "B")
        session.focus(None)
        assert set(session.stream("diagnoses")) == sets("AC", "BC")
        assert session.info()["observations"] == [["-x"]]
    with pytest.raises(atms.NotFound):
        small.resume(session.name)


def test_a_stream_lets_its_loop_make_other_calls(small):
    stream = small.stream("extensions")
    assert {(each, stream.context == small.context(each).literals) for each in stream} == {
        (frozenset("ABC"), True), (frozenset("ABD"), True)}
    assert (stream.result.count, stream.result.complete) == (2, True)
    with pytest.raises(atms.InvalidParams):
        next(small.stream("label"))


def test_a_stream_starts_on_an_endless_answer(kb):
    add_pairs(kb, 40)
    with kb.stream("diagnoses") as stream:
        assert len(set(itertools.islice(stream, 500))) == 500
    assert list(stream) == []


def test_dropping_a_stream_cancels_its_query(kb):
    add_pigeonholes(kb)
    stream = kb.stream("nogoods", timeout_ms=600_000)
    wait_until(lambda: busy_workers(kb) == 1)
    del stream
    wait_until(lambda: busy_workers(kb) == 0)


def test_a_watch(small):
    with small.watch("label", goal="x") as watch:
        assert watch.sets == sets("AB", "C") and watch.poll(0.01) is None
        small.justify("x", "A")
        change = next(watch)
        assert (change.added, change.removed) == (sets("A"), sets("AB"))
        small.retract(2)
        assert [change.removed for change in watch.sync()] == [sets("C")]
        assert watch.sets == sets("A") and watch.revision == small.info()["revision"]
        threading.Timer(0.05, watch.close).start()
        assert list(watch) == []


def test_a_watch_of_the_best_few(small):
    with small.watch("label", goal="x", order="probability", limit=1) as watch:
        assert watch.sets == sets("C")
        small.assume("C", probability=0.5)
        assert [change[1:] for change in watch.sync()] == [(sets("AB"), sets("C"))]


def test_the_changes_of_all_watches_come_in_one_loop(small):
    nodes, context = small.watch("supported", prefix="z"), small.watch("context", environment="A")
    small.justify("z", "A")
    changes = itertools.islice(small.changes(timeout=None), 2)
    assert {watch: change.added for watch, change in changes} == {nodes: {"z"}, context: {"z"}}


def test_a_watch_that_outgrows_the_limit_ends(kb):
    with kb.watch("diagnoses") as watch, pytest.raises(atms.WatchEnded):
        add_pairs(kb, 12)
        next(watch)


def test_threads_share_a_client(kb):
    ids = {}

    def write(name):
        ids[name] = [kb.justify(f"{name}{i}") for i in range(50)]

    threads = [threading.Thread(target=write, args=(name,)) for name in "abcd"]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    stored = {one["id"]: one["consequent"] for one in kb.statements()}
    assert stored == {ids[name][i]: f"{name}{i}" for name in "abcd" for i in range(50)}
