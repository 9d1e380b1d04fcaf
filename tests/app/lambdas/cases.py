"""Seeded arguments for any function: wide of its example, and on the edges of each domain."""

import zlib

import numpy as np

from xlcredit_udfs.arguments import Flag, Number, Text


def usual(function):
    given = [*function.example, *(a.default for a in function.arguments[len(function.example) :])]
    return [0.02 if isinstance(v, list) else float(v) if type(v) is int else v for v in given]


def random_cases(function, count):
    random = np.random.default_rng(zlib.crc32(function.name.encode()))
    pairs = list(zip(function.arguments, usual(function), strict=True))
    return [
        [_drawn(argument, value, random, width) for argument, value in pairs]
        for width in random.choice([0.3, 1.0, 2.0], count)
    ]


def edge_cases(function, bases=None):
    """Each argument in turn at 0, next to 0, at its domain's ends and beyond them."""
    cases = []
    for base in bases or [usual(function)]:
        for place, argument in enumerate(function.arguments):
            if isinstance(argument, Number):
                low, high = argument.domain.low, argument.domain.high
                edges = {0.0, 1e-6, low, high, low - 1, high + 1} - {np.inf, -np.inf}
                cases += [[*base[:place], float(e), *base[place + 1 :]] for e in sorted(edges)]
    return cases


def _drawn(argument, value, random, width):
    if isinstance(argument, Flag):
        return bool(random.integers(2))
    if isinstance(argument, Text):
        return str(random.choice(argument.choices))
    if argument.optional and random.random() < 0.3:
        return None
    while True:
        drawn = (value or 0.05) * np.exp(width * random.normal())
        drawn = float(f"{-drawn if random.random() < 0.25 else drawn:.6g}")
        if argument.domain.contains(drawn):
            return drawn
