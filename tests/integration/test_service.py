"""The daemon under a service manager: the units, activation, readiness and the watchdog."""
import configparser
import contextlib
import re
import shlex
import signal
import socket
import subprocess

import pytest

from harness import BUILD, PATIENCE, ROOT, Client, Daemon, free_port, wait_until
from http_client import call


@pytest.fixture
def units(tmp_path):
    """The folder of the units, filled in to run the daemon under test."""
    for name in ("atmsd.service", "atmsd.socket"):
        text = (ROOT / "systemd" / name).read_text().replace("@BINDIR@", str(BUILD))
        (tmp_path / name).write_text(text.replace("@SYSCONFDIR@/atmsd", str(ROOT / "conf")))
    return tmp_path


def analyze(*arguments):
    done = subprocess.run(["systemd-analyze", *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def test_the_units_are_sound_and_hardened(units):
    service = units / "atmsd.service"
    assert "atmsd" not in analyze("verify", "--man=no", service, units / "atmsd.socket").stderr
    report = analyze("security", "--offline=true", service).stdout
    assert float(re.search(r"exposure level for atmsd.service: ([\d.]+)", report)[1]) <= 2.0


def test_the_daemon_accepts_the_units_command_line(units):
    unit = configparser.ConfigParser(strict=False, interpolation=None)
    unit.read(units / "atmsd.service")
    command = shlex.split(unit["Service"]["ExecStart"].replace("${STATE_DIRECTORY}", "/state"))
    done = subprocess.run([*command, "--check-config"], capture_output=True, text=True, check=True)
    assert "state_dir = /state\n" in done.stdout


def activated(daemon, *listen, names=None):
    flags = [f"--listen={address}" for address in listen] + ([f"--fdname={names}"] if names else [])
    daemon.command[:0] = ["systemd-socket-activate", *flags]
    return contextlib.closing(daemon)


def test_the_first_client_starts_the_daemon_on_inherited_sockets():
    daemon, tcp, http = Daemon(tokens=Daemon.token), free_port(), free_port()
    unused, daemon.path = daemon.path, daemon.folder / "inherited.sock"
    daemon.tcp = ("127.0.0.1", tcp)
    with activated(daemon, daemon.path, f"127.0.0.1:{tcp}", f"127.0.0.1:{http}",
                   names="atmsd.socket:atmsd.socket:http"):
        daemon.start().connect().call("assume", assumptions=["A"])
        assert daemon.connect(tcp=True, auth=False).error("kb.info").kind == "unauthorized"
        assert daemon.connect(tcp=True).call("kb.info")["assumptions"] == 1
        assert call(("127.0.0.1", http), "/rpc", "kb.info")["assumptions"] == 1
        assert not unused.exists()
        daemon.stop()
        assert daemon.path.exists(), "the socket's file belongs to the manager"


def test_an_inherited_tcp_socket_needs_tokens_too():
    daemon = Daemon()
    with activated(daemon, f"127.0.0.1:{free_port()}", daemon.path):
        with open(daemon.folder / "log", "w") as log, subprocess.Popen(daemon.command,
                                                                       stderr=log) as process:
            def knock():
                with contextlib.suppress(OSError):
                    return Client(daemon.path)
            with contextlib.closing(wait_until(knock)):
                assert process.wait(PATIENCE) == 2
        assert "needs a token file" in daemon.log()


def test_the_manager_hears_of_readiness_life_reloads_and_the_end():
    daemon = Daemon(env={"WATCHDOG_USEC": "200000"})
    daemon.env["NOTIFY_SOCKET"] = str(daemon.folder / "notify")
    with contextlib.closing(daemon), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(daemon.env["NOTIFY_SOCKET"])
        manager.settimeout(PATIENCE)

        def next_news():
            return wait_until(lambda: manager.recv(999).split()[0].replace(b"WATCHDOG=1", b""))

        daemon.start()
        assert next_news() == b"READY=1"
        assert [manager.recv(999), manager.recv(999)] == [b"WATCHDOG=1"] * 2
        daemon.reload({"no_such_key": 1})
        assert [next_news(), next_news()] == [b"RELOADING=1", b"READY=1"]
        daemon.process.send_signal(signal.SIGTERM)
        assert next_news() == b"STOPPING=1"
        daemon.process.wait(PATIENCE)
