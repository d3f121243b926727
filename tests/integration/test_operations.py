"""What docs/operations.md and docs/http.md tell an operator to do."""
import concurrent.futures
import contextlib
import http.client
import itertools
import json
import re
import socket
import ssl
import subprocess
import threading

import pytest

from harness import ROOT, free_port, wait_until
from http_client import BEARER, envelope, fetch
from manual import block_with, page, run_shell


def test_the_manual_gives_every_setting_with_its_default():
    shipped = re.findall(r"(?m)^#(\w+) = ?(.*)$", (ROOT / "conf/atmsd.conf").read_text())
    told = re.findall(r"(?m)^\| `(\w+)` \| (?:`(.*?)`|[a-z ]+) \|", page("operations.md"))
    assert told == shipped


def test_the_manual_gives_every_metric(start_daemon):
    text = fetch(start_daemon(http=True).http, "/metrics").body.decode()
    table = page("http.md").split("| metric |")[1].split("\n\n")[0]
    told = re.findall(r"`(\w+)", " ".join(row.split("|")[1] for row in table.splitlines()[1:]))
    assert sorted(told) == sorted(re.findall(r"# TYPE atmsd_(\w+)", text))


def write_pairs(client, acknowledged, enough):
    for n in itertools.takewhile(lambda _: not enough.is_set(), itertools.count()):
        client.call("add", statements=[{"clause": [f"left{n}"]}, {"clause": [f"right{n}"]}])
        acknowledged.append(n)


@pytest.mark.threads
@pytest.mark.parametrize("target", ["", "monday.db"])
def test_a_backup_taken_under_writes_restores(daemon, target):
    client, acknowledged, enough = daemon.connect(), [], threading.Event()
    client.call("kb.create", kb="plant")
    client.call("load", kb="plant", format="base", text="Pump -> flow;")
    client.call("session.open", kb="plant", session="night")
    client.call("session.observe", kb="plant", session="night", literals=["-flow"])
    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        writing = pool.submit(write_pairs, daemon.connect(), acknowledged, enough)
        try:
            before = wait_until(lambda: len(acknowledged))
            backup = run_shell(f"atms backup {target}", daemon.folder, ATMS_ADDRESS=daemon.path)
            after = len(acknowledged)
            wait_until(lambda: len(acknowledged) > after + 2)
        finally:
            enough.set()
        writing.result()
    client.call("kb.drop", kb="plant")
    daemon.kill()

    run_shell(block_with("operations.md", "$state.old"), daemon.folder, state=daemon.state,
              backup=backup.strip())
    client = daemon.start().connect()
    assert client.call("nogoods", kb="plant", session="night")["sets"] == [["Pump"]]
    symbols = client.call("symbols", limit=1_000_000)["symbols"]
    pairs = len(symbols) // 2
    assert before <= pairs <= after + 1
    assert set(symbols) == {f"{side}{n}" for side in ("left", "right") for n in range(pairs)}
    client.call("assume", assumptions=["Writable"])


@contextlib.contextmanager
def tls_proxy(daemon):
    """The manual's proxy, on loopback. Gives a function that connects to one of its ports."""
    pem, file = daemon.folder / "atms.pem", daemon.folder / "haproxy.cfg"
    run_shell("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes "
              "-subj /CN=atms.example.org -keyout key -out certificate 2>&1 && "
              "cat certificate key >atms.pem", daemon.folder)
    ports = {"8411": free_port(), "8412": free_port(),
             "7411": daemon.tcp[1], "7412": daemon.http[1]}
    text = block_with("operations.md", "listen lines").replace("/etc/haproxy/atms.pem", str(pem))
    file.write_text(re.sub(r" [\d.]*:(\d+)", lambda port: f" 127.0.0.1:{ports[port[1]]}", text))
    context = ssl.create_default_context(cafile=daemon.folder / "certificate")

    def connect(port):
        with contextlib.suppress(ConnectionRefusedError):
            plain = socket.create_connection(("127.0.0.1", ports[port]), 60)
            return context.wrap_socket(plain, server_hostname="atms.example.org")

    with subprocess.Popen(["/usr/sbin/haproxy", "-db", "-q", "-f", file]) as process:
        try:
            yield lambda port: wait_until(lambda: connect(port), "HAProxy")
        finally:
            process.kill()


def test_tls_through_the_manuals_proxy(start_daemon):
    daemon = start_daemon(tcp=True, http=True, settings={"http_hosts": "atms.example.org"})
    as_a_browser = {"Origin": "https://atms.example.org:8412", "Content-Type": "application/json"}
    with tls_proxy(daemon) as connect, connect("8411") as lines, connect("8412") as secure:
        lines.sendall(envelope("auth", token=daemon.token).encode() + b"\n")
        assert "result" in json.loads(lines.makefile().readline())
        web = http.client.HTTPConnection("atms.example.org", 8412)
        web.auto_open, web.sock = False, secure
        web.request("POST", "/rpc", envelope("ping"), {**BEARER, **as_a_browser})
        assert "result" in json.load(web.getresponse())
