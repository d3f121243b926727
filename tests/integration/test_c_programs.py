"""C programs built as a user builds them, against an installed libatms; and the demo."""
import os
import re
import subprocess

import pytest

from command_line import EXAMPLES
from harness import BUILD, PATIENCE, ROOT

FLAVOUR = BUILD.name if BUILD.name in ("asan", "tsan") else "release"
SHARED = "$(pkg-config --libs atms)"
SANITIZER = {"asan": "-fsanitize=address,undefined", "tsan": "-fsanitize=thread", "release": ""}


def run(command, cwd=None, timeout=PATIENCE, **env):
    done = subprocess.run(command, shell=isinstance(command, str), cwd=cwd, timeout=timeout,
                          env={**os.environ, **env}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    run(["make", "install", f"FLAVOUR={FLAVOUR}", f"PREFIX={folder}"], ROOT, 600, MAKEFLAGS="")
    return folder


def build_and_run(prefix, folder, source, daemon, *arguments, libraries=SHARED):
    (folder / "program.c").write_text(source)
    places = {"PKG_CONFIG_PATH": str(next(prefix.rglob("atms.pc")).parent),
              "LD_LIBRARY_PATH": str(next(prefix.rglob("libatms.so")).parent)}
    run(f"cc -Wall -Wextra -Werror {SANITIZER[FLAVOUR]} program.c $(pkg-config --cflags atms) "
        f"{libraries} -o program", folder, **places)
    return run([folder / "program", *arguments], folder, ATMS_ADDRESS=str(daemon.path), **places)


@pytest.mark.parametrize("libraries", [SHARED, f"-Wl,-Bstatic {SHARED} -Wl,-Bdynamic"])
def test_the_program_of_the_readme_gets_a_label(prefix, tmp_path, daemon, libraries):
    [source] = re.findall(r"^```c\n(.*?)^```", (ROOT / "README.md").read_text(), re.M | re.S)
    assert "Rain" in build_and_run(prefix, tmp_path, source, daemon, libraries=libraries)


def test_queens(prefix, tmp_path, daemon, client):
    source = (EXAMPLES / "queens.c").read_text()
    *solutions, count = build_and_run(prefix, tmp_path, source, daemon, "4").splitlines()
    assert (sorted(solutions), count) == (["a2 b4 c1 d3", "a3 b1 c4 d2"], "2 solutions")
    for n, wanted in (("3", 0), ("8", 92)):
        lines = run([tmp_path / "program", n], ATMS_ADDRESS=str(daemon.path),
                    LD_LIBRARY_PATH=str(BUILD)).splitlines()
        assert lines[-1] == f"{wanted} solutions" and len(set(lines)) == wanted + 1
    assert client.call("kb.list")["kbs"] == ["default"]


def test_the_library_exports_its_header_and_nothing_else():
    declared = set(re.findall(r"^(?!typedef)\w[^(;]*\b(atms_\w+)\(",
                              (ROOT / "clients/c/atms.h").read_text(), re.M))
    exported = run(["nm", "-D", "--defined-only", "-j", BUILD / "libatms.so"]).split()
    assert len(declared) > 40 and set(exported) == declared
    linked = run(["nm", "-g", "--defined-only", "-j", BUILD / "libatms.a"]).split()
    assert all(name.startswith("atms_") for name in linked if not name.endswith(":"))
    assert "[libatms.so.0]" in run(["readelf", "-d", BUILD / "libatms.so"])
    used = run(["nm", "-D", "-u", "-j", BUILD / "libatms.so"])
    assert not re.search(r"^(_?exit|abort|f?printf|f?puts|perror|write|signal)@", used, re.M)


def test_the_demo_finds_the_broken_gate():
    shown = run([EXAMPLES / "demo.sh", BUILD])
    assert "{ok(carry), ok(sum)}" in shown and shown.endswith("--session bench\n{ok(odd)}\n")
