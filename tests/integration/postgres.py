"""A PostgreSQL server on loopback, and daemons that share its database."""
import contextlib
import os
import pathlib
import shutil
import signal
import subprocess
import tempfile

from harness import PATIENCE, Daemon, free_port, wait_until

PASSWORD = "s3cret-of-the-database"


def program(name):
    folders = pathlib.Path("/usr/lib/postgresql").glob("*/bin")
    return max(folders, key=lambda folder: float(folder.parent.name)) / name


def folder_in_memory():
    """Some disks take many seconds to delete a server's thousand files."""
    has_room = os.access("/dev/shm", os.W_OK) and shutil.disk_usage("/dev/shm").free > 1 << 30
    return "/dev/shm" if has_room else None


class Postgres:
    """Unless it `syncs`, it survives the end of its processes, but not that of the machine."""

    def __init__(self, syncs=False, standby_of=None):
        self.primary = standby_of
        parent = None if syncs else folder_in_memory()
        self.folder = pathlib.Path(tempfile.mkdtemp(prefix="atms-pg-", dir=parent))
        self.address, self.process, self.syncs = ("127.0.0.1", free_port()), None, syncs
        self.prefix = ["setpriv", "--pdeathsig", "QUIT"]
        (self.folder / "password").write_text(PASSWORD)
        if os.geteuid() == 0:  # as which it refuses to run
            self.prefix += ["--reuid", "postgres", "--regid", "postgres", "--clear-groups"]
            for path in (self.folder, self.folder / "password"):
                shutil.chown(path, "postgres")
        making = [program("initdb"), "--auth=scram-sha-256", "--username=admin", "--locale=C",
                  "--pwfile=password"]
        if standby_of:
            making = [program("pg_basebackup"), "-Rcfast", "-d", standby_of.url("admin")]
        subprocess.run([*self.prefix, *making, "--no-sync", "-D", "data"],
                       cwd=self.folder, check=True, stdout=subprocess.DEVNULL)

    def url(self, user="atms", address=None, database="atms"):
        host, port = address or self.address
        return f"postgresql://{user}:{PASSWORD}@{host}:{port}/{database}"

    def _psql(self, command, database):
        url = self.url("admin", database=database)
        return subprocess.run([program("psql"), "-XAtq", "-c", command, url],
                              capture_output=True, text=True)

    def sql(self, command, database="atms"):
        done = self._psql(command, database)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def start(self):
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen(
                [*self.prefix, program("postgres"), "-D", "data", "-k", "", "-h", self.address[0],
                 "-p", str(self.address[1]), "-c", f"fsync={self.syncs}"],
                cwd=self.folder, stderr=log)

        def is_up():
            assert self.process.poll() is None, (self.folder / "log").read_text()
            return self._psql("SELECT 1", "postgres").returncode == 0
        wait_until(is_up, "PostgreSQL")

    def stop(self, crash=False):
        if self.process:
            self.process.send_signal(signal.SIGQUIT if crash else signal.SIGINT)
            self.process.wait(PATIENCE)
        self.process = None

    def __enter__(self):
        self.start()
        if self.primary:
            self.primary.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")
            self.primary.sql("SELECT pg_reload_conf()")
            wait_until(lambda: self.primary.sql("SELECT sync_state FROM pg_stat_replication")
                       == "sync", "the standby")
            return self
        # The daemons' role owns their database, and has no other rights.
        self.sql(f"CREATE ROLE atms LOGIN PASSWORD '{PASSWORD}'", "postgres")
        self.sql("CREATE DATABASE atms OWNER atms", "postgres")
        return self

    def __exit__(self, *_):
        self.stop(crash=True)
        shutil.rmtree(self.folder)


class Cluster(contextlib.ExitStack):
    """An emptied database, and the daemons that have been started on it."""

    def __init__(self, postgres):
        super().__init__()
        self.postgres, self.url, self.sql = postgres, postgres.url(), postgres.sql
        if not postgres.process:
            postgres.start()
        self.sql("DROP SCHEMA IF EXISTS atms CASCADE")

    def start(self, http=False, tcp=False, tokens=None, **settings):
        daemon = Daemon(settings={"store": self.url, **settings}, http=http, tcp=tcp, tokens=tokens)
        self.callback(daemon.close)
        self.callback(thaw, daemon)
        return daemon.start()


def freeze(daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, daemon.process.pid, os.WSTOPPED)


def thaw(daemon):
    if daemon.process:
        daemon.process.send_signal(signal.SIGCONT)
