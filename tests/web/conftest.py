"""One browser for all the tests, and a daemon for each."""
import pytest

from harness import Daemon
from page import Page, start_chromium


@pytest.fixture(scope="session")
def driver(tmp_path_factory):
    with start_chromium(tmp_path_factory.mktemp("profile")) as started:
        yield started


@pytest.fixture
def blank_page(driver):
    page = Page(driver)
    yield page
    complaints = page.complaints()
    driver.get("about:blank")
    assert not complaints


@pytest.fixture
def daemon():
    with Daemon(http=True, tokens=f"{Daemon.token}\n{Daemon.token}-2 read-only\n") as started:
        started.url = "http://%s:%d/" % started.http
        yield started


@pytest.fixture
def other(daemon):
    """Another client of the page's daemon."""
    return daemon.connect()


@pytest.fixture
def page(daemon, blank_page):
    blank_page.open(f"{daemon.url}#token={daemon.token}")
    blank_page.expect_words("#counts", "0 statements")
    return blank_page


@pytest.fixture
def lawn(page):
    page.click("#examples button", "Wet lawn")
    page.expect("#label-head h2", "sparkle")
    page.settle()
    return page
