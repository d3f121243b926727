"""A proxy on loopback that can speak TLS, and cut its connections at chosen moments."""
import contextlib
import select
import socket
import ssl
import subprocess
import threading


def make_certificate(folder, name, subject):
    """A certificate that is its own authority. Returns its path; the key lies beside it."""
    path = folder / f"{name}.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:prime256v1", "-nodes", "-days", "2", "-subj", f"/CN={name}",
                    "-addext", f"subjectAltName={subject}", "-out", path,
                    "-keyout", path.with_suffix(".key")], check=True, capture_output=True)
    return path


class Proxy:
    """`meddle(bytes, is_reply)` returns the bytes to pass on. If they are fewer, it hangs up after
    them. While `is_open` is false, connections are closed as they come."""

    def __init__(self, target, certificate=None):
        self.target, self.context = target, None
        self.meddle = lambda data, is_reply: data
        self.is_open, self.accepted, self.requests = True, 0, b""
        self.peers = set()
        if certificate:
            self.context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            self.context.load_cert_chain(certificate, certificate.with_suffix(".key"))
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = "127.0.0.1:%d" % self.listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                peer = self.listener.accept()[0]
                self.accepted += 1
                threading.Thread(target=self._serve, args=[peer], daemon=True).start()

    def _serve(self, peer):
        with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
            stack.enter_context(peer).setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if self.context:
                peer = stack.enter_context(self.context.wrap_socket(peer, server_side=True))
            self.peers.add(peer)
            stack.callback(self.peers.discard, peer)
            if self.is_open:
                server = stack.enter_context(socket.create_connection(self.target))
                server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._relay(peer, server)

    def _relay(self, peer, server):
        while True:
            for source in select.select([peer, server], [], [])[0]:
                data = source.recv(1 << 16)
                passed = self.meddle(data, source is server)
                if source is peer:
                    self.requests += passed
                (peer if source is server else server).sendall(passed)
                if not data or len(passed) < len(data):
                    return

    def lose_reply(self, word, skipped=0):
        """Hangs up in place of the reply to a request that holds `word`, after `skipped` such."""
        seen = 0

        def meddle(data, is_reply):
            nonlocal seen
            seen += not is_reply and word.encode() in data
            if not is_reply or seen <= skipped:
                return data
            self.meddle = lambda data, is_reply: data
            return b""
        self.meddle = meddle

    def cut(self):
        for peer in list(self.peers):
            with contextlib.suppress(OSError):
                peer.shutdown(socket.SHUT_RDWR)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()
        self.cut()
