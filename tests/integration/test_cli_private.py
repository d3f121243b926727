"""The private daemon of `atms -f` and `atms ui`: found, started, and always cleared away."""
import json
import pathlib
import re
import shutil
import signal
import urllib.request

import pytest

from command_line import GARDEN, PAIRS, atms_fixture  # noqa: F401
from harness import BUILD, wait_until


def descendants(pid):
    children = pathlib.Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return [found for child in children for found in (child, *descendants(child))]


def is_running(pid):
    try:
        return pathlib.Path(f"/proc/{pid}/stat").read_text().rsplit(") ", 1)[1][0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL,
                                    signal.SIGPIPE])
def test_nothing_is_left_after_a_signal(atms, number):
    process = atms.start("-f", atms.file("pairs.kb", PAIRS), "diagnoses", "--stream")
    assert process.stdout.readline().startswith("{")
    helpers = descendants(process.pid)
    assert len(helpers) == 2 and list(atms.scratch.iterdir())
    if number == signal.SIGPIPE:
        process.stdout.close()
    else:
        process.send_signal(number)
        process.stdout.read()
    assert process.wait() == (130 if number == signal.SIGINT else -number)
    wait_until(lambda: not any(map(is_running, helpers)) and not list(atms.scratch.iterdir()))


def test_atmsd_is_sought_beside_atms_and_then_on_the_path(atms):
    alone = shutil.copy(BUILD / "atms", atms.home)
    atms.env["PATH"] = str(atms.home)
    assert "cannot find atmsd" in atms.complaint("-f", GARDEN, "nogoods", program=alone, status=1)
    atms.env["PATH"] = f"{atms.home}:{BUILD}"
    assert atms.lines("-f", GARDEN, "nogoods", program=alone) == ["{Rain, Sun}"]


def test_a_daemon_that_does_not_start_is_quoted(atms):
    said = atms.complaint("-f", GARDEN, "nogoods", "--set", "max_sets=lots", status=1)
    assert "did not start" in said and "lots" in said


def test_several_files_add_up_and_a_write_is_not_kept(atms):
    more = atms.file("more.kb", "Hail -> cold;")
    assert atms.lines("-f", GARDEN, "-f", more, "label", "cold") == ["{Frost}", "{Hail}"]
    atms.run("-f", more, "assume", "B")
    assert "not kept" in atms.said


def test_ui_serves_the_file_under_a_fresh_token(atms):
    explorers = [atms.start("ui", "-f", GARDEN), atms.start("ui")]
    (address, token), (_, other) = (
        re.fullmatch(r"(http://127\.0\.0\.1:\d+/)#token=(\w{32,})\n", ui.stdout.readline()).groups()
        for ui in explorers)
    assert token != other
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert b"<html" in direct.open(address).read()
    request = urllib.request.Request(
        address + "rpc", b'{"jsonrpc": "2.0", "id": 1, "method": "nogoods"}',
        {"Authorization": f"Bearer {token}", "Content-Type": "application/json"})
    assert json.load(direct.open(request))["result"]["sets"] == [["Rain", "Sun"]]
    for ui in explorers:
        ui.send_signal(signal.SIGINT)
        assert ui.wait() == 0
    assert not list(atms.scratch.iterdir())
