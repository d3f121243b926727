"""Diagnosing in the explorer: fault modes, switches, pasted bits and test vectors."""
import pytest
from selenium.webdriver.common.keys import Keys

from page import eventually

WIDTH = 32
INPUTS = ["c0", *(f"{side}{i}" for side in "ab" for i in range(WIDTH))]
OUTPUTS = [*(f"s{i}" for i in range(WIDTH)), f"c{WIDTH}"]
ADDER = "\n".join([
    *(f"INPUT({name})" for name in INPUTS), *(f"OUTPUT({name})" for name in OUTPUTS),
    *(f"h{i} = XOR(a{i}, b{i})\ng{i} = AND(a{i}, b{i})\np{i} = AND(h{i}, c{i})\n"
      f"s{i} = XOR(h{i}, c{i})\nc{i + 1} = OR(g{i}, p{i})" for i in range(WIDTH))])


def bits(number, width=WIDTH):
    return f"{number:0{width}b}"[::-1]


def vector(a, b, total):
    return f"0 {bits(a)} {bits(b)} -> {bits(total, WIDTH + 1)}"


@pytest.fixture
def adder(daemon, other, blank_page):
    other.call("load", format="bench", text=ADDER)
    blank_page.open(f"{daemon.url}#token={daemon.token}")
    blank_page.expect_words("#findings", "Nothing is wrong so far")
    return blank_page


@pytest.fixture
def tap(page):
    page.click("#examples button", "Dry tap")
    page.expect_words("#probe", "Measure")
    return page


def session(other, kb="default"):
    return other.call("session.info", kb=kb, session="explorer")


def test_a_device_with_modes_is_weighed_by_its_priors(tap):
    # Of the states with no flow: dry alone 0.1 * 0.9, shut alone 0.9 * 0.06, and dry with a stuck
    # valve 0.1 * 0.06 and 0.1 * 0.04. They sum to 0.154.
    tap.expect(".bars b", "58.4%", "35.1%", "3.9%", "2.6%")
    tap.expect(".faults li", "tank dry 64.9% 64.9%", "valve shut 39.0%, open 2.6% 41.6%")
    tap.screenshot("modes")
    tap.type("#reading", "gauge=full", Keys.ENTER)
    eventually(lambda: tap.find("#reading").get_property("validationMessage"),
               "Write gauge=VALUE, with one of: zero, up.")
    tap.type("#reading", "gauge = up", Keys.ENTER)
    tap.expect("#verdict", "Diagnosis finished This is the fault: valve=shut")
    tap.screenshot("modes-finished")


def test_bayes_rule_is_on_until_it_is_switched_off(page, other):
    other.call("load", format="rules", text="choice meter: dead 0.5, wild 0.5\nmeter=dead -> !x")
    page.click("#tab-diagnosis")
    page.type("#reading", "x=0", Keys.ENTER)
    page.expect(".bars b", "66.7%", "33.3%")
    page.click("#bayes")
    page.expect(".bars b", "50.0%", "50.0%")


def test_a_choice_is_switched_by_its_values(tap, other):
    tap.pick("#outputs select", "some")
    tap.click("#record")
    eventually(lambda: session(other, "example-tap")["observations"], [["command"], ["flow=some"]])
    tap.click("#inputs .port", "command")
    tap.expect("#record", "Record as a new vector")
    tap.click("#record")
    eventually(lambda: session(other, "example-tap")["observations"], [["-command"]])
    assert [set(one) for one in session(other, "example-tap")["scenarios"]] == [
        {"command", "flow=some"}]


def test_a_circuit_opens_fitted_with_its_text_and_switches(adder):
    adder.expect("#inputs bdi", *INPUTS)
    adder.expect("#outputs bdi", *OUTPUTS)
    adder.screenshot("circuit")
    assert adder.symbols_in_view() == adder.symbols() != set()
    assert adder.find(".symbol text").rect["height"] >= 9
    adder.click("#toggle-editor")
    eventually(lambda: "ok(s31)" in adder.find("#text").get_property("value"))


def test_pasted_bits_lead_to_the_suspects(adder, other):
    adder.paste("#inputs-bits", "0101")
    adder.expect_words("#ports-status", "That is 4 bits. The inputs take 65, or 98 with")
    adder.paste("#inputs-bits", vector(1 << 9, 1 << 9, 0))  # The carry out of bit 9 is lost.
    adder.expect("#inputs .holds bdi", "a9", "b9")
    adder.click("#record")
    adder.expect_words(".faults", "ok(g9)")
    suspects = {"ok(g9)", "ok(c10)", "ok(s10)"}
    eventually(lambda: suspects <= adder.symbols_in_view())
    adder.screenshot("suspects")
    adder.click("#draw-all")
    eventually(lambda: "ok(s31)" in adder.symbols() and suspects <= adder.symbols_in_view())
    adder.screenshot("suspects-in-all")
    assert len(session(other)["observations"][0]) == len(INPUTS + OUTPUTS)


def test_with_no_inner_wire_in_reach_it_suggests_a_vector(adder, other):
    adder.click("#reach")
    adder.paste("#inputs-bits", vector(1, 2, 3) + "\n" + vector(1 << 9, 1 << 9, 0))
    adder.expect_words("#test-card", "Try these inputs next")
    adder.screenshot("next-test")
    adder.click("#test-card button", "Apply")
    eventually(lambda: {one.lstrip("-") for step in session(other)["observations"] for one in step},
               set(INPUTS))
    assert len(session(other)["scenarios"]) == 2


def test_vectors_from_a_spreadsheet(tap, other, tmp_path):
    tap.click("#clear-readings")
    tap.expect("#readings", "None yet.")
    (tmp_path / "bad.csv").write_text("command,flow\n1,none\n0,lots\n")
    tap.drop(tmp_path / "bad.csv")
    tap.expect_words("#load-status", "bad.csv:3:3: flow is one of none, some")
    assert session(other, "example-tap")["observations"] == []
    (tmp_path / "good.csv").write_text('"flow";command\r\nnone;TRUE\r\nsome;\r\n', "utf-8-sig")
    tap.drop(tmp_path / "good.csv")
    tap.expect(".readings li", "Vector 1 command = 1 flow=none", "flow=some")
