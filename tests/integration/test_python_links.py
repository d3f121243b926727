"""The Python client's connections: addresses, losses, Ctrl-C, and the private daemon."""
import contextlib
import os
import pathlib
import signal
import socket
import subprocess
import sys
import threading

import pytest

from harness import BUILD, Daemon, free_port, wait_until
from python_client import ENVIRONMENT, add_pigeonholes, atms, busy_workers, fresh_base, sets


@pytest.fixture(scope="module")
def shared():
    tokens = f"{Daemon.token}\n{Daemon.token}-2 read-only\n"
    with Daemon(tcp=True, http=True, tokens=tokens, settings={"max_line": "256K"}) as daemon:
        yield daemon


def address_of(daemon, kind):
    return {"unix": str(daemon.path), "tcp": "%s:%d" % daemon.tcp,
            "http": "http://%s:%d" % daemon.http}[kind]


@pytest.fixture(params=["unix", "tcp", "http"])
def kb(request, shared):
    with fresh_base(shared) as base:
        with atms.connect(address_of(shared, request.param), kb=base.kb, token=shared.token) as kb:
            yield kb


@contextlib.contextmanager
def mock_server(answer):
    """Answers each connection's first request with these bytes and hangs up. Yields what came."""
    requests = []

    def serve():
        with contextlib.suppress(OSError):
            while True:
                with listener.accept()[0] as peer:
                    request = b""
                    while not request.endswith(b"}\n") and (more := peer.recv(4096)):
                        request += more
                    requests.append(request)
                    peer.sendall(answer)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield "127.0.0.1:%d" % listener.getsockname()[1], requests
        listener.shutdown(socket.SHUT_RDWR)


def is_running(pid):
    with contextlib.suppress(OSError):
        return " Z " not in pathlib.Path(f"/proc/{pid}/stat").read_text()
    return False


def test_each_kind_of_address_gives_the_same_answers(kb):
    kb.load("A B -> c; A -> d;")
    with kb.session() as session:
        session.observe("-d")
        assert (kb.label("c"), session.diagnoses()) == (sets("AB"), sets("A"))


def test_ctrl_c_cancels_the_query_and_keeps_the_client(kb, shared):
    def interrupt():
        with atms.connect(shared.path) as other:
            wait_until(lambda: busy_workers(other))
        os.kill(os.getpid(), signal.SIGINT)

    add_pigeonholes(kb)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        kb.consistent(timeout_ms=600_000)
    signal.signal(signal.SIGINT, previous)
    wait_until(lambda: busy_workers(kb) == 0)
    assert kb.justify("more") == kb.info()["statements"]


def test_a_request_past_the_line_limit_is_refused_by_name(kb):
    with pytest.raises(atms.TooLarge, match="max_line"):
        kb.assume(f"A{i}" for i in range(200_000))


@pytest.mark.parametrize("kind", ["tcp", "http"])
def test_tokens(shared, kind, monkeypatch):
    monkeypatch.delenv("ATMS_TOKEN", raising=False)
    monkeypatch.setenv("ATMS_ADDRESS", address_of(shared, kind))
    for token in (None, "wrong"):
        with pytest.raises(atms.Unauthorized), atms.connect(token=token) as kb:
            kb.info()
    monkeypatch.setenv("ATMS_TOKEN", shared.token + "-2")
    with atms.connect() as kb, pytest.raises(atms.Unauthorized, match="read"):
        assert kb.nogoods() == []
        kb.justify("a")


def test_the_users_socket_is_found(shared, monkeypatch):
    monkeypatch.delenv("ATMS_ADDRESS", raising=False)
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(shared.folder))
    (shared.folder / "atmsd.sock").symlink_to(shared.path)
    with atms.connect() as kb:
        assert kb.address == str(shared.folder / "atmsd.sock") and "default" in kb.bases()


def test_an_absent_daemon_is_named(tmp_path):
    port = free_port()
    for address in (str(tmp_path / "none"), f"127.0.0.1:{port}", f"http://127.0.0.1:{port}"):
        with pytest.raises(atms.Unreachable, match=address):
            atms.connect(address)


def test_http_refuses_what_needs_a_connection(shared):
    with atms.connect(address_of(shared, "http"), token=shared.token) as kb:
        for call in (kb.stream, kb.watch):
            with pytest.raises(atms.Unsupported, match="Unix socket or TCP"):
                call("nogoods")


@pytest.mark.parametrize("scheme", ["", "http://"])
@pytest.mark.parametrize("answer", [b"", b"HTTP/1.1 502 Bad Gateway\r\nContent-Length: 0\r\n\r\n"])
def test_a_write_with_no_reply_is_never_sent_again(scheme, answer, monkeypatch):
    monkeypatch.delenv("ATMS_TOKEN", raising=False)
    with mock_server(answer) as (address, requests), atms.connect(scheme + address) as kb:
        with pytest.raises(atms.ConnectionLost):
            kb.justify("once")
        with pytest.raises(atms.Error):
            kb.info()
    assert b"".join(requests).count(b'"justify"') == 1


def test_http_posts_to_the_calls_own_base():
    body = b'{"jsonrpc":"2.0","id":1,"result":{}}'
    answer = b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n" + body
    with mock_server(answer) as (address, requests), atms.connect(f"http://{address}/") as kb:
        kb.info()
        kb.create("a/b é")
    assert [request.split()[1] for request in requests] == [b"/rpc/default", b"/rpc/a%2Fb%20%C3%A9"]


def test_http_outlives_a_restart(start_daemon):
    daemon = start_daemon(http=True)
    with atms.connect("http://%s:%d" % daemon.http, token=daemon.token) as kb:
        kb.justify("a")
        daemon.restart()
        assert kb.justify("b") == 2


def test_a_private_daemon_keeps_only_what_it_is_asked_to(tmp_path):
    with atms.start(program=BUILD / "atmsd", state_dir=tmp_path) as kb:
        kb.load("A -> b;")
    assert not pathlib.Path(kb.address).parent.exists()
    with pytest.raises(atms.Unreachable, match="closed"):
        kb.info()
    with atms.start(program=BUILD / "atmsd", state_dir=tmp_path) as kb:
        assert kb.label("b") == sets("A")


def test_a_private_daemon_that_cannot_start_says_why():
    with pytest.raises(atms.Unreachable, match="no-such-flag"):
        atms.start("--no-such-flag", program=BUILD / "atmsd")
    with pytest.raises(atms.Unreachable, match="ATMSD"):
        atms.start(program=BUILD / "absent")


@pytest.mark.parametrize("ending", ["pass", "os.kill(os.getpid(), 9)"])
def test_a_private_daemon_ends_with_its_process(ending):
    program = f"""if True:
        import atms, os
        kb = atms.start()
        children = open(f"/proc/self/task/{{os.getpid()}}/children").read()
        print(os.path.dirname(kb.address), children, flush=True)
        {ending}"""
    folder, *pids = subprocess.run([sys.executable, "-c", program], env=ENVIRONMENT, text=True,
                                   stdout=subprocess.PIPE).stdout.split()
    assert pids
    wait_until(lambda: not any(map(is_running, pids)) and not os.path.exists(folder))
