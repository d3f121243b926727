"""The check of `make lint` that keeps the direction of includes."""

import subprocess
import sys
from pathlib import Path

CHECK = Path(__file__).parents[1] / "lint/includes.py"


def test_only_an_include_that_points_up_is_refused(tmp_path):
    (tmp_path / "server/store").mkdir(parents=True)
    (tmp_path / "server/store/a.c").write_text(
        '#include "core/base/base.h"\n#include "server/state/server.h"\n'
    )
    done = subprocess.run([sys.executable, CHECK, tmp_path], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr == "server/store/a.c:2: server/state/server.h lies above this folder\n"
