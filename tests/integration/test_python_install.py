"""pip installs the client with no network, and the README's program then runs elsewhere."""
import os
import re
import shutil
import subprocess
import sys

import pytest

from harness import BUILD, ROOT
from python_client import SOURCE, atms, promised_output

# Nothing here may lead Python back to the checkout.
OUTSIDE = {**{name: value for name, value in os.environ.items()
              if not name.startswith(("PYTHON", "PIP_", "ATMS", "GIT_", "MAKE"))},
           "PATH": f"{BUILD}{os.pathsep}{os.environ['PATH']}", "PIP_CONFIG_FILE": os.devnull}


def run(*command, cwd):
    return subprocess.run(command, cwd=cwd, env=OUTSIDE, text=True, check=True,
                          stdout=subprocess.PIPE).stdout


def wheel(folder):
    return ROOT / run("make", "-s", "wheel", f"PYTHON={sys.executable}", cwd=ROOT).strip()


def git_url(folder):
    """A repository of the working files, since a source archive has none and HEAD may be behind."""
    repository = folder / "repository"
    shutil.copytree(SOURCE, repository / "clients/python")
    shutil.copy(ROOT / "LICENSE", repository)
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "Add the client"]):
        run("git", "-c", "user.name=test", "-c", "user.email=test@localhost",
            "-c", "commit.gpgsign=false", *words, cwd=repository)
    return f"git+{repository.as_uri()}#subdirectory=clients/python"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_readme_runs_in_a_fresh_environment(source, tmp_path):
    python = tmp_path / "venv/bin/python"
    run(sys.executable, "-m", "venv", "--without-pip", "venv", cwd=tmp_path)
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-index", "--no-cache-dir",
        source(tmp_path), cwd=tmp_path)
    [program] = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    promised = promised_output(program)
    assert promised and run(python, "-c", program, cwd=tmp_path).splitlines() == promised
    assert list(tmp_path.glob("venv/lib/*/site-packages/atms/py.typed"))


def test_the_version_is_the_daemons():
    assert atms.__version__ in run(BUILD / "atmsd", "--version", cwd=ROOT).split()
