"""The ``hardpack`` command: options in, text out."""

import gc
import os
import signal
import sys
import threading
from contextlib import suppress

__all__ = ["main"]

INTERRUPTED = 130  # the exit status after Ctrl-C
_SECONDS_TO_IGNORE_REPEATS = 3


class _StopSignals:
    """Turns Ctrl-C, a request to terminate and a closed terminal into KeyboardInterrupt.

    A command therefore saves its work in the same way, whichever of them stops it.
    """

    def __init__(self) -> None:
        self.received: int = signal.SIGINT
        available = (getattr(signal, name, None) for name in ("SIGINT", "SIGTERM", "SIGHUP"))
        # A signal that the caller ignores, as nohup does, stays ignored.
        self._signals = [s for s in available if s and signal.getsignal(s) != signal.SIG_IGN]
        self._install()

    def _install(self, *_: object) -> None:
        for number in self._signals:
            signal.signal(number, self._interrupt)

    def _interrupt(self, received: int, _: object) -> None:
        self.received = received
        # Ignore repeats for a moment: they would interrupt saving, and the stopping of workers.
        if hasattr(signal, "alarm"):
            for number in self._signals:
                signal.signal(number, signal.SIG_IGN)
            signal.signal(signal.SIGALRM, self._install)
            signal.alarm(_SECONDS_TO_IGNORE_REPEATS)
        raise KeyboardInterrupt


def main() -> None:
    """Run the command line of this process, and exit with its status."""
    gc.set_threshold(20_000)  # games make no reference cycles; frequent collection costs 7%
    signals = _StopSignals()
    try:
        from hardpack_cli.app import run  # here, so that Ctrl-C is caught while numpy loads

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    if status == INTERRUPTED:
        status = 128 + signals.received  # the shells' status for death by a signal
        with suppress(OSError):  # the terminal may be gone
            print("\ninterrupted", file=sys.stderr, flush=True)
    # Output that native code or a plug-in left in a buffer must not follow the JSON, and a
    # closed pipe must not be written to again.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if any(thread.name in ("highs", "timed plug-in") for thread in threading.enumerate()):
        os._exit(status)  # a thread that could not be stopped might crash an orderly exit
    sys.exit(status)
