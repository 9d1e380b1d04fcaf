"""Run chunks in this process, on local processes or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from itertools import islice
from typing import Any

from xlcredit.batch.flags import Workers
from xlcredit_engine import __version__
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_udfs.cells import Grid

Work = Callable[[Any], Grid]

_THREAD_LIMITS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
_CONNECT_SECONDS, _WORKER_SECONDS = 10, 60
_MOST_JOBS_ON_WINDOWS = 61
_RESUME = "Give the same command again to resume."


def finished_chunks(
    work: Work, chunks: Iterable[tuple[int, Any]], count: int, workers: Workers
) -> Iterator[tuple[int, Grid]]:
    """Each of `count` numbered chunks with its rows, in the order in which they finish."""
    jobs = min(workers.jobs or _cores(), count)
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_JOBS_ON_WINDOWS)
    if workers.scheduler is None and jobs <= 1:
        yield from ((number, work(chunk)) for number, chunk in chunks)
        return
    pool = _cluster(workers.scheduler) if workers.scheduler else _processes(jobs)
    with pool as (executor, size):
        waiting = iter(chunks)
        running: dict[Future[Grid], int] = {}
        while True:
            # Only a few chunks are cut ahead, which bounds the memory.
            for number, chunk in islice(waiting, 2 * size - len(running)):
                running[executor.submit(work, chunk)] = number
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()


def _cores() -> int:
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    return len(allowed) or os.cpu_count() or 1


@contextmanager
def _processes(jobs: int) -> Iterator[tuple[Executor, int]]:
    added = [name for name in _THREAD_LIMITS if name not in os.environ]
    os.environ.update(dict.fromkeys(added, "1"))
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool, jobs
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        # The pool would wait for ever for the rest of a result that was being sent, unless its own
        # end of that pipe is closed. It offers no public way to do so.
        pool._result_queue._writer.close()  # type: ignore[attr-defined]
        if isinstance(error, BrokenProcessPool):
            raise CreditError(
                f"A worker process ended, perhaps for lack of memory. {_RESUME} "
                "Fewer --jobs need less memory."
            ) from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        for name in added:
            del os.environ[name]


def _follow_parent() -> None:
    """In a worker: leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--scheduler needs Dask. Install xlcredit's cluster extra.") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Check that it is running."
        ) from None
    with client:
        _check_workers(client, address)
        try:
            yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 2)
        except KilledWorker:
            raise CreditError(f"One chunk ended several workers in turn. {_RESUME}") from None


def _check_workers(client: Any, address: str) -> None:
    """An output records one version, so every worker must have it."""

    def version() -> str | None:
        try:
            import xlcredit
        except ImportError:
            return None
        return xlcredit.__version__

    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        raise InputError(f"The scheduler at {address} has no workers. Start some.") from None
    for worker, found in client.run(version).items():
        if found != __version__:
            raise InputError(
                f"The worker at {worker} has {f'xlcredit {found}' if found else 'no xlcredit'}, "
                f"and this is {__version__}. Install the same version on every worker."
            )
