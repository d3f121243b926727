"""Clients that we did not write: one generated from rpc.discover, and vscode-jsonrpc."""
import json
import pathlib
import re
import shutil
import subprocess

from harness import PATIENCE, ROOT, Daemon
from workloads import add_lamp, add_pigeons

HERE = pathlib.Path(__file__).parent
MODULES = ROOT / "build/node/node_modules"


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=3 * PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def prepare(folder, program):
    (folder / "node_modules").symlink_to(MODULES)
    shutil.copy(HERE / program, folder)


def mend(source):
    """The generator leaves names with a dot unquoted, and checks named parameters as a list."""
    source = re.sub(r"public (\w+\.\w+):", r'public "\1":', source)
    return re.sub(r"(?m)^      params$", '_.zipObject(_.map(methodObject.params, "name"), params)',
                  source)


def test_a_generated_typescript_client_gets_a_typed_label(tmp_path):
    prepare(tmp_path, "typed_label.ts")
    with Daemon(http=True) as daemon:
        (tmp_path / "openrpc.json").write_text(json.dumps(daemon.connect().call("rpc.discover")))
        run(tmp_path, MODULES / ".bin/open-rpc-generator", "generate", "-t", "client",
            "-l", "typescript", "-n", "atmsd", "-d", "openrpc.json", "-o", "generated")
        source = (tmp_path / "generated/client/typescript/src/index.ts").read_text()
        (tmp_path / "atmsd.ts").write_text(mend(source))
        run(tmp_path, MODULES / ".bin/tsc", "--strict", "--skipLibCheck", "--esModuleInterop",
            "--target", "es2020", "--module", "commonjs", "typed_label.ts")
        printed = run(tmp_path, "node", "typed_label.js", str(daemon.http[1]), daemon.token)
    assert json.loads(printed) == {"id": 1, "sets": [["Bulb", "Power"]], "complete": True,
                                   "kbs": ["default"]}


def test_vscode_jsonrpc_calls_watches_and_cancels(tmp_path):
    prepare(tmp_path, "language_server_client.js")
    with Daemon() as daemon:
        add_lamp(daemon.connect())
        add_pigeons(daemon.connect())
        printed = run(tmp_path, "node", "language_server_client.js", daemon.path)
    assert json.loads(printed) == {"label": [["Bulb", "Power"]], "added": [["Bougie à l’ancienne"]],
                                   "missing": -32001, "cancelled": -32007}
