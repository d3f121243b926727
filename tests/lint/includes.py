"""Checks that includes point one way: a file may include its own folder, and those before it."""

import re
import sys
from pathlib import Path

# A folder that is not listed counts as the nearest one around it that is.
ORDER = """
    core/util core/sets core/base core/sat core/simplify core/maxsat core/mpl core/diagram
core/engine core/theory core/answer core/reasoning core/local core/chance core/query
    protocol/json protocol/formats protocol
    server/util server/settings server/store server/workers server/state server/bases
    server/queries server/cluster server/dispatch server/sockets server/http server
""".split()


def rank(path: Path) -> int:
    for folder in map(str, path.parents):
        if folder in ORDER:
            return ORDER.index(folder)
    sys.exit(f"{path}: its folder has no place in {__file__}")


def faults(root: Path) -> list[str]:
    found = []
    for top in "core", "protocol", "server":
        for file in sorted((root / top).rglob("*.[ch]")):
            path = file.relative_to(root)
            for number, line in enumerate(file.read_text().splitlines(), 1):
                included = re.match(r'#include "(.*)"', line)
                if included and rank(Path(included[1])) > rank(path):
                    found.append(f"{path}:{number}: {included[1]} lies above this folder")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1] if sys.argv[1:] else "."))) or None)
