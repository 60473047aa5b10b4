"""Calling the solver HiGHS in such a way that Ctrl-C and the progress bar keep working."""

import ctypes
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, TypeAlias, TypeVar

import numpy as np
from scipy.sparse import csr_array

from hardpack.errors import SolverError
from hardpack.progress import Advance

T = TypeVar("T")
Entries: TypeAlias = list[tuple[int, int, float]]  # row, column, coefficient


def sparse_matrix(entries: Entries, shape: tuple[int, int]) -> Any:
    table = np.array(entries).reshape(-1, 3)
    indices = (table[:, 0].astype(np.int32), table[:, 1].astype(np.int32))
    return csr_array((table[:, 2], indices), shape=shape)


def call_solver(solve: Callable[[], T], advance: Advance) -> T:
    """Run ``solve`` on a thread of its own, reporting the seconds as they pass."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(solve())
        except Exception as error:
            outcome.set_exception(SolverError(f"the solver failed: {error}"))

    thread = threading.Thread(target=run, name="highs", daemon=True)
    with _native_output_dropped():
        thread.start()
        while thread.is_alive():
            start = time.monotonic()
            thread.join(0.1)
            advance(time.monotonic() - start)
    return outcome.result()


@contextmanager
def _native_output_dropped() -> Iterator[None]:
    """Some builds of HiGHS print debugging lines, whatever their options say."""
    # All threads share standard output, so only the main one may redirect it.
    if os.name != "posix" or threading.current_thread() is not threading.main_thread():
        yield
        return
    flush = ctypes.CDLL(None).fflush
    flush(None)
    saved, devnull = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(devnull, 1)
    try:
        yield
    finally:
        flush(None)
        os.dup2(saved, 1)
        os.close(saved)
        os.close(devnull)
