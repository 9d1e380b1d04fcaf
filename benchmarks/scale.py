"""Whole commands on simulated files of 10,000 and 100,000 rows: time, growth and memory."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas

from benchmarks.table import print_header, print_row
from xlcredit_udfs import EBC_PD

NEEDS = ("psutil",)
_SIZES = 10_000, 100_000
_MOST_GROWTH, _MOST_BYTES = 12, 1e9


def _default_curves(rng: np.random.Generator, size: int) -> pandas.DataFrame:
    t = np.arange(1, 21)
    truth = [rng.uniform(*ends, (size, 1)) for ends in ((0.8, 2.5), (0.05, 0.3), (0.1, 0.6))]
    noisy = EBC_PD(t, *truth, 1) * rng.normal(100, 1, (size, len(t)))
    return pandas.DataFrame(np.maximum.accumulate(noisy, axis=1).round(3), columns=t)


def _cds_curves(rng: np.random.Generator, size: int) -> pandas.DataFrame:
    t = np.array([0.5, 1, 2, 3, 4, 5, 7, 10])
    spreads = rng.uniform(20, 400, (size, 1)) * (1 + rng.uniform(0, 0.3, (size, 1)) * np.sqrt(t))
    return pandas.DataFrame(spreads.round(2), columns=[f"{years:g}Y" for years in t])


def _firms(rng: np.random.Generator, size: int) -> pandas.DataFrame:
    ranges = {"equity": (10, 100), "equity_vol": (0.2, 0.8), "debt": (10, 200), "rate": (0, 0.05)}
    return pandas.DataFrame({name: rng.uniform(*ends, size) for name, ends in ranges.items()})


def _book(rng: np.random.Generator, size: int) -> pandas.DataFrame:
    exposures, pds = rng.lognormal(12, 1, size).round(2), 10 ** rng.uniform(-3.5, -1.2, size)
    return pandas.DataFrame({"exposure": exposures, "pd (decimal)": pds, "lgd (decimal)": 0.45})


def report() -> bool:
    """Print a row per command, and return whether each grew linearly in under 1 GB."""
    print_header("Command", "10,000 rows", "100,000 rows", "Growth", "Peak memory, all processes")
    all_met = True
    for command, table in (
        ("fit", _default_curves),
        ("bootstrap", _cds_curves),
        ("firms", _firms),
        ("loss", _book),
    ):
        with tempfile.TemporaryDirectory() as folder:
            source, runs = Path(folder, "in.csv"), []
            for size in _SIZES:
                frame = table(np.random.default_rng(size), size)
                frame.rename(index="name {}".format).to_csv(source, index_label="name")
                runs.append(_run(command, str(source), "--out", str(Path(folder, "out.csv"))))
        (small, _), (large, memory) = runs
        is_met = large / small <= _MOST_GROWTH and memory < _MOST_BYTES
        all_met &= is_met
        peak = f"{memory / 1e6:.0f} MB{'' if is_met else ' (missed)'}"
        print_row(f"`{command}`", f"{small:.1f} s", f"{large:.1f} s", f"{large / small:.1f}", peak)
    return all_met


def _run(*arguments: str) -> tuple[float, int]:
    """Seconds, and the largest total resident memory of the command and its workers."""
    import psutil

    start, peak = time.perf_counter(), 0
    run = psutil.Popen([sys.executable, "-m", "xlcredit", *arguments], stdout=subprocess.DEVNULL)
    while run.poll() is None:
        with suppress(psutil.Error):
            family = [run, *run.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        time.sleep(0.05)
    if run.returncode:
        raise RuntimeError(f"xlcredit {arguments[0]} exited with {run.returncode}")
    return time.perf_counter() - start, peak
