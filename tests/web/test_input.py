"""What goes into the explorer: typed and dropped bases, forms, tokens and odd symbols."""
import gzip
import urllib.request

from selenium.webdriver.common.keys import Keys

from page import eventually

MARKUP = "<img src=x onerror=alert(1)>"


def test_a_syntax_error_is_marked_on_its_line(page, other):
    page.type("#text", "A -> b;\nb -> c;\nc d;\nd -> e;")
    page.click("#load")
    page.expect_words("#load-status", "Line 3, column")
    line, text = page.find("#bad-line").rect, page.find("#text").rect
    assert (line["y"] - text["y"]) // line["height"] == 2
    assert other.call("kb.info")["statements"] == 0
    page.screenshot("syntax-error")
    page.type("#text", "A -> b;\nb -> c;", Keys.CONTROL, Keys.ENTER)
    page.expect_symbols("", "A", "b", "c")
    page.expect("#bad-line")
    page.type("#text", "D -> c;")
    page.click("#append")
    page.click_symbol("D")
    page.click_symbol("c")
    page.expect("#label-sets .chips", "A", "D")


def test_dropped_and_opened_files(page, tmp_path):
    (tmp_path / "A.KB.GZ").write_bytes(gzip.compress("Été -> chaud;\r\n".encode("utf-16")))
    page.drop(tmp_path / "A.KB.GZ")
    page.expect_symbols("", "Été", "chaud")
    (tmp_path / "netlist").write_bytes("# é\nINPUT(a)\nb = NAND(a, a)\n".encode("cp1252"))
    page.find("#file").send_keys(str(tmp_path / "netlist"))
    page.expect("g.link text", "nand")
    page.expect_words("#load-status", "Windows-1252")


def test_anothers_work_is_replaced_only_when_confirmed(page, other):
    other.call("load", format="base", text="Precious -> work;")
    page.click("#export")
    eventually(lambda: "Precious -> work" in page.find("#text").get_property("value"))
    page.type("#text", "A -> b;")
    page.click("#load")
    page.click("#confirm button", "Cancel")
    page.click("#examples button", "Witnesses")
    page.click("#confirm button", "Discard")
    page.expect_symbols(".assumption", "Ann", "Bob", "Cat", "Dev")
    page.pick("#bases", "default")
    page.expect_symbols("", "Precious", "work")
    page.type("#text", "A -> b;")
    page.click("#load")
    page.click("#confirm button", "Replace")
    page.expect_symbols("", "A", "b")


def test_every_query_has_a_form_that_works(lawn, other):
    typed = {"goal": "sparkle", "symbols": "water", "levels": "2", "over": "Rain",
             "controls": "Rain", "outputs": "sparkle"}
    picked = {"policy": "cwa", "attitude": "optimistic"}
    queries = [method for method in other.call("rpc.discover")["methods"]
               if {"name": "query"} in method["tags"]]
    assert len(queries) >= 19
    lawn.click("#tab-queries")
    for method in queries:
        lawn.pick("#method", method["name"])
        lawn.expect("#method-summary", method["summary"])
        for name in [param["name"] for param in method["params"] if param["required"]]:
            if name in picked:
                lawn.pick(f"[aria-label={name}]", picked[name])
            elif name in typed:
                lawn.type(f"input[aria-label={name}]", typed[name])
            else:
                lawn.click(f"[data-param={name}] button")
                lawn.type(f"[data-param={name}] input", "sparkle")
        lawn.click("#run")
        lawn.expect_words("#query-result", "revision")


def test_a_form_sends_its_options_and_shows_refusals(lawn):
    lawn.click("#tab-queries")
    lawn.pick("#method", "label")
    lawn.pick("[aria-label='goal kind']", "formula")
    lawn.type("[aria-label='goal formula']", "wet_lawn & (", Keys.ENTER)
    eventually(lambda: len(lawn.texts("#query-result .bad")), 1)
    lawn.type("[aria-label='goal formula']", "wet_lawn | clouds")
    lawn.click("#fields summary")
    lawn.type("[aria-label=excluding]", 'Rain, "Mains"')
    lawn.pick("[aria-label=order]", "probability")
    lawn.click("#run")
    lawn.expect("#query-result td", "Pump Sprinkler Tank", "0.162")
    lawn.click("#fields summary")
    lawn.screenshot("query")


def test_a_flag_that_is_on_by_default_can_be_turned_off(lawn):
    lawn.click("#tab-queries")
    lawn.pick("#method", "consistent")
    lawn.click("#run")
    lawn.expect_words("#query-result", "sparkle")
    lawn.click("#fields summary")
    lawn.click("[aria-label=witness]")
    lawn.click("#run")
    lawn.expect("#query-result .chip")
    lawn.expect_words("#query-result", "revision")


def test_symbols_are_always_text(page, other, daemon):
    other.call("kb.create", kb=MARKUP)
    other.call("add", kb=MARKUP, assumptions=[
        {"literal": name, "probability": 0.9} for name in (MARKUP, "__proto__")], statements=[
        {"antecedents": [MARKUP], "consequent": "constructor", "informant": MARKUP},
        {"antecedents": ["constructor", "__proto__"], "consequent": None}])
    page.pick("#bases", MARKUP)
    page.expect_symbols("", MARKUP, "__proto__", "constructor")
    assert MARKUP in page.texts(".symbol text")
    page.type("#search", MARKUP, Keys.ENTER)
    page.expect("#label-head h2", MARKUP)
    page.click_symbol("constructor")
    page.click("#label-sets .set", MARKUP)
    page.expect(".source", f"{MARKUP} → constructor · {MARKUP}")
    page.screenshot("markup")
    page.click("#tab-context")
    page.click(".switch", MARKUP)
    page.expect_symbols(".holds", MARKUP, "constructor")
    page.click("#tab-diagnosis")
    page.expect_words(".bars", MARKUP)
    page.click_symbol(MARKUP)
    page.click("#reads-false")
    page.expect("#readings", f"{MARKUP} = 0")
    page.click("#tab-queries")
    page.pick("#method", "consistent")
    page.type("[aria-label=environment]", f'"{MARKUP}"', Keys.ENTER)
    page.expect("#query-result .chip", MARKUP)
    page.type("[aria-label=environment]", f'"{MARKUP}!"', Keys.ENTER)
    page.expect_words("#query-result .bad", MARKUP)
    assert page.script("return [...document.images].map((i) => i.src)") == [daemon.url + "icon.svg"]


def test_the_policy_is_strict_and_all_comes_from_the_daemon(lawn, daemon):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(daemon.url) as reply:
        policy = reply.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "script-src 'self';" in policy
    assert "unsafe" not in policy and "require-trusted-types-for 'script'" in policy
    fetched = lawn.script("return performance.getEntriesByType('resource').map((r) => r.name)")
    assert daemon.url + "dagre.js" in fetched
    assert all(name.startswith(daemon.url) for name in fetched)


def test_a_missing_wrong_or_read_only_token(blank_page, daemon, other):
    page = blank_page
    other.call("load", format="base", text="A -> b;")
    page.open(daemon.url)
    page.expect_words("#sign-in", "needs a token")
    page.type("#token", "wrong", Keys.ENTER)
    page.expect_words("#sign-in", "refused")
    page.type("#token", daemon.token + "-2", Keys.ENTER)
    page.click_symbol("b")
    page.expect("#label-sets .chips", "A")
    page.type("#text", "C -> b;")
    page.click("#append")
    page.expect_words("#load-status .bad", "read")
