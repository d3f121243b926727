"""The clients keep the rules of the world around them: service managers, encodings and archives."""
import gzip
import socket
import subprocess
import sys
import tarfile

import pytest

from harness import BUILD, ROOT
from python_client import atms


def test_a_private_daemon_says_nothing_to_its_hosts_service_manager(tmp_path, monkeypatch):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(tmp_path / "n"))
        manager.setblocking(False)
        monkeypatch.setenv("NOTIFY_SOCKET", str(tmp_path / "n"))
        monkeypatch.setenv("WATCHDOG_USEC", "1000")
        with atms.start(program=BUILD / "atmsd") as kb:
            kb.assume("A")
        lamp = ROOT / "docs/examples/lamp.rules"
        subprocess.run([BUILD / "atms", "-f", lamp, "ping"], check=True)
        with pytest.raises(BlockingIOError):
            manager.recv(100)


def test_unpacking_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(atms.unpacking, "MOST_BYTES", 3 << 20)
    (tmp_path / "bomb.kb.gz").write_bytes(gzip.compress(b" " * (1 << 20)) * 4)
    with pytest.raises(atms.BadFile, match="holds more than"):
        atms.files.read_file(tmp_path / "bomb.kb.gz", None)


@pytest.mark.parametrize("encoding, letter", [
    ("shift_jis", "表"), ("shift_jisx0213", "表"), ("cp932", "表"), ("euc-jp", "表"),
    ("johab", "한")])
def test_both_clients_keep_ascii_in_an_eastern_encoding(tmp_path, encoding, letter):
    path = tmp_path / "x.kb"
    path.write_bytes(b'"A\\"~" -> ' + letter.encode(encoding) + b";")
    assert atms.files.read_file(path, encoding).text == f'"A\\"~" -> {letter};'
    command = [BUILD / "atms", "-f", path, "--encoding", encoding, "symbols", "--json"]
    shown = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert '"A\\"~"' in shown and letter in shown


def test_the_source_archive_has_metadata_that_an_index_takes(tmp_path):
    subprocess.run([sys.executable, "-Bc", "import atms_build, sys; atms_build.build_sdist("
                    "sys.argv[1])", tmp_path], cwd=ROOT / "clients/python/backend", check=True)
    with tarfile.open(next(tmp_path.iterdir())) as archive:
        name, = (name for name in archive.getnames() if name.endswith("/PKG-INFO"))
        assert archive.extractfile(name).readline() == b"Metadata-Version: 2.2\n"
