"""Fixtures for tests on a real daemon. Each daemon must end cleanly, with no sanitizer's report."""
import contextlib

import pytest

from harness import Client, Daemon
from postgres import Cluster, Postgres
from schemas import Schemas


def pytest_configure(config):
    config.addinivalue_line("markers", "threads: also run under ThreadSanitizer")


@pytest.fixture(scope="session", autouse=True)
def schemas():
    """Has each reply and notification that a Client reads checked against rpc.discover."""
    with Daemon("--in-memory") as described:
        Client.schemas = Schemas(described.connect().call("rpc.discover"))
    return Client.schemas


@pytest.fixture
def start_daemon():
    """A function that takes Daemon's arguments and returns a running one."""
    with contextlib.ExitStack() as stack:
        def start(*flags, **options):
            started = Daemon(*flags, **options)
            stack.callback(started.close)
            return started.start()
        yield start


@pytest.fixture
def daemon(start_daemon):
    return start_daemon()


@pytest.fixture
def client(daemon):
    return daemon.connect()


@pytest.fixture(params=["unix", "tcp"])
def any_client(request, start_daemon):
    """A client on each kind of socket in turn. Its daemon is `any_client.daemon`."""
    started = start_daemon(tcp=request.param == "tcp")
    connected = started.connect(tcp=request.param == "tcp")
    connected.daemon = started
    return connected


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def cluster(postgres):
    with Cluster(postgres) as made:
        yield made
