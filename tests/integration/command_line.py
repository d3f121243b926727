"""Runs `atms` with a home of its own, so that it finds no daemon but the test's."""
import os
import pathlib
import shutil
import subprocess
import tempfile

import pytest

from harness import BUILD, PATIENCE, ROOT, SANITIZER_REPORT

EXAMPLES = ROOT / "docs" / "examples"
GARDEN, ADDER = EXAMPLES / "garden.rules", EXAMPLES / "adder.bench"
# 2^40 diagnoses, so that listing them never ends.
PAIRS = "".join(f"A{i} B{i} -> ;\n" for i in range(40))


class CommandLine:
    def __init__(self):
        self.home = pathlib.Path(tempfile.mkdtemp(prefix="atms-"))
        self.scratch = self.home / "tmp"
        self.scratch.mkdir()
        self.env = {key: value for key, value in os.environ.items()
                    if not key.startswith(("ATMS_", "XDG_", "NO_COLOR"))}
        self.env.update(HOME=str(self.home), TMPDIR=str(self.scratch),
                        ATMS_ADDRESS=str(self.home / "no.sock"))
        self.started = []

    def use(self, daemon):
        self.env["ATMS_ADDRESS"] = str(daemon.path)
        return self

    def file(self, name, content):
        (self.home / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def run(self, *words, stdin=b"", status=0, program=BUILD / "atms"):
        """Checks the exit status, and returns standard output. Standard error is in `said`."""
        done = subprocess.run([program, *words], env=self.env, cwd=self.home, timeout=PATIENCE,
                              input=stdin.encode() if isinstance(stdin, str) else stdin,
                              capture_output=True)
        self.said = done.stderr.decode()
        assert not SANITIZER_REPORT.search(self.said), self.said
        assert done.returncode == status, (words, self.said)
        assert not list(self.scratch.iterdir()), "a private daemon's folder was left"
        return done.stdout.decode()

    def lines(self, *words, **options):
        return self.run(*words, **options).splitlines()

    def complaint(self, *words, status, **options):
        assert self.run(*words, status=status, **options) == ""
        return self.said

    def start(self, *words, **options):
        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                   "stderr": subprocess.PIPE, "text": True, **options}
        self.started.append(subprocess.Popen([BUILD / "atms", *words], env=self.env, cwd=self.home,
                                             **options))
        return self.started[-1]

    def close(self):
        for process in self.started:
            with process:
                process.kill()
        shutil.rmtree(self.home, ignore_errors=True)


@pytest.fixture(name="atms")
def atms_fixture():
    command_line = CommandLine()
    yield command_line
    command_line.close()


@pytest.fixture(name="garden")
def garden_fixture(atms, daemon):
    """The command line, on a running daemon that holds garden.rules."""
    daemon.connect().call("load", format="rules", text=GARDEN.read_text())
    return atms.use(daemon)
