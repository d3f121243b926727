"""Installed copies work outside the checkout, from make install, the .deb and the tarball."""
import os
import pathlib
import re
import subprocess

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PLAIN = {"PATH": "/usr/bin:/bin", "LC_ALL": "C.UTF-8"}
PROGRAM = "#include <atms.h>\nint main(void) { atms_close(0); return 0; }\n"


def run(*command, cwd=ROOT, **env):
    done = subprocess.run(command, cwd=cwd, env={**PLAIN, **env}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_under(folder):
    return sorted(path for path in folder.rglob("*") if path.is_symlink() or path.is_file())


def assert_answers(programs, elsewhere):
    (elsewhere / "garden.kb").write_text("Rain -> wet; Hose -> wet; Rain Hose ->;")
    answer = run(programs / "atms", "-f", "garden.kb", "label", "wet", cwd=elsewhere)
    assert answer == "{Hose}\n{Rain}\n"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    run("make", "install", f"PREFIX={folder}")
    return folder


def test_the_installed_programs_answer(prefix, tmp_path):
    assert_answers(prefix / "bin", tmp_path)
    unit = (prefix / "lib/systemd/system/atmsd.service").read_text()
    assert f"ExecStart={prefix}/bin/atmsd --config {prefix}/etc/atmsd/atmsd.conf " in unit
    run(prefix / "bin/atmsd", "--config", prefix / "etc/atmsd/atmsd.conf", "--check-config",
        HOME=str(tmp_path), XDG_RUNTIME_DIR="/run")


def test_a_program_links_with_the_installed_library(prefix, tmp_path):
    (tmp_path / "main.c").write_text(PROGRAM)
    flags = run("pkg-config", "--cflags", "--libs", "atms",
                PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig"))
    run("cc", "main.c", *flags.split(), cwd=tmp_path)
    run("./a.out", cwd=tmp_path, LD_LIBRARY_PATH=str(prefix / "lib"))


@pytest.mark.parametrize("page, words", [
    ("man1/atms.1", ["atms label GOAL", "--max-size", "ATMS_ADDRESS"]),
    ("man5/atmsd.conf.5", ["read-only"]),
    ("man8/atmsd.8", ["--max-query-memory SIZE", "SIGHUP"])])
def test_man_pages_render_without_warnings(prefix, page, words):
    file = prefix / "share/man" / page
    done = subprocess.run(["groff", "-man", "-k", "-Tascii", "-P-cbou", "-rLL=200n", "-ww", file],
                          capture_output=True, text=True, check=True)
    assert done.stderr == "" and not re.search("@[A-Z]+@", done.stdout)
    assert [word for word in words if word not in done.stdout] == []


@pytest.mark.parametrize("line, offered", [
    ("atms interp", ["interpretations"]),
    ("atms -f label kb.cr", ["kb.create"]),
    ("atms --kb ping label x --max-s", ["--max-size"]),
    ("atms diagnoses --order c", ["cost"]),
    ("atms --conn", ["--connect"]),
    ("atms -f la", []),
    ("atms load la", []),
    ("atmsd --max-query", ["--max-query-memory"]),
    ("atmsd --config ", [])])
def test_bash_completes(prefix, line, offered):
    script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
              '_atms "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"')
    words = line.split(" ")
    file = prefix / "share/bash-completion/completions" / words[0]
    output = run("bash", "-c", script, file, *words, PATH=f"{prefix}/bin:{PLAIN['PATH']}")
    assert output.split() == offered


def test_uninstall_removes_all_but_changed_settings(tmp_path):
    stage = tmp_path / "a stage"
    places = [f"DESTDIR={stage}", "PREFIX=/opt/a b"]
    settings = stage / "opt/a b/etc/atmsd/atmsd.conf"
    run("make", "install", *places)
    assert (stage / "opt/a b/lib/pkgconfig/atms.pc").read_text().startswith("prefix=/opt/a b\n")
    run("make", "uninstall", *places)
    assert files_under(stage) == []

    run("make", "install", *places)
    settings.write_text("workers = 3\n")
    run("make", "install", *places)
    run("make", "uninstall", *places)
    assert files_under(stage) == [settings] and settings.read_text() == "workers = 3\n"


def test_the_unpacked_deb_answers(tmp_path):
    package = ROOT / run("make", "deb").split()[-1]
    run("dpkg-deb", "--raw-extract", package, tmp_path)
    assert_answers(tmp_path / "usr/bin", tmp_path)
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(library in depends for library in ("libuv1", "libsqlite3", "libedit", "procps"))
    run("lintian", "--fail-on", "error", package)
    for program in ("atmsd", "atms"):
        path = tmp_path / "usr/bin" / program
        dynamic = run("readelf", "--wide", "--dynamic", "--dyn-syms", path)
        assert all(mark in dynamic for mark in ("BIND_NOW", "__stack_chk_fail", "printf_chk"))
    run("md5sum", "--check", "--quiet", "DEBIAN/md5sums", cwd=tmp_path)
    assert (tmp_path / (tmp_path / "DEBIAN/conffiles").read_text().strip("/\n")).is_file()
    assert "ExecStart=/usr/bin/atmsd --config /etc/atmsd/atmsd.conf " in (
        tmp_path / "usr/lib/systemd/system/atmsd.service").read_text()
    for script in ("postinst", "prerm", "postrm"):
        run("sh", "-n", tmp_path / "DEBIAN" / script)


def test_the_tarball_builds_even_without_libsystemd_and_libpq(tmp_path):
    tarball = ROOT / run("make", "dist").split()[-1]
    run("tar", "-xf", tarball, cwd=tmp_path)
    source, = tmp_path.iterdir()
    run("make", f"-j{os.cpu_count()}", "install", f"PREFIX={tmp_path}/usr", "FLAGS.release=-O0",
        "LIBRARIES=libuv jansson sqlite3 libmicrohttpd expat libutf8proc", cwd=source)
    atmsd = tmp_path / "usr/bin/atmsd"
    assert not re.search("libsystemd|libpq", run("readelf", "--dynamic", atmsd))
    refused = subprocess.run([atmsd, "--store", f"postgresql:///atms?host={tmp_path}",
                              "--copy-to", "sqlite", "--state-dir", tmp_path],
                             capture_output=True, text=True)
    assert refused.returncode == 1 and "built without libpq" in refused.stderr
    assert_answers(tmp_path / "usr/bin", tmp_path)
    listing = run("tar", "-tf", tarball)
    assert run("tar", "-tf", source / run("make", "dist", cwd=source).split()[-1]) == listing


def test_deps_installs_what_the_goals_need_and_no_more():
    def wanted(*goals):
        plan = run("make", "--dry-run", "MAKE=true", "deps", *goals)
        return set(re.search("--no-install-recommends (.*)", plan)[1].split())
    demo, test = wanted("demo"), wanted("test")
    assert "libuv1-dev" in demo and not demo & {"chromium", "haproxy", "prometheus", "clang"}
    assert demo | {"haproxy", "python3-pytest"} <= test and not test & {"chromium", "clang"}
    assert wanted("test-unit") == test and "chromium" in wanted("test-web")
    assert test | wanted("lint", "test-web", "fuzz") <= wanted()
