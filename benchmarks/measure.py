"""Time each case beside its peer, check that they agree, and print the table."""

import time
import tracemalloc
from collections.abc import Callable
from typing import Any

from benchmarks.case import Case
from benchmarks.table import print_header, print_row
from xlcredit_engine.discovery import modules_of

_ROUNDS = 7
# A slow case stops repeating once it has had this many seconds.
_BUDGET = 12.0
_HEADER = (
    "Work",
    "Against",
    "Ours",
    "Theirs",
    "Result",
    "Target",
    "Aim",
    "Peak memory",
    "At ten times the size",
)


def cases(words: list[str]) -> list[Case]:
    return [
        case
        for module in modules_of("benchmarks.cases")
        for case in module.CASES
        if not words or any(w.lower() in f"{module.__name__} {case.work}".lower() for w in words)
    ]


def report(chosen: list[Case], growth: bool) -> bool:
    """Print a row per case, and return whether every target was met."""
    print_header(*_HEADER)
    all_met = True
    for case in chosen:
        race = case.prepare(1)
        race.check(race.ours(), race.peer())
        ours, theirs = _best_times(race.ours, race.peer)
        theirs /= race.peer_share
        is_met = ours / theirs <= case.limit
        all_met &= is_met
        memory, larger = _peak_memory(race.ours), "-"
        if growth and case.scales:
            race = case.prepare(10)
            (seconds,) = _best_times(race.ours, rounds=3)
            larger = f"{seconds / ours:.1f} times as long, {_peak_memory(race.ours)}"
        result = _ratio(ours / theirs, case) + ("" if is_met else " (missed)")
        targets = _ratio(case.limit, case), _ratio(case.aim, case) if case.aim < case.limit else "-"
        row = case.work, case.peer, _duration(ours), _duration(theirs), result, *targets
        print_row(*row, memory, larger)
    return all_met


def _best_times(*calls: Callable[[], Any], rounds: int = _ROUNDS) -> list[float]:
    """Each call's shortest time. They take turns, so that a busy spell falls on both."""
    best, began = [float("inf")] * len(calls), time.perf_counter()
    for _ in range(rounds):
        for index, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - start)
        if time.perf_counter() - began > _BUDGET:
            break
    return best


def _peak_memory(call: Callable[[], Any]) -> str:
    """What the call allocates in this process, NumPy's arrays included."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.0f} MB" if peak > 1e6 else "under 1 MB"


def _ratio(ratio: float, case: Case) -> str:
    return f"{1 / ratio:,.0f} times faster" if case.limit <= 0.1 else f"{ratio:.2g} times its time"


def _duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"
