"""The prompt, in a real pseudo-terminal."""
import fcntl
import os
import re
import select
import struct
import termios
import time

import pytest

from command_line import ADDER, GARDEN, PAIRS, atms_fixture, garden_fixture  # noqa: F401
from harness import PATIENCE

COLOUR = re.compile(r"\x1b\[[1-9]\d*m")
UP, TAB, CTRL_C, CTRL_D, CTRL_U = "\x1b[A", "\t", "\x03", "\x04", "\x15"


class Terminal:
    def __init__(self, atms, *words):
        self.fd, inner = os.openpty()
        fcntl.ioctl(inner, termios.TIOCSWINSZ, struct.pack("4H", 50, 200, 0, 0))
        atms.env["TERM"] = "vt100"
        self.process = atms.start(*words, stdin=inner, stdout=inner, stderr=inner,
                                  start_new_session=True,
                                  preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.close(inner)
        self.unread, self.everything = b"", ""
        self.expect(r"> $")

    def expect(self, pattern):
        """All that is shown up to the end of the next match."""
        deadline = time.monotonic() + PATIENCE
        while not (found := re.search(pattern.encode(), self.unread)):
            left = max(deadline - time.monotonic(), 0)
            assert select.select([self.fd], [], [], left)[0], self.unread[-2000:]
            self.unread += os.read(self.fd, 65536)
        shown, self.unread = self.unread[:found.end()].decode(), self.unread[found.end():]
        self.everything += shown
        return shown

    def press(self, keys):
        os.write(self.fd, keys.encode())

    def enter(self, keys):
        """The lines that are printed in answer. The next prompt is in `prompt`."""
        self.press(keys + "\r")
        shown = self.expect(r"\n\r?(\x1b\[0m)?[\w/]+( \(focus\))?> $")
        lines = re.sub(r"\x1b\[\d*m|\rworking[^\n]*\r(?!\n)", "", shown).split("\r\n")
        self.prompt = lines[-1]
        return lines[1:-1]

    def leave(self):
        self.press(CTRL_D)
        assert self.process.wait(PATIENCE) == 0, os.read(self.fd, 65536)
        os.close(self.fd)


def test_statements_queries_and_why(atms):
    terminal = Terminal(atms, "-f", atms.file("empty.kb", ""))
    assert terminal.enter("Été -> chaud; chaud Sec -> feu;") == []
    assert terminal.enter("label feu") == ["{Sec, Été}"]
    assert terminal.enter("label (chaud | feu)") == ["{Été}"]
    assert terminal.enter("nogoods") == ["none"]
    assert terminal.enter("why chaud") == ["{Été}", "chaud  by 1: Été -> chaud;",
                                           "└─ Été  (assumed)"]
    assert "did you mean label?" in terminal.enter("lable feu")[0]
    assert "type: assume Vent" in terminal.enter("Vent & feu -> fumée")[0]
    assert terminal.enter("assume Vent 30%") == []
    assert terminal.enter("label fumée") == ["{Sec, Vent, Été}"]
    assert terminal.enter("a -> ] b;")[1:] == ["  a -> ] b;", "       ^"]
    assert any(line.startswith("  observe ") for line in terminal.enter("help"))
    assert terminal.enter("help why")[0].startswith("Usage: why ")
    terminal.leave()
    assert not list(atms.scratch.iterdir())


def test_completion(garden, client):
    client.call("add", assumptions=["x, y"], statements=[{"clause": ["-x, y", "(on a b)"]}])
    terminal = Terminal(garden)
    assert terminal.enter(f"labe{TAB}sl{TAB}--exc{TAB}Sun,Ra{TAB}") == ["{Frost, Sprinkler}"]
    assert terminal.enter(f"label -Ra{TAB}--prefer card{TAB}") == ["{Sun}"]
    assert terminal.enter(f"entails (on{TAB}x{TAB}") == ["entailed"]
    terminal.press(f"context S{TAB}")
    terminal.expect(r"Sprinkler +Sun")
    terminal.expect("context S")
    assert terminal.enter(f"{CTRL_U}Spr{TAB}-> col{TAB};") == []
    assert terminal.enter("label cold") == ["{Frost}", "{Sprinkler}"]
    garden.file("some more.kb", "Hail -> cold;")
    assert terminal.enter(f"load som{TAB}") == ["1 statement, 1 assumption"]
    terminal.leave()


def test_history_outlasts_the_prompt(garden):
    for keys in ("label cold", UP):
        terminal = Terminal(garden)
        assert terminal.enter(keys) == terminal.enter(UP) == ["{Frost}"]
        terminal.leave()
    assert (garden.home / ".local/state/atms/history").stat().st_mode & 0o77 == 0


def test_focus_and_sessions(atms):
    terminal = Terminal(atms, "-f", ADDER)
    assert "needs a session" in terminal.enter("observe a")[0]
    terminal.enter("session bench")
    terminal.enter("observe a -b c sum -carry")
    assert terminal.prompt == "atms/bench> " and len(terminal.enter("diagnoses")) == 3
    terminal.enter("focus --cone sum")
    assert terminal.prompt == "atms/bench (focus)> "
    assert terminal.enter("diagnoses") == ["{ok(odd)}", "{ok(sum)}"]
    terminal.enter("unfocus")
    terminal.enter("observe -odd")
    assert terminal.enter("diagnoses") == ["{ok(odd)}"]
    terminal.enter("undo")
    assert terminal.enter("diagnoses --count") == ["3"]
    terminal.enter("leave")
    assert terminal.enter("diagnoses") == ["{}"]
    terminal.leave()


def test_ctrl_c_stops_the_query_and_keeps_the_prompt(atms):
    terminal = Terminal(atms, "-f", atms.file("pairs.kb", PAIRS), "--set", "max_sets=999999999")
    terminal.press("diagnoses\r")
    terminal.expect(r"working: \d+ found, \d+\.\d s")
    terminal.press(CTRL_C)
    terminal.expect(r"interrupted after \d+ sets and [\d.]+ s\r\natms> $")
    # Right after an echo the editor is often not yet reading again.
    for _ in range(300):
        terminal.press("half a line")
        terminal.expect("half a line")
        terminal.press(CTRL_C)
        terminal.expect(r"\natms> $")
    assert terminal.enter("nogoods --count") == ["40"]
    terminal.leave()


@pytest.mark.parametrize("refused", [False, True])
def test_colour_is_for_terminals_that_want_it(garden, refused):
    garden.env.update({"NO_COLOR": "1"} if refused else {})
    terminal = Terminal(garden)
    for line in ("why wet", "lable", "consistent", "help"):
        terminal.enter(line)
    terminal.leave()
    assert bool(COLOUR.search(terminal.everything)) != refused
    assert "\x1b" not in garden.run("why", "wet")


def test_watches_bases_and_a_restart(garden, daemon):
    terminal = Terminal(garden)
    number, first = terminal.enter("watch cold")
    assert first == "cold: + {Frost}"
    assert terminal.enter("Hail -> cold;") == ["cold: + {Hail}"]
    assert terminal.enter("un" + number) == terminal.enter("Snow -> cold;") == []
    terminal.enter("kb create copy --from default")
    terminal.enter("use copy")
    assert terminal.prompt == "copy> "
    daemon.restart()
    assert terminal.enter("label cold --count") == ["3"]
    terminal.leave()


def test_lines_from_a_file_stop_at_the_first_failure(atms):
    script = "\ufeff// a note\r\nHail -> wet;\r\n\r\natms label wet --count\r\nlable\r\nnogoods\r\n"
    assert atms.lines("-f", GARDEN, stdin=script, status=2) == ["3"]
