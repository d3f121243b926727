"""The stress tests start their daemons with the integration tests' harness."""
import pathlib
import sys

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "integration"))


def pytest_configure(config):
    config.addinivalue_line("markers", "threads: also run under ThreadSanitizer")
