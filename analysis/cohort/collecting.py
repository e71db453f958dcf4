"""Digesting many sessions: in this process, in new ones, or on the caller's executor."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, suppress
from pathlib import Path

from threadpoolctl import threadpool_limits

from .member import Absent, Member

Task = Callable[[Path], Member | Absent]

_MOST_PROCESSES = 61  # on Windows
_CRASHED = "The process that was reading it died. The session may be too large for the memory."


def available_cores() -> int:
    """The cores that this process may use, which on a shared server is not all of them."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def collect(
    task: Task, folders: Sequence[Path], jobs: int, executor: Executor | None
) -> Generator[Member | Absent, None, None]:
    """Yield each session's result as it is ready. Closing the generator cancels the rest."""
    jobs = min(jobs, len(folders), _MOST_PROCESSES)
    if executor is not None:
        yield from _on_executor(task, folders, executor)
    elif jobs > 1:
        yield from _in_processes(task, folders, jobs)
    else:
        yield from map(task, folders)


def _on_executor(
    task: Task, folders: Sequence[Path], executor: Executor
) -> Generator[Member | Absent, None, None]:
    futures: list[Future[Member | Absent]] = []
    try:
        futures.extend(executor.submit(task, folder) for folder in folders)
        for future in as_completed(futures):
            yield future.result()
    finally:
        for future in futures:  # so that Ctrl-C does not wait for the whole study
            future.cancel()


def _in_processes(task: Task, folders: Sequence[Path], jobs: int) -> Iterator[Member | Absent]:
    """A process that dies breaks its whole pool. The first session left is then tried alone."""
    waiting = dict.fromkeys(folders)
    alone = False
    while waiting:
        batch = list(waiting)[:1] if alone else list(waiting)
        # Forking a process that has threads is unsafe, and Windows cannot fork.
        context = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(jobs, context, _prepare_process) as pool:
            pool.submit(os.getpid).result()  # a pool that cannot start is no session's fault
            with suppress(BrokenProcessPool), closing(_on_executor(task, batch, pool)) as results:
                for result in results:
                    del waiting[result.folder]
                    yield result
        if alone and batch[0] in waiting:
            del waiting[batch[0]]
            yield Absent(batch[0], _CRASHED)
        alone = not alone


def _prepare_process() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent winds the work down
    # One thread each, in the libraries that are loaded and in those still to come.
    threadpool_limits(1)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
