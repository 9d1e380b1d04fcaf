"""A model's inputs: what each means, where it is valid, and where a fit looks for it."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from xlcredit_engine.arrays import Kernel, Values


@dataclass(frozen=True)
class Domain:
    """An interval of finite numbers. `words` completes the sentence "x must be ..."."""

    words: str
    low: float = -inf
    high: float = inf
    includes_low: bool = False
    includes_high: bool = False

    @property
    def is_bounded(self) -> bool:
        return self.low > -inf or self.high < inf

    def contains(self, value: Values) -> Values:
        above = value >= self.low if self.includes_low else value > self.low
        below = value <= self.high if self.includes_high else value < self.high
        return above & below


REAL = Domain("a finite number")
POSITIVE = Domain("greater than 0", low=0)
NON_NEGATIVE = Domain("0 or more", low=0, includes_low=True)
FRACTION = Domain("a decimal from 0 to 1 (0.4 for 40%)", 0, 1, True, True)
BELOW_ONE = Domain("a decimal from 0 to just under 1 (0.4 for 40%)", 0, 1, includes_low=True)
CORRELATION = Domain("from -1 to 1", -1, 1, True, True)
INTEREST_RATE = Domain("a decimal between -1 and 1 (0.05 for 5%)", -1, 1)

Scale = Literal[
    "linear", "log", "saturating", "signed log", "log1p", "shifted log", "amount", "square"
]


@dataclass(frozen=True)
class Search:
    """Where a fit looks for a parameter.

    Candidates are spread over `starts` and may move anywhere within `bounds`. A "saturating"
    scale is logarithmic below 1 and follows -1/x above, for a parameter whose effect levels off.
    A "signed log" one is linear near 0 and logarithmic far from it, on both sides. A "log1p"
    one, for use with `per`, is logarithmic in the sum of the two parameters.
    A "shifted log" one is logarithmic in x + 0.05, for a speed that may as well be 0.
    An "amount" is linear, with its candidates spread as on a logarithmic scale,
    and a "square" is the same for the parameter's square.
    With `per`, both ranges are multiples of that other parameter.
    """

    starts: tuple[float, float]
    bounds: tuple[float, float]
    scale: Scale = "linear"
    per: str | None = None


@dataclass(frozen=True)
class Parameter:
    """One numeric input.

    `default` makes the worksheet argument optional. A fit keeps the parameter at `held` (else at
    `default`) unless the user frees it; with neither, it is fitted within `search`.
    """

    name: str
    meaning: str
    domain: Domain = REAL
    default: float | None = None
    search: Search | None = None
    held: float | None = None

    @property
    def held_value(self) -> float | None:
        return self.default if self.held is None else self.held


@dataclass(frozen=True)
class Rule:
    """A condition that ties parameters together. `holds` takes all of them, in order."""

    holds: Kernel
    message: str


TIME = Parameter("t", "Horizon in years", NON_NEGATIVE)
LGD = Parameter("lgd", "Loss given default, as a decimal", FRACTION, default=1.0)
RECOVERY = Parameter("recovery", "Recovery rate, as a decimal", BELOW_ONE)
RATE = Parameter("rate", "Risk-free rate, continuously compounded, as a decimal", INTEREST_RATE)
