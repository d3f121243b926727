"""How long the stress tests run, and from which seed."""
import os
import random

LONG = os.environ.get("ATMS_STRESS") == "long"
SEED = os.environ.get("ATMS_STRESS_SEED", "1")


def scaled(short, long):
    return long if LONG else short


def seeded(*name):
    """A random sequence of its own for each name."""
    return random.Random(repr((SEED, name)))
