"""The manual's sessions are real."""
import pytest

import transcripts
from harness import ROOT

PAGES = ["concepts", "diagnosis", "closed-worlds", "decisions", "inconsistent-bases", "scripts",
         "graphs", "cli", "devices", "fault-trees"]


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in PAGES)])
def test_a_page_shows_what_is_printed(page, daemon):
    commands = transcripts.commands((ROOT / page).read_text("utf-8"))
    assert commands
    for command, shown in commands:
        printed = transcripts.replay(command, shown, daemon)
        if not transcripts.matches(shown, printed):
            assert printed == shown, command


def test_an_ellipsis_stands_for_one_word():
    assert transcripts.matches("2    …  x\n", "2 0.15  x\n")
    assert not transcripts.matches("2    …  x\n", "3 0.15  x\n")
    assert not transcripts.matches("2    …  x\n", "2 0 15  x\n")
    assert not transcripts.matches("a\n", "a\nb\n")
