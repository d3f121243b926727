"""The same minimal cut sets from SCRAM, by its BDD method."""
import os
import re
import shutil
import subprocess
import tempfile
import time


def open_psa(tree):
    def reference(name):
        return f'<{"gate" if name in tree.gates else "basic-event"} name="{name}"/>'

    def formula(need, inputs):
        tag = {len(inputs): "and", 1: "or", 0: "not"}.get(need, "atleast")
        least = f' min="{need}"' if tag == "atleast" else ""
        return f'<{tag}{least}>{"".join(map(reference, inputs))}</{tag}>'

    gates = [f'<define-gate name="{name}">{formula(*gate)}</define-gate>'
             for name, gate in tree.gates.items()]
    events = [f'<define-basic-event name="{name}"><float value="{p}"/></define-basic-event>'
              for name, p in tree.events.items()]
    return "\n".join(['<opsa-mef><define-fault-tree name="plant">', *gates, *events,
                      "</define-fault-tree></opsa-mef>"])


def seconds_for_cut_sets(tree):
    """From its start until it logs that it has its diagram, or None if it is not installed.

    It is stopped there, so it is not charged for counting the sets or for writing them.
    """
    if not shutil.which("scram"):
        return None
    with tempfile.NamedTemporaryFile("w", suffix=".xml") as model:
        model.write(open_psa(tree))
        model.flush()
        command = ["scram", "--bdd", "--limit-order", str(len(tree.events)), "--verbosity", "4",
                   "--output-path", os.devnull, model.name]
        start = time.perf_counter()
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            for line in process.stderr:
                if "The algorithm finished" in line:
                    seconds = time.perf_counter() - start
                    process.kill()
                    return seconds
    raise RuntimeError("scram ended without an answer")


def report(tree, *options, seconds=30):
    """The seconds that it says its analysis took, and the figures of its result.

    None and no figures if it is not installed or takes longer than `seconds`.
    """
    if not shutil.which("scram"):
        return None, {}
    with tempfile.NamedTemporaryFile("w", suffix=".xml") as model:
        model.write(open_psa(tree))
        model.flush()
        try:
            text = subprocess.run(["scram", *options, model.name], check=True, text=True,
                                  stdout=subprocess.PIPE, timeout=seconds).stdout
        except subprocess.TimeoutExpired:
            return None, {}
    times = re.findall(r"<(?:products|probability)>([^<]+)<", text.split("<results>")[0])
    head = re.search(r"<sum-of-products([^>]*)>", text)[1]
    return sum(map(float, times)), dict(re.findall(r'([\w-]+)="([^"]*)"', head))
