"""The explorer beside other clients, long queries and large bases."""
import itertools

from selenium.webdriver.common.keys import Keys

from page import eventually


def test_it_follows_other_clients(page, other):
    other.call("load", format="base", text="A -> x;")
    page.click_symbol("x")
    page.click("#label-sets .set", "A")
    other.call("load", format="base", text="B -> x; A B -> ;")
    page.expect("#label-sets .set .chips", "A", "B")
    page.expect("#nogoods .chips", "A B")
    page.expect(".source", "A → x")
    other.call("retract", ids=[1])
    page.expect("#label-sets .set .chips", "B")
    page.expect(".derivation")

    other.call("session.open", session="bench")
    page.pick("#sessions", "bench")
    other.call("session.observe", session="bench", literals=["-x"])
    page.expect("#scope", "Given x = 0")
    page.expect("#nogoods .chips", "B")


def test_a_symbol_that_is_gone_is_no_longer_the_centre(lawn, other):
    chain = "".join(f"n{i} -> n{i + 1};" for i in range(200))
    other.call("load", kb="example-lawn", format="base", text=chain, replace=True)
    lawn.expect_symbols("", "n197", "n198", "n199", "n200")
    lawn.expect("#label-head h2", "LABEL")


def test_it_outlives_its_base_and_a_restart(lawn, daemon, other):
    other.call("justify", antecedents=["a"], consequent="b")
    other.call("kb.drop", kb="example-lawn")
    lawn.expect_symbols("", "a", "b")
    daemon.stop()
    lawn.expect_words("#trouble", "does not answer")
    daemon.start().connect().call("justify", antecedents=["b"], consequent="c")
    lawn.expect_symbols("", "a", "b", "c")
    lawn.expect("#trouble")


def test_a_long_query_can_be_stopped(page, other):
    def running():
        return other.call("server.info")["counters"]["running"]

    # Under `go`, 15 pigeons sit in 14 holes, which takes a solver far too long to refute.
    pigeons, holes = range(15), range(14)
    clauses = [["-go", *(f"p{p}h{h}" for h in holes)] for p in pigeons]
    clauses += [[f"-p{p}h{h}", f"-p{q}h{h}"]
                for h in holes for p, q in itertools.combinations(pigeons, 2)]
    other.call("add", statements=[{"clause": clause} for clause in clauses])
    page.expect_words("#extent", "of 1,485 statements")
    page.click("#tab-queries")
    page.pick("#method", "consistent")
    page.click("#fields summary")
    page.type("[aria-label=given]", "go")
    for stop in (lambda: page.click("#stop"), lambda: page.press(Keys.ESCAPE)):
        page.click("#run")
        page.expect_words("#activity", "Query")
        eventually(running, 1)
        stop()
        page.expect_words("#query-result", "Stopped.")
        eventually(running, 0)
        page.expect("#activity")


def test_a_base_of_100000_statements(page, tmp_path):
    # A binary tree under Root, in which each statement also needs the one symbol `hub`.
    lines = ["Root -> n1;", "Power -> hub;"]
    lines += [f"n{i // 2} hub A{i % 5000} -> n{i};" for i in range(2, 100_000)]
    (tmp_path / "tree.kb").write_text("\n".join(lines))
    page.drop(tmp_path / "tree.kb")
    page.expect_words("#extent", "of 100,000 statements")
    page.type("#search", "n12", Keys.ENTER)
    page.click("#label-sets .set", "A12 A3 A6 Power Root")
    page.expect_words(".steps li:last-child", "n12 from")
    eventually(lambda: {"n6", "n12", "n24", "n25"} <= page.symbols())
    page.screenshot("large")
    page.click_symbol("n25")
    eventually(lambda: "n100" in page.symbols())
    page.type("#search", "hub", Keys.ENTER)
    page.expect("#label-sets .chips", "Power")
    page.settle()
    assert {"hub", "Power"} <= page.symbols() and len(page.symbols()) < 100

    page.click("#tab-context")
    page.expect_words("#switches", "of 5,002 assumptions")
    page.click("#all-on")
    page.expect_words("#context-result", "and 99,900 more")
    page.type("#switch-filter", "Pow")
    page.expect(".switch", "Power")
    page.click(".switch")
    page.expect("#context-result .chips", "n1")
