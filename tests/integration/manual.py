"""Takes commands and settings out of the manual, so that tests run what it says."""
import os
import re
import subprocess
import textwrap

from harness import BUILD, ROOT, Daemon


def page(name):
    return (ROOT / "docs" / name).read_text()


def block_with(name, words):
    """The one fenced block of the page that holds `words`."""
    blocks = re.findall(r"(?ms)^ *```\w+\n(.*?)^ *```$", page(name))
    block, = (block for block in blocks if words in block)
    return textwrap.dedent(block)


def run_shell(script, folder, **variables):
    env = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}", "ATMS_TOKEN": Daemon.token,
           **{name: str(value) for name, value in variables.items()}}
    return subprocess.run(["sh", "-eu", "-c", script], cwd=folder, env=env, check=True,
                          stdout=subprocess.PIPE, text=True).stdout
