"""Running chunks elsewhere: on local processes through joblib, or on a Dask cluster."""

import importlib
import logging
import os
import random
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from hardpack.errors import InputError, PluginError
from yao.sampling.chunks import Batch, ChunkResult, run_chunk

if TYPE_CHECKING:
    from distributed import Client, Future

R = TypeVar("R")
Chunks: TypeAlias = Iterator[tuple[int, Batch[R]]]

PATIENCE = 10  # seconds to wait for a scheduler, or for a cluster with no workers
_DIED = "a worker died (a plug-in crashed its process, it ran out of memory, or it was killed)"


def on_processes(
    chunks: Chunks[R], jobs: int, timeout: float | None
) -> Generator[ChunkResult[R], None, None]:
    from joblib import Parallel, delayed, parallel_config

    with parallel_config("loky", initializer=_follow_parent, initargs=(os.getpid(),)):
        parallel = Parallel(jobs, return_as="generator", batch_size=1, max_nbytes=None)
        results = parallel(delayed(run_chunk)(index, chunk, timeout) for index, chunk in chunks)
        try:
            while (done := next(results, None)) is not None:
                yield done
        except BrokenExecutor as error:
            raise PluginError(f"{_DIED}; --jobs 1 may show why") from error
        finally:
            with warnings.catch_warnings(action="ignore"):  # joblib warns of unused results
                results.close()


def _follow_parent(parent: int) -> None:
    """In a worker: ignore stop signals, so the parent can save its work. Exit when it exits."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)

    def watch() -> None:
        if sys.platform == "win32":  # on Windows, getppid() is unchanged after the parent exits
            import _winapi

            with suppress(OSError):  # it is gone already
                handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
                _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        else:
            while os.getppid() == parent:
                time.sleep(0.5)
        os._exit(1)

    # If a launcher process started this worker, getppid() cannot be used to watch the parent.
    if sys.platform == "win32" or os.getppid() == parent:
        threading.Thread(target=watch, daemon=True).start()


def on_cluster(
    chunks: Chunks[R], address: str, timeout: float | None
) -> Generator[ChunkResult[R], None, None]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            '--cluster needs Dask: install hardpack with the extra "cluster"'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    pending: deque[Future[Any]] = deque()
    with client:
        try:
            max_pending = 2 * _wait_for_threads(client)
            for index, chunk in chunks:
                pending.append(client.submit(_run_on_dask, index, chunk, timeout, pure=False))
                if len(pending) > max_pending:
                    yield _result(client, pending.popleft())
            while pending:
                yield _result(client, pending.popleft())
        except KilledWorker as error:
            raise PluginError(_DIED) from error
        except (OSError, CancelledError, ImportError, RuntimeError) as error:
            raise InputError(f"the cluster at {address} failed: {error}") from error


def _run_on_dask(batch_index: int, chunk: Batch[R], timeout: float | None) -> ChunkResult[R]:
    """In a worker: give Dask a random generator of its own, and run the chunk.

    Dask's own thread samples long lists to guess their size. If it drew from the global generator,
    it would shift a game's seeded draws, or be taken for a plug-in that uses chance.
    """
    names = vars(importlib.import_module("dask.sizeof"))
    if names.get("random") is random:
        names["random"] = random.Random(0)
    return run_chunk(batch_index, chunk, timeout)


def _result(client: "Client", future: "Future[Any]") -> Any:
    while True:
        try:
            return future.result(timeout=1)
        except TimeoutError:
            _wait_for_threads(client, after_start=True)


def _wait_for_threads(client: "Client", after_start: bool = False) -> int:
    deadline = time.monotonic() + PATIENCE
    while not (threads := sum(client.nthreads().values())):
        if time.monotonic() > deadline:
            if after_start:
                raise PluginError(f"{_DIED}, and the cluster has none left")
            raise InputError(f"the cluster has had no workers for {PATIENCE} s")
        time.sleep(0.2)
    return int(threads)
