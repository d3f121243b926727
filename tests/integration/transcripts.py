"""Checks the sessions that the manual shows against what the programs really print.

A transcript is a block fenced as `console`. Its lines that start with "$ " are run by sh in
docs/examples, with a daemon of their own for the page. What follows a prompt of `atms diagnose` is
sent to standard input. In the output, "…" stands for any one word, such as a time.

Run this file on a page to rewrite the output that no longer matches.
"""
import os
import pathlib
import re
import subprocess
import sys

from harness import BUILD, PATIENCE, ROOT, Daemon

BLOCK = re.compile(r"^```console\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
TYPED = re.compile(r"^(?:\w*|Undo it\? \[Y/n\]|Enter to finish)> (.*\n)", re.MULTILINE)


def commands(page):
    """Each command of the page's transcripts, with the output shown for it."""
    return [pair for block in BLOCK.findall(page) for pair in COMMAND.findall(block)]


def replay(command, shown, daemon):
    env = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}", "ATMS_ADDRESS": str(daemon.path)}
    return subprocess.run(
        command, shell=True, cwd=ROOT / "docs/examples", env=env, timeout=PATIENCE,
        input="".join(TYPED.findall(shown)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        encoding="utf-8").stdout


def matches(shown, printed):
    pattern = r" *\S+".join(re.escape(part.rstrip(" ")) for part in shown.split("…"))
    return re.fullmatch(pattern, printed) is not None


def rewrite(path):
    with Daemon() as daemon:
        def refresh(match):
            printed = replay(match[1], match[2], daemon)
            return match[0] if matches(match[2], printed) else f"$ {match[1]}\n{printed}"

        page = BLOCK.sub(lambda block: f"```console\n{COMMAND.sub(refresh, block[1])}```",
                         path.read_text("utf-8"))
    path.write_text(page, "utf-8")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        rewrite(pathlib.Path(name))
