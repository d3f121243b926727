"""A newcomer's way through the explorer, by mouse and by keyboard."""
import contextlib
import re
import subprocess

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from harness import BUILD
from page import eventually

STEP = ".steps li > .chip:first-child"


@contextlib.contextmanager
def atms_ui(*arguments):
    command = [BUILD / "atms", "ui", *arguments]
    with subprocess.Popen(command, text=True, stdout=subprocess.PIPE) as process:
        try:
            yield re.search(r"http://127\.0\.0\.1:\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


def test_from_atms_ui_to_a_label_its_derivation_and_a_finished_diagnosis(blank_page):
    page = blank_page
    with atms_ui() as address:
        page.open(address)
        page.expect_words("#welcome", "This base is empty")
        page.screenshot("welcome")
        assert "token" not in page.driver.current_url

        page.click("#example-cards button", "Wet lawn")
        page.expect_symbols(".assumption", "Rain", "Sprinkler", "Mains", "Tank", "Pump", "Sun")
        page.expect_symbols(".suspect", "Rain", "Sun")
        page.expect("#nogoods .chips", "Rain Sun")
        page.expect("g.contradiction text", "⊥")
        page.click_symbol("water")
        page.expect("#label-sets .set .chips", "Mains", "Pump Tank")
        page.click_symbol("sparkle")
        page.click("#label-sets .set", "Mains Sprinkler Sun")
        page.expect(STEP, "water", "wet_lawn", "sparkle")
        page.expect_symbols(".faded", "Rain", "clouds", "Tank", "Pump")
        page.screenshot("derivation")

        page.click("#examples button", "Faulty adder")
        page.expect(".bars b", *["25.0%"] * 4)
        page.screenshot("diagnosis")
        for leading in ("49.7%", "100.0%"):
            page.click("#probe button", "Measure it")
            page.expect(".bars li:first-child b", leading)
        page.expect("#verdict", "Diagnosis finished This assumption is wrong: ok(c1)")
        page.expect_symbols(".clash", "ok(c1)")
        page.screenshot("finished")


def test_atms_ui_shows_its_file(blank_page, tmp_path):
    (tmp_path / "lamp.kb").write_text("Power Bulb -> light;")
    with atms_ui("-f", tmp_path / "lamp.kb") as address:
        blank_page.open(address)
        blank_page.expect_symbols("", "Power", "Bulb", "light")


def test_switches_light_the_context_or_the_nogood(lawn):
    lawn.click("#tab-context")
    lawn.click(".switch", "Rain")
    lawn.expect_symbols(".holds", "Rain", "clouds", "wet_lawn")
    lawn.expect("#context-result .chips", "clouds wet_lawn")
    lawn.screenshot("context")
    lawn.click_symbol("Sun")
    lawn.expect("#context-result .note .chips", "Rain Sun")
    lawn.expect_symbols(".clash", "Rain", "Sun")
    lawn.expect(STEP, "clouds", "contradiction")
    lawn.screenshot("nogood")
    lawn.click("#all-on")
    lawn.click(".switch", "Rain")
    lawn.expect("#context-result .chips", "sparkle water wet_lawn")
    lawn.click("#all-off")
    lawn.expect_symbols(".holds")


def test_the_focus_is_marked_and_changes_answers(lawn):
    lawn.click_symbol("water")
    lawn.expect("#label-head h2", "water")
    lawn.click("#focus-on")
    lawn.expect_symbols(".inside", "water", "Mains", "Tank", "Pump")
    lawn.expect_words("#nogoods", "None")
    lawn.screenshot("focus")
    lawn.click("#lift-focus")
    lawn.expect("#nogoods .chips", "Rain Sun")
    lawn.expect_symbols(".outside")


def test_the_network_zooms_pans_and_fits(lawn):
    def box():
        return lawn.script(
            "return document.querySelector('#drawing').getBoundingClientRect().toJSON()")

    fitted = box()
    lawn.click("#zoom-in")
    zoomed = box()
    assert zoomed["width"] == pytest.approx(1.25 * fitted["width"])
    drag = ActionChains(lawn.driver, duration=0)
    drag.move_to_element_with_offset(lawn.find("#network"), 0, 250)
    drag.click_and_hold().move_by_offset(40, 0).release().perform()
    assert box()["x"] == pytest.approx(zoomed["x"] + 40)
    lawn.click("#zoom-fit")
    assert box() == pytest.approx(fitted)


def test_without_the_layout_library_the_rest_works(blank_page, daemon, other):
    other.call("load", format="base", text="A -> b;")
    blank_page.driver.execute_cdp_cmd("Network.enable", {})
    blank_page.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": [daemon.url + "dagre.js"]})
    blank_page.open(f"{daemon.url}#token={daemon.token}")
    blank_page.expect_words("#extent", "python3-xstatic-dagre")
    blank_page.type("#search", "b", Keys.ENTER)
    blank_page.expect("#label-sets .chips", "A")
    blank_page.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": []})


def test_readings_undo_and_test_vectors(page):
    def read(symbol, button):
        page.type("#reading", symbol)
        page.click(button)
        page.expect_words("#readings", f"{symbol} = {int(button == '#reads-true')}")

    page.click("#examples button", "Faulty adder")
    page.expect(".bars b", *["25.0%"] * 4)
    read("carry", "#reads-true")
    page.expect_words("#findings", "No diagnosis. The readings contradict")
    page.click("#undo")
    page.expect(".bars b", *["25.0%"] * 4)
    page.click("#next-vector")
    page.expect_words("#readings", "Vector 1")
    read("ripple", "#reads-true")
    page.driver.refresh()
    page.click("#nogoods .set", "ok(c1)")
    page.expect(".derivation h3", "Derivation, in test vector 1")
    page.click("#tab-diagnosis")
    read("carry", "#reads-false")
    page.expect_words("#verdict", "is wrong: ok(carry)")
    page.type("#reading", "cary", Keys.ENTER)
    eventually(lambda: page.find("#reading").get_property("validationMessage"),
               "This base has no such symbol. Did you mean carry?")
    page.click("#clear-readings")
    page.expect_words("#findings", "Nothing is wrong so far")


def test_diagnoses_with_no_probabilities_are_listed_by_size(page, other):
    other.call("load", format="base", text="A B -> ; A C -> ;")
    page.click("#tab-diagnosis")
    page.expect(".bars .chips", "A", "B C")
    page.expect_words("#findings", "need probabilities")


def test_by_keyboard_alone(page):
    def tab_to(is_there):
        for _ in range(60):
            page.press(Keys.TAB)
            if is_there(page.driver.switch_to.active_element):
                return
        raise AssertionError("the Tab key never got there")

    tab_to(lambda node: node.text == "Wet lawn")
    page.press(Keys.ENTER)
    page.expect("#label-head h2", "sparkle")
    page.press("/", "wet_lawn", Keys.ENTER)
    page.expect("#label-head h2", "wet_lawn")
    tab_to(lambda node: node.tag_name == "g")
    page.press(*[Keys.ARROW_RIGHT] * 5, Keys.ENTER)
    page.expect("#label-head h2", page.focused())
    assert page.focused() in ("sparkle", "clouds")
    page.settle()
    tab_to(lambda node: node.get_attribute("class") == "set")
    page.press(Keys.SPACE)
    page.expect(".derivation h3", "Derivation")
    tab_to(lambda node: node.get_attribute("role") == "tab")
    page.press(Keys.ARROW_RIGHT)
    page.settle()
    tab_to(lambda node: node.get_attribute("role") == "switch")
    page.press(Keys.SPACE)
    page.expect_symbols(".holds", "Mains", "water")


def test_light_and_dark(lawn, daemon):
    def is_dark():
        colour = lawn.find("body").value_of_css_property("background-color")
        return int(re.search(r"\d+", colour)[0]) < 128

    assert not is_dark()
    lawn.prefer("dark")
    eventually(is_dark)
    lawn.click("#label-sets .set")
    lawn.screenshot("dark-derivation")
    lawn.click("#examples button", "Faulty adder")
    lawn.expect_words("#probe", "Measure")
    lawn.screenshot("dark-diagnosis")
    lawn.click("#theme")
    lawn.open(f"{daemon.url}#kb=example-adder", width=420, height=1500, scheme="dark")
    lawn.expect_words("#counts", "7 statements")
    assert not is_dark() and lawn.script("return document.documentElement.scrollWidth") <= 420
    lawn.screenshot("narrow")
