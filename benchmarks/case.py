"""One measurement of the benchmark."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Race:
    """Two callables that are timed side by side, and a check of their results that may raise.

    A slow peer may do only `peer_share` of the work; its time is scaled up.
    """

    ours: Callable[[], Any]
    peer: Callable[[], Any]
    check: Callable[[Any, Any], None]
    peer_share: float = 1.0


@dataclass(frozen=True)
class Case:
    """`prepare(scale)` builds the data, untimed: the usual size at 1, and ten times it at 10.

    `limit` and `aim` are for our time over the peer's, so "20 times faster" is 1 / 20. Keep
    `limit` about a third above what is reached, so that a slowdown shows and noise does not.
    `needs` names the peers' packages, which the benchmark installs in an environment of its own.
    """

    work: str
    peer: str
    prepare: Callable[[int], Race]
    limit: float
    aim: float
    needs: tuple[str, ...] = ()
    scales: bool = True
