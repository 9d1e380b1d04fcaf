import tracemalloc

import numpy as np

import xlcredit
from xlcredit.cli import main
from xlcredit.jobs.bootstrap.job import BootstrapJob


def quotes(curves):
    tenors = np.random.default_rng(1).uniform(size=(curves, 4)) + np.array([1, 3, 5, 7])
    rows = [[f"N{i}", t, 100 + 10 * t] for i, own in enumerate(tenors.tolist()) for t in own]
    return [["name", "tenor", "spread_bp"], *rows]


def test_memory_follows_the_number_of_quotes():
    table = quotes(2000)
    tracemalloc.start()
    try:
        job = BootstrapJob.read(table)
        job.part(slice(0, 64)).rows()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # A figure for each curve at each of the 8,000 tenors would take 128 MB.
    assert peak < 30e6


def test_curves_on_their_own_tenors_give_what_each_gives_alone():
    header, *rows = quotes(150)
    together = xlcredit.bootstrap([header, *rows]).to_frame()["pd"]
    alone = xlcredit.bootstrap([header, *rows[-4:]]).to_frame()["pd"]
    np.testing.assert_allclose(together[-4:], alone, rtol=1e-10)


def test_running_out_of_memory_gives_one_line(monkeypatch, capsys):
    monkeypatch.setattr(BootstrapJob, "read", lambda **flags: np.empty(2**55))
    assert main(["bootstrap", "quotes.csv"]) == 2
    said = capsys.readouterr().err
    assert said.startswith("xlcredit: out of memory")
    assert said.count("\n") == 1
