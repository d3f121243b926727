"""The explorer in Chromium, as a user meets it."""
import os
import shutil
import time

from selenium import webdriver
from selenium.common.exceptions import (ElementNotInteractableException, NoAlertPresentException,
                                        NoSuchElementException, StaleElementReferenceException)
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from harness import PATIENCE, ROOT

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--disable-dev-shm-usage", "--force-prefers-reduced-motion",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
SCREENSHOTS = ROOT / "build" / "screenshots"


def start_chromium(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    # Chromium's sandbox refuses to start as root.
    for flag in [*FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


def eventually(read, expected=True):
    """Waits until `read()` equals `expected`, and otherwise fails with the last value."""
    deadline = time.monotonic() + PATIENCE / 3
    while True:
        try:
            value = read()
        except (StaleElementReferenceException, NoSuchElementException,
                ElementNotInteractableException) as error:
            value = error  # The page is being drawn, or drawn again.
        if value == expected:
            return
        assert time.monotonic() < deadline, f"{value!r} is not {expected!r}"
        time.sleep(0.02)


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.script = driver.execute_script

    def open(self, address, width=1360, height=760, scheme="light"):
        self.driver.get("about:blank")
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        self.prefer(scheme)
        self.driver.get(address)

    def prefer(self, scheme):
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def _shown(self, selector, expression):
        return self.script(f"""return [...document.querySelectorAll(arguments[0])]
            .filter((node) => node.checkVisibility({{visibilityProperty: true}}))
            .map((node) => {expression})""", selector)

    def texts(self, selector):
        """The words of each visible match."""
        words = self._shown(selector, "node.innerText ?? node.textContent")
        return [" ".join(text.split()) for text in words]

    def symbols(self, classes=""):
        return set(self._shown(f".symbol{classes}", "node.dataset.key"))

    def symbols_in_view(self):
        frame = self.script("return arguments[0].getBoundingClientRect().toJSON()",
                            self.find("#network"))
        boxes = self._shown(".symbol", "[node.dataset.key, node.getBoundingClientRect().toJSON()]")
        return {name for name, box in boxes
                if frame["left"] <= box["left"] and box["right"] <= frame["right"]
                and frame["top"] <= box["top"] and box["bottom"] <= frame["bottom"]}

    def expect(self, selector, *texts):
        eventually(lambda: self.texts(selector), list(texts))

    def expect_words(self, selector, words):
        eventually(lambda: words in (text := " ".join(self.texts(selector))) or text)

    def expect_symbols(self, classes, *names):
        eventually(lambda: self.symbols(classes), set(names))

    def settle(self):
        eventually(lambda: self._shown("[aria-busy]", "node.id"), [])

    def _click(self, selector, expression, accepts):
        def attempt():
            found = [node for node, value in self._shown(selector, f"[node, {expression}]")
                     if accepts(value) and node.is_enabled()]
            return bool(found) and found[0].click() is None
        eventually(attempt)

    def click(self, selector, words=""):
        self._click(selector, "node.textContent", lambda text: words in " ".join(text.split()))

    def click_symbol(self, name):
        self._click(".symbol", "node.dataset.key", name.__eq__)

    def type(self, selector, *keys):
        eventually(lambda: self.find(selector).is_displayed())
        self.find(selector).clear()
        self.find(selector).send_keys(*keys)

    def paste(self, selector, text):
        self.script("""const clipboardData = new DataTransfer();
            clipboardData.setData("text", arguments[1]);
            arguments[0].dispatchEvent(new ClipboardEvent("paste", {clipboardData}))""",
                    self.find(selector), text)

    def pick(self, selector, option):
        eventually(lambda: Select(self.find(selector)).select_by_visible_text(option), None)

    def press(self, *keys):
        webdriver.ActionChains(self.driver, duration=0).send_keys(*keys).perform()

    def focused(self):
        return self.script("return document.activeElement.dataset.key ?? document.activeElement.id")

    def drop(self, path):
        """Drags a file in from outside the browser."""
        for kind in ("dragEnter", "dragOver", "drop"):
            self.driver.execute_cdp_cmd("Input.dispatchDragEvent", {
                "type": kind, "x": 600, "y": 300,
                "data": {"items": [], "files": [str(path)], "dragOperationsMask": 1}})

    def screenshot(self, name):
        self.settle()
        SCREENSHOTS.mkdir(parents=True, exist_ok=True)
        self.driver.save_screenshot(str(SCREENSHOTS / f"{name}.png"))

    def complaints(self):
        """Alerts, uncaught errors and breaches of the content policy, since the last call."""
        try:
            return [f"alert: {self.driver.switch_to.alert.text}"]
        except NoAlertPresentException:
            return [entry["message"] for entry in self.driver.get_log("browser")
                    if entry["level"] == "SEVERE" and entry["source"] != "network"]
