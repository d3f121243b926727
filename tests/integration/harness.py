"""A real daemon on a scratch folder, and a client that knows only the wire."""
import json
import os
import pathlib
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("ATMS_BUILD", "build")
PATIENCE = 60
SANITIZER_REPORT = re.compile(r"Sanitizer|runtime error:")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what="the condition"):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.005)
    return value


class RpcError(Exception):
    def __init__(self, error):
        super().__init__(json.dumps(error, ensure_ascii=False))
        self.code, self.message, self.data = error["code"], error["message"], error.get("data", {})
        self.kind = self.data.get("kind")


class Client:
    """`address` is a socket's path, or a (host, port) pair."""

    schemas = None  # if set, every message that is read is held to them

    def __init__(self, address):
        is_tcp = isinstance(address, tuple)
        self.socket = socket.socket(socket.AF_INET if is_tcp else socket.AF_UNIX)
        self.socket.settimeout(PATIENCE)
        try:
            self.socket.connect(address if is_tcp else str(address))
        except OSError:
            self.socket.close()
            raise
        self.lines = self.socket.makefile("rb")
        self.last_id, self.notifications, self.early, self.methods = 0, [], {}, {}

    def line(self, method, /, **params):
        """A request with the next id, as bytes, not yet sent."""
        self.last_id += 1
        self.methods[self.last_id] = method
        request = {"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}
        return json.dumps(request).encode() + b"\n"

    def send(self, method, /, **params):
        """Sends a request and returns its id."""
        self.socket.sendall(self.line(method, **params))
        return self.last_id

    def read(self):
        """The next message, or None once the daemon has closed the connection."""
        line = self.lines.readline()
        message = json.loads(line) if line else None
        if message and self.schemas:
            self.schemas.check(message, self.methods)
        if isinstance(message, dict):
            self.methods.pop(message.get("id"), None)
        return message

    def raw(self, data):
        self.socket.sendall(data)
        return self.read()

    def _sort_next_message(self):
        message = self.read()
        if message is None:
            raise ConnectionError("the daemon closed the connection")
        if "method" in message:
            self.notifications.append(message)
        elif message["id"] is None:
            raise RpcError(message["error"])
        else:
            self.early[message["id"]] = message

    def result(self, request):
        """The result of the request with this id. Other messages are kept for later."""
        while request not in self.early:
            self._sort_next_message()
        message = self.early.pop(request)
        if "error" in message:
            raise RpcError(message["error"])
        return message["result"]

    def notification(self):
        while not self.notifications:
            self._sort_next_message()
        return self.notifications.pop(0)

    def call(self, method, /, **params):
        return self.result(self.send(method, **params))

    def error(self, method, /, **params):
        """The error of a call that must fail."""
        try:
            result = self.call(method, **params)
        except RpcError as error:
            return error
        raise AssertionError(f"{method} did not fail: {result}")

    def close(self):
        self.lines.close()
        self.socket.close()


class Daemon:
    """`settings` become lines of a configuration file. `tcp` and `http` listen on loopback, and
    take `token`. `tokens` is the token file's text, for other tokens than that one."""

    token = "a-token-for-the-tests-0123456789"

    def __init__(self, *flags, settings=None, tcp=False, http=False, tokens=None, env=None):
        # A socket's path is short, so pytest's own folders will not do.
        self.folder = pathlib.Path(tempfile.mkdtemp(prefix="atms-"))
        self.path, self.state = self.folder / "atms.sock", self.folder / "state"
        self.config, self.token_file = self.folder / "atmsd.conf", self.folder / "tokens"
        self.tcp = ("127.0.0.1", free_port()) if tcp else None
        self.http = ("127.0.0.1", free_port()) if http else None
        self.env, self.process, self.clients = {**os.environ, **(env or {})}, None, []
        self.command = [BUILD / "atmsd", "--config", self.config, "--socket", self.path,
                        "--state-dir", self.state, *flags]
        self.configure(settings or {})
        (self.folder / "log").touch()
        if tcp or http or tokens:
            self.token_file.touch(0o600)
            self.token_file.write_text(tokens or self.token + "\n")
            self.command += ["--token-file", self.token_file]
        for flag, address in (("--tcp", self.tcp), ("--http", self.http)):
            if address:
                self.command += [flag, "%s:%d" % address]

    def configure(self, settings):
        self.config.write_text("".join(f"{key} = {value}\n" for key, value in settings.items()))

    def _is_up(self):
        assert self.process.poll() is None, "the daemon did not start:\n" + self.log()
        try:
            client = Client(self.path)
        except OSError:
            return False
        # It closes only once it has counted the connection out again.
        client.socket.shutdown(socket.SHUT_WR)
        client.read()
        client.close()
        return True

    def start(self):
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen(self.command, stderr=log, env=self.env)
        wait_until(self._is_up, "the daemon")
        return self

    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def connect(self, tcp=False, auth=True):
        client = Client(self.tcp if tcp else self.path)
        self.clients.append(client)
        if tcp and auth:
            client.call("auth", token=self.token)
        return client

    def reload(self, settings=None):
        """Sends SIGHUP, after writing `settings` if there are any."""
        if settings is not None:
            self.configure(settings)
        self.process.send_signal(signal.SIGHUP)

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process = None

    def stop(self):
        """Sends SIGTERM, and fails on an unclean exit or a sanitizer's report."""
        process, self.process = self.process, None
        if process:
            process.terminate()
            try:
                process.wait(PATIENCE)
            finally:
                process.kill()
            assert process.returncode == 0, f"exit {process.returncode}:\n{self.log()}"
        assert not SANITIZER_REPORT.search(self.log()), self.log()

    def restart(self):
        self.stop()
        return self.start()

    def close(self):
        try:
            self.stop()
        finally:
            for client in self.clients:
                client.close()
            shutil.rmtree(self.folder)

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.close()
