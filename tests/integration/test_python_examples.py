"""The two Python engines of docs/examples, and the client's manual, give the known answers."""
import re
import subprocess
import sys

from harness import ROOT
from python_client import ENVIRONMENT, promised_output


def run(*arguments):
    return subprocess.run([sys.executable, *arguments], cwd=ROOT / "docs/examples", env=ENVIRONMENT,
                          text=True, check=True, stdout=subprocess.PIPE).stdout


def test_the_rule_engine_fires_what_is_in_or_in_focus():
    assert run("rule_engine.py") == """\
Who gets to Calais? With the focus on Tweety, nothing is worked out about Opus.
  (at tweety calais): [{(typical tweety)}]
Opus is said to be a penguin, and the focus moves to him.
  consistent: False nogoods: [{(typical opus)}]
That is taken back, and the rule that was waiting fires.
  (at opus calais): [{(typical opus)}]
  (at tweety calais): [{(typical tweety)}]
Why does Opus get there?
  (bird opus): told
  (flies opus): birds fly
  (at opus dover): told
  (strait dover calais): told
  (at opus calais): fliers get across
"""


def test_the_diagnoser_finds_the_textbook_conflicts_and_probe():
    assert run("gde.py") == """\
f reads 10, and should be 12 as g is.
  conflicts: [{A1, M1, M2}, {A1, A2, M1, M3}]
   49.5%  A1
   49.5%  M1
    0.5%  A2 and M2
    0.5%  M2 and M3
The best wire to probe is x. It reads 4.
  conflicts: [{M1}]
  100.0%  M1
"""


def test_the_manual_prints_what_it_says():
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    program = "import atms\nkb = atms.start()\n" + "".join(blocks)
    promised = promised_output(program)
    assert promised and run("-c", program).splitlines() == promised
