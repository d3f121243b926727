"""A client of atmsd, the assumption-based reasoning server.

    with atms.start() as kb:        # a private daemon; atms.connect() finds a running one
        kb.assume("Rain")
        kb.justify("wet", ["Rain"])
        print(kb.label("wet"))      # [{Rain}]
"""

from .answers import (Belief, Consistency, Context, Entailment, Environment, Explanation, Probe,
                      Probes, Sets, Step)
from .batch import Batch
from .client import Client, connect, start
from .errors import (BadFile, BadSyntax, Cancelled, Conflict, ConnectionLost, Error, Exhausted,
                     Exists, IncompleteAnswer, InvalidParams, InvalidRequest, NotFound,
                     StorageError, Timeout, TooLarge, Unauthorized, UnknownMethod, Unreachable,
                     Unsupported, WatchEnded)
from .goals import Goal, clause, cube, formula, negate, quote
from .session import Session
from .stream import Stream
from .watch import Change, Watch

__version__ = "0.1.0"

__all__ = [
    "BadFile", "BadSyntax", "Batch", "Belief", "Cancelled", "Change", "Client", "Conflict",
    "ConnectionLost", "Consistency", "Context", "Entailment", "Environment", "Error", "Exhausted",
    "Exists", "Explanation", "Goal", "IncompleteAnswer", "InvalidParams", "InvalidRequest",
    "NotFound", "Probe", "Probes", "Session", "Sets", "Step", "StorageError", "Stream", "Timeout",
    "TooLarge", "Unauthorized", "UnknownMethod", "Unreachable", "Unsupported", "Watch",
    "WatchEnded", "clause", "connect", "cube", "formula", "negate", "quote", "start",
]
