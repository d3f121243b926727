"""A client of atmsd, the assumption-based reasoning server.

    with atms.start() as kb:        # a private daemon; atms.connect() finds a running one
        kb.assume("Rain")
        kb.justify("wet", ["Rain"])
        print(kb.label("wet"))      # [{Rain}]
"""

from .answers import (Acceptance, Belief, Chance, ChoiceProbe, Consistency, Context, Entailment,
                      Environment, Explanation, Importance, Importances, NextTest, Probabilities,
                      Probe, Probes, Progress, Sets, Step, Suspects)
from .batch import Batch
from .client import Client, connect, start
from .errors import (BadFile, BadSyntax, Cancelled, Conflict, ConnectionLost, Error, Exhausted,
                     Exists, IncompleteAnswer, InvalidParams, InvalidRequest, NotFound,
                     StorageError, Timeout, TooLarge, Unauthorized, UnknownMethod, Unreachable,
                     Unsupported, Untrusted, WatchEnded)
from .goals import Goal, choice, clause, cube, formula, negate, one_of, quote
from .inbox import Change
from .session import Session
from .stream import Stream
from .watch import Watch

__version__ = "0.1.0"

__all__ = [
    "Acceptance", "BadFile", "BadSyntax", "Batch", "Belief", "Cancelled", "Chance", "Change",
    "ChoiceProbe", "Client", "Conflict", "ConnectionLost", "Consistency", "Context", "Entailment",
    "Environment", "Error", "Exhausted", "Exists", "Explanation", "Goal", "Importance",
    "Importances", "IncompleteAnswer", "InvalidParams", "InvalidRequest", "NextTest", "NotFound",
    "Probabilities", "Probe", "Probes", "Progress", "Session", "Sets", "Step", "StorageError",
    "Stream", "Suspects", "Timeout", "TooLarge", "Unauthorized", "UnknownMethod", "Unreachable",
    "Unsupported", "Untrusted", "Watch", "WatchEnded", "choice", "clause", "connect", "cube",
    "formula", "negate", "one_of", "quote", "start",
]
