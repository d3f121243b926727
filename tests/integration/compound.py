"""Runs `atms` for the tests of its compound commands."""
import json
import subprocess

from harness import BUILD, PATIENCE, ROOT, SANITIZER_REPORT

EXAMPLES = ROOT / "docs/examples"


def atms(*arguments, status=0, stdin=""):
    done = subprocess.run([BUILD / "atms", *map(str, arguments)], input=stdin, encoding="utf-8",
                          capture_output=True, timeout=PATIENCE)
    assert not SANITIZER_REPORT.search(done.stderr), done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def atms_json(*arguments, **options):
    """Each line that it prints under --json."""
    return [json.loads(line) for line in atms(*arguments, "--json", **options).stdout.splitlines()]


def family(sets):
    return {frozenset(members) for members in sets}


def sets_of(text):
    """The sets of "a b, c", where "-" is the empty one."""
    return family(set(part.split()) - {"-"} for part in text.split(",") if part)
