"""Chunks, cores, resuming and a real Dask cluster on loopback."""

import json
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import numpy as np
import openpyxl
import pandas
import psutil
import pytest

from xlcredit.cli import main
from xlcredit_udfs import EBC_PD

CURVES = 2100


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """Simulated curves, of which one falls."""
    rng, t = np.random.default_rng(9), np.arange(1, 11)
    parameters = [rng.uniform(*ends, (CURVES, 1)) for ends in ((1, 2), (0, 0.3), (0.2, 0.5))]
    frame = pandas.DataFrame(EBC_PD(t, *parameters, 1), columns=t).round(5)
    frame.iloc[1000, 4] = 0
    path = tmp_path_factory.mktemp("batch") / "curves.csv"
    frame.rename(index="name {}".format).to_csv(path, index_label="name")
    return path


@pytest.fixture(scope="module")
def expected(table):
    out = table.with_name("expected.csv")
    assert main(["fit", str(table), "--out", str(out), "--jobs", "1"]) == 1
    return out.read_bytes()


@contextmanager
def started(*arguments):
    # Tests that run in the background ignore Ctrl+C, and a child would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen([sys.executable, "-m", *map(str, arguments)])
    signal.signal(signal.SIGINT, before)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def chunks_of(out):
    return list(out.with_name(f"{out.name}.resume").glob("chunk-*.json"))


def test_a_bad_row_keeps_its_place_and_its_reason(table, expected):
    result = pandas.read_csv(table.with_name("expected.csv"))
    assert list(result.name) == [f"name {row}" for row in range(CURVES)]
    assert list(result.index[result.status == "failed"]) == [1000]
    assert "row 1002" in result.diagnostics[1000]
    assert result.rmse.max() < 1e-5


@pytest.mark.parametrize("name", ["n" * 300 + ".csv", "n" * 250 + ".csv", "taken.csv"], ids=len)
def test_an_output_that_cannot_be_written_is_refused_before_the_work(table, tmp_path, capsys, name):
    (tmp_path / "taken.csv.resume").touch()
    assert main(["fit", str(table), "--out", str(tmp_path / name)]) == 2
    printed = capsys.readouterr()
    assert f"Cannot write {tmp_path / name}" in printed.err
    assert "rmse" not in printed.out.lower()


STOP_WHILE_RESULTS_ARE_SENT = """
from xlcredit.batch.executors import finished_chunks
from xlcredit.batch.flags import Workers
for _ in range(3):
    results = finished_chunks(bytes, enumerate([20_000_000] * 50), 50, Workers(jobs=2))
    next(results)
    results.close()
"""


def test_a_run_can_be_stopped_while_a_worker_is_sending_its_result():
    subprocess.run([sys.executable, "-c", STOP_WHILE_RESULTS_ARE_SENT], check=True, timeout=60)


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT"])
def test_an_interrupted_run_leaves_no_output_and_resumes(table, expected, tmp_path, capsys, ending):
    out = tmp_path / "out.csv"
    command = ["fit", str(table), "--out", str(out), "--jobs", "2"]
    with started("xlcredit", *command) as run:
        wait_until(lambda: len(chunks_of(out)) >= 2)
        workers = psutil.Process(run.pid).children()
        run.send_signal(getattr(signal, ending))
        run.wait(60)
    assert workers
    wait_until(lambda: not any(w.is_running() and w.status() != "zombie" for w in workers))
    assert not out.exists()
    chunks_of(out)[0].write_text("[[damaged")
    assert main(command) == 1
    assert "Resuming" in capsys.readouterr().out
    assert out.read_bytes() == expected
    assert list(tmp_path.iterdir()) == [out]


def test_chunks_of_a_run_with_other_options_are_not_taken_up(table, tmp_path, capsys):
    out = tmp_path / "out.csv"
    with started("xlcredit", "fit", table, "--out", out, "--jobs", 1):
        wait_until(lambda: chunks_of(out))
    main(["fit", str(table), "--out", str(out), "--jobs", "1", "--options", "a=0.1; k=0.3"])
    assert "Resuming" not in capsys.readouterr().out
    assert set(pandas.read_csv(out).a.dropna()) == {0.1}


def test_a_cluster_that_loses_a_worker_gives_the_local_result(table, expected, tmp_path):
    out, contact = tmp_path / "out.csv", tmp_path / "scheduler.json"
    local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    with ExitStack() as stack:
        scheduler = "distributed.cli.dask_scheduler", "--port", 0, "--scheduler-file", contact
        stack.enter_context(started(*scheduler, *local))
        wait_until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        worker = "distributed.cli.dask_worker", address, "--no-nanny", "--nthreads", 1, *local
        first, _ = (
            stack.enter_context(started(*worker, "--local-directory", tmp_path)) for _ in "12"
        )
        from distributed import Client

        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        run = stack.enter_context(
            started("xlcredit", "fit", table, "--out", out, "--scheduler", address)
        )
        wait_until(lambda: chunks_of(out))
        first.kill()
        assert not out.exists()
        assert run.wait(240) == 1
    assert out.read_bytes() == expected


def test_parquet_in_and_out(table, tmp_path):
    source, out = tmp_path / "in.parquet", tmp_path / "out.parquet"
    pandas.read_csv(table).head(20).to_parquet(source)
    assert main(["fit", str(source), "--out", str(out)]) == 0
    assert pandas.read_parquet(out).rmse.max() < 1e-5


def test_a_portfolio_gets_a_workbook_per_name_and_keeps_an_edited_one(tmp_path, capsys):
    source, out = tmp_path / "book.csv", tmp_path / "books"
    names = ["Société Générale", "../CCC/C", "=1+1", "Summary"]
    rows = "".join(f"{name},{i},{2 * i},{3 * i}\n" for i, name in enumerate(names, 2))
    source.write_text(f"name,1Y,2Y,3Y\n{rows}bad,3,2,1\n", encoding="utf-8")
    command = ["portfolio", str(source), "--model", "bc", "--out", str(out)]
    assert main(command) == 1
    summary = pandas.read_excel(out / "summary.xlsx", engine="openpyxl")
    assert list(summary.name) == [*names, "bad"]
    assert {path.name for path in out.iterdir()} == {"summary.xlsx", *summary.workbook.dropna()}
    for _, row in summary.head(4).iterrows():
        sheet = openpyxl.load_workbook(out / row.workbook, data_only=True)["Fit"]
        assert (row["name"], row.x0) in [cells[1:3] for cells in sheet.iter_rows(values_only=True)]

    edited = out / summary.workbook[0]
    edited.write_bytes(b"an analyst's changes")
    capsys.readouterr()
    main(command)
    assert capsys.readouterr().err.count("--force") == 1
    assert edited.read_bytes() == b"an analyst's changes"
    main([*command, "--force"])
    assert openpyxl.load_workbook(edited)
