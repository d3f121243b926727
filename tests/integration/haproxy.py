"""The real HAProxy, on a shipped configuration with other ports."""
import contextlib
import re
import socket
import subprocess

from harness import ROOT, free_port, wait_until


def with_ports(text, ports):
    """`ports` maps each port of 127.0.0.1 in the text to another."""
    return re.sub(r"(?<=127\.0\.0\.1:)\d+", lambda port: str(ports[int(port[0])]), text)


def is_listening(address):
    with socket.socket() as probe:
        return probe.connect_ex(address) == 0


@contextlib.contextmanager
def haproxy(text, daemons, folder):
    """Yields the addresses for HTTP and for lines. Daemon n has the ports 742n and 743n."""
    http, lines = (("127.0.0.1", free_port()) for _ in range(2))
    ports = {7410: http[1], 7411: lines[1]}
    for n, daemon in enumerate(daemons, 1):
        ports.update({7420 + n: daemon.http[1], 7430 + n: daemon.tcp and daemon.tcp[1]})
    file = folder / f"haproxy-{http[1]}.cfg"
    file.write_text(with_ports(text, ports))
    command = ["setpriv", "--pdeathsig", "KILL", "/usr/sbin/haproxy", "-db", "-f", file]
    log = file.with_suffix(".log")
    with open(log, "wb") as output, subprocess.Popen(command, stderr=output) as process:
        def is_up():
            assert process.poll() is None, log.read_text()
            return is_listening(http)
        try:
            wait_until(is_up, "HAProxy")
            yield http, lines
        finally:
            process.kill()


def before_cluster(daemons):
    """conf/haproxy-postgresql.cfg, with lines like the third daemon's for each further one."""
    def more(third):
        return "".join(re.sub(r"3\b", str(n), third[0]) for n in range(3, len(daemons) + 1))
    text = (ROOT / "conf/haproxy-postgresql.cfg").read_text()
    return haproxy(re.sub(r" *server daemon3 .*\n", more, text), daemons, daemons[0].folder)
