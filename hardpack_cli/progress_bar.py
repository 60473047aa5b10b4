"""A progress bar on standard error, for work that turns out to be long."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console

from hardpack.progress import Advance, Label

_QUIET_SECONDS = 0.5
_REFRESH_SECONDS = 0.1


@contextmanager
def progress_bar(label: Label, total: float | None) -> Iterator[Advance]:
    """Yields a function that adds to the work done. A thread draws the bar after a short wait."""
    done = 0.0
    finished = threading.Event()

    def advance(amount: float) -> None:
        nonlocal done
        done += amount

    def show() -> None:
        started = time.monotonic()
        if finished.wait(_QUIET_SECONDS):
            return
        from rich import progress

        with progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(30),
            progress.TaskProgressColumn(),
            progress.TextColumn("{task.fields[clock]}"),
            console=Console(stderr=True),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as bar:
            bar.console.show_cursor()  # else a forced exit would leave the cursor hidden
            task = bar.add_task("", total=total, clock="")
            while not finished.wait(_REFRESH_SECONDS):
                clock = _time_text(time.monotonic() - started, done, total)
                text = label if isinstance(label, str) else label()
                bar.update(task, description=text, completed=done, clock=clock, refresh=True)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield advance
    finally:
        finished.set()
        thread.join()


def _time_text(elapsed: float, done: float, total: float | None) -> str:
    seconds, word = elapsed, "so far"
    if total and done:
        seconds, word = elapsed * (total / done - 1), "left"
    minutes, seconds = divmod(max(0, round(seconds)), 60)
    return f"{minutes}:{seconds:02} {word}"
